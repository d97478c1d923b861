"""The curved model, by the same likelihood as the straight lines and a prior that favours them.

Three curves are fitted together at points along the screen score: the expected test level m, the
expected outcome f and the test's weight b. Each is a straight line (b: a constant) plus a smooth
bend. The size of the bends is not set but averaged over, by how well each size explains the data:
a short history gets nearly straight lines, a long one whatever shape it shows.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression
from scipy.special import ndtri

from hireflow.prediction.curved import Curved, extended
from hireflow.prediction.fit_linear import LEAST_VALIDITY, trust
from hireflow.prediction.history import History
from hireflow.prediction.scale import Array

# Shares of the history below each point; closer together at the top, where decisions are made.
_SCREEN_SHARES = (0, 0.01, 0.06, 0.18, 0.35, 0.52, 0.67, 0.79, 0.88, 0.94, 0.975, 0.993, 1)
_TEST_SHARES = (0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 1)
# Rows are pooled in this many cells between two points, so a fit's cost hardly grows with them.
_CELLS = 8
# Sizes of bend, in standard deviations of what is predicted.
_TEST_BENDS = (0.03, 0.15, 0.6)
_OUTCOME_BENDS = (0.03, 0.08, 0.16, 0.32, 0.8)
_WEIGHT_BENDS = (0.02, 0.06, 0.15, 0.35)
_REACH = 2.0  # the length of a bend, in standard deviations of the screen score's rank
_VAGUE = 25.0  # prior variance of what is left to the data
_LEAST_VARIANCE = 1e-4


def _points(scores: Array, shares: tuple[float, ...]) -> tuple[Array, Array]:
    """Return scores at those shares, and where each one's rank would lie on a normal curve."""
    ordered = np.sort(scores)
    points = np.unique(ordered[np.rint(np.array(shares) * (ordered.size - 1)).astype(np.intp)])
    ranks = np.searchsorted(ordered, points, "left") + np.searchsorted(ordered, points, "right")
    return points, ndtri(ranks / (2 * ordered.size))


@dataclass(frozen=True, eq=False)
class _Grid:
    """Where each row lies among the screen points."""

    cell: NDArray[np.intp]
    place: Array  # 2.25 is a quarter of the way from point 2 to point 3
    points: int

    def total(self, rows: NDArray[np.bool_], values: Array) -> Array:
        sums = np.bincount(self.cell[rows], values[rows], _CELLS * (self.points - 1) + 1)
        return np.asarray(sums, dtype=np.float64)

    def pool(self, rows: NDArray[np.bool_], *columns: Array) -> "_Cells":
        count = self.total(rows, np.ones(rows.size))
        place, *means = (self.total(rows, c) / np.maximum(count, 1) for c in (self.place, *columns))
        gaps = [column - mean[self.cell] for column, mean in zip(columns, means, strict=True)]
        products = [self.total(rows, a * b) for a, b in itertools.product(gaps, repeat=2)]
        shares = np.maximum(1 - np.abs(place[:, None] - np.arange(self.points)), 0)
        return _Cells(count, shares, means, products)


@dataclass(frozen=True, eq=False)
class _Cells:
    count: Array
    shares: Array  # cells by points: a curve's value in each cell is shares @ curve
    means: list[Array]
    products: list[Array]  # sums of products of the columns about their cell means


@dataclass(frozen=True, eq=False)
class _Curves:
    level: Array
    outcome: Array
    weight: Array
    weight_covariance: Array
    variance_left: float


def _bend(standing: Array) -> Array:
    """Return the covariance of a smooth bend of size 1 (Matern 5/2)."""
    apart = math.sqrt(5) * np.abs(standing[:, None] - standing) / _REACH
    covariance: Array = (1 + apart + apart**2 / 3) * np.exp(-apart)
    return covariance


def _posterior(priors: Array, information: Array, score: Array) -> tuple[Array, Array]:
    """Return the mean over a stack of normal priors, by their evidence, and the likeliest one."""
    systems = np.eye(score.size) + priors @ information
    means = np.linalg.solve(systems, (priors @ score)[..., None])[..., 0]
    evidence = (means @ score - np.linalg.slogdet(systems)[1]) / 2
    odds = np.exp(evidence - evidence.max())
    return odds @ means / odds.sum(), priors[np.argmax(evidence)]


def _priors(standing: Array, raw: Array) -> Array:
    """Stack the priors of (m, f, b), one for each mix of bend sizes."""
    size, bend = standing.size, _bend(standing)
    # "Straight" may mean in the rank or in the raw score; with skewed scores the two differ.
    skew = raw - standing
    line = _VAGUE * (1 + np.outer(standing, standing)) + 0.05 * np.outer(skew, skew)
    sizes = np.array(list(itertools.product(_TEST_BENDS, _OUTCOME_BENDS, _WEIGHT_BENDS)))
    priors = np.zeros((len(sizes), 3 * size, 3 * size))
    for index, base in enumerate((line, line, _VAGUE)):
        block = slice(index * size, (index + 1) * size)
        priors[:, block, block] = base + sizes[:, index, None, None] ** 2 * bend
    return priors


def _fit_curves(history: History, grid: _Grid, level: Array, y: Array, priors: Array) -> _Curves:
    """Maximise the likelihood by Gauss-Newton steps; only the product b * m is not linear."""
    tested = grid.pool(history.tested, level)
    both = grid.pool(history.complete, level, y)
    direct = grid.pool(history.seen & ~history.tested, y)
    level_squares, products, _, outcome_squares = both.products
    cell_weight = products / np.maximum(level_squares, 1e-12)
    zero = np.zeros_like(both.shares)
    m = f = b = np.zeros(grid.points)
    test_variance = left = 1.0
    likeliest = priors[len(priors) // 2]
    # The costly average over all priors is taken midway, to pick one, and for the last step.
    for step in range(7):
        weight, expected = both.shares @ b, both.shares @ m
        surprise = both.means[0] - expected
        # Four sets of equations in (m, f, b): mean test levels, mean outcomes of the tested,
        # the test's weight within cells, and mean outcomes of direct hires.
        design = np.block(
            [
                [tested.shares, zero, zero],
                [-weight[:, None] * both.shares, both.shares, surprise[:, None] * both.shares],
                [zero, zero, both.shares],
                [zero, direct.shares, zero],
            ]
        )
        observed = np.concatenate(
            [tested.means[0], both.means[1] - weight * expected, cell_weight, direct.means[0]]
        )
        precision = np.concatenate(
            [
                tested.count / test_variance,
                both.count / left,
                level_squares / left,
                direct.count / (left + (direct.shares @ b) ** 2 * test_variance),
            ]
        )
        information = design.T * precision @ design
        tried = priors if step in (3, 6) else likeliest[None]
        mean, likeliest = _posterior(tried, information, design.T @ (precision * observed))
        m, f, b = np.split(mean, 3)

        weight = both.shares @ b
        misfit = tested.means[0] - tested.shares @ m
        squares = tested.products[0].sum() + tested.count @ misfit**2
        test_variance = max(squares / (tested.count.sum() - 2), _LEAST_VARIANCE)
        misfit = both.means[1] - both.shares @ f - weight * (both.means[0] - both.shares @ m)
        within = outcome_squares - 2 * weight * products + weight**2 * level_squares
        left = max(
            (within.sum() + both.count @ misfit**2) / (both.count.sum() - 3), _LEAST_VARIANCE
        )

    covariance = np.linalg.solve(np.eye(mean.size) + likeliest @ information, likeliest)
    return _Curves(m, f, b, covariance[-grid.points :, -grid.points :], left)


def _spread(history: History, grid: _Grid, surprise: Array, standing: Array) -> Array:
    """Return, at each point, the spread of the normal curve with the same mean absolute surprise.

    A test at the cutoff is worth half its mean absolute surprise, whatever the shape. So this
    spread, and not the standard deviation, makes the solver's normal noise promise the right gain
    for pass/fail and long-tailed tests.
    """
    size = np.abs(surprise) * math.sqrt(math.pi / 2)
    typical = max(float(size[history.tested].mean()), 1e-6)
    cells = grid.pool(history.tested, size / typical - 1)
    precision = cells.count / max(float(size[history.tested].var()) / typical**2, 0.05)
    priors = _VAGUE + np.array(_WEIGHT_BENDS)[:, None, None] ** 2 * _bend(standing)
    weighted = cells.shares.T * precision
    change, _ = _posterior(priors, weighted @ cells.shares, weighted @ cells.means[0])
    return typical * np.maximum(1 + change, 0.05)


def _floats(values: Array, sign: float = 1.0) -> tuple[float, ...]:
    """Return values in the order of rising raw scores."""
    return tuple((values[:: int(sign)] + 0.0).tolist())


def fit_curved(history: History) -> Curved:
    history.require_variety()
    screen, test = history.screen_sign * history.screen, history.test_sign * history.test
    tested = history.tested
    points, standing = _points(screen, _SCREEN_SHARES)
    place = np.interp(screen, points, np.arange(points.size))
    grid = _Grid((place * _CELLS).astype(np.intp), place, points.size)
    priors = _priors(standing, (points - screen.mean()) / screen.std())
    centre, unit = np.nanmean(history.outcome), np.nanstd(history.outcome)
    y = (history.outcome - centre) / unit

    # The test counts either as scored or by its rank, whichever explains outcomes better.
    test_points, by_rank = _points(test[tested], _TEST_SHARES)
    as_scored = (test_points - test[tested].mean()) / test[tested].std()
    fits = []
    for levels in (as_scored, by_rank):
        level = extended(np.where(tested, test, test_points[0]), test_points, levels)
        fits.append((_fit_curves(history, grid, level, y, priors), levels, level))
    curves, levels, level = min(fits, key=lambda fit: fit[0].variance_left)

    surprise = level - np.interp(screen, points, curves.level)
    spread = _spread(history, grid, surprise, standing)
    seen, both = grid.pool(history.seen), grid.pool(history.complete)
    rising = LEAST_VALIDITY * standing
    outcome = isotonic_regression(curves.outcome - rising, weights=seen.count @ seen.shares + 0.1).x
    mass = both.count @ both.shares / both.count.sum()
    share = trust(float(mass @ curves.weight), float(mass @ curves.weight_covariance @ mass))
    weight = share * np.maximum(curves.weight, 0)

    # Scores of the tested alone overstate the average applicant's and understate their spread.
    expected = np.interp(screen, points, curves.level)
    middle, width = expected.mean(), math.sqrt(expected.var() + surprise[tested].var())
    per_level = test[tested].std() / level[tested].std()
    across, along = history.screen_sign, history.test_sign
    return Curved(
        screen_points=_floats(across * points, across),
        expected_outcome=_floats(centre + unit * (outcome + rising), across),
        expected_test=_floats(along * curves.level, across),
        test_spread=_floats(spread, across),
        test_weight=_floats(along * unit * weight, across),
        test_points=_floats(along * test_points, along),
        test_levels=_floats(along * levels, along),
        screen_mean=float(history.screen.mean()),
        screen_sd=float(history.screen.std()),
        test_mean=along * float(test[tested].mean() + per_level * (middle - level[tested].mean())),
        test_sd=float(per_level * width),
        screen_lower_is_better=history.screen_lower_is_better,
        test_lower_is_better=history.test_lower_is_better,
    )
