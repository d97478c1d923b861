"""Reading a policy's [model] table."""

import dataclasses
import typing
from collections.abc import Mapping
from typing import Any

from hireflow.errors import InvalidInput, suggest
from hireflow.prediction.curved import Curved
from hireflow.prediction.linear import LinearProbability, Normal, Validity
from hireflow.prediction.model import Model

_CLASSES: tuple[type[Model], ...] = (Normal, LinearProbability, Validity, Curved)
_KINDS = {kind.kind: kind for kind in _CLASSES}
# Products of a few such numbers still fit a float.
_LARGEST = 1e60


def read_model(table: Mapping[str, object]) -> Model:
    """Return the model that a [model] table describes, or raise InvalidInput with the cause."""
    if not isinstance(table, Mapping):
        raise InvalidInput('model must be a table: a line [model], then kind = "..." and its keys.')
    name = table.get("kind")
    if not isinstance(name, str) or name not in _KINDS:
        problem = "needs a kind" if name is None else f"has the unknown kind {name!r}"
        hint = "" if name is None else suggest(str(name).lower(), _KINDS)
        raise InvalidInput(f"[model] {problem}.{hint} The kinds are {', '.join(_KINDS)}.")
    fields = {field.name: field for field in dataclasses.fields(_KINDS[name])}
    given = {key: value for key, value in table.items() if key != "kind"}
    for key in given:
        if key not in fields:
            raise InvalidInput(
                f"[model] of kind {name!r} has no key {key!r}.{suggest(str(key), fields)} "
                "Every line below [model] belongs to the model; the policy's own keys go above it."
            )
    missing = [k for k, f in fields.items() if f.default is dataclasses.MISSING and k not in given]
    if missing:
        raise InvalidInput(f"[model] of kind {name!r} needs {', '.join(missing)}.")
    return _KINDS[name](**{k: _checked(k, value, fields[k].type) for k, value in given.items()})


def _checked(key: str, value: object, wanted: Any) -> Any:
    """Return the value as the field's type: a bool, a float or (nested) tuples of floats."""
    if type(None) in typing.get_args(wanted):
        wanted = typing.get_args(wanted)[0]
    if wanted is bool:
        if not isinstance(value, bool):
            raise InvalidInput(f"[model] {key} must be true or false, not {value!r}.")
        return value
    if wanted is float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InvalidInput(f"[model] {key} has {value!r} where a number belongs.")
        if not abs(value) <= _LARGEST:
            raise InvalidInput(f"[model] {key} needs finite numbers no larger than {_LARGEST:g}.")
        return float(value)
    if not isinstance(value, list | tuple):
        raise InvalidInput(f"[model] {key} has {value!r} where a list in square brackets belongs.")
    return tuple(_checked(key, item, typing.get_args(wanted)[0]) for item in value)
