"""Applicants as the page lists them: filtered, searched, sorted and paged."""

import dataclasses
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

from sqlalchemy import ColumnElement, Connection, func, or_, select

from hireflow.errors import NotFound
from hireflow.pipeline import views
from hireflow.pipeline.records import PoolRecord
from hireflow.pipeline.rules.outlook import Outlook
from hireflow.pipeline.rules.stages import Stage, Status
from hireflow.pipeline.runtime import Runtime
from hireflow.pipeline.views import ApplicantView, PoolView
from hireflow.prediction import Model
from hireflow.store.tables.pools import applicants, proposals
from hireflow.web.review.addresses import read_count
from hireflow.web.review.cache import remembered

PAGE_SIZE = 50
SORTS = {"screen": "Screen score", "test": "Test score", "id": "Id", "name": "Name"}
_MOST_WORDS = 8
_MAY_HAVE_ODDS = (Stage.SHORTLISTED, Stage.TESTED, Stage.WAITLISTED)


@dataclass(frozen=True)
class Search:
    """The query string of the list. Anything unknown in it counts as not given."""

    q: str = ""
    show: str = ""  # a stage, "to-" and a proposed stage, "flagged" or "overdue"
    sort: str = "screen"
    page: int = 1

    @classmethod
    def read(cls, query: Mapping[str, str]) -> "Search":
        text = re.sub("[\x00-\x1f]", " ", query.get("q", "")[:200])
        show, sort = query.get("show", ""), query.get("sort", "")
        known = show in ("flagged", "overdue") or show.removeprefix("to-") in list(Stage)
        return cls(
            q=unicodedata.normalize("NFC", text).strip(),
            show=show if known else "",
            sort=sort if sort in SORTS else "screen",
            page=read_count(query.get("page", "")) or 1,
        )

    def to_page(self, page: int) -> str:
        fields = dataclasses.asdict(dataclasses.replace(self, page=page))
        return "?" + urlencode({key: value for key, value in fields.items() if value})


@dataclass(frozen=True, slots=True)
class Row:
    person: ApplicantView
    value: float | None  # expected value, once there is a plan
    chance: float | None = None  # of an offer, while tests are pending


@dataclass(frozen=True)
class Listing:
    search: Search
    rows: list[Row]
    total: int
    pages: int

    @property
    def skipped(self) -> int:
        return (self.search.page - 1) * PAGE_SIZE


def outlook_of(runtime: Runtime, pool: PoolRecord) -> Outlook:
    if pool.status is not Status.CLOSED or pool.planning:
        return Outlook({}, None, None)
    return remembered(runtime, pool, "outlook", lambda: views.view_outlook(runtime, pool.name))


def rows_of(model: Model | None, found: Iterable[ApplicantView]) -> list[Row]:
    people = list(found)
    values = views.values_of(model, people)
    return [Row(person, value) for person, value in zip(people, values, strict=True)]


def with_odds(runtime: Runtime, view: PoolView, rows: list[Row]) -> list[Row]:
    """Add the live odds. They may take a solve, so call this outside any transaction."""
    contested = any(row.person.stage in _MAY_HAVE_ODDS for row in rows)
    if not (contested and view.stages[Stage.SHORTLISTED]):
        return rows
    odds = outlook_of(runtime, view.pool).odds
    return [Row(row.person, row.value, odds.get(row.person.number)) for row in rows]


def numbered_rows(connection: Connection, view: PoolView, numbers: list[int]) -> list[Row]:
    query = views.applicant_query(view.pool.id).where(applicants.c.number.in_(numbers))
    found = {person.number: person for person in views.view_applicants(connection, query)}
    people = (found[number] for number in numbers if number in found)
    return rows_of(views.model_in_use(connection, view), people)


def one_row(connection: Connection, view: PoolView, number: str) -> Row:
    for row in numbered_rows(connection, view, [read_count(number) or 0]):
        return row
    raise NotFound(f"Pool {view.pool.name!r} has no such applicant.")


def find(connection: Connection, view: PoolView, search: Search) -> Listing:
    where = [applicants.c.pool_id == view.pool.id, *_filters(view.pool, search)]
    total = connection.execute(select(func.count()).where(*where)).scalar_one()
    pages = max(1, math.ceil(total / PAGE_SIZE))
    search = dataclasses.replace(search, page=min(search.page, pages))
    # Sorting bare numbers, and fetching only the page's rows, keeps the last page quick.
    query = select(applicants.c.number).where(*where).order_by(*_order(view, search))
    numbers = connection.scalars(query.limit(PAGE_SIZE).offset((search.page - 1) * PAGE_SIZE))
    return Listing(search, numbered_rows(connection, view, list(numbers)), total, pages)


def _filters(pool: PoolRecord, search: Search) -> list[ColumnElement[bool]]:
    a = applicants.c
    where = [_mentions(word) for word in search.q.split()[:_MOST_WORDS]]
    if search.show == "flagged":
        where.append(a.flag.is_not(None))
    elif search.show == "overdue":
        where.append(a.overdue.is_(True))
    elif search.show.startswith("to-"):
        stage = search.show.removeprefix("to-")
        waiting = select(proposals.c.number).filter_by(pool_id=pool.id, until_version=None)
        where.append(a.number.in_(waiting.filter_by(stage=stage)))
    elif search.show:
        where.append(a.stage == search.show)
    return where


def _mentions(word: str) -> ColumnElement[bool]:
    # SQLite, and PostgreSQL in the C locale, ignore case in ASCII letters only.
    forms = {word} if word.isascii() else {word, word.lower(), word.upper(), word.title()}
    forms |= {unicodedata.normalize("NFD", form) for form in forms}
    columns = (applicants.c.ref, applicants.c.name)
    return or_(*(c.icontains(form, autoescape=True) for c in columns for form in sorted(forms)))


def _order(view: PoolView, search: Search) -> list[ColumnElement[object]]:
    a = applicants.c
    by_test = a.test.asc() if view.policy.model.test_lower_is_better else a.test.desc()
    orders = {
        "screen": views.best_first(view.policy),
        "test": (by_test.nulls_last(), *views.best_first(view.policy)),
        "id": (func.length(a.ref), a.ref),  # so that a-9 comes before a-10
        "name": (func.lower(a.name).nulls_last(), a.number),
    }
    exact_first = [(a.ref == search.q).desc()] if search.q else []
    return [*exact_first, *orders[search.sort]]
