"""People under test, in consecutive groups, and how many of each group score above a level."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hireflow.selection.arguments import Floats, Integers
from hireflow.selection.problem import Problem

Waves = NDArray[np.complex128]

# Values within a band this many sigmas wide are replaced by two weighted points.
BAND = 1 / 16
# From this many people on, that saves more time than it takes.
CONDENSE_FROM = 150
# From this variance of the count on, its transform comes from a series, not a product.
SERIES_FROM = 25.0


@dataclass(frozen=True)
class Crowd:
    values: Floats
    sigma: Floats
    weights: Floats | None  # People per row; None is one each.
    starts: Integers  # The first row of each group.

    @property
    def single(self) -> bool:
        """Whether every group is one person."""
        return self.weights is None and self.starts.size == self.values.size

    def sums(self, rows: Floats) -> Floats:
        """Add up a quantity over the people of each group."""
        if self.single:
            return rows
        if self.starts.size == 1:
            return self.total(rows)[None]
        if self.weights is not None:
            rows = (rows.T * self.weights).T
        return np.add.reduceat(rows, self.starts)

    def total(self, rows: Floats) -> Floats:
        """Add up a quantity over everyone."""
        return np.asarray(rows.sum(axis=0) if self.weights is None else self.weights @ rows)

    def transform(self, chances: Floats, angles: Floats, terms: int) -> Waves:
        """E exp(iθN) by group, level and angle θ, from each row's chance at each level.

        With `terms` above 0, long groups use that many terms of a series in tan(θ/2).
        """
        if terms and not self.single:
            return self._series(chances, angles, terms)
        turn = np.exp(1j * angles) - 1
        if self.single:
            factors: Waves = chances[:, :, None] * turn
            factors += 1
            return factors
        waves = np.empty((self.starts.size, chances.shape[1], angles.size), dtype=np.complex128)
        stride = max(1, 2**18 // max(1, self.values.size * angles.size))
        for first in range(0, chances.shape[1], stride):
            part = slice(first, first + stride)
            factors = chances[:, part, None] * turn
            factors += 1
            if self.starts.size == 1 and self.weights is None:
                waves[:, part] = factors.prod(axis=0)
            elif self.weights is None:
                waves[:, part] = np.multiply.reduceat(factors, self.starts)
            else:
                size = self.sums(np.log(np.abs(factors)).reshape(self.values.size, -1))
                phase = self.sums(np.angle(factors).reshape(self.values.size, -1))
                waves[:, part] = np.exp(size + 1j * phase).reshape(waves[:, part].shape)
        return waves

    def _series(self, chances: Floats, angles: Floats, terms: int) -> Waves:
        # With y = 2p − 1 and τ = tan(θ/2), log(1 − p + p·exp(iθ)) is
        # iθp − Σ_{r ≥ 2} (−iτ)^r (y^r − y^(r mod 2)) / r.
        y = 2 * chances - 1
        square = y * y
        power = square - 1
        sums = np.empty((self.starts.size, chances.shape[1], terms + 1))
        sums[:, :, 0] = self.sums(chances)
        for at in range(1, terms, 2):
            sums[:, :, at] = self.sums(power)
            sums[:, :, at + 1] = self.sums(power * y)
            power *= square
        sums[:, :, 1::2] = sums[:, :, 1::2].cumsum(axis=2)
        sums[:, :, 2::2] = sums[:, :, 2::2].cumsum(axis=2)
        order = np.arange(1, terms + 2)[:, None]
        factors = -((-1j * np.tan(angles / 2)) ** order) / order
        factors[0] = 1j * angles
        logs = (sums.reshape(-1, terms + 1) @ factors.view(np.float64)).view(np.complex128)
        return np.asarray(np.exp(logs).reshape(*sums.shape[:2], angles.size))


def series_terms(variance: float, angles: Floats) -> int:
    """An even number of terms that leaves the transform right to 1e-10; 0 if too many."""
    if variance < SERIES_FROM:
        return 0
    damped = math.log(8e10 * variance) - variance * (1 - np.cos(angles))
    needed = float((damped / -np.log(np.tan(angles / 2))).max())
    return 2 * max(2, math.ceil(needed / 2) - 1)


def gather(problem: Problem, edges: Integers) -> Crowd:
    """The candidates between each pair of neighbouring edges, which must rise."""
    first, last = int(edges[0]), int(edges[-1])
    values, sigma = problem.values[first:last], problem.sigma[first:last]
    starts = edges[:-1] - first
    if problem.regular and problem.noise.smooth and values.size >= CONDENSE_FROM:
        width = BAND * float(sigma[0])
        span = float(values[0] - values[-1])
        if 3 * (span + width * starts.size) < width * values.size:
            marks = values[-1] + width * np.arange(1, span // width + 1)
            cuts = values.size - values[::-1].searchsorted(marks, "right")
            bands = np.union1d(starts, cuts[cuts < values.size])
            points, weights = _two_points(values, bands, width)
            return Crowd(points, sigma[: points.size], weights, 2 * bands.searchsorted(starts))
    return Crowd(values, sigma, None, starts)


def under_test(problem: Problem, u: int, k: int) -> Crowd:
    """Candidates u to k and the pending tests, as one group."""
    crowd = gather(problem, np.array([u, k]))
    if not problem.pending_values.size:
        return crowd
    weights = crowd.weights
    return Crowd(
        np.append(crowd.values, problem.pending_values),
        np.append(crowd.sigma, problem.pending_sigma),
        None if weights is None else np.append(weights, np.ones(problem.pending_values.size)),
        crowd.starts,
    )


def _two_points(values: Floats, bands: Integers, width: float) -> tuple[Floats, Floats]:
    """Gauss's two-point rule for each band: it keeps the count and three moments."""
    counts = np.diff(bands, append=values.size)
    offset = np.repeat(values[bands], counts)
    np.subtract(values, offset, out=offset)
    offset /= width
    mean = np.add.reduceat(offset, bands) / counts
    power = offset * offset
    second = np.add.reduceat(power, bands) / counts
    power *= offset
    third = np.add.reduceat(power, bands) / counts - 3 * mean * second + 2 * mean**3
    variance = np.maximum(second - mean**2, 1e-30)
    lean = np.where(variance > 1e-14, third / variance / 2, 0)
    root = np.sqrt(lean**2 + variance)
    sides = np.array([1.0, -1.0])
    points = values[bands, None] + width * ((mean + lean)[:, None] + root[:, None] * sides)
    weights = counts[:, None] * (1 - (lean / root)[:, None] * sides) / 2
    return points.ravel(), weights.ravel()
