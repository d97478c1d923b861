import json
import logging
import sys

from hireflow.logs import Formatter
from hireflow.settings import Settings


def line(message, *, as_json=True, **fields):
    settings = Settings({"HIREFLOW_LEVER_API_KEY": "key-0123456789 key-9876543210"})
    record = logging.makeLogRecord({"msg": message, "levelname": "ERROR", **fields})
    return Formatter(settings, as_json).format(record)


def test_an_exception_is_logged_by_type_and_place_and_not_by_its_words():
    try:
        float("Applicant 17")
    except ValueError:
        text = line("job failed", exc_info=sys.exc_info(), action="job_failed", data="a-17")
    record = json.loads(text)
    assert (record["error"], record["action"]) == ("ValueError", "job_failed")
    assert record["trace"][0].startswith("operations/test_logs.py:")
    assert "Applicant 17" not in text
    assert "data" not in record


def test_secrets_and_passwords_are_struck_out():
    record = json.loads(line("key-9876543210 at redis://:p@ss@host/0"))
    assert record["message"] == "*** at redis://:***@host/0"


def test_a_text_record_stays_on_one_line():
    assert line("a\nb\x1b[2J", as_json=False, key="c\nd").isprintable()
