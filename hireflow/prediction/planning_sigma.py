"""The sigma to hand a solver that takes noise to be normal, when it is not."""

import numpy as np
from scipy.special import ndtr

from hireflow.prediction.curved import density
from hireflow.prediction.scale import Array

_HIRED_SHARE = 0.2  # a model serves many pools, so it goes by a typical cutoff
_FAR = 1.25
_WIDE = 0.5


def planning_sigma(f: Array, lifts: Array, mass: Array) -> Array:
    """Return the sigma of the normal noise under which a test is worth what it really is.

    A test pays when it carries someone across the cutoff: up if they stand below it, down if
    above. Where g is lopsided (a chance near 1, a test that only marks out the worst), its
    standard deviation misstates both. `lifts` holds a row of equally likely g - f for each value
    in `f`, and `mass` how many applicants have that value.
    """
    lifts = lifts - lifts.mean(axis=1, keepdims=True)
    sd = np.maximum(lifts.std(axis=1), 1e-12)
    values = f[:, None] + lifts
    weights = np.broadcast_to(mass[:, None], values.shape)
    cutoff = np.quantile(values, 1 - _HIRED_SHARE, weights=weights, method="inverted_cdf")
    # In deviations. The far tail is too thinly seen to go by, and a spread of cutoffs evens out
    # a test that has only a few possible scores.
    gap = np.clip((cutoff - f) / sd, -_FAR, _FAR)[:, None] + np.linspace(-_WIDE, _WIDE, 5)
    beyond = np.sign(gap + 1e-9)[:, :, None] * ((lifts / sd[:, None])[:, None, :] - gap[:, :, None])
    worth = np.maximum(beyond, 0).mean(axis=(1, 2))
    ratios = np.geomspace(0.3, 2, 60)
    apart = np.abs(gap)[:, :, None] / ratios
    normal = (ratios * (density(apart) - apart * ndtr(-apart))).mean(axis=1)
    matched = [np.interp(real, row, ratios) for real, row in zip(worth, normal, strict=True)]
    sigma: Array = lifts.std(axis=1) * np.array(matched)
    return sigma
