"""One method on one graph under one model: what a metric is handed."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import attrs
import numpy as np

from spreadlab.base.arrays import Integers
from spreadlab.base.errors import Declined
from spreadlab.base.feedback import collect_notes, note
from spreadlab.evaluation.keys import QuestionKeys, WorkKeys
from spreadlab.evaluation.methods import check_k, timed_ranking, timed_seeds, top_allowed
from spreadlab.evaluation.rounds import run_here
from spreadlab.evaluation.sampling import (
    Sampling,
    StoppingRule,
    sample_influence,
    sample_outbreaks,
    simulate_noise_ceiling,
)
from spreadlab.evaluation.saving import Unprotected
from spreadlab.graph.core import Graph
from spreadlab.graph.question import PLAIN, Question
from spreadlab.interfaces import Component, Measure, Method, SeedSelector, SpreadModel, Task
from spreadlab.interfaces.task import DEFAULT_TASK
from spreadlab.kernels.random import draw_key, generator
from spreadlab.outcomes.estimates import Saving
from spreadlab.outcomes.outbreaks import Outbreaks
from spreadlab.outcomes.ranking import Influence, Ranking
from spreadlab.registry.identity import identify
from spreadlab.registry.lookup import resolve_method

T = TypeVar("T")


@attrs.frozen(eq=False)
class Trial:
    """One method on one graph under one model: what a metric is handed.

    It computes `ranking`, `seeds`, `outbreaks` and `truth` when they are first read, and shares
    them with the other trials of the graph. Seeds are judged on random numbers that their selector
    never saw, and that are the same for every method.

    Attributes:
        graph: The network.
        method: The measure or selector on trial.
        model: The spread model. Its outbreaks already allow for any values and blocked nodes.
        k: The number of seeds. Under a budget, the number that this method chose.
        runs: How many runs a simulation has, or starts with.
        rng: The number from which all random streams come.
        question: The values and constraints that the experiment was given.
        task: What the nodes are chosen or ranked for.
        goal: An experiment's rule for adding runs under `runs="auto"`. Leave it out.
        shared: Where an experiment keeps what its trials share. Leave it out.
    """

    graph: Graph
    method: Method
    model: SpreadModel
    k: int
    runs: int = 1000
    rng: int = 0
    question: Question = attrs.field(default=PLAIN, repr=False, kw_only=True)
    task: Task = attrs.field(default=DEFAULT_TASK, repr=False, kw_only=True)
    _goal: StoppingRule | None = attrs.field(default=None, repr=False, kw_only=True)
    _shared: dict[Hashable, Any] = attrs.field(factory=dict, repr=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if isinstance(self.model, SpreadModel):
            object.__setattr__(self, "model", self.model._standing_for(self.graph))

    @property
    def ranking(self) -> Ranking:
        """The measure's scores. A selector has none, so for a selector this raises `Declined`."""
        return self._ranked()[0]

    @property
    def seeds(self) -> Integers:
        """The indices of the k nodes that the method chose for the task, in order of choice."""
        if isinstance(selector := self.method, SeedSelector):
            return self._once(("seeds", self._choice_key), lambda: self._selected(selector)[0])
        return top_allowed(self.graph, self.ranking.order, self._most, self.question)

    @property
    def seconds(self) -> float:
        """The CPU time that the method took."""
        if isinstance(self.method, SeedSelector):
            return self._selected(self.method)[1]
        return self._ranked()[1]

    @property
    def outbreaks(self) -> Outbreaks:
        """Outbreaks from the seeds: `runs` of them, or more under `runs="auto"`."""
        seeds = self.seeds
        return self._once(
            self._keys.outbreaks(seeds),
            lambda: _pass_on_notes(sample_outbreaks(self.graph, self.model, seeds, self._sampling)),
        )

    @property
    def truth(self) -> Influence:
        """Every node's simulated influence under the model."""
        return self._once(
            self._keys.truth(),
            lambda: _pass_on_notes(sample_influence(self.graph, self.model, self._sampling)),
        )

    @property
    def noise_ceiling(self) -> float:
        """Kendall's tau-b between `truth` and an independent simulation of as many runs."""
        truth = self.truth
        return self._once(
            ("ceiling", self._keys.truth()),
            lambda: run_here(
                self.graph, self.model, simulate_noise_ceiling(truth, self.model, self.rng)
            ),
        )

    def saved(self, nodes: Integers) -> Saving:
        """Estimate what blocking some nodes saves, as `spreadlab.saved` does.

        The spread starts at the question's sources, or else at a random node. There are `runs`
        runs, or more under `runs="auto"`. Those without protection are shared with the other trials
        of the graph, and any two results can be tested pair by pair.

        Args:
            nodes: The indices of the nodes to block, such as `trial.seeds`.

        Returns:
            A `Saving`, which a metric can return as it is.
        """
        sampling = attrs.evolve(self._sampling, rng=draw_key(self.generator("saved")))
        unprotected = self._once(
            ("unprotected", self._keys.risk()),
            lambda: Unprotected(self.graph, self.model, self.question.sources, sampling),
        )
        return _pass_on_notes(unprotected.saving(np.asarray(nodes, dtype=np.int64)))

    def with_method(self, method: str | Method) -> "Trial":
        """The same trial of another method."""
        return attrs.evolve(self, method=resolve_method(method))

    def generator(self, *purpose: str | int) -> np.random.Generator:
        """A metric's own random stream: the same for every method, and seen by no selector."""
        return generator(self.rng, "metric", *purpose)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Do a piece of work once for all trials of this graph, such as a sample for all methods.

        Args:
            key: Names the work. It must hold whatever the work depends on, such as `trial.model`
                or `trial.k`. The graph, its values, `runs` and `rng` are added for you.
            compute: Does the work. Its notes, or the error that it raises, reach every trial.

        Returns:
            What `compute` returned when it was first called under this key.
        """
        return self._once(
            ("shared", self.graph, self._sampling, self._keys.question.simulated, key), compute
        )

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._shared:
            with collect_notes() as notes:
                try:
                    self._shared[key] = (compute(), None, notes)
                except Exception as error:
                    self._shared[key] = (None, error, notes)
        value, failure, notes = self._shared[key]
        for text in notes:
            note(text)
        if failure is not None:
            raise failure
        return cast(T, value)

    @property
    def _sampling(self) -> Sampling:
        return Sampling(self.runs, self.rng, self._goal)

    @property
    def _keys(self) -> WorkKeys:
        # Using the graph as a key keeps it alive, so that no other object can reuse its id.
        graph = self._once(self.graph, lambda: str(id(self.graph)))
        question = self._once(self.question, lambda: QuestionKeys.of(self.question))
        return WorkKeys(
            graph, self._digest(self.model), self._sampling, question, self._digest(self.task)
        )

    @property
    def _choice_key(self) -> str:
        return self._keys.choice(self.method, self._digest(self.method), self._most)

    @property
    def _most(self) -> int:
        """How many seeds the method is asked for."""
        if self.question.budget is None:
            return check_k(self.k, self.graph)
        return self._once(("most", self.question), lambda: self.question.most(self.graph.n_nodes))

    def _digest(self, component: Component) -> str:
        # Storing the component beside its digest keeps it alive, so that its id is not reused.
        key = ("digest", id(component))
        return self._once(key, lambda: (component, identify(component, lasting=False).digest))[1]

    def _ranked(self) -> tuple[Ranking, float]:
        measure = self.method
        if not isinstance(measure, Measure):
            raise Declined(no_ranking(measure))

        def compute() -> tuple[Ranking, float]:
            ranking, seconds = timed_ranking(self.graph, measure, self.rng)
            return _pass_on_notes(ranking), seconds

        return self._once(self._choice_key, compute)

    def _selected(self, selector: SeedSelector) -> tuple[Integers, float]:
        def compute() -> tuple[Integers, float]:
            return timed_seeds(
                self.graph, selector, self._most, self.model, self.rng, self.question, self.task
            )

        return self._once(self._choice_key, compute)


def no_ranking(selector: Method) -> str:
    return f"{selector.spec} chooses a set of seeds, and does not rank all nodes."


def supply_choice(
    trial: Trial, choice: Ranking | Integers, seconds: float, notes: Sequence[str]
) -> None:
    """Hand `trial` the ranking or the seeds that its method gave elsewhere."""
    if isinstance(choice, Ranking) or len(choice) <= trial._most:
        trial._shared.setdefault(trial._choice_key, ((choice, seconds), None, notes))
    else:  # the start of a longer choice, whose time is not the time for this k
        trial._shared.setdefault(("seeds", trial._choice_key), (choice[: trial.k], None, notes))


@contextmanager
def lend_simulations(
    trial: Trial, truth: tuple[Influence, float] | None, outbreaks: Outbreaks | None
) -> Iterator[None]:
    """Let `trial` use a truth with its noise ceiling, and outbreaks, from elsewhere.

    They are large, so the trials of the graph do not keep them beyond the block.
    """
    lent: dict[Hashable, Any] = {}
    if truth:
        lent[trial._keys.truth()] = (truth[0], None, truth[0].notes)
        lent["ceiling", trial._keys.truth()] = (truth[1], None, ())
    if outbreaks:
        with collect_notes():
            lent[trial._keys.outbreaks(trial.seeds)] = (outbreaks, None, outbreaks.notes)
    trial._shared.update(lent)
    try:
        yield
    finally:
        for key in lent:
            del trial._shared[key]


R = TypeVar("R", bound=Ranking | Outbreaks | Saving)


def _pass_on_notes(result: R) -> R:
    for text in result.notes:
        note(text)
    return result
