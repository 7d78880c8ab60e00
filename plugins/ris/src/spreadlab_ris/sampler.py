"""Drawing reverse-reachable sets from a model, on threads and within a memory budget."""

import math
from typing import Any

import numpy as np

from spreadlab import Declined, Graph, Integers, ReverseSets, SpreadModel, declared, parameters
from spreadlab.kernels import draw_key, map_chunks
from spreadlab_ris.pool import BYTES_PER_NODE, Pool, checked
from spreadlab_ris.problem import NO_NODES

_CHUNK_MEMBERS = 2**17
_CHUNK_ENDED_SETS = 2**13
_INTERPRETED = 30  # how much slower we take a model to be when its loops hold the GIL


def memory_field() -> Any:
    # The upper limit keeps the number of stored sets within 32 bits.
    return parameters.number(2.0, low=0.001, high=100, doc="The most GB that the samples may take.")


class Sampler:
    """Fills pools from `model`, which raises `Declined` if it cannot sample in reverse.

    `memory` is in GB, and `advice` ends the message when that is not enough.
    """

    def __init__(
        self, graph: Graph, model: SpreadModel, rng: np.random.Generator, memory: float, advice: str
    ) -> None:
        self.graph, self.model = model.prepare(graph), model
        self.slowness = 1 if model.threaded else _INTERPRETED
        offers = declared(model, "offers")
        self.takes_sentinels, self._takes_roots = offers("sentinels"), offers("roots")
        self._rng, self._memory, self._advice = rng, memory, advice

    def new_pool(self, sentinels: Integers = NO_NODES) -> Pool:
        return Pool(self.graph.n_nodes, self.model.spec, sentinels)

    def new_even_pool(self, sentinels: Integers) -> Pool:
        """A pool in which all nodes take turns as the root, in random order, if the model allows.

        Where spread is weak, how often a node happens to be a root would drown out its influence.
        Drawing without replacement keeps every Chernoff bound (Hoeffding 1963).
        """
        pool = self.new_pool(sentinels)
        if self._takes_roots:
            pool.roots = self._rng.permutation(self.graph.n_nodes)
        return pool

    def fill(self, pool: Pool, count: float, pools: int = 1) -> Pool:
        """Bring `pool` up to `count` sets, in its share of a budget that `pools` pools divide."""
        target = math.ceil(count)
        while pool.count < target:
            self._extend(pool, target, pools)
        return pool

    def mean_size(self, members: float, sentinels: Integers = NO_NODES) -> float:
        """The mean size of a set, from a pilot of about `members` members that is thrown away."""
        pool = self.fill(self.new_pool(sentinels), 1)
        while 2 * pool.total_size <= members:
            self.fill(pool, 2 * pool.count)
        return pool.mean_size

    def mean_search(self, count: int, sentinels: Integers) -> float:
        """How many nodes a set passes before it ends or meets a sentinel, from `count` whole sets.

        It takes a set's members to be listed in the order in which they were found.
        """
        sets = self.model.reverse_sets(self.graph, count, self._rng)
        sets = checked(sets, count, self.graph.n_nodes, self.model.spec)
        meetings = np.append(np.flatnonzero(np.isin(sets.nodes, sentinels)), len(sets.nodes))
        starts, stops = sets.offsets[:-1], sets.offsets[1:]
        first = meetings[np.searchsorted(meetings, starts)]
        return float((np.minimum(first + 1, stops) - starts).mean())

    def _extend(self, pool: Pool, target: int, pools: int) -> None:
        """Add one round of chunks, whose sizes depend on earlier rounds and never on threads.

        One set may hold the whole graph, so the first chunk is sized as if all did. A later chunk
        has no more sets than have been seen, so that it cannot hold many unexpectedly large ones.
        """
        n, key = pool.n_nodes, draw_key(self._rng)
        members = max(_CHUNK_MEMBERS, n // 2)  # a model may spend O(n) on each call
        if pool.count:
            size = max(1, min(pool.count, members * pool.count // pool.total_size))
            total = min(3 * pool.count, 1024 * size)
        else:
            size = total = max(members // n, 1)
        first = pool.count
        if len(pool.sentinels):
            # The nodes that a search passes before it ends do not show in the set's size.
            size = min(size, _CHUNK_ENDED_SETS)

        def draw(start: int, stop: int) -> ReverseSets:
            stream = np.random.default_rng([key, start])
            options = {"sentinels": pool.sentinels} if len(pool.sentinels) else {}
            if pool.roots is not None:
                turns = (first + start) % n + np.arange(stop - start)
                options["roots"] = pool.roots.take(turns, mode="wrap")
            sets = self.model.reverse_sets(self.graph, stop - start, stream, **options)
            return checked(sets, stop - start, n, pool.origin)

        total, threaded = min(total, target - pool.count), self.model.threaded
        for sets in map_chunks(draw, total, size, "Sampling in reverse", threaded=threaded):
            pool.add(sets)
            self._check_budget(pool, target, pools)

    def _check_budget(self, pool: Pool, target: int, pools: int) -> None:
        """Stop when the budget is spent, or sooner once it is plain that it will be."""
        fixed, budget = BYTES_PER_NODE * pool.n_nodes, self._memory * 1e9 / pools
        needed = fixed + pool.set_bytes * target / pool.count
        hopeless = pool.set_bytes > budget / 16 and pool.n_stored >= 30 and needed > 2 * budget
        if hopeless or fixed + pool.set_bytes > budget:
            raise Declined(
                f"{pools * target:,} reverse samples of {self.model.spec} on {self.graph.name} "
                f"would take about {pools * needed / 1e9:.3g} GB, and the memory budget is "
                f"{self._memory:g} GB. {self._advice}"
            )
