"""Removing what identifies a person, while their scores and moves stay to explain the pool."""

import logging
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, and_, func, or_, select

from hireflow.ids import id_key
from hireflow.pipeline.ats.forget import forget
from hireflow.pipeline.ledger import Ledger
from hireflow.pipeline.records import Record
from hireflow.pipeline.refusals import Impossible
from hireflow.pipeline.rules.person import Entry, Kind
from hireflow.pipeline.rules.stages import OPEN, Reason, Stage
from hireflow.store.bulk import chunks
from hireflow.store.database import Database
from hireflow.store.schema import backups
from hireflow.store.tables.ats import sightings
from hireflow.store.tables.pools import applicants, history, memberships
from hireflow.store.tables.work import deliveries, destinations, events

log = logging.getLogger(__name__)

# The entries whose note a person typed, and may have put a name in.
TYPED = (Kind.MOVED, Kind.REVIEWED, Kind.HOLD_PLACED)
_CANCELLED = "cancelled: "  # the one note on a whole pool that goes on in a person's words
_UNAPPLIED = events.c.state.in_(["new", "waiting", "stuck", "dismissed"])


def is_stand_in(ref: str) -> bool:
    return ref.startswith("(erased ")


def erase(ledger: Ledger, records: Sequence[Record]) -> None:
    """Erase people. Anyone still in the running is withdrawn first."""
    if ledger.pool.legal_hold or any(record.legal_hold for record in records):
        raise Impossible("A legal hold forbids erasure. Release the hold first.")
    refs = [record.ref for record in records]
    names = [record.name for record in records if record.name]
    for record in records:
        if record.stage in OPEN:
            ledger.move(record, Stage.WITHDRAWN, Reason.WITHDREW)
        record.ref = record.key = f"(erased {record.number})"
        record.name, record.flag, record.erased = None, None, True
        ledger.erased_tickets.add(record.ticket)
        ledger.write(record, Entry(Kind.ERASED))
    ledger.flush()

    run, pool = ledger.connection.execute, ledger.pool
    numbers = [record.number for record in records]
    run(memberships.delete().filter_by(pool_id=pool.id).where(memberships.c.number.in_(numbers)))
    theirs = history.update().filter_by(pool_id=pool.id).where(history.c.number.in_(numbers))
    run(theirs.where(history.c.kind.in_([*TYPED, Kind.FLAGGED])).values(note=None))
    sent = deliveries.update().filter_by(pool_id=pool.id).where(deliveries.c.number.in_(numbers))
    run(sent.values(error=None))
    run(sent.where(deliveries.c.state != "sent").values(state="dropped"))
    erase_traces(ledger, refs, names)


def erase_traces(ledger: Ledger, refs: Sequence[str], names: Sequence[str] = ()) -> int:
    """Clear these ids from all but applicants' own rows; return how many records held them."""
    connection, pool = ledger.connection, ledger.pool
    names = [*names, *_names_in_events(connection, pool.name, refs)]
    found = erase_events(connection, pool.name, refs, names) + forget(connection, pool.id, refs)
    _strike_from_notes(ledger, _striker(refs, names))
    pool.scrub_due = True
    return found


def erase_events(
    connection: Connection, pool: str, refs: Sequence[str], names: Sequence[str] = ()
) -> int:
    """Empty the events about these ids, whether or not the pool exists, and count them."""
    strike = _striker(refs, [*names, *_names_in_events(connection, pool, refs)])
    found = blank_events(connection, events.c.pool == pool, _about(refs))
    _strike_from_events(connection, pool, strike)
    return found


def _about(refs: Sequence[str]) -> ColumnElement[bool]:
    return events.c.applicant.in_([id_key(ref) for ref in refs])


def _names_in_events(connection: Connection, pool: str, refs: Sequence[str]) -> list[str]:
    query = select(events.c.data).filter_by(pool=pool).where(_about(refs))
    bodies = connection.scalars(query.where(_UNAPPLIED))
    return [data["name"] for data in bodies if data.get("name")]


def blank_events(connection: Connection, *where: ColumnElement[bool]) -> int:
    """Empty stored events. Their keys stay, so that a repeat is still recognised."""
    unapplied = events.update().where(*where, events.c.state != "applied")
    connection.execute(unapplied.values(state="dismissed"))
    blank = events.update().where(*where).values(applicant=None, data={}, cause=None)
    return connection.execute(blank).rowcount


def scrub(database: Database) -> bool:
    """Clear erased text from a SQLite file and its copies; False if a reader was in the way."""
    # A backup has an older schema, which this code cannot edit.
    for backup in backups(database.path) if database.path else ():
        backup.unlink(missing_ok=True)
        log.info("backup deleted", extra={"action": "backup_deleted", "file": backup.name})
    return database.scrub()


def erase_expired(ledger: Ledger) -> None:
    """Erase whoever's retention period is over, and note when the next one ends.

    The period runs from the pool's end or the person's last move, whichever is later. It does not
    run for an open offer; the answer brings the pool's job here again.
    """
    pool = ledger.pool
    keep = ledger.policy.retention if pool.ended_at else None
    if keep is None or pool.ended_at is None or pool.legal_hold:
        pool.erase_at = None
        return
    if pool.ended_at + keep > ledger.now or (pool.erase_at and pool.erase_at > ledger.now):
        return
    ledger.flush()
    expired = ledger.now - keep
    people = _last_moves(ledger)
    strays = dict.fromkeys(_only_sighted(ledger), pool.ended_at) | _last_events(ledger)
    for numbers in chunks(number for number, last in people.items() if last <= expired):
        erase(ledger, ledger.numbered(numbers))
        ledger.flush(forget=True)
    for refs in chunks(ref for ref, last in strays.items() if last <= expired):
        erase_traces(ledger, refs)
    later = [last for last in (*people.values(), *strays.values()) if last > expired]
    pool.erase_at = min(later) + keep if later else None


def _last_moves(ledger: Ledger) -> dict[int, datetime]:
    a, h = applicants.c, history.c
    query = select(a.number, func.max(h.at)).select_from(applicants.join(history))
    query = query.where(a.pool_id == ledger.pool.id, ~a.erased, a.legal_hold.is_(None))
    query = query.where(a.stage != Stage.OFFERED, h.kind == Kind.MOVED).group_by(a.number)
    return {row[0]: row[1] for row in ledger.connection.execute(query)}


def _last_events(ledger: Ledger) -> dict[str, datetime]:
    """Events that never found their applicant hold personal data too."""
    e = events.c
    known = select(applicants.c.ref).filter_by(pool_id=ledger.pool.id).filter_by(key=e.applicant)
    query = select(e.applicant, func.max(e.received_at)).group_by(e.applicant)
    query = query.where(e.pool == ledger.pool.name, _UNAPPLIED, e.applicant.is_not(None))
    return {row[0]: row[1] for row in ledger.connection.execute(query.where(~known.exists()))}


def _only_sighted(ledger: Ledger) -> Sequence[str]:
    """Return the applications in a linked system that never entered the pool."""
    pool_id, ref = ledger.pool.id, sightings.c.ref
    known = select(applicants.c.ref).filter_by(pool_id=pool_id)
    ours = sightings.c.link_id.in_(select(destinations.c.id).filter_by(pool_id=pool_id))
    return ledger.connection.scalars(select(ref).where(ours, ref.not_in(known))).all()


def _spellings(word: str) -> set[str]:
    """Return the forms that keyboards give one word: accents joined or not, either apostrophe."""
    marked = {word, *(re.sub("['\u2019]", mark, word) for mark in "'\u2019")}
    return marked | {unicodedata.normalize(f, text) for text in marked for f in ("NFC", "NFD")}


def _striker(refs: Iterable[str], names: Iterable[str]) -> Callable[[str], str]:
    """Return a function that strikes these ids and names from a text, in any case."""
    # In a note, "17" or "a" is more likely a count or a word than an id.
    telling = [ref for ref in refs if len(ref) > 3 or not (ref.isdigit() or ref.isalpha())]
    spellings = {form for word in {*telling, *names} for form in _spellings(word)}
    words = [word.split() for word in sorted(spellings, key=len, reverse=True)]

    def strike(text: str) -> str:
        lowered = text.casefold()
        for parts in words:
            if all(part.casefold() in lowered for part in parts):
                # Chinese and Japanese put no space between words, so only ASCII marks an edge.
                pattern = r"(?<![0-9A-Za-z])" + r"\s+".join(map(re.escape, parts))
                text = re.sub(pattern + r"(?![0-9A-Za-z])", "(erased)", text, flags=re.IGNORECASE)
        return text

    return strike


def _strike_from_notes(ledger: Ledger, strike: Callable[[str], str]) -> None:
    """Strike from what was typed about other people, or about the pool."""
    run, h = ledger.connection.execute, history.c
    held = select(applicants.c.number).filter_by(pool_id=ledger.pool.id)
    held = held.where(applicants.c.legal_hold.is_not(None))
    for record in ledger.numbered(list(ledger.connection.scalars(held))):
        record.legal_hold = record.legal_hold and strike(record.legal_hold)
    cancelled = and_(h.kind == Kind.POOL_CHANGED, h.note.startswith(_CANCELLED))
    typed = select(h.id, h.kind, h.note).filter_by(pool_id=ledger.pool.id)
    typed = typed.where(h.note.is_not(None), or_(h.kind.in_(TYPED), cancelled))
    for entry_id, kind, note in run(typed).all():
        ours = _CANCELLED if kind == Kind.POOL_CHANGED else ""
        if (struck := ours + strike(note.removeprefix(ours))) != note:
            run(history.update().filter_by(id=entry_id).values(note=struck))


def _strike_from_events(connection: Connection, pool: str, strike: Callable[[str], str]) -> None:
    kinds = events.c.type.in_(["applicant.overridden", "pool.cancelled"])
    query = select(events.c.id, events.c.data).filter_by(pool=pool).where(_UNAPPLIED, kinds)
    for event_id, data in connection.execute(query).all():
        if (reason := data.get("reason")) and (struck := strike(reason)) != reason:
            edit = events.update().filter_by(id=event_id).values(data={**data, "reason": struck})
            connection.execute(edit)
