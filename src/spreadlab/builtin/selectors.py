"""The standard ways to choose seeds."""

import functools
import heapq
from collections.abc import Callable, Iterable
from typing import NamedTuple

import attrs
import numpy as np

from spreadlab import (
    Citation,
    Context,
    Declined,
    Graph,
    Integers,
    Question,
    Scores,
    SeedSelector,
    SpreadModel,
    declared,
    influence,
    parameters,
    progress,
    simulate,
)
from spreadlab.builtin.cluster_gains import ClusterGains
from spreadlab.builtin.gains import Gains
from spreadlab.kernels import Worlds, draw_key

_FEWEST_RUNS = 200
_MOST_BYTES = 2e9


@attrs.frozen
class Random(SeedSelector):
    """Seeds drawn uniformly: the floor that any method should clear.

    Costs O(n) time.
    """

    name = "random"
    family = "sampling"
    checked_against = "definition"
    supports_directed = True
    supports_weights = True
    uses_model = False
    nested = True
    supports_constraints = True

    def select(self, graph: Graph, k: int, context: Context) -> Integers:
        return context.question.take(context.rng.permutation(graph.n_nodes), k, graph.n_nodes)


@attrs.frozen
class DegreeDiscount(SeedSelector):
    """Highest degree first, discounted for the neighbours already chosen.

    A node of degree d with t chosen neighbours scores d − 2t − (d − t)·t·p. Costs O(kn) time.
    """

    name = "degree-discount"
    family = "voting and discounts"
    checked_against = "definition"
    uses_model = False
    nested = True
    citation = Citation(
        authors=("Chen, Wei", "Wang, Yajun", "Yang, Siyu"),
        title="Efficient influence maximization in social networks",
        venue="Proceedings of KDD",
        year=2009,
        pages="199-208",
        key="chen2009",
    )

    p: float = parameters.probability(0.01, doc="The chance of spreading along an edge.")

    def select(self, graph: Graph, k: int, context: Context) -> list[int]:
        scores = graph.degrees.astype(np.float64)
        chosen_around = np.zeros(graph.n_nodes)
        seeds: list[int] = []
        for _ in range(k):
            seeds.append(int(scores.argmax()))
            scores[seeds[-1]] = -np.inf
            around = graph.neighbours(seeds[-1])
            around = around[np.isfinite(scores[around])]
            chosen_around[around] += 1
            d, t = graph.degrees[around], chosen_around[around]
            scores[around] = np.round(d - 2 * t - (d - t) * t * self.p, 9)  # ties stay exact
        return seeds


class _Plan(NamedTuple):
    """How many worlds to keep, and about how many live arcs each has.

    `clustered` draws them, if they can be kept as clusters.
    """

    runs: int
    live: int
    clustered: Worlds | None


@attrs.frozen
class Greedy(SeedSelector):
    """Adds the node that raises the simulated spread most, under any model.

    Gains are re-estimated lazily (CELF), always on the same random numbers. If the model can list
    its live arcs, as `ic`, `lt` and `sir` can, the runs are drawn once and kept, which costs a few
    passes over each. Where all edges share one chance and nothing is valued or blocked, only each
    run's clusters are kept, which is quicker still. Without live arcs, or if they would take over
    2 GB, it costs up to O(kn) simulations of `runs` runs, and usually about n. Under a budget it
    chooses once by gain and once by gain per unit of cost, and keeps the better seeds.
    """

    name = "greedy"
    family = "sampling"
    checked_against = "definition"
    supports_directed = True
    supports_weights = True
    supports_constraints = True
    nested = True
    citation = Citation(
        authors=("Kempe, David", "Kleinberg, Jon", "Tardos, Éva"),
        title="Maximizing the spread of influence through a social network",
        venue="Proceedings of KDD",
        year=2003,
        pages="137-146",
        key="kempe2003",
    )

    runs: int = parameters.integer(1000, low=1, doc="Runs for each estimate of spread.")
    kept_arcs: int = parameters.integer(
        8_000_000, low=1, doc="Keep fewer runs, down to 200, if they would hold more live arcs."
    )

    def select(self, graph: Graph, k: int, context: Context) -> list[int]:
        model, question, n = context.model, context.question, graph.n_nodes
        _require_monotone(model)
        key, ones = draw_key(context.rng), np.ones(n)
        if plan := self._worlds_to_keep(graph, model):
            gains: Gains | ClusterGains
            if plan.clustered and question.value is None:
                gains = ClusterGains(n, plan.clustered.clusters(plan.runs, context.rng))
            else:
                worlds = _whole_worlds(graph, model, plan.runs, context.rng)
                gains = Gains(ones if question.value is None else question.value, worlds)
            choose = functools.partial(_choose_in_worlds, gains, k, question)
        else:
            alone = influence(graph, model, self.runs, key).scores

            def spread(nodes: list[int]) -> float:
                labels = [graph.labels[node] for node in nodes]
                return simulate(graph, model, labels, self.runs, key).mean if nodes else 0.0

            choose = functools.partial(_choose_by_simulation, spread, alone, k, question)
        price_lists = [ones] if question.cost is None else [np.maximum(question.cost, 1e-100), ones]
        choices = [choose(prices) for prices in price_lists]
        _, seeds = max(choices, key=lambda choice: choice[0])  # each is a spread and its seeds
        return seeds

    def cost(self, graph: Graph, k: int, model: SpreadModel) -> float:
        _require_monotone(model)
        n = graph.n_nodes
        if plan := self._worlds_to_keep(graph, model):
            if plan.clustered:
                per_world = (4e-8 + 4e-10 * k) * plan.live + 1e-5 * k
            else:
                per_arc = 1.5e-7 * (1 + min(n / 300_000, 4))  # for cache misses
                per_world = 2e-4 + 2e-5 * k + 1.5e-8 * n + per_arc * plan.live
            return plan.runs * per_world + 2e-8 * n * k
        return (n + 10 * k) * (2e-4 + self.runs * 1e-9 * len(graph.indices))

    def _worlds_to_keep(self, graph: Graph, model: SpreadModel) -> _Plan | None:
        """None if the model offers no live arcs, or if they would not fit in memory."""
        if not declared(model, "offers")("live_arcs"):
            return None
        n, view, clustered = graph.n_nodes, model.prepare(graph), None
        if chance := declared(model, "percolation_chance")(view):
            clustered, live = Worlds(view, chance), round(chance * len(view.indices))
            bytes_per_world = 8 * min(live // 2, n)
        else:
            try:
                [(tails, _)] = _whole_worlds(graph, model, 1, np.random.default_rng(0))
            except Declined:  # a model that predates `offers` may decline inside its own method
                return None
            live = len(tails)
            bytes_per_world = 4 * live + 9 * min(2 * live, n) + 600
        runs = min(max(self.kept_arcs // max(live, 1), _FEWEST_RUNS), self.runs)
        return _Plan(runs, live, clustered) if runs * bytes_per_world <= _MOST_BYTES else None


def _whole_worlds(
    graph: Graph, model: SpreadModel, runs: int, rng: np.random.Generator
) -> Iterable[tuple[Integers, Integers]]:
    """All live arcs of each run, which are those that leave what all nodes reach."""
    live_arcs, everyone = declared(model, "live_arcs"), np.arange(graph.n_nodes)
    worlds: Iterable[tuple[Integers, Integers]] = live_arcs(
        model.prepare(graph), everyone, runs, rng
    )
    return worlds


def _require_monotone(model: SpreadModel) -> None:
    if not declared(model, "monotone"):
        raise Declined(
            f"greedy re-estimates gains lazily, which fails under {model.spec}, where more seeds "
            "can reach fewer nodes."
        )


def _choose_in_worlds(
    gains: Gains | ClusterGains, k: int, question: Question, prices: Scores
) -> tuple[float, list[int]]:
    gains.clear()
    seeds: list[int] = question.fixed.tolist()
    so_far = sum(gains.add(seed) for seed in seeds)
    nodes = np.flatnonzero(question.allowed(len(prices)))
    with progress("Choosing seeds", k) as advance:
        while len(nodes) and len(seeds) < k:
            seeds.append(gains.best(nodes, prices))
            so_far += gains.add(seeds[-1])
            nodes = nodes[nodes != seeds[-1]]
            if question.cost is not None:
                nodes = nodes[question.cost[nodes] <= question.left(seeds)]
            advance(1)
    return so_far, seeds


def _choose_by_simulation(
    spread: Callable[[list[int]], float], alone: Scores, k: int, question: Question, prices: Scores
) -> tuple[float, list[int]]:
    seeds: list[int] = question.fixed.tolist()
    so_far, allowed = spread(seeds), np.flatnonzero(question.allowed(len(prices)))
    # Entries are (minus the gain per price, node, the number of seeds when estimated).
    gains = [(-alone[node] / prices[node], node, 0) for node in allowed.tolist()]
    heapq.heapify(gains)
    with progress("Choosing seeds", k) as advance:
        while gains and len(seeds) < k:
            _, node, estimated_at = heapq.heappop(gains)
            if question.cost is not None and question.cost[node] > question.left(seeds):
                continue
            if estimated_at == len(seeds):
                seeds.append(node)
                so_far = spread(seeds)
                advance(1)
            else:
                gain = spread([*seeds, node]) - so_far
                heapq.heappush(gains, (-gain / prices[node], node, len(seeds)))
    return so_far, seeds
