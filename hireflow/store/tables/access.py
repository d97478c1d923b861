"""Who may use the read API and the review page."""

from datetime import datetime

from sqlmodel import Field

from hireflow.store.tables.base import Stored, one_of, table_of, unique_while


class Token(Stored, table=True):
    __table_args__ = (
        one_of("role", "viewer approver"),
        unique_while("uq_token_name", "name", "revoked_at IS NULL"),
    )

    id: int | None = Field(default=None, primary_key=True)
    name: str
    role: str
    digest: str = Field(unique=True)  # the token itself is shown once and never stored
    created_at: datetime
    revoked_at: datetime | None = None


class Login(Stored, table=True):
    """A browser that has signed in with a token."""

    digest: str = Field(primary_key=True)
    token_id: int = Field(foreign_key="token.id")
    expires_at: datetime


tokens = table_of(Token)
logins = table_of(Login)
