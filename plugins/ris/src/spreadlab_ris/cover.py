"""Greedy maximum coverage, with a ceiling on what any other choice could cover."""

import math

import attrs
import numpy as np

from spreadlab import Floats, Integers
from spreadlab_ris.pool import Pool
from spreadlab_ris.problem import Problem

_WATCHED = 1000


@attrs.frozen(eq=False)
class Cover:
    """Seeds in order of choice, the sets that they hit, and a bound on any allowed seeds' hits."""

    seeds: Integers
    hits: int
    ceiling: int


def greedy_cover(pool: Pool, k: int) -> Cover:
    """Take the node that hits most of the sets not yet hit, k times.

    Coverage is submodular, so at any step the hits so far plus the k largest gains bound the hits
    of the best k seeds. The ceiling is the least of these bounds.

    Gains only fall, so it is enough to watch a short list of leaders. No other node's gain exceeds
    `bar`, and the list is made anew when fewer than k leaders still reach it. The pool's sentinels
    are taken first, because the other nodes' gains are right only after that.
    """
    gains = pool.alone + pool.stored
    struck = np.zeros(pool.n_stored, np.bool_)
    seeds: list[int] = pool.sentinels.tolist()
    hits, ceiling = 0, pool.count
    for seed in seeds:
        hits += int(gains[seed])
        pool.strike(seed, struck, gains)
        gains[seed] = -1
    leaders, bar = _leaders(gains, k)
    while True:
        standing = gains[leaders]
        best = largest(standing, k)
        if best.min() < bar:
            leaders, bar = _leaders(gains, k)
            continue
        ceiling = min(ceiling, hits + int(np.maximum(best, 0).sum()))
        if len(seeds) == k:
            return Cover(np.array(seeds), hits, ceiling)
        seed = int(leaders[standing.argmax()])
        seeds.append(seed)
        hits += int(gains[seed])
        pool.strike(seed, struck, gains)
        gains[seed] = -1  # behind even the nodes that have nothing left to gain


def best_cover(pool: Pool, problem: Problem, *, bounded: bool = True) -> Cover:
    """The greedy cover that the problem allows.

    Under a budget, going by gain per cost can miss one expensive node that is worth more than all
    the cheap ones. So the choice is also made by plain gain, which starts with that node.
    Without `bounded`, no work is spent on a tight ceiling.
    """
    question = problem.question
    if not question.constrained:
        return greedy_cover(pool, problem.k)
    prices = [np.ones(problem.n)]
    if question.cost is not None:
        prices.insert(0, np.maximum(question.cost, 1e-100))
    covers = [_constrained_cover(pool, problem, each, bounded) for each in prices]
    best = max(covers, key=lambda cover: cover.hits)
    return attrs.evolve(best, ceiling=min(cover.ceiling for cover in covers))


def _constrained_cover(pool: Pool, problem: Problem, prices: Floats, bounded: bool) -> Cover:
    question, gains = problem.question, pool.alone + pool.stored
    struck = np.zeros(pool.n_stored, np.bool_)
    seeds = list(dict.fromkeys([*question.fixed.tolist(), *pool.sentinels.tolist()]))

    def take(seed: int) -> int:
        gain = int(gains[seed])
        pool.strike(seed, struck, gains)
        gains[seed] = 0
        return gain

    hits, ceiling = sum(take(seed) for seed in seeds), pool.count
    is_open = question.allowed(problem.n)
    everyone = np.flatnonzero(is_open)
    costs = np.zeros(problem.n) if question.cost is None else question.cost
    is_open[seeds] = False
    settled = len(seeds)
    leaders, bar = everyone[:0], math.inf  # as in `greedy_cover`, a short list is watched
    while True:
        left = question.left(seeds)
        leaders = leaders[is_open[leaders] & (costs[leaders] <= left)]
        if (gains[leaders] / prices[leaders]).max(initial=-1) < bar:
            leaders = np.flatnonzero(is_open & (costs <= left))
            ratios = gains[leaders] / prices[leaders]
            bar = float(np.partition(ratios, -_WATCHED)[-_WATCHED]) if len(ratios) > _WATCHED else 0
            leaders = leaders[ratios >= bar]
        done = len(seeds) == problem.k or not len(leaders)
        # The bound needs a sort, so it is taken only after 0, 1, 2, 4, ... choices, and at the end.
        is_power_of_two = (len(seeds) - settled).bit_count() <= 1
        if bounded and (done or is_power_of_two):
            ceiling = min(ceiling, hits + _most_gain(gains[everyone], everyone, problem))
        if done:
            return Cover(np.array(seeds, dtype=np.int64), hits, ceiling)
        seeds.append(int(leaders[(gains[leaders] / prices[leaders]).argmax()]))
        hits += take(seeds[-1])
        is_open[seeds[-1]] = False


def _most_gain(gains: Integers, nodes: Integers, problem: Problem) -> int:
    """A bound on what allowed seeds can add: the largest gains, or a fractional knapsack."""
    question, room = problem.question, problem.k - len(problem.question.fixed)
    bound = float(largest(gains, room).sum()) if room else 0.0
    if question.cost is not None:
        costs = np.maximum(question.cost[nodes], 1e-100)
        order = np.argsort(-gains / costs)
        left = question.left(question.fixed) - np.cumsum(costs[order]) + costs[order]
        parts = np.where(costs[order] > 1e-100, np.clip(left / costs[order], 0, 1), 1)
        bound = min(bound, float((parts * gains[order]).sum()))
    return math.ceil(bound)


def largest(values: Integers, count: int) -> Integers:
    """The `count` largest values, in no order.

    Partitioning is slow where most values tie, as most nodes' hits do. So a long array is first
    cut down to the values above a bar, which is taken from an evenly spaced sample.
    """
    if len(values) > 64 * count:
        bar = np.sort(values[:: len(values) // (16 * count)])[-count]
        above = values[values > bar]
        values = np.concatenate([above, np.full(max(count - len(above), 0), bar)])
    return np.partition(values, -count)[-count:]


def best_nodes(values: Integers, count: int) -> Integers:
    """The `count` nodes of the largest values, in ascending order. Ties go to the lower index."""
    bar = largest(values, count).min()
    above = np.flatnonzero(values > bar)
    return np.union1d(above, np.flatnonzero(values == bar)[: count - len(above)])


def _leaders(gains: Integers, k: int) -> tuple[Integers, int]:
    """A few times k nodes, and a gain that no other node exceeds."""
    leaders = best_nodes(gains, min(2 * k + 500, len(gains)))
    return leaders, int(gains[leaders].min()) if len(leaders) < len(gains) else -1
