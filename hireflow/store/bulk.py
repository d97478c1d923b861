"""Writing many rows at once."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import sqlalchemy.dialects.postgresql
import sqlalchemy.dialects.sqlite
from sqlalchemy import Connection, Table, exc

T = TypeVar("T")

# Well under the limit that either database sets on a statement's parameters.
CHUNK = 10_000
_COPY_FROM = 100


def chunks(items: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
    iterator = iter(items)
    while chunk := list(itertools.islice(iterator, size)):
        yield chunk


def upsert(connection: Connection, table: Table) -> Any:
    """Return an INSERT that has the `on_conflict_*` methods."""
    if connection.dialect.name == "sqlite":
        return sqlalchemy.dialects.sqlite.insert(table)
    return sqlalchemy.dialects.postgresql.insert(table)


def insert_rows(
    connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """Insert rows in order. Every column that may not be empty must be given."""
    if not rows:
        return
    if connection.dialect.name == "postgresql" and len(rows) >= _COPY_FROM:
        _copy(connection, table, columns, rows)
    else:
        connection.execute(table.insert(), [dict(zip(columns, row, strict=True)) for row in rows])


def _copy(
    connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    import psycopg

    quote = connection.dialect.identifier_preparer.quote
    statement = f"COPY {quote(table.name)} ({', '.join(map(quote, columns))}) FROM STDIN"
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.OperationalError as error:
        # This path goes round SQLAlchemy, which would have wrapped the error.
        connection.invalidate()
        raise exc.OperationalError(statement, None, error) from error
