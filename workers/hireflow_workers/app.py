"""The Celery app. A task only says where to look; `hireflow.pipeline.work` does the work."""

import contextlib
import functools
from typing import Any

from celery import bootsteps

from hireflow.errors import Unavailable
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.work import due_jobs, work
from hireflow.settings import Settings
from hireflow.store.database import Database
from hireflow_workers.broker import WORK_TASK, Publisher, make_app

settings = Settings()
app = make_app(settings.broker_url)


@functools.cache
def _runtime() -> Runtime:
    """Connect on a child's first task, so that no socket or thread crosses a fork."""
    publisher = Publisher(str(settings.broker_url))
    return Runtime(Database(settings.database_url), settings, nudge=publisher.nudge)


@app.task(name=WORK_TASK)  # type: ignore[untyped-decorator]
def work_task(kind: str, key: str) -> None:
    work(_runtime(), kind, key)


@app.task(name="hireflow.sweep")  # type: ignore[untyped-decorator]
def sweep_task() -> None:
    with contextlib.suppress(Unavailable):
        for kind, key in due_jobs(_runtime()):
            _runtime().nudge(kind, key)


class Sweeper(bootsteps.StartStopStep):  # type: ignore[misc]
    """Every worker starts sweeps, so there is no scheduler process to run or to lose."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None

    def start(self, consumer: Any) -> None:
        self.timer = consumer.timer.call_repeatedly(settings.sweep_seconds, self.publish)

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()

    def publish(self) -> None:
        # The consumer reports a lost broker itself, and restarts this step when it is back.
        with contextlib.suppress(Exception):
            sweep_task.apply_async(retry=False, expires=5 * settings.sweep_seconds)


app.steps["consumer"].add(Sweeper)
