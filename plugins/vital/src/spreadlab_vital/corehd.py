"""CoreHD: break every cycle, and then the trees that are left."""

import attrs
import numpy as np

from spreadlab import Context, Floats, Graph, Integers, SeedSelector, SpreadModel, note
from spreadlab.kernels import bfs, csr, kernel
from spreadlab_vital.citations import ZDEBOROVA_2016
from spreadlab_vital.tournament import OUT, rescore, tournament


@attrs.frozen
class CoreHD(SeedSelector):
    """Removes the node of highest degree in the 2-core, and takes the 2-core afresh.

    Once no cycle is left, it removes the node that splits the largest tree most evenly. Ties go by
    node order, and no node is put back. Costs O(m log n) time at most, for any k.
    """

    name = "corehd"
    family = "dismantling"
    citation = ZDEBOROVA_2016
    checked_against = "definition"
    uses_model = False
    nested = True

    def select(self, graph: Graph, k: int, context: Context) -> Integers:
        n, degrees = graph.n_nodes, graph.degrees.astype(np.float64)
        _keep_core(*csr(graph), degrees)
        bounds, seeds = degrees.copy(), np.empty(k, np.int64)
        done = _break_cycles(*csr(graph), degrees, tournament(bounds), bounds, seeds)
        if done < k:
            note(f"{self.name} left no cycle after {done:,} of {k:,}; the rest split trees.")
            hops, sizes = np.full(n, -1, np.int32), np.full(n, OUT)
            hops[seeds[:done]] = 0
            roots = np.flatnonzero(hops)
            _break_trees(*csr(graph), roots, hops, tournament(sizes), sizes, seeds[done:])
        return seeds

    def cost(self, graph: Graph, k: int, model: SpreadModel) -> float:
        return (2 + 10 * k / graph.n_nodes) * super().cost(graph, k, model)


@kernel(interpretable=True)
def _keep_core(indptr: Integers, indices: Integers, degrees: Floats) -> None:
    """Turn `degrees` into those within the 2-core, and 0 outside."""
    leaving = np.empty(len(degrees), np.int64)
    for node in range(len(degrees)):
        if degrees[node] == 1:
            _remove(indptr, indices, degrees, leaving, node)


@kernel
def _remove(
    indptr: Integers, indices: Integers, degrees: Floats, leaving: Integers, node: int
) -> None:
    """Remove `node`, and in turn each node that this leaves with one neighbour."""
    degrees[node], leaving[0], waiting = 0, node, 1
    while waiting:
        waiting -= 1
        node = leaving[waiting]
        for arc in range(indptr[node], indptr[node + 1]):
            head = indices[arc]
            if degrees[head] == 2:
                degrees[head], leaving[waiting] = 0, head
                waiting += 1
            elif degrees[head]:
                degrees[head] -= 1


@kernel(interpretable=True)
def _break_cycles(
    indptr: Integers,
    indices: Integers,
    degrees: Floats,
    winners: Integers,
    bounds: Floats,
    seeds: Integers,
) -> int:
    """Fill `seeds` while there is a 2-core, and return how many that took.

    `degrees` are those within the core, and 0 outside. They only fall, so the tournament is updated
    lazily: `bounds` holds old degrees, and a leader is accepted only once its bound is up to date.
    """
    leaving = np.empty(len(degrees), np.int64)
    for done in range(len(seeds)):
        node = winners[1]
        while bounds[node] != degrees[node]:
            rescore(winners, bounds, node, degrees[node])
            node = winners[1]
        if degrees[node] == 0:
            return done
        seeds[done] = node
        _remove(indptr, indices, degrees, leaving, node)
    return len(seeds)


@kernel(interpretable=True)
def _break_trees(
    indptr: Integers,
    indices: Integers,
    roots: Integers,
    hops: Integers,
    winners: Integers,
    sizes: Floats,
    seeds: Integers,
) -> None:
    """Fill `seeds` from a forest. Each tree enters the tournament with its size, at its centroid:
    the node whose removal leaves no piece above half. Removed nodes keep `hops` at 0."""
    n = len(hops)
    order, below = np.empty(n, np.uint32), np.empty(n, np.int64)
    measured_at = np.zeros(n, np.int64)
    n_roots = len(roots)
    for turn in range(len(seeds)):
        for root in roots[:n_roots]:
            if measured_at[root] > turn:
                continue
            size, centroid = bfs(indptr, indices, root, n, hops, order), n
            for place in range(size - 1, -1, -1):
                node = order[place]
                below[node], balanced = 1, True
                for arc in range(indptr[node], indptr[node + 1]):
                    child = indices[arc]
                    if hops[child] > hops[node]:
                        below[node] += below[child]
                        balanced &= 2 * below[child] <= size
                if balanced and 2 * below[node] >= size and node < centroid:
                    centroid = node
            for place in range(size):
                hops[order[place]], measured_at[order[place]] = -1, turn + 1
            rescore(winners, sizes, centroid, float(size))
        chosen = seeds[turn] = winners[1]
        rescore(winners, sizes, chosen, OUT)
        hops[chosen] = n_roots = 0
        for arc in range(indptr[chosen], indptr[chosen + 1]):
            if hops[indices[arc]]:
                roots[n_roots] = indices[arc]
                n_roots += 1
