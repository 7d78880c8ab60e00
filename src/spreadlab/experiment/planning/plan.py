"""An experiment's cells, what each of them needs, and the key of every piece of that work."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import TracebackType
from typing import Generic, Literal, NamedTuple, TypeVar

import attrs

from spreadlab.base.errors import Declined
from spreadlab.base.feedback import collect_notes
from spreadlab.evaluation.keys import QuestionKeys, WorkKeys
from spreadlab.evaluation.sampling import FIRST_RUNS, Sampling, StoppingRule
from spreadlab.evaluation.scenario import in_scenario
from spreadlab.evaluation.trial import no_ranking
from spreadlab.experiment.planning.inputs import Network
from spreadlab.experiment.storage import records
from spreadlab.experiment.storage.descriptions import Coordinates, Settings
from spreadlab.experiment.storage.graph_records import from_graph, nodes_digest
from spreadlab.graph.core import Graph
from spreadlab.graph.question import Question
from spreadlab.interfaces import (
    Component,
    Method,
    Metric,
    SeedSelector,
    SpreadModel,
    Task,
    declared,
)
from spreadlab.registry.discovery import CORE
from spreadlab.registry.identity import Identity, hashed, identify, pack_versions

C = TypeVar("C", bound=Component, covariant=True)
T = TypeVar("T", bound=Component)


@attrs.frozen(eq=False)
class PlannedComponent(Generic[C]):
    """A component of the experiment, identified once."""

    label: str
    component: C
    identity: Identity

    @property
    def key(self) -> str:
        return self.identity.digest


@attrs.frozen(eq=False)
class PlannedGraph:
    """A graph of the experiment. Its name and labels count in its key, as notes may quote them."""

    network: Network
    record: records.Record
    key: str

    @property
    def graph(self) -> Graph:
        return self.network.graph


class Need(NamedTuple):
    """Work that comes before a cell's metric.

    A "choice" is the ranking or the seeds of the cell's own `method`, and a "reference" those of
    the `method` that the metric compares it with. The others are simulations.
    """

    role: Literal["choice", "reference", "truth", "outbreaks", "risk"]
    method: PlannedComponent[Method]


@attrs.frozen(eq=False)
class PlannedQuestion:
    """The question on one graph, at one k or budget. Under a budget, `k` is the most that fit."""

    question: Question
    k: int
    keys: QuestionKeys

    @property
    def size(self) -> float:
        return self.k if self.question.budget is None else self.question.budget


@attrs.frozen(eq=False)
class CellPlan:
    """One cell to fill."""

    on: PlannedGraph
    method: PlannedComponent[Method]
    model: PlannedComponent[SpreadModel]
    asked: PlannedQuestion
    metric: PlannedComponent[Metric]
    task: PlannedComponent[Task]
    keys: WorkKeys
    key: str

    @property
    def k(self) -> int:
        return self.asked.k

    @property
    def scenario(self) -> SpreadModel:
        """The model, under the question's values and blocked nodes."""
        return in_scenario(self.model.component, self.asked.question)

    @property
    def place(self) -> Coordinates:
        method, model, metric = self.method.label, self.model.label, self.metric.label
        return self.on.graph.name, method, model, self.asked.size, metric

    def choice_key(self, method: PlannedComponent[Method], k: int) -> str:
        return self.keys.choice(method.component, method.key, k)


class Plan:
    def __init__(
        self,
        networks: Iterable[Network],
        methods: Mapping[str, Method],
        models: Mapping[str, SpreadModel],
        metrics: Mapping[str, Metric],
        tasks: Mapping[str, Task],
        k: Sequence[int],
        budgets: Sequence[float],
        questions: Mapping[str, Sequence[tuple[Question, int]]],
        settings: Settings,
        lasting: bool,
    ) -> None:
        """`tasks` has each metric's task, under the metric's label.

        `questions` has, for each graph's name, its question at each k or budget. The keys must be
        `lasting` if they are stored, or go to other processes.
        """
        self._lasting = lasting
        self.settings, self.k, self.budgets = settings, tuple(k), tuple(budgets)
        self.sampling = sampling_of(settings)
        self.graphs = [_planned_graph(network) for network in networks]
        self.methods = self._identified(methods)
        self.models = self._identified(models)
        self.models_on = {
            graph: [self._on_graph(model, graph.graph) for model in self.models]
            for graph in self.graphs
        }
        self.metrics = self._identified(metrics)
        self.tasks = self._identified({task.spec: task for task in tasks.values()})
        by_spec = {task.label: task for task in self.tasks}
        self.task_of = {metric: by_spec[task.spec] for metric, task in tasks.items()}
        self._references = {
            metric.key: self._planned(against.spec, against)
            for metric in self.metrics
            if isinstance(against := metric.component.against, Method)
        }
        self._timed = any(declared(metric, "judges") == "time" for metric in metrics.values())
        self._checked: dict[tuple[str, str], tuple[Exception, TracebackType | None] | None] = {}
        self.cells = list(self._cells(questions))

    @property
    def components(self) -> list[PlannedComponent[Component]]:
        """All whose code the experiment runs."""
        models = dict.fromkeys(itertools.chain(self.models, *self.models_on.values()))
        return [*self.methods, *models, *self.metrics, *self.tasks]

    def _planned(self, label: str, component: T) -> PlannedComponent[T]:
        return PlannedComponent(label, component, identify(component, lasting=self._lasting))

    def _identified(self, components: Mapping[str, T]) -> list[PlannedComponent[T]]:
        return [self._planned(label, each) for label, each in components.items()]

    def _on_graph(
        self, model: PlannedComponent[SpreadModel], graph: Graph
    ) -> PlannedComponent[SpreadModel]:
        """The model that does the work on this graph, under the label that the user wrote."""
        concrete = model.component._standing_for(graph)
        return model if concrete is model.component else self._planned(model.label, concrete)

    def _cells(self, questions: Mapping[str, Sequence[tuple[Question, int]]]) -> Iterator[CellPlan]:
        keys_of = functools.cache(QuestionKeys.of)
        for graph in self.graphs:
            sizes = [PlannedQuestion(q, k, keys_of(q)) for q, k in questions[graph.graph.name]]
            axes = (self.methods, self.models_on[graph], sizes, self.metrics)
            for method, model, asked, metric in itertools.product(*axes):
                task = self.task_of[metric.label]
                keys = WorkKeys(graph.key, model.key, self.sampling, asked.keys, task.key)
                question = (asked.k, asked.keys.whole, task.key)
                key = hashed("cell", keys.simulation(), method.key, question, metric.key)
                yield CellPlan(graph, method, model, asked, metric, task, keys, key)

    def check(self, cell: CellPlan) -> None:
        """Raise `Declined` if the cell's metric cannot judge its kind of method, or its graph."""
        method, metric = cell.method.component, cell.metric.component
        if "ranking" in metric.requirements() and isinstance(method, SeedSelector):
            raise Declined(no_ranking(method))
        if (pair := (cell.on.key, cell.metric.key)) not in self._checked:
            try:
                with collect_notes():
                    metric.check(cell.on.graph)
                self._checked[pair] = None
            except Exception as error:
                self._checked[pair] = error, error.__traceback__
        if found := self._checked[pair]:
            problem, trace = found
            raise problem.with_traceback(trace)

    def needs(self, cell: CellPlan) -> Iterator[Need]:
        """The work behind a cell, in the order in which it is done."""
        metric, task = cell.metric.component, cell.task.component
        required = metric.requirements()
        if "method" not in required:
            yield Need("choice", cell.method)
        if reference := self._references.get(cell.metric.key):
            yield Need("reference", reference)
        if "truth" in required:
            yield Need("truth", cell.method)
        if "outbreaks" in required:
            yield Need("outbreaks", cell.method)
        if task.from_sources and task.is_judged_by(metric):  # for the report, not for the metric
            yield Need("risk", cell.method)

    def k_to_choose(self, method: PlannedComponent[Method], cell: CellPlan) -> int:
        """A nested selector runs once, for the largest k, unless its time at each k is wanted."""
        nested = isinstance(method.component, SeedSelector) and method.component.nested
        if nested and not self._timed and not cell.asked.question.constrained:
            return max(self.k)
        return cell.k


def sampling_of(settings: Settings) -> Sampling:
    if settings.runs != "auto":
        return Sampling(int(settings.runs), settings.rng)
    stopping = StoppingRule(settings.precision, settings.max_runs)
    if settings.settle:  # each method gets a fixed share of the work, whatever methods are added
        # Each method's spread shows its interval, so a note on each would be noise.
        stopping = attrs.evolve(stopping, settle=True, seed_sets=50, quiet=True)
    return Sampling(min(FIRST_RUNS, settings.max_runs), settings.rng, stopping)


def _planned_graph(network: Network) -> PlannedGraph:
    graph, core = network.graph, pack_versions().get(CORE)
    record = from_graph(graph)
    key = hashed(core, graph.digest, graph.name, graph.notes, nodes_digest(record))
    return PlannedGraph(network, record, key)
