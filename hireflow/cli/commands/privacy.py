"""A person's data: exporting it, erasing it, and legal holds against erasure."""

import contextlib
import dataclasses
import json
import shlex
from datetime import datetime

import click

from hireflow.cli.commands.applicant import one_applicant
from hireflow.cli.groups import applicant, pool
from hireflow.cli.output import json_option, print_json, printable, progress, say, warn
from hireflow.cli.wiring import by_option, connect, yes_option
from hireflow.errors import Refused

_reason_option = click.option("--reason", required=True, help="Why, for the history.")


@applicant.command()
@one_applicant
@yes_option
@by_option
@json_option
def erase(name: str, ref: str, yes: bool, by: str, as_json: bool) -> None:
    """Remove an applicant's id, name and groups everywhere, for good.

    Their scores and moves stay under a stand-in id, so that other decisions can be explained.
    """
    from hireflow.pipeline.personal_data import erase_applicant, erasure_warnings

    runtime = connect()
    if not yes:
        _confirm(" ".join([*erasure_warnings(runtime, name, ref), f"Erase {ref} for good?"]))
    with progress("Erasing"):
        done = erase_applicant(runtime, name, ref, by)
    for other in done.other_pools:
        command = f"hireflow applicant erase {shlex.quote(other)} {shlex.quote(ref)}"
        warn(f"The same id occurs under pool {other}. If it is the same person: {command}")
    if as_json:
        print_json(done)
        return
    if done.already_erased:
        say(f"{ref} was already erased from pool {done.pool}.")
    elif done.stand_in:
        say(f"Erased {ref}. Their scores and moves stay in pool {done.pool} as {done.stand_in}.")
    else:
        say(f"Erased what was stored about {ref}, who never entered pool {done.pool}.")
    if done.withdrawn_from:
        say(f"They were {done.withdrawn_from}, and are now withdrawn.")
    say(*(f"Deleted the upgrade backup {path}." for path in done.backups_deleted))
    say("Your own backups, exported files and other systems are untouched.")


def _confirm(question: str) -> None:
    with contextlib.suppress(click.Abort):
        if click.confirm(printable(question), err=True):
            return
    raise Refused("Nothing was erased. To go ahead without being asked, pass --yes.")


@applicant.command()
@one_applicant
@click.option("--out", metavar="FILE", help="Write to this file, not to standard output.")
@json_option
def export(name: str, ref: str, out: str | None, as_json: bool) -> None:
    """Give everything stored about one applicant, as JSON, to answer their request for it."""
    from hireflow.files import write_text
    from hireflow.pipeline.personal_data import export_applicant

    data = export_applicant(connect(), name, ref)
    if data.has_notes:
        warn("This holds notes that staff typed. Check them for other people's data.")
    if out is None:
        print_json(data)
        return
    facts = dataclasses.asdict(data)
    write_text(out, json.dumps(facts, indent=2, ensure_ascii=False, default=datetime.isoformat))
    if as_json:
        print_json({"file": out})
    else:
        say(f"Wrote the data on {data.id} to {out}.")


def _set_hold(name: str, ref: str | None, by: str, reason: str | None, as_json: bool) -> None:
    from hireflow.pipeline.pools import set_hold

    set_hold(connect(), name, ref, by, reason)
    what = f"pool {name}" if ref is None else ref
    if as_json:
        print_json({"pool": name, "id": ref, "legal_hold": reason})
    elif reason is None:
        say(f"Released the legal hold on {what}. Any retention period applies again.")
    else:
        say(f"Placed a legal hold on {what}. It stops erasure, on request or by retention.")


@applicant.command("hold")
@one_applicant
@_reason_option
@by_option
@json_option
def hold_applicant(name: str, ref: str, reason: str, by: str, as_json: bool) -> None:
    """Place a legal hold, which keeps the applicant from being erased."""
    _set_hold(name, ref, by, reason, as_json)


@applicant.command("release")
@one_applicant
@by_option
@json_option
def release_applicant(name: str, ref: str, by: str, as_json: bool) -> None:
    """Release a legal hold. If the retention period is over, this erases the applicant."""
    _set_hold(name, ref, by, None, as_json)


@pool.command("hold")
@click.argument("name")
@_reason_option
@by_option
@json_option
def hold_pool(name: str, reason: str, by: str, as_json: bool) -> None:
    """Place a legal hold, which keeps everyone in the pool from being erased."""
    _set_hold(name, None, by, reason, as_json)


@pool.command("release")
@click.argument("name")
@by_option
@json_option
def release_pool(name: str, by: str, as_json: bool) -> None:
    """Release the pool's legal hold. If the retention period is over, this erases its people."""
    _set_hold(name, None, by, None, as_json)
