"""Whom to accept now, whom to test and whom to reject."""

from typing import TYPE_CHECKING, Any

from hireflow.errors import HireflowError

if TYPE_CHECKING:
    from hireflow.selection import Plan, solve

__all__ = ["HireflowError", "Plan", "solve"]


def __getattr__(name: str) -> Any:
    # numpy loads on first use, so that `hireflow --help` does not wait for it.
    if name in ("Plan", "solve"):
        from hireflow import selection

        return getattr(selection, name)
    raise AttributeError(f"module 'hireflow' has no attribute {name!r}")
