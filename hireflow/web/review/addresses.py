"""Addresses of pools and applicants. None holds an applicant's id or name."""

import re

from sqlalchemy import Connection, select

from hireflow.errors import NotFound
from hireflow.pipeline.records import PoolRecord, find_pool
from hireflow.store.tables.pools import pools

_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


def pool_path(pool: PoolRecord) -> str:
    """Use the pool's number where browsers or proxies might rewrite its name, as with `a/..`."""
    return f"/pools/{pool.name if _PLAIN.fullmatch(pool.name) else f'~{pool.id}'}"


def pool_at(connection: Connection, key: str) -> PoolRecord:
    if not re.fullmatch("~[0-9]{1,9}", key):
        return find_pool(connection, key)
    name = connection.scalar(select(pools.c.name).filter_by(id=int(key[1:])))
    if name is None:
        raise NotFound("There is no such pool.")
    return find_pool(connection, name)


def read_count(text: str) -> int | None:
    """Read a whole number that fits any database's INTEGER."""
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else None


def own_page(path: str) -> str:
    """Return the path if it is one of a pool's pages, so that a link cannot lead elsewhere."""
    return path if re.fullmatch(r"/pools(/[A-Za-z0-9~][A-Za-z0-9_.-]*)+", path) else "/"
