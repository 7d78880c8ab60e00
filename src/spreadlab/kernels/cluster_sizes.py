"""The outbreak sizes of a sample of nodes under bond percolation, without drawing whole worlds.

A run grows the cluster of each sampled node in turn, and passes over nodes that an earlier cluster
took. Each edge is thus tried at most once, and the nodes share a world just as in `percolation`.
"""

import numpy as np

from spreadlab.base.arrays import Integers, Scores
from spreadlab.graph.core import Graph
from spreadlab.kernels import live_arcs
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.live_arcs import LiveArcs, follow_all
from spreadlab.kernels.random import draw_key, stream
from spreadlab.kernels.threads import brief_slices


def cluster_sizes(
    graph: Graph, p: float, nodes: Integers, runs: int, rng: np.random.Generator
) -> Scores:
    """The mean size of the cluster of each of `nodes`, where each edge is open with chance `p`."""
    n, m = graph.n_nodes, len(graph.indices)
    arcs, key = live_arcs.alike(graph, p), draw_key(rng)
    sizes, queue = np.zeros(n, np.uint32), np.empty(n, np.uint32)
    spans, heads = live_arcs.room_to_follow(arcs)
    starts, totals = nodes.astype(np.uint32), np.zeros(len(nodes))
    for span in brief_slices(0, runs, n + m):
        _add_sizes(arcs, starts, key, span, sizes, queue, spans, heads, totals)
    return totals / runs


@kernel(allocates=False)
def _add_sizes(
    arcs: LiveArcs,
    starts: Integers,
    key: int,
    span: tuple[int, int],
    sizes: Integers,
    queue: Integers,
    spans: Integers,
    heads: Integers,
    totals: Scores,
) -> None:
    """Add the runs of `span` to `totals`. `sizes` is 0 for the nodes that a run has not reached."""
    for run in range(span[0], span[1]):
        world, end = stream(key, run), 0
        for row, start in enumerate(starts):
            if sizes[start] == 0:
                first = begin = end
                queue[end], sizes[start] = start, 1
                end += 1
                while begin < end:
                    count = follow_all(arcs, world, queue[begin:end], spans, heads)
                    begin = end
                    for head in heads[:count]:
                        if sizes[head] == 0:
                            queue[end], sizes[head] = head, 1
                            end += 1
                for node in queue[first:end]:
                    sizes[node] = end - first
            totals[row] += sizes[start]
        for node in queue[:end]:
            sizes[node] = 0
