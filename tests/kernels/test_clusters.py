"""Percolation's clusters, and the greedy choice on them."""

import networkx as nx
import numpy as np
import pytest

import spreadlab as sl
from spreadlab.builtin.cluster_gains import ClusterGains
from spreadlab.kernels import Worlds
from support import exact


def cluster_of_each(n, nodes, roots):
    root_of = np.arange(n)
    root_of[nodes] = roots
    return [frozenset(np.flatnonzero(root_of == root).tolist()) for root in root_of]


@pytest.mark.parametrize("uneven", [False, True])
def test_an_outbreak_is_its_seeds_clusters(uneven):
    network, runs = nx.lollipop_graph(4, 2), 10_000
    graph = sl.load(network)

    def chance(u, v):
        return (u + v) / 10 if uneven else 0.4

    worlds = Worlds(graph, chance(graph.tails, graph.indices))
    drawn = [cluster_of_each(6, *each) for each in worlds.clusters(runs, np.random.default_rng(0))]
    assert len(drawn) == runs
    for seeds in ([0], [5], [0, 4]):
        sizes = [len(frozenset().union(*(world[seed] for seed in seeds))) for world in drawn]
        expected = exact.cascade_spread(network, seeds, chance)
        assert abs(np.mean(sizes) - expected) < 4 * np.std(sizes) / np.sqrt(runs)


def test_open_edges_make_the_components_the_clusters():
    network = nx.gnm_random_graph(300, 200, seed=0)
    expected = [nx.node_connected_component(network, node) for node in network]
    for nodes, roots in Worlds(sl.load(network), 1.0).clusters(12, np.random.default_rng(0)):
        assert cluster_of_each(300, nodes, roots) == expected
        assert not set(nodes) & set(roots)


@pytest.mark.parametrize(
    ("directed", "options"), [(True, {}), (False, {"exclusive": True}), (False, {"recovery": 0.5})]
)
def test_other_worlds_have_no_clusters(directed, options):
    worlds = Worlds(sl.load(nx.path_graph(3), directed=directed), 0.5, **options)
    with pytest.raises(sl.Declined, match="both ways"):
        worlds.clusters(1, np.random.default_rng(0))


@pytest.mark.parametrize("p", [0.01, 0.2, 0.6])
def test_gains_are_what_a_node_adds_to_the_seeds_clusters(p):
    n, rng = 60, np.random.default_rng(0)
    worlds = list(Worlds(sl.load(nx.gnm_random_graph(n, 120, seed=0)), p).clusters(7, rng))
    clusters = [cluster_of_each(n, *world) for world in worlds]
    reach = [{(i, u) for i, world in enumerate(clusters) for u in world[v]} for v in range(n)]
    gains = ClusterGains(n, worlds)
    for prices in (np.ones(n), rng.integers(1, 4, n).astype(float)):
        gains.clear()
        taken, others = set(), list(range(n))
        while others:
            best = max(others, key=lambda v: len(reach[v] - taken) / prices[v])
            assert gains.best(np.array(others), prices) == best
            assert gains.add(best) == len(reach[best] - taken) / 7
            taken |= reach[best]
            others.remove(best)
