"""What every table shares."""

from typing import Any, cast

from sqlalchemy import (
    BigInteger,
    CheckConstraint,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    Table,
    text,
)
from sqlmodel import Field, SQLModel

# Batch migrations on SQLite lose constraints that have no name.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


class Stored(SQLModel):
    metadata = metadata


def table_of(model: type[Stored]) -> Table:
    """Return the model's table. Use cases work on sets of rows, so they query it directly."""
    return cast(Table, model.__table__)  # type: ignore[attr-defined]


def big_key() -> Any:
    # SQLite numbers rows by itself only in a column declared as plain INTEGER.
    kind: Any = BigInteger().with_variant(Integer, "sqlite")
    return Field(default=None, primary_key=True, sa_type=kind)


def one_of(column: str, values: str) -> CheckConstraint:
    listed = ", ".join(f"'{value}'" for value in values.split())
    return CheckConstraint(f"{column} IN ({listed})", name=column)


def unique_while(name: str, column: str, condition: str) -> Index:
    where = text(condition)
    return Index(name, column, unique=True, sqlite_where=where, postgresql_where=where)


def of_applicant() -> ForeignKeyConstraint:
    return ForeignKeyConstraint(["pool_id", "number"], ["applicant.pool_id", "applicant.number"])
