"""A fake of Ashby's webhooks and API."""

import json
import re

from tests.support.ats.fake import KEY, PAGE, THEIR_CHOICE, Answer, FakeAts, hex_hmac

_STATUS = {"active": "Active", "closed": "Archived", "hired": "Hired"}
_OFFER = {"open": "Pending", "accepted": "Accepted", "declined": "Declined"}
_STAGE_CHANGE = ["candidateStageChange", "applicationUpdate"]
_ACTIONS = {
    "applied": ["applicationSubmit"],
    "scored": ["applicationUpdate"],
    "hired": ["candidateHire", *_STAGE_CHANGE],
}


def refusal(code, message=""):
    info = {"code": code, "message": message, "requestId": "1"}
    return Answer(200, {"success": False, "errors": [code], "errorInfo": info})


class FakeAshby(FakeAts):
    name = "ashby"
    scores = {"screen": "Screen score", "test": "Test score"}  # noqa: RUF012

    def __init__(self):
        super().__init__()
        self.ends = {"Archived": self.new_id(), "Hired": self.new_id()}
        self.fields = {"screen": self.new_id(), "test": self.new_id()}
        self.feedback, self.criteria = {}, {}

    @staticmethod
    def sign(body, secret, delivery):
        action = {} if body.get("action") == "ping" else {"webhookActionId": f"action-{delivery}"}
        content = json.dumps({**body, **action}).encode()
        headers = {"ashby-signature": f"sha256={hex_hmac(secret, content)}"}
        return {"content": content, "headers": headers}

    @staticmethod
    def ping():
        return {"action": "ping", "data": {"webhookActionType": "ping"}}

    def bodies(self, news, record, other):
        match news:
            case "job":
                actions, data = ["jobUpdate"], {"job": {"id": self.job, "status": "Closed"}}
            case "offer":
                actions, data = ["offerUpdate"], {"offer": {"applicationId": record.id}}
            case "deleted":
                actions, data = ["candidateDelete"], {"candidate": {"id": record.candidate}}
            case "merged":
                actions, data = ["candidateMerge"], {"deletedCandidate": {"id": record.candidate}}
                data["mergedCandidate"] = {"id": other.candidate}
            case _:
                actions = _ACTIONS.get(news, _STAGE_CHANGE)
                data = {"application": self._application(record)}
        return [{"action": action, "data": data} for action in actions]

    def is_write(self, call):
        return call.path in ("/application.changeStage", "/candidate.createNote")

    def route(self, call):
        assert call.method == "POST" and call.headers["ashby-version"] == "2026-01-01"
        if call.basic != f"{KEY}:":
            return Answer(403 if call.basic else 401)
        name, body = call.path[1:], call.json
        ids = [value for key, value in body.items() if key == "id" or key.endswith("Id")]
        if not all(re.fullmatch("[-0-9a-f]{36}", id_) for id_ in ids):
            return refusal("invalid_input")
        if body.get("jobId", body.get("id", self.job)) != self.job:
            return refusal("job_not_found")
        if "applicationId" in body and body["applicationId"] not in self.records:
            return refusal("application_not_found")
        results = self._results(name, body, self.visible().get(body.get("applicationId")))
        if not isinstance(results, list) or name == "archiveReason.list":
            return Answer(200, {"success": True, "results": results})
        assert body["limit"] <= 100
        start = int(body.get("cursor", "c0")[1:])
        more = {"nextCursor": f"c{start + PAGE}"} if len(results) > start + PAGE else {}
        page = {"results": results[start : start + PAGE], "moreDataAvailable": bool(more), **more}
        return Answer(200, {"success": True, **page})

    def _results(self, name, body, record):
        match name:
            case "job.info":
                return {"title": "Analyst", "status": "Closed" if self.job_closed else "Open"}
            case "jobInterviewPlan.info":
                return {"stages": [self._stage(title) for title in [*self.stages, *self.ends]]}
            case "archiveReason.list":
                return [self._reason(text) for text in self.reasons]
            case "customField.list":
                return [
                    {"id": id_, "title": f"{key.title()} score", "objectType": "Application"}
                    for key, id_ in self.fields.items()
                ] + [{"id": "job-field", "title": "Test score", "objectType": "Job"}]
            case "feedbackFormDefinition.list":
                field = {"field": {"path": "rating", "title": "Rating", "type": "Score"}}
                return [{"formDefinition": {"sections": [{"fields": [field]}]}}]
            case "application.list":
                return [self._application(r) for r in self.visible().values() if r.job == self.job]
            case "application.info":
                return self._application(record)
            case "offer.list":
                offer = {"acceptanceStatus": _OFFER.get(record.offer), "approvalStatus": "Declined"}
                return [offer] if record.offer else []
            case "applicationFeedback.list":
                return self.feedback.get(record.ref, [])
            case "application.listCriteriaEvaluations":
                return self.criteria.get(record.ref, [])
            case "candidate.listNotes":
                return [{"content": text} for who, text in self.notes if who == body["candidateId"]]
            case "candidate.createNote":
                assert body["sendNotifications"] is False
                record = next(
                    r for r in self.records.values() if r.candidate == body["candidateId"]
                )
                self.notes.append((record.candidate, body["note"]))
                self.wrote(record, "note", body["note"])
                return {"id": self.new_id()}
        assert name == "application.changeStage"
        return self._application(self._change_stage(self.records[record.ref], body))

    def _change_stage(self, record, body):
        if body["interviewStageId"] == self.ends["Archived"]:
            if not (reason := self.named(self.reasons, body.get("archiveReasonId"))):
                raise refusal("archive_reason_not_found", record.name)
            if "archiveEmail" in body:
                self.emails.append((record.ref, body["archiveEmail"]["communicationTemplateId"]))
            self.wrote(record, "close", reason)
            return self.close(record, reason)
        if not (stage := self.named(self.stages, body["interviewStageId"])):
            raise refusal("interview_stage_not_found", record.name)
        self.wrote(record, *(("move", stage) if record.status == "active" else ("reopen",)))
        return self._change(record, "moved", stage=stage, status="active", reason=None)

    def _stage(self, title):
        kind = title if title in self.ends else "Active"
        return {"id": {**self.stages, **self.ends}[title], "title": title, "type": kind}

    def _reason(self, text):
        kind = "RejectedByCandidate" if text in THEIR_CHOICE else "RejectedByOrg"
        return {"id": self.reasons[text], "text": text, "reasonType": kind, "isArchived": False}

    def _application(self, record):
        status = "Lead" if record.prospect else _STATUS[record.status]
        values = {id_: getattr(record, key) for key, id_ in self.fields.items()}
        fields = [{"id": id_, "value": value} for id_, value in values.items() if value is not None]
        return {
            "id": record.id,
            "status": status,
            "candidate": {"id": record.candidate, "name": record.name},
            "job": {"id": record.job},
            "currentInterviewStage": self._stage(status if status in self.ends else record.stage),
            "archiveReason": record.reason and self._reason(record.reason),
            **({"customFields": fields} if fields else {}),
            "updatedAt": record.updated.isoformat(),
        }
