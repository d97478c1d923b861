"""From a path to a Table. A file's content tells its format, since names often lie."""

import re
from collections.abc import Iterable

from hireflow.errors import InvalidInput
from hireflow.files.delimited import DelimitedText
from hireflow.files.disk import FilePath, read_bytes, source_name
from hireflow.files.encodings import detect_encoding, is_overruled_utf8
from hireflow.files.headings import known_headings
from hireflow.files.layout import Grid, lay_out
from hireflow.files.numbers import NumberFormat, decimal_mark
from hireflow.files.records import record_rows
from hireflow.files.table import Table
from hireflow.files.workbook import sheet_rows

_JSON = re.compile(r'\ufeff*\s*(\[\s*[][{"]|\{\s*["}])')
_MARKUP = re.compile(r"\ufeff*\s*<(\?xml|!doctype|html|table|meta|head)\b", re.IGNORECASE)


def read_table(
    path: FilePath,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    *,
    expected: Iterable[str | None] = (),
) -> Table:
    """Read a CSV, TSV, .xlsx or JSON table, or raise InvalidInput with the place and the cause.

    `decimal` is "point" or "comma". `expected` are headings that the caller will ask for; they
    help to tell the heading row from titles, and the right sheet from others.
    """
    source, mark, known = source_name(path), decimal_mark(decimal), known_headings(expected)
    data = read_bytes(path)
    notes: list[str] = []
    if data.startswith(b"PK\x03\x04"):
        with sheet_rows(data, source, sheet, known, notes) as rows:
            grid = lay_out(rows, source, known, notes, text=False)
        return Table(source, grid, NumberFormat(mark, typed=True), notes)

    advice = "Save the table as .xlsx or CSV UTF-8, or name its encoding with --encoding."
    found = detect_encoding(data, source, encoding, advice)
    if is_overruled_utf8(data, found):
        notes.append(f"{source} looks like UTF-8. If letters come out wrong, leave out --encoding.")
    if sheet:
        notes.append(f"{source} is not a workbook, so --sheet has no effect.")
    start = data[:400].decode(found.codec, "replace")
    if _MARKUP.match(start):
        raise InvalidInput(
            f"{source} is a web page or XML. Open it in a spreadsheet and save it as .xlsx or CSV."
        )
    if _JSON.match(start):
        (_, headings), *records = record_rows(data.decode(found.codec, found.errors), source)
        grid = Grid(headings, packed=False)
        grid.add(records)
        style = NumberFormat(mark, typed=True)
    else:
        text = DelimitedText(data, found, source, known)
        grid = lay_out(text.rows(), source, known, notes, text=True)
        notes += text.warnings
        style = NumberFormat(mark, point_is_usual=text.delimiter == ",")
    return Table(source, grid, style, notes, guessed_code_page=found.guessed)
