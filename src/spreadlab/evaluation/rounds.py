"""Running a spread model in rounds of independent batches.

Each batch has a random stream of its own. A result is therefore the same on any number of threads
or workers, and any two seed sets meet the same randomness.

A `Simulation` decides what to run and adds up the results, but runs nothing itself. `run_here`
drives one in this process, and an experiment drives the same one on its workers.
"""

from collections.abc import Generator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import attrs
import numpy as np

from spreadlab.base.arrays import Integers, Scores
from spreadlab.base.errors import SpreadlabError
from spreadlab.base.feedback import collect_notes
from spreadlab.graph.core import Graph
from spreadlab.interfaces import SpreadModel, declared
from spreadlab.kernels.cluster_sizes import cluster_sizes
from spreadlab.kernels.hub_influence import hub_influence
from spreadlab.kernels.random import generator
from spreadlab.kernels.threads import map_chunks
from spreadlab.outcomes.outbreaks import Outbreaks
from spreadlab.outcomes.scores import checked_scores

T = TypeVar("T")

Batch: TypeAlias = tuple[int, int]
"""The number of a random stream, and how many runs to draw from it."""


@attrs.frozen(eq=False)
class Round:
    """Batches to run from `seeds`, which are distinct and ascending. None stands for all nodes.

    `kind` says what is wanted: the "outbreaks" of the seeds together, the mean outbreak of each
    seed "alone", or each node's "risk". Two more kinds of "alone" need a model that has a
    `percolation_chance`: "hubs" has less noise, and "clusters" is quick for thousands of nodes.
    """

    seeds: Integers | None
    batches: Sequence[Batch]
    rng: int
    kind: Literal["outbreaks", "alone", "hubs", "clusters", "risk"] = "outbreaks"


class BatchMeans(NamedTuple):
    """One batch's mean for each node, and the model's notes."""

    means: Scores
    notes: tuple[str, ...]


Simulation: TypeAlias = Generator[Round, list[Any], T]
"""Yields rounds, is sent what `run_round` gives for each, and returns its result."""


def run_round(graph: Graph, model: SpreadModel, work: Round) -> list[Any]:
    """For each batch its `Outbreaks`, or its `BatchMeans` if the round asks for means."""
    spec = model.spec

    def run_batch(position: int, _stop: int) -> Outbreaks | Scores:
        stream, runs = work.batches[position]
        if work.seeds is None:
            means = model.influence(view, runs, generator(work.rng, "influence", stream))
            return checked_scores(means, graph, f"{spec}: influence").copy()
        if work.kind == "risk":  # it shares the stream of `simulate`, so that the two agree
            rng = generator(work.rng, "outbreaks", stream)
            shares = declared(model, "risk")(view, work.seeds, runs, rng)
            return checked_scores(shares, graph, f"{spec}: risk")
        if work.kind == "hubs":
            rng = generator(work.rng, "hubs", stream)
            chance = declared(model, "percolation_chance")(view)
            return hub_influence(view, chance, work.seeds, runs, rng)
        if work.kind == "clusters":
            rng = generator(work.rng, "clusters", stream)
            chance = declared(model, "percolation_chance")(view)
            return cluster_sizes(view, chance, work.seeds, runs, rng)
        if work.kind == "alone":
            rng = generator(work.rng, "contenders", stream)
            means = declared(model, "influence_of")(view, work.seeds.copy(), runs, rng)
            if np.shape(means) != work.seeds.shape:
                raise SpreadlabError(f"{spec}: influence_of must give a mean for each node.")
            return np.array(means, dtype=np.float64)
        rng = generator(work.rng, "outbreaks", stream)
        result = model.simulate(view, work.seeds.copy(), runs, rng)
        if not isinstance(result, Outbreaks) or result.sizes.shape != (runs,):
            raise SpreadlabError(
                f"{spec}: simulate must return Outbreaks with one size for each run."
            )
        return result

    label = "Influence" if work.kind in ("alone", "hubs", "clusters") else "Simulating"
    with collect_notes() as notes:
        view = model.prepare(graph)
        results = list(map_chunks(run_batch, len(work.batches), 1, label, threaded=model.threaded))
    return [
        attrs.evolve(each, notes=(*notes, *each.notes))
        if isinstance(each, Outbreaks)
        else BatchMeans(each, tuple(notes))
        for each in results
    ]


def run_here(graph: Graph, model: SpreadModel, simulation: Simulation[T]) -> T:
    """Drive a simulation to its end in this process."""
    results: Any = None
    while True:
        try:
            work = simulation.send(results)
        except StopIteration as end:
            result: T = end.value
            return result
        results = run_round(graph, model, work)
