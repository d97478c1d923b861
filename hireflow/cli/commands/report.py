"""`hireflow pool report`: the review page as one file."""

import click

from hireflow.cli.groups import pool
from hireflow.cli.output import json_option, print_json, progress, say
from hireflow.cli.wiring import connect


@pool.command()
@click.argument("name")
@click.option("--out", metavar="FILE", required=True, help="The HTML file to write.")
@click.option(
    "--limit",
    type=click.IntRange(0, 10**9),
    metavar="N",
    help="List only the N applicants with the best screen scores. Default: everyone.",
)
@json_option
def report(name: str, out: str, limit: int | None, as_json: bool) -> None:
    """Write the plan, its pictures and the applicants, with names, to one printable HTML file."""
    from hireflow.cli.reports import up_to_date
    from hireflow.cli.tables import refuse_overwrite
    from hireflow.files import write_text
    from hireflow.web.review.report import render_report

    runtime = up_to_date(connect(), name)
    if runtime.database.path:
        refuse_overwrite(out, str(runtime.database.path))
    with progress(f"Writing {out}"):
        write_text(out, render_report(runtime, name, limit=limit))
    if as_json:
        print_json({"file": out})
    else:
        say(f"Wrote the report to {out}. Open it in a browser.")
