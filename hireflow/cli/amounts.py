"""Numbers as people type them on a command line or in answer to a question."""

import re

import click

_LARGEST = 1e15


class Amount(click.ParamType[float]):
    """A finite number of 0 or more: 400, $60,000 or 60k."""

    name = "number"

    def __init__(self, *, above_zero: bool = False, whole: bool = False) -> None:
        self._above_zero = above_zero
        self._whole = whole  # nobody states such an amount to three decimals

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = re.sub(r"[\s$€£¥₹']", "", str(value)).lower()
        if self._whole and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            self.fail(f"{value!r} could be read two ways; leave out the point.", param, ctx)
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
            text = text.replace(",", "")
        try:
            number = float(text[:-1]) * 1000 if text.endswith("k") else float(text)
        except ValueError:
            self.fail(f"{value!r} is not a number such as 400 or 2.5.", param, ctx)
        if not 0 <= number <= _LARGEST or (self._above_zero and number < 1 / _LARGEST):
            least = "above 0" if self._above_zero else "0 or more"
            self.fail(f"{value!r} must be {least}, and at most {_LARGEST:g}.", param, ctx)
        return number


class Span(click.ParamType[tuple[float, float] | str]):
    """The ends of a scale: 0-100, 1 to 5 or -3..3."""

    name = "low-high"

    def __init__(self, *words: str) -> None:
        self._words = words  # answers that stand in for a scale

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, float] | str:
        text = str(value).strip().lower()
        if text in self._words:
            return text
        number = r"(-?\d{1,15}(?:\.\d{1,15})?)%?"
        match = re.fullmatch(rf"{number}\s*(?:-|–|\.\.|to|:)\s*{number}", text)
        if not match or float(match[1]) >= float(match[2]):
            self.fail(f"{value!r} is not a scale from low to high, such as 0-100.", param, ctx)
        return float(match[1]), float(match[2])


def figure(number: float, size: float | None = None) -> str:
    """Show a number to the decimals that suit numbers of this size."""
    size = abs(number if size is None else size)
    decimals = 0 if size >= 1000 or size == 0 else 1 if size >= 100 else 2 if size >= 1 else 3
    if 0 < size < 0.01:
        return f"{number:.3g}"
    return f"{number:z,.{decimals}f}"
