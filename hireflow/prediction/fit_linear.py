"""The straight-line models by full-information maximum likelihood.

Who was tested depends on the screen score, and who was hired on both scores. Both are on
record, so the gaps are "missing at random" and the likelihood of what was seen is the right one.
It factors into screen, test given screen, and outcome given both. Only direct hires (an outcome
but no test) tie the last two together; EM fills in their test scores.
"""

import math
from dataclasses import dataclass

import numpy as np

from hireflow.prediction.history import History
from hireflow.prediction.linear import LinearProbability, Normal
from hireflow.prediction.scale import Array

# The least that a screen is taken to be worth, as a correlation. It keeps applicants in the order
# of their scores where a short history cannot tell the screen from chance.
LEAST_VALIDITY = 0.005
_TINY = 1e-12
_ONE, _SCREEN, _TEST, _OUTCOME = range(4)


def trust(estimate: float, variance: float) -> float:
    """Return the share of an estimated weight to act on (positive-part James-Stein).

    A plan buys more tests the more chance has flattered the test, so a weight within its own
    noise counts as none; and a better test score is never held against anyone.
    """
    return max(1 - variance / estimate**2, 0.0) if estimate > _TINY else 0.0


@dataclass(frozen=True, eq=False)
class Lines:
    """The maximum-likelihood fit, on scores turned so that higher is better."""

    mean: Array  # screen, test, outcome
    screen_variance: float
    test_slope: float  # of the test on the screen
    test_variance: float  # given the screen
    slope: float  # of the outcome on the screen alone
    weight: float  # of the test, given the screen
    variance_left: float  # of the outcome, given both
    slope_error: float  # standard errors
    weight_error: float

    @property
    def outcome_sd(self) -> float:
        explained = self.slope**2 * self.screen_variance + self.weight**2 * self.test_variance
        return math.sqrt(explained + self.variance_left)


def _regress(products: Array, target: int) -> tuple[Array, float]:
    """Regress one column on those before it, from their sums of products."""
    coefficients = np.linalg.solve(products[:target, :target], products[:target, target])
    left = products[target, target] - coefficients @ products[:target, target]
    return np.asarray(coefficients, dtype=np.float64), max(
        float(left / products[_ONE, _ONE]), _TINY
    )


def fit_lines(history: History) -> Lines:
    history.require_variety()
    columns = [
        history.screen_sign * history.screen,
        history.test_sign * history.test,
        history.outcome,
    ]
    centre = np.array([np.nanmean(column) for column in columns])
    unit = np.array([np.nanstd(column) for column in columns])
    rows = np.ones((len(history), 4))
    rows[:, 1:] = np.nan_to_num((np.column_stack(columns) - centre) / unit)
    tested, seen = history.tested, history.seen
    both, test_only, direct = (
        part.T @ part for part in (rows[tested & seen], rows[tested & ~seen], rows[seen & ~tested])
    )

    filled = np.zeros((4, 4))
    previous = np.zeros(7)
    for _ in range(5000):
        test_line, test_variance = _regress(both + test_only + filled, _TEST)
        plane, left = _regress(both + filled, _OUTCOME)
        current = np.concatenate([test_line, plane, [test_variance, left]])
        if direct[_ONE, _ONE] == 0 or np.abs(current - previous).max() < 1e-8:
            break
        previous = current
        # A direct hire's expected test score is linear in (1, screen, outcome).
        weight = plane[_TEST]
        gain = weight * test_variance / (left + weight**2 * test_variance)
        fill = np.eye(4)
        fill[_TEST] = [*(test_line - gain * (plane[:_TEST] + weight * test_line)), 0.0, gain]
        filled = fill @ direct @ fill.T
        filled[_TEST, _TEST] += direct[_ONE, _ONE] * test_variance * (1 - gain * weight)

    weight = float(plane[_TEST])
    line = plane[:_TEST] + weight * test_line
    errors = _standard_errors(both, test_only, direct, test_line, weight, test_variance, left)
    x, t, y = unit.tolist()
    return Lines(
        mean=centre + unit * [0.0, test_line[_ONE], line[_ONE]],
        screen_variance=x**2,
        test_slope=float(test_line[_SCREEN]) * t / x,
        test_variance=test_variance * t**2,
        slope=float(line[_SCREEN]) * y / x,
        weight=weight * y / t,
        variance_left=left * y**2,
        slope_error=float(errors[0]) * y / x,
        weight_error=float(errors[1]) * y / t,
    )


def _standard_errors(
    both: Array,
    test_only: Array,
    direct: Array,
    test_line: Array,
    weight: float,
    test_variance: float,
    left: float,
) -> Array:
    """Return those of the slope and the weight, from the information in what was seen."""
    # Parameters: the test's line (2), the outcome's line (2), the weight. Each matrix holds the
    # derivatives of one mean, as combinations of a row's columns.
    of_test, of_direct = np.zeros((5, 4)), np.zeros((5, 4))
    of_test[:2, :2] = of_direct[2:4, :2] = np.eye(2)
    of_both = of_direct - weight * of_test
    of_both[4] = [*-test_line, 1.0, 0.0]
    information = (
        of_test @ (both + test_only) @ of_test.T / test_variance
        + of_both @ both @ of_both.T / left
        + of_direct @ direct @ of_direct.T / (left + weight**2 * test_variance)
    )
    errors: Array = np.sqrt(np.abs(np.diag(np.linalg.inv(information))))[3:]
    return errors


def _settled(lines: Lines) -> tuple[float, float]:
    """Return the slope and the weight to act on."""
    least = LEAST_VALIDITY * lines.outcome_sd / math.sqrt(lines.screen_variance)
    share = trust(lines.weight / lines.weight_error, 1.0)
    return max(lines.slope, least), lines.weight * share


def fit_normal(history: History) -> Normal:
    lines = fit_lines(history)
    slope, weight = _settled(lines)
    left = lines.variance_left + (lines.weight**2 - weight**2) * lines.test_variance
    signs = np.array([history.screen_sign, history.test_sign, 1.0])
    loadings = signs[:, None] * [[1, 0, 0], [lines.test_slope, 1, 0], [slope, weight, 1]]
    covariance = loadings * [lines.screen_variance, lines.test_variance, left] @ loadings.T
    return Normal(
        mean=tuple((signs * lines.mean).tolist()),
        covariance=tuple(map(tuple, ((covariance + covariance.T) / 2).tolist())),
        screen_lower_is_better=history.screen_lower_is_better,
        test_lower_is_better=history.test_lower_is_better,
    )


def fit_linear_probability(history: History) -> LinearProbability:
    lines = fit_lines(history)
    slope, weight = _settled(lines)
    screen_mean, test_mean, chance = lines.mean.tolist()
    constant = chance - slope * screen_mean
    return LinearProbability(
        alpha=(constant, history.screen_sign * slope),
        beta=(
            constant - weight * (test_mean - lines.test_slope * screen_mean),
            history.screen_sign * (slope - weight * lines.test_slope),
            history.test_sign * weight + 0.0,
        ),
        test_spread=math.sqrt(lines.test_variance),
        screen_mean=history.screen_sign * screen_mean,
        screen_sd=math.sqrt(lines.screen_variance),
        test_mean=history.test_sign * test_mean,
        test_sd=math.sqrt(lines.test_variance + lines.test_slope**2 * lines.screen_variance),
        screen_lower_is_better=history.screen_lower_is_better,
        test_lower_is_better=history.test_lower_is_better,
    )
