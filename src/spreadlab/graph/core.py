"""The graph that every component works on."""

import bisect
import contextlib
import hashlib
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

import attrs
import numpy as np
import scipy
from numpy.typing import ArrayLike

from spreadlab.base.arrays import Floats, Integers, Scores, read_only
from spreadlab.base.errors import SpreadlabError, did_you_mean
from spreadlab.base.wording import graph_kind
from spreadlab.graph.attributes import Attributes
from spreadlab.graph.clock import Clock
from spreadlab.graph.components import connected_components
from spreadlab.graph.contacts import Contacts, of_arcs, regrouped

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array

T = TypeVar("T")


def _offsets(values: ArrayLike) -> Integers:
    return read_only(values, np.int64)


def _nodes(values: ArrayLike) -> Integers:
    return read_only(values, np.int32)


def _weights(values: ArrayLike | None) -> Floats | None:
    return None if values is None else read_only(values, np.float64)


@attrs.frozen(eq=False, repr=False)
class Graph:
    """A simple, immutable graph in compressed sparse rows. `spreadlab.load` makes one.

    Nodes are the indices 0 to n - 1. An arc is a link in one direction, and an undirected edge is
    stored as two arcs.

    Attributes:
        labels: What the user calls each node.
        indptr: The arcs that leave node `i` are those from `indptr[i]` up to `indptr[i + 1]`.
        indices: The node that each arc enters, ascending among the arcs of one node.
        weights: A number for each arc, or None.
        directed: Whether the arcs have a direction.
        name: What messages and reports call it.
        notes: What was guessed or cleaned when it was loaded.
        attributes: By name, an array with one value for each node, in the order of `labels`. A
            missing number is NaN, and any other missing value is None.
        reading: Pairs that say which part of the source was taken as what.
        contacts: When each arc was in use, or None if the graph was loaded without times.

    Example:
        >>> import spreadlab as sl
        >>> graph = sl.load("florentine")
        >>> [graph.labels[node] for node in graph.neighbours(graph.index("Pazzi"))]
        ['Salviati']
    """

    labels: tuple[Any, ...]
    indptr: Integers = attrs.field(converter=_offsets)
    indices: Integers = attrs.field(converter=_nodes)
    weights: Floats | None = attrs.field(default=None, converter=_weights)
    directed: bool = False
    name: str = "graph"
    notes: tuple[str, ...] = ()
    attributes: Attributes = attrs.field(factory=Attributes, converter=Attributes, kw_only=True)
    reading: tuple[tuple[str, str], ...] = attrs.field(default=(), kw_only=True)
    contacts: Contacts | None = attrs.field(default=None, kw_only=True)
    _cache: dict[Hashable, Any] = attrs.field(factory=dict, init=False)

    def __attrs_post_init__(self) -> None:
        # A pack may cut out a part with attrs.evolve, which hands on the whole graph's attributes.
        if any(len(values) != self.n_nodes for values in self.attributes.values()):
            object.__setattr__(self, "attributes", Attributes())
        if self.contacts is not None and len(self.contacts.offsets) != len(self.indices) + 1:
            object.__setattr__(self, "contacts", None)

    @property
    def n_nodes(self) -> int:
        return len(self.indptr) - 1

    @property
    def n_edges(self) -> int:
        """Arcs when the graph is directed, edges otherwise."""
        return len(self.indices) if self.directed else len(self.indices) // 2

    @property
    def weighted(self) -> bool:
        return self.weights is not None

    @property
    def clock(self) -> Clock:
        """The unit of the contacts' times, if they have one, and whether they are dates."""
        return Clock() if self.contacts is None else self.contacts.clock

    @property
    def degrees(self) -> Integers:
        """Each node's number of neighbours: its out-degree when the graph is directed."""
        return self.cached("degrees", lambda: read_only(np.diff(self.indptr)))

    @property
    def in_degrees(self) -> Integers:
        if not self.directed:
            return self.degrees
        return self.cached(
            "in-degrees", lambda: read_only(np.bincount(self.indices, minlength=self.n_nodes))
        )

    @property
    def tails(self) -> Integers:
        """The node that each arc leaves, alongside `indices`, which has the node it enters."""
        return np.repeat(np.arange(self.n_nodes, dtype=np.int32), self.degrees)

    @property
    def digest(self) -> str:
        """A hash of the arcs, weights, times and direction, which seeds the methods' draws.

        Labels and attributes play no part, so a new column about the nodes changes no draw.
        """

        def compute() -> str:
            hashed = hashlib.sha256(bytes([self.directed, self.weighted]))
            for array in (self.indptr, self.indices, self.weights):
                if array is not None:
                    hashed.update(array.data)
            if (times := self.contacts) is not None:
                period = np.array([times.first, times.last, times.tick, times.whole])
                for array in (times.offsets, times.times, period):
                    hashed.update(array.data)
            return hashed.hexdigest()

        return self.cached("digest", compute)

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The result of `compute()`, kept under `key` for as long as this graph lives."""
        if key not in self._cache:
            self._cache[key] = compute()
        return cast(T, self._cache[key])

    def fresh(self) -> "Graph":
        """The same graph, sharing its arrays, with nothing cached: the one to time work on."""
        copy = attrs.evolve(self)
        copy._cache["digest"] = self.digest  # bookkeeping, not any method's work
        return copy

    def index(self, label: Hashable) -> int:
        """The index of the node with this label. The text `"7"` also finds the number 7."""
        node = self._find(label)
        if node is not None:
            return node
        hint = did_you_mean(str(label), map(str, self.labels)) if self.n_nodes <= 100_000 else ""
        examples = ", ".join(map(repr, self.labels[:5]))
        raise SpreadlabError(
            f"{self.name} has no node {label!r}.{hint} Its labels begin {examples}."
        )

    def _find(self, label: Hashable) -> int | None:
        # Indexing a million labels takes a while. As they are usually sorted, a few are bisected.
        lookups: Iterator[int] = self.cached("lookups", itertools.count)
        if next(lookups) < self.n_nodes // 1000 and isinstance(label, int | str):
            with contextlib.suppress(TypeError, ValueError):
                node = bisect.bisect_left(self.labels, label)
                if node < self.n_nodes and self.labels[node] == label:
                    return node
        exact = self.cached("index", lambda: {name: i for i, name in enumerate(self.labels)})
        if isinstance(label, Hashable) and label in exact:
            return exact[label]
        texts = self.cached("texts", lambda: {str(name): i for i, name in enumerate(self.labels)})
        return texts.get(str(label))

    def neighbours(self, node: int) -> Integers:
        """The nodes that arcs from `node` lead to."""
        return self.indices[self.indptr[node] : self.indptr[node + 1]]

    def neighbour_sum(self, values: ArrayLike) -> Scores:
        """For each node, the sum of `values` over its neighbours. Weights play no part."""
        return self.unweighted().adjacency() @ np.asarray(values, dtype=np.float64)

    def neighbour_mean(self, values: ArrayLike) -> Scores:
        """For each node, the mean of `values` over its neighbours; NaN where it has none."""
        return self.neighbour_sum(values) / np.where(self.degrees > 0, self.degrees, np.nan)

    def adjacency(self) -> "csr_array[np.float64, tuple[int, int]]":
        """A new SciPy matrix with the weight, or 1, of the arc from `i` to `j` at `[i, j]`."""
        data = np.ones(len(self.indices)) if self.weights is None else self.weights.copy()
        narrow = np.int32 if len(self.indices) < 2**31 else np.int64
        return scipy.sparse.csr_array(
            (data, self.indices.astype(narrow), self.indptr.astype(narrow)),
            shape=(self.n_nodes, self.n_nodes),
        )

    def components(self) -> Integers:
        """Each node's connected component, ignoring direction, numbered from 0."""
        return self.cached(
            "components", lambda: read_only(connected_components(self.indptr, self.indices))
        )

    def reversed(self) -> "Graph":
        """The graph with every arc turned round."""
        if not self.directed:
            return self

        def compute() -> Graph:
            contacts = self.contacts and regrouped(self.contacts, self.indices, self.tails)
            return self._with_arcs(self.adjacency().T.tocsr(), contacts)

        return self.cached("reversed", compute)

    def undirected(self) -> "Graph":
        """The graph without direction. Two opposite arcs add their weights."""
        if not self.directed:
            return self

        def compute() -> Graph:
            tails, heads = self.tails, self.indices
            weights = np.ones(len(heads)) if self.weights is None else self.weights
            ends = (np.concatenate([tails, heads]), np.concatenate([heads, tails]))
            # Through coordinates, because adding matrices would drop arcs of weight 0.
            both = scipy.sparse.csr_array((np.tile(weights, 2), ends), shape=(self.n_nodes,) * 2)
            contacts = self.contacts and regrouped(self.contacts, tails, heads, both_ways=True)
            return attrs.evolve(self._with_arcs(both, contacts), directed=False)

        return self.cached("undirected", compute)

    def unweighted(self) -> "Graph":
        """The graph without its weights."""
        if self.weights is None:
            return self
        return self.cached("unweighted", lambda: attrs.evolve(self, weights=None))

    def with_attributes(self, columns: Mapping[str, Iterable[Any]]) -> "Graph":
        """The same graph with further node attributes, which replace any of the same name.

        `columns` maps each name to one value for each node, in the order of `labels`.
        """
        added = Attributes(columns)
        for name, values in added.items():
            if len(values) != self.n_nodes:
                raise SpreadlabError(
                    f"The attribute {name!r} has {len(values):,} values, but {self.name} has "
                    f"{self.n_nodes:,} nodes."
                )
        copy = attrs.evolve(self, attributes={**self.attributes, **added})
        copy._cache["digest"] = self.digest  # attributes play no part in it
        return copy

    def subgraph(self, nodes: ArrayLike) -> "Graph":
        """The graph induced by `nodes`, given as indices or as a mask. Node order is kept."""
        chosen = np.asarray(nodes)
        keep = np.zeros(self.n_nodes, dtype=bool)
        if chosen.size:
            keep[chosen] = True
        kept_arcs = np.repeat(keep, self.degrees) & keep[self.indices]
        arcs_before = np.concatenate([[0], np.cumsum(kept_arcs)])
        return attrs.evolve(
            self,
            labels=tuple(map(self.labels.__getitem__, np.flatnonzero(keep).tolist())),
            indptr=arcs_before[self.indptr[np.append(keep, True)]],
            indices=(np.cumsum(keep) - 1)[self.indices[kept_arcs]],
            weights=None if self.weights is None else self.weights[kept_arcs],
            attributes=self.attributes.take(keep),
            contacts=of_arcs(self.contacts, kept_arcs),
        )

    def to_networkx(self, *, attributes: bool = False) -> "nx.Graph[Any]":
        """A NetworkX graph with any weights under `weight` and, if asked, `attributes`."""
        import networkx as nx

        result: nx.Graph[Any] = nx.DiGraph() if self.directed else nx.Graph()
        result.add_nodes_from(self.labels)
        for node, label in enumerate(self.labels if attributes else ()):
            result.nodes[label].update(self.attributes.of(node))
        tails = map(self.labels.__getitem__, self.tails.tolist())
        heads = map(self.labels.__getitem__, self.indices.tolist())
        if self.weights is None:
            result.add_edges_from(zip(tails, heads, strict=True))
        else:
            result.add_weighted_edges_from(zip(tails, heads, self.weights.tolist(), strict=True))
        return result

    def _with_arcs(
        self, matrix: "csr_array[np.float64, tuple[int, int]]", contacts: Contacts | None
    ) -> "Graph":
        matrix.sum_duplicates()  # sorts too; SciPy 1.13.0 does not merge them by itself
        weights = matrix.data if self.weighted else None
        return attrs.evolve(
            self, indptr=matrix.indptr, indices=matrix.indices, weights=weights, contacts=contacts
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, which makes the arrays read-only again and drops the cache.
        given = {each.name: getattr(self, each.name) for each in attrs.fields(Graph) if each.init}
        return _rebuilt, (given,)

    def __repr__(self) -> str:
        kind = graph_kind(directed=self.directed, weighted=self.weighted)
        if self.contacts is not None:
            kind += ", with times"
        return f"<Graph {self.name}: {self.n_nodes:,} nodes, {self.n_edges:,} edges, {kind}>"


def _rebuilt(fields: dict[str, Any]) -> Graph:
    return Graph(**fields)
