"""The measures that the paper's text puts on top in each figure, network by network."""

from spreadlab_relative_change.study.terms import NETWORKS


def _by_network(*tops: str) -> dict[str, str]:
    return dict(zip(NETWORKS, tops, strict=True))


FIGURE_5 = _by_network(
    "lracc, lrad, lrak",
    "closeness, lracc, lrak",
    "lracc, lrad, lrak",
    "lracc, lrad, lrak",
    "lracc, lrak",
    "closeness, grad, lrak",
)
FIGURE_6 = _by_network(
    "betweenness, lracc", "lracc", "grad, lrad, lrak", "grad", "grad", "closeness, gracc, grak"
)
FIGURE_7 = _by_network(
    "lracc, lrad", "closeness, clustering, grak", "grad", "gracc, grad, grak", "grak", "grak"
)
FIGURE_8 = _by_network(
    "betweenness, grad, grak",
    "grad, grak, lrak",
    "grad, katz",
    "gracc, lrak",
    "grad, grak",
    "grad, grak",
)
FIGURE_9 = _by_network(
    "degree, gracc",
    "degree, lracc, lrak",
    "grad",
    "gracc, grad, grak, lracc, lrad, lrak",
    "grad, grak",
    "gracc, grad, grak",
)
BETTER_FORM = _by_network("local", "local", "global", "global", "global", "global")
