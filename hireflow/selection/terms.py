"""What a pool is run under, and how far it has come."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from hireflow.errors import InvalidInput, suggest
from hireflow.selection.arguments import amount, sigma_list, value_list, whole
from hireflow.selection.noise import noise_of
from hireflow.selection.penalty import marginals

METHODS = ("exact", "algorithm1", "monte_carlo", "screen_to_hire", "test_to_hire")


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The seats, the costs and the method. The fields are the keywords of `solve`."""

    target: int
    test_cost: float
    under_cost: float = math.inf
    over_cost: float = math.inf
    quadratic_cost: float = 0
    penalty: Callable[[int], float] | None = None
    test_capacity: int | None = None
    test_setup_cost: float = 0
    offer_acceptance: float = 1
    noise: Any = "normal"
    seed: int | None = None
    method: str = "exact"

    def __post_init__(self) -> None:
        checked: dict[str, float] = {"target": whole("target", self.target)}
        for name in ("test_cost", "quadratic_cost", "test_setup_cost", "offer_acceptance"):
            checked[name] = amount(name, getattr(self, name))
        for name in ("under_cost", "over_cost"):
            checked[name] = amount(name, getattr(self, name), may_be_infinite=True)
        if self.test_capacity is not None:
            checked["test_capacity"] = whole("test_capacity", self.test_capacity)
        if self.seed is not None:
            seed: object = self.seed
            if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
                raise InvalidInput(f"seed must be a whole number, 0 or more, not {seed!r}.")
            checked["seed"] = int(seed)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

        if not isinstance(self.method, str) or self.method not in METHODS:
            raise InvalidInput(
                f"method must be one of {', '.join(METHODS)}, not {self.method!r}."
                + suggest(str(self.method), METHODS)
            )
        noise_of(self.noise)
        if not 1e-9 <= self.offer_acceptance <= 1:
            raise InvalidInput(
                "offer_acceptance is the chance that an offer is taken, above 0 and at most 1, "
                f"not {self.offer_acceptance:g}."
            )
        if self.penalty is not None:
            # A first look; each use checks the whole range of head counts that it needs.
            marginals(self.penalty, -min(self.target, 8), 1)
        elif self.offer_acceptance < 1 and math.inf in (self.under_cost, self.over_cost):
            raise InvalidInput(
                "offer_acceptance below 1 needs a finite under_cost and over_cost: when offers "
                "can be declined, no plan can promise an exact head count."
            )


@dataclass(frozen=True, eq=False)
class Standing:
    """How far a pool has come. The default is a pool in which nothing has happened."""

    hired: int = 0  # Seats certainly taken.
    offered: int = 0  # Open offers, each taken with probability offer_acceptance.
    known: ArrayLike = ()  # Expected values of those who can get an offer with no further test.
    pending_values: ArrayLike = ()  # Tests under way, whose cost is sunk.
    pending_sigma: ArrayLike = ()  # One number, or one per pending test.
    tests_used: int = 0  # Counts against test_capacity; above 0, the set-up cost is sunk.

    def __post_init__(self) -> None:
        for name in ("hired", "offered", "tests_used"):
            object.__setattr__(self, name, whole(name, getattr(self, name)))
        pending = value_list("pending_values", self.pending_values)
        for name, given in (
            ("known", value_list("known", self.known)),
            ("pending_values", pending),
            ("pending_sigma", sigma_list("pending_sigma", self.pending_sigma, pending.size)),
        ):
            array = given.copy()
            array.flags.writeable = False
            object.__setattr__(self, name, array)
