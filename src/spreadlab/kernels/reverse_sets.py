"""Reverse-reachable sets: the nodes from which live arcs lead to a root."""

import numpy as np

from spreadlab.base.arrays import Integers
from spreadlab.kernels.cascades import Scratch, new_scratch
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.live_arcs import LiveArcs, all_alike, follow_all
from spreadlab.kernels.random import State, below, draw_key, geometric, stream
from spreadlab.outcomes.outbreaks import ReverseSets

_SENTINEL = 2  # marks a sentinel in `seen`, where other nodes have 0 or 1
_CACHED_NODES = 100_000  # a graph of up to this many about fits in the processor's cache
_MOST_TOGETHER = 1024  # nodes whose arcs are followed in one pass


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
    scratch = new_scratch(arcs)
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


@kernel(allocates=False)
def _reverse_sets(
    arcs: LiveArcs,
    roots: Integers,
    key: int,
    first: int,
    scratch: Scratch,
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
    scratch: Scratch,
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
    scratch: Scratch,
    offsets: Integers,
    nodes: Integers,
) -> int:
    """The very sets of `_reverse_sets_alike`, sooner on a large graph. It knows no sentinels.

    It is a kernel of its own, because a branch for it would slow that one's loop on small graphs.
    """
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
    scratch: Scratch,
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
