"""Made-up populations of (screen, test, outcome) whose truth is known."""

from pathlib import Path

import numpy as np

MEAN = [50.0, 50.0, 60.0]
COVARIANCE = [[225.0, 90.0, 120.0], [90.0, 225.0, 165.0], [120.0, 165.0, 400.0]]


def normal(rng, count):
    return tuple(rng.multivariate_normal(MEAN, COVARIANCE, count).T)


def _parts(rng, count):
    """Return a screen score, a test score that overlaps it, the test's own part, and noise."""
    screen, own, noise = rng.standard_normal((3, count))
    return screen, 0.4 * screen + 0.92 * own, own, noise


def yes_no(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, (0.5 * screen + 0.5 * own + noise > 0).astype(float)


def nearly_all_yes(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, (0.4 * screen + 0.5 * own + noise > -1.3).astype(float)


def rare_yes(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, (0.45 * screen + 0.45 * own + noise > 1.5).astype(float)


def heavy_ties(rng, count):
    screen, test, own, noise = _parts(rng, count)
    outcome = np.clip(np.rint(3 + 0.45 * screen + 0.4 * own + 0.8 * noise), 1, 5)
    return np.clip(np.rint(3.5 + screen), 1, 5), np.clip(np.rint(3 + test), 1, 5), outcome


def pass_fail_test(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, (test > 0.3).astype(float), 0.4 * screen + 0.5 * own + 0.75 * noise


def skewed_scores(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return np.exp(screen), np.exp(test), 0.45 * screen + 0.35 * own + 0.8 * noise


def skewed_outcome(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, np.exp(0.35 * screen + 0.3 * own + 0.55 * noise)


def useless_test(rng, count):
    screen, test, _, noise = _parts(rng, count)
    return screen, test, 0.5 * screen + 0.85 * noise


def fading_test(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, 0.45 * screen + 0.6 / (1 + np.exp(4 * screen)) * own + 0.8 * noise


def knockout_test(rng, count):
    screen, test, _, noise = _parts(rng, count)
    return screen, test, 0.35 * screen + 0.7 * np.minimum(test, 0) + 0.8 * noise


def screen_levels_off(rng, count):
    screen, test, own, noise = _parts(rng, count)
    return screen, test, 0.7 * np.minimum(screen, 0.3) + 0.35 * own + 0.8 * noise


def blanks(rng, count):
    screen, test, outcome = normal(rng, count)
    test[rng.random(count) < 0.15] = np.nan
    outcome[rng.random(count) < 0.15] = np.nan
    return screen, test, outcome


SHAPES = {
    shape.__name__: shape
    for shape in (
        normal,
        yes_no,
        nearly_all_yes,
        rare_yes,
        heavy_ties,
        pass_fail_test,
        skewed_scores,
        skewed_outcome,
        useless_test,
        fading_test,
        knockout_test,
        screen_levels_off,
        blanks,
    )
}


def write_csv(path, columns, headings="screen_score,test_score,outcome"):
    rows = [
        ",".join("" if np.isnan(cell) else f"{cell:.4f}" for cell in row)
        for row in zip(*columns, strict=True)
    ]
    Path(path).write_text("\n".join([headings, *rows, ""]))
