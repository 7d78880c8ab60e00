"""The networks against the paper's Table 8."""

import pytest

import spreadlab as sl
from spreadlab.studies import printed_table
from spreadlab_heatmap.networks import NETWORKS

TABLE = printed_table("spreadlab_heatmap", "Table 8")
PRINTED = {
    name.lower(): tuple(int(TABLE[name, what]) for what in ("nodes", "edges")) for name, _ in TABLE
}


@pytest.mark.parametrize("network", [each() for each in NETWORKS], ids=str)
def test_printed_figures(network):
    printed = PRINTED[network.name.removeprefix("heatmap-")]
    if not network.at_hand():
        pytest.skip(f"{network.files[0]} is not at hand")
    graph = sl.load(network.name)
    assert (graph.n_nodes, graph.n_edges) == printed
    assert not graph.directed
    assert graph.components().max() == 0
