"""Scores with their nodes' labels, and the one rule that turns scores into an order."""

import html
import math
from collections.abc import Hashable, ItemsView, Iterator, KeysView, Sequence, ValuesView
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from spreadlab.base.arrays import Floats, Integers, Scores
from spreadlab.base.errors import SpreadlabError
from spreadlab.base.option_names import for_reader
from spreadlab.graph.core import Graph
from spreadlab.graph.shown_attributes import shown_attributes
from spreadlab.outcomes.estimates import LEANING_REPLICAS, REPLICA_SCALE
from spreadlab.outcomes.margins import influence_interval

if TYPE_CHECKING:
    import pandas as pd

TIE_TOLERANCE = 1e-10
_DOUBTFUL_ERRORS = 3.0
_SPARE_LEADERS = 1000
_MANY_SCORES = 10_000
BATCHES = LEANING_REPLICAS + 1
"""How many independent batches a simulation has. `replicas` needs 1 plus a prime 4j + 3."""


def tie_levels(scores: Scores, higher_is_better: bool = True) -> Integers:
    """Each node's level: 0 for the best score, 1 for the next, and so on; NaN comes last.

    Scores within a relative 1e-10 share a level, so that rounding never decides an order.
    """
    keys = -scores if higher_is_better else scores
    if len(keys) > _MANY_SCORES and _are_counts(scores):
        steps = (keys - keys.min()).astype(np.int64)
        levels: Integers = (np.cumsum(np.bincount(steps) > 0) - 1)[steps]
        return levels
    order = np.argsort(keys)
    ordered = scores[order]
    before, after = ordered[:-1], ordered[1:]
    with np.errstate(invalid="ignore", over="ignore"):
        near = np.abs(after - before) <= TIE_TOLERANCE * np.minimum(np.abs(before), np.abs(after))
    tied = (near & np.isfinite(before)) | (before == after) | np.isnan(before)
    levels = np.zeros(len(scores), dtype=np.int64)
    levels[order[1:]] = np.cumsum(~tied)
    return levels


def _are_counts(scores: Scores) -> bool:
    """Whether they are whole numbers from 0 to n, as degrees are, which need no sorting."""
    is_in_range = scores.min() >= 0 and scores.max() <= len(scores)
    return bool(is_in_range and (scores == np.rint(scores)).all())


@attrs.frozen(eq=False, repr=False, slots=False)
class Ranking:
    """A score for each node. `top` gives the best nodes, and `ranking[label]` a node's score.

    It reads like a dict from label to score, so `dict`, pandas' `Series.map` and NetworkX's
    `set_node_attributes` take it.

    Attributes:
        graph: The graph whose nodes were scored.
        scores: One number for each node, in the order of `graph.labels`. NaN ranks last.
        name: The spec of what gave the scores.
        higher_is_better: Whether the highest score ranks first.
        notes: Caveats on the scores.
    """

    graph: Graph
    scores: Scores
    name: str = attrs.field(kw_only=True)
    higher_is_better: bool = attrs.field(default=True, kw_only=True)
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    @property
    def labels(self) -> tuple[Any, ...]:
        return self.graph.labels

    @cached_property
    def levels(self) -> Integers:
        """Each node's place among the distinct scores, from 0. Tied nodes share one."""
        return tie_levels(self.scores, self.higher_is_better)

    @cached_property
    def order(self) -> Integers:
        """Node indices, best first, with ties in node order."""
        # Sorting each level together with its node is several times quicker than a stable argsort.
        return np.sort(self.levels * len(self) + np.arange(len(self))) % len(self)

    def top(self, count: int = 10) -> list[Any]:
        """The labels of the best `count` nodes, best first; all of them if there are fewer."""
        if count < 0:
            raise SpreadlabError(f"top needs a count of 0 or more; got {count}.")
        return [self.labels[node] for node in best_nodes(self, count)]

    def to_dict(self) -> dict[Any, float]:
        """Each node's score by its label, in the order of `graph.labels`."""
        return dict(zip(self.labels, map(float, self.scores), strict=True))

    def keys(self) -> KeysView[Any]:
        """The labels, as in a dict."""
        return self.to_dict().keys()

    def values(self) -> ValuesView[float]:
        """The scores, as in a dict."""
        return self.to_dict().values()

    def items(self) -> ItemsView[Any, float]:
        """The labels with their scores, as in a dict."""
        return self.to_dict().items()

    def get(self, label: Hashable, default: Any = None) -> Any:
        """The score of the node with this `label`, or `default` if there is no such node."""
        node = self.graph._find(label)
        return default if node is None else float(self.scores[node])

    def to_pandas(self, *, attributes: Sequence[str] | bool | None = None) -> "pd.DataFrame":
        """A table of the nodes, best first.

        `attributes` names the nodes' attributes to add, or is True for all. None adds them all if
        the graph was loaded with a table of nodes.
        """
        import pandas as pd

        own = self._columns()
        beside = shown_attributes(self.graph, attributes, ["node", *own])
        columns = {name: values[self.order] for name, values in (own | beside).items()}
        return pd.DataFrame({"node": self.top(len(self)), **columns})

    def _repr_html_(self) -> str:
        lines = [f"{self.name}: the top {min(10, len(self))} of {len(self):,} nodes", *self.notes]
        about = "".join(f"<p>{html.escape(for_reader(line))}</p>" for line in lines)
        table = self.to_pandas().head(10).to_html(index=False)
        return f'<div class="tex2jax_ignore mathjax_ignore">{about}{table}</div>'

    def _columns(self) -> dict[str, Floats]:
        return {"score": self.scores}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Scores:
        """The scores, where NumPy would otherwise take the labels that iterating gives."""
        return np.array(self.scores, dtype=dtype, copy=copy)

    def __getitem__(self, label: Hashable) -> float:
        return float(self.scores[self.graph.index(label)])

    def __call__(self, label: Any) -> Any:
        """A node's score, or NaN if there is no such node. This is how `Series.map` reads it.

        With `__contains__`, pandas would take a ranking for a dict, and `frame["x"] = ranking`
        would no longer go by position. pandas also calls an argument of `assign` or `where` with
        its own table, and must then get the ranking back.
        """
        return self.get(label, math.nan) if isinstance(label, Hashable) else self

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.scores)

    def __repr__(self) -> str:
        best = ", ".join(f"{self.labels[i]!r}: {self.scores[i]:.4g}" for i in self.order[:5])
        head = f"<{type(self).__name__} by {self.name}: {best}{', …' if len(self) > 5 else ''}>"
        return "\n".join([head, *(f"  note: {for_reader(text)}" for text in self.notes)])


def best_nodes(ranking: Ranking, count: int) -> Integers:
    """`ranking.order[:count]`, found among a short list of leaders where that is enough."""
    n_leaders = count + _SPARE_LEADERS
    if count and 10 * n_leaders < len(ranking):
        keys = -ranking.scores if ranking.higher_is_better else ranking.scores
        leaders = np.sort(np.argpartition(keys, n_leaders)[:n_leaders])
        levels = tie_levels(ranking.scores[leaders], ranking.higher_is_better)
        best = np.argsort(levels, kind="stable")[:count]
        if levels[best[-1]] < levels.max():  # the last level may go on beyond the list
            return leaders[best]
    return ranking.order[:count]


@attrs.frozen(eq=False, repr=False, slots=False)
class Influence(Ranking):
    """A ranking by simulation: each node's mean outbreak size as the sole seed.

    `ci` has each node's 95% interval. Nodes may share random samples, so errors are worked out from
    independent batches of runs.

    Attributes:
        batches: One row of mean sizes for each batch.
        batch_runs: The number of runs in each batch.
        node_runs: The runs behind each score, where the best nodes were given more. Else None.
        value: What each node counts for in an outbreak, with NaN if it is blocked. None means 1.
    """

    batches: Floats = attrs.field(kw_only=True)
    batch_runs: Integers = attrs.field(kw_only=True)
    node_runs: Integers | None = attrs.field(default=None, kw_only=True)
    value: Scores | None = attrs.field(default=None, kw_only=True)

    @property
    def runs(self) -> int:
        """The number of runs that every node had."""
        return int(self.batch_runs.sum())

    @property
    def valued(self) -> bool:
        """Whether the scores are summed values, and not numbers of nodes."""
        return self.value is not None and bool((np.nan_to_num(self.value, nan=1) != 1).any())

    @cached_property
    def replicas(self) -> tuple[Ranking, ...]:
        """Rankings that scatter round this one, for `Estimate.of_replicates`; none below 20 runs.

        This is Fay's balanced repeated replication: each leans towards the mean of half of the
        batches, and the halves are the rows of Paley's Hadamard matrix. The last two instead swap
        the nodes in neighbouring places whose order is in doubt.
        """
        if len(self.batches) < BATCHES:
            return ()
        prime = BATCHES - 1
        squares = np.unique(np.arange(prime) ** 2 % prime)
        replicas = []
        for shift in range(prime):
            half = (squares + shift) % prime
            totals = np.zeros(len(self))
            for batch in half:
                totals += self.batch_runs[batch] * self.batches[batch]
            lean = REPLICA_SCALE * (totals / self.batch_runs[half].sum() - self.scores)
            replicas.append(Ranking(self.graph, self.scores + lean, name=self.name))
        return (*replicas, self._swapped(0), self._swapped(1))

    def _swapped(self, first: int) -> Ranking:
        upper, lower = self.order[first:-1:2], self.order[first + 1 :: 2]
        gaps = self.scores[upper] - self.scores[lower]
        doubtful = gaps < _DOUBTFUL_ERRORS * gap_errors(self, upper, lower)
        scores = self.scores.copy()
        scores[upper[doubtful]] = self.scores[lower[doubtful]]
        scores[lower[doubtful]] = self.scores[upper[doubtful]]
        return Ranking(self.graph, scores, name=self.name)

    @cached_property
    def stderr(self) -> Floats:
        """The standard error of each score; NaN after a single run."""
        if len(self.batches) < 2:
            return np.full(len(self), np.nan)
        squares = np.zeros(len(self))
        for batch, runs in zip(self.batches, self.batch_runs, strict=True):
            squares += runs * (batch - self.scores) ** 2
        return np.sqrt(squares / ((len(self.batches) - 1) * self.runs))

    @cached_property
    def ci(self) -> tuple[Floats, Floats]:
        """The lower and the upper ends of each score's 95% interval; NaN after a single run.

        It reaches further up for a node that seldom starts a large outbreak.
        """
        runs = self.runs if self.node_runs is None else self.node_runs
        value = np.ones(len(self)) if self.value is None else self.value
        return influence_interval(self.graph, self.scores, self.stderr, self.batches, runs, value)

    def _columns(self) -> dict[str, Floats]:
        low, high = self.ci
        return {"influence": self.scores, "ci_low": low, "ci_high": high}


def gap_errors(influence: Influence, nodes: Integers | int, others: Integers) -> Floats:
    """The standard errors of the differences between nodes, which shared samples make smaller."""
    gaps, squares = influence.scores[nodes] - influence.scores[others], np.zeros(len(others))
    for batch, runs in zip(influence.batches, influence.batch_runs, strict=True):
        squares += runs * (batch[nodes] - batch[others] - gaps) ** 2
    return np.sqrt(squares / ((len(influence.batches) - 1) * influence.runs))
