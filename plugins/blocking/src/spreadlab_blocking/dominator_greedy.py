"""Blocking greedily by dominator trees, with the replacement step of Xie and others."""

from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from spreadlab import (
    Citation,
    Context,
    Graph,
    Integers,
    Question,
    Scores,
    SeedSelector,
    SpreadlabError,
    SpreadModel,
    declared,
    note,
    parameters,
)
from spreadlab_blocking.dominators import Savings, sample_of

_MOST_ARCS = 20_000_000


@attrs.frozen
class DominatorGreedy(SeedSelector):
    """Blocks, one after another, the node that saves most in simulated outbreaks from the sources.

    One dominator tree gives every node's saving in an outbreak. With known sources it also tries
    blocking their neighbours first and then replacing those one by one, and keeps the better
    choice. There is no guarantee. The model must offer live arcs. Costs time in proportion to k
    and to the outbreaks' arcs.
    """

    name = "dominator-greedy"
    family = "blocking"
    checked_against = "definition"
    supports_directed = True
    supports_weights = True
    supports_constraints = True
    blocks = True
    citation = Citation(
        authors=("Xie, Jiadong", "Zhang, Fan", "Wang, Kai", "Lin, Xuemin", "Zhang, Wenjie"),
        title="Minimizing the influence of misinformation via vertex blocking",
        venue="Proceedings of ICDE",
        year=2023,
        doi="10.1109/ICDE55515.2023.00066",
        key="xie2023",
    )

    samples: int = parameters.integer(
        10_000, low=1, doc="How many outbreaks to simulate; fewer once they hold 20 million arcs."
    )
    replace: bool = parameters.flag(True, doc="false leaves out the replacement step.")

    def select(self, graph: Graph, k: int, context: Context) -> list[int]:
        question, n = context.question, graph.n_nodes
        value = np.ones(n) if question.value is None else question.value
        savings = Savings(sample_of(self._outbreaks(graph, context), n), value)
        savings.set_blocked(question.fixed.tolist(), True)
        search = _Search(graph, savings, question, k)
        prices = [None] if question.cost is None else [np.maximum(question.cost, 1e-100), None]
        choices = [search.greedy(each) for each in prices]
        if self.replace and len(question.sources) and question.cost is None:
            choices.append(search.with_replacement())
        _, chosen = min(choices, key=lambda choice: choice[0])
        if question.budget is None and len(chosen) < k:
            note(f"{self.spec} found nothing more to save after {len(chosen)}; the rest are hubs.")
            by_degree = np.argsort(-graph.degrees, kind="stable")
            order = np.concatenate([chosen, by_degree[~np.isin(by_degree, chosen)]])
            chosen = question.take(order, k, n).tolist()
        return chosen

    def cost(self, graph: Graph, k: int, model: SpreadModel) -> float:
        hub, view = np.array([graph.degrees.argmax()]), model.prepare(graph)
        pilot = declared(model, "live_arcs")(view, hub, 8, np.random.default_rng(0))
        arcs = min(self.samples * sum(len(tails) for tails, _ in pilot) / 8, _MOST_ARCS)
        return 5e-5 * self.samples + 2e-8 * arcs * (1 + k)

    def _outbreaks(
        self, graph: Graph, context: Context
    ) -> Iterator[tuple[Integers, Integers, Integers]]:
        """Each sampled outbreak's sources, and the tails and heads of its live arcs."""
        model, rng, question = context.model, context.rng, context.question
        view = model.prepare(graph)
        if len(question.sources):
            starts = [(question.sources, self.samples)]
        else:
            open_nodes = np.delete(np.arange(graph.n_nodes), question.blocked)
            sources, counts = np.unique(rng.choice(open_nodes, self.samples), return_counts=True)
            # In random order, since the sample may be cut short.
            starts = [(sources[[i]], int(counts[i])) for i in rng.permutation(len(sources))]
        live_arcs = declared(model, "live_arcs")
        drawn = (
            (sources, tails, heads)
            for sources, runs in starts
            for tails, heads in live_arcs(view, sources, runs, rng)
        )
        arcs = 0
        with context.progress("Sampling outbreaks", self.samples) as advance:
            for count, (sources, tails, heads) in enumerate(drawn, 1):
                ends = np.concatenate([tails, heads, sources])
                if len(tails) != len(heads) or ends.min() < 0 or ends.max() >= graph.n_nodes:
                    raise SpreadlabError(
                        f"{model.spec}: live_arcs must give pairs of node indices."
                    )
                yield sources, tails, heads
                advance(1)
                arcs += len(tails)
                if arcs > _MOST_ARCS and count < self.samples:
                    note(f"{self.spec} used {count:,} outbreaks, since they are so large.")
                    return


class _Search:
    """Ways to choose on one sample. Each returns the value still reached and the chosen nodes."""

    def __init__(self, graph: Graph, savings: Savings, question: Question, k: int) -> None:
        self._graph, self._savings, self._question, self._k = graph, savings, question, k
        self._allowed = question.allowed(graph.n_nodes)
        self._chosen: list[int] = question.fixed.tolist()

    def greedy(self, prices: Scores | None) -> tuple[float, list[int]]:
        self._restart()
        self._fill(self._allowed, prices)
        return self._savings.reached, list(self._chosen)

    def with_replacement(self) -> tuple[float, list[int]]:
        """Plain greedy misses neighbours of the sources that only help together."""
        self._restart()
        near = np.zeros(self._graph.n_nodes, dtype=bool)
        for source in self._question.sources:
            near[self._graph.neighbours(source)] = True
        self._fill(self._allowed & near, None)
        for place in range(len(self._chosen) - 1, len(self._question.fixed) - 1, -1):
            freed = self._chosen.pop(place)
            self._savings.set_blocked([freed], False)
            gains = np.where(self._allowed, self._savings.gains, -1)
            best = freed if gains[freed] == gains.max() else int(gains.argmax())
            self._savings.set_blocked([best], True)
            self._chosen.insert(place, best)
            if best == freed:
                break
        self._fill(self._allowed, None)
        return self._savings.reached, list(self._chosen)

    def _fill(self, among: NDArray[np.bool], prices: Scores | None) -> None:
        while len(self._chosen) < self._k:
            costs = self._question.cost
            if costs is not None:
                among = among & (costs <= self._question.left(self._chosen))
            gains = np.where(among, self._savings.gains / (1 if prices is None else prices), 0)
            if gains.max() <= 0:
                return
            self._chosen.append(int(gains.argmax()))
            self._savings.set_blocked(self._chosen[-1:], True)

    def _restart(self) -> None:
        """Free the nodes that an earlier search chose."""
        fixed = len(self._question.fixed)
        self._savings.set_blocked(self._chosen[fixed:], False)
        del self._chosen[fixed:]
