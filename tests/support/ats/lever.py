"""A fake of Lever's webhooks and API v1."""

import json
import re

from tests.support.ats.fake import KEY, PAGE, Answer, FakeAts, hex_hmac

_OFFER = {"open": "sent", "accepted": "signed", "declined": "denied"}
_EVENTS = {
    "applied": "applicationCreated",
    "moved": "candidateStageChange",
    "closed": "candidateArchiveChange",
    "reopened": "candidateArchiveChange",
    "hired": "candidateHired",
    "deleted": "candidateDeleted",
}
_NOT_FOUND = {"code": "ResourceNotFound", "message": "Not found"}


class FakeLever(FakeAts):
    """Scores, offers and the job's state fire no webhook. Every second record is confidential."""

    name = "lever"
    scores = {"screen": "form:Screen score", "test": "feedback:Test score"}  # noqa: RUF012

    def __init__(self):
        super().__init__()
        self.hired_reason, self.feedback, self.users = self.new_id(), {}, []

    @staticmethod
    def sign(body, secret, delivery):
        token, at = f"{delivery:048d}", 1_800_000_000_000 + delivery
        signature = hex_hmac(secret, f"{token}{at}".encode())
        content = json.dumps({**body, "token": token, "triggeredAt": at, "signature": signature})
        return {"content": content.encode(), "headers": {}}

    @staticmethod
    def ping():
        return {"event": "candidateHired", "data": {}}

    def bodies(self, news, record, other):
        if news == "merged":
            bodies = [{"event": "contactUpdated", "data": {"contactId": record.candidate}}]
            return bodies if record.ref in self.records else self.bodies("deleted", record, None)
        if news not in _EVENTS:
            return []
        data = {"opportunityId": record.id, "contactId": record.candidate, "candidateId": "legacy"}
        return [{"event": _EVENTS[news], "data": data}]

    def route(self, call):
        if call.basic != f"{KEY}:":
            return Answer(401, {"code": "UnauthorizedError", "message": "Bad key"})
        if match := re.fullmatch(r"/opportunities/([^/]+)(?:/(\w+))?", call.path):
            if match[1] not in self.records:
                return Answer(404, _NOT_FOUND)
            if call.method == "GET":
                return self._read(self.visible()[match[1]], match[2], call.query)
            self.users.append(call.query.get("perform_as"))
            return self._write(self.records[match[1]], f"{call.method} {match[2]}", call.json)
        assert call.method == "GET"
        if call.path.startswith("/postings/"):
            state = "closed" if self.job_closed else "internal"
            posting = {"data": {"id": self.job, "text": "Analyst", "state": state}}
            return Answer(200, posting) if call.path.endswith(self.job) else Answer(404, _NOT_FOUND)
        return self._page(self._rows(call.path, call.query), call.query)

    def _rows(self, path, query):
        match path:
            case "/stages":
                return [{"id": id_, "text": name} for name, id_ in self.stages.items()]
            case "/archive_reasons":
                rows = [{"id": i, "text": n, "type": "non-hired"} for n, i in self.reasons.items()]
                return [*rows, {"id": self.hired_reason, "text": "Hired", "type": "hired"}]
            case "/form_templates":
                return [{"text": "Screen", "fields": [{"type": "number", "text": "Screen score"}]}]
            case "/feedback_templates":
                return [{"text": "Test", "fields": [{"type": "score", "text": "Test score"}]}]
        assert path == "/opportunities"
        records = [r for r in self.visible().values() if r.job == query["posting_id"]]
        records = records if query.get("confidentiality") == "all" else records[::2]
        return [self._opportunity(record, query) for record in records]

    def _page(self, rows, query):
        assert 1 <= int(query.get("limit", 100)) <= 100
        start = int(query["offset"].removeprefix("[0,").rstrip("]")) if "offset" in query else 0
        more = {"next": f"[0,{start + PAGE}]"} if len(rows) > start + PAGE else {}
        return Answer(200, {"data": rows[start : start + PAGE], "hasNext": bool(more), **more})

    def _opportunity(self, record, query):
        reason = self.hired_reason if record.status == "hired" else self.reasons.get(record.reason)
        expanded = query.get("expand") == "applications"
        return {
            "id": record.id,
            "contact": record.candidate,
            "name": record.name,
            "stage": self.stages[record.stage],
            "archived": reason and {"reason": reason, "archivedAt": 1},
            "applications": [{"posting": record.job} if expanded else "application-1"],
            "updatedAt": int(record.updated.timestamp() * 1000),
        }

    def _read(self, record, part, query):
        def form(question, value):
            return {"createdAt": 1, "fields": [{"text": question, "value": value}]}

        if part is None:
            return Answer(200, {"data": self._opportunity(record, query)})
        rows = {
            "forms": [form("Screen score", record.screen), form("Other", "words")],
            "feedback": self.feedback.get(record.ref, [form("Test score", record.test)]),
            "offers": [{"status": _OFFER[record.offer]}] if record.offer else [],
            "notes": [form("Comment", text) for ref, text in self.notes if ref == record.ref],
        }
        return self._page(rows[part], query)

    def _write(self, record, call, body):
        if call == "POST notes":
            assert "@" not in body["value"], "a note must notify nobody"
            self.notes.append((record.ref, body["value"]))
            self.wrote(record, "note", body["value"])
            return Answer(201, {"data": {"noteId": self.new_id()}})
        if call == "PUT stage":
            if not (stage := self.named(self.stages, body["stage"])):
                return Answer(400, {"code": "BadRequestError", "message": record.name})
            self.wrote(self.move(record, stage), "move", stage)
            return Answer(200)
        assert call == "PUT archived" and body["reason"] != self.hired_reason
        if body["reason"] is None:
            self.wrote(self.reopen(record), "reopen")
        elif reason := self.named(self.reasons, body["reason"]):
            self.wrote(self.close(record, reason), "close", reason)
        else:
            return Answer(400, {"code": "BadRequestError", "message": record.name})
        return Answer(204)
