"""Asking what a pool's plan would be under other terms. Nothing is stored."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from hireflow.errors import Refused
from hireflow.pipeline.records import PoolRecord, find_pool, load_policy, load_situation
from hireflow.pipeline.rules.person import Person
from hireflow.pipeline.rules.situation import Situation
from hireflow.pipeline.rules.stages import Stage, Status
from hireflow.pipeline.rules.whatif import Explorer, Question, Scenario, Sweeps
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.sentences import counted, money
from hireflow.store.tables.pools import applicants, history


@dataclass(frozen=True)
class WhatIf:
    pool: str
    from_start: bool  # as if nothing had been decided; otherwise from where the pool stands
    method: str  # the policy's; the scenarios always use the exact one
    current: Scenario
    break_even_test_cost: float | None
    sweeps: Sweeps | None  # None if particular values were asked for
    asked: list[Scenario]


def what_if(
    runtime: Runtime, name: str, question: Question | None = None, *, from_start: bool | None = None
) -> WhatIf:
    """Answer a question or, with none, vary each term in turn.

    By default a pool whose plan is still to be approved is taken as it stands, and any other from
    the start: once most applicants are rejected, little is left for other terms to change.
    """
    with runtime.database.read() as connection:
        pool = find_pool(connection, name)
        if not pool.size:
            raise Refused(f"Pool {pool.name!r} has no applicants yet, so there is nothing to try.")
        if from_start is None:
            from_start = pool.status is not Status.OPEN and not pool.planning
        if from_start:
            situation = _at_the_start(connection, pool)
        else:
            situation = load_situation(connection, pool, whole=pool.status is not Status.CLOSED)
    explorer = Explorer(situation)
    return WhatIf(
        pool=pool.name,
        from_start=from_start,
        method=situation.policy.terms.method,
        asked=explorer.answer(question or Question()),
        current=explorer.current,
        break_even_test_cost=explorer.break_even,
        sweeps=None if question else explorer.sweeps(),
    )


def _at_the_start(connection: Connection, pool: PoolRecord) -> Situation:
    """Put everyone back to screened, but for those who withdrew before any decision on them."""
    early = select(history.c.number).filter_by(
        pool_id=pool.id, from_stage=Stage.SCREENED, to_stage=Stage.WITHDRAWN
    )
    gone = set(connection.scalars(early))
    a = applicants.c
    rows = connection.execute(select(a.number, a.ticket, a.screen).filter_by(pool_id=pool.id))
    people = [Person(*row) for row in rows if row[0] not in gone]
    return Situation(load_policy(connection, pool.id, pool.policy_number), people)


def what_if_sentences(result: WhatIf) -> list[str]:
    now = result.current
    basis = "Planned from the start" if result.from_start else "As the pool stands"
    lines = [
        f"{basis}, the best plan accepts {now.u:,} without a test and tests {now.z:,}, "
        f"for an expected value of {money(now.value)}."
    ]
    if now.shortfall:
        lines.append(
            f"Too few are in the running: {counted(now.shortfall, 'seat')} would stay empty."
        )
    if result.method != "exact":
        lines.append(f"The pool itself uses the method {result.method}, so its plan may differ.")
    lines.append(_price_sentence(now, result.break_even_test_cost))
    others = [s for s in result.sweeps.tests if s.z != now.z] if result.sweeps else []
    fewer, more = [s for s in others if s.z < now.z], [s for s in others if s.z > now.z]
    for other in fewer[-1:] + more[:1]:
        lines.append(f"Testing {other.z:,} instead of {now.z:,} costs {_loss(other, now)}.")
    return lines


def _price_sentence(now: Scenario, limit: float | None) -> str:
    if limit is None:
        return "No further test would pay, even if it were free."
    if now.test_cost > limit:
        return (
            f"Testing would pay only below {money(limit)} a test; one costs {money(now.test_cost)}."
        )
    return f"Testing stops paying above {money(limit)} a test; one costs {money(now.test_cost)}."


def _loss(other: Scenario, now: Scenario) -> str:
    loss = max(0.0, now.value - other.value)
    if money(loss) == "0":
        return "next to nothing"
    return f"{_percent(loss / now.value)} ({money(loss)})" if now.value > 0 else money(loss)


def _percent(share: float) -> str:
    if share < 0.00005:
        return "under 0.01%"
    return f"{share:.2%}" if share < 0.001 else f"{share:,.1%}"


def change_phrase(other: Scenario, now: Scenario) -> str:
    """Say "+1,200 (0.3%)", for a table's cell."""
    change = other.value - now.value
    if other == now:
        text = "current"
    elif money(change) == "0":
        text = "0"
    else:
        share = f" ({_percent(abs(change) / now.value)})" if now.value > 0 else ""
        text = f"{'+' if change > 0 else '-'}{money(abs(change))}{share}"
    return f"{text}, {counted(other.shortfall, 'seat')} empty" if other.shortfall else text


@dataclass(frozen=True)
class Sweep:
    """One of the `Sweeps`, with the words that head it."""

    field: str  # of a `Scenario`
    title: str
    heading: str
    scenarios: list[Scenario]

    def label(self, value: float) -> str:
        if self.field == "informativeness":
            return f"×{value:g}"
        return money(value)


def titled(sweeps: Sweeps) -> list[Sweep]:
    return [
        Sweep("test_cost", "If a test cost more or less", "Cost of a test", sweeps.test_cost),
        Sweep(
            "informativeness",
            "If the test told you more or less",
            "Informativeness",
            sweeps.informativeness,
        ),
        Sweep("target", "If there were more or fewer seats", "Seats", sweeps.target),
        Sweep("z", "If you tested more or fewer people", "Tests", sweeps.tests),
    ]
