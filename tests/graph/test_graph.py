import pickle

import networkx as nx
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import spreadlab as sl
from support.graphs import graphs

weighted = graphs(directed=None, weights=st.sampled_from([0.0, 0.5, 2.0]))


@given(weighted)
def test_round_trips(network):
    graph = sl.load(network, weight="weight")
    assert nx.utils.graphs_equal(graph.to_networkx(), network)
    assert pickle.loads(pickle.dumps(graph)).digest == graph.digest


@given(weighted, st.sets(st.integers(0, 11)))
def test_views(network, nodes):
    graph = sl.load(network, weight="weight")
    nodes = sorted(nodes & set(network))
    assert nx.utils.graphs_equal(
        graph.subgraph(nodes).to_networkx(), network.subgraph(nodes).copy()
    )
    assert graph.undirected().n_edges == nx.Graph(network).number_of_edges()
    if network.is_directed():
        assert nx.utils.graphs_equal(graph.reversed().to_networkx(), network.reverse())


def test_cleaning_is_counted_and_repeated_edges_add_up():
    network = nx.MultiGraph()
    network.add_weighted_edges_from([(2, 1, 1.5), (1, 2, 2), (2, 2, 9)])
    graph = sl.load(network, weight="weight")
    assert graph.notes[0] == "Dropped 1 loop."
    assert graph.notes[1].startswith("Merged 1 duplicate edge, taking the sum")
    assert list(graph.weights) == [3.5, 3.5]
    assert not sl.load(network).weighted


@pytest.mark.parametrize(
    ("arrival", "expected"),
    [([10, 9], (9, 10)), (["10", "7", "007"], ("007", "7", "10")), (["b", 1], ("b", 1))],
)
def test_node_order(arrival, expected):
    assert sl.load(nx.path_graph(arrival)).labels == expected


@pytest.mark.parametrize("spell", [int, float, str, "{:05}".format, lambda i: (i,) if i % 2 else i])
@pytest.mark.parametrize("step", [1, -1])
def test_one_of_many_labels_is_found_however_they_are_ordered(spell, step):
    labels = tuple(map(spell, range(0, 60_000, 3)))[::step]
    graph = sl.Graph(labels, [0] * 20_001, [])
    for node in (0, 1, 12_344, 19_999):
        assert graph.fresh().index(labels[node]) == graph.fresh().index(str(labels[node])) == node
    for absent in (4, 60_000, "4"):
        with pytest.raises(sl.SpreadlabError, match="has no node"):
            graph.fresh().index(absent)


def test_arrays_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        sl.load("karate").indices[0] = 0


def test_a_matrix_is_directed_unless_symmetric():
    assert sl.load(scipy.sparse.csr_array([[0, 1], [0, 0]])).directed
    assert not sl.load(scipy.sparse.csr_array([[0, 1], [1, 0]])).directed


def test_components_and_isolates():
    network = nx.Graph([(1, 2), (2, 3), (4, 5)])
    network.add_node(0)
    assert sl.load(network, largest_component=True).labels == (1, 2, 3)
    assert sl.load(network, drop_isolates=True).labels == (1, 2, 3, 4, 5)


@pytest.mark.parametrize(
    ("name", "size"),
    [("karate", (34, 78)), ("les-miserables", (77, 254)), ("florentine", (15, 20))],
)
def test_embedded_networks(name, size):
    graph = sl.load(name)
    assert (graph.n_nodes, graph.n_edges) == size


@given(weighted)
def test_components_are_numbered_as_scipy_numbers_them(network):
    graph = sl.load(network)
    _, expected = scipy.sparse.csgraph.connected_components(graph.adjacency(), directed=False)
    assert graph.components().tolist() == expected.tolist()
