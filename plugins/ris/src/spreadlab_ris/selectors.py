"""IMM and OPIM-C: greedy coverage of enough reverse-reachable sets for a guarantee."""

import math
from abc import abstractmethod

import attrs
import numpy as np

from spreadlab import (
    Citation,
    Context,
    Graph,
    Integers,
    Question,
    SeedSelector,
    SpreadModel,
    note,
    parameters,
)
from spreadlab_ris.bounds import least_mean, least_ratio, sets_to_choose, sets_to_test
from spreadlab_ris.cover import Cover, best_cover, best_nodes, largest
from spreadlab_ris.pool import Pool
from spreadlab_ris.problem import GREEDY_SHARE, Problem
from spreadlab_ris.sampler import Sampler, memory_field
from spreadlab_ris.sentinels import Sentinels, choose_sentinels

_CHECKING_HITS = 2000
_MANY_NODES = 100_000
_ROOT_DISCOUNT = 0.7  # a root takes far less work than another member


@attrs.frozen
class _ReverseSelector(SeedSelector):
    supports_directed = True
    supports_weights = True
    supports_constraints = True

    epsilon: float = parameters.number(
        0.1, low=0.001, high=0.63, doc="The seeds reach 1 − 1/e − epsilon of the best spread."
    )
    delta: float | None = parameters.number(
        None,
        low=0,
        high=1,
        exclusive=True,
        doc="The chance that they do not; by default 1/n, and at most 0.01.",
    )
    memory: float = memory_field()

    @abstractmethod
    def _cover(
        self, sampler: Sampler, problem: Problem, sentinels: Sentinels, delta: float
    ) -> Cover | None:
        """Seeds with the guarantee, or None if the sentinels stand in the way of proving it."""

    @abstractmethod
    def _expected_sets(self, problem: Problem, optimum: float, size: float, saving: float) -> float:
        """About how many sets a run draws in all, if each takes the work of `size` members."""

    def select(self, graph: Graph, k: int, context: Context) -> Integers:
        problem, delta = self._problem(graph, k, context.question), self._delta(graph.n_nodes)
        sampler = self._sampler(graph, context.model, context.rng)
        sentinels = choose_sentinels(sampler, problem)
        if len(sentinels.nodes):
            delta /= 2  # the other half is for the second attempt
            cover = self._cover(sampler, problem, sentinels, delta)
            if cover is not None:
                return cover.seeds
        cover = self._cover(sampler, problem, Sentinels(), delta)
        assert cover is not None
        return cover.seeds

    def cost(self, graph: Graph, k: int, model: SpreadModel) -> float:
        n, rng = graph.n_nodes, np.random.default_rng(0)
        sampler, problem = self._sampler(graph, model, rng), Problem(n, k)
        sentinels = choose_sentinels(sampler, problem)
        members = min(max(50_000, 4 * n), 500_000) / sampler.slowness
        size = sampler.mean_size(members)
        # The hubs' spread stands in for the optimum, and errs towards a higher cost.
        hubs = best_nodes(graph.degrees, min(k, n))
        optimum = max(model.simulate(sampler.graph, hubs, 8, rng).mean, size, k)
        if len(sentinels.nodes):
            size = sampler.mean_search(math.ceil(2 * members / size) + 20, sentinels.nodes)
        per_member = 2.5e-8 * sampler.slowness * (1 + min(n / 200_000, 3))  # for cache misses
        sets = self._expected_sets(problem, optimum, size, sentinels.saving)
        return sets * size * per_member + 2e-7 * n + 1e-8 * k * k

    def _delta(self, n: int) -> float:
        return min(1 / n, 0.01) if self.delta is None else self.delta

    def _problem(self, graph: Graph, k: int, question: Question) -> Problem:
        problem = Problem(graph.n_nodes, k, question)
        if question.budget is not None:
            uncapped = attrs.evolve(question, max_seeds=None).most(graph.n_nodes)
            share = problem.share - self.epsilon
            if k < uncapped or share <= 0:
                note(f"{self.spec} claims no guarantee with this budget, k and epsilon.")
            else:
                note(
                    f"{self.spec} guarantees {share:.1%} of the best spread under a budget, in the "
                    "worst case. The metric optimality is a floor on the same share for these very "
                    "seeds, so the higher of the two holds."
                )
        return problem

    def _last_cover(self, pool: Pool, problem: Problem) -> Cover | None:
        """The cover of a pool so large that the greedy share of its best coverage is enough.

        A greedy choice is sure to reach that share. One that starts from sentinels is not, so it is
        compared with the ceiling, and None is returned if it falls short.
        """
        cover = best_cover(pool, problem, bounded=len(pool.sentinels) > 0)
        free = len(pool.sentinels) > len(problem.question.fixed)
        return None if free and cover.hits < problem.share * cover.ceiling else cover

    def _note_if_unproved(self, problem: Problem) -> None:
        if problem.floor < problem.total / problem.span:
            note(f"{self.spec} could not prove its guarantee, as the seeds reach so little value.")

    def _sampler(self, graph: Graph, model: SpreadModel, rng: np.random.Generator) -> Sampler:
        advice = f"Raise {self.name}[memory=...], or {self.name}[epsilon=...] for fewer samples."
        return Sampler(graph, model, rng, self.memory, advice)


@attrs.frozen
class IMM(_ReverseSelector):
    """Seeds within 1 − 1/e − epsilon of the best, from a sample sized for the worst case.

    Halves a guess at the best spread until samples confirm it, and then covers λ*/guess fresh
    reverse-reachable sets greedily (fresh, as Chen showed in 2018 that the proof needs). Costs
    O(k(n + m) log n / epsilon²) expected time. The model must offer reverse sampling.
    """

    name = "imm"
    family = "sampling"
    checked_against = "definition"
    citation = Citation(
        authors=("Tang, Youze", "Shi, Yanchen", "Xiao, Xiaokui"),
        title="Influence maximization in near-linear time: A martingale approach",
        venue="Proceedings of SIGMOD",
        year=2015,
        doi="10.1145/2723372.2723734",
        pages="1539-1554",
        key="tang2015",
    )

    def _cover(
        self, sampler: Sampler, problem: Problem, sentinels: Sentinels, delta: float
    ) -> Cover | None:
        is_large = min(problem.n, len(sampler.graph.indices)) > _MANY_NODES
        least = self._least_optimum
        if is_large or problem.question.budget is not None:
            least = self._checked_spread
        count = sets_to_choose(problem, self.epsilon, delta / 2)
        count *= _extra(sentinels.saving) / least(sampler, problem, sentinels.nodes, delta / 2)
        return self._last_cover(sampler.fill(sampler.new_pool(sentinels.nodes), count), problem)

    def _least_optimum(
        self, sampler: Sampler, problem: Problem, sentinels: Integers, delta: float
    ) -> float:
        """A lower bound on the best spread, wrong with chance `delta` at most."""
        k, rounds, slack = problem.k, math.log2(problem.span), math.sqrt(2) * self.epsilon
        pool = sampler.new_pool(sentinels)
        for halvings in range(1, int(rounds)):
            guess = problem.total / 2**halvings
            sampler.fill(pool, sets_to_test(problem, slack, delta / rounds) / guess)
            spread_per_hit = problem.total / pool.count / (1 + slack)
            if largest(pool.alone + pool.stored, k).sum() * spread_per_hit < guess:
                continue  # it would fall short even without overlaps, so spare the greedy choice
            bound = best_cover(pool, problem, bounded=False).hits * spread_per_hit
            if bound >= guess:
                return max(bound, problem.floor)
        self._note_if_unproved(problem)
        return max(problem.floor, problem.total / problem.span)

    def _checked_spread(
        self, sampler: Sampler, problem: Problem, sentinels: Integers, delta: float
    ) -> float:
        """The same kind of bound, from seeds that are chosen on one pool and checked on another.

        A budget or a large graph allows so many seed sets that a bound for all of them would take
        many samples.
        """
        choosing, checking = sampler.new_pool(sentinels), sampler.new_pool(sentinels)
        rounds = math.ceil(math.log2(problem.span)) + 1
        for doublings in range(rounds):
            count = _CHECKING_HITS << doublings
            cover = best_cover(sampler.fill(choosing, count, pools=2), problem, bounded=False)
            hits = sampler.fill(checking, count, pools=2).hits(cover.seeds)
            if hits >= _CHECKING_HITS:
                bound = least_mean(hits, delta / rounds)
                return max(bound * problem.total / count, problem.floor)
        self._note_if_unproved(problem)
        return max(problem.floor, problem.total / problem.span)

    def _expected_sets(self, problem: Problem, optimum: float, size: float, saving: float) -> float:
        final = sets_to_choose(problem, self.epsilon, self._delta(problem.n) / 2) / optimum
        first = 1.2 * final  # the phase that bounds the optimum
        if problem.n > _MANY_NODES:
            first = 3 * _CHECKING_HITS * problem.n / optimum
        return first + _extra(saving) * final


def _cheap_work(problem: Problem) -> float:
    """How many members are drawn in a few hundredths of a second. Larger graphs miss the cache.

    A budget gets more, because it can buy many cheap seeds whose gains are hard to tell apart.
    """
    members = 800_000 / (1 + problem.n / 100_000)
    return members if problem.question.budget is None else 4 * members


def _extra(saving: float) -> float:
    """The factor by which IMM draws more sets than it must, using the time that sentinels save.

    Beside a giant outbreak the other seeds' gains are tiny, and it takes more to tell them apart.
    """
    return min(max(saving / 4, 1), 6)


@attrs.frozen
class OPIMC(_ReverseSelector):
    """Seeds within 1 − 1/e − epsilon of the best, from a sample grown until that is proved.

    Chooses greedily on one pool of reverse-reachable sets and checks on a second, doubling both
    until the seeds' lower bound over the optimum's upper bound suffices. While sets are cheap,
    it goes on until the seeds do about as well on both pools. Costs IMM's time at worst and usually
    far less, for weaker seeds. The model must offer reverse sampling.
    """

    name = "opim-c"
    family = "sampling"
    checked_against = "definition"
    citation = Citation(
        authors=("Tang, Jing", "Tang, Xueyan", "Xiao, Xiaokui", "Yuan, Junsong"),
        title="Online processing algorithms for influence maximization",
        venue="Proceedings of SIGMOD",
        year=2018,
        doi="10.1145/3183713.3183749",
        pages="991-1005",
        key="tang2018",
    )

    def _cover(
        self, sampler: Sampler, problem: Problem, sentinels: Sentinels, delta: float
    ) -> Cover | None:
        choosing = sampler.new_even_pool(sentinels.nodes)
        checking = sampler.new_pool(sentinels.nodes)
        counts = self._schedule(problem, delta)
        for count in counts[:-1]:
            cover = best_cover(sampler.fill(choosing, count, pools=2), problem)
            hits = sampler.fill(checking, count, pools=2).hits(cover.seeds)
            own, round_delta = problem.worth(cover.seeds), 2 * delta / (3 * len(counts))
            ratio = least_ratio(hits, cover.ceiling, count, problem.total, own, round_delta)
            # Under a budget only half the greedy share is promised. Aim higher if the cover allows.
            aim = min(max(cover.hits / max(cover.ceiling, 1), problem.share), GREEDY_SHARE)
            # Seeds that do worse on fresh sets were partly chosen by luck. More sets cure that.
            seen = cover.hits - choosing.hits(sentinels.nodes)
            lucky = hits - checking.hits(sentinels.nodes) < (1 - self.epsilon / 10) * seen
            work = choosing.total_size + count * (sentinels.searched - _ROOT_DISCOUNT)
            if ratio >= aim - self.epsilon and not (lucky and work < _cheap_work(problem)):
                return cover
        self._note_if_unproved(problem)
        return self._last_cover(sampler.fill(choosing, counts[-1], pools=2), problem)

    def _schedule(self, problem: Problem, delta: float) -> list[int]:
        """Each round's pool size. The last needs no check, even if the best spread is the floor."""
        floor = max(problem.floor, problem.total / problem.span)
        enough = sets_to_choose(problem, self.epsilon, delta / 3) / floor
        counts = [math.ceil(enough * self.epsilon**2 * floor / problem.total)]
        while counts[-1] < enough:
            counts.append(2 * counts[-1])
        return counts

    def _expected_sets(self, problem: Problem, optimum: float, size: float, saving: float) -> float:
        # It stops once the seeds hit enough sets to outweigh both the noise and their overfitting.
        n, delta = problem.n, self._delta(problem.n)
        proof = (problem.k - 3 * math.log(delta)) / (self.epsilon + 0.1) ** 2 * n / optimum
        luck = min(
            problem.k * 20 / self.epsilon**2 * n / optimum,
            1.5 * _cheap_work(problem) / (size - _ROOT_DISCOUNT),
        )
        return 2 * max(proof, luck, self._schedule(problem, delta)[0])
