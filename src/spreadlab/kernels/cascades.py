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
from spreadlab.kernels.live_arcs import LiveArcs, all_alike, follow, follow_all
from spreadlab.kernels.random import State, below, draw_key, geometric, stream
from spreadlab.kernels.threads import brief_slices
from spreadlab.outcomes.arrivals import Arrivals
from spreadlab.outcomes.outbreaks import Outbreaks, ReverseSets

_SENTINEL = 2  # marks a sentinel in `seen`, where other nodes have 0 or 1
_CACHED_NODES = 100_000  # a graph of up to this many about fits in the processor's cache
_MOST_TOGETHER = 1024  # nodes whose arcs are followed in one pass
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
    key, scratch, last_step = draw_key(rng), _scratch(arcs), 0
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
    fill = functools.partial(_log_cascades, arcs, draw_key(rng), _scratch(arcs), queue)
    return gather_arrivals(fill, graph, seed_sets, runs, until)


def list_live_arcs(
    arcs: LiveArcs, seeds: Integers, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Integers, Integers]]:
    """For each run, the tails and heads of the live arcs that leave the nodes reached."""
    key, scratch, starts = draw_key(rng), _scratch(arcs), np.array(seeds, dtype=np.uint32)
    queue = lazy_zeros((len(scratch.seen) + 1,), np.uint32)
    tails = lazy_zeros(scratch.heads.shape, np.uint32)
    for run in range(runs):
        count = _live_arcs(arcs, starts, key, run, scratch, queue, tails)
        yield tails[:count].astype(np.int32), scratch.heads[:count].astype(np.int32)


def sample_reverse_sets(
    arcs: LiveArcs,
    count: int,
    rng: np.random.Generator,
    roots: Integers | None = None,
    sentinels: Integers | None = None,
) -> ReverseSets:
    """Cascades from `roots`, or from random ones; `arcs` must belong to the reversed graph.

    A cascade that meets one of the `sentinels` ends there, and its set is that sentinel alone.
    """
    starts = np.array(() if roots is None else roots, dtype=np.int64)
    n, key = len(arcs.indptr) - 1, draw_key(rng)
    scratch = _scratch(arcs)
    if sentinels is not None:
        scratch.seen[sentinels] = _SENTINEL
    offsets = np.zeros(count + 1, np.int64)
    nodes = np.empty(4 * count + n + 1, np.uint32)
    fill = _reverse_sets
    if all_alike(arcs):
        together = sentinels is None and n > _CACHED_NODES
        fill = _reverse_sets_together if together else _reverse_sets_alike
    done = fill(arcs, starts, key, 0, scratch, offsets, nodes)
    while done < count:
        filled, nodes = nodes[: offsets[done]], np.empty(2 * len(nodes), np.uint32)
        nodes[: len(filled)] = filled
        done = fill(arcs, starts, key, done, scratch, offsets, nodes)
    nodes.resize(offsets[-1], refcheck=False)
    return ReverseSets(offsets, nodes.view(np.int32))


class _Scratch(NamedTuple):
    seen: Integers
    spans: Integers
    heads: Integers


def _scratch(arcs: LiveArcs) -> _Scratch:
    n, m = len(arcs.indptr) - 1, len(arcs.indices)
    spans, heads = lazy_zeros((3, n), np.int64), lazy_zeros((m + 1,), np.uint32)
    return _Scratch(np.zeros(n, np.uint8), spans, heads)


@kernel(inline=True, allocates=False)
def _advance(
    arcs: LiveArcs,
    world: State,
    scratch: _Scratch,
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
    scratch: _Scratch,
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
    scratch: _Scratch,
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
    scratch: _Scratch,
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


@kernel(allocates=False)
def _reverse_sets(
    arcs: LiveArcs,
    roots: Integers,
    key: int,
    first: int,
    scratch: _Scratch,
    offsets: Integers,
    nodes: Integers,
) -> int:
    """Fill in sets from `first` on, while `nodes` has room for n more. Returns the number done."""
    seen, spans, heads = scratch
    n = len(seen)
    for index in range(first, len(offsets) - 1):
        begin = offsets[index]
        if begin + n >= len(nodes):
            return index
        root = roots[index] if len(roots) else below(stream(key, 2 * index), n)[1]
        world = stream(key, 2 * index + 1)
        heads[0], count, end, met = root, 1, begin, -1
        while count:
            for head in heads[:count]:
                if seen[head] == _SENTINEL:
                    met = head
                    break
                nodes[np.uint64(end)] = head
                end += 1 - seen[head]
                seen[head] = 1
            count = 0
            # Follow 16 nodes at a time, so that little work is wasted if a sentinel is met.
            while met < 0 and begin < end and not count:
                stop = min(end, begin + 16)
                begin, count = stop, follow_all(arcs, world, nodes[begin:stop], spans, heads)
        for position in range(np.uint64(offsets[index]), np.uint64(end)):
            seen[nodes[position]] = 0
        if met >= 0:
            nodes[offsets[index]], end = met, offsets[index] + 1
        offsets[index + 1] = end
    return len(offsets) - 1


@kernel(allocates=False)
def _reverse_sets_alike(
    arcs: LiveArcs,
    roots: Integers,
    key: int,
    first: int,
    scratch: _Scratch,
    offsets: Integers,
    nodes: Integers,
) -> int:
    """`_reverse_sets` where all arcs are alike, and most sets are their root alone.

    The gap to the next live arc carries over from node to node and from set to set, so such a set
    costs one draw and one subtraction.
    """
    indptr, seen, n = arcs.indptr, scratch.seen, len(scratch.seen)
    state, gap = geometric(stream(key, first), arcs.scale)
    end = offsets[first]
    for index in range(first, len(offsets) - 1):
        if end + n >= len(nodes):
            return index
        state, root = below(state, n)
        if len(roots):
            root = roots[np.uint64(index)]
        nodes[np.uint64(end)] = root
        begin = position = end
        end += 1
        degree = int(np.int64(indptr[np.uint64(root + 1)] - indptr[np.uint64(root)]))
        if gap >= degree:
            gap -= degree
        elif seen[np.uint64(root)] == _SENTINEL:
            state, gap = geometric(state, arcs.scale)  # the old gap is used up
        else:
            seen[np.uint64(root)], met = 1, -1
            while position < end and met < 0:
                node = nodes[np.uint64(position)]
                position += 1
                arc, stop = np.int64(indptr[node]) + gap, np.int64(indptr[np.uint64(node + 1)])
                while arc < stop:
                    head = nodes[np.uint64(end)] = arcs.indices[np.uint64(arc)]
                    if seen[head] == _SENTINEL:
                        met = head
                    else:
                        end += 1 - seen[head]
                        seen[head] = 1
                    state, gap = geometric(state, arcs.scale)
                    arc += gap + 1
                gap = int(arc - stop)
            for member in range(np.uint64(begin), np.uint64(end)):
                seen[nodes[member]] = 0
            if met >= 0:
                nodes[np.uint64(begin)], end = met, begin + 1
        offsets[np.uint64(index + 1)] = end
    return len(offsets) - 1


@kernel(allocates=False)
def _reverse_sets_together(
    arcs: LiveArcs,
    roots: Integers,
    key: int,
    first: int,
    scratch: _Scratch,
    offsets: Integers,
    nodes: Integers,
) -> int:
    """The very sets of `_reverse_sets_alike`, sooner on a large graph. It knows no sentinels."""
    n, end = len(scratch.seen), offsets[first]
    state, gap = geometric(stream(key, first), arcs.scale)
    for index in range(first, len(offsets) - 1):
        if end + n >= len(nodes):
            return index
        state, root = below(state, n)
        root = roots[index] if len(roots) else root
        position, nodes[end] = end, root
        end += 1
        degree = int(np.int64(arcs.indptr[root + 1] - arcs.indptr[root]))
        if gap >= degree:
            gap -= degree
        else:
            scratch.seen[root] = 1
            while position < end:
                span = position, min(end, position + _MOST_TOGETHER)
                state, gap, end = _skip_together(arcs, state, gap, scratch, nodes, span, end)
                position = span[1]
            for member in nodes[offsets[index] : end]:
                scratch.seen[member] = 0
        offsets[index + 1] = end
    return len(offsets) - 1


@kernel(allocates=False)
def _skip_together(
    arcs: LiveArcs,
    state: State,
    gap: int,
    scratch: _Scratch,
    nodes: Integers,
    span: tuple[int, int],
    end: int,
) -> tuple[State, int, int]:
    """Skip along the arcs of the `nodes` in `span`, and append the unseen heads from `end` on.

    The draws are those of taking one node after another. But each kind of lookup has a loop of its
    own, in which a large graph's cache misses overlap. Returns the new `state`, `gap` and `end`.
    """
    seen, shifts, stops, heads = scratch.seen, scratch.spans[0], scratch.spans[1], scratch.heads
    total = 0  # the nodes' arcs are laid end to end, and a shift leads back to the graph's numbers
    for row in range(np.uint64(span[1] - span[0])):
        node = nodes[np.uint64(span[0]) + row]
        first, stop = np.int64(arcs.indptr[node]), np.int64(arcs.indptr[np.uint64(node + 1)])
        shifts[row] = first - total
        total += int(stop - first)
        stops[row] = total
    owner = count = np.uint64(0)
    while gap < total:
        while stops[owner] <= gap:
            owner += np.uint64(1)
        heads[count] = arcs.indices[np.uint64(shifts[owner] + gap)]
        count += np.uint64(1)
        state, skipped = geometric(state, arcs.scale)
        gap += skipped + 1
    for position in range(count):
        head = nodes[np.uint64(end)] = heads[position]
        end += 1 - seen[head]
        seen[head] = 1
    return state, gap - total, end
