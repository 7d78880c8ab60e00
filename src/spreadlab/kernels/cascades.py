"""What a set of nodes reaches over live arcs. A run's cost does not depend on n."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spreadlab.base.arrays import Floats, Integers, Scores, lazy_zeros
from spreadlab.graph.core import Graph
from spreadlab.kernels.arrivals import ArrivalLog, gather_arrivals
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.growth import (
    NOTHING,
    new_growth,
    outbreaks_from,
    record_growth,
    values_for_kernel,
)
from spreadlab.kernels.live_arcs import LiveArcs, follow, follow_all, room_to_follow
from spreadlab.kernels.random import State, draw_key, stream
from spreadlab.kernels.threads import brief_slices
from spreadlab.outcomes.arrivals import Arrivals
from spreadlab.outcomes.outbreaks import Outbreaks

_NO_SOURCES = np.empty((0, 1), np.int64)


def run_cascades(
    arcs: LiveArcs,
    seeds: Integers,
    runs: int,
    rng: np.random.Generator,
    value: Scores | None = None,
    counts: Floats = NOTHING,
    sources: Integers = _NO_SOURCES,
) -> Outbreaks:
    """If `counts` is not empty, each run adds 1 to it for each node reached.

    Runs start from `seeds`. If there are none, each may have its own row of `sources` instead.
    """
    n = len(arcs.indptr) - 1
    sizes, growth = np.empty(runs), new_growth(n)
    starts, queue = np.array(seeds, dtype=np.uint32), lazy_zeros((n + 1,), np.uint32)
    key, scratch, last_step = draw_key(rng), new_scratch(arcs), 0
    worth = values_for_kernel(value)
    for first, stop in brief_slices(0, runs, n + len(arcs.indices)):
        step = _cascades(
            arcs, starts, sources, key, first, stop, scratch, queue, worth, counts, sizes, growth
        )
        last_step = max(last_step, step)
    return outbreaks_from(sizes, growth, last_step, valued=value is not None)


def list_arrivals(
    graph: Graph,
    arcs: LiveArcs,
    seed_sets: ArrayLike,
    runs: int,
    rng: np.random.Generator,
    until: float | None = None,
) -> Arrivals:
    """The nodes of each cascade with their generations, in the worlds of `run_cascades`."""
    queue = lazy_zeros((graph.n_nodes + 1,), np.uint32)
    fill = functools.partial(_log_cascades, arcs, draw_key(rng), new_scratch(arcs), queue)
    return gather_arrivals(fill, graph, seed_sets, runs, until)


def list_live_arcs(
    arcs: LiveArcs, seeds: Integers, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Integers, Integers]]:
    """For each run, the tails and heads of the live arcs that leave the nodes reached."""
    key, scratch, starts = draw_key(rng), new_scratch(arcs), np.array(seeds, dtype=np.uint32)
    queue = lazy_zeros((len(scratch.seen) + 1,), np.uint32)
    tails = lazy_zeros(scratch.heads.shape, np.uint32)
    for run in range(runs):
        count = _live_arcs(arcs, starts, key, run, scratch, queue, tails)
        yield tails[:count].astype(np.int32), scratch.heads[:count].astype(np.int32)


class Scratch(NamedTuple):
    seen: Integers
    spans: Integers
    heads: Integers


def new_scratch(arcs: LiveArcs) -> Scratch:
    return Scratch(np.zeros(len(arcs.indptr) - 1, np.uint8), *room_to_follow(arcs))


@kernel(inline=True, allocates=False)
def _advance(
    arcs: LiveArcs,
    world: State,
    scratch: Scratch,
    queue: Integers,
    begin: int,
    end: int,
) -> int:
    """Append the unseen nodes that `queue[begin:end]` infects, and return the queue's new length.

    Gathering first and filtering after lets the memory lookups of a whole step overlap.
    """
    seen, spans, heads = scratch
    count = follow_all(arcs, world, queue[begin:end], spans, heads)
    for position in range(np.uint64(count)):
        head = queue[np.uint64(end)] = heads[position]
        end += 1 - seen[head]  # keeps the entry only if it is new, without a branch
        seen[head] = 1
    return end


@kernel(allocates=False)
def _cascades(
    arcs: LiveArcs,
    seeds: Integers,
    sources: Integers,
    key: int,
    first: int,
    stop: int,
    scratch: Scratch,
    queue: Integers,
    value: Floats,
    counts: Floats,
    sizes: Floats,
    growth: Floats,
) -> int:
    """A breadth-first search for each run from `first` to `stop`. Returns the last step reached."""
    seen = scratch.seen
    for position in range(len(seeds)):
        queue[position], seen[seeds[position]] = seeds[position], 1
    last_step = 0
    for run in range(first, stop):
        world = stream(key, run)
        begin, end, step = 0, len(seeds), 0
        if len(sources) and sources[run, 0] >= 0:
            queue[0], seen[sources[run, 0]], end = sources[run, 0], 1, 1
        size = 0.0
        while begin < end:
            before = size
            if len(value):
                for position in range(np.uint64(begin), np.uint64(end)):
                    size += value[queue[position]]
            else:
                size = float(end)
            record_growth(growth, step, before, size)
            last_step = max(last_step, step)
            begin, end = end, _advance(arcs, world, scratch, queue, begin, end)
            step += 1
        sizes[run] = size
        if len(counts):
            for position in range(np.uint64(end)):
                counts[queue[position]] += 1
        for position in range(np.uint64(len(seeds)), np.uint64(end)):
            seen[queue[position]] = 0
    return last_step


@kernel(allocates=False)
def _log_cascades(
    arcs: LiveArcs,
    key: int,
    scratch: Scratch,
    queue: Integers,
    seed_sets: Integers,
    until: float,
    span: tuple[int, int],
    log: ArrivalLog,
) -> int:
    """A breadth-first search for each run of `span`, as `gather_arrivals` asks of its `fill`."""
    seen = scratch.seen
    for run in range(span[0], span[1]):
        start = log.offsets[run]
        if start + len(seen) > len(log.nodes):
            return run
        world = stream(key, run)
        begin, end, step = 0, seed_sets.shape[1], 0
        for position in range(end):
            seed = seed_sets[run % len(seed_sets), position]
            queue[position], seen[seed] = seed, 1
        while begin < end:
            for position in range(begin, end):
                log.nodes[start + position] = queue[position]
                log.times[start + position] = step
            step += 1
            if step > until:
                break
            begin, end = end, _advance(arcs, world, scratch, queue, begin, end)
        for position in range(end):
            seen[queue[position]] = 0
        log.offsets[run + 1] = start + end
    return span[1]


@kernel(allocates=False)
def _live_arcs(
    arcs: LiveArcs,
    seeds: Integers,
    key: int,
    run: int,
    scratch: Scratch,
    queue: Integers,
    tails: Integers,
) -> int:
    """Write one run's live arcs into `tails` and `scratch.heads`, and return their number."""
    seen, _, heads = scratch
    for position in range(len(seeds)):
        queue[position], seen[seeds[position]] = seeds[position], 1
    world, count, done, found = stream(key, run), 0, 0, len(seeds)
    while done < found:
        first, count = count, follow(arcs, world, queue[done], heads, count)
        for arc in range(first, count):
            tails[arc] = queue[done]
            if not seen[heads[arc]]:
                seen[heads[arc]], queue[found] = 1, heads[arc]
                found += 1
        done += 1
    for position in range(found):
        seen[queue[position]] = 0
    return count
