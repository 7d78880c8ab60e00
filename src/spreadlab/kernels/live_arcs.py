"""Random worlds in which each arc is live or not, so that spread is mere reachability.

IC, LT and the final size of SIR are all of this kind. A node's live arcs depend on the world and
the node alone, never on the order of visits, so any two seed sets can be tried in the same worlds.
"""

from typing import NamedTuple

import numpy as np

from spreadlab.base.arrays import Floats, Integers, lazy_zeros
from spreadlab.graph.core import Graph
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.primitives import csr
from spreadlab.kernels.random import (
    State,
    bits31,
    exponential,
    geometric,
    geometric_if_easy,
    skip_scale,
    substream,
    uniform,
)

_ALIKE, _BY_NODE, _BY_ARC, _HEAD_PICKS, _TAIL_PICKS, _BY_ARC_REPEATEDLY = range(6)
_NONE = np.empty(0)
_NO_BANDS = np.empty((0, 2), np.uint32)
_COINS_ABOVE = 0.15  # above this chance, one draw for each arc is faster than skipping


class LiveArcs(NamedTuple):
    """A rule for which arcs are live. Make one with the functions of this module.

    Each rule reads only some fields. A scale is the `skip_scale` of a chance.
    """

    indptr: Integers
    indices: Integers
    rule: int
    scale: float = 0.0  # of the chance that all arcs share
    recovery_scale: float = 0.0  # of the chance of recovering after a step
    per_node: Floats = _NONE  # the scale with which each node skips along its arcs
    per_arc: Floats = _NONE  # a chance, a scale or a running total, depending on the rule
    bands: Integers = _NO_BANDS  # see `head_picks`


def alike(graph: Graph, p: float, gamma: float = 1.0) -> LiveArcs:
    """Each arc is tried with chance `p` in every step until its tail recovers, with `gamma`."""
    indptr, indices = csr(graph)
    return LiveArcs(indptr, indices, _ALIKE, scale=_scale_of(p), recovery_scale=_scale_of(gamma))


def _scale_of(chance: float) -> float:
    """`skip_scale` as plain Python, since one number is not worth compiling for."""
    return float(skip_scale.py_func(chance))  # type: ignore[attr-defined]


def all_alike(arcs: LiveArcs) -> bool:
    """Whether every arc is live with one chance, independently of the others."""
    return arcs.rule == _ALIKE and arcs.recovery_scale == 0


def by_node(graph: Graph, chances: Floats) -> LiveArcs:
    """Each arc is live with its tail's chance."""
    indptr, indices = csr(graph)
    return LiveArcs(indptr, indices, _BY_NODE, per_node=_skip_scales(chances))


def by_arc(graph: Graph, chances: Floats) -> LiveArcs:
    """Each arc is live with its own chance.

    If all of a node's chances are small, we skip along its arcs as if each had the largest, and
    keep an arc that we land on with its own chance divided by the largest.
    """
    ceiling = np.zeros(graph.n_nodes)
    np.maximum.at(ceiling, graph.tails, chances)
    ceiling[(ceiling > _COINS_ABOVE) | (ceiling == 0)] = 1
    relative = chances / np.repeat(ceiling, graph.degrees)
    indptr, indices = csr(graph)
    return LiveArcs(indptr, indices, _BY_ARC, per_node=_skip_scales(ceiling), per_arc=relative)


def by_arc_repeatedly(graph: Graph, chances: Floats, gamma: float) -> LiveArcs:
    """Each arc is tried with its own chance in every step until its tail recovers, with `gamma`."""
    scales, recovery = _skip_scales(np.array(chances)), _scale_of(gamma)
    scales[chances == 0] = np.inf
    indptr, indices = csr(graph)
    return LiveArcs(indptr, indices, _BY_ARC_REPEATEDLY, recovery_scale=recovery, per_arc=scales)


def order_by_head(graph: Graph) -> Integers:
    """The arcs, in the order that they have in the reversed graph."""
    import scipy.sparse

    arcs = (np.arange(len(graph.indices)), graph.indices, graph.indptr)
    order: Integers = scipy.sparse.csr_array(arcs, shape=(graph.n_nodes,) * 2).tocsc().data
    return order  # transposing sorts by counting, which is several times quicker than argsort


def head_picks(graph: Graph, weights: Floats) -> LiveArcs:
    """Each node keeps at most one of the arcs that enter it, with their weights as chances.

    Each node draws a 31-bit number. The arcs into it have disjoint bands of such numbers, stored as
    a start and a width, and the arc whose band holds the draw is live.
    """
    by_head = order_by_head(graph)
    ends = _stack_up(graph.reversed().indptr, weights[by_head])
    lower, upper = (np.rint(end * 2**31) for end in ends)
    bands = np.empty((len(weights), 2), np.uint32)
    bands[by_head, 0], bands[by_head, 1] = lower, upper - lower
    indptr, indices = csr(graph)
    return LiveArcs(indptr, indices, _HEAD_PICKS, bands=bands)


def tail_picks(graph: Graph, weights: Floats) -> LiveArcs:
    """Each node keeps at most one of the arcs that leave it: `head_picks` on a reversed graph."""
    indptr, indices = csr(graph)
    _, running_totals = _stack_up(graph.indptr, weights.copy())
    return LiveArcs(indptr, indices, _TAIL_PICKS, per_arc=running_totals)


@kernel
def _skip_scales(chances: Floats) -> Floats:
    scales = np.empty(len(chances))
    for node in range(len(chances)):
        scales[node] = skip_scale(chances[node])
    return scales


@kernel
def _stack_up(indptr: Integers, weights: Floats) -> tuple[Floats, Floats]:
    """Lay each node's weights end to end from 0, and return where each starts and stops."""
    lower, upper = np.empty(len(weights)), np.empty(len(weights))
    for node in range(len(indptr) - 1):
        total = 0.0
        for arc in range(indptr[node], indptr[node + 1]):
            lower[arc] = total
            total += weights[arc]
            upper[arc] = total
    return lower, upper


@kernel(inline=True, allocates=False)
def follow(arcs: LiveArcs, world: State, node: int, heads: Integers, count: int) -> int:
    """Write the heads of the node's live arcs into `heads` from `count` on; return the new count.

    `heads` needs one spare place at its end.
    """
    indices = arcs.indices
    arc, stop = np.int64(arcs.indptr[node]), np.int64(arcs.indptr[node + 1])
    state = substream(world, node)

    if arcs.rule <= _BY_NODE:  # that is, _ALIKE or _BY_NODE
        scale = arcs.scale if arcs.rule == _ALIKE else arcs.per_node[node]
        if arcs.recovery_scale > 0 and scale < 1e16:  # a larger scale stands for the chance 0
            # Trying an arc in each of several steps is the same as one try with a higher chance.
            state, extra_steps = exponential(state)
            scale /= 1 + np.floor(extra_steps * arcs.recovery_scale)
        while True:
            state, skipped = geometric(state, scale)
            arc += skipped
            if arc >= stop:
                return count
            heads[np.uint64(count)] = indices[np.uint64(arc)]
            count += 1
            arc += 1

    if arcs.rule == _BY_ARC:
        scale = arcs.per_node[node]
        while arc < stop:
            if scale > 0:
                state, skipped = geometric(state, scale)
                arc += skipped
                if arc >= stop:
                    break
            state, coin = uniform(state)
            heads[np.uint64(count)] = indices[np.uint64(arc)]
            count += coin < arcs.per_arc[np.uint64(arc)]
            arc += 1
    elif arcs.rule == _HEAD_PICKS:
        for each in range(np.uint64(arc), np.uint64(stop)):
            head = heads[np.uint64(count)] = indices[each]
            # A draw below the band wraps round to a huge number.
            count += bits31(substream(world, head)) - arcs.bands[each, 0] < arcs.bands[each, 1]
    elif arcs.rule == _BY_ARC_REPEATEDLY:
        state, extra_steps = exponential(state)
        steps = 1 + np.floor(extra_steps * arcs.recovery_scale)
        for each in range(np.uint64(arc), np.uint64(stop)):
            state, wait = exponential(state)
            heads[np.uint64(count)] = indices[each]
            count += wait * arcs.per_arc[each] < steps
    else:  # _TAIL_PICKS: bisect the running totals for the one live arc
        pick, end = uniform(state)[1], stop
        while arc < end:
            middle = (arc + end) >> 1
            if arcs.per_arc[np.uint64(middle)] <= pick:
                arc = middle + 1
            else:
                end = middle
        if arc < stop:
            heads[np.uint64(count)] = indices[np.uint64(arc)]
            count += 1
    return count


def room_to_follow(arcs: LiveArcs) -> tuple[Integers, Integers]:
    """The `spans` and the `heads` that `follow_all` needs, with room for all nodes at once."""
    n, m = len(arcs.indptr) - 1, len(arcs.indices)
    return lazy_zeros((3, n), np.int64), lazy_zeros((m + 1,), np.uint32)


@kernel(inline=True, allocates=False)
def follow_all(
    arcs: LiveArcs, world: State, nodes: Integers, spans: Integers, heads: Integers
) -> int:
    """Write the heads of all these nodes' live arcs into `heads`, and return how many there are.

    Where all arcs are alike, the nodes take one skip each per round, and those that run out of
    arcs drop out. The draws of a round are independent, so the processor makes several at once.
    `spans` is working space: three rows, with a column for each node.
    """
    count = 0
    if arcs.rule != _ALIKE or arcs.recovery_scale > 0:
        for node in nodes:
            count = follow(arcs, world, node, heads, count)
        return count
    starts, stops, skips = spans[0], spans[1], spans[2]
    left = np.uint64(len(nodes))
    for row in range(left):
        starts[row], stops[row] = arcs.indptr[nodes[row]], arcs.indptr[nodes[row] + 1]
    while left:
        for row in range(left):
            skips[row] = geometric_if_easy(substream(world, starts[row]), arcs.scale)
        kept = np.uint64(0)
        for row in range(left):
            arc, stop, skip = starts[row], stops[row], skips[row]
            if skip < 0:
                skip = geometric(substream(world, arc), arcs.scale)[1]
            starts[kept], stops[kept] = arc + skip + 1, stop
            kept += np.uint64(arc + skip < stop)
        left = kept
        for row in range(left):
            heads[np.uint64(count) + row] = arcs.indices[np.uint64(starts[row] - 1)]
        count += int(np.int64(left))
    return count
