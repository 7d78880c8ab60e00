"""Table 3: the nine networks."""

from functools import cache

from spreadlab import summarize
from spreadlab.studies import Lab
from spreadlab_inforank.study.terms import graph, table


def conduct(lab: Lab) -> None:
    lab.chapter("Networks", "Each is whole and undirected, less the nodes that have only a loop.")

    @cache
    def properties(network: str) -> dict[str, float]:
        found = summarize(graph(lab, network))
        return {
            "nodes": found.nodes,
            "edges": found.edges,
            "mean degree": found.mean_degree,
            "max degree": found.max_degree,
            "clustering": found.clustering,
            "heterogeneity": found.heterogeneity,
        }

    lab.numbers(
        "Table 3",
        "Properties",
        table("Table 3"),
        lambda network, what: properties(network)[what],
        why={"heterogeneity": "The paper divides by the mean degree as rounded in this table."},
    )
