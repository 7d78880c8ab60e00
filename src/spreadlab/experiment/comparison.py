"""The experiment behind `compare`: its defaults, and the work that its answer needs."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs

from spreadlab.base.errors import SpreadlabError
from spreadlab.base.feedback import collect_notes
from spreadlab.base.specs import CoreSpec
from spreadlab.evaluation.auto_model import AutoModel, explain_auto
from spreadlab.evaluation.given import Given, GivenSeeds, given_method
from spreadlab.evaluation.guessed_rates import SHORT_AUTO_GUESS, guess_note
from spreadlab.evaluation.node_arguments import question_on, sized
from spreadlab.evaluation.sampling import SETTLING, Sampling, sample_influence
from spreadlab.evaluation.scenario import in_scenario
from spreadlab.evaluation.settling import affordable_outbreaks
from spreadlab.evaluation.trial import Trial
from spreadlab.experiment.definition import PRECISION, Experiment
from spreadlab.experiment.planning.default_methods import affordable_methods
from spreadlab.experiment.planning.grids import items_of
from spreadlab.experiment.planning.plan import sampling_of
from spreadlab.experiment.planning.questions import kept_terms
from spreadlab.experiment.planning.tasks import annotated, metrics_of, task_asked
from spreadlab.experiment.results import Results
from spreadlab.experiment.storage.descriptions import Conclusion
from spreadlab.graph.core import Graph
from spreadlab.graph.question import Question
from spreadlab.interfaces import Executor, Metric, Seeding, SpreadModel, Task, declared
from spreadlab.kernels.random import Seed, draw_key, generator
from spreadlab.outcomes.estimates import Estimate, as_estimate
from spreadlab.outcomes.ranking import Influence
from spreadlab.registry.lookup import resolve, resolve_method, seed_metrics

_RUNTIME = CoreSpec("runtime")


@attrs.frozen(eq=False, kw_only=True)
class Findings:
    """A comparison's results, with what is not among its cells.

    The `conclusion` speaks of the model in place of its `reworded` notes. `left_out` says which
    methods were not run, and `own` has the labels of the user's own seeds and scores. `truth` is
    None unless one of the task's metrics needs it. `everything` asks for the answer in full.
    """

    results: Results
    conclusion: Conclusion
    task: Task
    question: Question
    truth: Influence | None
    reworded: tuple[str, ...]
    left_out: tuple[str, ...]
    own: tuple[str, ...]
    everything: bool


class _Settling(Experiment):
    def __init__(self, **options: Any) -> None:
        options |= {"runs": "auto", "precision": SETTLING.precision}
        super().__init__(**options)
        self.settings = attrs.evolve(self.settings, settle=True)


def run_comparison(
    graph: Graph,
    methods: Any,
    model: str | SpreadModel | None,
    k: int | None,
    runs: Any,
    rng: Seed,
    out: str | os.PathLike[str] | None,
    *,
    also: Iterable[Any] = (),
    everything: bool = False,
    metrics: Any = (),
    precision: float = PRECISION,
    timeout: float | None = None,
    workers: int | None = None,
    executor: str | Executor | None = None,
    block: bool = False,
    task: str | Task | None = None,
    budget: float | None = None,
    just_started: bool = False,
    **terms: Any,
) -> Findings:
    """`also` are methods to add to `methods`, or to the default ones.

    With `everything`, the default ones are all that are quick. A command has `just_started`.
    `terms` are the values, costs and sets of nodes. Without a task, sources imply `block`.
    """
    terms = kept_terms(**terms)
    task = task_asked(task, sources="sources" in terms, block=block)
    graph = annotated(graph, [task])
    setup: list[str] = []
    given_model = CoreSpec("auto") if model is None else model
    named_model = resolve(given_model, SpreadModel)
    spread_model = named_model._standing_for(graph)
    default_model = isinstance(named_model, AutoModel)
    if task.uses_model and isinstance(named_model, AutoModel):
        setup.append(f"Model: {explain_auto(named_model, graph)}.")
        if graph.weighted:
            graph = graph.unweighted()
            setup.append(
                "It ignores weights, so the methods saw none either; ic[p=weight] and lt use them."
            )
    elif task.uses_model:
        setup.append(f"Model: {model}.")
    listed = [*_each(() if methods is None else methods), *also]
    # Check the arguments here, since the experiment's errors would name its own lists.
    with collect_notes() as about_model:
        spread_model.prepare(graph)
    with collect_notes():
        own: list[Given] = [each for each in map(resolve_method, listed) if isinstance(each, Given)]
        for each in own:
            each.prepare(graph)
    for spec in _each(metrics):
        resolve(spec, Metric)
    lengths = [len(each.distinct(graph)) for each in own if isinstance(each, GivenSeeds)]
    question = question_on(graph, **terms)
    if k is None and budget is None:
        usual = min(max(10, len(question.fixed)), question.most(graph.n_nodes))
        k = min(lengths, default=usual)
    question, most = sized(question, graph, k, budget)
    scenario = in_scenario(spread_model, question)
    main, further = _tables_and_columns(task)
    needs_truth = any("truth" in resolve(each, Metric).requirements() for each in main)
    if runs is None and not needs_truth:
        affordable = affordable_outbreaks(graph, spread_model, graph.n_nodes / 4) // 50
        runs = min(max(affordable, 1000), 10_000)

    with collect_notes() as left_out:
        if methods is None:
            listed[:0] = affordable_methods(
                graph, scenario, max(most, 1), task=task, everything=everything, patient=True
            )
            if graph.directed:
                setup.append("Measures that offer it use direction=out, as the spread does.")
        # Where names clash, only the qualified spec gives the cells a label of their own.
        shown = seed_metrics() if isinstance(task, Seeding) else {}
        extras = [each if each.spec == spec else spec for spec, each in shown.items()]
    if not listed:
        raise SpreadlabError("methods is empty. Give at least one, or None for the default ones.")
    # Where the judge runs the methods on graphs of its own, there is no run on this one to time.
    timing = [] if "method" in resolve(main[-1], Metric).requirements() else [_RUNTIME]
    experiment = (_Settling if runs is None else Experiment)(
        graphs=[graph],
        methods=listed,
        models=[spread_model if default_model else model],
        metrics=[*main, *timing, *further, *extras, *_each(metrics)],
        k=k,
        task=task,
        runs=runs,
        rng=rng,
        precision=precision,
        timeout=timeout,
        budget=budget,
        **terms,
    )
    sampling = sampling_of(experiment.settings)
    guess = guess_note(given_model, graph) if task.uses_model else ""
    setting = Conclusion(
        setup=tuple(setup),
        guess=SHORT_AUTO_GUESS if guess and default_model else guess,
        main_metrics=tuple(experiment.metrics)[: len(main)],
        n_sources=len(question.sources),
        valued=question.value is not None,
        whole=float(graph.n_nodes if question.value is None else question.value.sum()),
    )

    def conclude(results: Results) -> Conclusion:
        board = results.leaderboard(setting.judge)
        if not (task.chooses and board):
            return setting
        best = board[0]
        nodes = [results.graph().index(each) for each in results.seeds(method=best.method) or ()]
        found, fresh = best.cell.estimate, len(board) > 1 and bool(nodes)
        if fresh:
            judge, labels = experiment.metrics[setting.judge], [graph.labels[i] for i in nodes]
            found = _on_fresh_runs(judge, graph, labels, scenario, sampling, question, task)
        return attrs.evolve(
            setting,
            method=best.method,
            cost=None if question.cost is None else float(question.cost[nodes].sum()),
            outcome=(float(found.value), float(found.ci_low), float(found.ci_high)),
            fresh=fresh,
        )

    results = experiment._run(
        out, workers=workers, executor=executor, conclude=conclude, just_started=just_started
    )
    assert results._conclusion is not None
    truth = results.truth() if needs_truth else None
    if truth is None and needs_truth:  # no cell got as far as computing it
        truth = sample_influence(graph, scenario, sampling)
    return Findings(
        results=results,
        conclusion=results._conclusion,
        task=task,
        question=question,
        truth=truth,
        reworded=tuple(about_model) if default_model else (),
        left_out=tuple(left_out),
        own=tuple(label for label, each in experiment.methods.items() if isinstance(each, Given)),
        everything=everything,
    )


def _tables_and_columns(task: Task) -> tuple[list[str | Metric], list[str | Metric]]:
    """The task's metrics that get a table, with its judge last, and those that get a column."""
    listed = metrics_of(task)
    main, further = [], []
    for each in listed[1:]:
        if declared(resolve(each, Metric), "judges") == "ranking":
            main.append(each)
        else:
            further.append(each)
    return [*main, listed[0]], further


def _on_fresh_runs(
    judge: Metric,
    graph: Graph,
    labels: Sequence[Any],
    model: SpreadModel,
    sampling: Sampling,
    question: Question,
    task: Task,
) -> Estimate:
    trial = Trial(
        graph,
        given_method(labels, None, None),
        model,
        k=len(labels),
        runs=sampling.runs,
        rng=draw_key(generator(sampling.rng, "recheck")),
        question=question,
        task=task,
        goal=sampling.stopping,
    )
    with collect_notes():
        return as_estimate(judge.evaluate(trial))


def _each(given: Any) -> Iterator[Any]:
    return (item for _, item in items_of("", given))
