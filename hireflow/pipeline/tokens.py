"""Named tokens for the read API and the review page. Only their digests are stored."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, select

from hireflow.errors import InvalidInput, NotFound, Refused, suggest
from hireflow.pipeline.rules.events import read_identifier
from hireflow.pipeline.runtime import Runtime
from hireflow.store.bulk import upsert
from hireflow.store.tables.access import logins, tokens

ROLES = ("viewer", "approver")


@dataclass(frozen=True)
class Holder:
    id: int
    name: str
    role: str


@dataclass(frozen=True)
class TokenView:
    name: str
    role: str
    created_at: datetime
    revoked_at: datetime | None


def digest(secret: str) -> str:
    """Hash a random secret. With 256 bits there is nothing to guess, so a fast hash will do."""
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()


def create_token(runtime: Runtime, name: str, role: str) -> str:
    """Return a new secret, which cannot be shown again. A revoked token's name may be reused."""
    name = read_identifier(name, "The token's name")
    if role not in ROLES:
        raise InvalidInput(f"The role must be {' or '.join(ROLES)}.")
    secret = f"hf_{secrets.token_urlsafe(32)}"
    row = {"name": name, "role": role, "digest": digest(secret), "created_at": runtime.clock()}
    with runtime.database.write() as connection:
        insert = upsert(connection, tokens).values(row).on_conflict_do_nothing()
        if connection.scalar(insert.returning(tokens.c.id)) is None:
            raise Refused(f"There is already a token named {name!r}. Revoke it first.")
    return secret


def revoke_token(runtime: Runtime, name: str) -> None:
    """Stop a token from working, and sign out the browsers that used it."""
    name = read_identifier(name, "The token's name")
    with runtime.database.write() as connection:
        live = tokens.update().filter_by(name=name, revoked_at=None)
        revoked = connection.scalar(live.values(revoked_at=runtime.clock()).returning(tokens.c.id))
        if revoked is None:
            hint = suggest(name, (t.name for t in list_tokens(connection) if not t.revoked_at))
            raise NotFound(f"No token in use is named {name!r}.{hint}")
        connection.execute(logins.delete().filter_by(token_id=revoked))


def authenticate(connection: Connection, secret: str) -> Holder | None:
    query = select(tokens.c.id, tokens.c.name, tokens.c.role)
    row = connection.execute(query.filter_by(digest=digest(secret), revoked_at=None)).first()
    return Holder(*row) if row else None


def list_tokens(connection: Connection) -> list[TokenView]:
    query = select(tokens.c.name, tokens.c.role, tokens.c.created_at, tokens.c.revoked_at)
    return [TokenView(*row) for row in connection.execute(query.order_by(tokens.c.id))]
