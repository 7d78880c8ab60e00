"""The influence of a few nodes under bond percolation, with far less noise than their outbreaks.

Whether a hub's outbreak grows large is a coin toss, so telling two hubs apart takes many runs. Here
a run first finds the large clusters of the graph without the hub, by starting from the anchors,
which are the nodes of highest degree. The hub joins a cluster that holds k of its neighbours with
the chance 1 − (1 − p)ᵏ, so that toss is replaced by its mean (Rao-Blackwellisation). An ordinary
outbreak from the hub then counts what it reaches outside those clusters.
"""

import numpy as np

from spreadlab.base.arrays import Integers, Scores
from spreadlab.graph.core import Graph
from spreadlab.kernels import live_arcs
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.live_arcs import LiveArcs, follow_all
from spreadlab.kernels.random import draw_key, stream
from spreadlab.kernels.threads import brief_slices

_ANCHORS = 10  # any number gives the right mean
_SEEN, _NEIGHBOUR = 1, 2  # the bits of a node's marks


def hub_influence(
    graph: Graph, p: float, hubs: Integers, runs: int, rng: np.random.Generator
) -> Scores:
    """Each hub's mean outbreak size, where each edge is open with chance `p`.

    The hubs meet the same worlds, which makes their differences more precise still.
    """
    n, m = graph.n_nodes, len(graph.indices)
    anchors = graph.cached(
        "anchors", lambda: np.argsort(-graph.degrees, kind="stable")[:_ANCHORS].copy()
    )
    arcs, key = live_arcs.alike(graph, p), draw_key(rng)
    marks, queue = np.zeros(n, np.uint8), np.empty(n + 1, np.uint32)
    spans, heads = live_arcs.room_to_follow(arcs)
    sizes, means = np.empty(runs), np.empty(len(hubs))
    for position, hub in enumerate(hubs.tolist()):
        starts = np.append(anchors[anchors != hub], hub).astype(np.uint32)
        marks[graph.neighbours(hub)] = _NEIGHBOUR
        for span in brief_slices(0, runs, n + m):
            _expected_sizes(arcs, p, starts, key, span, marks, queue, spans, heads, sizes)
        marks[graph.neighbours(hub)] = 0
        means[position] = sizes.mean()
    return means


@kernel(allocates=False)
def _expected_sizes(
    arcs: LiveArcs,
    p: float,
    starts: Integers,
    key: int,
    span: tuple[int, int],
    marks: Integers,
    queue: Integers,
    spans: Integers,
    heads: Integers,
    sizes: Scores,
) -> None:
    """Set `sizes` for each run of `span`. `starts` has the anchors, and last the hub."""
    hub = starts[-1]
    for run in range(span[0], span[1]):
        world = stream(key, run)
        marks[hub] = _SEEN  # so that no anchor's cluster passes through it
        expected, end = 0.0, 0
        for start in starts:
            if start != hub and marks[start] & _SEEN:
                continue
            missed = 1.0  # the chance that the hub's outbreak does not hold this cluster
            if start == hub:
                missed = 0.0
            elif marks[start] == _NEIGHBOUR:
                missed = 1 - p
            first = begin = end
            queue[end] = start
            marks[start] |= _SEEN
            end += 1
            while begin < end:
                count = follow_all(arcs, world, queue[begin:end], spans, heads)
                begin = end
                for position in range(np.uint64(count)):
                    head = queue[np.uint64(end)] = heads[position]
                    mark = marks[head]
                    if mark == _NEIGHBOUR:
                        missed *= 1 - p
                    end += 1 - (mark & _SEEN)  # keeps the entry only if it is new
                    marks[head] = mark | _SEEN
            expected += (1 - missed) * (end - first)
        sizes[run] = expected
        for position in range(np.uint64(end)):
            marks[queue[position]] &= _NEIGHBOUR
