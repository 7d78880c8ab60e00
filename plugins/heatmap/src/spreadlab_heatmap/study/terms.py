"""What all parts of the study have in common."""

from functools import partial

from spreadlab.studies import printed_table

RIVALS = ("degree", "eigenvector", "closeness", "betweenness")
MEASURES = (*RIVALS, "heatmap")
COEFFICIENTS = ("spearman", "kendall")
STRONG = 0.7
"""The least correlation that the study takes as strong."""

table = partial(printed_table, "spreadlab_heatmap")


def agreement(coefficient: str, against: str = "heatmap", ties: str = "order") -> str:
    """The metric. The paper's worked example breaks ties by node order."""
    return f"{coefficient}[against={against},ties={ties}]"
