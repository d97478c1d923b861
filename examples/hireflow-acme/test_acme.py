"""hireflow's contract tests, run against a fake of Acme on loopback."""

import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hireflow.plugin import Job, Request, Settings
from hireflow.plugin.contract import AtsContract


class FakeAcme(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.lose_answer = False
        self.rows = {
            f"a-{n}": {"id": f"a-{n}", "person": f"p-{n}", "job": "j-1", "stage": "New"}
            | {"reason": None, "fields": {"Screen": 40 * n}, "notes": []}
            for n in (1, 2, 3)
        }
        self.environ = {
            "HIREFLOW_ACME_API_URL": f"http://127.0.0.1:{self.server_port}",
            "HIREFLOW_ACME_API_KEY": "test-key",
            "HIREFLOW_ACME_REQUESTS_PER_SECOND": "1000",
        }
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        job = {"title": "Analyst", "closed": False, "stages": ["New", "Test", "Offer"]}
        pages = {f"/applications/{ref}": row for ref, row in self.server.rows.items()}
        pages["/jobs/j-1"] = job | {"reasons": ["Not selected"], "fields": ["Screen"]}
        pages["/jobs/j-1/applications"] = list(self.server.rows.values())
        self.answer(200 if self.path in pages else 404, pages.get(self.path))

    def do_POST(self):
        row = self.server.rows[self.path.removeprefix("/applications/")]
        change = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        row["notes"] += [change.pop("note")] if "note" in change else []
        row.update(change)
        lost, self.server.lose_answer = self.server.lose_answer, False
        self.answer(504 if lost else 200, None)

    def answer(self, status, body):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        return


class TestAcme(AtsContract):
    name = "acme"
    unknown_id = "a-0"

    @pytest.fixture
    def job(self):
        with FakeAcme() as self.fake:
            yield Job("j-1", Settings(self.fake.environ), scores=frozenset({"Screen"}))

    def lose_next_answer(self):
        self.fake.lose_answer = True

    def sign(self, body, secret, delivery=1):
        content = json.dumps({**body, "id": delivery}).encode()
        signature = hmac.new(secret.encode(), content, "sha256").hexdigest()
        return Request({"acme-signature": signature}, content)

    def event(self):
        return {"type": "application.changed", "application": "a-1"}

    def ping(self):
        return {"type": "ping"}
