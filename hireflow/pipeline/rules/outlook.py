"""Looking ahead: each applicant's chance of an offer, and whether planning again would pay."""

import math
from dataclasses import dataclass

from hireflow.pipeline.rules.planning import next_step
from hireflow.pipeline.rules.situation import Field, Situation, rank
from hireflow.pipeline.rules.stages import Status
from hireflow.selection import evaluate, offer_odds

# As a share of one test's cost. A smaller gain is not worth a recruiter's attention.
_WORTH_MENTIONING = 0.05


@dataclass(frozen=True)
class Advice:
    """What `pool replan` would do now, and what it would gain."""

    accept: int
    test: int
    gain: float


@dataclass(frozen=True)
class Outlook:
    odds: dict[int, float]  # by applicant number, while tests are pending
    cutoff: float | None  # the expected value that has an even chance of an offer
    advice: Advice | None


def look_ahead(situation: Situation) -> Outlook:
    if situation.status is not Status.CLOSED or situation.planning:
        return Outlook({}, None, None)
    field = Field(situation.scaled())
    if not len(field.pending):
        return Outlook({}, None, _advice(field))
    contenders = field.contenders()
    odds = offer_odds(field.terms, field.standing(contenders))
    numbers = [person.number for person in contenders.people + field.pending.people]
    chances = [*odds.known.tolist(), *odds.pending.tolist()]
    return Outlook(dict(zip(numbers, chances, strict=True)), odds.cutoff, _advice(field))


def _advice(field: Field) -> Advice | None:
    candidates = field.candidates()
    if not len(candidates):
        return None
    step = next_step(field, candidates)
    if not step.u + step.z:
        return None
    # Left alone, the pool turns to the untested waitlist for a freed seat or an unfillable one.
    known = field.contenders()
    takers = len(field.hired) + len(field.promised) + len(field.pending) + len(known)
    if field.offers_untested and takers < field.terms.target:
        known = rank(field.model, field.scored + field.untested)
    nobody = candidates[:0]
    as_it_stands = evaluate(
        nobody.values, field.sigma(nobody), field.terms, 0, 0, field.standing(known)
    )
    gain = step.value - as_it_stands
    pays = gain > _WORTH_MENTIONING * field.terms.test_cost and not math.isclose(
        step.value, as_it_stands, rel_tol=1e-6
    )
    return Advice(step.u, step.z, gain) if pays else None
