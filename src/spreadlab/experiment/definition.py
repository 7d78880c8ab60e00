"""An experiment: every graph, method, model, k and metric, crossed."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import attrs

from spreadlab.base import limits
from spreadlab.base.errors import SpreadlabError
from spreadlab.base.feedback import note
from spreadlab.base.notebook import Rows
from spreadlab.base.specs import CoreSpec
from spreadlab.evaluation.node_arguments import check_budget
from spreadlab.evaluation.sampling import check_runs
from spreadlab.experiment.execution.executors import Processes, Serial
from spreadlab.experiment.planning import inputs
from spreadlab.experiment.planning.costs import forecast
from spreadlab.experiment.planning.given_files import with_own_files
from spreadlab.experiment.planning.grids import check_keys, located, values_of
from spreadlab.experiment.planning.plan import Plan
from spreadlab.experiment.planning.questions import kept_terms, questions_on, summed_up
from spreadlab.experiment.planning.tasks import annotated, metrics_of, task_asked, tasks_of
from spreadlab.experiment.planning.toml_file import read_experiment
from spreadlab.experiment.results import Results, guess_of
from spreadlab.experiment.runner import run_plan
from spreadlab.experiment.storage import store
from spreadlab.experiment.storage.descriptions import Conclusion, PlannedCell, Settings
from spreadlab.interfaces import Executor, Metric, SpreadModel, Task, declared
from spreadlab.kernels.random import Seed, root_seed
from spreadlab.parameters import whole_number
from spreadlab.registry.lookup import resolve, resolve_method
from spreadlab.sources.loading import Source

Folder = str | os.PathLike[str]

PRECISION = 0.02
# These defaults are compared by identity, which tells them from an equal value that the user gave.
_TEN = tuple([10])  # noqa: C409
_OF_THE_TASK = (CoreSpec("kendall"), CoreSpec("spread"))


class Experiment:
    """Judges each method by each metric, on each graph, under each model and at each k.

    Each combination is a cell. Making the experiment checks every spec and loads every graph; `run`
    does the work. Methods, models and metrics are specs or instances, in lists that may nest.

    Args:
        graphs: Whatever `load` takes, or dicts with that under `source` beside `load`'s options.
            They come in a list, or in a mapping from name to graph.
        methods: The measures and selectors to compare.
        models: The spread models to judge them under.
        metrics: What to judge them by. With a `task`, the default is that task's metrics.
        k: The numbers of seeds: one, a list, or a range such as `{"from": 1, "to": 50}`.
        runs: How many runs each simulation has, or "auto" to go on until `precision` is met.
        rng: The same number gives the same results, on any number of workers.
        replicates: How many times to draw each generated graph.
        precision: With "auto": the 95% margin to reach, as a share of the estimate.
        max_runs: With "auto": the most runs that a simulation may have.
        timeout: The seconds after which a method is stopped, and its cells fail.
        value: What reaching each node is worth: the name of a node attribute, a dict or a Series.
        cost: What choosing each node costs, in the same forms.
        budget: The most that the chosen nodes may cost: one amount, a list or a range. Budgets take
            the place of k, which is then at most one upper limit.
        candidates: The only nodes that may be chosen: labels, or a true/false attribute's name.
        fixed: Nodes that are chosen already, in the same forms. They count towards k or the budget.
        blocked: Nodes that can be neither reached nor chosen.
        sources: Where the spread starts, for a task such as blocking. None means one uniformly
            drawn node.
        task: What the nodes are chosen or ranked for, such as "block". Without it, each metric
            serves the task that it judges.

    Example:
        >>> import spreadlab as sl
        >>> results = sl.Experiment(["karate"], ["clustering", "degree"], k=3).run()
        >>> [row.method for row in results.leaderboard("kendall")]
        ['degree', 'clustering']
    """

    def __init__(
        self,
        graphs: Iterable[Source] | Mapping[str, Source],
        methods: Iterable[Any],
        models: Iterable[Any] = (CoreSpec("sir"),),
        metrics: Iterable[Any] = _OF_THE_TASK,
        k: int | Iterable[int] | Mapping[str, int] | None = _TEN,
        runs: int | Literal["auto"] = 1000,
        rng: Seed = 0,
        *,
        replicates: int = 1,
        precision: float = PRECISION,
        max_runs: int = 1_000_000,
        timeout: float | None = None,
        value: Any = None,
        cost: Any = None,
        budget: Any = None,
        candidates: Any = None,
        fixed: Any = None,
        blocked: Any = None,
        sources: Any = None,
        task: str | Task | None = None,
    ) -> None:
        self.settings = Settings(
            runs=check_runs(runs),
            precision=_positive("precision", precision, below=1),
            max_runs=whole_number("max_runs", max_runs, 20, limits.RUNS),
            rng=root_seed(rng),
            timeout=None if timeout is None else _positive("timeout", timeout, below=10**9),
        )
        self.methods = inputs.components("methods", methods, resolve_method)
        self.models = inputs.components("models", models, lambda spec: resolve(spec, SpreadModel))
        named_task = None
        if task is not None:
            with located("task"):
                named_task = task_asked(task, sources=sources is not None)
                if metrics is _OF_THE_TASK:
                    metrics = metrics_of(named_task)
        self.metrics = inputs.components("metrics", metrics, lambda spec: resolve(spec, Metric))
        self._tasks = tasks_of(self.metrics, named_task, sources is not None)
        with located("budget"):
            budgets = () if budget is None else map(check_budget, values_of(budget))
            self.budgets = tuple(dict.fromkeys(budgets))
        with located("k"):
            sizes = [] if self.budgets and (k is None or k is _TEN) else values_of(k)
        self.k = tuple(dict.fromkeys(whole_number("k", each, 1) for each in sizes))
        if self.budgets and len(self.k) > 1:
            raise SpreadlabError("Under a budget, k is one upper limit. List budgets instead.")
        replicates = whole_number("replicates", replicates, 1, limits.GRAPHS)
        cells_each = (
            len(self.methods) * len(self.models) * len(self.budgets or self.k) * len(self.metrics)
        )
        networks = inputs.networks(graphs, replicates, self.settings.rng, cells_each)
        distinct_tasks = {each.spec: each for each in self._tasks.values()}.values()
        self._networks = {
            name: attrs.evolve(network, graph=annotated(network.graph, distinct_tasks))
            for name, network in networks.items()
        }
        self.graphs = {name: network.graph for name, network in self._networks.items()}
        terms = kept_terms(
            value=value,
            cost=cost,
            candidates=candidates,
            fixed=fixed,
            blocked=blocked,
            sources=sources,
        )
        self._questions = questions_on(self.graphs, terms, self.k, self.budgets)
        constrained = any(q.constrained for each in self._questions.values() for q, _ in each)
        self.settings = attrs.evolve(
            self.settings, question=summed_up(terms), constrained=constrained
        )

    @classmethod
    def from_toml(cls, path: Folder) -> "Experiment":
        """Read an experiment from a TOML file whose keys are this class's arguments.

        Args:
            path: The file. The paths inside it are relative to its folder.
        """
        with located(os.fspath(path)):
            arguments = read_experiment(Path(path).expanduser())
            check_keys(arguments, inspect.signature(cls).parameters, required=("graphs", "methods"))
            return cls(**with_own_files(arguments, Path(path).expanduser().parent))

    def plan(self, out: Folder | None = None) -> list[PlannedCell]:
        """The cells that `run(out)` would fill, with their estimated cost. Nothing is written."""
        plan, finished = self._plan(), set[str]()
        if out is not None and (Path(out).expanduser() / store.FILE_NAME).exists():
            finished = store.read(
                Path(out).expanduser(), lambda kept: kept.finished(kept.every_key())
            )
        return Rows(forecast(plan, finished))

    def run(
        self,
        out: Folder | None = None,
        *,
        workers: int | None = None,
        executor: str | Executor | None = None,
        observers: Iterable[object] = (),
    ) -> Results:
        """Compute every cell that is not stored yet. The results are the same wherever it runs.

        Args:
            out: A folder in which to keep the work, and from which to resume. None keeps it in
                memory.
            workers: How many new processes to use. By default the work is done in this one.
            executor: Where else to run, such as "dask".
            observers: Objects that implement the observer hooks, to follow the run.

        Returns:
            The `Results`.
        """
        results = self._run(out, workers=workers, executor=executor, observers=observers)
        for model in results.models:
            if guess := guess_of(results, next(iter(results.graphs)), model):
                note(guess)
        return results

    def _run(
        self,
        out: Folder | None,
        *,
        workers: int | None = None,
        executor: str | Executor | None = None,
        observers: Iterable[object] = (),
        conclude: Callable[[Results], Conclusion] | None = None,
        just_started: bool = False,
    ) -> Results:
        """`run` for a comparison or a study, which speak of their models in their own words.

        A process that has `just_started` holds no outdated code. So if the keys stay inside it, the
        packs' sources are not searched for all that they use.
        """
        folder = None if out is None else Path(out).expanduser()
        chosen = self._executor(workers, executor)
        keys_stay = folder is None and declared(chosen, "in_process")
        plan = self._plan(lasting=not (just_started and keys_stay))
        return run_plan(self, plan, folder, chosen, observers, conclude)

    def _plan(self, lasting: bool = True) -> Plan:
        return Plan(
            self._networks.values(),
            self.methods,
            self.models,
            self.metrics,
            self._tasks,
            self.k,
            self.budgets,
            self._questions,
            self.settings,
            lasting,
        )

    def _executor(self, workers: int | None, executor: str | Executor | None) -> Executor:
        if workers is not None and executor is not None:
            raise SpreadlabError(
                "Give workers or an executor, not both. An executor takes its own number of "
                "workers, as in dask[workers=4]."
            )
        if workers is not None:
            return Processes(whole_number("workers", workers, 1, limits.WORKERS))
        chosen = Serial() if executor is None else resolve(executor, Executor)
        # Only another process can be stopped in the middle of a method.
        if self.settings.timeout and declared(chosen, "in_process"):
            return Processes(1)
        return chosen

    def __repr__(self) -> str:
        sizes = f"{len(self.budgets)} budgets" if self.budgets else f"{len(self.k)} k"
        return (
            f"<Experiment: {len(self.graphs)} graphs × {len(self.methods)} methods × "
            f"{len(self.models)} models × {sizes} × {len(self.metrics)} metrics>"
        )


def _positive(name: str, value: Any, below: int) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) < below:
        return float(value)
    raise SpreadlabError(f"{name} must be a number above 0 and below {below:,}; got {value!r}.")
