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
from scipy.special import ndtr, ndtri

from hireflow.prediction.curved import Curved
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
_LEVEL_BENDS = (0.05, 0.25, 0.6, 1.2)
_REACH = 2.0  # the length of a bend, in standard deviations of the screen score's rank
_VAGUE = 25.0  # prior variance of what is left to the data
_LEAST_VARIANCE = 1e-4
_GOOD_SCORE = 1.5  # in spreads above the expected test level
_SUREST = 3.5  # no chance is fitted further from even than this probit, 99.98%


def _points(scores: Array, shares: tuple[float, ...]) -> tuple[Array, Array]:
    """Return scores at those shares, and where each one's rank would lie on a normal curve."""
    ordered = np.sort(scores)
    points = np.unique(ordered[np.rint(np.array(shares) * (ordered.size - 1)).astype(np.intp)])
    ranks = np.searchsorted(ordered, points, "left") + np.searchsorted(ordered, points, "right")
    return points, ndtri(ranks / (2 * ordered.size))


def _at(place: Array, curve: Array) -> Array:
    return np.interp(place, np.arange(curve.size), curve)


def _shares(place: Array, points: int) -> Array:
    """Return the matrix that interpolates a curve at these places."""
    shares: Array = np.maximum(1 - np.abs(place[:, None] - np.arange(points)), 0)
    return shares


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
        return _Cells(count, _shares(place, self.points), means, products)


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


@dataclass(frozen=True)
class _Outcome:
    """How the curves of f and b read as outcomes, which are fitted in standard deviations.

    A chance is read through a probit: it levels off towards 0 and 1, where a test has less left
    to tell and an outcome less to vary. Other outcomes are read as they are.
    """

    centre: float
    unit: float
    yes_no: bool

    def read(self, curve: Array) -> tuple[Array, Array]:
        """Return f at each point, and how fast it changes with the curve."""
        if not self.yes_no:
            return curve, np.ones(curve.size)
        probit = np.clip(ndtri(self.centre) + curve, -_SUREST, _SUREST)
        density = np.exp(-(probit**2) / 2) / math.sqrt(2 * math.pi)
        return (ndtr(probit) - self.centre) / self.unit, density / self.unit

    def variability(self, f: Array) -> Array:
        """Return the outcome's variance where it is expected to be f, relative to its average."""
        if not self.yes_no:
            return np.ones(f.size)
        chance = self.centre + self.unit * f
        return np.maximum(chance * (1 - chance) / self.unit**2, 0.05)

    def at_the_top(self, f: Array, sigma: Array) -> Array:
        """Return the sigma that is right for those who test well enough to be hired.

        g is a straight line in the test, but a chance of 90% can fall further than it can rise.
        The average slope would promise chances above 100%, so the line may be no steeper than
        the one through a good score.
        """
        if not self.yes_no:
            return sigma
        chance = np.clip(self.centre + self.unit * f, ndtr(-_SUREST), ndtr(_SUREST))
        share = np.minimum(sigma / self.read(ndtri(chance) - ndtri(self.centre))[1], 0.9)
        good = ndtr((ndtri(chance) + share * _GOOD_SCORE) / np.sqrt(1 - share**2))
        capped: Array = np.clip((good - chance) / _GOOD_SCORE / self.unit, 0, sigma)
        return capped


def _fit_curves(
    history: History, grid: _Grid, level: Array, outcome: _Outcome, priors: Array
) -> _Curves:
    """Maximise the likelihood by Gauss-Newton steps."""
    y = (history.outcome - outcome.centre) / outcome.unit
    tested = grid.pool(history.tested, level)
    both = grid.pool(history.complete, level, y)
    direct = grid.pool(history.seen & ~history.tested, y)
    level_squares, products, _, outcome_squares = both.products
    cell_weight = products / np.maximum(level_squares, 1e-12)
    zero = np.zeros_like(both.shares)
    m = curve = b = np.zeros(grid.points)
    f, pace = outcome.read(curve)
    test_variance = left = 1.0
    likeliest = priors[len(priors) // 2]
    # The costly average over all priors is taken midway, to pick one, and for the last step.
    for step in range(7):
        weight, expected = both.shares @ b, both.shares @ m
        surprise = both.means[0] - expected
        of_both, of_direct, offset = both.shares * pace, direct.shares * pace, f - pace * curve
        # Four sets of equations in (m, f, b): mean test levels, mean outcomes of the tested,
        # the test's weight within cells, and mean outcomes of direct hires.
        design = np.block(
            [
                [tested.shares, zero, zero],
                [-weight[:, None] * both.shares, of_both, surprise[:, None] * of_both],
                [zero, zero, of_both],
                [zero, of_direct, zero],
            ]
        )
        observed = np.concatenate(
            [
                tested.means[0],
                both.means[1] - weight * expected - both.shares @ offset,
                cell_weight,
                direct.means[0] - direct.shares @ offset,
            ]
        )
        noise = left * outcome.variability(f)
        both_noise = np.maximum(both.shares @ noise, noise.min())
        direct_noise = np.maximum(direct.shares @ (noise + b**2 * test_variance), noise.min())
        precision = np.concatenate(
            [
                tested.count / test_variance,
                both.count / both_noise,
                level_squares / both_noise,
                direct.count / direct_noise,
            ]
        )
        information = design.T * precision @ design
        tried = priors if step in (3, 6) else likeliest[None]
        mean, likeliest = _posterior(tried, information, design.T @ (precision * observed))
        m, curve, b = np.split(mean, 3)
        f, pace = outcome.read(curve)
        b = b * pace

        weight = both.shares @ b
        misfit = tested.means[0] - tested.shares @ m
        squares = tested.products[0].sum() + tested.count @ misfit**2
        test_variance = max(squares / (tested.count.sum() - 2), _LEAST_VARIANCE)
        misfit = both.means[1] - both.shares @ f - weight * (both.means[0] - both.shares @ m)
        within = outcome_squares - 2 * weight * products + weight**2 * level_squares
        squares = within.sum() + both.count @ misfit**2
        left = max(squares / (both.count.sum() - 3), _LEAST_VARIANCE)

    covariance = np.linalg.solve(np.eye(mean.size) + likeliest @ information, likeliest)
    of_weight = covariance[-grid.points :, -grid.points :] * np.outer(pace, pace)
    return _Curves(m, f, b, of_weight, left)


def _bend_levels(
    history: History,
    grid: _Grid,
    test_place: Array,
    levels: Array,
    as_scored: Array,
    curves: _Curves,
    outcome: _Outcome,
) -> Array:
    """Return levels that explain what the fit left over. Many tests only mark out the worst."""
    rows = np.flatnonzero(history.complete)
    rows = rows[:: 1 + rows.size // 50_000]
    place, shares = grid.place[rows], _shares(test_place[rows], levels.size)
    weight, f = _at(place, curves.weight), _at(place, curves.outcome)
    effect = weight * (shares @ levels - _at(place, curves.level))
    misfit = (history.outcome[rows] - outcome.centre) / outcome.unit - f - effect
    # Whatever a refit of f and b would absorb is no evidence for a bend.
    absorbed = np.column_stack([_shares(place, grid.points), effect, effect * place])
    scale = 1 / np.sqrt(curves.variance_left * outcome.variability(f))[:, None]
    columns = scale * np.column_stack([absorbed, weight[:, None] * shares, misfit])
    products, k = columns.T @ columns, absorbed.shape[1]
    own = products[k:, k:] - products[k:, :k] @ np.linalg.solve(
        products[:k, :k] + 1e-6 * np.eye(k), products[:k, k:]
    )
    skew = as_scored - levels
    priors = 0.3 * np.outer(skew, skew) + np.array(_LEVEL_BENDS)[:, None, None] ** 2 * _bend(levels)
    change, _ = _posterior(priors, own[:-1, :-1], own[:-1, -1])
    # A better score always counts for a little more.
    least = 0.05 * levels
    bent = least + isotonic_regression(levels + change - least, weights=shares.sum(0) + 0.1).x
    return np.asarray((bent - (shares @ bent).mean()) / (shares @ bent).std(), dtype=np.float64)


def _spread(history: History, grid: _Grid, surprise: Array, standing: Array) -> Array:
    """Return, at each point, how far test levels stray from the expected one.

    The solver takes this noise to be normal, and a test pays by lifting someone over the cutoff.
    Where a few extreme scores, or the low ones, make up the standard deviation, it lifts less
    than that suggests. The spread is then that of the normal curve which lifts as much, judged at
    the cutoff and half a deviation below it.
    """
    size = np.abs(surprise)
    sizes = size[history.tested]
    typical = max(float(sizes.mean()), 1e-6)
    cells = grid.pool(history.tested, size / typical - 1)
    precision = cells.count / max(float(sizes.var()) / typical**2, 0.05)
    priors = _VAGUE + np.array(_WEIGHT_BENDS)[:, None, None] ** 2 * _bend(standing)
    weighted = cells.shares.T * precision
    change, _ = _posterior(priors, weighted @ cells.shares, weighted @ cells.means[0])
    shape = np.maximum(1 + change, 0.05)
    surprises = (surprise / _at(grid.place, shape))[history.tested]
    sd = math.sqrt((surprises**2).mean())
    # A normal surprise of spread s exceeds sd / 2 by 0.198 sd + 0.352 (s - sd) on average.
    excess = float(np.maximum(surprises - sd / 2, 0).mean())
    return shape * min(sd, typical * math.sqrt(math.pi / 2), sd + (excess - 0.198 * sd) / 0.352)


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
    centre, unit = float(np.nanmean(history.outcome)), float(np.nanstd(history.outcome))
    reading = _Outcome(centre, unit, history.yes_no)

    # A test score's level starts as its rank, and is then bent to what outcomes show.
    test_points, levels = _points(test[tested], _TEST_SHARES)
    as_scored = (test_points - test[tested].mean()) / test[tested].std()
    test_place = np.interp(np.nan_to_num(test), test_points, np.arange(test_points.size))
    curves = _fit_curves(history, grid, _at(test_place, levels), reading, priors)
    levels = _bend_levels(history, grid, test_place, levels, as_scored, curves, reading)
    level = _at(test_place, levels)
    curves = _fit_curves(history, grid, level, reading, priors)

    surprise = level - np.interp(screen, points, curves.level)
    spread = _spread(history, grid, surprise, standing)
    seen, both = grid.pool(history.seen), grid.pool(history.complete)
    rising = LEAST_VALIDITY * standing
    outcome = isotonic_regression(curves.outcome - rising, weights=seen.count @ seen.shares + 0.1).x
    mass = both.count @ both.shares / both.count.sum()
    share = trust(float(mass @ curves.weight), float(mass @ curves.weight_covariance @ mass))
    sigma = share * np.maximum(curves.weight, 0) * spread
    weight = reading.at_the_top(outcome + rising, sigma) / spread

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
