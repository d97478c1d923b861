"""The generated applicants, and a stand-in tracking system that posts signed webhooks."""

import json
import uuid
from dataclasses import dataclass
from typing import Any

import httpx
import numpy as np
from standardwebhooks.webhooks import Webhook

from hireflow.pipeline.rules.policy import Policy, read_policy
from hireflow.pipeline.runtime import utc_now

POOL = "analysts"
_APPLICANTS = 200
# Screen and test run from about 15 to 100. One unit of outcome is a standard deviation of
# performance, and the three correlate at .25, .5 and .42.
_MEAN = [60, 60, 0]
_COVARIANCE: list[list[float]] = [[196, 49, 7], [49, 196, 5.88], [7, 5.88, 1]]
_SEXES = ["Female", "Male"]
_RACES = ["Asian", "Black or African American", "Hispanic or Latino", "White"]


@dataclass(frozen=True)
class Generated:
    id: str
    name: str
    screen: float
    test: float
    sex: str
    race: str


def demo_policy() -> Policy:
    model = {"kind": "normal", "mean": _MEAN, "covariance": _COVARIANCE, "value_per_unit": 24000}
    return read_policy({"target": 20, "test_cost": 600, "test_deadline": "7d", "model": model})


def generate(seed: int) -> list[Generated]:
    rng = np.random.default_rng(seed)
    scores = rng.multivariate_normal(_MEAN, _COVARIANCE, _APPLICANTS, method="cholesky").round(1)
    return [
        Generated(
            f"a-{number}",
            f"Applicant {number}",
            screen,
            test,
            str(rng.choice(_SEXES)),
            str(rng.choice(_RACES)),
        )
        for number, (screen, test, _) in enumerate(scores.tolist(), 1)
    ]


class TrackingSystem:
    def __init__(self, client: httpx.Client, secret: str) -> None:
        self._client, self._signer = client, Webhook(secret)
        self.sent = 0

    def post(self, kind: str, **data: Any) -> None:
        now, key = utc_now(), f"msg_{uuid.uuid4().hex}"
        event = {"type": kind, "timestamp": now.isoformat(), "data": {"pool": POOL, **data}}
        body = json.dumps(event)
        headers = {
            "content-type": "application/json",
            "webhook-id": key,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self._signer.sign(key, now, body),
        }
        self._client.post("/webhooks/generic", content=body, headers=headers).raise_for_status()
        self.sent += 1
