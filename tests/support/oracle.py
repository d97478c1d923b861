"""The paper's second stage by enumeration, sharing no code with the product."""

import math

from scipy.stats import binom

COSTS = [
    {},
    {"under_cost": 0, "over_cost": 60.25},
    {"under_cost": 5.25},
    {"under_cost": 0, "over_cost": 20.25, "quadratic_cost": 8},
    {"under_cost": 30, "over_cost": 90, "offer_acceptance": 0.7},
]


def penalty(gap, under_cost=math.inf, over_cost=math.inf, quadratic_cost=0):
    # A cost beyond any value stands in for infinity, so that the least violation wins.
    return min(under_cost if gap < 0 else over_cost, 1e9) * abs(gap) + quadratic_cost * gap**2


def best_count(ranked, offered, target, hired=0, offer_acceptance=1, **costs):
    """Return the h that maximises F_z, for values ranked best first."""

    def worth(h):
        offers = offered + h
        chances = binom.pmf(range(offers + 1), offers, offer_acceptance)
        loss = sum(p * penalty(hired + k - target, **costs) for k, p in enumerate(chances))
        return offer_acceptance * sum(ranked[:h]) - loss

    return max(range(len(ranked) + 1), key=lambda h: (worth(h), h))
