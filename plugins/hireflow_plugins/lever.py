"""Lever, through its webhooks and API v1."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

import httpx

from hireflow.plugin import (
    Api,
    Application,
    AtsPlugin,
    BadSignature,
    Catalog,
    Choice,
    Close,
    GiveUp,
    InvalidInput,
    Job,
    Move,
    Note,
    Notice,
    OfferState,
    Reopen,
    Request,
    Write,
    dig,
    notice,
    verify_hmac,
)
from hireflow_plugins._shared import UUID, moment, require_unmoved, standing_offer, text

Row = dict[str, Any]

_OPPORTUNITY_EVENTS = (
    "applicationCreated",
    "candidateStageChange",
    "candidateArchiveChange",
    "candidateHired",
    "candidateDeleted",
)
_OFFERS: dict[str, OfferState] = {
    "signed": "accepted",
    "denied": "declined",
    "sent": "open",
    "sent-manually": "open",
    "opened": "open",
}
# For each kind of score, where its templates and its filled forms are.
_FORMS = {"feedback": ("/feedback_templates", "feedback"), "form": ("/form_templates", "forms")}


class Lever(AtsPlugin):
    title = "Lever"
    options = frozenset({"user"})

    def __init__(self) -> None:
        self._api = Api("Lever", "LEVER", "https://api.lever.co/v1", per_second=9)

    def verify(self, request: Request, secrets: Sequence[str]) -> None:
        try:
            body = request.json()
        except InvalidInput as error:
            raise BadSignature("The body is no JSON object, so it holds no signature.") from error
        token, at = body.get("token"), body.get("triggeredAt")
        if not isinstance(token, str) or type(at) is not int:
            raise BadSignature("The body lacks the token and time that Lever signs.")
        verify_hmac(body.get("signature"), f"{token}{at}".encode(errors="replace"), secrets)

    def translate(self, request: Request) -> list[Notice]:
        """The signature covers neither `event` nor `data`, so they only say where to look."""
        body = request.json()
        event, data = body.get("event"), body.get("data")
        ref = dig(data, "opportunityId") or dig(data, "candidateId")
        contact = dig(data, "contactId")
        key = str(body.get("id") or f"{event}:{ref or contact}:{body.get('triggeredAt')}")
        if event == "contactUpdated" and contact:
            return [notice(key, candidate=contact)]
        if event not in _OPPORTUNITY_EVENTS or not data:  # empty data is the connection test
            return []
        news: Literal["changed", "deleted"] = "changed"
        if event == "candidateDeleted":
            news = "deleted"
        return [notice(key, application=ref, news=news)]

    def catalog(self, job: Job) -> Catalog:
        title = self._posting(job)["text"]
        scores = {
            f"{kind}:{field['text']}": field["text"]
            for kind, (path, _) in _FORMS.items()
            for template in self._rows(job, path)
            for field in template.get("fields") or ()
            if field.get("text")
        }
        hires = self._hire_reasons(job)
        reasons = (row for row in self._rows(job, "/archive_reasons") if row["id"] not in hires)
        return Catalog(
            title,
            [Choice(row["id"], row["text"]) for row in self._rows(job, "/stages")],
            [Choice(row["id"], row["text"]) for row in reasons],
            [Choice(*score) for score in scores.items()],
        )

    def is_closed(self, job: Job) -> bool:
        return bool(self._posting(job)["state"] == "closed")

    def _posting(self, job: Job) -> Row:
        response = self._call(job, "GET", "/postings/{}", job.id, allow=[400, 404])
        if not response.is_success:
            raise GiveUp(f"Lever shows no posting with the id {job.id!r}.")
        return dict(response.json()["data"])

    def _hire_reasons(self, job: Job) -> set[str]:
        reasons = self._rows(job, "/archive_reasons")
        return {row["id"] for row in reasons if row.get("type") == "hired"}

    def applications(self, job: Job, ids: Sequence[str] | None = None) -> Iterator[Application]:
        if ids is None:
            query = {"posting_id": job.id, "confidentiality": "all", "expand": "applications"}
            rows = self._rows(job, "/opportunities", **query)
        else:
            rows = self._by_id(job, ids)
        hires = functools.cache(lambda: self._hire_reasons(job))
        return (self._application(job, row, hires) for row in rows)

    def _by_id(self, job: Job, ids: Iterable[str]) -> Iterator[Row]:
        for ref in filter(UUID.fullmatch, ids):
            params = {"expand": "applications"}
            response = self._call(job, "GET", "/opportunities/{}", ref, params=params, allow=[404])
            if response.is_success:
                yield response.json()["data"]
            elif dig(response.json(), "code") != "ResourceNotFound":
                # A 404 from anything but Lever's own lookup must not pass for a deletion.
                raise GiveUp("Lever answered HTTP 404 without its own error code.")

    def _application(self, job: Job, row: Row, hires: Callable[[], set[str]]) -> Application:
        ref, applied = row["id"], dig(row, "applications", 0)
        posting = dig(applied, "posting") or dig(applied, "postingId")
        reason = dig(row, "archived", "reason") or row.get("archiveReason")
        status: Literal["active", "closed", "hired"] = "active"
        if reason or row.get("archived") or row.get("archivedAt"):
            status = "hired" if reason in hires() else "closed"
        # Each further fact costs a call, so it is read only where it can matter.
        relevant = posting == job.id and status != "closed"
        offers = self._rows(job, "/opportunities/{}/offers", ref)
        # A closed one's too, or its answer would pass for news after a reopening.
        offering = posting == job.id and status != "hired" and row["stage"] in job.offer_stages
        return Application(
            id=ref,
            candidate=row.get("contact") or ref,
            job=text(posting),
            status=status,
            stage=row["stage"],
            reason=text(reason),
            name=row.get("name"),
            scores=self._scores(job, ref) if relevant else {},
            offer=standing_offer(_OFFERS.get(o["status"]) for o in offers) if offering else None,
            updated_at=moment(row.get("updatedAt")),
        )

    def _scores(self, job: Job, ref: str) -> dict[str, list[object]]:
        filled: dict[str, list[Row]] = {}
        scores = {}
        for place in job.scores:
            kind, _, question = place.partition(":")
            if kind not in filled:
                forms = self._rows(job, f"/opportunities/{{}}/{_FORMS[kind][1]}", ref)
                kept = (form for form in forms if not form.get("deletedAt"))
                filled[kind] = sorted(kept, key=lambda form: form.get("createdAt") or 0)
            values = [
                field["value"]
                for form in filled[kind]
                for field in form.get("fields") or ()
                if field.get("text") == question and field.get("value") not in (None, "")
            ]
            # Feedback comes from several people; a second profile form corrects the first.
            scores[place] = values if kind == "feedback" else values[-1:]
        return scores

    def write(self, job: Job, application: Application, write: Write) -> None:
        body: Row
        match write:
            case Move(stage):
                method, part, body = "PUT", "stage", {"stage": stage}
            case Close(reason):
                method, part, body = "PUT", "archived", {"reason": reason}
            case Reopen():
                method, part, body = "PUT", "archived", {"reason": None}
            case Note(words):
                # "@name" in a note would notify that user.
                body = {"value": words.replace("@", "(at)"), "notifyFollowers": False}
                method, part = "POST", "notes"
        if not isinstance(write, Note):
            bare = replace(job, scores=frozenset(), offer_stages=frozenset())
            require_unmoved(application, self.applications(bare, [application.id]))
        params = {"perform_as": job.options["user"]} if "user" in job.options else None
        path = f"/opportunities/{{}}/{part}"
        self._call(job, method, path, application.id, json=body, params=params)

    def notes(self, job: Job, application: Application) -> Iterator[str]:
        for row in self._rows(job, "/opportunities/{}/notes", application.id):
            yield from (str(field.get("value")) for field in row.get("fields") or ())

    def _rows(self, job: Job, path: str, *ids: str, **query: str) -> Iterator[Row]:
        params = {**query, "limit": "100"}
        while True:
            page = self._call(job, "GET", path, *ids, params=params).json()
            yield from page["data"]
            if not page.get("hasNext"):
                return
            params["offset"] = page["next"]

    def _call(self, job: Job, method: str, path: str, *ids: str, **request: Any) -> httpx.Response:
        key = self._api.credential(job.settings, "API_KEY")
        return self._api.call(job.settings, method, path, *ids, auth=(key, ""), **request)
