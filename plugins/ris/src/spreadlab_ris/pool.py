"""Reverse-reachable sets in flat arrays, and which nodes hit which."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spreadlab import Integers, ReverseSets, SpreadlabError
from spreadlab.kernels import kernel
from spreadlab_ris.problem import NO_NODES

# These include the index that a greedy choice builds, and the arrays' spare room for growing.
BYTES_PER_MEMBER, BYTES_PER_SET, BYTES_PER_NODE = 8.5, 10, 64
_MANY_NODES, _MOST_SCANS = 100_000, 40


class Pool:
    """A growing collection of sets. `origin` names their source in errors.

    Where spread is weak, most sets hold their root alone. Those are only counted, in `alone`; the
    others are stored, and `stored[v]` of them hold node v. A set that holds any `sentinels` may
    have been cut down to one of them, so hits are true only for seeds that include them all.
    If there are `roots`, the sets start from those in turn, cycling through them.
    """

    def __init__(self, n_nodes: int, origin: str, sentinels: Integers = NO_NODES) -> None:
        self.n_nodes, self.origin, self.sentinels = n_nodes, origin, sentinels
        self.roots: Integers | None = None
        self.count = 0
        self.total_size = 0
        self.alone = np.zeros(n_nodes, np.int64)
        self.stored = np.zeros(n_nodes, np.int64)
        self.n_stored = 0
        self._offsets = np.zeros(1, np.int64)
        self._nodes = np.empty(0, np.uint32)
        self._index: tuple[Integers, Integers] | None = None
        self._scans = 0  # since the sets last changed

    @property
    def mean_size(self) -> float:
        return self.total_size / self.count

    @property
    def set_bytes(self) -> float:
        return BYTES_PER_MEMBER * int(self._offsets[self.n_stored]) + BYTES_PER_SET * self.n_stored

    def add(self, sets: ReverseSets) -> None:
        """Take in sets that `checked` has passed."""
        self._index, self._scans = None, 0
        _reserve(self._offsets, self.n_stored + len(sets) + 1)
        _reserve(self._nodes, int(self._offsets[self.n_stored]) + len(sets.nodes))
        self.n_stored = _file_sets(
            sets.offsets,
            sets.nodes,
            self.alone,
            self.stored,
            self._offsets,
            self._nodes,
            self.n_stored,
        )
        self.count += len(sets)
        self.total_size += len(sets.nodes)

    def hits(self, seeds: Integers) -> int:
        """How many sets hold at least one of `seeds`, which are distinct."""
        hit = np.zeros(self.n_stored, np.bool_)
        for seed in seeds.tolist():
            hit[self._sets_with(seed, hit)] = True
        return int(np.count_nonzero(hit) + self.alone[seeds].sum())

    def strike(self, node: int, struck: NDArray[np.bool_], gains: Integers) -> None:
        """Mark the stored sets that hold `node`, and take each off its members' gains once."""
        _strike(self._sets_with(node, struck), self._offsets, self._nodes, struck, gains)

    def _sets_with(self, node: int, marked: NDArray[np.bool_]) -> Integers:
        """The stored sets that hold `node`. Those that are `marked` may be left out."""
        if self._index is None:
            if self.n_nodes > _MANY_NODES and self._scans < _MOST_SCANS:
                return self._scan_for(node, marked)
            self._index = self._build_index()
        starts, sets = self._index
        return sets[starts[node] : starts[node + 1]]

    def _scan_for(self, node: int, marked: NDArray[np.bool_]) -> Integers:
        """On a large graph an index takes as long as dozens of scans, so a few seeds need none."""
        self._scans += 1
        copies = np.zeros(self.n_stored, np.uint32)
        _count_copies(np.uint32(node), self._offsets, self._nodes, marked, copies)
        if copies.max(initial=0) > 1:
            raise self._repeat_error()
        return np.flatnonzero(copies).astype(np.uint32)

    def _build_index(self) -> tuple[Integers, Integers]:
        starts = np.zeros(self.n_nodes + 1, np.int64)
        np.cumsum(self.stored, out=starts[1:])
        sets = np.empty(starts[-1], np.uint32)
        _invert(self._offsets[: self.n_stored + 1], self._nodes, starts[:-1].copy(), sets)
        if _has_repeats(starts, sets):
            raise self._repeat_error()
        return starts, sets

    def _repeat_error(self) -> SpreadlabError:
        return SpreadlabError(
            f"{self.origin}: reverse_sets must return sets of distinct nodes; got one that "
            "holds a node twice."
        )


def checked(sets: object, count: int, n_nodes: int, origin: str) -> ReverseSets:
    """What a model returned, in the types that the kernels take. They check no bounds."""

    def refusal(wanted: str) -> SpreadlabError:
        return SpreadlabError(f"{origin}: reverse_sets must return {wanted}.")

    if not isinstance(sets, ReverseSets):
        raise refusal(f"ReverseSets; got a {type(sets).__name__}")
    offsets, nodes = np.asarray(sets.offsets), np.asarray(sets.nodes)
    if any(array.ndim != 1 or array.dtype.kind not in "iu" for array in (offsets, nodes)):
        raise refusal("offsets and nodes that are flat arrays of integers")
    if len(offsets) != count + 1:
        raise refusal(f"the {count} sets that were asked for; got {len(offsets) - 1}")
    if offsets[0] != 0 or offsets[-1] != len(nodes) or (offsets[1:] <= offsets[:-1]).any():
        raise refusal("offsets that rise from 0 to len(nodes), since every set holds its root")
    if nodes.min() < 0 or nodes.max() >= n_nodes:
        raise refusal(f"node indices from 0 to {n_nodes - 1}; got {nodes.min()} to {nodes.max()}")
    return ReverseSets(
        np.require(offsets, np.int64, ("C", "W")),
        np.require(nodes, np.int32, ("C", "W")).view(np.uint32),
    )


def _reserve(array: NDArray[Any], size: int) -> None:
    if len(array) < size:
        array.resize(size + size // 8, refcheck=False)  # in place: a copy would double the peak


@kernel
def _file_sets(
    new_offsets: Integers,
    new_nodes: Integers,
    alone: Integers,
    stored: Integers,
    offsets: Integers,
    nodes: Integers,
    n_stored: int,
) -> int:
    """Count the sets of one node, append the others, and return how many are now stored."""
    first = end = offsets[n_stored]
    for index in range(len(new_offsets) - 1):
        begin, stop = new_offsets[index], new_offsets[index + 1]
        if stop - begin == 1:
            alone[new_nodes[np.uint64(begin)]] += 1
            continue
        for position in range(np.uint64(begin), np.uint64(stop)):
            nodes[np.uint64(end)] = new_nodes[position]
            end += 1
        n_stored += 1
        offsets[n_stored] = end
    for position in range(np.uint64(first), np.uint64(end)):  # apart, so that cache misses overlap
        stored[nodes[position]] += 1
    return n_stored


@kernel
def _count_copies(
    node: np.uint32, offsets: Integers, nodes: Integers, marked: NDArray[np.bool_], copies: Integers
) -> None:
    """How often each unmarked set holds `node`. The first seeds mark most of the large sets."""
    for index in range(len(marked)):
        if not marked[index]:
            count = 0
            for position in range(np.uint64(offsets[index]), np.uint64(offsets[index + 1])):
                count += nodes[position] == node
            copies[index] = count


@kernel
def _invert(offsets: Integers, nodes: Integers, cursors: Integers, sets: Integers) -> None:
    """List each node's sets in ascending order, from that node's cursor on."""
    for index in range(len(offsets) - 1):
        for position in range(np.uint64(offsets[index]), np.uint64(offsets[index + 1])):
            node = nodes[position]
            sets[np.uint64(cursors[node])] = index
            cursors[node] += 1


@kernel
def _has_repeats(starts: Integers, sets: Integers) -> bool:
    for node in range(len(starts) - 1):
        for position in range(starts[node] + 1, starts[node + 1]):
            if sets[np.uint64(position)] == sets[np.uint64(position - 1)]:
                return True
    return False


@kernel
def _strike(
    sets: Integers, offsets: Integers, nodes: Integers, struck: NDArray[np.bool_], gains: Integers
) -> None:
    for index in sets:
        if not struck[index]:
            struck[index] = True
            for position in range(np.uint64(offsets[index]), np.uint64(offsets[index + 1])):
                gains[nodes[position]] -= 1
