"""Everything that a pool's first page shows, which the report shows too."""

import functools
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, func, select

from hireflow.pipeline import views
from hireflow.pipeline.audit import Audit, audit_pool
from hireflow.pipeline.records import PoolRecord, count_applicants, load_policy
from hireflow.pipeline.rules.outlook import Outlook
from hireflow.pipeline.rules.person import Kind
from hireflow.pipeline.rules.planning import PoolPlan
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.stages import Stage
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.sentences import describe
from hireflow.pipeline.views import PoolView
from hireflow.store.tables.pools import applicants, approvals, history, proposals, rulings
from hireflow.store.tables.work import events
from hireflow.web.review.cache import remembered
from hireflow.web.review.listing import Row, numbered_rows
from hireflow.web.review.scores import Pictures, draw

_NAMED = 4
_ORDER = (
    *(Stage.OFFERED, Stage.ACCEPTED, Stage.SHORTLISTED, Stage.WAITLISTED),
    *(Stage.REJECTED, Stage.WITHDRAWN, Stage.DECLINED),
)


@dataclass(frozen=True)
class Proposed:
    stage: Stage
    count: int
    rows: list[Row]  # the few with the best screen scores


@dataclass(frozen=True)
class Featured:
    """The plan that heads the page, with the policy under which it was made."""

    number: int
    plan: PoolPlan
    policy: Policy


@dataclass(frozen=True)
class LogLine:
    at: datetime
    text: str
    by: str


@dataclass(frozen=True)
class Overview:
    view: PoolView
    outlook: Outlook
    featured: Featured | None
    pictures: Pictures
    audit: Audit
    proposed: list[Proposed]
    close_calls: list[Row]
    log: list[LogLine]  # of the pool as a whole, oldest first


def read_overview(
    runtime: Runtime, connection: Connection, pool: PoolRecord, outlook: Outlook
) -> Overview:
    """Read from one snapshot, so that the version to approve is that of all shown beside it.

    `outlook` is that of `pool`, worked out before the snapshot began.
    """
    view = views.view_pool(connection, pool.name)
    paint = functools.partial(draw, connection, view, outlook)
    # If the pool has moved meanwhile, the odds are a moment old and the picture is not kept.
    pictures = remembered(runtime, pool, "pictures", paint) if view.pool == pool else paint()
    calls = numbered_rows(connection, view, pictures.close_calls)
    return Overview(
        view=view,
        outlook=outlook,
        featured=_featured(connection, view, pictures),
        pictures=pictures,
        audit=_audit(runtime, connection, view.pool),
        proposed=[_proposed(connection, view, stage) for stage in _ORDER if stage in view.proposed],
        close_calls=[Row(r.person, r.value, outlook.odds.get(r.person.number)) for r in calls],
        log=_log(connection, pool),
    )


def _featured(connection: Connection, view: PoolView, pictures: Pictures) -> Featured | None:
    """Prefer the latest plan, unless it adds nobody and so equals both simple policies."""
    plan, number = view.plan, view.pool.plan_number
    if plan and not plan.accept_now + plan.test_now:
        plan, number = pictures.plan, pictures.plan_number
    if plan is None or number is None:
        return None
    made = select(func.max(rulings.c.policy_number))
    made = made.filter_by(pool_id=view.pool.id, plan_number=number, made_plan=True)
    policy = load_policy(connection, view.pool.id, connection.execute(made).scalar_one())
    return Featured(number, plan, policy)


def _audit(runtime: Runtime, connection: Connection, pool: PoolRecord) -> Audit:
    # Groups are no input of the rules, so the pool's revision ignores their arrival and erasure.
    told = select(func.count()).where(events.c.state == "applied", events.c.pool == pool.name)
    erased = count_applicants(connection, pool.id, applicants.c.erased)
    work = functools.partial(audit_pool, connection, pool.name)
    return remembered(runtime, pool, "audit", work, connection.execute(told).scalar_one(), erased)


def _proposed(connection: Connection, view: PoolView, stage: Stage) -> Proposed:
    waiting = select(proposals.c.number).filter_by(pool_id=view.pool.id, until_version=None)
    query = select(applicants.c.number).filter_by(pool_id=view.pool.id)
    query = query.where(applicants.c.number.in_(waiting.filter_by(stage=stage)))
    first = connection.scalars(query.order_by(*views.best_first(view.policy)).limit(_NAMED))
    return Proposed(stage, view.proposed[stage], numbered_rows(connection, view, list(first)))


def _log(connection: Connection, pool: PoolRecord) -> list[LogLine]:
    changes = views.view_history(
        connection, history.c.pool_id == pool.id, history.c.number.is_(None)
    )
    approved = select(approvals).filter_by(pool_id=pool.id).order_by(approvals.c.version)
    lines = [LogLine(pool.created_at, "created", "")]
    lines += [
        LogLine(row.at, f"proposals approved (version {row.version})", row.actor)
        for row in connection.execute(approved)
    ]
    for entry in changes:
        text = entry.note if entry.kind is Kind.POOL_CHANGED and entry.note else describe(entry)
        lines.append(LogLine(entry.at, text, entry.by or entry.source))
    return sorted(lines, key=lambda line: line.at)
