"""How well a method agrees with the simulated influence, or with another method.

Rankings are compared best first, so agreement is positive even where lower scores are better.
Against the influence, the interval covers the mean of the value over repeated simulations of as
many runs. Noise lowers that mean, so it is not an interval for agreement with the exact influence.
"""

import weakref
from abc import abstractmethod
from collections.abc import Callable, Collection

import attrs
import numpy as np

from spreadlab import (
    Citation,
    Declined,
    Estimate,
    Influence,
    Integers,
    Measure,
    Metric,
    Ranking,
    SeedSelector,
    Trial,
    note,
    parameters,
)
from spreadlab.kernels import kendall_tau, map_chunks, mid_ranks, pearson_r

_AGAINST = "Compare with this instead of the simulated influence."
_SAMPLED_NODES = 100_000
_FEWEST_UNTIED = 50  # of the sampled nodes, outside the largest tie


@attrs.frozen(kw_only=True)
class _Correlation(Metric):
    against: Measure | None = parameters.measure(None, doc=_AGAINST)

    def requirements(self) -> Collection[str]:
        return ("ranking",) if self.against else ("ranking", "truth")

    def evaluate(self, trial: Trial) -> Estimate:
        ranking = trial.ranking
        if self.against:
            reference = trial.with_method(self.against).ranking
            return Estimate(self._correlator(ranking, reference)(reference))
        truth = trial.truth

        def compute() -> Estimate:
            value = self._correlator(ranking, truth)(truth)
            replicates = self._replicates(trial, value)
            step = 4 / (len(truth) * (len(truth) - 1))  # what one swapped pair does to tau
            return Estimate.of_replicates(value, replicates, low=-1, high=1, step=step)

        # The result is the same at every k, so it is cached. The cache key holds the ground truth
        # by a weak reference, so that a large one can be freed.
        return trial.shared((self, ranking, weakref.ref(truth)), compute)

    def _replicates(self, trial: Trial, value: float) -> list[float]:
        """What `value`, the correlation with the truth, becomes on each of the truth's replicas."""
        return self._on_replicas(trial.ranking, trial.truth)

    def _on_replicas(self, ranking: Ranking, truth: Influence) -> list[float]:
        correlate, replicas = self._correlator(ranking, truth), truth.replicas
        large = len(truth) > 20_000
        found = map_chunks(
            lambda i, _: correlate(replicas[i]), len(replicas), 1, "Intervals", threaded=large
        )
        return list(found)

    @abstractmethod
    def _correlator(self, ranking: Ranking, reference: Ranking) -> Callable[[Ranking], float]:
        """The correlation of `ranking` with `reference`, or with a replica of it."""

    def _require_variety(self, places: Integers, ranking: Ranking) -> None:
        if len(places) == 0 or places.min() == places.max():
            raise Declined(f"{self.name} is undefined: {ranking.name} scores all nodes alike.")


@attrs.frozen(kw_only=True)
class _RankCorrelation(_Correlation):
    ties: str = parameters.choice(
        "keep", "order", doc="order first breaks ties by node order, as some papers do."
    )

    def _replicates(self, trial: Trial, value: float) -> list[float]:
        """On a large graph, they scatter round `value` as they do on a random sample of the nodes.

        Fewer nodes average out less of the noise, so this errs towards a wider interval.
        """
        graph = trial.graph
        if min(graph.n_nodes, len(graph.indices)) <= 2 * _SAMPLED_NODES:
            return super()._replicates(trial, value)
        nodes, truth = _sampled_truth(trial)
        ranking = attrs.evolve(trial.ranking, graph=truth.graph, scores=trial.ranking.scores[nodes])
        if _nearly_all_tie(ranking) or _nearly_all_tie(truth):  # the sample may miss the others
            return super()._replicates(trial, value)
        on_sample = self._correlator(ranking, truth)(truth)
        return [value + each - on_sample for each in self._on_replicas(ranking, truth)]

    def _places(self, ranking: Ranking) -> Integers:
        if self.ties == "keep":
            return ranking.levels
        places = np.empty(len(ranking), dtype=np.int64)
        places[ranking.order] = np.arange(len(ranking))
        return places

    def _our_places(self, ranking: Ranking, reference: Ranking) -> Integers:
        for each in (ranking, reference):
            self._require_variety(self._places(each), each)
        return self._places(ranking)


def _sampled_truth(trial: Trial) -> tuple[Integers, Influence]:
    """A random sample of the nodes, the same for every method, and the truth on those alone."""
    truth = trial.truth
    samples: weakref.WeakKeyDictionary[Influence, tuple[Integers, Influence]]
    samples = trial.shared("sampled truths", weakref.WeakKeyDictionary)
    if truth not in samples:
        rng = trial.generator("sampled truth")
        nodes = np.sort(rng.choice(len(truth), _SAMPLED_NODES, replace=False))
        part = Influence(
            truth.graph.subgraph(nodes),
            truth.scores[nodes],
            name=truth.name,
            batches=truth.batches[:, nodes],
            batch_runs=truth.batch_runs,
        )
        samples[truth] = nodes, part
    return samples[truth]


def _nearly_all_tie(ranking: Ranking) -> bool:
    return bool(len(ranking) - np.bincount(ranking.levels).max() < _FEWEST_UNTIED)


@attrs.frozen(kw_only=True)
class Kendall(_RankCorrelation):
    """Kendall's tau between the method's ranking and the simulated influence.

    A note says when the noise of the simulation, more than the method, holds tau down.
    """

    name = "kendall"
    citation = Citation(
        authors=("Kendall, M. G.",),
        title="The treatment of ties in ranking problems",
        venue="Biometrika",
        year=1945,
        doi="10.1093/biomet/33.3.239",
        volume="33",
        pages="239-251",
        key="kendall1945",
    )
    display_name = "Kendall's tau"

    variant: str = parameters.choice(
        "b", "a", doc="tau-b allows for ties; tau-a divides by all pairs."
    )

    @property
    def judges(self) -> str:  # type: ignore[override]
        return "" if self.against else "ranking"

    def shows_noise_ceiling(self) -> bool:
        return self.against is None and self.ties == "keep" and self.variant == "b"

    def evaluate(self, trial: Trial) -> Estimate:
        tau = super().evaluate(trial)
        if not self.against and limited_by_noise(tau.value, trial.noise_ceiling):
            runs = f"{trial.truth.runs:,} runs" if trial.truth.runs > 1 else "1 run"
            note(
                f"Noise limits tau: two independent simulations of {runs} agree only to "
                f"{trial.noise_ceiling:.2f}. More runs would raise it for the best methods."
            )
        return tau

    def _correlator(self, ranking: Ranking, reference: Ranking) -> Callable[[Ranking], float]:
        ours = self._our_places(ranking, reference)
        return lambda other: kendall_tau(ours, self._places(other), variant=self.variant)


def limited_by_noise(tau: float, ceiling: float) -> bool:
    """Whether simulation noise explains at least two thirds of the gap between `tau` and 1.

    `ceiling` is the tau between two independent simulations of the ground truth.
    """
    return ceiling < 0.9 and tau > 0 and 1 - ceiling >= (1 - tau) * 2 / 3


@attrs.frozen(kw_only=True)
class Spearman(_RankCorrelation):
    """Spearman's rho between the method's ranking and the simulated influence."""

    name = "spearman"
    citation = Citation(
        authors=("Spearman, C.",),
        title="The proof and measurement of association between two things",
        venue="American Journal of Psychology",
        year=1904,
        doi="10.2307/1412159",
        volume="15",
        pages="72-101",
        key="spearman1904",
    )

    def _correlator(self, ranking: Ranking, reference: Ranking) -> Callable[[Ranking], float]:
        ours = mid_ranks(self._our_places(ranking, reference))
        return lambda other: pearson_r(ours, mid_ranks(self._places(other)))


@attrs.frozen(kw_only=True)
class Pearson(_Correlation):
    """Pearson's r between the method's scores and the simulated influence."""

    name = "pearson"

    def _correlator(self, ranking: Ranking, reference: Ranking) -> Callable[[Ranking], float]:
        defined = np.isfinite(ranking.scores) & np.isfinite(reference.scores)
        if not defined.all():
            count = int((~defined).sum())
            nodes = "nodes" if count > 1 else "node"
            note(f"pearson leaves out {count:,} {nodes} without a score.")
        for each in (ranking, reference):
            self._require_variety(each.levels[defined], each)
        sign = 1 if ranking.higher_is_better == reference.higher_is_better else -1
        ours = ranking.scores[defined]
        return lambda other: sign * pearson_r(ours, other.scores[defined])


@attrs.frozen(kw_only=True)
class _SharedSeeds(Metric):
    against: Measure | SeedSelector | None = parameters.method(None, doc=_AGAINST)

    def requirements(self) -> Collection[str]:
        return ("seeds",) if self.against else ("seeds", "truth")

    @abstractmethod
    def _share(self, common: float, k: int) -> float: ...

    def evaluate(self, trial: Trial) -> Estimate:
        seeds, k = trial.seeds, trial.k
        if not k:
            raise Declined(f"{self.name} is undefined: no seed fits the budget.")

        if self.against:
            theirs = trial.with_method(self.against).seeds
            return Estimate(self._share(len(np.intersect1d(seeds, theirs)), k))

        def share(truth: Ranking) -> float:
            """Nodes that tie across the k-th place share the places that are left equally."""
            levels, last = truth.levels, truth.levels[truth.order[k - 1]]
            part = (k - (levels < last).sum()) / (levels == last).sum()
            ours = levels[seeds]
            return self._share((ours < last).sum() + part * (ours == last).sum(), k)

        value, *replicates = map(share, (trial.truth, *trial.truth.replicas))
        step = 1 - self._share(k - 1, k)
        return Estimate.of_replicates(value, replicates, low=0, high=1, step=step)


@attrs.frozen(kw_only=True)
class Overlap(_SharedSeeds):
    """The share of the method's k seeds that are among the k most influential nodes."""

    name = "overlap"

    def _share(self, common: float, k: int) -> float:
        return common / k


@attrs.frozen(kw_only=True)
class Jaccard(_SharedSeeds):
    """The method's k seeds and the k most influential nodes: intersection over union."""

    name = "jaccard"

    def _share(self, common: float, k: int) -> float:
        return common / (2 * k - common)
