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
from scipy.optimize import isotonic_regression
from scipy.special import ndtr, ndtri

from hireflow.prediction.curved import SUREST, Curved, chance_lift, density
from hireflow.prediction.fit_linear import LEAST_VALIDITY, trust
from hireflow.prediction.history import History
from hireflow.prediction.planning_sigma import planning_sigma
from hireflow.prediction.scale import Array
from hireflow.prediction.smoothing import Grid, at, bend_prior, points_at, posterior, shares_at

# Shares of the history below each point; closer together at the top, where decisions are made.
_SCREEN_SHARES = (0, 0.01, 0.06, 0.18, 0.35, 0.52, 0.67, 0.79, 0.88, 0.94, 0.975, 0.993, 1)
_TEST_SHARES = (0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 1)
# Sizes of bend, in standard deviations of what is predicted.
_TEST_BENDS = (0.03, 0.15, 0.6)
_OUTCOME_BENDS = (0.03, 0.08, 0.16, 0.32, 0.8)
_WEIGHT_BENDS = (0.02, 0.06, 0.15, 0.35)
_LEVEL_BENDS = (0.05, 0.25, 0.6, 1.2)
_VAGUE = 25.0  # prior variance of what is left to the data
_LEAST_VARIANCE = 1e-4


@dataclass(frozen=True, eq=False)
class _Curves:
    level: Array
    outcome: Array
    weight: Array
    weight_covariance: Array
    level_variance: float
    variance_left: float


def _priors(standing: Array, raw: Array) -> Array:
    """Stack the priors of (m, f, b), one for each mix of bend sizes."""
    size, bend = standing.size, bend_prior(standing)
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
        probit = np.clip(ndtri(self.centre) + curve, -SUREST, SUREST)
        return (ndtr(probit) - self.centre) / self.unit, density(probit) / self.unit

    def variability(self, f: Array) -> Array:
        """Return the outcome's variance where it is expected to be f, relative to its average."""
        if not self.yes_no:
            return np.ones(f.size)
        chance = self.centre + self.unit * f
        return np.maximum(chance * (1 - chance) / self.unit**2, 0.05)

    def lift(self, f: Array, weight: Array, spread: Array, surprise: Array) -> Array:
        """Return g - f."""
        if not self.yes_no:
            return weight * surprise
        chance = self.centre + self.unit * f
        return chance_lift(chance, self.unit * weight, spread, surprise) / self.unit


def _fit_curves(
    history: History, grid: Grid, level: Array, outcome: _Outcome, priors: Array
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
        mean, likeliest = posterior(tried, information, design.T @ (precision * observed))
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
    return _Curves(m, f, b, of_weight, test_variance, left)


def _bend_levels(
    history: History,
    grid: Grid,
    test_place: Array,
    levels: Array,
    as_scored: Array,
    curves: _Curves,
    outcome: _Outcome,
) -> Array:
    """Return levels that explain what the fit left over. Many tests only mark out the worst."""
    rows = np.flatnonzero(history.complete)
    rows = rows[:: 1 + rows.size // 50_000]
    place, shares = grid.place[rows], shares_at(test_place[rows], levels.size)
    weight, f = at(place, curves.weight), at(place, curves.outcome)
    surprise = shares @ levels - at(place, curves.level)
    spread = np.full(rows.size, math.sqrt(curves.level_variance))
    effect = outcome.lift(f, weight, spread, surprise)
    slope = (outcome.lift(f, weight, spread, surprise + 0.01) - effect) / 0.01
    misfit = (history.outcome[rows] - outcome.centre) / outcome.unit - f - effect
    # Whatever a refit of f and b would absorb is no evidence for a bend.
    absorbed = np.column_stack([shares_at(place, grid.points), effect, effect * place])
    scale = 1 / np.sqrt(curves.variance_left * outcome.variability(f + effect))[:, None]
    columns = scale * np.column_stack([absorbed, slope[:, None] * shares, misfit])
    products, k = columns.T @ columns, absorbed.shape[1]
    own = products[k:, k:] - products[k:, :k] @ np.linalg.solve(
        products[:k, :k] + 1e-6 * np.eye(k), products[:k, k:]
    )
    skew = as_scored - levels
    priors = 0.3 * np.outer(skew, skew) + np.array(_LEVEL_BENDS)[:, None, None] ** 2 * bend_prior(
        levels
    )
    change, _ = posterior(priors, own[:-1, :-1], own[:-1, -1])
    # A better score always counts for a little more.
    least = 0.05 * levels
    bent = least + isotonic_regression(levels + change - least, weights=shares.sum(0) + 0.1).x
    return np.asarray((bent - (shares @ bent).mean()) / (shares @ bent).std(), dtype=np.float64)


def _spread(history: History, grid: Grid, surprise: Array, standing: Array) -> Array:
    """Return, at each point, the standard deviation of test levels about the expected one."""
    size = np.abs(surprise)
    sizes = size[history.tested]
    typical = max(float(sizes.mean()), 1e-6)
    cells = grid.pool(history.tested, size / typical - 1)
    precision = cells.count / max(float(sizes.var()) / typical**2, 0.05)
    priors = _VAGUE + np.array(_WEIGHT_BENDS)[:, None, None] ** 2 * bend_prior(standing)
    weighted = cells.shares.T * precision
    change, _ = posterior(priors, weighted @ cells.shares, weighted @ cells.means[0])
    shape = np.maximum(1 + change, 0.05)
    evened = (surprise / at(grid.place, shape))[history.tested]
    return shape * max(math.sqrt((evened**2).mean()), 1e-6)


def _settled(
    history: History, grid: Grid, curves: _Curves, standing: Array, outcome: _Outcome
) -> tuple[Array, Array]:
    """Return the f and the weight to act on: f rising, and the weight as far as it is trusted."""
    seen, both = grid.pool(history.seen), grid.pool(history.complete)
    rising = LEAST_VALIDITY * standing
    evidence = seen.count @ seen.shares + 0.1
    f = rising + isotonic_regression(curves.outcome - rising, weights=evidence).x
    if outcome.yes_no:
        # Squeezed rather than cut off, which would tie applicants whose scores differ.
        low, high = ((end - outcome.centre) / outcome.unit for end in (1e-9, 1 - 1e-9))
        f = np.interp(f, [min(f[0], low), max(f[-1], high)], [low, high])
    mass = both.count @ both.shares / both.count.sum()
    share = trust(float(mass @ curves.weight), float(mass @ curves.weight_covariance @ mass))
    return f, share * np.maximum(curves.weight, 0)


def _floats(values: Array, sign: float = 1.0) -> tuple[float, ...]:
    """Return values in the order of rising raw scores."""
    return tuple((values[:: int(sign)] + 0.0).tolist())


def fit_curved(history: History) -> Curved:
    history.require_variety()
    screen, test = history.screen_sign * history.screen, history.test_sign * history.test
    tested = history.tested
    points, standing = points_at(screen, _SCREEN_SHARES)
    grid = Grid.of(screen, points)
    priors = _priors(standing, (points - screen.mean()) / screen.std())
    centre, unit = float(np.nanmean(history.outcome)), float(np.nanstd(history.outcome))
    reading = _Outcome(centre, unit, history.yes_no)

    # A test score's level starts as its rank, and is then bent to what outcomes show.
    test_points, levels = points_at(test[tested], _TEST_SHARES)
    as_scored = (test_points - test[tested].mean()) / test[tested].std()
    test_place = Grid.of(np.nan_to_num(test), test_points).place
    curves = _fit_curves(history, grid, at(test_place, levels), reading, priors)
    levels = _bend_levels(history, grid, test_place, levels, as_scored, curves, reading)
    level = at(test_place, levels)
    curves = _fit_curves(history, grid, level, reading, priors)

    surprise = level - np.interp(screen, points, curves.level)
    spread = _spread(history, grid, surprise, standing)
    f, weight = _settled(history, grid, curves, standing, reading)
    usual = np.quantile((surprise / at(grid.place, spread))[tested], (np.arange(200) + 0.5) / 200)
    lifts = reading.lift(f[:, None], weight[:, None], spread[:, None], np.outer(spread, usual))
    everyone = grid.pool(np.ones(len(history), dtype=bool))
    sigma = planning_sigma(f, lifts, everyone.count @ everyone.shares) * (weight > 0)

    # Scores of the tested alone overstate the average applicant's and understate their spread.
    expected = np.interp(screen, points, curves.level)
    middle, width = expected.mean(), math.sqrt(expected.var() + surprise[tested].var())
    per_level = test[tested].std() / level[tested].std()
    across, along = history.screen_sign, history.test_sign
    return Curved(
        screen_points=_floats(across * points, across),
        expected_outcome=_floats(centre + unit * f, across),
        expected_test=_floats(along * curves.level, across),
        test_spread=_floats(spread, across),
        test_weight=_floats(along * unit * weight, across),
        planning_sigma=_floats(unit * sigma, across),
        yes_no=reading.yes_no,
        test_points=_floats(along * test_points, along),
        test_levels=_floats(along * levels, along),
        screen_mean=float(history.screen.mean()),
        screen_sd=float(history.screen.std()),
        test_mean=along * float(test[tested].mean() + per_level * (middle - level[tested].mean())),
        test_sd=float(per_level * width),
        screen_lower_is_better=history.screen_lower_is_better,
        test_lower_is_better=history.test_lower_is_better,
    )
