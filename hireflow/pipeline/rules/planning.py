"""The first stage: whom to accept and whom to test, from wherever the pool stands."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from hireflow.pipeline.rules.situation import Field, Ranking, Situation, expected_values
from hireflow.selection import Plan, replan


@dataclass(frozen=True)
class Alternative:
    """What one of the simple policies would do and be worth."""

    u: int
    z: int
    value: float
    shortfall: int


@dataclass(frozen=True)
class PoolPlan:
    """A plan for the whole round: `u`, `z` and `value` include what was decided before it."""

    u: int
    z: int
    value: float
    shortfall: int  # seats that must be filled but cannot be
    accept_now: int
    test_now: int
    passed_over: int
    accept_cutoff: float | None  # the screen score of the last one accepted
    test_cutoff: float | None  # the screen score of the last one shortlisted
    split_by_lottery: int
    screen_to_hire: Alternative
    test_to_hire: Alternative

    @property
    def midway(self) -> bool:
        """Whether some were accepted or tested before this plan."""
        return self.u + self.z > self.accept_now + self.test_now

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "PoolPlan":
        simple = {key: Alternative(**table[key]) for key in ("screen_to_hire", "test_to_hire")}
        return cls(**{**table, **simple})


def next_step(field: Field, candidates: Ranking, method: str | None = None) -> Plan:
    terms = dataclasses.replace(field.terms, method=method) if method else field.terms
    return replan(candidates.values, field.sigma(candidates), terms, field.standing())


def banked(field: Field) -> float:
    """Return the worth of the hires and open offers, less what tests have cost so far."""
    terms = field.terms
    hired = math.fsum(expected_values(field.model, field.hired))
    promised = math.fsum(expected_values(field.model, field.promised))
    spent = field.tests_used * terms.test_cost + terms.test_setup_cost if field.tests_used else 0
    return hired + terms.offer_acceptance * promised - spent


def best_value(situation: Situation) -> float:
    """Return what the whole round is worth if it is planned again now."""
    field = Field(situation)
    return banked(field) + next_step(field, field.candidates()).value


def make_plan(field: Field, candidates: Ranking) -> PoolPlan:
    worth = banked(field)
    accepted = sum(not person.tested for person in field.hired + field.promised)

    def whole(step: Plan) -> Alternative:
        return Alternative(
            accepted + step.u, field.tests_used + step.z, worth + step.value, step.shortfall
        )

    step = next_step(field, candidates)
    reach = step.u + step.z
    return PoolPlan(
        **dataclasses.asdict(whole(step)),
        accept_now=step.u,
        test_now=step.z,
        passed_over=len(candidates) - reach,
        accept_cutoff=candidates.people[step.u - 1].screen if step.u else None,
        test_cutoff=candidates.people[reach - 1].screen if step.z else None,
        split_by_lottery=candidates.tied_across(step.u, reach),
        screen_to_hire=whole(next_step(field, candidates, "screen_to_hire")),
        test_to_hire=whole(next_step(field, candidates, "test_to_hire")),
    )
