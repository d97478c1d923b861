"""How commands report on a pool and on its applicants."""

import dataclasses
import itertools
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import ColumnElement, Connection

from hireflow.cli.output import print_json, print_table, progress, say, warn
from hireflow.cli.tables import print_applicants
from hireflow.errors import Refused
from hireflow.pipeline import sentences, views
from hireflow.pipeline.pool_job import catch_up
from hireflow.pipeline.records import find_pool, find_record
from hireflow.pipeline.rules.outlook import Outlook
from hireflow.pipeline.rules.person import Kind
from hireflow.pipeline.rules.stages import Reason, Stage, Status
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.views import PoolView
from hireflow.store.bulk import chunks
from hireflow.store.tables.pools import applicants

_HINTS = {
    "parked": "hireflow job list",
    "proposals": "hireflow pool approve {name} --version {version}",
    "flags": "hireflow pool show {name} --flagged",
    "late": "hireflow pool replan {name}",
    "unscored": "hireflow event list --pool {name}",
    "events": "hireflow event list --pool {name}",
    "deliveries": "hireflow delivery list",
    "idle": "hireflow pool finish {name}",
}


def up_to_date(runtime: Runtime, name: str) -> Runtime:
    """Let stored events and passed deadlines take effect; a parked pool can still be read."""
    try:
        with progress("Catching up"):
            catch_up(runtime, name)
    except Refused as parked:
        warn(str(parked))
    return runtime


def applicant_rows(
    connection: Connection,
    view: PoolView,
    odds: Mapping[int, float],
    *where: ColumnElement[bool],
    limit: int | None = None,
) -> Iterator[dict[str, Any]]:
    """Yield applicants as programs and exports see them, best screen score first."""
    query = views.applicant_query(view.pool.id).where(*where)
    query = query.order_by(*views.best_first(view.policy)).limit(limit)
    model = views.model_in_use(connection, view)
    for chunk in chunks(views.view_applicants(connection, query)):
        for person, value in zip(chunk, views.values_of(model, chunk), strict=True):
            yield {
                "id": person.id,
                "name": person.name,
                "stage": person.stage,
                "proposal": person.proposal,
                "screen_score": person.screen_score,
                "test_score": person.test_score,
                "outcome": person.outcome,
                "expected_value": value,
                "offer_chance": odds.get(person.number),
                "deadline": person.deadline and person.deadline.isoformat(timespec="seconds"),
                "flag": person.flag,
            }


def pool_json(view: PoolView) -> dict[str, Any]:
    plan = view.plan
    return {
        "name": view.pool.name,
        "status": view.pool.status,
        "target": view.policy.terms.target,
        "u": plan and plan.u,
        "z": plan and plan.z,
        "value": plan and plan.value,
        "version": view.pool.version,
        "stages": view.stages,
        "proposals": view.proposed,
        "attention": sentences.attention(view),
    }


def pool_details(view: PoolView, outlook: Outlook) -> dict[str, Any]:
    return {
        **pool_json(view),
        "plan": view.plan,
        "offer_line": {**dataclasses.asdict(view.line), "provisional_cutoff": outlook.cutoff},
        "advice": outlook.advice,
        "override_cost": view.override_cost,
        "policy": view.policy.table,
    }


def report_change(
    runtime: Runtime, name: str, as_json: bool, *lines: str, plan: bool = False, **result: Any
) -> None:
    """Say what a command did, where the pool now stands, and what to do next."""
    with runtime.database.read() as connection:
        view = views.view_pool(connection, name)
    if as_json:
        print_json({**pool_json(view), **result})
        return
    say(*lines)
    if plan and view.plan:
        say(*sentences.plan_sentences(view.plan, view.policy))
    print_standing(view)


def print_standing(view: PoolView) -> None:
    pool = view.pool
    counts = ", ".join(f"{count:,} {stage}" for stage, count in view.stages.items() if count)
    seats = sentences.counted(view.policy.terms.target, "seat")
    say("", f"Pool {pool.name} ({seats}) is {pool.status}: {counts or 'no applicants'}.")
    if pool.status is Status.CLOSED and not pool.planning:
        say(*sentences.line_sentences(view.line))
    name = shlex.quote(pool.name)
    for item in sentences.attention(view):
        say(item.text, f"  {_HINTS[item.topic].format(name=name, version=pool.version)}")
    if not view.proposed and (step := _next_step(view)):
        say(f"Next: hireflow {step.format(name=name)}")


def _next_step(view: PoolView) -> str | None:
    if view.pool.status is Status.OPEN:
        return "pool close {name}" if view.pool.size else "pool import {name} FILE"
    if view.stages[Stage.SHORTLISTED]:
        return "pool scores {name} FILE"
    answer = "applicant hire {name} ID (or decline), as the answers come"
    return answer if view.stages[Stage.OFFERED] else None


def report_applicant(runtime: Runtime, name: str, ref: str, as_json: bool) -> None:
    odds = views.view_outlook(runtime, name).odds
    with runtime.database.read() as connection:
        view = views.view_pool(connection, name)
        record = find_record(connection, view.pool, ref)
        (row,) = applicant_rows(connection, view, odds, applicants.c.number == record.number)
        entries = views.applicant_history(connection, view.pool.id, record.number)
    if as_json:
        print_json(
            {"pool": view.pool.name, **row, "legal_hold": record.legal_hold, "history": entries}
        )
        return
    print_applicants([row])
    print_table(
        ["When (UTC)", "What", "By", "Plan"],
        (
            [
                f"{entry.at:%Y-%m-%d %H:%M:%S}",
                sentences.describe(entry),
                entry.by or entry.source,
                entry.plan,
            ]
            for entry in entries
        ),
    )


def report_move(
    runtime: Runtime, name: str, ref: str, as_json: bool, *, overridden: bool = False
) -> None:
    """Say where one applicant now stands, and what overriding the plan for them cost."""
    with runtime.database.read() as connection:
        pool = find_pool(connection, name)
        record = find_record(connection, pool, ref)
        entries = views.applicant_history(connection, pool.id, record.number)
    due = f", until {record.due_at:%Y-%m-%d %H:%M} UTC" if record.due_at else ""
    verb = "has" if record.stage in (Stage.DECLINED, Stage.WITHDRAWN) else "is"
    lines = [f"{record.ref} {verb} {record.stage}{due}."]
    since = itertools.takewhile(lambda e: e.reason is not Reason.OVERRIDDEN, reversed(entries))
    costed = next((e for e in since if overridden and e.kind is Kind.OVERRIDE_COSTED), None)
    cost = costed and costed.amount
    if costed:
        lines.append(f"{sentences.describe(costed).capitalize()}.")
    moved = {"id": record.ref, "stage": record.stage, "override_cost": cost}
    report_change(runtime, name, as_json, *lines, applicant=moved)
