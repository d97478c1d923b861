"""Events: the facts that reach a pool, by whichever door."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from hireflow.errors import InvalidInput, suggest
from hireflow.pipeline.rules.stages import Action


class EventType(StrEnum):
    APPLICANT_APPLIED = "applicant.applied"
    APPLICANT_SCREENED = "applicant.screened"
    TEST_SCORED = "test.scored"
    APPLICANT_WITHDRAWN = "applicant.withdrawn"
    OFFER_ACCEPTED = "offer.accepted"
    OFFER_DECLINED = "offer.declined"
    APPLICANT_OVERRIDDEN = "applicant.overridden"
    DEADLINE_EXTENDED = "deadline.extended"
    OUTCOME_RECORDED = "outcome.recorded"
    APPLICANT_ERASED = "applicant.erased"
    POOL_CLOSED = "pool.closed"
    POOL_REPLANNED = "pool.replanned"
    POOL_FINISHED = "pool.finished"
    POOL_CANCELLED = "pool.cancelled"


_T = EventType

# For each type, the fields of `data` that it needs and those that it may have, besides `pool`.
FIELDS: dict[EventType, tuple[tuple[str, ...], tuple[str, ...]]] = {
    _T.APPLICANT_APPLIED: (("applicant",), ("name",)),
    _T.APPLICANT_SCREENED: (("applicant", "score"), ("name", "sex", "race")),
    _T.TEST_SCORED: (("applicant", "score"), ()),
    _T.APPLICANT_WITHDRAWN: (("applicant",), ()),
    _T.OFFER_ACCEPTED: (("applicant",), ()),
    _T.OFFER_DECLINED: (("applicant",), ()),
    _T.APPLICANT_OVERRIDDEN: (("applicant", "action", "by", "reason"), ()),
    _T.DEADLINE_EXTENDED: (("applicant", "until"), ("by",)),
    _T.OUTCOME_RECORDED: (("applicant", "score"), ()),
    _T.APPLICANT_ERASED: (("applicant",), ("by",)),
    _T.POOL_CLOSED: ((), ("by", "applicants")),
    _T.POOL_REPLANNED: (("by",), ("changes",)),
    _T.POOL_FINISHED: (("by",), ("force",)),
    _T.POOL_CANCELLED: (("by",), ("reason",)),
}

LARGEST_SCORE = 1e15
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Event:
    """One fact about a pool. Build it with `read_event`, which checks every field."""

    type: EventType
    pool: str
    at: datetime
    applicant: str = ""
    score: float = 0.0
    name: str | None = None
    sex: str | None = None
    race: str | None = None
    by: str | None = None
    reason: str | None = None
    action: Action | None = None
    until: datetime | None = None
    changes: Mapping[str, Any] | None = None
    force: bool = False
    applicants: int | None = None  # closing waits until this many have arrived

    def data(self) -> dict[str, Any]:
        """Return the JSON `data` that `read_event` turns back into this event."""
        needed, optional = FIELDS[self.type]
        values = {field: getattr(self, field) for field in ("pool", *needed, *optional)}
        if self.until:
            values["until"] = self.until.isoformat()
        return {field: value for field, value in values.items() if value is not None}


def read_event(kind: object, at: object, data: object) -> Event:
    """Check an event's type, time and data. Fields that the type does not use are dropped."""
    if not isinstance(kind, str) or kind not in FIELDS:
        shown = str(kind)[:60]
        raise InvalidInput(f"Unknown event type {shown!r}.{suggest(shown, map(str, FIELDS))}")
    if not isinstance(data, Mapping):
        raise InvalidInput("data must be an object.")
    needed, optional = FIELDS[EventType(kind)]
    for field in ("pool", *needed):
        if data.get(field) is None:
            raise InvalidInput(f"{kind} needs data.{field}.")
    fields = {
        field: _read_field(field, data[field])
        for field in ("pool", *needed, *optional)
        if data.get(field) is not None
    }
    for field in needed:
        if fields[field] is None:
            raise InvalidInput(f"{field} must not be blank.")
    return Event(type=EventType(kind), at=read_time(at, "timestamp"), **fields)


def read_identifier(value: object, field: str) -> str:
    """Return a pool's name, an applicant's id or a person's name in the one form we store."""
    if type(value) is int:
        value = str(value)
    if not isinstance(value, str):
        raise InvalidInput(f"{field} must be text.")
    text = unicodedata.normalize("NFC", value.strip())
    if not 0 < len(text) <= 200 or _CONTROL.search(text):
        raise InvalidInput(f"{field} must be 1 to 200 characters, with no control characters.")
    return text


def read_text(value: object, field: str) -> str | None:
    """Return free text such as a reason, or None if it is blank."""
    if not isinstance(value, str) or len(value) > 2000 or _UNSTORABLE.search(value):
        raise InvalidInput(f"{field} must be valid text of at most 2,000 characters.")
    return value.strip() or None


def read_time(value: object, field: str) -> datetime:
    """Read an ISO 8601 time. One with no offset counts as UTC."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
        moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        if isinstance(value, str | datetime) and 1970 <= moment.year < 3000:
            return moment
    except (ValueError, OverflowError):
        pass
    raise InvalidInput(f"{field} must be an ISO 8601 time, such as 2026-12-20T10:00:00Z.")


def _read_field(field: str, value: Any) -> Any:
    match field:
        case "pool" | "applicant" | "by":
            return read_identifier(value, field)
        case "score":
            if type(value) not in (int, float) or not abs(value) <= LARGEST_SCORE:
                raise InvalidInput("score must be a finite number, at most 1e15 in size.")
            return float(value)
        case "until":
            return read_time(value, field)
        case "action":
            if value not in list(Action):
                raise InvalidInput(f"action must be one of {', '.join(Action)}.")
            return Action(value)
        case "force":
            if not isinstance(value, bool):
                raise InvalidInput("force must be true or false.")
            return value
        case "applicants":
            if type(value) is not int or value < 0:
                raise InvalidInput("applicants must be a whole number, 0 or more.")
            return value
        case "changes":
            return _read_changes(value)
    return read_text(str(value) if type(value) is int else value, field)


def _read_changes(value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InvalidInput("changes must be an object of policy keys.")
    try:
        text = json.dumps(value, allow_nan=False, ensure_ascii=False)
    except ValueError as error:
        raise InvalidInput('changes must hold finite numbers; write "inf" for infinity.') from error
    if "\\u0000" in text or _UNSTORABLE.search(text):
        raise InvalidInput("changes must hold valid text.")
    return value
