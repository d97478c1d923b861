import csv
import json
import math
import os
import tempfile

import openpyxl
import pytest

from hireflow.errors import InvalidInput
from hireflow.files import read_scores, write_table, write_text

SUFFIXES = [".csv", ".tsv", ".xlsx", ".json"]
IDS = ["=1+1", "-5", "007", "+1", "@a", "'=b", "'c", '="7"', 'a,"b";c', "名前", "1e5", "NA", "-x"]
IDS += ["_x0041_"]
SCORES = [0.1 + 0.2, 1 / 3, -1e-300, 1e15, 2.0, 5e-324, 1.234, -7.5, 0.0, 1e-5, 99.999, 3, 1.5, 8]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("ids", "scores"), [(IDS, SCORES), (["a"], [1.234]), ([], [])], ids=["odd", "1.234", "nobody"]
)
def test_what_is_written_reads_back_exactly(tmp_path, suffix, ids, scores):
    path = tmp_path / f"out{suffix}"
    write_table(path, ["id", "score"], zip(ids, scores, strict=True))
    sheet = read_scores(path, what="test")
    assert (sheet.ids, sheet.scores, sheet.warnings) == (ids, scores, [])


def test_csv_is_plain_and_holds_no_formula(tmp_path):
    row = ["=1+1", " @a", "\tb", "-5", -2.5, None, math.nan, math.inf, "é"]
    write_table(tmp_path / "out.csv", ["id"], [row])
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    assert rows == [["id"], ["'=1+1", "' @a", "'\tb", "-5", "-2.5", "", "", "inf", "é"]]


def test_workbook_cells_keep_their_types(tmp_path):
    write_table(tmp_path / "out.XLSX", ["id"], [["=1+1", "#N/A", "007", "a\x1bb", 2.5, 3]])
    cells = openpyxl.load_workbook(tmp_path / "out.XLSX").active[2]
    assert [cell.value for cell in cells] == ["=1+1", "#N/A", "007", "a\\x1bb", 2.5, 3]
    assert "".join(cell.data_type for cell in cells) == "ssssnn"


def test_json_is_strict(tmp_path):
    write_table(tmp_path / "out.json", "abc", [["=1", math.nan, -math.inf]])
    assert json.loads((tmp_path / "out.json").read_text()) == [{"a": "=1", "b": None, "c": "-inf"}]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, suffix):
    def rows():
        yield ["a"]
        raise KeyboardInterrupt

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / f"out{suffix}"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(path, ["id"], rows())
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_replacing_keeps_permissions_and_links(tmp_path):
    path, link = tmp_path / "private.txt", tmp_path / "link.txt"
    path.touch(0o600)
    link.symlink_to(path)
    write_text(link, "é\n")
    assert path.read_bytes() == "é\n".encode()
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(tmp_path / "pipe", "text")
        assert reader.read() == b"text"


@pytest.mark.parametrize(
    ("name", "cell", "message"),
    [
        ("out.xls", "a", "end its name in .csv"),
        ("absent/out.csv", "a", "folder does not exist"),
        ("folder.csv", "a", "is a folder"),
        pytest.param("out.xlsx", "a" * 40_000, "too long for a cell", id="long"),
    ],
)
def test_an_impossible_write_names_the_cause(tmp_path, name, cell, message):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(InvalidInput, match=message):
        write_table(tmp_path / name, ["id"], [[cell]])


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
def test_only_text_beyond_ascii_gets_a_byte_order_mark(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    write_table(path, ["id"], [["a"]])
    assert path.read_bytes() == b"id\r\na\r\n"
    write_table(path, ["id"], [["a"]] * 5000 + [["é"]])
    assert path.read_bytes() == b"\xef\xbb\xbfid\r\n" + b"a\r\n" * 5000 + b"\xc3\xa9\r\n"
