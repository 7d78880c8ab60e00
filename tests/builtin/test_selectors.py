import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import spreadlab as sl
from support import exact
from support.graphs import graphs


@given(graphs())
def test_degree_discount_follows_its_definition(graph):
    seeds = []

    def score(node):
        d, t = graph.degree(node), sum(other in seeds for other in graph[node])
        return d - 2 * t - (d - t) * t * 0.25

    while len(seeds) < len(graph):
        seeds.append(max((node for node in graph if node not in seeds), key=score))
    assert sl.select(graph, "degree-discount[p=0.25]", len(graph)) == seeds


@pytest.mark.parametrize(
    ("graph", "k"),
    [
        (nx.DiGraph([(0, 1), (0, 2), (0, 3), (7, 1), (7, 2), (4, 5), (5, 6), (0, 8)]), 3),
        (nx.Graph([*nx.complete_graph(4).edges, (0, 7), (0, 8), (4, 5), (4, 6)]), 2),
    ],
)
def test_greedy_takes_the_best_exact_gain_at_each_step(graph, k):
    seeds = []
    for _ in range(k):
        others = [node for node in graph if node not in seeds]
        seeds.append(
            max(others, key=lambda v: exact.cascade_spread(graph, [*seeds, v], lambda *_: 0.8))
        )
    assert sl.select(graph, "greedy[runs=4000]", k, "ic[p=0.8]") == seeds
    assert seeds != sl.select(graph, "degree", k)


@pytest.mark.parametrize("model", ["lt", "si[beta=0.5,steps=1]", "sir[beta=0.5,gamma=0.5]"])
def test_greedy_works_under_any_model(model):
    stars = nx.disjoint_union(nx.star_graph(9), nx.star_graph(5))
    assert sl.select(stars, "greedy", 2, model) == [0, 10]


class Listed(sl.SpreadModel):
    """Its runs are the given worlds in turn."""

    def __init__(self, worlds):
        self.worlds = worlds

    def simulate(self, graph, seeds, runs, rng):
        raise AssertionError("a model that lists its live arcs needs no simulation")

    def live_arcs(self, graph, seeds, runs, rng):
        return [np.array(list(world.edges)[::-1]).reshape(-1, 2).T for world in self.worlds[:runs]]


@pytest.mark.parametrize(("n", "arcs"), [(12, 0), (12, 15), (250, 150), (250, 450)])
def test_greedy_in_kept_worlds_is_the_plain_greedy_choice(n, arcs):
    worlds = [nx.gnm_random_graph(n, arcs, seed=seed, directed=True) for seed in range(4)]
    value = np.random.default_rng(0).integers(4, size=n)
    reach = [
        {(i, u) for i, w in enumerate(worlds) for u in {v} | nx.descendants(w, v)} for v in range(n)
    ]
    seeds, taken = [3], set(reach[3])
    while len(seeds) < 12:
        others = [node for node in range(n) if node not in seeds]
        seeds.append(max(others, key=lambda v: sum(value[u] for _, u in reach[v] - taken)))
        taken |= reach[seeds[-1]]
    terms = {"value": dict(enumerate(value)), "fixed": [3]}
    assert sl.select(nx.empty_graph(n), "greedy[runs=4]", 12, Listed(worlds), **terms) == seeds


def test_random_is_uniform():
    graph = sl.load(nx.path_graph(4))
    picks = [sl.select(graph, "random", 1, rng=rng)[0] for rng in range(800)]
    assert np.abs(np.bincount(picks) - 200).max() < 45


def test_greedy_uses_the_live_arcs_that_a_subclass_lists():
    class FromTheEnd(type(sl.resolve("ic"))):
        def live_arcs(self, graph, seeds, runs, rng):
            return [(np.array([4, 4]), np.array([0, 3]))] * runs

    assert sl.select(nx.star_graph(4), "greedy", 1, FromTheEnd(0.5)) == [4]
