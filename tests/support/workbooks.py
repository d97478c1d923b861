"""Workbooks in three formats, from the same description of their sheets."""

import datetime
import re
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt


@dataclass(frozen=True)
class Shown:
    """A number, its format, and the text that the format makes of it."""

    value: float
    format: str
    text: str


def save_workbook(path, sheets, hidden=()):
    """`sheets` maps titles to rows; `hidden` numbers rows from 1. The suffix is the format."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, hidden)
    return path


def _cells(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, c) for column, c in enumerate(cells) if c is not None)


def _xlsx(path, sheets, hidden):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row, column, value in _cells(rows):
            cell = sheet.cell(row + 1, column + 1, getattr(value, "value", value))
            if isinstance(value, Shown):
                cell.number_format = value.format
        for line in hidden:
            sheet.row_dimensions[line].hidden = True
    book.save(path)


def _xls(path, sheets, hidden):
    book, styles = xlwt.Workbook(), {}
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for row, column, value in _cells(rows):
            if isinstance(value, datetime.date):
                value = Shown(value, "yyyy-mm-dd", "")
            if isinstance(value, Shown):
                style = styles.setdefault(value.format, xlwt.easyxf(num_format_str=value.format))
                sheet.write(row, column, value.value, style)
            elif value == "#DIV/0!":
                sheet.row(row).set_cell_error(column, value)
            else:
                sheet.write(row, column, value)
        for line in hidden:
            sheet.row(line - 1).hidden = True
    book.save(str(path))


def _ods_cell(value):
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, Shown):
        kind = "percentage" if value.format.endswith("0%") else "float"
        stated, value = f'"{kind}" office:value="{value.value}"', value.text
    elif isinstance(value, bool):
        stated = f'"boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, datetime.date):
        stated = f'"date" office:date-value="{value}"'
    elif value == "#DIV/0!":
        stated = '"string" office:string-value="" calcext:value-type="error"'
    else:
        stated = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    text = f"<text:p>{escape(str(value))}</text:p>"
    return f"<table:table-cell office:value-type={stated}>{text}</table:table-cell>"


def _ods(path, sheets, hidden):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext", "manifest")
    )
    xml = [f"<office:document-content {spaces}><office:body><office:spreadsheet>"]
    for title, rows in sheets.items():
        xml.append(f"<table:table table:name={quoteattr(title)}>")
        for line, cells in enumerate(rows, 1):
            state = ' table:visibility="collapse"' * (line in hidden)
            xml += [f"<table:table-row{state}>", *map(_ods_cell, cells), "</table:table-row>"]
        # LibreOffice ends a formatted sheet with a run of empty cells like this.
        xml.append(
            '<table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell table:number-columns-repeated="16384"/>'
            "</table:table-row></table:table>"
        )
    xml.append("</office:spreadsheet></office:body></office:document-content>")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        kind = "application/vnd.oasis.opendocument.spreadsheet"
        archive.writestr("mimetype", kind, zipfile.ZIP_STORED)
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr("content.xml", "".join(xml))


def rewrite(path, pattern, replacement, part="xl/worksheets/sheet1.xml"):
    """Change a part's XML, to get what other programs save."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], changes = re.subn(pattern, replacement, parts[part])
    assert changes
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path
