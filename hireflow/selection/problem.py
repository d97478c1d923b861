"""One decision, in the form that every method works on.

Amounts are divided by offer_acceptance, so that applicants keep their own units. A plan is a
pair (u, k): accept the first u, and test those after them up to the k-th.
"""

import math
from functools import cached_property

import numpy as np

from hireflow.selection.arguments import Floats, Integers, sigma_range
from hireflow.selection.bars import final_penalty, offer_bars, required_hires
from hireflow.selection.noise import noise_of
from hireflow.selection.terms import Standing, Terms


class Problem:
    """Untested candidates, best first, and everyone they compete with."""

    def __init__(self, values: Floats, sigma: Floats, terms: Terms, standing: Standing) -> None:
        self.values, self.sigma, self.size = values, sigma, values.size
        self.terms, self.standing = terms, standing
        self.noise = noise_of(terms.noise)

        pending, spread = np.asarray(standing.pending_values), np.asarray(standing.pending_sigma)
        unsure = informative(pending, spread)
        self.pending_values: Floats = pending[unsure]
        self.pending_sigma: Floats = spread[unsure]
        self.known: Floats = np.sort(np.append(standing.known, pending[~unsure]))
        others = self.known.size + self.pending_values.size

        self.bars = offer_bars(terms, standing.hired, standing.offered, self.size + others)
        seats_left = required_hires(terms) - standing.hired - standing.offered
        self.shortfall = max(0, seats_left - self.bars.size)
        self.forced = int(self.bars.searchsorted(-math.inf, "right"))
        self.seats = int(self.bars.searchsorted(math.inf))
        self.least_k = max(0, self.forced - others)
        self.most_u = min(self.size, self.seats)

        self.test_cost = terms.test_cost / terms.offer_acceptance
        self.setup_cost = 0.0
        if not standing.tests_used:
            self.setup_cost = terms.test_setup_cost / terms.offer_acceptance
        self.capacity = min(self.size, tests_left(terms, standing))

        least, most = sigma_range(sigma)
        self.one_sigma = least == most
        self.scale = max(most, float(self.pending_sigma.max(initial=0)))
        self.ordered = bool((values[1:] <= values[:-1]).all())
        # Then candidates are stochastically ordered, as Lemma 4 and Theorems 1 and 3 need.
        self.regular = self.one_sigma and self.ordered
        self._penalties: dict[int, float] = {}
        self._heads = {0: 0.0}

    def allows(self, u: int, k: int) -> bool:
        return u <= self.most_u and k >= self.least_k and k - u <= self.capacity

    def penalty(self, offers: int) -> float:
        """The final penalty after this many further offers."""
        if offers not in self._penalties:
            cost = final_penalty(self.terms, self.standing.hired, self.standing.offered + offers)
            self._penalties[offers] = cost / self.terms.offer_acceptance
        return self._penalties[offers]

    def head(self, u: int) -> float:
        """The worth of the first u candidates."""
        if u not in self._heads:
            self._heads[u] = float(self.values[:u].sum())
        return self._heads[u]

    def room(self, levels: Floats) -> Integers:
        """Offers that would pay at each level, less those that known values above it take."""
        taken = self.known.size - self.known.searchsorted(levels, "right")
        return self.bars.searchsorted(levels, "right") - taken

    def steps(self, low: float, high: float) -> Floats:
        """The levels strictly between low and high at which the room changes."""
        inside = [
            levels[levels.searchsorted(low, "right") : levels.searchsorted(high)]
            for levels in (self.bars, self.known)
        ]
        return np.concatenate(inside)

    def rent(self, level: float) -> float:
        """What the seats and the known values earn if a seat trades at this price."""
        offers = int(self.bars.searchsorted(level, "right"))
        better = self.known[self.known.searchsorted(level, "right") :]
        return offers * level - self.penalty(offers) + float((better - level).sum())

    def settle(self, u: int, scores: Floats) -> float:
        """The paper's F_z: the best offers once every score is in, less the final penalty."""
        ranked = np.sort(np.append(scores, self.known))[::-1]
        offers = int(np.count_nonzero(ranked >= self.bars[u : u + ranked.size]))
        return float(ranked[:offers].sum()) - self.penalty(u + offers)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The lowest and the highest expected value of anyone."""
        ends = self.values[[0, -1]] if self.ordered and self.size else self.values
        everyone = np.concatenate([ends, self.pending_values, self.known])
        return (float(everyone.min()), float(everyone.max())) if everyone.size else (0.0, 0.0)

    def rounding(self, value: float, level: float, people: int) -> float:
        """Plans whose values differ by less than this count as tied."""
        people += self.known.size + self.pending_values.size
        return 1e-9 * self.scale + 2e-15 * (abs(value) + abs(level) * people)


def tests_left(terms: Terms, standing: Standing) -> int:
    if terms.test_capacity is None:
        return int(np.iinfo(np.intp).max)
    return max(0, terms.test_capacity - standing.tests_used)


def informative(values: Floats, sigma: Floats) -> np.typing.NDArray[np.bool_]:
    """Whether a test can move each value by more than its rounding error."""
    return sigma > 1e-13 * np.abs(values) + 1e-300
