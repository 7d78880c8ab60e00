"""The simulations: outbreaks from a set of seeds, every node's influence, and its repeatability."""

import attrs
import numpy as np

from spreadlab.base import limits
from spreadlab.base.arrays import Integers, Scores
from spreadlab.base.errors import SpreadlabError
from spreadlab.evaluation import settling
from spreadlab.evaluation.rounds import Batch, BatchMeans, Round, Simulation, run_here
from spreadlab.evaluation.scenario import Scenario, check_seeds, own_values
from spreadlab.evaluation.slow_models import warn_if_slow
from spreadlab.graph.core import Graph
from spreadlab.interfaces import SpreadModel
from spreadlab.kernels.correlation import kendall_tau
from spreadlab.kernels.random import Seed, draw_key, generator, root_seed
from spreadlab.outcomes.margins import AMPLE_EVENTS, sample_interval
from spreadlab.outcomes.outbreaks import Outbreaks
from spreadlab.outcomes.places import TOLERANCE
from spreadlab.outcomes.ranking import BATCHES, Influence, tie_levels
from spreadlab.outcomes.risk import Risk
from spreadlab.parameters import whole_number

_REPEATED_NODES = 10_000
_MANY_NODES = 500_000  # on fewer, whole worlds cost little more than the sample


@attrs.frozen
class StoppingRule:
    """Keep doubling the runs until a 95% margin is at most `precision` of its estimate.

    With `settle`, influence is instead simulated until its top places are settled, and every
    simulation stops once it has used the work that suits its graph. `seed_sets` share that work.
    With `top_only`, the nodes outside the top get only the runs that it takes to rule them out.
    Unless it is `quiet`, a note says when the precision was not reached.
    """

    precision: float
    max_runs: int
    settle: bool = False
    seed_sets: int = 1
    top_only: bool = False
    quiet: bool = False


@attrs.frozen
class Sampling:
    """How to simulate: `runs` runs from the streams of `rng`, and more if `stopping` asks."""

    runs: int
    rng: int
    stopping: StoppingRule | None = None


FIRST_RUNS = 1000
"""Where `runs="auto"` starts."""
SETTLING = StoppingRule(precision=TOLERANCE, max_runs=1_000_000, settle=True, top_only=True)


def simulate_outbreaks(
    graph: Graph, model: SpreadModel, seeds: Integers, sampling: Sampling
) -> Simulation[Outbreaks]:
    """Outbreaks from `seeds`, whose order and repeats do not matter."""
    seeds, rule = np.unique(seeds).astype(np.int64), sampling.stopping
    check_seeds(model, graph, seeds)
    has_random_source = isinstance(model, Scenario) and model.random_source
    if not len(seeds) and not has_random_source:  # no seed fitted the budget
        sizes = np.zeros(sampling.runs, dtype=np.int64)
        return Outbreaks(sizes, curve=[0], curve_std=[0], interval=(0, 0))
    schedule, values = _Schedule(sampling, _smallest_batch(graph)), own_values(model, graph)
    values = None if values is None else np.nan_to_num(values)
    parts: list[Outbreaks] = yield Round(seeds, schedule.next_batches(), sampling.rng)
    found = Outbreaks.concatenate(parts)
    large = yield from _large_outbreak(graph, model, seeds, found, sampling.rng)
    if rule and rule.settle:
        schedule.limit(settling.affordable_outbreaks(graph, model, found.mean) // rule.seed_sets)
    while True:
        found = attrs.evolve(found, interval=_interval(graph, values, seeds, found, large))
        margin = (found.ci[1] - found.mean) / found.mean if found.mean else 0.0
        notes = schedule.closing_notes("the spread", margin)
        if notes is not None:
            return attrs.evolve(found, notes=(*found.notes, *notes))
        parts += yield Round(seeds, schedule.next_batches(), sampling.rng)
        found = Outbreaks.concatenate(parts)


def _smallest_batch(graph: Graph) -> int:
    """Runs on a small graph are too short to be worth many calls."""
    return min(max(2_000_000 // (len(graph.indices) + 1), 5), 500)


def _large_outbreak(
    graph: Graph, model: SpreadModel, seeds: Integers, found: Outbreaks, rng: int
) -> Simulation[float]:
    """The typical size of the large outbreaks that these runs may have missed, or 0.

    It is estimated from a few runs from the hub, the node with the most arcs. That is not needed if
    the seeds have as many arcs, or if their own runs already include many large outbreaks.
    """
    runs, arcs = len(found.sizes), graph.degrees[seeds].sum()
    values = own_values(model, graph)
    if values is None:
        hub, total = graph.cached("hub", lambda: int(graph.degrees.argmax())), float(graph.n_nodes)
    else:
        hub, total = int(np.where(np.isnan(values), -1, graph.degrees).argmax()), np.nansum(values)
    saw_many_large = runs * found.sizes.var() > AMPLE_EVENTS * total**2
    if runs < 2 or saw_many_large or not 0 < arcs < graph.degrees[hub]:
        return 0.0
    pilot_batch = (-1, min(runs, 100))  # no other batch has the stream -1
    (pilot,) = yield Round(np.array([hub]), [pilot_batch], rng)
    sizes = pilot.sizes.astype(np.float64)
    return float((sizes**2).sum() / (sizes.sum() or 1))


def _interval(
    graph: Graph, values: Scores | None, seeds: Integers, found: Outbreaks, large: float
) -> tuple[float, float] | None:
    """The 95% interval of the spread, clipped to the sizes that an outbreak can have.

    An outbreak is assumed to hold its seeds and to stay within their components. A bound is dropped
    if any run broke it.
    """
    sizes = found.sizes
    if len(sizes) < 2:
        return None

    def worth(nodes: Integers) -> float:
        return len(nodes) if values is None else float(values[nodes].sum())

    least, most = worth(seeds), graph.n_nodes if values is None else float(values.sum())
    if len(seeds) and not graph.degrees[seeds].any():
        most = least
    elif large > 10 * found.mean:  # only then are the components worth finding
        most = worth(np.flatnonzero(np.isin(graph.components(), graph.components()[seeds])))
    least = min(least, found.mean) if sizes.min() >= least * (1 - 1e-9) else 0
    most = max(most, found.mean) if sizes.max() <= most * (1 + 1e-9) else np.inf
    step = 1 if values is None else float(values.max())
    low, high = sample_interval(sizes.astype(np.float64), step, min(large, most) - found.mean)
    return float(max(low, least)), float(min(high, most))


def simulate_influence(
    graph: Graph, model: SpreadModel, sampling: Sampling
) -> Simulation[Influence]:
    """Every node's mean outbreak size as the sole seed."""
    if sampling.stopping and sampling.stopping.settle:
        runs = settling.first_runs(graph, model, sampling.stopping.top_only)
        first = yield from simulate_influence(graph, model, Sampling(runs, sampling.rng))
        return (yield from settling.settle(first, model, sampling.rng))
    name, value = model.spec, own_values(model, graph)
    schedule = _Schedule(sampling, 1)
    means = np.zeros((min(sampling.runs, BATCHES), graph.n_nodes))
    counts, totals = np.zeros(len(means), dtype=np.int64), np.zeros(graph.n_nodes)
    said: dict[str, None] = {}
    while True:
        batches = schedule.next_batches()
        results = yield Round(None, batches, sampling.rng, "alone")
        # Later rounds are folded into the rows of the first, so memory does not grow.
        for (stream, runs), batch in zip(batches, results, strict=True):
            row = stream % BATCHES
            counts[row] += runs
            means[row] += (batch.means - means[row]) * (runs / counts[row])
            totals += runs * batch.means
            said |= dict.fromkeys(batch.notes)
        results.clear()
        scores = totals / counts.sum()
        found = Influence(graph, scores, name=name, batches=means, batch_runs=counts, value=value)
        margin = _median_margin(found) if sampling.stopping else 0.0
        notes = schedule.closing_notes("the median node's influence", margin)
        if notes is not None:
            return attrs.evolve(found, notes=(*said, *notes))


def simulate_risk(
    graph: Graph, model: SpreadModel, seeds: Integers, sampling: Sampling
) -> Simulation[Risk]:
    """Each node's chance of being reached from `seeds`, in the first `sampling.runs` runs."""
    seeds = np.unique(seeds).astype(np.int64)
    check_seeds(model, graph, seeds)
    batches = _Schedule(sampling, _smallest_batch(graph)).next_batches()
    results = yield Round(seeds, batches, sampling.rng, "risk")
    counts = np.rint(_totals(batches, results))
    certain = np.zeros(graph.n_nodes, dtype=bool)
    certain[seeds] = counts[seeds] == sampling.runs
    if isinstance(model, Scenario):
        certain[model.blocked] = True
    shares, notes = counts / sampling.runs, results[0].notes
    return Risk(graph, shares, name=model.spec, notes=notes, runs=sampling.runs, certain=certain)


def simulate_noise_ceiling(truth: Influence, model: SpreadModel, rng: int) -> Simulation[float]:
    """Kendall's tau-b between `truth` and a second, independent simulation of as many runs.

    Under percolation on a large graph, only a random sample of the nodes is simulated again. Tau is
    a mean over pairs of nodes, so the sample's pairs estimate it.
    """
    graph, draws = truth.graph, generator(rng, "noise ceiling")
    again = Sampling(truth.runs, draw_key(draws))
    is_large = min(graph.n_nodes, len(graph.indices)) > _MANY_NODES
    if is_large and settling.percolation_chance(graph, model) is not None:
        nodes = np.sort(draws.choice(graph.n_nodes, _REPEATED_NODES, replace=False))
        batches = _Schedule(again, 1).next_batches()
        results = yield Round(nodes, batches, again.rng, "clusters")
        return kendall_tau(tie_levels(_totals(batches, results)), truth.levels[nodes])
    second = yield from simulate_influence(graph, model, again)
    return kendall_tau(second.levels, truth.levels)


def _totals(batches: list[Batch], results: list[BatchMeans]) -> Scores:
    """Each node's sum over all the runs of a round."""
    totals = np.zeros(len(results[0].means))
    for (_, runs), batch in zip(batches, results, strict=True):
        totals += runs * batch.means
    return totals


def _median_margin(influence: Influence) -> float:
    varies = influence.stderr > 1e-9  # exact scores, as of isolated nodes, would lower the median
    margins = (influence.ci[1] - influence.scores)[varies] / influence.scores[varies]
    return float(np.median(margins)) if len(margins) else 0.0


class _Schedule:
    """Cuts runs into rounds of batches of at least `smallest` runs.

    A later round only adds runs, so samples of different lengths still share their first ones.
    """

    def __init__(self, sampling: Sampling, smallest: int) -> None:
        self._sampling, self._smallest = sampling, smallest
        self._runs = self._rounds = 0
        self._most = sampling.stopping.max_runs if sampling.stopping else sampling.runs

    def limit(self, runs: int) -> None:
        self._most = min(self._most, runs)

    def next_batches(self) -> list[Batch]:
        more = min(self._runs, self._most - self._runs) if self._runs else self._sampling.runs
        count = max(1, min(BATCHES, more // self._smallest))
        sizes = np.full(count, more // count)
        sizes[: more % count] += 1
        self._runs, self._rounds = self._runs + more, self._rounds + 1
        return list(enumerate(sizes.tolist(), BATCHES * (self._rounds - 1)))

    def closing_notes(self, subject: str, margin: float) -> tuple[str, ...] | None:
        """What to say if the simulation ends with this relative margin; None if it goes on."""
        rule = self._sampling.stopping
        if rule is None or margin <= rule.precision:
            return ()
        if self._runs < self._most:
            return None
        if rule.quiet:
            return ()
        limit = f"After {self._runs:,} runs" if rule.settle else f"At max_runs = {self._runs:,}"
        return (
            f"{limit}, {subject} is known to ±{margin:.2%}, "
            f"short of the ±{rule.precision:.2%} asked for.",
        )


def sample_outbreaks(
    graph: Graph, model: SpreadModel, seeds: Integers, sampling: Sampling
) -> Outbreaks:
    return run_here(graph, model, simulate_outbreaks(graph, model, seeds, sampling))


def sample_influence(graph: Graph, model: SpreadModel, sampling: Sampling) -> Influence:
    settles = sampling.stopping is not None and sampling.stopping.settle
    if not settles:  # settling limits its own work, so it needs no warning
        warn_if_slow(graph, model, sampling.runs)
    return run_here(graph, model, simulate_influence(graph, model, sampling))


def user_sampling(runs: object, rng: Seed) -> Sampling:
    """What `simulate` and `influence` were given, checked."""
    count = check_runs(runs)
    if count == "auto":
        return Sampling(FIRST_RUNS, root_seed(rng), SETTLING)
    return Sampling(int(count), root_seed(rng))


def check_runs(runs: object) -> int | str:
    try:
        return "auto" if runs == "auto" else whole_number("runs", runs, 1, limits.RUNS)
    except SpreadlabError:
        raise SpreadlabError(
            f"runs must be a whole number from 1 to {limits.RUNS}, or auto; got {runs!r}."
        ) from None
