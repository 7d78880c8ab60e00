"""What each node would add to a growing set of seeds, where an outbreak is its seeds' clusters."""

from collections.abc import Iterable

import numpy as np

from spreadlab import Floats, Integers
from spreadlab.kernels import kernel


class ClusterGains:
    """`Gains` under bond percolation, where it takes less memory and no search.

    In each world a node gains the size of its cluster, unless that already holds a seed. So a new
    seed only takes its clusters off their members' gains, and all gains stay up to date.

    Args:
        n: The number of nodes.
        worlds: What `Worlds.clusters` gives. Where a cluster holds a seed, its root becomes ~root.
    """

    def __init__(self, n: int, worlds: Iterable[tuple[Integers, Integers]]) -> None:
        self._worlds = []
        others, counts = np.zeros(n, np.int64), np.zeros(n, np.uint32)
        for nodes, roots in worlds:
            _add_others(nodes, roots, counts, others)
            self._worlds.append((nodes, roots))
        self._alone = others + len(self._worlds)
        self._totals = self._alone.copy()

    def clear(self) -> None:
        """Start again without seeds."""
        self._totals = self._alone.copy()
        for _, roots in self._worlds:
            np.invert(roots, out=roots, where=roots < 0)

    def add(self, seed: int) -> float:
        """Add a new seed, and return its gain."""
        gain = float(self._totals[seed]) / len(self._worlds)
        for nodes, roots in self._worlds:
            _take_cluster(nodes, roots, np.int32(seed), self._totals)
        return gain

    def best(self, nodes: Integers, prices: Floats) -> int:
        """The node with the highest gain per price. `nodes` must ascend, and hold no seed."""
        return int(nodes[(self._totals[nodes] / prices[nodes]).argmax()])


@kernel(allocates=False)
def _add_others(nodes: Integers, roots: Integers, counts: Integers, others: Integers) -> None:
    """Add to each node the number of others in its cluster. `counts` starts and ends as zeros."""
    for root in roots:
        counts[root] += 1
    for position in range(len(nodes)):
        others[nodes[position]] += counts[roots[position]]
    for root in roots:
        others[root] += counts[root]
        counts[root] = 0


@kernel(allocates=False)
def _take_cluster(nodes: Integers, roots: Integers, seed: np.int32, totals: Integers) -> None:
    """Take the seed's cluster off its members' totals, unless an earlier seed did."""
    root = seed
    for position in range(len(nodes)):
        if nodes[position] == seed:
            root = roots[position]
    if root < 0:
        return
    size = 1
    for position in range(len(roots)):
        size += roots[position] == root
    totals[root] -= size
    for position in range(len(roots)):
        if roots[position] == root:
            totals[nodes[position]] -= size
            roots[position] = ~root
