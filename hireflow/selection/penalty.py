"""A caller's own penalty function G, read into numbers and checked for convexity."""

import math
from collections.abc import Callable

import numpy as np

from hireflow.errors import InvalidInput
from hireflow.selection.arguments import LARGEST, Floats


def heights(penalty: Callable[[int], float], first: int, last: int) -> Floats:
    """G(first), ..., G(last), where the argument is hires − target."""
    if not callable(penalty):
        raise InvalidInput(f"penalty must be a function of hires - target, not {penalty!r}.")
    found = np.empty(last - first + 1)
    for at, miss in enumerate(range(first, last + 1)):
        try:
            height = float(penalty(miss))
        except OverflowError:
            height = math.inf
        except (TypeError, ValueError, ArithmeticError, LookupError) as error:
            raise InvalidInput(f"penalty({miss}) gave no number: {error}") from error
        if not height >= -LARGEST or (miss == 0 and height > LARGEST):
            raise InvalidInput(f"penalty({miss}) must be a finite number, not {height}.")
        found[at] = height if height <= LARGEST else math.inf
    return found


def marginals(penalty: Callable[[int], float], first: int, last: int) -> Floats:
    """G(x) − G(x − 1) for first < x ≤ last; infinite where G forbids a head count."""
    found = heights(penalty, first, last)
    allowed = np.flatnonzero(np.isfinite(found))
    steps = np.where(np.arange(first + 1, last + 1) > 0, math.inf, -math.inf)
    if allowed.size == 0:
        return steps
    inner = np.diff(found[allowed])
    rounding = 1e-12 * np.maximum(np.abs(found[allowed[2:]]), np.abs(found[allowed[:-2]]))
    faults = np.append(
        allowed[1:-1][np.diff(inner) < -rounding], allowed[:-1][np.diff(allowed) > 1] + 1
    )
    if faults.size:
        at = first + int(faults.min())
        raise InvalidInput(
            f"penalty must be convex, but penalty({at}) is above the mean of its neighbours."
        )
    steps[allowed[0] : allowed[-1]] = np.maximum.accumulate(inner)
    return steps
