"""Rows of an .xlsx workbook, with each cell as its reader sees it."""

import contextlib
import datetime
import decimal
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from hireflow.errors import HireflowError, InvalidInput, suggest
from hireflow.files.cells import Stored, Uncalculated
from hireflow.files.headings import SAMPLE_ROWS, Row, count_known, filled, find_headings, key
from hireflow.files.messages import name_rows, quote

MOST_ROWS = 1_048_576
_LARGEST_UNPACKED = 2 * 1024**3
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')


@contextlib.contextmanager
def sheet_rows(
    data: bytes, source: str, sheet: str | None, known: frozenset[str], notes: list[str]
) -> Iterator[Iterator[Row]]:
    """Yield the rows of the named sheet, or else of the only one that can be meant."""
    with warnings.catch_warnings():
        # openpyxl warns of styles and drawings that it drops; we save nothing.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _reporting_damage(source):
            _check_archive(data, source)
            book = _load(data, results=False)
            chosen = _named(book, sheet, source) if sheet else _obvious(book, source, known, notes)
            if hidden := _hidden_rows(data, chosen):
                notes.append(
                    f"{source}: read {name_rows(hidden)} that the sheet hides or filters out. "
                    "Delete any that should not count."
                )
        yield _rows(data, source, chosen)


@contextlib.contextmanager
def _reporting_damage(source: str) -> Iterator[None]:
    try:
        yield
    except (HireflowError, MemoryError):
        raise
    except Exception as error:
        # Damage surfaces as whatever zipfile, zlib, the XML parser or openpyxl happens to raise.
        raise InvalidInput(
            f"{source} is damaged or is not an .xlsx workbook ({quote(str(error))}). "
            "Save or export it again, as .xlsx or CSV."
        ) from error


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in archive.namelist()):
            raise InvalidInput(
                f"{source} is not an .xlsx workbook; it may be .ods, .xlsb, .numbers or .zip. "
                "Save the table as .xlsx or CSV."
            )
        if sum(part.file_size for part in archive.infolist()) > _LARGEST_UNPACKED:
            raise InvalidInput(f"{source} unpacks to more than 2 GiB. Save the table as CSV.")


def _load(data: bytes, results: bool) -> Any:
    import openpyxl

    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    for sheet in book.worksheets:
        # Some exporters state too small a size, and openpyxl would stop there.
        sheet.reset_dimensions()
    return book


def _named(book: Any, given: str, source: str) -> Any:
    sheets = book.worksheets
    for matches in (
        [sheet for sheet in sheets if sheet.title == given],
        [sheet for sheet in sheets if key(sheet.title) == key(given)],
        [sheet for place, sheet in enumerate(_visible(book), 1) if str(place) == given],
    ):
        if len(matches) == 1:
            return matches[0]
    raise InvalidInput(
        f"{source} has no sheet {quote(given)}. Its sheets are {_titles(sheets)}; name one with "
        f"--sheet.{suggest(given, (sheet.title for sheet in sheets))}"
    )


def _obvious(book: Any, source: str, known: frozenset[str], notes: list[str]) -> Any:
    used, likely = [], []
    for sheet in _visible(book):
        rows = ((line, [_text(c) for c in row]) for line, row in _numbered(sheet, source))
        sample = list(islice((row for row in rows if filled(row[1])), SAMPLE_ROWS))
        if sample:
            used.append(sheet)
            if count_known(sample[find_headings(sample, known)][1], known):
                likely.append(sheet)
    if not used:
        raise InvalidInput(f"{source} is empty. It needs a row of headings, such as id and score.")
    if len(used) == 1:
        return used[0]
    if len(likely) != 1:
        raise InvalidInput(f"{source} has several sheets: {_titles(used)}. Name one with --sheet.")
    notes.append(
        f"{source}: read the sheet {_titles(likely)} out of {_titles(used)}. "
        "Name another with --sheet."
    )
    return likely[0]


def _visible(book: Any) -> list[Any]:
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _titles(sheets: list[Any]) -> str:
    return ", ".join(quote(sheet.title) for sheet in sheets)


def _hidden_rows(data: bytes, sheet: Any) -> list[int]:
    """Scan the XML, because openpyxl's streaming reader does not tell which rows are hidden."""
    hidden: list[int] = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(sheet._worksheet_path) as xml:
        rest = b""
        while block := xml.read(1 << 20):
            tags, _, rest = (rest + block).rpartition(b">")
            if b"hidden=" in tags:
                hidden.extend(map(int, _HIDDEN_ROW.findall(tags)))
    return hidden


def _numbered(sheet: Any, source: str) -> Iterator[tuple[int, Any]]:
    for line, row in enumerate(sheet.iter_rows(), 1):
        if line > MOST_ROWS:
            raise InvalidInput(f"{source} is damaged: it has more rows than a sheet can hold.")
        yield line, row


def _rows(data: bytes, source: str, sheet: Any) -> Iterator[Row]:
    # openpyxl gives either formulas or their results. Results alone would pass off a formula that
    # was never calculated as a blank, so a second reader joins in at the first formula.
    results = None
    with _reporting_damage(source):
        for line, row in _numbered(sheet, source):
            if results is None and any(cell.data_type == "f" for cell in row):
                results = _load(data, results=True)[sheet.title].iter_rows(min_row=line)
            if results is None:
                yield line, [_text(cell) for cell in row]
            else:
                yield line, [_result(*pair) for pair in zip(row, next(results), strict=True)]


def _result(cell: Any, result: Any) -> str:
    if cell.data_type == "f" and result.value is None and result.data_type == "n":
        return Uncalculated(getattr(cell.value, "text", cell.value))
    return _text(result)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return value.replace("_x000D_", "\r")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def _number(value: float, shape: str) -> Stored:
    if "%" in shape and "%" in _LITERALS.sub("", shape):
        # The sheet shows 0.57 as 57%. Decimal keeps that from becoming 56.99999999999999.
        shown = float(decimal.Decimal(repr(value)).scaleb(2))
        return Stored(f"{shown:.15g}%", shown, percent=True)
    if abs(value) >= 1e15:
        return Stored(str(value).upper(), float(value))
    if value != int(value):
        return Stored(repr(value), value)
    # The format 000 shows 7 as 007.
    return Stored(str(int(value)).zfill(0 if shape.strip("0") else len(shape)), float(value))
