"""Connects commands to the database and the broker that the environment names."""

import getpass
from datetime import datetime
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from hireflow.pipeline.runtime import Runtime


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


by_option = click.option(
    "--by",
    metavar="NAME",
    envvar="HIREFLOW_USER",
    default=_user,
    help="Who is acting, for the history. Default: $HIREFLOW_USER, or your login name.",
)
yes_option = click.option("--yes", is_flag=True, help="Do not ask for confirmation.")


def minute(moment: datetime | None) -> str | None:
    return None if moment is None else f"{moment:%Y-%m-%d %H:%M}"


def connect() -> "Runtime":
    """Open the runtime; it closes when the command ends."""
    from hireflow.pipeline.runtime import Runtime
    from hireflow.settings import Settings
    from hireflow.store.database import Database
    from hireflow.store.schema import require_current

    context, settings = click.get_current_context(), Settings()
    database = Database(settings.database_url)
    context.call_on_close(database.close)
    require_current(database)
    if not settings.broker_url:
        return Runtime(database, settings)

    from hireflow_workers.broker import Publisher

    publisher = Publisher(settings.broker_url)
    context.call_on_close(publisher.stop)
    return Runtime(database, settings, nudge=publisher.nudge)
