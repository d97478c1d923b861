"""Policies, a clock, and a handle on one pool for tests that go through the use cases."""

import contextlib
import itertools
import json
import shutil
import tempfile
from datetime import UTC, datetime, timedelta

from standardwebhooks import Webhook

from hireflow.files import ScoreSheet
from hireflow.pipeline import approval, imports, pools, views
from hireflow.pipeline.intake import receive
from hireflow.pipeline.plugins import Incoming
from hireflow.pipeline.pool_job import catch_up
from hireflow.pipeline.records import find_pool, find_record
from hireflow.pipeline.rules.events import EventType, read_event
from hireflow.pipeline.rules.policy import read_policy
from hireflow.pipeline.runtime import Runtime
from hireflow.settings import Settings
from hireflow.store.database import Database

SECRET = "whsec_aGlyZWZsb3ctdGVzdC1zZWNyZXQtMDEyMzQ1Njc4OQ=="
START = datetime(2027, 1, 4, 9, tzinfo=UTC)

# Easy to work by hand: f = screen, g = screen + test, and sigma = 10.
PLAIN_MODEL = {
    "kind": "normal",
    "mean": [50, 0, 50],
    "covariance": [[256, 0, 256], [0, 100, 100], [256, 100, 500]],
    "value_per_unit": 1,
}
# For 3 seats at a test cost of 1: offer a, test b to e, waitlist f, reject g and h.
SCREENS = {"a": 90.0, "b": 60.0, "c": 58.0, "d": 56.0, "e": 54.0, "f": 44.0, "g": 30.0, "h": 20.0}
_keys = itertools.count()


def policy_table(**keys):
    return {"target": 3, "test_cost": 1, "seed": 1, "model": PLAIN_MODEL, **keys}


def policy_toml(**keys):
    table = policy_table(**keys)
    model = table.pop("model")
    lines = [f"{key} = {json.dumps(value)}" for key, value in table.items()]
    return "\n".join([*lines, "[model]", *(f"{k} = {json.dumps(v)}" for k, v in model.items())])


def signed(key, kind, data, at=None, secret=SECRET):
    """Return the keywords of an httpx POST that carries one signed event."""
    now = datetime.now(UTC)
    body = json.dumps({"type": kind, "timestamp": (at or now).isoformat(), "data": data})
    return sign(key, body, secret, now)


def sign(key, body, secret=SECRET, now=None):
    now = now or datetime.now(UTC)
    headers = {
        "webhook-id": key,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(secret).sign(key, now, body),
    }
    return {"content": body, "headers": headers}


class Clock:
    def __init__(self, now=START):
        self.now = now

    def __call__(self):
        return self.now

    def advance(self, **length):
        self.now += timedelta(**length)


@contextlib.contextmanager
def scratch_runtime(template):
    """A runtime on a fresh copy of a SQLite file, for each example of a property test."""
    with tempfile.TemporaryDirectory() as folder:
        database = Database(f"sqlite:///{shutil.copy(template, folder)}")
        try:
            yield Runtime(database, Settings({}), Clock())
        finally:
            database.close()


class Pool:
    def __init__(self, runtime, screens=None, name="analysts", **policy):
        self.runtime, self.name = runtime, name
        pools.create_pool(runtime, name, read_policy(policy_table(**policy)))
        if screens:
            self.load(screens)

    def load(self, scores, kind=EventType.APPLICANT_SCREENED, **columns):
        """Import {id: score}; `columns` are names, sexes or races."""
        lines = list(range(2, len(scores) + 2))
        sheet = ScoreSheet("sheet.csv", lines, list(scores), list(scores.values()), **columns)
        return imports.import_sheet(self.runtime, self.name, kind, sheet, by="recruiter-1")

    def score(self, scores):
        return self.load(scores, EventType.TEST_SCORED)

    def do(self, kind, applicant=None, **data):
        """Act as a command does."""
        data = {"by": "recruiter-1", "applicant": applicant, **data}
        pools.submit(self.runtime, self.name, EventType(kind), **data)
        return self

    def close(self):
        return self.do("pool.closed")

    def override(self, applicant, action, reason="the panel's view"):
        return self.do("applicant.overridden", applicant, action=action, reason=reason)

    def approve(self, version=None, by="approver-1"):
        return approval.approve(self.runtime, self.name, version, by)

    def post(self, kind, applicant=None, key=None, at=None, **data):
        """Store an event as a webhook does, without working on it."""
        data = {"pool": self.name, "applicant": applicant, **data}
        event = read_event(kind, at or self.runtime.clock(), data)
        receive(self.runtime, "generic", [Incoming(key or f"key-{next(_keys)}", event)])
        return self

    def catch_up(self):
        catch_up(self.runtime, self.name)
        return self

    def view(self):
        with self.runtime.database.read() as connection:
            return views.view_pool(connection, self.name)

    def people(self):
        with self.runtime.database.read() as connection:
            query = views.applicant_query(find_pool(connection, self.name).id)
            return {person.id: person for person in views.view_applicants(connection, query)}

    def at(self, *stages):
        return {ref for ref, person in self.people().items() if person.stage in stages}

    def proposed(self, stage):
        return {ref for ref, person in self.people().items() if person.proposal == stage}

    def history(self, applicant):
        with self.runtime.database.read() as connection:
            pool = find_pool(connection, self.name)
            number = find_record(connection, pool, applicant).number
            return views.applicant_history(connection, pool.id, number)


# g: b 70, c 63, d 50, e 34; the untested f is worth 44.
TESTS = {"b": 10, "c": 5, "d": -6, "e": -20}


def planned(runtime, **policy):
    return Pool(runtime, SCREENS, **{"approval": "auto", "reserve": 3, **policy}).close()


def decided(runtime, **policy):
    pool = planned(runtime, **policy)
    pool.score(TESTS)
    return pool
