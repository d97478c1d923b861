"""The long-running processes: `serve` and `worker`."""

import base64
import secrets

import click

from hireflow.cli.groups import main
from hireflow.cli.output import say, warn
from hireflow.cli.wiring import connect
from hireflow.errors import Refused


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
def serve(host: str, port: int) -> None:
    """Receive webhooks and serve the review page."""
    from hireflow.cli.serving import listen, web_server

    runtime = connect()
    if not runtime.settings.webhook_secrets("generic"):
        warn(
            "/webhooks/generic accepts nothing until it has a secret. Make one with: "
            "export HIREFLOW_WEBHOOK_SECRET=$(hireflow secret)"
        )
    with listen(host, port) as listener, web_server(runtime) as server:
        click.echo(f"Listening on http://{host}:{listener.getsockname()[1]}", err=True)
        server.run([listener])


@main.command()
@click.option("--concurrency", default=2, show_default=True, type=click.IntRange(1))
def worker(concurrency: int) -> None:
    """Run Celery workers on the broker that HIREFLOW_BROKER_URL names."""
    from hireflow.settings import Settings
    from hireflow.store.database import Database
    from hireflow.store.schema import require_current

    settings = Settings()
    if not settings.broker_url:
        raise Refused(
            "HIREFLOW_BROKER_URL is not set. Without a broker you need no worker: "
            "commands and `hireflow serve` do the work themselves."
        )
    database = Database(settings.database_url)
    require_current(database)
    database.close()

    from hireflow_workers.app import app

    # These three have kept workers from resuming after Redis came back.
    quiet = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    app.worker_main(["worker", "--pool=prefork", f"--concurrency={concurrency}", *quiet])


@main.command()
def secret() -> None:
    """Print a new secret for signing webhooks."""
    say(f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}")
