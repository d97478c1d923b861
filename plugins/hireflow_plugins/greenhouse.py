"""Greenhouse, through its webhooks and Harvest v3."""

import itertools
import re
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

import httpx

from hireflow.plugin import (
    Api,
    Application,
    AtsPlugin,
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
    TryLater,
    Write,
    dig,
    notice,
    verify_hmac,
)
from hireflow_plugins._shared import digest, moment, standing_offer, text

Row = dict[str, Any]

_ID = re.compile(r"[1-9][0-9]{0,17}")
_MOST_IDS = 50
_APPLICATION_ACTIONS = (
    "new_candidate_application",
    "application_updated",
    "candidate_stage_change",
    "reject_candidate",
    "unreject_candidate",
    "hire_candidate",
    "unhire_candidate",
)
_STATUSES: dict[str, Literal["closed", "hired"]] = {"rejected": "closed", "hired": "hired"}
_OFFERS: dict[str, OfferState] = {"Created": "open", "Accepted": "accepted", "Rejected": "declined"}
_RATINGS = {"definitely_not": 1, "strong_no": 1, "no": 2, "yes": 3, "strong_yes": 4}
_UNRATED = (None, "no_decision")
_SCORECARDS = "scorecards"
_CHOICES = {
    "note_visibility": ("public", "private", "admin_only"),
    "from_stage": ("job_interview_stage_id", "stage_id"),
}
_ID_OPTIONS = ("user", "rejection_email_template", "rejection_email_from")


class Greenhouse(AtsPlugin):
    title = "Greenhouse"
    options = frozenset({*_CHOICES, *_ID_OPTIONS})

    def __init__(self) -> None:
        self._harvest = _Harvest()

    def check_options(self, options: Mapping[str, str]) -> None:
        for key, value in options.items():
            if key in _ID_OPTIONS and not _ID.fullmatch(value):
                raise InvalidInput(f"options.{key} must be a numeric Greenhouse id.")
            if key in _CHOICES and value not in _CHOICES[key]:
                raise InvalidInput(f"options.{key} must be one of {', '.join(_CHOICES[key])}.")

    def verify(self, request: Request, secrets: Sequence[str]) -> None:
        verify_hmac(request.headers.get("signature"), request.body, secrets, "sha256 ")

    def translate(self, request: Request) -> list[Notice]:
        body = request.json()
        action, payload = body.get("action"), body.get("payload")
        key = f"{request.headers.get('greenhouse-event-id') or digest(request)}:{action}"
        application, person = dig(payload, "application"), dig(payload, "person")
        if action in _APPLICATION_ACTIONS:
            if dig(application, "prospect"):
                return []
            job = dig(application, "jobs", 0, "id")
            return [notice(key, application=dig(application, "id") or "", job=job)]
        match action:
            case "offer_created" | "offer_updated" | "offer_approved":
                ref, job = dig(payload, "application_id"), dig(payload, "job_id")
                return [notice(key, application=ref or "", job=job)]
            case "offer_deleted":
                return [notice(key, application=dig(payload, "offer", "application_id"))]
            case "update_candidate":
                return [notice(key, candidate=dig(payload, "candidate", "id"))]
            case "job_updated" | "job_deleted":
                return [notice(key, job=dig(payload, "job", "id"))]
            case "delete_application":
                ref, job = dig(application, "id"), dig(application, "job_id")
                return [notice(key, application=ref or "", job=job, news="deleted")]
            case "delete_candidate":
                return [notice(key, candidate=dig(person, "id"), news="deleted")]
            case "merge_candidate":
                return [
                    notice(f"{key}:{side}", candidate=dig(person, side), news="deleted")
                    for side in ("id", "new_candidate_id")
                    if side == "id" or dig(person, side)
                ]
            case "candidate_anonymized":
                return [notice(key, candidate=dig(payload, "candidate_id"), news="anonymized")]
        return []

    def catalog(self, job: Job) -> Catalog:
        title, rows = self._job(job)["name"], self._harvest.rows
        stages = rows(job, "/job_interview_stages", job_ids=job.id)
        in_order = sorted(stages, key=lambda stage: stage.get("sort_order") or 0)
        scores = [
            Choice(f"{owner}:{field['name_key']}", field["name"])
            for owner in ("application", "candidate")
            for field in rows(job, "/custom_fields", field_type=owner, active="true")
        ]
        return Catalog(
            title,
            [Choice(str(row["id"]), row["name"]) for row in in_order if row.get("active", True)],
            [Choice(str(row["id"]), row["name"]) for row in self._reasons(job)],
            [*scores, Choice(_SCORECARDS, "Mean scorecard rating")],
        )

    def is_closed(self, job: Job) -> bool:
        return bool(self._job(job)["status"] == "closed")

    def _job(self, job: Job) -> Row:
        for row in self._harvest.about(job, "/jobs", "ids", [job.id]):
            return row
        raise GiveUp(f"Greenhouse shows no job with the id {job.id!r}.")

    def _reasons(self, job: Job) -> Iterator[Row]:
        return self._harvest.rows(job, "/rejection_reasons", include_defaults="true")

    def applications(self, job: Job, ids: Sequence[str] | None = None) -> Iterator[Application]:
        if ids is None:
            rows = self._harvest.rows(job, "/applications", job_ids=job.id)
        else:
            rows = self._harvest.about(job, "/applications", "ids", ids)
        theirs: set[int] | None = None
        while batch := list(itertools.islice(rows, _MOST_IDS)):
            if theirs is None and any(row["status"] == "rejected" for row in batch):
                theirs = {row["id"] for row in self._reasons(job) if _is_withdrawal(row)}
            yield from self._complete(job, batch, theirs or set())

    def _complete(self, job: Job, rows: list[Row], withdrawals: set[int]) -> Iterator[Application]:
        """Add what an application's row leaves out, with one call a subject for the whole batch."""

        def related(path: str, some: Iterable[Row], **query: str) -> dict[int, list[Row]]:
            found = defaultdict(list)
            ids = [str(row["id"]) for row in some]
            for one in self._harvest.about(job, path, "application_ids", ids, **query):
                found[one["application_id"]].append(one)
            return found

        ids = sorted({str(row["candidate_id"]) for row in rows})
        people = {one["id"]: one for one in self._harvest.about(job, "/candidates", "ids", ids)}
        offers = related("/offers", rows, current_only="true")
        details = related("/rejection_details", (r for r in rows if r["status"] == "rejected"))
        unplaced = (r for r in rows if "job_interview_stage_id" not in r and not r.get("prospect"))
        stages = related("/application_stages", unplaced, current="true")
        cards = related("/scorecards", rows if _SCORECARDS in job.scores else (), status="complete")
        for row in rows:
            ref, person = row["id"], people.get(row["candidate_id"], {})
            reason = dig(details[ref], 0, "rejection_reason_id")
            names = filter(None, (person.get("first_name"), person.get("last_name")))
            yield Application(
                id=str(ref),
                candidate=str(row["candidate_id"]),
                job=text(row.get("job_id")),
                status=_STATUSES.get(row["status"], "active"),
                stage=text((stages[ref] or [row])[0].get("job_interview_stage_id")),
                reason=text(reason),
                withdrew=reason in withdrawals,
                prospect=bool(row.get("prospect")),
                name=" ".join(names) or None,
                scores={place: _values(place, row, person, cards[ref]) for place in job.scores},
                offer=standing_offer(_OFFERS.get(offer["status"]) for offer in offers[ref]),
                updated_at=moment(row.get("updated_at")),
            )

    def write(self, job: Job, application: Application, write: Write) -> None:
        post, ref = self._harvest.post, application.id
        match write:
            case Move(stage):
                start = self._from_stage(job, application)
                body: Row = {"from_stage_id": start, "to_stage_id": int(stage)}
                post(job, "/applications/{}/move", ref, json=body)
            case Close(reason, rejection):
                body = {"rejection_reason_id": int(reason)}
                if rejection and (template := job.options.get("rejection_email_template")):
                    body["rejection_email"] = email = {"email_template_id": int(template)}
                    if sender := job.options.get("rejection_email_from"):
                        email["email_from_user_id"] = int(sender)
                self._unmoved_row(job, application)  # a rejection names no stage to start from
                post(job, "/applications/{}/reject", ref, json=body)
            case Reopen():
                post(job, "/applications/{}/unreject", ref)
            case Note(words):
                body = {
                    "candidate_id": int(application.candidate),
                    "application_id": int(ref),
                    "body": words,
                    "note_type": "NOTE",
                    "visibility": job.options.get("note_visibility", "public"),
                }
                post(job, "/notes", json=body)

    def _from_stage(self, job: Job, application: Application) -> int:
        """Sources disagree on which id a move starts from, so an option can pick the other."""
        start = application.stage
        if job.options.get("from_stage") == "stage_id":
            start = self._unmoved_row(job, application).get("stage_id")
        if start is None:
            raise GiveUp("Greenhouse shows the application at no stage, so it cannot be moved.")
        return int(start)

    def _unmoved_row(self, job: Job, application: Application) -> Row:
        """Read the application's row again, and give up if a person has moved it."""
        about, ids = self._harvest.about, [application.id]
        for row in list(about(job, "/applications", "ids", ids)):
            placed = row
            if "job_interview_stage_id" not in row:
                stages = about(job, "/application_stages", "application_ids", ids, current="true")
                placed = next(stages, row)
            place = (text(row.get("job_id")), text(placed.get("job_interview_stage_id")))
            if row["status"] not in _STATUSES and place == (application.job, application.stage):
                return row
        raise GiveUp("The application was moved just before the write.")

    def notes(self, job: Job, application: Application) -> Iterator[str]:
        rows = self._harvest.rows(job, "/notes", candidate_ids=application.candidate)
        return (row.get("body") or "" for row in rows)


def _is_withdrawal(reason: Row) -> bool:
    return str(dig(reason, "type", "name")).casefold() == "they rejected us"


def _values(place: str, application: Row, person: Row, cards: list[Row]) -> list[object]:
    if place == _SCORECARDS:
        ratings: list[Any] = [card.get("candidate_rating") for card in cards]
        return [_RATINGS.get(rating, rating) for rating in ratings if rating not in _UNRATED]
    owner, _, key = place.partition(":")
    return [dig(person if owner == "candidate" else application, "custom_fields", key, "value")]


class _Harvest:
    """Harvest v3: its tokens, paging and quota."""

    def __init__(self) -> None:
        self._api = Api("Greenhouse", "GREENHOUSE", "https://harvest.greenhouse.io/v3")
        self._lock = threading.Lock()
        self._tokens: dict[tuple[str | None, ...], tuple[str, float]] = {}

    def rows(self, job: Job, path: str, **query: str) -> Iterator[Row]:
        params = {**query, "per_page": "500"}
        while True:
            response = self._call(job, "GET", path, params=params)
            if not isinstance(page := response.json(), list):
                raise GiveUp(f"Greenhouse answered GET {path} with no list. Is the URL for v3?")
            yield from page
            if "next" not in response.links:
                return
            # Only the cursor is taken from the link, so that the token goes to no other host.
            params = {"cursor": httpx.URL(response.links["next"]["url"]).params["cursor"]}

    def about(
        self, job: Job, path: str, key: str, ids: Iterable[str], **query: str
    ) -> Iterator[Row]:
        valid = filter(_ID.fullmatch, ids)
        while some := list(itertools.islice(valid, _MOST_IDS)):
            yield from self.rows(job, path, **query, **{key: ",".join(some)})

    def post(self, job: Job, path: str, *ids: str, json: Row | None = None) -> None:
        self._call(job, "POST", path, *ids, json=json)

    def _call(self, job: Job, method: str, path: str, *ids: str, **request: Any) -> httpx.Response:
        token = None
        for allow in ((401,), ()):
            token = self._token(job, refused=token)
            request["headers"] = {"Authorization": f"Bearer {token}"}
            response = self._api.call(job.settings, method, path, *ids, allow=allow, **request)
            if response.is_success:
                break
        reset = response.headers.get("x-ratelimit-reset", "")
        if response.headers.get("x-ratelimit-remaining") == "0" and reset.isdecimal():
            self._api.rest(int(reset) - time.time())
        return response

    def _token(self, job: Job, refused: str | None) -> str:
        api, settings, user = self._api, job.settings, job.options.get("user")
        url = api.address(settings, "TOKEN_URL", "https://auth.greenhouse.io/token")
        client = api.credential(settings, "CLIENT_ID"), api.credential(settings, "CLIENT_SECRET")
        with self._lock:
            token, expiry = self._tokens.get((url, *client, user), ("", 0))
            if token and token != refused and time.monotonic() < expiry:
                return token
            form = {"grant_type": "client_credentials", **({"sub": user} if user else {})}
            response = api.call(
                settings, "POST", "", base=url, repeatable=True, allow=[400], auth=client, data=form
            )
            if not response.is_success:
                whom = "the credentials or options.user" if user else "the credentials"
                raise TryLater(f"Greenhouse refused {whom} (HTTP 400).", unreachable=True)
            granted = response.json()
            expiry = time.monotonic() + 0.9 * float(granted.get("expires_in") or 3600)
            self._tokens[(url, *client, user)] = (granted["access_token"], expiry)
            return str(granted["access_token"])
