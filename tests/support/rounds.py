"""Whole hiring rounds with everything that can happen in one, made from a seed."""

import contextlib
import random

from hireflow.errors import Refused
from tests.support.pools import PLAIN_MODEL, Pool


def _normal(screen=1, test=1, **keys):
    """PLAIN_MODEL with other weights: g = 50 + screen × (x1 − 50) + test × x2."""
    covariance = [[256, 0, 256 * screen], [0, 100, 100 * test], [256 * screen, 100 * test, 500]]
    return {**PLAIN_MODEL, "covariance": covariance, **keys}


MODELS = {
    "plain": PLAIN_MODEL,
    "lower screen is better": _normal(screen=-1, screen_lower_is_better=True),
    "lower test is better": _normal(test=-1, test_lower_is_better=True),
    "negative test weight": _normal(test=-0.8),
    "weightless test": _normal(test=0),
    "scale from the pool": {
        "kind": "validity",
        "screen_validity": 0.3,
        "test_validity": 0.5,
        "screen_test_correlation": 0.2,
        "test_mean": 0,
        "test_sd": 10,
        "value_per_unit": 30,
    },
    "curved": {
        "kind": "curved",
        "screen_points": [20, 50, 70, 90],
        "expected_outcome": [20, 50, 60, 60],
        "expected_test": [0, 0, 0, 0],
        "test_spread": [10, 10, 10, 10],
        "test_weight": [0.5, 1, 1.2, 1],
    },
}


def eventful_round(runtime, seed, after_each=lambda pool: None, steps=24, name="analysts"):
    rng = random.Random(seed)
    pool = Pool(
        runtime,
        {f"a-{n}": float(5 * round(rng.gauss(10, 3))) for n in range(12)},
        name,
        model=list(MODELS.values())[seed % len(MODELS)],
        approval=("manual", "auto")[seed % 2],
        early_offers=rng.random() < 0.7,
        reserve=rng.choice([0, 2, 4]),
        test_deadline="10d",
        offer_deadline="10d",
    )
    pool.close()
    for step in range(steps):
        with contextlib.suppress(Refused):
            _something_happens(pool, rng, ending=step > steps - 3)
        after_each(pool)
    return pool


def _something_happens(pool, rng, ending):
    def anyone(*stages):
        return rng.choice(sorted(pool.at(*stages) or pool.people()))

    def wait():
        pool.runtime.clock.advance(days=6)
        pool.catch_up()

    actions = ["accept", "shortlist", "reject", "reinstate"]
    choices = [
        (8, pool.approve),
        (8, lambda: pool.do("test.scored", anyone("shortlisted"), score=5 * rng.randint(-3, 3))),
        (1, lambda: pool.do("test.scored", anyone(), score=rng.randint(-15, 15))),
        (1, lambda: pool.do("applicant.screened", anyone(), score=rng.randint(20, 90))),
        (1, lambda: pool.load({f"late-{rng.randrange(99)}": float(rng.randint(40, 90))})),
        (3, lambda: pool.do(rng.choice(["offer.accepted", "offer.declined"]), anyone("offered"))),
        (1, lambda: pool.do("outcome.recorded", anyone("hired"), score=rng.randint(1, 99))),
        (1, lambda: pool.do("applicant.withdrawn", anyone())),
        (1, lambda: pool.do("applicant.erased", anyone())),
        (2, lambda: pool.override(anyone(), rng.choice(actions))),
        (1, lambda: pool.do("pool.replanned", changes={"target": rng.randint(2, 5)})),
        (1, wait),
        (10 * ending, lambda: pool.do("pool.finished", force=True)),
        (5 * ending, lambda: pool.do("pool.cancelled", reason="no budget")),
    ]
    pool.runtime.clock.advance(minutes=1)
    rng.choices([act for _, act in choices], [weight for weight, _ in choices])[0]()
