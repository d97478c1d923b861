"""Accounting for decisions: explain, verify and audit."""

from typing import TYPE_CHECKING

import click

from hireflow.cli.commands.applicant import one_applicant
from hireflow.cli.groups import applicant, pool
from hireflow.cli.output import json_option, print_json, print_table, progress, say
from hireflow.cli.wiring import connect

if TYPE_CHECKING:
    from hireflow.pipeline.audit import Step

_DIFFERENCES_SHOWN = 50
_FINDINGS_SHOWN = 10


@applicant.command()
@one_applicant
@click.option(
    "--for-candidate", is_flag=True, help="Address the applicant, and show nobody else's data."
)
@json_option
def explain(name: str, ref: str, for_candidate: bool, as_json: bool) -> None:
    """Say why an applicant is where they are, and what score would have changed it."""
    from hireflow.cli.reports import up_to_date
    from hireflow.pipeline.explain import explain

    runtime = up_to_date(connect(), name)
    with progress("Replaying the decisions"):
        explanation = explain(runtime, name, ref, for_candidate=for_candidate)
    if as_json:
        print_json(explanation)
        return
    first, *rest = explanation.sentences
    say(first)
    for paragraph in rest:
        say("", paragraph)


@pool.command()
@click.argument("name")
@json_option
def verify(name: str, as_json: bool) -> None:
    """Recompute every automatic decision from the stored inputs, policy and seed.

    Changes nothing. Exits with status 1 if anything differs.
    """
    from hireflow.pipeline.sentences import counted
    from hireflow.pipeline.verify import verify_pool

    with progress("Recomputing"):
        found = verify_pool(connect(), name)
    if as_json:
        print_json(found)
    else:
        count = len(found.differences)
        say(*found.differences[:_DIFFERENCES_SHOWN])
        if count > _DIFFERENCES_SHOWN:
            say(f"... and {count - _DIFFERENCES_SHOWN:,} more, which --json lists.")
        say(
            f"Pool {found.pool}: {counted(count, 'difference') if count else 'no differences'}.",
            f"Checked {counted(found.applicants, 'applicant')}, "
            f"{counted(found.tickets, 'lottery ticket')}, {counted(found.plans, 'plan')}, "
            f"{counted(found.rulings, 'run')} of the rules with {counted(found.moves, 'move')}, "
            f"and {counted(found.proposals, 'waiting proposal')}.",
        )
    if found.differences:
        click.get_current_context().exit(1)


@pool.command()
@click.argument("name")
@click.option("--keep-small", is_flag=True, help="Give groups under 2% an impact ratio too.")
@json_option
def audit(name: str, keep_small: bool, as_json: bool) -> None:
    """Compare selection and scoring rates by sex and race, at each step and overall.

    Waiting proposals count as if approved, so run it before you approve.
    """
    from hireflow.cli.reports import up_to_date
    from hireflow.pipeline.audit import audit_pool

    with up_to_date(connect(), name).database.read() as connection, progress("Counting"):
        found = audit_pool(connection, name, keep_small=keep_small)
    if as_json:
        print_json(found)
        return
    for step in found.steps:
        _print_step(step)
    say(found.summary, *(f"  {finding}" for finding in found.findings[:_FINDINGS_SHOWN]))
    if len(found.findings) > _FINDINGS_SHOWN:
        say(f"  ... and {len(found.findings) - _FINDINGS_SHOWN:,} more, marked in the tables.")
    if found.caveats:
        say("", *(f"- {caveat}" for caveat in found.caveats))


def _print_step(step: "Step") -> None:
    from hireflow.pipeline.rules.impact import p_value_text, ratio_text, remark

    say(f"{step.title}: {step.selected:,} of {step.applicants:,}. {step.description}")
    if not step.selected:
        say("")
        return
    rows: list[list[str]] = []
    for table in step.tables:
        cells = [
            [
                *(row.group, f"{row.applicants:,}", f"{row.selected:,}", f"{row.rate:.1%}"),
                *(ratio_text(row), p_value_text(row), remark(row)),
            ]
            for row in table.groups
        ]
        if table.unknown:
            cells.append(["(unknown)", f"{table.unknown:,}", "", "", "", "", "left out"])
        rows += [["" if place else table.by, *cell] for place, cell in enumerate(cells)]
    chosen = "Above median" if step.measure == "scoring" else "Selected"
    print_table(["By", "Group", "People", chosen, "Rate", "Impact ratio", "p", "Note"], rows)
