"""Every node's outbreak size at once, where an edge spreads equally well both ways.

An outbreak tries each edge at most once, so it fills the seed's cluster in one sample of bond
percolation. One union-find therefore serves all nodes.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spreadlab.base.arrays import Floats, Integers, Scores
from spreadlab.graph.core import Graph
from spreadlab.kernels.compiler import kernel
from spreadlab.kernels.growth import values_for_kernel
from spreadlab.kernels.random import State, draw_key, geometric, skip_scale, stream, uniform
from spreadlab.kernels.threads import brief_slices, map_chunks

_BLOCK = 256  # how many open edges are looked up together
_LISTED_TOGETHER = 10  # worlds that share one working space


class _Scratch(NamedTuple):
    """`forest` has each node's parent beside the size of its tree, so one lookup fetches both."""

    forest: Integers
    joined: Integers
    joined_value: Floats
    opened: Integers
    pairs: Integers


def _scratch(n: int, n_values: int) -> _Scratch:
    """NumPy, unlike numba, asks for large memory pages, which make random lookups cheaper."""
    forest = np.ones((n, 2), np.uint32)
    forest[:, 0] = np.arange(n)
    return _Scratch(
        forest=forest,
        joined=np.empty(n, np.uint32),
        joined_value=np.zeros(n_values),
        opened=np.empty(_BLOCK, np.uint64),
        pairs=np.empty((_BLOCK, 2), np.uint32),
    )


class _Edges(NamedTuple):
    """Each edge once. It is open with chance `ceiling`, times its `relative` if there are any."""

    ends: Integers
    ceiling: float
    relative: Floats


def _edges(graph: Graph, p: float | Floats) -> _Edges:
    def each_edge_once() -> tuple[Integers, NDArray[np.bool_]]:
        tails = graph.tails
        once = tails < graph.indices
        return np.stack([tails[once], graph.indices[once]], axis=1).view(np.uint32), once

    ends, once = graph.cached("edge-list", each_edge_once)
    if isinstance(p, np.ndarray):
        return _Edges(ends, float(p.max()), p[once] / p.max())
    return _Edges(ends, float(p), np.empty(0))


def mean_cluster_sizes(
    graph: Graph, p: float | Floats, runs: int, rng: np.random.Generator, value: Scores | None
) -> Scores:
    """Each edge is open with chance `p`: one number, or one for each arc, not all of them 0."""
    edges, worth = _edges(graph, p), values_for_kernel(value)
    others, key = np.zeros(graph.n_nodes), draw_key(rng)
    scratch = _scratch(graph.n_nodes, len(worth))
    for start, stop in brief_slices(0, runs, graph.n_nodes + len(edges.ends)):
        _percolate(edges, start, stop, key, worth, scratch, others)
    own = 1 if value is None else value
    return own + others / runs


def list_clusters(
    graph: Graph, p: float | Floats, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Integers, Integers]]:
    """For each world of `mean_cluster_sizes`, the nodes that are not roots, and their roots."""
    edges, key = _edges(graph, p), draw_key(rng)

    def draw(start: int, stop: int) -> list[tuple[Integers, Integers]]:
        scratch, roots = _scratch(graph.n_nodes, 0), np.empty(graph.n_nodes, np.uint32)
        worlds: list[tuple[Integers, Integers]] = []
        for run in range(start, stop):
            count = _find_roots(edges, key, run, scratch, roots)
            worlds.append((scratch.joined[:count].astype(np.int32), roots[:count].astype(np.int32)))
        return worlds

    for worlds in map_chunks(draw, runs, _LISTED_TOGETHER, "Drawing worlds"):
        yield from worlds


@kernel(inline=True, allocates=False)
def _join(edges: _Edges, world: State, scratch: _Scratch) -> int:
    """Join the ends of each open edge. Returns how many nodes that put into `scratch.joined`."""
    ends, ceiling, relative = edges
    forest, joined, _, opened, pairs = scratch
    parent, size, scale = forest[:, 0], forest[:, 1], skip_scale(ceiling)
    state, edge = geometric(world, scale)
    n_joined = 0
    while edge < len(ends):
        n_opened = 0
        while edge < len(ends) and n_opened < len(opened):
            opened[np.uint64(n_opened)] = edge
            if len(relative):
                state, coin = uniform(state)
                n_opened += coin < relative[edge]
            else:
                n_opened += 1
            state, skipped = geometric(state, scale)
            edge += skipped + 1

        # These two loops have no branch, so a large graph's cache misses overlap in them.
        for row in range(n_opened):
            pairs[row, 0], pairs[row, 1] = ends[opened[row], 0], ends[opened[row], 1]
        for row in range(n_opened):
            pairs[row, 0], pairs[row, 1] = parent[pairs[row, 0]], parent[pairs[row, 1]]

        for row in range(n_opened):
            a, b = _root(parent, pairs[row, 0]), _root(parent, pairs[row, 1])
            if a != b:
                large, small = (a, b) if size[a] >= size[b] else (b, a)
                parent[small] = large
                size[large] += size[small]
                joined[np.uint64(n_joined)] = small
                n_joined += 1
    return n_joined


@kernel(allocates=False)
def _percolate(
    edges: _Edges, start: int, stop: int, key: int, value: Floats, scratch: _Scratch, others: Scores
) -> None:
    """In each run from `start` to `stop`, add to each node the number of others in its cluster,
    or their summed `value` if there is one."""
    forest, joined, joined_value, _, _ = scratch
    parent, size = forest[:, 0], forest[:, 1]
    for run in range(start, stop):
        n_joined = _join(edges, stream(key, run), scratch)
        if len(value):
            _add_values(joined[:n_joined], parent, size, value, joined_value, others)
            continue
        # Latest first, so that a node's parent already knows its root.
        for position in range(n_joined - 1, -1, -1):
            node = joined[np.uint64(position)]
            root = parent[node] = parent[parent[node]]
            others[node] += size[root] - 1
        for node in joined[:n_joined]:
            root = parent[node]
            others[root] += size[root] - 1  # adds 0 once the root's size has been reset
            parent[node], size[node], size[root] = node, 1, 1


@kernel(allocates=False)
def _find_roots(edges: _Edges, key: int, run: int, scratch: _Scratch, roots: Integers) -> int:
    """`_join` in one run, with each joined node's root in `roots`. It undoes the clusters."""
    parent, size, joined = scratch.forest[:, 0], scratch.forest[:, 1], scratch.joined
    n_joined = _join(edges, stream(key, run), scratch)
    for position in range(n_joined - 1, -1, -1):
        node = joined[position]
        roots[position] = parent[node] = parent[parent[node]]
    for node in joined[:n_joined]:
        size[parent[node]] = size[node] = 1
        parent[node] = node
    return n_joined


@kernel(inline=True, allocates=False)
def _add_values(
    joined: Integers,
    parent: Integers,
    size: Integers,
    value: Floats,
    joined_value: Floats,
    others: Scores,
) -> None:
    """Add to each node the value of the others in its cluster, and undo the clusters."""
    for node in joined[::-1]:
        root = parent[node] = parent[parent[node]]
        joined_value[root] += value[node]
    for node in joined:
        others[node] += joined_value[parent[node]] - value[node] + value[parent[node]]
    for node in joined:
        root = parent[node]
        others[root] += joined_value[root]
        parent[node], size[node], size[root], joined_value[root] = node, 1, 1, 0


@kernel(inline=True, allocates=False)
def _root(parent: Integers, node: Any) -> Any:
    """Trees joined by size are shallow, so one more step without a test usually finds the root."""
    node = parent[node]
    while parent[node] != node:
        node = parent[node]
    return node
