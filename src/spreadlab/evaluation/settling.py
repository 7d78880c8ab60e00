"""Simulating until the top places are settled, within an amount of work that suits the graph.

Work is counted in estimated seconds of one core, which come from the graph, the model's `cost` and
the outbreaks so far. The clock plays no part, so one `rng` always gives one answer.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import attrs
import numpy as np

from spreadlab.base.arrays import Integers
from spreadlab.base.feedback import collect_notes
from spreadlab.evaluation.rounds import Round, Simulation
from spreadlab.evaluation.scenario import own_values
from spreadlab.graph.core import Graph
from spreadlab.interfaces import SpreadModel, declared
from spreadlab.outcomes.places import doubts_among, top_places
from spreadlab.outcomes.ranking import BATCHES, Influence

_INTERPRETED = 30  # how much slower than its cost we take a model to be if its loops hold the GIL
_MANY_NODES = 100_000  # from here on, a pass over all nodes is worth avoiding
_SCREENING_RUNS = 200
_HUB_DEGREE, _TAKE_OFF = 100, 10
_HUB_RUN_WEIGHT = 10  # how many plain runs one run of `hub_influence` is taken to be worth


def first_runs(graph: Graph, model: SpreadModel, top_only: bool) -> int:
    """How many runs every node gets first. They find the contenders, and judge rankings.

    If only the top matters, a large graph gets no more than it takes to find the contenders.
    """
    affordable = _allowance(graph) / _seconds_from_all(graph, model)
    # A quarter of the work, unless that would leave the rankings to be judged on very few runs.
    runs = max(min(affordable / 4, 10_000), min(affordable * 0.8, 1000))
    if top_only and graph.n_nodes >= _MANY_NODES:
        runs = min(runs, _SCREENING_RUNS)
    return BATCHES * max(1, int(runs) // BATCHES)


def affordable_outbreaks(graph: Graph, model: SpreadModel, size: float) -> int:
    """The most runs from a set of seeds whose outbreaks have this mean size."""
    return int(_allowance(graph) / _seconds_from_one(graph, model, size))


def affordable_worlds(graph: Graph, model: SpreadModel) -> int:
    """The most runs of every node's influence."""
    return int(_allowance(graph) / _seconds_from_all(graph, model))


def percolation_chance(graph: Graph, model: SpreadModel) -> float | None:
    """The model's own, without the notes that the real runs make again."""
    with collect_notes():
        chance: float | None = declared(model, "percolation_chance")(model.prepare(graph))
    return chance


def settle(influence: Influence, model: SpreadModel, rng: int) -> Simulation[Influence]:
    """Add runs to `influence`, whose batches are equal, until its top is settled.

    Each round doubles the evidence on the nodes whose places are in doubt, in the cheapest way.
    """
    graph, means = influence.graph, influence.batches
    everyone = influence.runs  # the runs that every node has had
    node_runs, weights = np.full((2, graph.n_nodes), everyone)
    left = _allowance(graph) - everyone * _seconds_from_all(graph, model)
    watched = None
    for turn in itertools.count(1):
        contenders = None if watched is None else doubts_among(influence, watched)
        if contenders is None or not len(contenders):
            places = top_places(influence)
            if not places.unsettled:
                break
            contenders = places.contenders
            if graph.n_nodes >= _MANY_NODES:
                watched = np.union1d(places.nodes, contenders)
        way = min(_ways(influence, model, contenders), key=lambda way: way.seconds / way.weight)
        wanted = max(int(weights[contenders].min()) // way.weight, BATCHES)
        each = int(min(wanted, left / way.seconds)) // BATCHES
        if 10 * each * BATCHES < wanted:  # too few more to change anything
            return _with_advice(influence)
        batches = [(BATCHES * turn + row, each) for row in range(BATCHES)]
        results = yield Round(way.nodes, batches, rng, way.kind)

        runs = each * BATCHES
        nodes = slice(None) if way.nodes is None else way.nodes
        left -= runs * way.seconds
        if way.nodes is None:
            everyone += runs
        node_runs[nodes] += runs
        weights[nodes] += runs * way.weight
        for row, batch in zip(means, results, strict=True):
            row[nodes] += (batch.means - row[nodes]) * (runs * way.weight / weights[nodes])
        results.clear()
        influence = attrs.evolve(
            influence,
            scores=means.mean(axis=0),
            batch_runs=np.full(BATCHES, everyone // BATCHES),
            node_runs=node_runs if node_runs.max() > everyone else None,
        )
    return influence


class _Way(NamedTuple):
    """A way to give runs to `nodes`, or to all, with the `seconds` and the `weight` of one run.

    A weight only sets a run's share of the mean. Errors come from the batches, whatever it is.
    """

    nodes: Integers | None
    kind: Literal["alone", "hubs"]
    seconds: float
    weight: int = 1


def _ways(influence: Influence, model: SpreadModel, contenders: Integers) -> Iterator[_Way]:
    graph, size = influence.graph, float(influence.scores[contenders].mean())
    yield _Way(None, "alone", _seconds_from_all(graph, model))
    yield _Way(contenders, "alone", _seconds_from_few(graph, model, contenders, size))
    if graph.n_nodes >= _MANY_NODES and _are_hubs_that_take_off(graph, model, contenders, size):
        # Such a run also visits the large cluster that the hub would miss.
        seconds = _seconds_from_few(graph, model, contenders, 2 * size)
        yield _Way(contenders, "hubs", seconds, _HUB_RUN_WEIGHT)


def _are_hubs_that_take_off(graph: Graph, model: SpreadModel, nodes: Integers, size: float) -> bool:
    """Whether they percolate, have many edges, and reach far more than their first generation."""
    chance, degree = percolation_chance(graph, model), float(graph.degrees[nodes].mean())
    return chance is not None and degree >= _HUB_DEGREE and size >= _TAKE_OFF * chance * degree


def _with_advice(influence: Influence) -> Influence:
    places = top_places(influence)
    if not places.unsettled:
        return influence
    advice = f"{places.shortfall()}. About {places.runs_needed:,} runs would settle that."
    return attrs.evolve(influence, notes=(*influence.notes, advice))


def _allowance(graph: Graph) -> float:
    """The seconds for a graph's influence: 15 at 100,000 edges, and about 100 at 3 million."""
    return max(5.0, 15 * math.sqrt((graph.n_nodes + len(graph.indices)) / 200_000))


def _seconds_from_all(graph: Graph, model: SpreadModel) -> float:
    with collect_notes():
        seconds = model.cost(model.prepare(graph))
    return max(seconds, 1e-7) * (1 if model.threaded else _INTERPRETED)


def _seconds_from_one(graph: Graph, model: SpreadModel, size: float) -> float:
    """The seconds of one run of this mean size, and at least 1/n of a run from every node."""
    with collect_notes():
        view = model.prepare(graph)
        by_size = float(declared(model, "outbreak_cost")(view, _in_nodes(graph, model, size)))
    by_size *= 1 if model.threaded else _INTERPRETED
    return max(by_size, _seconds_from_all(graph, model) / graph.n_nodes)


def _seconds_from_few(graph: Graph, model: SpreadModel, nodes: Integers, size: float) -> float:
    """The same for one run from each of `nodes`."""
    with collect_notes():
        view, cost = model.prepare(graph), declared(model, "influence_of_cost")
        by_size = float(cost(view, nodes, _in_nodes(graph, model, size)))
    by_size *= 1 if model.threaded else _INTERPRETED
    return max(by_size, len(nodes) * _seconds_from_all(graph, model) / graph.n_nodes)


def _in_nodes(graph: Graph, model: SpreadModel, size: float) -> float:
    """About how many nodes an outbreak has, where its size may be a summed value."""
    values = own_values(model, graph)
    return size if values is None else size / (float(np.nanmean(values)) or 1)
