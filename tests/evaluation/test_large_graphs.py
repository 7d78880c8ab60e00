"""The shortcuts for large graphs, tried on small ones by lowering the size at which they start."""

import itertools
import json

import attrs
import networkx as nx
import numpy as np
import pytest
import scipy.stats

import spreadlab as sl
from spreadlab.builtin.metrics import agreement
from spreadlab.cli import seeds as seeds_command
from spreadlab.evaluation import sampling, settling
from spreadlab.experiment.planning import best_method
from spreadlab.kernels import Worlds
from spreadlab.kernels.cluster_sizes import cluster_sizes
from spreadlab.kernels.hub_influence import hub_influence
from spreadlab.outcomes.places import top_places
from spreadlab.outcomes.ranking import best_nodes, tie_levels


@pytest.fixture(autouse=True)
def _all_graphs_are_large(monkeypatch):
    monkeypatch.setenv("SPREADLAB_THREADS", "1")  # the batches are too short to gain from more
    monkeypatch.setattr(settling, "_MANY_NODES", 0)
    monkeypatch.setattr(settling, "_HUB_DEGREE", 0)
    monkeypatch.setattr(settling, "_TAKE_OFF", 0)
    monkeypatch.setattr(best_method, "_FEW_ARCS", 0)
    monkeypatch.setattr(seeds_command, "_FEW_ARCS", 0)


def exact_influence(network, p):
    edges, sizes = list(network.edges), np.zeros(len(network))
    for is_open in itertools.product([False, True], repeat=len(edges)):
        world = nx.empty_graph(len(network))
        world.add_edges_from(itertools.compress(edges, is_open))
        chance = p ** sum(is_open) * (1 - p) ** (len(edges) - sum(is_open))
        for cluster in nx.connected_components(world):
            sizes[list(cluster)] += chance * len(cluster)
    return sizes


@pytest.mark.parametrize(("p", "anchors"), [(0, 8), (0.3, 2), (0.3, 8), (1, 2)])
def test_hub_influence_agrees_with_enumeration(p, anchors, monkeypatch):
    monkeypatch.setattr("spreadlab.kernels.hub_influence._ANCHORS", anchors)
    network = nx.lollipop_graph(4, 2)
    network.add_edges_from([(0, 5), (5, 6)])
    network.add_node(7)
    found = hub_influence(sl.load(network), p, np.arange(8), 40_000, np.random.default_rng(0))
    assert found == pytest.approx(exact_influence(network, p), rel=0.01)


@pytest.mark.parametrize(
    ("model", "directed", "chance"),
    [
        ("ic[p=0.2]", False, 0.2),
        ("sir[beta=0.2]", False, 0.2),
        ("ic[p=0.2]", True, None),
        ("ic[p=indegree]", False, None),
        ("lt", False, None),
        ("sir[beta=0.2,gamma=0.5]", False, None),
        ("sir[beta=0.2,contact=one]", False, None),
        ("si[beta=0.2,steps=2]", False, None),
    ],
)
def test_only_bond_percolation_has_a_percolation_chance(model, directed, chance):
    graph = sl.load(nx.star_graph(3), directed=directed)
    assert sl.resolve(model).percolation_chance(graph) == chance


def test_values_and_blocking_rule_out_the_shortcut_for_hubs():
    graph = sl.load("karate")
    for terms in ({"blocked": [0]}, {"value": dict.fromkeys(range(34), 2)}):
        model = sl.model_under("ic[p=0.2]", sl.ask(graph, 1, **terms)[0])
        assert model.percolation_chance(graph) is None


class CostlyWorlds(type(sl.resolve("ic"))):
    """As on a large graph, a run from all nodes costs far more than one from the contenders."""

    def cost(self, graph):
        return 1e-3


def test_screened_places_and_intervals_hold():
    graph, tries = sl.load("barabasi-albert[n=300,m=3]"), 20
    truth = sl.influence(graph, "ic[p=0.15]", runs=200_000, rng=99).scores
    wrong, covered, misplaced = 0, [], []
    for rng in range(tries):
        found = sl.influence(graph, CostlyWorlds(0.15), "auto", rng)
        places = top_places(found)
        assert found.runs == 200
        assert places.unsettled == []
        wrong += np.abs(truth[places.nodes] / np.sort(truth)[::-1][:10] - 1).max() > 0.01
        covered.append((found.ci[0] <= truth) & (truth <= found.ci[1]))
        true_places = np.array([(truth > truth[node]).sum() + 1 for node in places.nodes])
        misplaced.append((true_places < places.best) | (true_places > places.worst))
    assert wrong <= 0.05 * tries
    assert np.mean(misplaced) <= 0.05
    assert np.mean(covered) >= 0.93


def test_the_intervals_of_the_settled_top_ten_hold(monkeypatch):
    # The ten share their worlds, so it takes many tries. A looser tolerance makes each one quick.
    monkeypatch.setattr("spreadlab.outcomes.places.TOLERANCE", 0.05)
    graph = sl.load("barabasi-albert[n=24,m=3]")
    truth = sl.influence(graph, "ic[p=0.2]", runs=500_000, rng=999).scores
    top = np.argsort(-truth)[:10]
    found = [sl.influence(graph, CostlyWorlds(0.2), "auto", rng) for rng in range(60)]

    def coverage(width):
        means = np.array([each.scores[top] for each in found])
        low, high = np.stack([each.ci for each in found], axis=1)[:, :, top]
        errors = (truth[top] - means) / width
        return np.mean((low - means <= errors) & (errors <= high - means))

    assert np.mean([each.node_runs is not None for each in found]) > 0.9
    assert coverage(width=1) >= 0.93
    assert coverage(width=0.8) < 0.93  # so these tries would show intervals that are too narrow


@pytest.mark.parametrize("p", [0, 0.3, 1])
def test_cluster_sizes_agree_with_enumeration(p):
    network = nx.lollipop_graph(4, 2)
    network.add_edges_from([(0, 5), (5, 6)])
    network.add_node(7)
    nodes = np.array([0, 2, 4, 6, 7])
    found = cluster_sizes(sl.load(network), p, nodes, 100_000, np.random.default_rng(0))
    assert found == pytest.approx(exact_influence(network, p)[nodes], rel=0.01)


def test_the_repeatability_of_a_sample_of_nodes_is_that_of_all(monkeypatch):
    graph, degree = sl.load("barabasi-albert[n=1000,m=3]"), sl.resolve("degree")

    def repeatabilities(model, tries=20):
        trials = [sl.Trial(graph, degree, sl.resolve(model), 1, 100, rng) for rng in range(tries)]
        return np.array([trial.noise_ceiling for trial in trials])

    of_all, without_percolation = repeatabilities("ic[p=0.1]"), repeatabilities("lt", 1)
    monkeypatch.setattr(sampling, "_MANY_NODES", 0)
    monkeypatch.setattr(sampling, "_REPEATED_NODES", 400)
    gaps = repeatabilities("ic[p=0.1]") - of_all
    assert gaps.all()
    assert abs(gaps.mean()) < 3 * gaps.std() / np.sqrt(len(gaps)) < 0.03
    assert repeatabilities("lt", 1) == without_percolation


def test_intervals_from_a_sample_of_nodes_hold(monkeypatch):
    graph, metric = sl.load("barabasi-albert[n=500,m=3]"), sl.resolve("kendall")
    model, degree = sl.resolve("ic[p=0.1]"), sl.resolve("degree")
    from_all = metric.evaluate(sl.Trial(graph, degree, model, 1, 100))
    monkeypatch.setattr(agreement, "_SAMPLED_NODES", 240)
    found = [metric.evaluate(sl.Trial(graph, degree, model, 1, 100, rng)) for rng in range(100)]
    assert found[0].value == from_all.value
    assert found[0].ci_low != from_all.ci_low
    mean = np.mean([each.value for each in found])
    assert np.mean([each.ci_low <= mean <= each.ci_high for each in found]) >= 0.95


def test_a_ranking_that_ties_nearly_all_nodes_is_judged_on_all(monkeypatch):
    graph, kendall = sl.load(nx.star_graph(500)), sl.resolve("kendall")

    def judged():
        return kendall.evaluate(sl.Trial(graph, sl.resolve("degree"), sl.resolve("ic[p=0.1]"), 1))

    from_all = judged()
    monkeypatch.setattr(agreement, "_SAMPLED_NODES", 50)
    assert judged() == from_all


def test_intervals_from_a_sample_hold_where_few_of_its_nodes_are_untied(monkeypatch):
    graph, metric = sl.load("barabasi-albert[n=3000,m=2]"), sl.resolve("kendall")
    model = sl.resolve("ic[p=0.15]")
    rare = sl.resolve(lambda graph: np.arange(3000) * (np.arange(3000) % 16 == 0), sl.Measure)
    from_all = metric.evaluate(sl.Trial(graph, rare, model, 1, 40))
    monkeypatch.setattr(agreement, "_SAMPLED_NODES", 1200)  # about 75 of them are untied
    found = [metric.evaluate(sl.Trial(graph, rare, model, 1, 40, rng)) for rng in range(60)]
    assert found[0].ci_low != from_all.ci_low
    mean = np.mean([each.value for each in found])
    assert np.mean([each.ci_low <= mean <= each.ci_high for each in found]) >= 0.95


@pytest.mark.parametrize("higher_is_better", [True, False])
@pytest.mark.parametrize("odd", [7, 2.5, -1, 1e300, np.inf])
def test_levels_of_many_scores_are_their_dense_ranks(higher_is_better, odd):
    scores = np.append(3.0 * np.random.default_rng(0).integers(50, size=12_000), odd)
    expected = scipy.stats.rankdata(-scores if higher_is_better else scores, "dense") - 1
    assert np.array_equal(tie_levels(scores, higher_is_better), expected)


@pytest.mark.parametrize("higher_is_better", [True, False])
@pytest.mark.parametrize("n_scores", [2, 30, 3000])
@pytest.mark.parametrize("undefined", [0.1, 0.9999])
def test_the_best_nodes_are_the_start_of_the_whole_order(higher_is_better, n_scores, undefined):
    graph, rng = sl.load(nx.empty_graph(12_000)), np.random.default_rng(0)
    scores = rng.integers(n_scores, size=12_000) * (1 + 1e-13 * rng.random(12_000))
    scores[rng.random(12_000) < undefined] = np.nan
    ranking = sl.Ranking(graph, scores, name="random", higher_is_better=higher_is_better)
    for count in (0, 1, 10, 150):
        assert best_nodes(ranking, count).tolist() == ranking.order[:count].tolist()


def test_a_comparison_keeps_its_runs_from_every_node():
    results = sl.compare("karate", "degree", CostlyWorlds(0.2))
    assert results.truth().runs >= 1000


def test_seeds_stops_once_the_spread_is_precise_unless_runs_are_given(cli):
    def spread(*flags):
        command = ("seeds", "karate", "-k", 5, "--model", "ic[p=0.5]", "-m", "degree")
        return json.loads(cli(*command, "--format", "json", *flags).stdout)

    found = spread()
    assert found["runs"] < 10_000
    assert found["ci_high"] - found["spread"] <= 0.01 * found["spread"]
    assert spread("--runs", 10_000)["runs"] == 10_000


def test_the_interval_of_a_spread_that_stops_when_precise_holds():
    star, p = sl.load(nx.star_graph(100)), 0.2
    goal = seeds_command.UNTIL_PRECISE
    degree, model = sl.resolve("degree"), sl.resolve(f"ic[p={p}]")
    found = [sl.Trial(star, degree, model, 1, rng=rng, goal=goal).outbreaks for rng in range(200)]
    assert {len(each.sizes) for each in found} <= {1000, 2000}
    assert np.mean([each.ci[0] <= 1 + 100 * p <= each.ci[1] for each in found]) >= 0.93


def test_the_short_trial_keeps_the_best_choice(cli, tmp_path):
    # The clique has the highest degrees, but its second seed adds nothing, and the star's adds 9.
    network = nx.disjoint_union(nx.complete_graph(30), nx.star_graph(16))
    nx.write_edgelist(network, tmp_path / "edges.txt", data=False)
    shown = cli(
        "seeds", tmp_path / "edges.txt", "-k", 2, "--model", "ic[p=0.5]", "--format", "json"
    )
    assert 30 in [row["node"] for row in json.loads(shown.stdout)["seeds"]]


def test_the_short_trial_ends_within_a_percent_of_its_best_choice():
    graph, model = sl.load("barabasi-albert[n=300,m=2]"), sl.resolve("ic[p=0.2]")
    judge, shortfalls = sl.resolve("spread"), []
    methods = ["degree", "closeness", "betweenness", "pagerank", "eigenvector", "degree-discount"]
    baseline = sl.Trial(graph, sl.resolve("degree"), model, 8, runs=20_000, rng=99)
    trials = [baseline.with_method(method) for method in methods]
    spreads = {trial: trial.outbreaks.mean for trial in trials}
    for rng in range(20):
        tryout = best_method._Tryout(attrs.evolve(baseline, rng=rng), judge, 100)
        best = max(trials, key=tryout.score)
        kept = max(spreads[trial] for trial in [best, *tryout.rivals_of(best)])
        shortfalls.append(1 - kept / max(spreads.values()))
    assert min(spreads.values()) < 0.98 * max(spreads.values())
    assert np.mean(np.array(shortfalls) > 0.01) <= 0.05


@pytest.mark.parametrize(
    ("quick_seeds", "quick_seconds", "slow_runs"),
    [([0, 30], 0.1, True), ([31, 32], 0.1, False), ([0, 30], 5, True), (None, 0.1, True)],
)
def test_slow_selectors_are_spared_if_the_quickest_loses(quick_seeds, quick_seconds, slow_runs):
    ran = []

    def selector(name, seeds, seconds):
        def select(self, graph, k, context):
            ran.append(name)
            if seeds is None:
                raise sl.Declined("It finds none.")
            return seeds

        members = {"name": name, "select": select, "cost": lambda *_: seconds}
        return type("Selector", (sl.SeedSelector,), members)()

    # Degree takes both seeds from the clique, and node 30 is the centre of the star.
    graph = sl.load(nx.disjoint_union(nx.complete_graph(30), nx.star_graph(16)))
    offered = [selector("slow", [1, 30], 8), selector("quick", quick_seeds, quick_seconds)]
    with pytest.MonkeyPatch.context() as patch, sl.collect_notes():
        costs = [(each, each.cost()) for each in offered]
        patch.setattr(best_method, "affordable_with_seconds", lambda *_, **__: costs)
        best_method.best_trial(graph, sl.resolve("ic[p=0.5]"), 2, 100, 0, sl.Question())
    assert ran == (["quick", "slow"] if slow_runs else ["quick"])


@pytest.mark.parametrize("p", [0.02, 0.12, 1])
@pytest.mark.parametrize("roots", [None, np.arange(200)])
def test_following_many_nodes_together_changes_no_reverse_set(p, roots, monkeypatch):
    worlds = Worlds(sl.load("barabasi-albert[n=3000,m=3]"), p)
    singly = worlds.reverse_sets(200, np.random.default_rng(0), roots)
    monkeypatch.setattr("spreadlab.kernels.reverse_sets._CACHED_NODES", 0)
    together = worlds.reverse_sets(200, np.random.default_rng(0), roots)
    assert np.array_equal(together.offsets, singly.offsets)
    assert np.array_equal(together.nodes, singly.nodes)


def test_outbreaks_on_a_long_path_use_lazily_cleared_memory_rightly():
    n = 300_000
    path = sl.load(scipy.sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]).tocsr())
    found = sl.simulate(path, "ic[p=1]", [0], runs=2)
    assert found.sizes.tolist() == [n, n]
    assert np.array_equal(found.curve, np.arange(1, n + 1))
