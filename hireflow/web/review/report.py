"""A pool's pages as one self-contained HTML file."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import Connection, select

from hireflow.pipeline import views
from hireflow.pipeline.records import find_pool
from hireflow.pipeline.rules.stages import SEATED
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.views import HistoryView, PoolView
from hireflow.store.bulk import chunks
from hireflow.store.tables.pools import applicants, history
from hireflow.web.review.listing import Row, outlook_of, rows_of
from hireflow.web.review.overview import Overview, read_overview
from hireflow.web.review.plots import standard_what_if, what_if_plots
from hireflow.web.review.rendering import render

_PART = 500  # browsers lay out only the tables in view


def render_report(runtime: Runtime, name: str, *, limit: int | None = None) -> str:
    """Return the report's HTML; `limit` lists only that many applicants, best first."""
    with runtime.database.read() as connection:
        pool = find_pool(connection, name)
    result = standard_what_if(runtime, pool) if pool.size else None
    outlook = outlook_of(runtime, pool)
    with runtime.database.read() as connection:
        overview = read_overview(runtime, connection, pool, outlook)
        return render(
            "report.html",
            visit=None,
            now=runtime.clock(),
            overview=overview,
            view=overview.view,
            result=result,
            plots=what_if_plots(result) if result else [],
            chosen=_chosen(connection, overview.view, limit),
            parts=_parts(connection, overview, limit),
            limit=limit,
        )


def _chosen(connection: Connection, view: PoolView, limit: int | None) -> list[Row]:
    """List those with a seat up front, unless they are too many to take in."""
    if sum(view.stages[stage] for stage in SEATED) > (
        _PART if limit is None else min(limit, _PART)
    ):
        return []
    query = views.applicant_query(view.pool.id).where(applicants.c.stage.in_(sorted(SEATED)))
    people = views.view_applicants(connection, query.order_by(*views.best_first(view.policy)))
    return rows_of(views.model_in_use(connection, view), people)


def _parts(
    connection: Connection, overview: Overview, limit: int | None
) -> Iterator[list[tuple[Row, list[HistoryView]]]]:
    """Yield the applicants with their histories, a table's worth at a time."""
    view, odds = overview.view, overview.outlook.odds
    model = views.model_in_use(connection, view)
    query = views.applicant_query(view.pool.id).order_by(*views.best_first(view.policy))
    for people in chunks(views.view_applicants(connection, query.limit(limit)), _PART):
        stories: dict[int | None, list[HistoryView]] = defaultdict(list)
        theirs = (
            history.c.pool_id == view.pool.id,
            history.c.number.in_([person.number for person in people]),
        )
        owners = connection.scalars(select(history.c.number).where(*theirs).order_by(history.c.id))
        for owner, entry in zip(owners.all(), views.view_history(connection, *theirs), strict=True):
            stories[owner].append(entry)
        yield [
            (Row(row.person, row.value, odds.get(row.person.number)), stories[row.person.number])
            for row in rows_of(model, people)
        ]
