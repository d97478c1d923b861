"""What the vendors' plugins have in common."""

import hashlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime

from hireflow.plugin import Application, GiveUp, OfferState, Request

UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def text(value: object) -> str | None:
    return None if value is None else str(value)


def moment(value: str | int | None) -> datetime | None:
    """Read an ISO 8601 time or epoch milliseconds."""
    if isinstance(value, int):
        return datetime.fromtimestamp(value / 1000, UTC)
    read = datetime.fromisoformat(value) if value else None
    return read.replace(tzinfo=read.tzinfo or UTC) if read else None


def digest(request: Request) -> str:
    """Stand in for an event id that the vendor left out."""
    return hashlib.sha256(request.body).hexdigest()


def standing_offer(offers: Iterable[OfferState | None]) -> OfferState | None:
    """Sum up an application's offers. One that was declined gives way to a later one."""
    states = set(offers)
    order: tuple[OfferState, ...] = ("accepted", "open", "declined")
    return next((state for state in order if state in states), None)


def require_unmoved(before: Application, now: Iterable[Application]) -> None:
    """Stand in for a conditional write, in an ATS where ours would overwrite a person's move."""
    place = (before.job, before.status, before.stage)
    if not any((one.job, one.status, one.stage) == place for one in now):
        raise GiveUp("The application was moved just before the write.")
