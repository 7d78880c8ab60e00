"""Choosing a method when the user names none: try the quick ones, and keep the best."""

import math
from collections.abc import Iterable

import attrs

from spreadlab.base.errors import Declined, SpreadlabError
from spreadlab.base.feedback import collect_notes, note
from spreadlab.base.specs import CoreSpec
from spreadlab.base.wording import counted
from spreadlab.evaluation.sampling import FIRST_RUNS
from spreadlab.evaluation.trial import Trial, supply_choice
from spreadlab.experiment.planning.default_methods import affordable_with_seconds, is_made_for
from spreadlab.experiment.planning.tasks import metrics_of
from spreadlab.graph.core import Graph
from spreadlab.graph.question import Question
from spreadlab.interfaces import (
    Component,
    Measure,
    Metric,
    SeedSelector,
    SpreadModel,
    Task,
)
from spreadlab.interfaces.task import DEFAULT_TASK
from spreadlab.kernels.random import draw_key, generator
from spreadlab.outcomes.estimates import Estimate, as_estimate
from spreadlab.outcomes.places import TOLERANCE
from spreadlab.registry.lookup import note_broken_packs, resolve, resolve_method

_FEW_ARCS = 100_000  # on more, judging dozens of measures would take minutes
_SCREENING_RUNS = 100
_SLOW_SECONDS = 2.0


def best_trial(
    graph: Graph,
    model: SpreadModel,
    k: int,
    runs: int,
    rng: int,
    question: Question,
    task: Task = DEFAULT_TASK,
) -> Trial:
    """The trial of whichever quick selector, or plain degree, does best by the task's judge.

    On a small graph where no selector aims at the task itself, the quick measures are tried too.
    The choices are judged on runs of their own, so that the trial's runs do not flatter the best.
    On a large graph, a few runs first rule out the choices that cannot lead by 1% or more, and the
    slow selectors that aim at the task are spared if the quicker ones lose to a simpler method.
    """
    degree = resolve_method(CoreSpec("degree"))
    baseline = Trial(graph, degree, model, k, runs, rng, question=question, task=task)
    try:
        judge = resolve(metrics_of(task)[0], Metric)
    except SpreadlabError as reason:
        note(f"Chose degree, as no other method could be tried. {reason}")
        return baseline

    is_large = len(graph.indices) > _FEW_ARCS
    tryout = _Tryout(baseline, judge, _SCREENING_RUNS if is_large else FIRST_RUNS)
    scores = {baseline: tryout.score(baseline)}
    selectors = tryout.trials(SeedSelector)
    slow = _slow_specialists(selectors) if is_large else []
    scores |= tryout.scores(trial for trial in selectors if trial not in slow)
    specialists = [trial for trial in scores if _is_specialist(trial)]
    if not specialists or max(scores, key=scores.__getitem__) in specialists:
        scores |= tryout.scores(slow)
    if not specialists and not is_large:
        scores |= tryout.scores(tryout.trials(Measure))
    note_broken_packs()
    best = max(scores, key=scores.__getitem__)
    if is_large and (rivals := tryout.rivals_of(best)):
        best = max([best, *rivals], key=_Tryout(baseline, judge, FIRST_RUNS).score)
    note(
        f"Chose {best.method.spec}, which did best in a short trial of "
        f"{counted(len(scores), 'quick method')}. Name another with method= (-m)."
    )
    return best


def _is_specialist(trial: Trial) -> bool:
    """Whether the method aims at the task's own outcome, which a measure only predicts."""
    method = trial.method
    uses_model = isinstance(method, SeedSelector) and method.uses_model
    return uses_model and is_made_for(trial.task, method)


def _slow_specialists(seconds: dict[Trial, float]) -> list[Trial]:
    """Those that would keep the user waiting. The quickest of the specialists is never one."""
    specialists = [trial for trial in seconds if _is_specialist(trial)]
    quickest = min((seconds[trial] for trial in specialists), default=0.0)
    return [trial for trial in specialists if seconds[trial] > max(quickest, _SLOW_SECONDS)]


class _Tryout:
    """Judges the choices of several trials on the same runs, which none of them has seen."""

    def __init__(self, baseline: Trial, judge: Metric, runs: int) -> None:
        rng = draw_key(generator(baseline.rng, "tryout"))
        self._judged = attrs.evolve(baseline, runs=runs, rng=rng, shared={})
        self._baseline, self._judge = baseline, judge
        self._tried: dict[frozenset[int], tuple[Trial, Estimate]] = {}

    def trials(self, kind: type[Component]) -> dict[Trial, float]:
        """A trial of each quick method of this kind, with the seconds that it would take."""
        baseline = self._baseline
        with collect_notes():
            methods = affordable_with_seconds(
                baseline.graph, baseline.model, max(baseline.k, 1), kind, task=baseline.task
            )
        return {
            baseline.with_method(method): seconds
            for method, seconds in methods
            if method.spec != baseline.method.spec
        }

    def scores(self, trials: Iterable[Trial]) -> dict[Trial, float]:
        """The score of each of `trials` whose method accepts the question."""
        found = {}
        for trial in trials:
            try:
                found[trial] = self.score(trial)
            except Declined:
                continue
            except Exception as error:  # a pack's fault must not stop the others' methods
                note(f"Left out {trial.method.spec}, which raised {error!r}.")
        return found

    def score(self, trial: Trial) -> float:
        """Higher is better, and a choice that has no value is worst."""
        value = self._estimate(trial).value
        if math.isnan(value):
            return -math.inf
        return value if self._judge.higher_is_better else -value

    def rivals_of(self, best: Trial) -> list[Trial]:
        """A trial for each other choice so far that may truly be better by a share that matters."""
        leader = self._estimate(best)
        negligible = TOLERANCE * abs(leader.value)
        return [
            trial
            for trial, estimate in self._tried.values()
            if estimate is not leader and self._greatest_lead(estimate, leader) > negligible
        ]

    def _greatest_lead(self, one: Estimate, other: Estimate) -> float:
        """The most by which `one` may be better than `other`; infinite if there is no telling."""
        low, high = _gap_interval(one, other)
        lead = high if self._judge.higher_is_better else -low
        return math.inf if math.isnan(lead) else lead

    def _estimate(self, trial: Trial) -> Estimate:
        with collect_notes():
            chosen = frozenset(trial.seeds.tolist())
            if chosen not in self._tried:
                self._tried[chosen] = trial, self._evaluate(trial)
        return self._tried[chosen][1]

    def _evaluate(self, trial: Trial) -> Estimate:
        judged = attrs.evolve(self._judged, method=trial.method, k=len(trial.seeds))
        choice = trial.ranking if isinstance(trial.method, Measure) else trial.seeds
        supply_choice(judged, choice, seconds=math.nan, notes=())
        return as_estimate(self._judge.evaluate(judged))


def _gap_interval(one: Estimate, other: Estimate) -> tuple[float, float]:
    """`one` minus `other`: run by run if both have samples of the same runs, else by intervals."""
    if one.samples is None or other.samples is None or len(one.samples) != len(other.samples):
        return one.ci_low - other.ci_high, one.ci_high - other.ci_low
    gap = Estimate.of_mean(one.samples - other.samples)
    return gap.ci_low, gap.ci_high
