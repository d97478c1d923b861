"""Looking after the database."""

from pathlib import Path

import click

from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, say
from hireflow.errors import NotFound, Refused


@main.group()
def db() -> None:
    """Upgrade the database, or back it up."""


@db.command()
@json_option
def upgrade(as_json: bool) -> None:
    """Bring the database to this version's schema. A SQLite file is backed up first."""
    import contextlib

    from hireflow.settings import Settings
    from hireflow.store import schema
    from hireflow.store.database import Database

    with contextlib.closing(Database(Settings().database_url)) as database:
        with database.read() as connection:
            before = schema.stored_revision(connection)
        backup = schema.upgrade(database)
    after = schema.known_revisions()[-1]
    if as_json:
        print_json({"before": before, "after": after, "backup": backup and str(backup)})
    elif before == after:
        say(f"The database at {database} already has schema {after}.")
    else:
        say(f"The database at {database} now has schema {after}.")
        say(*[f"Its backup is {backup}."] if backup else [])


@db.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@json_option
def backup(file: Path, as_json: bool) -> None:
    """Copy a SQLite database to FILE, safely while it is in use."""
    from hireflow.settings import Settings
    from hireflow.store.database import sqlite_path
    from hireflow.store.schema import copy_sqlite

    path = sqlite_path(Settings().database_url)
    if path is None:
        raise Refused("Back PostgreSQL up with its own tool: pg_dump --format=custom.")
    if not path.exists():
        raise NotFound(f"There is no database at {path}.")
    if file.exists():
        raise Refused(f"{file} exists, and a backup overwrites nothing.")
    copy_sqlite(path, file)
    if as_json:
        print_json({"backup": str(file)})
    else:
        say(f"The backup is {file}.")
