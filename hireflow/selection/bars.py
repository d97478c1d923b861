"""The penalty for missing the target, as the bar that each further offer must clear."""

import functools
import math

import numpy as np

from hireflow.errors import InvalidInput
from hireflow.selection.arguments import Floats, whole
from hireflow.selection.penalty import heights, marginals
from hireflow.selection.terms import Terms

_BLOCK = 256


def offer_bars(terms: Terms, hired: int, offered: int, count: int) -> Floats:
    """The least expected value for which each of the next `count` offers pays.

    Element h − 1 belongs to the h-th further offer, and a value equal to its bar gets the offer.
    The bars never fall: −inf is a seat that must be filled, +inf one that must not be.
    """
    hired, offered, count = whole("hired", hired), whole("offered", offered), whole("count", count)
    miss, q = hired - terms.target, terms.offer_acceptance
    if q == 1:
        first = miss + offered
        bars = _steps(terms, first, count)
        if terms.quadratic_cost:
            bars += terms.quadratic_cost * (2.0 * (first + np.arange(count)) + 1)
        return bars
    bars = _average_over_answers(_steps(terms, miss, offered + count), offered, q)
    bars += terms.quadratic_cost * (2 * (miss + q * (offered + np.arange(count))) + 1)
    return np.maximum.accumulate(bars)


def final_penalty(terms: Terms, hired: int, offered: int) -> float:
    """The expected penalty if no further offer is made, leaving out an infinite one."""
    fewest, chances = _binomial(offered, terms.offer_acceptance)
    first = hired + fewest - terms.target
    miss = first + np.arange(chances.size, dtype=np.float64)
    under, over = _linear_costs(terms)
    cost = np.zeros(chances.size)
    if terms.penalty is not None:
        cost = heights(terms.penalty, first, first + chances.size - 1)
        if math.isinf(cost[0]):
            return final_penalty(terms, terms.target + _nearest_allowed(terms, first), 0)
    if math.isinf(under):
        under, miss = 0, np.maximum(miss, 0)
    if math.isinf(over):
        over, miss = 0, np.minimum(miss, 0)
    cost += np.where(miss < 0, -under, over) * miss + terms.quadratic_cost * miss**2
    return float(chances @ cost)


def required_hires(terms: Terms) -> int:
    """The fewest hires that the terms allow."""
    if terms.penalty is not None:
        return terms.target + _nearest_allowed(terms, -terms.target)
    return terms.target if math.isinf(terms.under_cost) else 0


def _nearest_allowed(terms: Terms, miss: int) -> int:
    """The point nearest to `miss` at which the penalty function is finite, as it is at 0."""
    assert terms.penalty is not None
    allowed, forbidden = 0, miss + (1 if miss > 0 else -1)
    while abs(forbidden - allowed) > 1:
        middle = (allowed + forbidden) // 2
        if math.isinf(heights(terms.penalty, middle, middle)[0]):
            forbidden = middle
        else:
            allowed = middle
    return allowed


def _linear_costs(terms: Terms) -> tuple[float, float]:
    under, over = terms.under_cost, terms.over_cost
    if terms.penalty is None:
        return under, over
    # The infinite defaults would drown a caller's own function.
    return (0 if math.isinf(under) else under), (0 if math.isinf(over) else over)


def _steps(terms: Terms, first: int, count: int) -> Floats:
    """ΔG without its quadratic part, for `count` hires that start `first` above the target."""
    under, over = _linear_costs(terms)
    steps = np.full(count, float(over))
    steps[: max(-first, 0)] = 0.0 - under
    if terms.penalty is not None:
        steps += marginals(terms.penalty, first, first + count)
        if terms.offer_acceptance < 1 and not np.isfinite(steps).all():
            raise InvalidInput("offer_acceptance below 1 needs a penalty that is always finite.")
    return steps


def _span(trials: int, q: float) -> tuple[int, int]:
    """Counts outside this range have a chance below 1e-25."""
    reach = 11 * math.sqrt(trials * q * (1 - q)) + 40
    return max(0, int(trials * q - reach)), min(trials, int(trials * q + reach))


def _binomial(trials: int, q: float) -> tuple[int, Floats]:
    """The least count worth considering, and the chances from there on."""
    if q == 1:
        return trials, np.ones(1)
    low, high = _span(trials, q)
    taken = np.arange(low, high)
    logs = np.append(0, np.cumsum(np.log((trials - taken) / (taken + 1) * (q / (1 - q)))))
    chances = np.exp(logs - logs.max())
    return low, chances / chances.sum()


@functools.lru_cache(maxsize=4)
def _pascal(q: float) -> Floats:
    """Row j holds the chances of Binomial(j, q)."""
    rows = np.zeros((_BLOCK, _BLOCK))
    rows[0, 0] = 1
    for j in range(1, _BLOCK):
        rows[j] = (1 - q) * rows[j - 1]
        rows[j, 1:] += q * rows[j - 1, :-1]
    return rows


def _average_over_answers(steps: Floats, offered: int, q: float) -> Floats:
    """E steps[Binomial(j, q)] for each j from `offered` on."""
    means = np.empty(steps.size)
    for start in range(offered, steps.size, _BLOCK):
        size = min(_BLOCK, steps.size - start)
        low, high = _span(start, q)
        near = steps[low : high + size]
        if near[0] == near[-1]:
            means[start : start + size] = near[0]
        else:
            shifted = np.correlate(near, _binomial(start, q)[1])
            mixed = _pascal(q)[:size, :size] @ shifted
            means[start : start + size] = np.clip(mixed, near[0], near[-1])
    return means[offered:]
