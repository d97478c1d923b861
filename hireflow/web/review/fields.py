"""Reading what people type into forms. A blank field gives None."""

import math
from collections.abc import Mapping

from hireflow.errors import InvalidInput
from hireflow.web.review.addresses import read_count


def typed_amount(fields: Mapping[str, str], key: str, label: str) -> float | None:
    if not (text := fields.get(key, "").strip()):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1e15:
        raise InvalidInput(f"{label} must be a number from 0 to 1e15, such as 400 or 2.5.")
    return value


def typed_count(fields: Mapping[str, str], key: str, label: str) -> int | None:
    if not (text := fields.get(key, "").strip()):
        return None
    if (count := read_count(text)) is None:
        raise InvalidInput(f"{label} must be a whole number, 0 or more, of at most 9 digits.")
    return count
