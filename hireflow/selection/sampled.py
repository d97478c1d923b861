"""The paper's Algorithm 1, and Monte Carlo: the same search on the mean of many samples."""

import heapq
import itertools

import numpy as np

from hireflow.selection.arguments import Floats
from hireflow.selection.problem import Problem
from hireflow.selection.search import without_tests

MONTE_CARLO_DRAWS = 1000


def sampled_plan(problem: Problem, draws: int) -> tuple[int, int]:
    """The (u, k) that looks best on this many draws of every test score."""
    rng = np.random.default_rng(problem.terms.seed or 0)
    n, plain = problem.size, without_tests(problem).u
    means = np.append(problem.values, problem.pending_values)
    sigma = np.append(problem.sigma, problem.pending_sigma)
    samples = [means + sigma * problem.noise.draw(rng, means.size) for _ in range(draws)]

    def row(u: int, first: int, last: int) -> Floats:
        """Estimated values of the plans (u, first), ..., (u, last)."""
        total = np.zeros(last - first + 1)
        for sample in samples:
            total += _second_stage(
                problem, u, np.append(sample[u:first], sample[n:]), sample[first:last]
            )
        tests = np.arange(first - u, last - u + 1)
        costs = tests * problem.test_cost + (tests > 0) * problem.setup_cost
        return problem.head(u) + total / draws - costs

    # Step 1: Theorem 3's region, u ≤ u' ≤ k ≤ z', with z' estimated from the same draws.
    shortlists = row(0, problem.least_k, n)
    shortlists[:1] -= problem.setup_cost if problem.least_k == 0 else 0
    widest = n - int(shortlists[::-1].argmax())
    # Step 2: the best plan in the region.
    best, value = (plain, plain), float(row(plain, plain, plain)[0])
    value += problem.rounding(value, 0, 0)
    for u in range(min(plain, problem.seats - 1), -1, -1):
        last = min(widest, u + problem.capacity)
        if last < plain:
            break
        values = row(u, plain, last)
        k = last - int(values[::-1].argmax())
        if values[k - plain] > value:
            best, value = (u, k), float(values[k - plain])
    return best


def _second_stage(problem: Problem, u: int, tested: Floats, further: Floats) -> Floats:
    """F_z for the scores in `tested`, and after each further score joins them (equation 14)."""
    scores = np.sort(np.concatenate([tested, problem.known]))
    bars = problem.bars[u : u + scores.size + further.size]
    offers = int(np.count_nonzero(scores[::-1] >= bars[: scores.size]))
    hired = scores[scores.size - offers :]
    values = np.zeros(further.size + 1)
    values[0] = hired.sum() - problem.penalty(u + offers)
    # A newcomer displaces the weakest hire or takes the cheapest free seat (Lemma 2).
    rivals = np.sort(np.concatenate([hired[: further.size], bars[offers : offers + further.size]]))
    contenders = np.flatnonzero(further > rivals[:1])
    if count := contenders.size:
        displaced = rivals[:count]
        if displaced[0] < displaced[-1]:
            heap = itertools.repeat(displaced.tolist())
            swaps = map(heapq.heappushpop, heap, further[contenders].tolist())
            displaced = np.fromiter(swaps, np.float64, count)
        values[contenders + 1] = further[contenders] - displaced
    return values.cumsum()
