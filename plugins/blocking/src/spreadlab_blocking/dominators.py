"""What blocking each node would save, in a fixed sample of outbreaks.

In one outbreak, blocking a node saves exactly the nodes that every path from the sources reaches by
way of it: its subtree in the dominator tree.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spreadlab import Floats, Integers, Scores
from spreadlab.kernels import kernel, map_chunks


class Sample(NamedTuple):
    """Outbreak `i` has the `members` from `starts[i]` on, of which the first is a virtual root.

    Member j has the arcs from `indptr[j]` on. Their `heads` are positions within its outbreak.
    """

    starts: Integers
    members: Integers
    indptr: Integers
    heads: Integers


def sample_of(outbreaks: Iterable[tuple[Integers, Integers, Integers]], n_nodes: int) -> Sample:
    """From each outbreak's sources, and the tails and heads of its live arcs."""
    local = np.full(n_nodes + 1, -1, np.int32)
    parts = []
    for sources, tails, heads in outbreaks:
        tails = np.concatenate([np.full(len(sources), n_nodes), tails]).astype(np.int32)
        parts.append(_renumbered(tails, np.concatenate([sources, heads]).astype(np.int32), local))
    members, degrees, heads = (np.concatenate(each) for each in zip(*parts, strict=True))
    starts = np.cumsum([0, *(len(part[0]) for part in parts)])
    return Sample(starts, members, np.concatenate([[0], np.cumsum(degrees)]), heads)


@kernel
def _renumbered(
    tails: Integers, heads: Integers, local: Integers
) -> tuple[Integers, Integers, Integers]:
    """An outbreak's nodes in order of appearance, their numbers of arcs, and the arcs' heads."""
    members, count = np.empty(2 * len(tails), np.int32), 0
    for arc in range(len(tails)):
        for node in (tails[arc], heads[arc]):
            if local[node] < 0:
                local[node], members[count] = count, node
                count += 1
    degrees, ends = np.zeros(count, np.int32), np.empty(count, np.int64)
    for tail in tails:
        degrees[local[tail]] += 1
    total = 0
    for member in range(count):
        total += degrees[member]
        ends[member] = total
    grouped = np.empty(len(heads), np.int32)
    for arc in range(len(tails)):
        ends[local[tails[arc]]] -= 1
        grouped[ends[local[tails[arc]]]] = local[heads[arc]]
    for member in range(count):
        local[members[member]] = -1
    return members[:count].copy(), degrees, grouped


class Savings:
    """`gains` has what blocking each further node would save, summed over the outbreaks."""

    def __init__(self, sample: Sample, value: Scores) -> None:
        self._sample, self._value = sample, np.append(value, 0.0)
        self._is_blocked = np.zeros(len(self._value), dtype=np.bool_)
        self._saved = np.zeros(len(sample.members))
        self._totals = np.zeros(len(self._value))
        self._update(np.arange(len(sample.starts) - 1))

    @property
    def gains(self) -> Scores:
        """They are rounded, so that rounding errors from earlier updates cannot break a tie."""
        unit = self._value.max() * 1e-6
        rounded: Scores = np.round(self._totals[:-1] / unit) * unit
        return rounded

    @property
    def reached(self) -> float:
        """The value that the outbreaks still reach: all that the virtual root dominates."""
        return float(self._totals[-1])

    def set_blocked(self, nodes: list[int], blocked: bool) -> None:
        """Block or free some nodes, and update once each outbreak that holds any of them."""
        self._is_blocked[nodes] = blocked
        holds = np.zeros(len(self._sample.starts) - 1, np.bool_)
        for node in nodes:
            places = np.flatnonzero(self._sample.members == node)
            holds[np.searchsorted(self._sample.starts, places, side="right") - 1] = True
        self._update(np.flatnonzero(holds))

    def _update(self, outbreaks: Integers) -> None:
        def work(start: int, stop: int) -> Floats:
            change = np.zeros(len(self._totals))
            chunk = outbreaks[start:stop]
            _resave(self._sample, chunk, self._is_blocked, self._value, self._saved, change)
            return change

        mean_size = len(self._sample.heads) // (len(self._sample.starts) - 1)
        size = 1 + max(500_000, len(self._totals)) // mean_size
        changes: Iterator[Floats] = map_chunks(work, len(outbreaks), size, "Finding dominators")
        for change in changes:
            self._totals += change


@kernel
def _resave(
    sample: Sample,
    outbreaks: Integers,
    is_blocked: NDArray[np.bool_],
    value: Floats,
    saved: Floats,
    change: Floats,
) -> None:
    """Work out `saved` anew for these outbreaks' members, and add each difference to `change`."""
    starts, members, indptr, heads = sample
    for outbreak in outbreaks:
        first, stop = starts[outbreak], starts[outbreak + 1]
        nodes = members[first:stop]
        order, dominator = _dominators(indptr[first : stop + 1], heads, nodes, is_blocked)
        for member in range(first, stop):
            change[members[member]] -= saved[member]
            saved[member] = 0
        for number in range(len(order) - 1, -1, -1):  # a node's dominator is numbered before it
            member = first + order[number]
            saved[member] += value[members[member]]
            change[members[member]] += saved[member]
            if number:
                saved[first + order[dominator[number]]] += saved[member]


@kernel
def _dominators(
    indptr: Integers, heads: Integers, nodes: Integers, is_blocked: NDArray[np.bool_]
) -> tuple[Integers, Integers]:
    """The members that member 0 reaches, in depth-first order, and each one's immediate dominator
    as a number in that order. This is the Semi-NCA algorithm, without recursion."""
    size = len(nodes)
    number, order = np.full(size, -1, np.int32), np.zeros(size, np.int32)
    parent, next_arc = np.zeros(size, np.int32), indptr[:size].copy()
    # Each node's arcs in, as linked lists.
    latest, earlier = np.full(size, -1, np.int32), np.empty(indptr[size] - indptr[0], np.int32)
    tails = np.empty(len(earlier), np.int32)
    number[0], count, n_arcs, current = 0, 1, 0, 0
    while True:
        member = order[current]
        if next_arc[member] == indptr[member + 1]:
            if current == 0:
                break
            current = parent[current]
            continue
        head = heads[next_arc[member]]
        next_arc[member] += 1
        if is_blocked[nodes[head]]:
            continue
        tails[n_arcs] = current
        if number[head] < 0:
            number[head], order[count], parent[count] = count, head, current
            current = count
            count += 1
        earlier[n_arcs], latest[number[head]] = latest[number[head]], n_arcs
        n_arcs += 1

    # `least` is the lowest semidominator on the way from a node up to, but without, its `ancestor`.
    semi, least = np.arange(count), np.arange(count)
    ancestor, path = parent[:count].copy(), np.empty(count, np.int32)
    for node in range(count - 1, 0, -1):
        arc = latest[node]
        while arc >= 0:
            step, depth = tails[arc], 0
            while step > node and ancestor[step] > node:
                path[depth], step = step, ancestor[step]
                depth += 1
            for position in range(depth - 1, -1, -1):
                below = path[position]
                least[below] = min(least[below], least[ancestor[below]])
                ancestor[below] = ancestor[ancestor[below]]
            semi[node] = min(semi[node], least[tails[arc]])
            arc = earlier[arc]
        least[node] = semi[node]
    dominator = parent[:count].copy()
    for node in range(1, count):
        while dominator[node] > semi[node]:
            dominator[node] = dominator[dominator[node]]
    return order[:count], dominator
