"""Reading pools and applicants, for commands, the API and the page."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, exists, func, or_, select

from hireflow.pipeline.records import (
    UNSCORED,
    PoolRecord,
    count_applicants,
    count_rows,
    find_pool,
    load_plan,
    load_policy,
    load_situation,
)
from hireflow.pipeline.rules.decide import OfferLine
from hireflow.pipeline.rules.outlook import Outlook, look_ahead
from hireflow.pipeline.rules.person import Kind, Person
from hireflow.pipeline.rules.planning import PoolPlan
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.situation import expected_values
from hireflow.pipeline.rules.stages import Reason, Stage
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.stuck import UNAPPLIED
from hireflow.prediction import Model, read_model
from hireflow.store.tables.pools import applicants, history, plans, pools, proposals, rulings
from hireflow.store.tables.work import deliveries, events, jobs


@dataclass(frozen=True)
class PoolView:
    pool: PoolRecord
    policy: Policy
    plan: PoolPlan | None
    line: OfferLine
    stages: dict[Stage, int]  # every stage, so some counts are 0
    proposed: dict[Stage, int]  # only the stages that someone is proposed for
    flagged: int
    unscored: int
    stuck_events: int
    parked_deliveries: int
    parked: bool  # its job has failed too often, and waits for an operator
    override_cost: float | None  # of all overrides together; None if there were none


@dataclass(frozen=True, slots=True)
class ApplicantView:
    number: int
    id: str
    name: str | None
    stage: Stage
    proposal: Stage | None
    proposal_reason: Reason | None
    screen_score: float
    test_score: float | None
    tested: bool
    outcome: float | None
    deadline: datetime | None
    overdue: bool
    flag: str | None
    legal_hold: str | None


@dataclass(frozen=True)
class HistoryView:
    id: int
    at: datetime
    kind: Kind
    from_stage: Stage | None
    to_stage: Stage | None
    reason: Reason | None
    amount: float | None
    previous: float | None
    note: str | None
    source: str
    by: str | None
    event: int | None
    plan: int | None
    ruling: int | None


def pool_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(pools.c.name).order_by(pools.c.id)))


def view_pool(connection: Connection, name: str) -> PoolView:
    """Summarise a pool from counts alone, which is quick at any size."""
    pool = find_pool(connection, name)

    def tally(stage: ColumnElement[str], **where: Any) -> dict[Stage, int]:
        query = select(stage, func.count()).filter_by(pool_id=pool.id, **where).group_by(stage)
        counts = {row[0]: row[1] for row in connection.execute(query)}
        return {stage: counts[stage] for stage in Stage if stage in counts}

    count = functools.partial(count_rows, connection)

    costs = select(func.sum(history.c.amount)).filter_by(pool_id=pool.id, kind=Kind.OVERRIDE_COSTED)
    return PoolView(
        pool=pool,
        policy=load_policy(connection, pool.id, pool.policy_number),
        plan=load_plan(connection, pool.id, pool.plan_number),
        line=_offer_line(connection, pool),
        stages=dict.fromkeys(Stage, 0) | tally(applicants.c.stage),
        proposed=tally(proposals.c.stage, until_version=None),
        flagged=count_applicants(connection, pool.id, applicants.c.flag.is_not(None)),
        unscored=count(events.c.pool == pool.name, UNSCORED),
        stuck_events=count(events.c.pool == pool.name, UNAPPLIED, ~UNSCORED),
        parked_deliveries=count(deliveries.c.pool_id == pool.id, deliveries.c.state == "parked"),
        parked=bool(
            count(jobs.c.kind == "pool", jobs.c.key == pool.name, jobs.c.parked_at.is_not(None))
        ),
        override_cost=connection.scalar(costs),
    )


def _offer_line(connection: Connection, pool: PoolRecord) -> OfferLine:
    """Return the latest line, with the last lottery that it or an enacted ruling held."""
    latest = select(rulings.c.line).filter_by(pool_id=pool.id, number=pool.ruling_number)
    split = rulings.c.line["split_by_lottery"].as_integer()
    enacted = exists().where(
        history.c.pool_id == pool.id,
        history.c.revision == rulings.c.revision + 1,
        history.c.ruling_number == rulings.c.number,
    )
    drawn = select(split).where(
        rulings.c.pool_id == pool.id,
        split > 0,
        or_(rulings.c.number == pool.ruling_number, enacted),
    )
    count = connection.scalar(drawn.order_by(rulings.c.number.desc()).limit(1)) or 0
    return OfferLine(**{**(connection.scalar(latest) or {}), "split_by_lottery": count})


def model_in_use(connection: Connection, view: PoolView) -> Model | None:
    """Return the model of the latest plan, whose scale is settled; None before any plan."""
    if view.plan is None or not (view.plan.u or view.plan.z or view.plan.passed_over):
        return None  # a plan for nobody had no scores to take a scale from
    query = select(plans.c.model).filter_by(pool_id=view.pool.id, number=view.pool.plan_number)
    return read_model(connection.execute(query).scalar_one())


def values_of(model: Model | None, people: Sequence[ApplicantView]) -> Sequence[float | None]:
    """Return each applicant's current expected value, or None before any plan."""
    if model is None:
        return [None] * len(people)
    scores = [Person(0, 0, p.screen_score, test=p.test_score, tested=p.tested) for p in people]
    return list(map(float, expected_values(model, scores)))


def view_outlook(runtime: Runtime, name: str) -> Outlook:
    """Work out live odds and advice. This solves, so it holds no transaction meanwhile."""
    with runtime.database.read() as connection:
        situation = load_situation(connection, find_pool(connection, name))
    return look_ahead(situation)


def applicant_query(pool_id: int) -> Select[Any]:
    """Select a pool's applicants for `view_applicants`; add filters, an order and a limit."""
    a, p = applicants.c, proposals.c
    waiting = and_(p.pool_id == a.pool_id, p.number == a.number, p.until_version.is_(None))
    columns = (
        *(a.number, a.ref, a.name, a.stage, p.stage.label("proposal"), p.reason),
        *(a.screen, a.test, a.tested, a.outcome, a.due_at, a.overdue, a.flag, a.legal_hold),
    )
    joined = applicants.outerjoin(proposals, waiting)
    return select(*columns).select_from(joined).where(a.pool_id == pool_id)


def best_first(policy: Policy) -> tuple[ColumnElement[Any], ...]:
    """The order of the first stage: by screen score, then by lottery."""
    screen = applicants.c.screen
    return (screen if policy.model.screen_lower_is_better else screen.desc(), applicants.c.ticket)


def view_applicants(connection: Connection, query: Select[Any]) -> Iterator[ApplicantView]:
    rows: Iterable[Sequence[Any]] = connection.execute(query)
    for number, ref, name, stage, proposal, reason, *rest in rows:
        proposed = (Stage(proposal), Reason(reason)) if proposal else (None, None)
        yield ApplicantView(number, ref, name, Stage(stage), *proposed, *rest)


def view_history(
    connection: Connection, *where: ColumnElement[bool], limit: int | None = None
) -> list[HistoryView]:
    query = select(history).where(*where).order_by(history.c.id).limit(limit)
    return [
        HistoryView(
            id=row.id,
            at=row.at,
            kind=Kind(row.kind),
            from_stage=row.from_stage and Stage(row.from_stage),
            to_stage=row.to_stage and Stage(row.to_stage),
            reason=row.reason and Reason(row.reason),
            amount=row.amount,
            previous=row.previous,
            note=row.note,
            source=row.source,
            by=row.actor,
            event=row.event_id,
            plan=row.plan_number,
            ruling=row.ruling_number,
        )
        for row in connection.execute(query)
    ]


def applicant_history(connection: Connection, pool_id: int, number: int) -> list[HistoryView]:
    return view_history(connection, history.c.pool_id == pool_id, history.c.number == number)


def view_scores(connection: Connection, name: str) -> tuple[Policy, list[float], list[float]]:
    """Return a pool's policy, its screen scores, and the test scores that it has."""
    pool = find_pool(connection, name)
    screen, test = (
        list(connection.scalars(select(c).filter_by(pool_id=pool.id).where(c.is_not(None))))
        for c in (applicants.c.screen, applicants.c.test)
    )
    return load_policy(connection, pool.id, pool.policy_number), screen, test
