"""Looking at pools: show, list, export."""

import click

from hireflow.cli.groups import pool
from hireflow.cli.output import json_option, print_json, print_table, progress, say
from hireflow.cli.wiring import connect
from hireflow.pipeline.rules.stages import Stage

_ROWS = 30
_EXPORTED = (
    *("id", "name", "stage", "proposal", "screen_score", "test_score", "outcome"),
    *("expected_value", "offer_chance", "deadline", "flag"),
)
stage_option = click.option(
    "--stage",
    "stages",
    multiple=True,
    type=click.Choice([stage.value for stage in Stage]),
    metavar="STAGE",
    help="Only applicants at this stage, such as shortlisted or offered. May be repeated.",
)


@pool.command()
@click.argument("name")
@stage_option
@click.option("--flagged", is_flag=True, help="Only applicants whose decision needs a review.")
@click.option("--all", "everyone", is_flag=True, help=f"List everyone, not the first {_ROWS}.")
@json_option
def show(name: str, stages: tuple[str, ...], flagged: bool, everyone: bool, as_json: bool) -> None:
    """Show the plan, what waits for you, and the applicants."""
    import shlex

    from hireflow.cli import reports
    from hireflow.cli.tables import print_applicants
    from hireflow.pipeline import sentences, views
    from hireflow.pipeline.stuck import unscored_ids
    from hireflow.store.tables.pools import applicants

    runtime = reports.up_to_date(connect(), name)
    with progress("Working out the odds"):
        outlook = views.view_outlook(runtime, name)
    where = [applicants.c.stage.in_(stages)] if stages else []
    where += [applicants.c.flag.is_not(None)] if flagged else []
    limit = None if as_json or everyone else _ROWS + 1
    with runtime.database.read() as connection:
        view = views.view_pool(connection, name)
        rows = list(reports.applicant_rows(connection, view, outlook.odds, *where, limit=limit))
        unscored = unscored_ids(connection, view.pool.name)
    if as_json:
        print_json(
            {**reports.pool_details(view, outlook), "applicants": rows, "unscored": unscored}
        )
        return
    if view.plan:
        first, *rest = sentences.plan_sentences(view.plan, view.policy)
        say(f"Plan {view.pool.plan_number}: {first}", *rest)
    if view.override_cost is not None:
        say(f"Overriding the plan {sentences.cost_phrase(view.override_cost)}.")
    print_applicants(rows if everyone else rows[:_ROWS])
    if len(rows) == limit:
        say(f"These are the first {_ROWS}. See more with --stage, --all or `pool export`.")
    reports.print_standing(view)
    if outlook.cutoff is not None:
        say(f"Provisional offer cutoff: an expected value of {sentences.money(outlook.cutoff)}.")
    if outlook.advice:
        say(
            sentences.advice_sentence(outlook.advice), f"  hireflow pool replan {shlex.quote(name)}"
        )


@pool.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the pools, with what each needs."""
    from hireflow.cli.reports import pool_json
    from hireflow.pipeline import sentences, views

    with connect().database.read() as connection:
        found = [views.view_pool(connection, name) for name in views.pool_names(connection)]
    if as_json:
        print_json([pool_json(view) for view in found])
    elif not found:
        say("There are no pools yet. Start one with `hireflow pool create NAME --policy FILE`.")
    else:
        print_table(
            ["Pool", "Status", "Applicants", "Seats", "Open offers", "Hired", "Needs attention"],
            (
                [
                    *(view.pool.name, view.pool.status, view.pool.size, view.policy.terms.target),
                    *(view.stages[Stage.OFFERED], view.stages[Stage.HIRED]),
                    " ".join(item.text for item in sentences.attention(view)),
                ]
                for view in found
            ),
        )


@pool.command()
@click.argument("name")
@click.option("--out", metavar="FILE", required=True, help="A .csv, .tsv, .xlsx or .json file.")
@stage_option
@json_option
def export(name: str, out: str, stages: tuple[str, ...], as_json: bool) -> None:
    """Write every applicant's scores and stage to a file."""
    from hireflow.cli import reports
    from hireflow.files import write_table
    from hireflow.pipeline import sentences, views
    from hireflow.store.tables.pools import applicants

    runtime = reports.up_to_date(connect(), name)
    odds = views.view_outlook(runtime, name).odds
    where = [applicants.c.stage.in_(stages)] if stages else []
    with progress(f"Writing {out}"), runtime.database.read() as connection:
        view = views.view_pool(connection, name)
        rows = reports.applicant_rows(connection, view, odds, *where)
        write_table(out, _EXPORTED, ([row[key] for key in _EXPORTED] for row in rows))
    count = sum(n for stage, n in view.stages.items() if not stages or stage in stages)
    if as_json:
        print_json({"file": out, "rows": count})
    else:
        say(f"Wrote {sentences.counted(count, 'applicant')} to {out}.")
