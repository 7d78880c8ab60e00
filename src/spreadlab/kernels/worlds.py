"""One rule for which arcs are live, and the quickest kernel for each question about it."""

import functools
import threading
from collections.abc import Callable, Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from spreadlab.base.arrays import Floats, Integers, Scores
from spreadlab.base.errors import Declined
from spreadlab.graph.core import Graph
from spreadlab.kernels import live_arcs
from spreadlab.kernels.arrivals import sources_for_kernel
from spreadlab.kernels.cascades import list_arrivals, list_live_arcs, run_cascades
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.live_arcs import LiveArcs
from spreadlab.kernels.percolation import list_clusters, mean_cluster_sizes
from spreadlab.kernels.primitives import csr
from spreadlab.kernels.reach import mean_reach
from spreadlab.kernels.reverse_sets import sample_reverse_sets
from spreadlab.outcomes.arrivals import Arrivals
from spreadlab.outcomes.outbreaks import Outbreaks, ReverseSets

_MOST_KEPT = 4  # for one graph; each may hold several arrays as long as its arcs
_keeping = threading.Lock()
_NO_SEEDS = np.empty(0, np.int64)


class Worlds:
    """Random worlds in which each arc is live or not, and a spread fills what live arcs reach.

    `LiveArcModel` is built on this. Use it directly in a model that is of that form only for some
    parameters or questions. Most of its methods are those of `SpreadModel`, without the graph.

    Args:
        graph: The graph.
        chances: One probability for all arcs, or one for each. They are not checked.
        exclusive: Each node keeps at most one of the arcs that enter it, whose chances must then
            sum to at most 1. Otherwise arcs are independent.
        recovery: Below 1, a node tries its arcs again and again, and stops after each round with
            this chance. A curve then counts generations, not rounds. Not with `exclusive`.
    """

    def __init__(
        self,
        graph: Graph,
        chances: float | Floats,
        *,
        exclusive: bool = False,
        recovery: float = 1.0,
    ) -> None:
        if exclusive and recovery != 1:
            raise ValueError("Exclusive arcs are tried once, so recovery must be 1.")
        each = np.asarray(chances, dtype=np.float64)
        if recovery == 0:  # an arc that is tried forever is live unless its chance is 0
            each, recovery = (each > 0).astype(np.float64), 1.0
        self._graph, self._exclusive, self._recovery = graph, exclusive, recovery
        self._chances = np.broadcast_to(each, graph.indices.shape)
        highest = float(each.max(initial=0))
        # The one chance that all arcs share, if they are independent and have one.
        self._common = highest if not exclusive and (each == highest).all() else None

    @staticmethod
    def cached(graph: Graph, key: Hashable, build: Callable[[], "Worlds"]) -> "Worlds":
        """The result of `build()`, kept under `key`. A graph keeps the four that were used last."""
        kept: dict[Hashable, Worlds] = graph.cached("worlds", dict)
        worlds = kept.get(key) or build()
        with _keeping:
            kept.pop(key, None)
            kept[key] = worlds  # a dict keeps its order, so the first key was used longest ago
            if len(kept) > _MOST_KEPT:
                del kept[next(iter(kept))]
        return worlds

    def simulate(
        self, seeds: Integers, runs: int, rng: np.random.Generator, value: Scores | None = None
    ) -> Outbreaks:
        """Outbreaks from `seeds`, with one step for each generation."""
        return run_cascades(self._forward, seeds, runs, rng, value)

    def influence(self, runs: int, rng: np.random.Generator, value: Scores | None = None) -> Scores:
        """Each node's mean outbreak size as the sole seed. One world serves all nodes."""
        if not self._percolates:
            return mean_reach(self._forward, runs, rng, value)
        return mean_cluster_sizes(self._graph, self._edge_chances, runs, rng, value)

    def clusters(self, runs: int, rng: np.random.Generator) -> Iterable[tuple[Integers, Integers]]:
        """For each run, some nodes and the root of the cluster that each of them lies in.

        A node that is not listed is a root, perhaps of itself alone. An outbreak is its seeds'
        clusters. This raises `Declined` unless each edge spreads equally well both ways.
        """
        if not self._percolates:
            raise Declined("Only edges that spread equally well both ways form clusters.")
        return list_clusters(self._graph, self._edge_chances, runs, rng)

    def simulate_from_each(
        self, sources: ArrayLike, rng: np.random.Generator, value: Scores | None = None
    ) -> Outbreaks:
        """One outbreak from each of `sources`. That from -1 is empty."""
        rows = sources_for_kernel(self._graph, sources)
        return run_cascades(self._forward, _NO_SEEDS, len(rows), rng, value, sources=rows)

    def arrivals(self, seeds: Integers, runs: int, rng: np.random.Generator) -> Arrivals:
        """The nodes that each outbreak from `seeds` reaches. A node's time is its generation."""
        return list_arrivals(self._graph, self._forward, [seeds], runs, rng)

    def arrivals_from(
        self, sources: ArrayLike, rng: np.random.Generator, *, until: float | None = None
    ) -> Arrivals:
        """One outbreak from each of `sources`, up to the generation `until`."""
        alone = np.reshape(sources, (-1, 1))
        return list_arrivals(self._graph, self._forward, alone, len(alone), rng, until)

    def reverse_sets(
        self,
        count: int,
        rng: np.random.Generator,
        roots: Integers | None = None,
        sentinels: Integers | None = None,
    ) -> ReverseSets:
        """`count` reverse-reachable sets, from `roots` or from random nodes.

        A set that holds any of the `sentinels` is given as one of those alone.
        """
        return sample_reverse_sets(self._backward, count, rng, roots, sentinels)

    def risk(self, seeds: Integers, runs: int, rng: np.random.Generator) -> Scores:
        """For each node, the share of the outbreaks from `seeds` that reach it."""
        counts = np.zeros(self._graph.n_nodes)
        run_cascades(self._forward, seeds, runs, rng, counts=counts)
        return counts / runs

    def risk_from_each(self, sources: ArrayLike, rng: np.random.Generator) -> Scores:
        """For each node, the share of the outbreaks of `simulate_from_each` that reach it."""
        rows, counts = sources_for_kernel(self._graph, sources), np.zeros(self._graph.n_nodes)
        run_cascades(self._forward, _NO_SEEDS, len(rows), rng, counts=counts, sources=rows)
        return counts / len(rows)

    def live_arcs(
        self, seeds: Integers, runs: int, rng: np.random.Generator
    ) -> Iterable[tuple[Integers, Integers]]:
        """For each run, the tails and heads of the live arcs that leave the nodes reached."""
        return list_live_arcs(self._forward, seeds, runs, rng)

    def percolation_chance(self) -> float | None:
        """The one chance with which every edge spreads both ways, or None if there is none."""
        return self._common if self._percolates else None

    @property
    def _edge_chances(self) -> float | Floats:
        return self._chances if self._common is None else self._common

    @functools.cached_property
    def _forward(self) -> LiveArcs:
        if self._common is not None:
            return live_arcs.alike(self._graph, self._common, self._recovery)
        if self._exclusive:
            return live_arcs.head_picks(self._graph, self._chances)
        if self._recovery < 1:
            return live_arcs.by_arc_repeatedly(self._graph, self._chances, self._recovery)
        return live_arcs.by_arc(self._graph, self._chances)

    @functools.cached_property
    def _backward(self) -> LiveArcs:
        if self._recovery < 1:
            raise Declined("Arcs that are tried again and again offer no reverse sampling.")
        back = self._graph.reversed()
        if self._common is not None:
            return live_arcs.alike(back, self._common)
        of_head = np.full(back.n_nodes, -1.0)
        by_head_alone = _one_for_each_head(csr(self._graph)[1], self._chances, of_head)
        if by_head_alone and not self._exclusive:
            # A node that no arc enters still has -1. Any valid chance will do for it.
            return live_arcs.by_node(back, np.abs(of_head))
        chances = np.repeat(of_head, back.degrees) if by_head_alone else self._by_head()
        if self._exclusive:
            return live_arcs.tail_picks(back, chances)
        return live_arcs.by_arc(back, chances)

    @functools.cached_property
    def _percolates(self) -> bool:
        """Whether an edge spreads equally well both ways, independently of the others."""
        if self._graph.directed or self._exclusive or self._recovery < 1:
            return False
        return self._common is not None or np.array_equal(self._by_head(), self._chances)

    def _by_head(self) -> Floats:
        """The chances in the order of the reversed graph's arcs."""
        return self._chances[live_arcs.order_by_head(self._graph)]


@kernel
def _one_for_each_head(heads: Integers, chances: Floats, of_head: Floats) -> bool:
    """Whether all arcs into a node share one chance. It is put in `of_head`, which starts at -1."""
    for arc in range(len(heads)):
        if of_head[heads[arc]] >= 0 and of_head[heads[arc]] != chances[arc]:
            return False
        of_head[heads[arc]] = chances[arc]
    return True
