"""Handlers for the events by which a person steers a pool."""

import math

from sqlalchemy import ColumnElement, or_, select

from hireflow.errors import InvalidInput
from hireflow.pipeline.ledger import Ledger
from hireflow.pipeline.records import Record, count_applicants, load_situation
from hireflow.pipeline.refusals import AfterRuling, Impossible, NotYet
from hireflow.pipeline.rules.events import Event, EventType
from hireflow.pipeline.rules.person import Entry, Kind
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.situation import screens
from hireflow.pipeline.rules.stages import OPEN, OVERRIDES, SEATED, Action, Reason, Stage, Status
from hireflow.prediction import Model
from hireflow.store.tables.pools import applicants, history, proposals
from hireflow.store.tables.work import events


def close(ledger: Ledger, event: Event) -> None:
    _refuse_if_cancelled(ledger)
    if ledger.pool.status is not Status.OPEN:
        return
    if ledger.pool.size < (event.applicants or 0):
        raise NotYet(f"Only {ledger.pool.size} of {event.applicants} applicants have arrived.")
    ledger.set_status(Status.CLOSED, "closed")


def replan(ledger: Ledger, event: Event) -> None:
    _refuse_if_cancelled(ledger)
    if event.changes and overtaken(ledger, None, event, events.c.type == event.type):
        raise Impossible("The pool has been planned again since this change was sent.")
    policy = _changed_policy(ledger, event)
    keys = {*policy.table, *ledger.policy.table}
    changed = sorted(key for key in keys if policy.table.get(key) != ledger.policy.table.get(key))
    if changed:
        ledger.set_policy(policy)
    if {"test_deadline", "offer_deadline"} & set(changed):
        awaited = applicants.c.stage.in_([Stage.SHORTLISTED, Stage.OFFERED])
        for record in ledger.each(awaited, applicants.c.due_at.is_(None), ~applicants.c.overdue):
            ledger.start_deadline(record)
    what = f", with a new {', '.join(changed)}" if changed else ""
    if ledger.pool.status is Status.OPEN:
        ledger.note(f"policy reviewed{what}")
    else:
        ledger.set_status(Status.CLOSED, f"planned again{what}")


def _changed_policy(ledger: Ledger, event: Event) -> Policy:
    changes = dict(event.changes or {})
    if changes.pop("seed", None) not in (None, ledger.pool.seed):
        raise Impossible("The lottery's seed cannot change once a pool exists.")
    try:
        policy = ledger.policy.changed(changes)
    except InvalidInput as error:
        raise Impossible(f"The changed policy is not valid: {error}") from error
    terms, taken = policy.terms, ledger.count(*SEATED)
    before = ledger.policy.terms
    tightened = terms.target < before.target or terms.over_cost > before.over_cost
    too_many = terms.over_cost == math.inf and taken > terms.target
    if tightened and too_many and (held := ledger.count(Stage.ACCEPTED)):
        raise Impossible(
            f"{taken} seats are taken, {held} of them by accepted applicants whose offers are "
            f"still held. For a target of {terms.target}, first override those acceptances."
        )
    if "model" in changes and ledger.pool.plan_number is not None:
        policy = policy.with_model(_on_the_pools_scale(ledger, policy))
    return policy


def _on_the_pools_scale(ledger: Ledger, policy: Policy) -> Model:
    """Fill in a scale taken from the pool, which must count those already rejected too."""
    if policy.table["model"].items() <= ledger.policy.table["model"].items():
        return ledger.policy.model  # the same model, less the scale that it has since been given
    ledger.flush()
    people = load_situation(ledger.connection, ledger.pool, whole=True).people
    return policy.model.for_pool(screens([p for p in people if p.stage is not Stage.WITHDRAWN]))


def finish(ledger: Ledger, event: Event) -> None:
    _refuse_if_cancelled(ledger)
    if ledger.pool.status is Status.OPEN:
        raise Impossible("The pool is still open. Close it first, or cancel it.")
    if not ledger.cause.direct and ledger.pool.revision != ledger.pool.decided_revision:
        raise AfterRuling
    reopened = or_(history.c.reason == Reason.OVERRIDDEN, events.c.type == EventType.POOL_REPLANNED)
    if overtaken(ledger, None, event, reopened):
        raise Impossible("A later override or replan has already taken effect.")
    undecided = _undecided(ledger)
    if undecided and not event.force:
        raise Impossible(
            f"{undecided} applicants still await a test score, a decision or their offer. "
            "Approve what is proposed first, or use --force to reject all who are not accepted."
        )
    for record in ledger.each(applicants.c.stage == Stage.ACCEPTED):
        ledger.move(record, Stage.OFFERED, Reason.OFFER_RELEASED)
    _release(ledger, Reason.POOL_FINISHED)
    if ledger.pool.status is not Status.FINISHED:
        ledger.set_status(Status.FINISHED, "finished")


def _undecided(ledger: Ledger) -> int:
    ledger.flush()
    stages = [Stage.ACCEPTED, Stage.SHORTLISTED, Stage.TESTED]
    stages += [Stage.SCREENED] if ledger.pool.planning else []
    chosen = select(proposals.c.number).filter_by(pool_id=ledger.pool.id, until_version=None)
    chosen = chosen.where(proposals.c.stage.in_([Stage.ACCEPTED, Stage.SHORTLISTED, Stage.OFFERED]))
    undecided = or_(applicants.c.stage.in_(stages), applicants.c.number.in_(chosen))
    return count_applicants(ledger.connection, ledger.pool.id, undecided)


def cancel(ledger: Ledger, event: Event) -> None:
    if ledger.pool.status is Status.CANCELLED:
        return
    _release(ledger, Reason.POOL_CANCELLED)
    for record in ledger.each(applicants.c.stage == Stage.OFFERED):
        ledger.flag(record, "The pool was cancelled while this offer was open. The offer stands.")
    ledger.set_status(
        Status.CANCELLED, f"cancelled: {event.reason}" if event.reason else "cancelled"
    )


def _release(ledger: Ledger, reason: Reason) -> None:
    for record in ledger.each(applicants.c.stage.in_(sorted(OPEN - {Stage.OFFERED}))):
        ledger.move(record, Stage.REJECTED, reason, by_person=True)


def override(ledger: Ledger, record: Record, event: Event) -> None:
    assert event.action is not None
    stage, start = OVERRIDES[event.action]
    if record.stage not in start:
        raise Impossible(f"The applicant is {record.stage}, so `{event.action}` does not apply.")
    if overtaken(ledger, record, event, history.c.reason.in_([Reason.OVERRIDDEN, Reason.WITHDREW])):
        raise Impossible("A later override or withdrawal has already taken effect.")
    if event.action is not Action.REJECT:
        _refuse_if_cancelled(ledger)
    ledger.move(record, stage, Reason.OVERRIDDEN, by_person=True, note=event.reason)
    record.flag = None
    if stage is Stage.ACCEPTED and ledger.policy.early_offers:
        ledger.move(record, Stage.OFFERED, Reason.OFFER_RELEASED)
    if ledger.pool.status is Status.CLOSED:
        ledger.pool.planning = True
    elif ledger.pool.status is Status.FINISHED and event.action is not Action.REJECT:
        ledger.set_status(Status.CLOSED, "reopened by an override")


def extend(ledger: Ledger, record: Record, event: Event) -> None:
    assert event.until is not None
    if record.stage not in (Stage.SHORTLISTED, Stage.OFFERED):
        early = record.stage in (Stage.SCREENED, Stage.ACCEPTED, Stage.WAITLISTED)
        refusal = NotYet if early else Impossible
        raise refusal(f"The applicant is {record.stage}, and has no test or offer to wait for.")
    if record.due_at is None and not record.overdue:
        raise Impossible("The policy sets no deadline here, so there is none to extend.")
    if event.until <= ledger.now:
        raise Impossible("The new deadline is in the past.")
    if record.due_at and event.until < record.due_at:
        raise Impossible(f"The deadline is already later: {record.due_at:%Y-%m-%d %H:%M} UTC.")
    if event.until != record.due_at:
        record.due_at = event.until
        note = f"until {event.until:%Y-%m-%d %H:%M} UTC"
        ledger.write(record, Entry(Kind.DEADLINE_EXTENDED, note=note))


def overtaken(
    ledger: Ledger, record: Record | None, event: Event, rival: ColumnElement[bool]
) -> bool:
    """Say whether a rival event that happened after this one has arrived before it."""
    if ledger.cause.direct:
        return False
    later = select(history.c.id).join(events, events.c.id == history.c.event_id)
    later = later.where(history.c.pool_id == ledger.pool.id, events.c.at > event.at, rival)
    if record:
        later = later.where(history.c.number == record.number)
    return bool(ledger.connection.scalar(select(later.exists())))


def _refuse_if_cancelled(ledger: Ledger) -> None:
    if ledger.pool.status is Status.CANCELLED:
        raise Impossible("The pool is cancelled.")
