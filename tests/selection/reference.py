"""A slow, plain solver that shares no code with the package, and random problems to try it on.

It finds the distribution of the number of scores above each level by the textbook recursion,
and integrates E min(N, M) on a fixed fine grid.
"""

import itertools
import math

import numpy as np
from scipy import special, stats

from hireflow.selection import Standing, Terms

FRESH = Standing()


def tail(noise, x):
    if noise == "normal":
        return special.ndtr(-x)
    if noise == "logistic":
        return special.expit(-x * math.pi / math.sqrt(3))
    with np.errstate(over="ignore"):
        return noise.sf(noise.mean() + noise.std() * x)


def penalty(terms, standing, offers):
    """Expected G for each number of further offers; None where a constraint is broken."""

    def g(miss):
        if terms.penalty:
            return terms.penalty(miss) + terms.quadratic_cost * miss**2
        linear = (
            0 if miss == 0 else terms.over_cost * miss if miss > 0 else -terms.under_cost * miss
        )
        return linear + terms.quadratic_cost * miss**2

    out = standing.offered + np.arange(offers + 1)
    heights = np.array([g(standing.hired + x - terms.target) for x in range(out[-1] + 1)], float)
    if terms.offer_acceptance < 1:
        return (
            stats.binom.pmf(np.arange(out[-1] + 1), out[:, None], terms.offer_acceptance) @ heights
        )
    costs = heights[out]
    if np.isinf(costs).all():  # The least bad head count is allowed, and costs nothing more.
        short = standing.hired + standing.offered < terms.target
        costs[-1 if short else 0] = g(0)
    return costs


class Reference:
    def __init__(self, values, sigma, terms, standing=FRESH, panel=1.0):
        self.terms, self.standing, self.n = terms, standing, len(values)
        q = terms.offer_acceptance
        self.means = q * np.concatenate([values, standing.pending_values, standing.known])
        spread = q * np.concatenate(
            [np.broadcast_to(sigma, self.n), standing.pending_sigma, np.zeros(len(standing.known))]
        )
        self.costs = penalty(terms, standing, self.means.size)
        allowed = np.flatnonzero(np.isfinite(self.costs))
        self.fewest, self.most = allowed[0], allowed[-1]
        self.bars = np.diff(self.costs[allowed])

        marks = np.arange(-8, 8.01, panel)
        if terms.noise != "normal":
            far = 8 * 1.4 ** np.arange(1, 5 if terms.noise == "logistic" else 22)
            marks = np.concatenate([marks, far, -far])
        edges = [self.bars, self.means[spread == 0], [0.0]]
        for mean, size in zip(self.means[spread > 0], spread[spread > 0], strict=True):
            cell = 2.0 ** math.floor(math.log2(size * panel))
            edges.append(np.round((mean + size * marks) / cell) * cell)
            if not isinstance(terms.noise, str):
                ends = (np.array(terms.noise.support()) - terms.noise.mean()) / terms.noise.std()
                edges.append(mean + size * ends[np.isfinite(ends)])
        edges = np.unique(np.concatenate(edges))
        x, w = np.polynomial.legendre.leggauss(12)
        half = np.diff(edges)[:, None] / 2
        self.levels = (edges[:-1, None] + half * (1 + x)).ravel()
        self.weights = (half * w).ravel()
        self.p = np.array(
            [
                tail(terms.noise, (self.levels - mean) / size) if size else self.levels < mean
                for mean, size in zip(self.means, spread, strict=True)
            ],
            float,
        )
        self.room = self.fewest + np.searchsorted(self.bars, self.levels)

    def _join(self, counts, person):
        p = self.p[person]
        grown = np.zeros((counts.shape[0] + 1, p.size))
        grown[:-1] = counts * (1 - p)
        grown[1:] += counts * p
        return grown

    def _counts(self, people):
        counts = np.ones((1, self.levels.size))
        for person in [*range(self.n, self.means.size), *people]:
            counts = self._join(counts, person)
        return counts

    def _value(self, accepted, z, counts):
        terms, u = self.terms, len(accepted)
        capacity = math.inf if terms.test_capacity is None else terms.test_capacity
        if z > max(0, capacity - self.standing.tests_used):
            return -math.inf
        if u > self.most or u + counts.shape[0] - 1 < self.fewest:
            return -math.inf
        forced = max(0, self.fewest - u)
        hires = np.minimum(np.arange(counts.shape[0])[:, None], np.maximum(self.room - u, 0))
        above = (counts * (hires - forced * (self.levels < 0))).sum(axis=0)
        setup = terms.test_setup_cost if z and not self.standing.tests_used else 0
        spent = z * terms.test_cost + setup + self.costs[u + forced]
        return self.means[list(accepted)].sum() + above @ self.weights - spent

    def value(self, accepted, tested):
        return self._value(accepted, len(tested), self._counts(tested))

    def table(self):
        """The value of every two-cutoff plan, by u and k = u + z."""
        values = np.full((self.n + 1, self.n + 1), -math.inf)
        start = self._counts([])
        for u in range(min(self.n, self.most) + 1):
            counts = start
            for k in range(u, self.n + 1):
                values[u, k] = self._value(range(u), k - u, counts)
                if k < self.n:
                    counts = self._join(counts, k)
        return values

    def best_of_any_shape(self):
        """Problem P0: every way to accept, test or reject each applicant."""
        best = -math.inf
        for mask in itertools.product((False, True), repeat=self.n):
            tested = np.flatnonzero(mask)
            counts, rest = self._counts(tested), np.flatnonzero(~np.array(mask, bool))
            for u in range(rest.size + 1):
                for accepted in itertools.combinations(rest, u):
                    best = max(best, self._value(accepted, tested.size, counts))
        return best


def random_problem(rng, largest, *, midway=False, mixed_sigma=False, noises=("normal", "logistic")):
    """Values best first, sigma, terms and standing, with ties and extreme costs."""

    def pick(*options):
        return options[rng.integers(len(options))]

    def people(count):
        values = pick(1, 1, 3, 0.2) * rng.normal(size=count)
        return centre + (np.round(values) if ties else values)

    def sigmas(count):
        if not mixed_sigma:
            return sigma
        return sigma * rng.uniform(0.2, 2, count) * rng.choice([1, 1, 1, 1, 1, 0, 0.01], count)

    n, centre, ties = int(rng.integers(largest + 1)), pick(0, 0, 2, -1), rng.random() < 0.3
    sigma = pick(1, 1, 1, 0.3, 3, 0.02, 0)
    options = {
        "target": int(pick(rng.integers(n + 3), rng.integers(n // 2 + 2))),
        "test_cost": pick(0, 1e-4, 0.02, 0.05, 0.1, 0.2, 0.3, 2),
        "under_cost": pick(math.inf, math.inf, 0, 0.5, 2, 1e4),
        "over_cost": pick(math.inf, math.inf, 0, 0.5, 2, 1e4),
        "quadratic_cost": pick(0, 0, 0, 0.02, 0.4),
        "test_capacity": pick(None, None, None, int(rng.integers(n + 1))),
        "test_setup_cost": pick(0, 0, 0, 0.3),
        "noise": pick(*noises),
    }
    if rng.random() < 0.1:
        options.update(under_cost=math.inf, over_cost=math.inf, penalty=lambda x: abs(x) ** 1.5 / 4)
    if "penalty" in options or math.inf not in (options["under_cost"], options["over_cost"]):
        options["offer_acceptance"] = pick(1, 0.7, 0.3)
    standing = FRESH
    if midway:
        pending = people(rng.integers(largest // 2 + 2))
        standing = Standing(
            hired=int(rng.integers(2)),
            offered=int(rng.integers(3)),
            known=np.sort(people(rng.integers(largest // 2 + 2)))[::-1],
            pending_values=pending,
            pending_sigma=sigmas(pending.size),
            tests_used=int(rng.integers(2)),
        )
        options["target"] += int(rng.integers(4))
    return np.sort(people(n))[::-1], sigmas(n), Terms(**options), standing
