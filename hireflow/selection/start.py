"""A close start for the search when everyone has the same sigma, in time that barely grows with n.

At a price t, testing beats both accepting and rejecting for the values within a fixed distance of
t. So the plan with the highest ceiling is two look-ups, and the price is one equation.
"""

import bisect
import math
from collections.abc import Callable

import numpy as np

from hireflow.selection.arguments import Floats
from hireflow.selection.ceiling import Box
from hireflow.selection.problem import Problem

_SAMPLE = 400


def worthwhile_distance(problem: Problem) -> float:
    """How far from the price a value can be and still repay its test, for symmetric noise.

    It is negative if a value must lie that far above the price for a test to beat rejection.
    """
    sigma = float(problem.sigma[0])
    cost = max(problem.test_cost / sigma, 1e-15)
    if cost > 40:
        return -problem.test_cost
    x = np.zeros(1)
    for _ in range(50):  # Newton's method on the logarithm, which is concave.
        gain = float(problem.noise.overshoot(x)[0]) + max(0.0, -float(x[0]))
        step = math.log(gain / cost) * gain / float(problem.noise.tail(x)[0])
        x[0] = min(x[0] + step, 25)
        if abs(step) < 1e-9:
            break
    return float(x[0]) * sigma


def large_pool_plan(problem: Problem, box: Box, distance: float) -> tuple[int, int, float]:
    """The (u, k) and price at which the expected number of hires just fills the seats."""
    values, sigma = problem.values, problem.sigma[:1]

    def cutoffs(price: float) -> tuple[int, int]:
        u = bisect.bisect_left(values, True, box.u0, box.u1, key=lambda v: v < price + distance)
        k = bisect.bisect_left(values, True, box.k0, box.k1, key=lambda v: v < price - distance)
        return u, k

    def spare(price: float) -> float:
        u, k = cutoffs(price)
        stride = 1 + (k - u) // _SAMPLE
        p = problem.noise.above(values[u + stride // 2 : k : stride], sigma, price)
        hires = u + float(p.sum()) * (k - u) / max(1, p.size)
        if problem.pending_values.size:
            hires += problem.noise.above(problem.pending_values, problem.pending_sigma, price).sum()
        return float(problem.room(np.array(price))) - hires

    guess = float(values[min(box.k0, problem.size - 1)])
    price = _crossing(problem, spare, guess, 0.05 * problem.scale / math.sqrt(problem.size))
    return *cutoffs(price), price


def _crossing(problem: Problem, spare: Callable[[float], float], t: float, close: float) -> float:
    """Roughly where a rising function, which jumps at the steps of the room, passes 0."""
    ends: dict[bool, tuple[float, float]] = {}
    stride = problem.scale / 2
    for turn in range(60):
        here = spare(t)
        if abs(here) < 0.5:
            break
        ends[here > 0] = t, here
        if len(ends) == 1:
            t, stride = t - math.copysign(stride, here), stride * 3
            continue
        (low, below), (high, above) = ends[False], ends[True]
        steps = problem.steps(low, math.nextafter(high, math.inf))
        if steps.size and steps.min() == steps.max():
            step = float(steps[0])
            if step == high and math.nextafter(step, -math.inf) == low:
                return step
            t = step if step < high else math.nextafter(step, -math.inf)
        elif high - low < close:
            break
        else:
            share = below / (below - above) if turn % 3 else 0.5
            t = low + (high - low) * min(0.98, max(0.02, share))
    return t


def neighbours(problem: Problem, box: Box, u: int, k: int, price: float, slack: float) -> Box:
    """The plans whose ceiling is within `slack` of that of (u, k), the highest in the box."""
    values, sigma, cost = problem.values, problem.sigma[:1], problem.test_cost

    def test_over_reject(part: Floats) -> Floats:
        return problem.noise.excess(part, sigma, price) - cost

    def test_over_accept(part: Floats) -> Floats:
        return test_over_reject(part) - (part - price)

    def steps(people: Floats, gain: Callable[[Floats], Floats], sign: int) -> int:
        """How many of these people can change sides before the slack is used up."""
        count = 16 + 4 * math.isqrt(problem.size)
        while True:
            lost = np.cumsum(sign * gain(people[:count]))
            if count >= people.size or lost[-1] > slack:
                return int(np.count_nonzero(lost <= slack))
            count *= 4

    return Box(
        u - steps(values[box.u0 : u][::-1], test_over_accept, -1),
        u + steps(values[u : box.u1], test_over_accept, 1),
        k - steps(values[box.k0 : k][::-1], test_over_reject, 1),
        k + steps(values[k : box.k1], test_over_reject, -1),
    )
