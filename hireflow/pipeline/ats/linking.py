"""What an operator does with links: check, make, list, switch and remove them."""

import dataclasses
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, func, select

from hireflow.errors import InvalidInput, Refused
from hireflow.pipeline.ats.interface import Catalog, Close, Job, Move, Note, Write, asking, load_ats
from hireflow.pipeline.ats.mapping import JobMapping, find, resolve
from hireflow.pipeline.ats.meaning import MISSING
from hireflow.pipeline.ats.notices import follow_up
from hireflow.pipeline.ats.sightings import Link, find_link, load_links
from hireflow.pipeline.ats.sync import Synced, sync
from hireflow.pipeline.ats.writing import owed, requeue
from hireflow.pipeline.delivery_job import UNSENT, drop_unsent
from hireflow.pipeline.jobs import resume
from hireflow.pipeline.ledger import open_ledger
from hireflow.pipeline.pool_job import catch_up
from hireflow.pipeline.rules.events import read_identifier
from hireflow.pipeline.runtime import Runtime
from hireflow.settings import Settings
from hireflow.store.bulk import upsert
from hireflow.store.tables.ats import links, sightings
from hireflow.store.tables.work import deliveries, destinations


@dataclass(frozen=True)
class Checked:
    catalog: Catalog
    mapping: JobMapping | None  # with the ATS's own ids and names
    problems: list[str]


@dataclass(frozen=True)
class Problem:
    applicant: str
    problem: str


@dataclass(frozen=True)
class LinkView:
    pool: str
    plugin: str
    job: str
    title: str
    live: bool
    synced_at: datetime | None
    error: str | None
    unscored: int  # applications that enter the pool once they have a screen score
    unwritten: int  # applicants whose latest move the ATS does not show
    problems: list[Problem]


@dataclass(frozen=True)
class PlannedWrite:
    applicant: str
    stage: str  # the applicant's, in the pool
    action: str  # "move", "close", "reopen" or "note"
    detail: str | None  # the ATS's stage or reason, or the note's text
    obstacle: str | None


def check(settings: Settings, plugin: str, job: str, mapping: JobMapping | None) -> Checked:
    """Try the credentials, the mapping and each read that a link would make. Write nothing."""
    ats = load_ats(plugin)
    options = mapping.options if mapping else {}
    asked = Job(read_identifier(job, "The job's id"), settings, options=options)
    with asking(ats):
        catalog = ats.catalog(asked)
        resolved, problems = resolve(mapping, catalog) if mapping else (None, [])
        if resolved and not problems:
            scores = frozenset(chosen[0].id for chosen in resolved.scores.values())
            asked = dataclasses.replace(asked, scores=scores)
        if (first := next(iter(ats.applications(asked)), None)) is not None:
            next(iter(ats.notes(asked, first)), None)
    return Checked(catalog, resolved, problems)


def link(runtime: Runtime, pool: str, plugin: str, job: str, mapping: JobMapping) -> bool:
    """Link a pool in dry-run mode, or change its link's mapping. Return whether it is new."""
    job = read_identifier(job, "The job's id")
    catch_up(runtime, pool)
    checked = check(runtime.settings, plugin, job, mapping)
    if checked.problems or checked.mapping is None:
        hint = f"`hireflow ats check --plugin {plugin} --job {job}` lists the valid names."
        raise InvalidInput(
            "\n".join(["The mapping does not fit the job:", *checked.problems, hint])
        )
    stored = {"job": job, "title": checked.catalog.title, "mapping": checked.mapping.to_table()}
    with open_ledger(runtime, pool) as ledger:
        run, pool = ledger.connection.execute, ledger.pool.name
        for other in load_links(ledger.connection):
            same_job = (other.plugin, other.job_id) == (plugin, job)
            if same_job and other.pool == pool:
                run(destinations.update().filter_by(id=other.id).values(settings=stored))
                run(links.update().filter_by(id=other.id).values(sync_at=ledger.now))
                resume(ledger.connection, "sync", str(other.id))
                return False
            if same_job or other.pool == pool:
                raise Refused(
                    f"Pool {other.pool!r} is already linked to {other.plugin} job {other.job_id}. "
                    "A pool and a job have one link each; `hireflow ats unlink` removes it."
                )
        name = f"{plugin}:{job}"
        row = {"plugin": plugin, "pool_id": ledger.pool.id, "created_at": ledger.now}
        insert = upsert(ledger.connection, destinations).values(name=name, settings=stored, **row)
        added = run(insert.on_conflict_do_nothing().returning(destinations.c.id)).scalar()
        if added is None:
            raise Refused(f"There is already a destination named {name!r}.")
        run(links.insert().values(id=added, sync_at=ledger.now))
    return True


def unlink(runtime: Runtime, pool: str, *, force: bool = False) -> int:
    """Remove a link; the applicants stay. Return how many unsent deliveries were dropped."""
    with open_ledger(runtime, pool) as ledger:
        run, link_id = ledger.connection.execute, find_link(ledger.connection, pool).id
        dropped = drop_unsent(ledger.connection, link_id)
        if dropped and not force and find_link(ledger.connection, pool).live:
            raise Refused(
                f"The link has unsent deliveries ({dropped:,}). Pass --force to drop them."
            )
        run(destinations.update().filter_by(id=link_id).values(removed_at=ledger.now))
        run(sightings.delete().filter_by(link_id=link_id))
    return dropped


def sync_now(runtime: Runtime, pool: str) -> Synced:
    """Read the job on this thread, and return once the pool has taken it all in."""
    catch_up(runtime, pool)
    follow_up(runtime)
    with runtime.database.read() as connection:
        found = find_link(connection, pool)
    synced = sync(runtime, found)
    with runtime.database.write() as connection:
        resume(connection, "sync", str(found.id))
    catch_up(runtime, pool)
    return synced


def set_live(runtime: Runtime, pool: str, live: bool) -> Link:
    """Switch writes on or off. Switching on queues every decision that the ATS does not show."""
    with open_ledger(runtime, pool) as ledger:
        found = find_link(ledger.connection, pool)
        ledger.connection.execute(links.update().filter_by(id=found.id).values(live=live))
        if live:
            requeue(ledger.connection, found, ledger.now)
    runtime.nudge("delivery", str(found.id))
    return dataclasses.replace(found, live=live)


def failed_delivery(connection: Connection, found: Link) -> str | None:
    """Return the cause of the oldest failure among the link's unsent deliveries."""
    d = deliveries.c
    query = select(d.error).filter_by(destination_id=found.id).order_by(d.id).limit(1)
    cause: str | None = connection.scalar(query.where(d.state.in_(UNSENT), d.error.is_not(None)))
    return cause


def view_link(connection: Connection, found: Link) -> LinkView:
    s = sightings.c
    waiting = select(func.count()).where(s.link_id == found.id, s.meaning.is_(None))
    problems = select(s.ref, s.problem).where(s.link_id == found.id, s.problem.is_not(None))
    return LinkView(
        pool=found.pool,
        plugin=found.plugin,
        job=found.job_id,
        title=found.job_title,
        live=found.live,
        synced_at=found.synced_at,
        error=found.error,
        unscored=connection.execute(waiting.where(s.place != MISSING)).scalar_one(),
        unwritten=sum(1 for _ in owed(connection, found)),
        problems=[Problem(*row) for row in connection.execute(problems.order_by(s.ref))],
    )


def planned_writes(connection: Connection, found: Link) -> list[PlannedWrite]:
    return [
        PlannedWrite(
            debt.record.ref, debt.record.stage, *_describe(write, found.mapping), debt.obstacle
        )
        for debt in owed(connection, found)
        for write in debt.writes
    ]


def _describe(write: Write, mapping: JobMapping) -> tuple[str, str | None]:
    if isinstance(write, Note):
        return "note", write.text
    if isinstance(write, Close):
        action, named = "close", find(mapping.reasons, write.reason)
    elif isinstance(write, Move):
        action, named = "move", find(mapping.stages, write.stage)
    else:
        action, named = "reopen", None
    return action, named[1].name if named else None
