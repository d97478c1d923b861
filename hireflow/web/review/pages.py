"""The pages. Looking at one changes nothing."""

from collections.abc import Mapping

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from hireflow.errors import HireflowError, InvalidInput, NotFound
from hireflow.pipeline import sentences, views
from hireflow.pipeline.approval import StaleApproval
from hireflow.pipeline.erasure import is_stand_in
from hireflow.pipeline.explain import explain
from hireflow.pipeline.rules.stages import OVERRIDES, Action, Status
from hireflow.pipeline.rules.whatif import Question
from hireflow.pipeline.stuck import list_stuck
from hireflow.pipeline.whatif import what_if
from hireflow.web.review import listing
from hireflow.web.review.addresses import own_page, pool_path
from hireflow.web.review.fields import typed_amount, typed_count
from hireflow.web.review.overview import read_overview
from hireflow.web.review.plots import standard_what_if, what_if_plots
from hireflow.web.review.report import render_report
from hireflow.web.review.visits import PageRoute, Reader, Visit, status_of

router = APIRouter(route_class=PageRoute)

# An explanation runs the rules many times over, which in a larger pool takes seconds.
EXPLAINED_UNASKED = 3000


@router.get("/")
def pools(visit: Reader) -> Response:
    with visit.runtime.database.read() as connection:
        found = [views.view_pool(connection, name) for name in views.pool_names(connection)]
    found.sort(
        key=lambda v: (not sentences.attention(v), v.pool.ended_at is not None, -v.pool.id),
    )
    return visit.page("pools.html", views=found)


@router.get("/pools")
def pools_again() -> Response:
    return RedirectResponse("/", 303)


@router.get("/pools/{key}")
def pool(visit: Reader) -> Response:
    return pool_page(visit)


def pool_page(visit: Visit, error: HireflowError | None = None) -> Response:
    runtime, pool = visit.runtime, visit.pool()
    outlook = listing.outlook_of(runtime, pool)
    with runtime.database.read() as connection:
        overview = read_overview(runtime, connection, pool, outlook)
    return visit.page(
        "pool.html",
        status_of(error) if error else 200,
        overview=overview,
        view=overview.view,
        error=error,
        stale=error if isinstance(error, StaleApproval) else None,
    )


@router.get("/pools/{key}/applicants")
def applicants(visit: Reader) -> Response:
    name, search = visit.pool().name, listing.Search.read(visit.request.query_params)
    with visit.runtime.database.read() as connection:
        view = views.view_pool(connection, name)
        found = listing.find(connection, view, search)
    rows = listing.with_odds(visit.runtime, view, found.rows)
    return visit.page("applicants.html", view=view, found=found, rows=rows, sorts=listing.SORTS)


@router.get("/pools/{key}/applicants/{number}")
def applicant(visit: Reader) -> Response:
    return applicant_page(visit)


def applicant_page(
    visit: Visit, error: HireflowError | None = None, typed: Mapping[str, str] | None = None
) -> Response:
    """Show one applicant; after an error, `typed` puts back what the form held."""
    runtime, name = visit.runtime, visit.pool().name
    with runtime.database.read() as connection:
        view = views.view_pool(connection, name)
        row = listing.one_row(connection, view, visit.request.path_params["number"])
        entries = views.applicant_history(connection, view.pool.id, row.person.number)
    explained = view.pool.size <= EXPLAINED_UNASKED or "why" in visit.request.query_params
    cancelled = view.pool.status is Status.CANCELLED
    actions = [
        action
        for action, (_, start) in OVERRIDES.items()
        if row.person.stage in start and (action is Action.REJECT or not cancelled)
    ]
    return visit.page(
        "applicant.html",
        status_of(error) if error else 200,
        view=view,
        row=listing.with_odds(runtime, view, [row])[0],
        entries=entries,
        explanation=explain(runtime, name, row.person.id).sentences if explained else None,
        actions=[] if is_stand_in(row.person.id) else actions,
        error=error,
        typed=typed or {},
    )


@router.get("/pools/{key}/events")
def events(visit: Reader) -> Response:
    name = visit.pool().name
    with visit.runtime.database.read() as connection:
        view, stuck = views.view_pool(connection, name), list_stuck(connection, name)
    return visit.page("events.html", view=view, events=stuck)


@router.get("/pools/{key}/what-if")
def what_if_page(visit: Reader) -> Response:
    runtime, query, name = visit.runtime, visit.request.query_params, visit.pool().name
    with runtime.database.read() as connection:
        view = views.view_pool(connection, name)
    from_start = {"start": True, "here": False}.get(query.get("from", ""))
    result = standard_what_if(runtime, view.pool, from_start) if view.pool.size else None
    asked, error = [], None
    try:
        if result and (question := _question(query)):
            asked = what_if(runtime, name, question, from_start=from_start).asked
    except InvalidInput as invalid:
        error = invalid
    return visit.page(
        "what_if.html",
        400 if error else 200,
        view=view,
        result=result,
        plots=what_if_plots(result) if result else [],
        asked=asked,
        typed=query,
        error=error,
    )


def _question(query: Mapping[str, str]) -> Question:
    given = (
        typed_amount(query, "test_cost", "The cost of a test"),
        typed_amount(query, "informativeness", "Informativeness"),
    )
    counts = typed_count(query, "target", "Seats"), typed_count(query, "tests", "Tests")
    costs, strengths = ([] if value is None else [value] for value in given)
    targets, tests = ([] if value is None else [value] for value in counts)
    return Question(costs, strengths, targets, tests)


@router.get("/pools/{key}/report")
def report(visit: Reader) -> Response:
    pool = visit.pool()
    filename = f"{pool_path(pool).rpartition('/')[2].replace('~', 'pool-')}.html"
    disposition = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return HTMLResponse(render_report(visit.runtime, pool.name), headers=disposition)


@router.get("/pools/{rest:path}")
def unknown(visit: Reader) -> Response:
    if (path := visit.request.scope["path"]).endswith("/"):
        return RedirectResponse(own_page(path.rstrip("/")), 303)
    raise NotFound("There is no such page.")
