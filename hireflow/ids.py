"""When two ids name the same applicant."""

import re

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")


def id_key(ref: str) -> str:
    """Return the form in which ids are compared: only e-mail addresses ignore letter case."""
    return ref.lower() if "@" in ref and _EMAIL.fullmatch(ref) else ref
