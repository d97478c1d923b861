"""Ashby, through its webhooks and API."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

from hireflow.plugin import (
    Api,
    Application,
    AtsPlugin,
    Catalog,
    Choice,
    Close,
    GiveUp,
    Job,
    Move,
    Note,
    Notice,
    OfferState,
    Reopen,
    Request,
    TryLater,
    Write,
    dig,
    notice,
    verify_hmac,
)
from hireflow_plugins._shared import UUID, digest, moment, require_unmoved, standing_offer

Row = dict[str, Any]

_VERSION = "2026-01-01"
_WRITES = ("application.changeStage", "candidate.createNote")
_STATUSES: dict[str, Literal["closed", "hired"]] = {"Archived": "closed", "Hired": "hired"}
_OFFERS: dict[str, OfferState] = {
    "Accepted": "accepted",
    "Declined": "declined",
    "Pending": "open",
    "WaitingOnResponse": "open",
}
_CRITERIA = "criteria"
_PASSING = re.compile("rate_limit|too_many|internal|unavailable|timeout|timed_out")


class _Refusal(GiveUp):
    """An error that Ashby sent inside an HTTP 200."""

    def __init__(self, call: str, code: str) -> None:
        super().__init__(f"Ashby refused the call ({call}: {code}).")
        self.code = code


class Ashby(AtsPlugin):
    title = "Ashby"
    options = frozenset({"rejection_email_template"})

    def __init__(self) -> None:
        self._api = Api("Ashby", "ASHBY", "https://api.ashbyhq.com")

    def verify(self, request: Request, secrets: Sequence[str]) -> None:
        verify_hmac(request.headers.get("ashby-signature"), request.body, secrets, "sha256=")

    def translate(self, request: Request) -> list[Notice]:
        body = request.json()
        action, data = body.get("action"), body.get("data")
        # One action fans out into several webhooks with one id, and may touch several records.
        key = f"{body.get('webhookActionId') or digest(request)}:{action}"

        def about(kind: str, id_: object, **more: Any) -> Notice:
            more[kind] = id_ or ""
            return notice(f"{key}:{id_}", **more)

        match action:
            case (
                "applicationSubmit" | "applicationUpdate" | "candidateStageChange" | "candidateHire"
            ):
                job = dig(data, "application", "job", "id")
                return [about("application", dig(data, "application", "id"), job=job)]
            case "offerCreate" | "offerUpdate" | "offerDelete":
                ref = dig(data, "offer", "applicationId")
                return [about("application", ref)] if ref else []
            case "jobUpdate":
                return [about("job", dig(data, "job", "id"))]
            case "candidateDelete":
                return [about("candidate", dig(data, "candidate", "id"), news="deleted")]
            case "candidateMerge":
                return [
                    about("candidate", dig(data, side, "id"), news="deleted")
                    for side in ("deletedCandidate", "mergedCandidate")
                ]
        return []

    def catalog(self, job: Job) -> Catalog:
        title = self._job(job)["title"]
        scores = {
            f"field:{row['id']}": row["title"]
            for row in self._rows(job, "customField.list")
            if row.get("objectType") == "Application"
        }
        for form in self._rows(job, "feedbackFormDefinition.list"):
            for section in dig(form, "formDefinition", "sections") or ():
                fields = (entry["field"] for entry in section["fields"])
                scores |= {f"feedback:{field['path']}": field["title"] for field in fields}
        scores[_CRITERIA] = "Mean of the AI application review's criteria"
        stages = (row for row in self._stages(job) if row["type"] not in _STATUSES)
        reasons = self._call(job, "archiveReason.list")["results"]
        return Catalog(
            title,
            [Choice(row["id"], row["title"]) for row in stages],
            [Choice(row["id"], row["text"]) for row in reasons if not row.get("isArchived")],
            [Choice(*score) for score in scores.items()],
        )

    def is_closed(self, job: Job) -> bool:
        return self._job(job)["status"] in ("Closed", "Archived")

    def _job(self, job: Job) -> Row:
        try:
            return dict(self._call(job, "job.info", id=job.id)["results"])
        except _Refusal as refusal:
            cause = f"Ashby shows no job with the id {job.id!r} ({refusal.code})."
            raise GiveUp(cause) from refusal

    def _stages(self, job: Job) -> list[Row]:
        plan = self._call(job, "jobInterviewPlan.info", jobId=job.id)["results"]
        stages = plan.get("stages") or plan["interviewStages"]
        return sorted(stages, key=lambda stage: stage.get("orderInInterviewPlan") or 0)

    def applications(self, job: Job, ids: Sequence[str] | None = None) -> Iterator[Application]:
        if ids is None:
            rows = self._rows(job, "application.list", jobId=job.id)
        else:
            rows = self._by_id(job, ids)
        return (self._application(job, row, thorough=ids is not None) for row in rows)

    def _by_id(self, job: Job, ids: Iterable[str]) -> Iterator[Row]:
        for ref in filter(UUID.fullmatch, ids):
            try:
                yield self._call(job, "application.info", applicationId=ref)["results"]
            except _Refusal as refusal:
                if refusal.code != "application_not_found":
                    raise

    def _application(self, job: Job, row: Row, *, thorough: bool) -> Application:
        ref, stage = row["id"], dig(row, "currentInterviewStage", "id")
        status: Literal["active", "closed", "hired"] = _STATUSES.get(row["status"], "active")
        # Each further fact costs a call, so it is read only where it can matter.
        ours = row["job"]["id"] == job.id
        relevant = ours and status != "closed"
        # A closed one's too, or its answer would pass for news after a reopening.
        offering = ours and status != "hired" and (thorough or stage in job.offer_stages)
        offers = self._rows(job, "offer.list", applicationId=ref) if offering else ()
        return Application(
            id=ref,
            candidate=row["candidate"]["id"],
            job=row["job"]["id"],
            status=status,
            stage=stage,
            reason=dig(row, "archiveReason", "id"),
            withdrew=dig(row, "archiveReason", "reasonType") == "RejectedByCandidate",
            prospect=row["status"] == "Lead",
            name=row["candidate"].get("name"),
            scores={place: self._values(job, row, place) for place in job.scores if relevant},
            offer=standing_offer(_OFFERS.get(offer["acceptanceStatus"]) for offer in offers),
            updated_at=moment(row.get("updatedAt")),
        )

    def _values(self, job: Job, row: Row, place: str) -> list[object]:
        kind, _, key = place.partition(":")
        if kind == "field":
            return [one.get("value") for one in row.get("customFields") or () if one["id"] == key]
        if kind == _CRITERIA:
            call = "application.listCriteriaEvaluations"
            criteria = list(self._rows(job, call, applicationId=row["id"]))
            # A mean over only some of the criteria would not compare with other applicants'.
            if any(one["status"] in ("Pending", "Failed") for one in criteria):
                return []
            return [one.get("outcomeNumber") for one in criteria if one["status"] == "Completed"]
        forms = self._rows(job, "applicationFeedback.list", applicationId=row["id"])
        values = (dig(form, "submittedValues", key) for form in forms)
        return [value.get("score", value) if isinstance(value, dict) else value for value in values]

    def write(self, job: Job, application: Application, write: Write) -> None:
        body: Row
        match write:
            case Note(words):
                body = {"candidateId": application.candidate, "note": words}
                self._call(job, "candidate.createNote", **body, sendNotifications=False)
                return
            case Move(stage) | Reopen(stage):
                body = {"interviewStageId": stage}
            case Close(reason, rejection):
                archive = [row["id"] for row in self._stages(job) if row["type"] == "Archived"]
                if not archive:
                    raise GiveUp("The job's interview plan in Ashby has no Archived stage.")
                body = {"interviewStageId": archive[0], "archiveReasonId": reason}
                if rejection and (template := job.options.get("rejection_email_template")):
                    body["archiveEmail"] = {"communicationTemplateId": template}
        bare = replace(job, scores=frozenset(), offer_stages=frozenset())
        rows = self._by_id(job, [application.id])
        require_unmoved(application, (self._application(bare, row, thorough=False) for row in rows))
        self._call(job, "application.changeStage", applicationId=application.id, **body)

    def notes(self, job: Job, application: Application) -> Iterator[str]:
        rows = self._rows(job, "candidate.listNotes", candidateId=application.candidate)
        return (row.get("content") or "" for row in rows)

    def _rows(self, job: Job, call: str, **body: Any) -> Iterator[Row]:
        while True:
            page = self._call(job, call, limit=100, **body)
            yield from page["results"]
            if not page.get("moreDataAvailable"):
                return
            body["cursor"] = page["nextCursor"]

    def _call(self, job: Job, call: str, **body: Any) -> Row:
        answer: Row = self._api.call(
            job.settings,
            "POST",
            f"/{call}",
            repeatable=call not in _WRITES,
            auth=(self._api.credential(job.settings, "API_KEY"), ""),
            headers={"Ashby-Version": _VERSION},
            json=body,
        ).json()
        if answer["success"] is True:
            return answer
        said = dig(answer, "errorInfo", "code") or dig(answer, "errors", 0)
        # Anything but a bare code may quote a person.
        code = said if isinstance(said, str) and re.fullmatch("[a-z_]{1,60}", said) else "no code"
        if _PASSING.search(code):
            raise TryLater(f"Ashby failed ({call}: {code}).", unreachable=True)
        raise _Refusal(call, code)
