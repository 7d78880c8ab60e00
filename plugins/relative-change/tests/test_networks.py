"""The networks against the paper's Table 3."""

import pytest

import spreadlab as sl
from spreadlab.studies import printed_table
from spreadlab_relative_change.networks import NETWORKS

TABLE = printed_table("spreadlab_relative_change", "Table 3")
PRINTED = {
    name.lower().replace("_", "-"): tuple(
        int(TABLE[name, what]) for what in ("nodes", "edges", "max degree")
    )
    for name, _ in TABLE
}


@pytest.mark.parametrize("network", [each() for each in NETWORKS], ids=str)
def test_printed_figures(network):
    printed = PRINTED[network.name.removeprefix("relative-change-")]
    if not network.at_hand():
        pytest.skip(f"{network.files[0]} is not at hand")
    graph = sl.load(network)
    loops = 184 * network.name.endswith("fb-pages")  # which the paper counts as edges
    assert (graph.n_nodes, graph.n_edges + loops, graph.degrees.max()) == printed
