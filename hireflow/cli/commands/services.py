"""The long-running processes: `serve`, `worker` and `sweep`."""

import logging

import click

from hireflow.cli.groups import main
from hireflow.cli.output import say
from hireflow.cli.wiring import connect, open_database
from hireflow.errors import Refused

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 60  # for a database that is starting at the same time


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
def serve(host: str, port: int) -> None:
    """Receive webhooks, and serve the review page and the API."""
    from hireflow.cli.serving import listen, on_stop, web_server

    runtime = connect(service=True)
    if not runtime.settings.webhook_secrets("generic"):
        log.warning(
            "/webhooks/generic accepts nothing until it has a secret. Make one with: "
            "export HIREFLOW_WEBHOOK_SECRET=$(hireflow secret)",
            extra={"action": "secret_missing"},
        )
    with listen(host, port) as listener, web_server(runtime) as server:
        on_stop(lambda: setattr(server, "should_exit", True))
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listener.getsockname()[1]}"
        log.info("Listening on %s", url, extra={"action": "started"})
        server.run([listener])
    log.info("Stopped", extra={"action": "stopped"})


@main.command()
@click.option(
    "--concurrency",
    default=2,
    show_default=True,
    type=click.IntRange(1, 256),
    help="How many pools to work on at once, each in a process of its own.",
)
def worker(concurrency: int) -> None:
    """Run Celery workers on the broker that HIREFLOW_BROKER_URL names."""
    from hireflow.settings import Settings

    settings = Settings()
    if not settings.broker_url:
        raise Refused(
            "HIREFLOW_BROKER_URL is not set. Without a broker you need no worker: "
            "commands and `hireflow serve` do the work themselves."
        )
    open_database(settings, service=True, patience=_PATIENCE_SECONDS).close()

    from hireflow_workers.app import run_worker

    log.info("Working with %d processes", concurrency, extra={"action": "started"})
    raise SystemExit(run_worker(concurrency))


@main.command()
@click.option("--once", is_flag=True, help="Do the work that is due now, here, and exit.")
def sweep(once: bool) -> None:
    """Find due work: deadlines, retries and whatever the broker lost.

    Workers sweep too. This process also runs the jobs that no worker takes, so decisions go on
    while the broker is down.
    """
    import threading

    from hireflow.cli.serving import on_stop
    from hireflow.pipeline.embedded import sweeping
    from hireflow.pipeline.work import drain, due_jobs

    runtime = connect(service=True, patience=0 if once else _PATIENCE_SECONDS)
    if once:
        drain(runtime, due_jobs(runtime))
        return
    stopping = threading.Event()
    on_stop(stopping.set)
    with sweeping(runtime):
        log.info("Sweeping", extra={"action": "started"})
        stopping.wait()
    log.info("Stopped", extra={"action": "stopped"})


@main.command()
def secret() -> None:
    """Print a new secret for signing webhooks."""
    from hireflow.settings import new_secret

    say(new_secret())
