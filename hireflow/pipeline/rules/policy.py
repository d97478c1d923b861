"""The policy: seats, costs, model and house rules of one pool."""

import dataclasses
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from hireflow.errors import InvalidInput, suggest
from hireflow.prediction import Model, read_model
from hireflow.selection import Terms

_MONEY = ("test_cost", "under_cost", "over_cost", "quadratic_cost", "test_setup_cost")
_NUMBERS = (*_MONEY, "offer_acceptance")
_COUNTS = ("target", "test_capacity", "seed", "reserve")
_TERMS = (*_NUMBERS, "target", "test_capacity", "seed", "noise", "method")
_DURATIONS = ("test_deadline", "offer_deadline", "retention")
KEYS = (*_TERMS, *_DURATIONS, "reserve", "approval", "early_offers", "model")

_UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "week": 7 * 86400}
_LONGEST = timedelta(days=36500)


@dataclass(frozen=True)
class Policy:
    terms: Terms
    model: Model
    reserve: int
    automatic: bool
    early_offers: bool
    test_deadline: timedelta | None
    offer_deadline: timedelta | None
    retention: timedelta | None
    # The keys as given, fit for JSON. Defaults stay out, so `reserve` follows a changed target.
    table: Mapping[str, Any]

    def changed(self, changes: Mapping[str, Any]) -> "Policy":
        """Return this policy with some keys replaced; None puts a key back to its default."""
        merged = {**self.table, **changes}
        return read_policy({key: value for key, value in merged.items() if value is not None})

    def with_model(self, model: Model) -> "Policy":
        if model is self.model:
            return self
        table = {**self.table, "model": model.to_table()}
        return dataclasses.replace(self, model=model, table=table)


def parse_policy(text: str, source: str) -> Policy:
    """Read a policy file's text; `source` names the file in errors."""
    try:
        return read_policy(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        hint = " Use straight quotation marks." if re.search("[“”\u2018’]", text) else ""
        raise InvalidInput(f"{source} is not valid TOML: {error}.{hint}") from error
    except InvalidInput as error:
        raise InvalidInput(f"{source}: {error}") from error


def read_policy(table: Mapping[str, Any]) -> Policy:
    _check_keys(table)
    given = {key: _checked(key, value) for key, value in table.items()}
    terms = Terms(**{key: given[key] for key in _TERMS if key in given})
    model = read_model(given["model"])
    lengths = {key: parse_duration(given[key], key) if key in given else None for key in _DURATIONS}
    stored = {key: "inf" if value == math.inf else value for key, value in given.items()}
    return Policy(
        terms=terms,
        model=model,
        reserve=given.get("reserve", math.ceil(terms.target / 4)),
        automatic=given.get("approval") == "auto",
        early_offers=given.get("early_offers", True),
        table={**stored, "model": model.to_table()},
        **lengths,
    )


def parse_duration(text: object, name: str) -> timedelta:
    """Read a length of time such as "7d", "48 hours" or "2 weeks"."""
    match = re.fullmatch(r"\s*([0-9]{1,10}(?:\.[0-9]+)?)\s*([a-z]+)\s*", str(text).lower())
    for unit, seconds in _UNITS.items():
        if match and match[2] in (unit[0], unit, f"{unit}s"):
            length = float(match[1]) * seconds
            if 0 < length <= _LONGEST.total_seconds():
                return timedelta(seconds=length)
    raise InvalidInput(
        f'{name} must be a length of time, up to 100 years, such as "7d", "48h" or "2 weeks", '
        f"not {text!r}."
    )


def _check_keys(table: Mapping[str, Any]) -> None:
    for key in table:
        if key not in KEYS:
            hint = suggest(key, KEYS) or f" The known keys are {', '.join(sorted(KEYS))}."
            raise InvalidInput(f"unknown key {key!r}.{hint}")
    model = table.get("model")
    # In TOML, a key added at the end of the file lands in the last table.
    for key in model if isinstance(model, Mapping) else ():
        if key in KEYS:
            raise InvalidInput(f"{key!r} stands below [model]; move it above that line.")
    for key in ("target", "test_cost", "model"):
        if key not in table:
            raise InvalidInput(f"{key!r} is missing. `hireflow policy init` writes a whole policy.")


def _checked(key: str, value: Any) -> Any:
    if key in _NUMBERS and value == "inf":
        return math.inf
    if key in _COUNTS and isinstance(value, float) and value.is_integer():
        value = int(value)
    if key in _COUNTS:
        fits, wanted = type(value) is int and 0 <= value < 2**63, "a whole number, 0 or more"
    elif key in _NUMBERS:
        fits, wanted = type(value) in (int, float), "a number"
    elif key == "approval":
        fits, wanted = value in ("manual", "auto"), '"manual" or "auto"'
    elif key == "early_offers":
        fits, wanted = isinstance(value, bool), "true or false"
    elif key == "model":
        fits, wanted = isinstance(value, Mapping), "a [model] table"
    else:
        fits, wanted = key in _DURATIONS or isinstance(value, str), "text"
    if not fits:
        raise InvalidInput(f"{key} must be {wanted}, not {value!r}.")
    return value
