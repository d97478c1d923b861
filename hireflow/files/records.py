"""Rows of a JSON list of objects, the form in which `write_table` saves .json."""

import json
from collections.abc import Iterator

from hireflow.errors import InvalidInput
from hireflow.files import limits
from hireflow.files.cells import Stored
from hireflow.files.headings import Row


def record_rows(text: str, source: str) -> Iterator[Row]:
    """Yield the keys as row 0, then the objects as rows 1, 2 and so on."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        record = dict(pairs)
        if len(record) < len(pairs):
            keys = [name for name, _ in pairs]
            raise InvalidInput(
                f"{source}: an object has the key {max(keys, key=keys.count)!r} twice."
            )
        return record

    try:
        records = json.loads(
            text.lstrip("\ufeff"),
            parse_float=_number,
            parse_int=_number,
            parse_constant=str,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        raise InvalidInput(
            f"{source}, line {error.lineno}: not valid JSON ({error.msg})."
        ) from None
    except RecursionError:
        records = None
    if not isinstance(records, list) or not all(isinstance(item, dict) for item in records):
        raise InvalidInput(f'{source} must be a list of objects, like [{{"id": "a", "score": 7}}].')
    headings = list(dict.fromkeys(name for record in records for name in record))
    limits.check_table(source, len(records), len(headings))
    # An empty list has no keys to show, and is still a table of nobody.
    yield 0, headings or ["id", "score"]
    for line, record in enumerate(records, 1):
        yield line, [_text(record.get(name)) for name in headings]


def _number(text: str) -> Stored:
    return Stored(text.removesuffix(".0"), float(text))


def _text(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)
