"""Running jobs inside the server's own process, when there is no broker."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from hireflow.errors import Unavailable
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.work import KINDS, due_jobs, work

log = logging.getLogger(__name__)

_THREADS_PER_KIND = 4
_GATHER_SECONDS = 0.05


class EmbeddedWorker:
    """Stands in for Celery: `nudge` queues a job, and a timer sweeps."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._queued: set[tuple[str, str]] = set()
        self._stopping = threading.Event()
        # Threads of its own for each kind, so that a dead endpoint cannot delay a decision.
        self._threads = {kind: ThreadPoolExecutor(_THREADS_PER_KIND, kind) for kind in KINDS}
        self._sweeper = threading.Thread(target=self._sweep, daemon=True)

    def start(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._sweeper.start()

    def stop(self) -> None:
        """Let running jobs finish. Queued ones are in the database and resume later."""
        with self._lock:
            self._stopping.set()
        self._sweeper.join()
        for threads in self._threads.values():
            threads.shutdown(cancel_futures=True)

    def nudge(self, kind: str, key: str) -> None:
        with self._lock:
            if kind in KINDS and (kind, key) not in self._queued and not self._stopping.is_set():
                self._queued.add((kind, key))
                self._threads[kind].submit(self._run, kind, key)

    def _run(self, kind: str, key: str) -> None:
        time.sleep(_GATHER_SECONDS)  # a burst of events becomes one round
        with self._lock:
            self._queued.discard((kind, key))
        work(self._runtime, kind, key)

    def _sweep(self) -> None:
        while not self._stopping.is_set():
            try:
                for kind, key in due_jobs(self._runtime):
                    self.nudge(kind, key)
            except Unavailable as error:
                log.warning(str(error), extra={"action": "sweep_postponed"})
            except Exception:
                log.exception("sweep failed", extra={"action": "sweep_failed"})
            self._stopping.wait(self._runtime.settings.sweep_seconds)
