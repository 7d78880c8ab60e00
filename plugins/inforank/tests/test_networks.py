"""The networks against the paper's Table 3."""

import pytest

import spreadlab as sl
from spreadlab.studies import printed_table
from spreadlab_inforank.networks import NETWORKS

TABLE = printed_table("spreadlab_inforank", "Table 3")
PRINTED = {
    name.lower(): tuple(int(TABLE[name, what]) for what in ("nodes", "edges", "max degree"))
    for name, _ in TABLE
}


@pytest.mark.parametrize("network", [each() for each in NETWORKS], ids=str)
def test_printed_figures(network):
    printed = PRINTED[network.name.removeprefix("inforank-")]
    if not network.at_hand():
        pytest.skip(f"{network.files[0]} is not at hand")
    graph = sl.load(network)
    assert (graph.n_nodes, graph.n_edges, graph.degrees.max()) == printed
