"""Checks on numbers that come from a caller. Every error names the argument."""

import math
import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hireflow.errors import InvalidInput

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

# Sums over a pool and products with head counts must stay far from overflow.
LARGEST = 1e150
LARGEST_COUNT = 10**15


def _real(name: str, given: Any, wanted: str) -> float:
    if isinstance(given, bool) or not isinstance(given, numbers.Real | Decimal):
        raise InvalidInput(f"{name} must be {wanted}, not {given!r}.")
    try:
        return float(given)
    except (OverflowError, ValueError):
        raise InvalidInput(f"{name} is too large to compute with.") from None


def whole(name: str, given: Any) -> int:
    """A count of people."""
    wanted = "a whole number, 0 or more"
    number = _real(name, given, wanted)
    if not (number >= 0 and number.is_integer()):
        raise InvalidInput(f"{name} must be {wanted}, not {given}.")
    if number > LARGEST_COUNT:
        raise InvalidInput(f"{name} is too large to compute with: {given}.")
    return int(number)


def amount(name: str, given: Any, *, may_be_infinite: bool = False) -> float:
    """A cost or other size that cannot be negative."""
    wanted = "a number, 0 or more, or inf" if may_be_infinite else "a finite number, 0 or more"
    number = _real(name, given, wanted)
    if not number >= 0 or (math.isinf(number) and not may_be_infinite):
        raise InvalidInput(f"{name} must be {wanted}, not {given}.")
    if LARGEST < number < math.inf:
        raise InvalidInput(f"{name} is too large to compute with: {given}.")
    return number


def _array(name: str, given: ArrayLike) -> Floats:
    try:
        if np.ma.is_masked(given):
            raise ValueError("some are masked")
        raw = np.asarray(given)
        if raw.dtype.kind not in "iufO":
            raise TypeError(f"got {raw.dtype.name}")
        array = raw.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidInput(f"{name} must hold numbers only ({error}).") from None
    if array.size and not (array.min() >= -LARGEST and array.max() <= LARGEST):
        at = int(np.argmin(np.abs(array.ravel()) <= LARGEST))
        where = f"{name}[{at}]" if array.ndim else name
        raise InvalidInput(
            f"{where} is {array.ravel()[at]}; it must be a finite number, at most {LARGEST:g}."
        )
    return array


def value_list(name: str, given: ArrayLike) -> Floats:
    """One finite number per person."""
    array = _array(name, given)
    if array.ndim != 1:
        raise InvalidInput(f"{name} must be a flat list of numbers, one per applicant.")
    return array


def sigma_list(name: str, given: ArrayLike, size: int) -> Floats:
    """One sigma per person, from one for all or one each."""
    array = _array(name, given)
    if array.shape not in ((), (size,)):
        raise InvalidInput(
            f"{name} must be one number, or one per applicant: "
            f"got {array.size} for {size} applicants."
        )
    if array.size and array.min() < 0:
        raise InvalidInput(f"{name} must be 0 or more, not {array.min()}.")
    return np.broadcast_to(array, size)


def sigma_range(sigma: Floats) -> tuple[float, float]:
    """The least and the greatest sigma."""
    distinct = sigma[:1] if sigma.strides == (0,) else sigma  # One number, broadcast.
    return (float(distinct.min()), float(distinct.max())) if sigma.size else (0.0, 0.0)
