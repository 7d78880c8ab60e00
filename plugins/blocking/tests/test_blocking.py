import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadlab as sl
from spreadlab_blocking.dominators import Savings, sample_of
from support.toy import DAG, KITE, exact_risk, worlds


def arrays(world, sources):
    reached = set(sources).union(*(nx.descendants(world, source) for source in sources))
    tails, heads = np.array([a for a in world.edges if a[0] in reached], int).reshape(-1, 2).T
    return np.array(sources), tails, heads


def test_the_gains_on_the_toy_graph():
    sample = sample_of((arrays(world, [0]) for world, _ in worlds(DAG, 0.5)), 7)
    savings = Savings(sample, np.ones(7))
    assert savings.reached / 256 == 3.06640625
    expected = [0.95703125, 0.95703125, 1.06640625, 0.30078125, 0.30078125, 0.19140625]
    assert savings.gains[1:] / 256 == pytest.approx(expected)


@given(st.integers(4, 40), st.floats(1, 3), st.integers(0, 999))
def test_a_gain_is_what_deleting_the_node_saves(n, degree, seed):
    world = nx.gnm_random_graph(n, int(n * degree), seed, directed=True)
    value = np.random.default_rng(seed).random(n)

    def reach(without):
        view = nx.restricted_view(world, without, [])
        return value[list({0, 1} | nx.descendants(view, 0) | nx.descendants(view, 1))].sum()

    savings = Savings(sample_of([arrays(world, [0, 1])], n), value)
    for blocked in ([], [2]):
        savings.set_blocked([2], bool(blocked))
        expected = [reach(blocked) - reach([*blocked, node]) for node in range(2, n)]
        assert savings.gains[2:] == pytest.approx(expected, abs=1e-5)


def test_replacement_finds_the_pair_that_plain_greedy_misses():
    plain = sl.block(DAG, "dominator-greedy[replace=false]", 2, "ic[p=0.5]", [0])
    assert plain[0] == 3
    assert exact_risk(DAG, 0.5, [0], plain).sum() == 1.5
    assert sorted(sl.block(DAG, "dominator-greedy", 2, "ic[p=0.5]", [0])) == [1, 2]
    assert sl.block(DAG, "dominator-greedy", 1, "ic[p=0.5]", [0]) == [3]


@pytest.mark.parametrize("graph", [DAG, KITE], ids=["directed", "undirected"])
@pytest.mark.parametrize("sources", [[0], None])
def test_the_best_node_is_blocked_and_its_saving_is_exact(graph, sources):
    whole = exact_risk(graph, 0.5, sources).sum()
    saved = {v: whole - exact_risk(graph, 0.5, sources, [v]).sum() for v in range(1, len(graph))}
    method = "dominator-greedy[samples=4000]"
    results = sl.Experiment(graph, method, "ic[p=0.5]", "saved", 1, 40_000, sources=sources).run()
    (node,) = results.seeds()
    assert saved[node] >= 0.97 * max(saved.values())
    assert results.cell().value == pytest.approx(saved[node], abs=0.03)


@pytest.mark.slow
def test_intervals_on_saved_hold_their_rate():
    graph = sl.load(KITE)
    for sources in ([0], None):
        exact = (exact_risk(KITE, 0.3, sources) - exact_risk(KITE, 0.3, sources, [1])).sum()
        experiments = (
            sl.Experiment(graph, "degree", "ic[p=0.3]", "saved", 1, 200, rng, sources=sources)
            for rng in range(100)
        )
        cells = [each.run().cell() for each in experiments]
        assert np.mean([cell.ci_low <= exact <= cell.ci_high for cell in cells]) >= 0.9


@pytest.mark.parametrize("model", ["lt", "ic[p=indegree]", "sir[beta=0.3,gamma=0.5]"])
def test_live_arcs_reach_what_the_model_reaches(model):
    graph, model = sl.load("karate"), sl.resolve(model, sl.SpreadModel)
    runs = model.live_arcs(graph, np.array([0]), 4000, np.random.default_rng(0))
    sizes = [len({0, *heads}) for _, heads in runs]
    assert np.mean(sizes) == pytest.approx(sl.simulate(graph, model, [0], 20_000).mean, rel=0.05)


def test_values_and_costs_steer_the_choice():
    fork = nx.DiGraph([(0, 1), (1, 2), (1, 3), (0, 4), (4, 5)])
    ask = (fork, "dominator-greedy[samples=5]")
    assert sl.block(*ask, 1, "ic[p=1]", [0]) == [1]
    assert sl.block(*ask, 1, "ic[p=1]", [0], value=dict(enumerate([0, 1, 1, 1, 1, 9]))) == [4]
    assert sl.block(
        *ask, None, "ic[p=1]", [0], cost={v: 1 + 9 * (v == 1) for v in fork}, budget=1
    ) == [4]


def test_a_model_without_live_arcs_is_declined():
    with pytest.raises(sl.Declined, match="cannot list the arcs"):
        sl.block("karate", "dominator-greedy", 2, "sis", [0])


def test_netshield_on_karate():
    results = sl.Experiment("karate", "netshield", metrics="eigenvalue-drop", k=5).run()
    assert results.seeds() == [33, 0, 2, 32, 1]
    assert results.cell().value == pytest.approx(6.725698 - 2.618947, abs=1e-6)


@pytest.mark.parametrize("batch", [None, 1])
def test_netshield_is_greedy_on_the_shield_value(batch):
    network, chosen = nx.les_miserables_graph(), []
    for _ in range(6):
        if batch or not chosen:
            nodes, earlier = [v for v in network if v not in chosen], len(chosen)
            matrix = nx.to_numpy_array(network, nodes)
            values, vectors = np.linalg.eigh(matrix)
            x = np.abs(vectors[:, -1])
        shields = {}
        for node in set(nodes) - set(chosen):
            at = [nodes.index(v) for v in (*chosen[earlier:], node)]
            shields[node] = 2 * values[-1] * x[at] @ x[at] - x[at] @ matrix[np.ix_(at, at)] @ x[at]
        chosen.append(max(shields, key=shields.get))
    assert sl.block(sl.load(network, weight="weight"), f"netshield[batch={batch}]", 6) == chosen


@pytest.mark.slow
def test_acquaintances_are_named_as_often_as_by_asking():
    graph = sl.load(KITE)
    named = np.array([sum(1 / KITE.degree[u] for u in KITE[v]) / 5 for v in range(5)])
    pairs = Counter(tuple(sl.block(graph, "acquaintance", 2, rng=rng)) for rng in range(2000))
    for first, second in itertools.permutations(range(5), 2):
        expected = named[first] * named[second] / (1 - named[first])
        assert pairs[first, second] / 2000 == pytest.approx(expected, abs=0.02)
    assert sl.block(nx.DiGraph([(1, 0), (1, 2)]), "acquaintance", 1) == [1]


@pytest.mark.parametrize("sources", [[5], None])
def test_saved_honours_automatic_runs_and_methods_stay_paired(sources):
    plans = [sl.given(seeds=[node], name=str(node)) for node in (0, 2)]
    results = sl.Experiment(
        "karate", plans, "ic[p=0.2]", "saved", 1, "auto", precision=0.04, sources=sources
    ).run()
    cells = [row.cell for row in results.leaderboard("saved")]
    assert all(cell.ci_high - cell.value <= 0.04 * cell.value for cell in cells)
    (difference,) = results.differences("saved")
    assert difference.significant
    unpaired = np.hypot(*(cell.ci_high - cell.ci_low for cell in cells))
    assert difference.ci_high - difference.ci_low < unpaired


def test_saved_says_when_max_runs_falls_short():
    experiment = sl.Experiment(
        "karate", "degree", "ic[p=0.2]", "saved", 1, "auto", precision=0.001, max_runs=3000
    )
    assert "After 3,000 runs, all that max_runs allows" in " ".join(experiment.run().cell().notes)
