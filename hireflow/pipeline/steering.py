"""Handlers for the events by which a person steers a pool."""

import math

from sqlalchemy import ColumnElement, select

from hireflow.errors import InvalidInput
from hireflow.pipeline.ledger import Ledger
from hireflow.pipeline.records import Record, load_situation
from hireflow.pipeline.refusals import Impossible, NotYet
from hireflow.pipeline.rules.events import Event
from hireflow.pipeline.rules.person import Entry, Kind
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.situation import screens
from hireflow.pipeline.rules.stages import OPEN, OVERRIDES, SEATED, Action, Reason, Stage, Status
from hireflow.store.tables.pools import applicants, history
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
        # A scale taken from the pool must count those already rejected too.
        everyone = load_situation(ledger.connection, ledger.pool, whole=True).people
        policy = policy.with_model(policy.model.for_pool(screens(everyone)))
    return policy


def finish(ledger: Ledger, event: Event) -> None:
    _refuse_if_cancelled(ledger)
    if ledger.pool.status is Status.OPEN:
        raise Impossible("The pool is still open. Close it first, or cancel it.")
    waiting = [Stage.ACCEPTED, Stage.SHORTLISTED, Stage.TESTED]
    undecided = ledger.count(*waiting, *([Stage.SCREENED] if ledger.pool.planning else []))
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
        raise Impossible(f"The applicant is {record.stage}, and has no test or offer to wait for.")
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
    later = later.where(
        history.c.pool_id == ledger.pool.id,
        history.c.number == (record.number if record else None),
        events.c.at > event.at,
        rival,
    )
    return bool(ledger.connection.scalar(select(later.exists())))


def _refuse_if_cancelled(ledger: Ledger) -> None:
    if ledger.pool.status is Status.CANCELLED:
        raise Impossible("The pool is cancelled.")
