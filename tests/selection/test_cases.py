"""Problems whose answers came from exhaustive search by another program."""

import json
import math

import pytest

from hireflow import solve
from tests.support.shared import shared


@pytest.mark.parametrize("number", range(36))
def test_matches_the_published_answer(number):
    cases = json.loads(shared("solver-cases.json").read_text())
    case = (cases["cases"] if isinstance(cases, dict) else cases)[number]
    given = {key: math.inf if value == "inf" else value for key, value in case["input"].items()}
    expected = dict(case["expected"])
    answers = {name: expected.pop(name, None) for name in ("screen_to_hire", "test_to_hire")}
    for method, answer in {"exact": expected, **answers}.items():
        if answer is not None:
            plan = solve(**given, method=method)
            assert (plan.u, plan.z) == (answer.get("u", 0), answer.get("z", 0)), method
            assert plan.value == pytest.approx(answer["value"], rel=1e-8), method
