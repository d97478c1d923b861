"""Removing what identifies a person, while their scores and moves stay to explain the pool."""

import re
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Connection, select

from hireflow.pipeline.ledger import Ledger
from hireflow.pipeline.records import Record
from hireflow.pipeline.refusals import Impossible
from hireflow.pipeline.rules.person import Entry, Kind
from hireflow.pipeline.rules.stages import OPEN, Reason, Stage
from hireflow.store.bulk import chunks
from hireflow.store.tables.pools import applicants, history, memberships
from hireflow.store.tables.work import deliveries, events

# The entries whose note a person typed, and may have put a name in.
_TYPED = (Kind.MOVED, Kind.REVIEWED, Kind.HOLD_PLACED, Kind.POOL_CHANGED)


def is_stand_in(ref: str) -> bool:
    return ref.startswith("(erased ")


def erase(ledger: Ledger, records: Sequence[Record]) -> None:
    """Erase people. Anyone still in the running is withdrawn first."""
    if ledger.pool.legal_hold or any(record.legal_hold for record in records):
        raise Impossible("A legal hold forbids erasure. Release the hold first.")
    refs = [record.ref for record in records]
    words = {*refs, *(record.name for record in records if record.name)}
    for record in records:
        if record.stage in OPEN:
            ledger.move(record, Stage.WITHDRAWN, Reason.WITHDREW)
        record.ref, record.name, record.flag = f"(erased {record.number})", None, None
        record.erased = True
        ledger.erased_tickets.add(record.ticket)
        ledger.write(record, Entry(Kind.ERASED))
    ledger.flush()

    run, pool = ledger.connection.execute, ledger.pool
    numbers = [record.number for record in records]
    run(memberships.delete().filter_by(pool_id=pool.id).where(memberships.c.number.in_(numbers)))
    theirs = history.update().filter_by(pool_id=pool.id).where(history.c.number.in_(numbers))
    run(theirs.where(history.c.kind.in_(_TYPED), history.c.note.is_not(None)).values(note=None))
    sent = deliveries.update().filter_by(pool_id=pool.id).where(deliveries.c.number.in_(numbers))
    run(sent.values(error=None))
    run(sent.where(deliveries.c.state != "sent").values(state="dropped"))
    blank_events(ledger.connection, events.c.pool == pool.name, events.c.applicant.in_(refs))
    _strike_from_notes(ledger, words)
    pool.scrub_due = True


def erase_expired(ledger: Ledger) -> None:
    """Erase everyone whom no hold or open offer protects, once the retention period is over."""
    pool = ledger.pool
    if pool.erase_at is None or pool.erase_at > ledger.now:
        return
    pool.erase_at = None
    if pool.legal_hold:
        return
    due = select(applicants.c.number).filter_by(pool_id=pool.id, erased=False, legal_hold=None)
    for chunk in chunks(
        list(ledger.connection.scalars(due.where(applicants.c.stage != "offered")))
    ):
        erase(ledger, ledger.numbered(chunk))
        ledger.flush(forget=True)
    # Events that never found their applicant hold personal data too.
    known = select(applicants.c.ref).filter_by(pool_id=pool.id)
    blank_events(ledger.connection, events.c.pool == pool.name, events.c.applicant.not_in(known))
    pool.scrub_due = True


def blank_events(connection: Connection, *where: ColumnElement[bool]) -> int:
    """Empty stored events. Their keys stay, so that a repeat is still recognised."""
    unapplied = events.update().where(*where, events.c.state != "applied")
    connection.execute(unapplied.values(state="dismissed"))
    blank = events.update().where(*where).values(applicant=None, data={}, cause=None)
    return connection.execute(blank).rowcount


def _strike_from_notes(ledger: Ledger, words: set[str]) -> None:
    """Strike ids and names from what was typed about other people."""
    typed = select(history.c.id, history.c.note).where(
        history.c.pool_id == ledger.pool.id, history.c.kind.in_(_TYPED), history.c.note.is_not(None)
    )
    # A bare short number in a note is more likely a count than an id.
    telling = sorted((w for w in words if len(w) > 3 or not w.isdigit()), key=len, reverse=True)
    for entry_id, note in ledger.connection.execute(typed).all():
        struck = note
        for word in telling:
            if word.lower() in struck.lower():
                pattern = rf"(?<!\w){re.escape(word)}(?!\w)"
                struck = re.sub(pattern, "(erased)", struck, flags=re.IGNORECASE)
        if struck != note:
            ledger.connection.execute(history.update().filter_by(id=entry_id).values(note=struck))
