"""Sums over the nodes within a few hops, by one plain search from each node, and bounds on them."""

import numpy as np

from spreadlab.base.arrays import Floats, Integers, Scores
from spreadlab.graph.core import Graph
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.primitives import csr
from spreadlab.kernels.search import bfs
from spreadlab.kernels.spectral import inflow
from spreadlab.kernels.threads import brief_slices, map_chunks

_WIDEST = 32  # past this radius, bounding the balls takes long and says only that they are large


def ball_bounds(graph: Graph, values: Scores, radius: int) -> Scores:
    """Bound the sum of `values` over the nodes 1 to `radius` hops from each node, from above.

    Walks stand in for shortest paths, which takes one pass over the arcs per hop.

    Args:
        graph: Its weights play no part.
        values: A number for each node, none negative.
        radius: The most hops to go.

    Returns:
        One bound for each node.
    """
    bounds, total = np.zeros(graph.n_nodes), values.sum()
    backwards = graph.unweighted().reversed()
    for _ in range(min(radius, graph.n_nodes)):
        wider = np.minimum(inflow(backwards, values + bounds), total)
        if np.array_equal(wider, bounds):
            break
        bounds = wider
    return bounds


def ball_sums_cost(graph: Graph, radius: int) -> float:
    """Roughly how many seconds `ball_sums` takes on one core; infinite where it is of no use."""
    if not 0 < radius <= _WIDEST:
        return np.inf
    arcs = graph.degrees + ball_bounds(graph, graph.degrees.astype(np.float64), radius - 1)
    per_arc = 2e-8 if graph.n_nodes > 200_000 else 6e-9  # a large graph does not fit the cache
    return per_arc * float(arcs.sum())


def ball_sums(graph: Graph, decay: Floats, mass: Floats) -> Scores:
    """`distance_sums` by one search from each node, which is faster for small neighbourhoods."""
    n = graph.n_nodes

    def sum_chunk(start: int, stop: int) -> Floats:
        hops, order = np.full(n, -1, np.int32), np.empty(n, np.uint32)
        sums = np.zeros(stop - start)
        for first, last in brief_slices(start, stop, len(graph.indices), unit=16):
            part = sums[first - start : last - start]
            _sum_balls(*csr(graph), decay, mass, hops, order, first, part)
        return sums

    return np.concatenate(list(map_chunks(sum_chunk, n, max(n // 64, 1024), "Distances")))


@kernel(interpretable=True)
def _sum_balls(
    indptr: Integers,
    indices: Integers,
    decay: Floats,
    mass: Floats,
    hops: Integers,
    order: Integers,
    start: int,
    sums: Floats,
) -> None:
    """Search from each node from `start` on, and add up what the search finds."""
    for offset in range(len(sums)):
        for place in range(bfs(indptr, indices, start + offset, len(decay) - 1, hops, order)):
            node = order[place]
            sums[offset] += decay[np.uint32(hops[node])] * mass[node]
            hops[node] = -1
