"""The read API. Names and ids may hold any text, slashes too, so they travel in the query."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import BigInteger, Connection, literal, select

from hireflow.pipeline import views
from hireflow.pipeline.records import find_pool, find_record
from hireflow.pipeline.rules.stages import Stage
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.tokens import authenticate
from hireflow.store.tables.pools import applicants, history, pools
from hireflow.web.api_models import (
    Applicant,
    ApplicantPage,
    HistoryEntry,
    HistoryPage,
    Pool,
    PoolPage,
    Problem,
)

_bearer = HTTPBearer(auto_error=False, description="A token from `hireflow token create`.")


@contextlib.contextmanager
def _reading(request: Request) -> Iterator[Connection]:
    runtime: Runtime = request.app.state.runtime
    with runtime.database.read() as connection:
        yield connection


def _admit(
    request: Request,
    response: Response,
    given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> None:
    response.headers["Cache-Control"] = "no-store"
    if given:
        with _reading(request) as connection:
            if authenticate(connection, given.credentials):
                return
    cause = "Send a valid token as `Authorization: Bearer TOKEN`."
    raise HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})


_PROBLEMS = {
    400: "A name or an id is malformed.",
    401: "The token is missing, unknown or revoked.",
    404: "There is no such pool or applicant.",
    503: "The database is unavailable.",
}
router = APIRouter(
    prefix="/api/v1",
    dependencies=[Depends(_admit)],
    responses={code: {"model": Problem, "description": text} for code, text in _PROBLEMS.items()},
    generate_unique_id_function=lambda route: route.name,
)

PoolName = Annotated[str, Query(description="The pool's name.", examples=["analysts"])]
ApplicantId = Annotated[str, Query(description="The applicant's id.", examples=["a-1"])]
After = Annotated[int, Query(ge=0, le=2**53, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on a page.")]


@router.get("/pools")
def list_pools(request: Request, after: After = 0, limit: Limit = 100) -> PoolPage:
    """List the pools, oldest first."""
    query = select(pools.c.id, pools.c.name).where(pools.c.id > _wide(after)).order_by(pools.c.id)
    with _reading(request) as connection:
        rows = connection.execute(query.limit(limit + 1)).all()
        items = [_pool(connection, row.name) for row in rows[:limit]]
    return PoolPage(items=items, next=_next([row.id for row in rows], limit))


@router.get("/pool")
def get_pool(request: Request, pool: PoolName) -> Pool:
    """Show one pool."""
    with _reading(request) as connection:
        return _pool(connection, pool)


@router.get("/applicants")
def list_applicants(
    request: Request,
    pool: PoolName,
    stage: Stage | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> ApplicantPage:
    """List a pool's applicants in order of arrival."""
    a = applicants.c
    with _reading(request) as connection:
        query = views.applicant_query(find_pool(connection, pool).id).where(a.number > _wide(after))
        query = query.where(a.stage == stage) if stage else query
        people = list(views.view_applicants(connection, query.order_by(a.number).limit(limit + 1)))
    items = [Applicant.model_validate(person, from_attributes=True) for person in people[:limit]]
    return ApplicantPage(items=items, next=_next([person.number for person in people], limit))


@router.get("/applicant")
def get_applicant(request: Request, pool: PoolName, applicant: ApplicantId) -> Applicant:
    """Show one applicant."""
    with _reading(request) as connection:
        found = find_pool(connection, pool)
        number = find_record(connection, found, applicant).number
        query = views.applicant_query(found.id).where(applicants.c.number == number)
        (person,) = views.view_applicants(connection, query)
    return Applicant.model_validate(person, from_attributes=True)


@router.get("/history")
def list_history(
    request: Request,
    pool: PoolName,
    applicant: str | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> HistoryPage:
    """List what happened in a pool or to one applicant, oldest first."""
    with _reading(request) as connection:
        found = find_pool(connection, pool)
        where = [history.c.pool_id == found.id, history.c.id > after]
        if applicant is not None:
            where.append(history.c.number == find_record(connection, found, applicant).number)
        entries = views.view_history(connection, *where, limit=limit + 1)
        ids = [entry.id for entry in entries]
        whose = select(history.c.id, applicants.c.ref).join_from(history, applicants)
        refs = {row.id: row.ref for row in connection.execute(whose.where(history.c.id.in_(ids)))}
    items = [HistoryEntry(applicant=refs.get(entry.id), **vars(entry)) for entry in entries[:limit]]
    return HistoryPage(items=items, next=_next(ids, limit))


def _pool(connection: Connection, name: str) -> Pool:
    view = views.view_pool(connection, name)
    plan = view.plan
    return Pool(
        name=view.pool.name,
        status=view.pool.status,
        created_at=view.pool.created_at,
        target=view.policy.terms.target,
        u=plan.u if plan else None,
        z=plan.z if plan else None,
        value=plan.value if plan else None,
        version=view.pool.version,
        stages=view.stages,
        proposals=view.proposed,
    )


def _wide(cursor: int) -> Any:
    """PostgreSQL would cast the cursor to the column's 32 bits, and fail on a large one."""
    return literal(cursor, BigInteger)


def _next(cursors: Sequence[int], limit: int) -> int | None:
    return cursors[limit - 1] if len(cursors) > limit else None
