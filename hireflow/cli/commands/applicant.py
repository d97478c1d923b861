"""One applicant: their history, their answers, and a person's decisions about them."""

from collections.abc import Callable
from typing import Any

import click

from hireflow.cli.groups import applicant
from hireflow.cli.output import json_option
from hireflow.cli.wiring import by_option, connect
from hireflow.pipeline.rules.stages import Action


def one_applicant(command: Callable[..., None]) -> Callable[..., None]:
    """Add the arguments POOL and ID."""
    command = click.argument("ref", metavar="ID")(command)
    return click.argument("name", metavar="POOL")(command)


@applicant.command()
@one_applicant
@json_option
def show(name: str, ref: str, as_json: bool) -> None:
    """Show an applicant's scores, stage and history."""
    from hireflow.cli.reports import report_applicant, up_to_date

    report_applicant(up_to_date(connect(), name), name, ref, as_json)


def _submit(name: str, ref: str, kind: str, as_json: bool, **data: Any) -> None:
    from hireflow.cli.reports import report_move
    from hireflow.pipeline.pools import submit
    from hireflow.pipeline.rules.events import EventType

    runtime = connect()
    submit(runtime, name, EventType(kind), applicant=ref, **data)
    report_move(runtime, name, ref, as_json, overridden="action" in data)


@applicant.command()
@one_applicant
@by_option
@json_option
def hire(name: str, ref: str, by: str, as_json: bool) -> None:
    """Record that the applicant accepted their offer."""
    _submit(name, ref, "offer.accepted", as_json, by=by)


@applicant.command()
@one_applicant
@by_option
@json_option
def decline(name: str, ref: str, by: str, as_json: bool) -> None:
    """Record that the applicant declined their offer. The seat goes to the next best."""
    _submit(name, ref, "offer.declined", as_json, by=by)


@applicant.command()
@one_applicant
@by_option
@json_option
def withdraw(name: str, ref: str, by: str, as_json: bool) -> None:
    """Record that the applicant has pulled out."""
    _submit(name, ref, "applicant.withdrawn", as_json, by=by)


@applicant.command()
@one_applicant
@click.argument("action", type=click.Choice([action.value for action in Action]))
@click.option("--reason", required=True, help="Why, for the history.")
@by_option
@json_option
def override(name: str, ref: str, action: str, reason: str, by: str, as_json: bool) -> None:
    """Overrule the plan for one applicant, at once, and plan again around it."""
    _submit(name, ref, "applicant.overridden", as_json, action=action, reason=reason, by=by)


@applicant.command()
@one_applicant
@click.option("--until", metavar="TIME", help="The new deadline, such as 2027-01-15T17:00+01:00.")
@click.option("--for", "length", metavar="LENGTH", help="Or how much longer, such as 3d or 48h.")
@by_option
@json_option
def extend(
    name: str, ref: str, until: str | None, length: str | None, by: str, as_json: bool
) -> None:
    """Give the applicant longer for their test or their answer."""
    from hireflow.cli.reports import report_move
    from hireflow.pipeline.pools import extend_deadline
    from hireflow.pipeline.rules.events import read_time
    from hireflow.pipeline.rules.policy import parse_duration

    if (until is None) == (length is None):
        raise click.UsageError("Give one of --until and --for.")
    when = parse_duration(length, "--for") if until is None else read_time(until, "--until")
    runtime = connect()
    extend_deadline(runtime, name, ref, when, by)
    report_move(runtime, name, ref, as_json)


@applicant.command()
@one_applicant
@click.option("--note", help="What you found, for the history.")
@by_option
@json_option
def unflag(name: str, ref: str, note: str | None, by: str, as_json: bool) -> None:
    """Let a flagged decision stand. To change it, use `override`."""
    from hireflow.cli.reports import report_move
    from hireflow.pipeline.pools import clear_flag

    runtime = connect()
    clear_flag(runtime, name, ref, by, note)
    report_move(runtime, name, ref, as_json)
