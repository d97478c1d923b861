"""The main road of a pool: create, import, close, approve, scores."""

import sys
from typing import Any

import click

from hireflow.cli.file_options import column_options, group_options, name_option
from hireflow.cli.groups import pool
from hireflow.cli.output import json_option, progress, warn
from hireflow.cli.wiring import by_option, connect, yes_option

skip_option = click.option(
    "--skip-refused",
    is_flag=True,
    help="Leave out the rows that the pool refuses, such as unknown ids, and take the rest.",
)


@pool.command()
@click.argument("name")
@click.option("--policy", "policy_file", metavar="FILE", required=True, help="The policy (TOML).")
@json_option
def create(name: str, policy_file: str, as_json: bool) -> None:
    """Start a pool under a policy, which is stored with it."""
    from hireflow.cli.inputs import policy_from
    from hireflow.cli.reports import report_change
    from hireflow.pipeline.pools import create_pool

    policy = policy_from(policy_file)
    runtime = connect()
    create_pool(runtime, name, policy)
    report_change(runtime, name, as_json, f"Created pool {name}.")


@pool.command("import")
@click.argument("name")
@click.argument("file")
@column_options
@name_option
@group_options
@skip_option
@by_option
@json_option
def import_(name: str, file: str, **options: Any) -> None:
    """Add the applicants and screen scores in FILE. All rows go in, or none."""
    _import(name, file, "screen", **options)


@pool.command()
@click.argument("name")
@click.argument("file")
@column_options
@skip_option
@by_option
@json_option
def scores(name: str, file: str, **options: Any) -> None:
    """Take in the test scores in FILE, and decide whoever is now surely in or out."""
    _import(name, file, "test", **options)


@pool.command()
@click.argument("name")
@click.argument("file")
@column_options
@skip_option
@by_option
@json_option
def outcomes(name: str, file: str, **options: Any) -> None:
    """Record how the hires turned out, so that the export can feed `calibrate`."""
    _import(name, file, "outcome", **options)


def _import(
    name: str, file: str, what: Any, skip_refused: bool, by: str, as_json: bool, **options: Any
) -> None:
    from hireflow.cli.inputs import sheet_from, warn_if_unlike
    from hireflow.cli.reports import report_change
    from hireflow.pipeline.pools import import_sheet
    from hireflow.pipeline.rules.events import EventType
    from hireflow.pipeline.sentences import counted
    from hireflow.pipeline.views import view_scores

    kind, noun = {
        "screen": (EventType.APPLICANT_SCREENED, "applicant"),
        "test": (EventType.TEST_SCORED, "test score"),
        "outcome": (EventType.OUTCOME_RECORDED, "outcome"),
    }[what]
    sheet = sheet_from(file, what, **options)
    runtime = connect()
    with progress(f"Importing {len(sheet.ids):,} rows"):
        result = import_sheet(runtime, name, kind, sheet, by=by, skip_refused=skip_refused)
    if what != "outcome":
        with runtime.database.read() as connection:
            warn_if_unlike(*view_scores(connection, name))
    if result.skipped:
        warn(f"Left out {counted(result.skipped, 'row')} that the pool refused.")
    if result.early:
        warn(f"Kept {counted(result.early, 'score')} for people who are not shortlisted yet.")
    known = {"corrected": result.corrected, "unchanged": result.unchanged}
    rest = "".join(f", {count:,} {word}" for word, count in known.items() if count)
    report_change(
        runtime, name, as_json, f"Added {counted(result.added, noun)}{rest}.", rows=result
    )


@pool.command()
@click.argument("name")
@by_option
@json_option
def close(name: str, by: str, as_json: bool) -> None:
    """Stop waiting for applicants, and work out whom to accept, test and reject."""
    from hireflow.cli.reports import report_change
    from hireflow.pipeline.pools import submit
    from hireflow.pipeline.rules.events import EventType

    runtime = connect()
    with progress("Planning"):
        submit(runtime, name, EventType.POOL_CLOSED, by=by)
    report_change(runtime, name, as_json, plan=True)


@pool.command()
@click.argument("name")
@click.option(
    "--version",
    type=click.IntRange(0),
    help="The version that `pool show` gave. If the proposals have changed, nothing is approved.",
)
@yes_option
@by_option
@json_option
def approve(name: str, version: int | None, yes: bool, by: str, as_json: bool) -> None:
    """Apply the waiting proposals. Offers and rejections then go out."""
    from hireflow.cli.reports import report_change
    from hireflow.pipeline import approval
    from hireflow.pipeline.pool_job import catch_up
    from hireflow.pipeline.sentences import moves_phrase
    from hireflow.pipeline.views import view_pool

    runtime = connect()
    if version is None and not yes and sys.stdin.isatty():
        catch_up(runtime, name)
        with runtime.database.read() as connection:
            view = view_pool(connection, name)
        if view.proposed:
            click.confirm(f"Approve: {moves_phrase(view.proposed)}?", abort=True, err=True)
        version = view.pool.version
    with progress("Applying"):
        result = approval.approve(runtime, name, version, by)
    if result.moves:
        done = f"Approved version {result.version}: {moves_phrase(result.moves)}."
    elif result.already_by:
        done = f"Nothing to approve: {result.already_by} has approved version {result.version}."
    else:
        done = "Nothing waits for approval."
    report_change(runtime, name, as_json, done, approved=result.moves)
