"""Events that could not be applied: listing, retrying and dismissing them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, and_, or_, select

from hireflow.errors import NotFound
from hireflow.pipeline.ats.notices import follow_up
from hireflow.pipeline.pool_job import catch_up
from hireflow.pipeline.records import UNSCORED
from hireflow.pipeline.runtime import Runtime
from hireflow.store.tables.pools import pools
from hireflow.store.tables.work import events

_ORPHANED = and_(
    events.c.state == "new", events.c.pool.is_not(None), events.c.pool.not_in(select(pools.c.name))
)
UNAPPLIED = or_(events.c.state.in_(["waiting", "stuck"]), _ORPHANED)


@dataclass(frozen=True)
class StuckEvent:
    id: int
    state: str  # "waiting" applies by itself when it can; "stuck" needs a person
    source: str
    type: str
    pool: str | None
    applicant: str | None
    data: dict[str, Any]
    received_at: datetime
    cause: str


def list_stuck(connection: Connection, pool: str | None = None) -> list[StuckEvent]:
    query = select(events).where(UNAPPLIED).order_by(events.c.id)
    return [
        StuckEvent(
            id=row.id,
            state="stuck" if row.state == "stuck" else "waiting",
            source=row.source,
            type=row.type,
            pool=row.pool,
            applicant=row.applicant,
            data={key: value for key, value in row.data.items() if key not in ("sex", "race")},
            received_at=row.received_at,
            cause=row.cause or "There is no pool of this name yet.",
        )
        for row in connection.execute(query if pool is None else query.filter_by(pool=pool))
    ]


def unscored_ids(connection: Connection, pool: str) -> list[str]:
    """List those who have applied but have no screen score, and so are not in the pool yet."""
    query = select(events.c.data).filter_by(pool=pool).where(UNSCORED).order_by(events.c.id)
    return list(dict.fromkeys(data["applicant"] for data in connection.scalars(query)))


def retry(runtime: Runtime, ids: Sequence[int]) -> list[StuckEvent]:
    """Try events again, and return those that still cannot be applied."""
    names = _set_state(runtime, ids, "new")
    follow_up(runtime)
    for name in names:
        catch_up(runtime, name)
    with runtime.database.read() as connection:
        return [event for event in list_stuck(connection) if event.id in ids]


def dismiss(runtime: Runtime, ids: Sequence[int]) -> None:
    _set_state(runtime, ids, "dismissed")


def _set_state(runtime: Runtime, ids: Sequence[int], state: str) -> list[str]:
    these = events.c.id.in_(ids)
    with runtime.database.write() as connection:
        # Under the pools' locks, no worker is in the middle of applying these events.
        owners = select(pools.c.name).where(pools.c.name.in_(select(events.c.pool).where(these)))
        names = list(
            connection.scalars(owners.order_by(pools.c.id).with_for_update(key_share=True))
        )
        update = events.update().where(these, UNAPPLIED).values(state=state)
        if missing := set(ids) - set(connection.scalars(update.returning(events.c.id))):
            raise NotFound(
                f"Event {min(missing)} is neither stuck nor waiting. "
                "`hireflow event list` shows those that are."
            )
    return names
