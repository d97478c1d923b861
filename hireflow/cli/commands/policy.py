"""`hireflow policy init`: a first policy for a firm that has no history to learn from."""

import sys
from dataclasses import dataclass
from typing import Any

import click

from hireflow.cli import policy_text
from hireflow.cli.amounts import Amount, Span
from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, say, warn
from hireflow.cli.published import METHODS, SALARY_SHARE, overlap
from hireflow.errors import suggest

# We take a scale to span this many standard deviations of applicants, about its middle.
_SPAN = 5
_ASSUMED = "ASSUMPTION: "


class _MethodName(click.ParamType[str]):
    """A method's name, or its number in the list shown."""

    name = "method"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> str:
        numbered = {str(number): name for number, name in enumerate(METHODS, 1)}
        text = "-".join(str(value).lower().replace("_", " ").split())
        name = numbered.get(text, text)
        if name not in METHODS:
            holding = [repr(method) for method in METHODS if name in method.split("-")]
            hint = f" Did you mean {' or '.join(holding)}?" if holding else suggest(name, METHODS)
            hint = hint or f" The methods are {', '.join(METHODS)}."
            self.fail(f"{value!r} is not a known method.{hint}", param, ctx)
        return name


@dataclass(frozen=True)
class _Question:
    text: str
    type: click.ParamType[Any]
    default: str | None = None


_QUESTIONS = {
    "target": _Question("How many seats are there to fill?", click.IntRange(1, 10**7)),
    "salary": _Question("What is the yearly salary?", Amount(above_zero=True, whole=True)),
    "tenure": _Question("How many years does a hire usually stay?", Amount(above_zero=True), "2"),
    "test_cost": _Question(
        "What does it cost to test one applicant, staff time included?", Amount(whole=True)
    ),
    "screen": _Question(
        "Which method gives everyone their first score?", _MethodName(), "cv-review"
    ),
    "screen_scale": _Question(
        "What scale is the first score on, such as 0-100? 'pool' reads it from the applicants.",
        Span("pool"),
        "pool",
    ),
    "test": _Question("Which method is the test?", _MethodName(), "structured-interview"),
    "test_scale": _Question("What scale is the test on, such as 1-5?", Span(), "0-100"),
}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _question_options(command: Any) -> Any:
    for name, question in reversed(_QUESTIONS.items()):
        default = f" [default: {question.default}]" if question.default else ""
        flags = [_flag(name), "--seats"] if name == "target" else [_flag(name)]
        command = click.option(*flags, type=question.type, help=question.text + default)(command)
    return command


@main.group()
def policy() -> None:
    """Write a policy: seats, costs and what scores say about a hire."""


@policy.command(epilog="\b\nMethods:\n" + "\n".join(f"  {name}" for name in METHODS))
@_question_options
@click.option("--screen-lower-is-better", is_flag=True, help="For ranks and times.")
@click.option("--test-lower-is-better", is_flag=True, help="For ranks and times.")
@click.option("--out", metavar="FILE", help="Write the policy here, in place of printing it.")
@json_option
def init(out: str | None, as_json: bool, **given: Any) -> None:
    """Answer a few questions and get a policy based on published research.

    Flags answer the questions in advance. With --target, --salary and --test-cost given, a script
    is asked nothing. Once you know how your hires did, `hireflow calibrate` does better.
    """
    from hireflow.pipeline.rules.policy import parse_policy

    at_terminal = sys.stdin is not None and sys.stdin.isatty()
    answers, defaulted = _complete(given, at_terminal)
    text, assumptions = _write(answers, defaulted)
    model = parse_policy(text, "The new policy").model
    if out is None and at_terminal and sys.stdout.isatty() and not as_json:
        out = click.prompt("Save the policy as", default="policy.toml", err=True)
    if out:
        policy_text.save(out, text)

    warnings = []
    if model.for_pool([0.0]).sigma([0.0])[0] == 0:
        warnings.append(
            "By the published figures this test adds nothing to this screen, so plans will test "
            "nobody. Choose a stronger test, or edit test_validity if you know better."
        )
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json(
            {
                "model": model.to_table(),
                "policy": text,
                "assumptions": assumptions,
                "warnings": warnings,
            }
        )
    elif out:
        say(f"Wrote {out}. These numbers in it are assumptions; change any that you know better:")
        say(*(f"  {key}: {note}" for key, note in assumptions.items()))
        say(f"Next: hireflow plan APPLICANTS.csv --policy {out}")
    else:
        say(*text.splitlines())


def _complete(given: dict[str, Any], at_terminal: bool) -> tuple[dict[str, Any], set[str]]:
    """Return every answer, and the names of those that nobody was asked for."""
    answers = dict(given)
    open_questions = [name for name in _QUESTIONS if answers[name] is None]
    needed = [name for name in open_questions if _QUESTIONS[name].default is None]
    if not needed and not at_terminal:
        for name in open_questions:
            answers[name] = _QUESTIONS[name].type(_QUESTIONS[name].default)
        return answers, set(open_questions)

    try:
        for name in open_questions:
            question = _QUESTIONS[name]
            if name == next((n for n in open_questions if n in ("screen", "test")), None):
                for number, (key, method) in enumerate(METHODS.items(), 1):
                    click.echo(f"{number:4}  {key:24}{method.label}", err=True)
            answers[name] = click.prompt(
                question.text, question.default, type=question.type, prompt_suffix=" ", err=True
            )
            lower = name.replace("_scale", "_lower_is_better")
            if lower != name and not answers[lower]:
                answers[lower] = not click.confirm(
                    "Is a higher score better?", default=True, prompt_suffix=" ", err=True
                )
    except click.Abort:
        if at_terminal:
            raise
        click.echo(err=True)
        unanswered = [name for name in needed if answers[name] is None]
        unanswered = unanswered or [name for name in open_questions if answers[name] is None]
        flags = ", ".join(map(_flag, unanswered)) or "an answer to the last question"
        raise click.UsageError(f"The answers ran out. Give {flags}, or use a terminal.") from None
    return answers, set()


def _validity(name: str, defaulted: bool) -> str:
    method = METHODS[name]
    meaning = f"How well this method ({method.label}) predicts performance, from 0 to 1."
    if method.source is None:
        return f"{_ASSUMED}{meaning} None is published; this is an unstructured interview's."
    varies = f" Employers differ by about {method.spread:.2f} either way." if method.spread else ""
    unsaid = f"{_ASSUMED}The method was not given. " if defaulted else ""
    return f"{unsaid}{meaning} Published: {method.source}.{varies}"


def _write(answers: dict[str, Any], defaulted: set[str]) -> tuple[str, dict[str, str]]:
    """Return the policy's text and, by key, the assumptions in it."""
    screen, test, salary, tenure = (answers[key] for key in ("screen", "test", "salary", "tenure"))
    correlation, source = overlap(screen, test)
    model = {
        "kind": "validity",
        "screen_validity": METHODS[screen].validity,
        "test_validity": METHODS[test].validity,
        "screen_test_correlation": correlation,
    }
    notes = {
        "screen_validity": _validity(screen, "screen" in defaulted),
        "test_validity": _validity(test, "test" in defaulted),
        "screen_test_correlation": f"How far the two scores agree. Published: {source}."
        if source
        else f"{_ASSUMED}How far the two scores agree. None is published for this pair.",
    }
    for score in ("screen", "test"):
        if (scale := answers[f"{score}_scale"]) != "pool":
            low, high = scale
            model |= {f"{score}_mean": (low + high) / 2, f"{score}_sd": (high - low) / _SPAN}
            notes[f"{score}_mean"] = (
                f"{_ASSUMED}An average applicant's {score} score is the middle of {low:g} to "
                f"{high:g}, and two in three score within {score}_sd of that."
            )
        model[f"{score}_lower_is_better"] = answers[f"{score}_lower_is_better"]
    if answers["screen_scale"] == "pool":
        notes["screen_lower_is_better"] = (
            "With no screen_mean and screen_sd here, the screen's scale is read from each pool."
        )
    model["value_per_unit"] = float(f"{SALARY_SHARE * salary * tenure:.12g}")
    notes["value_per_unit"] = (
        f"{_ASSUMED}A hire one standard deviation above average (better than five in six) is "
        f"worth this much more: {SALARY_SHARE:.0%} of a salary of {salary:,.12g} for {tenure:g} "
        "years. The share is a rule of thumb (Schmidt and Hunter, 1983)."
    )
    terms = {"target": answers["target"], "test_cost": answers["test_cost"]}
    lines = [
        "# A hireflow policy. Edit any number; those marked ASSUMPTION deserve a second look.",
        *policy_text.entries(
            terms,
            {"target": "Seats to fill.", "test_cost": "One test, in the salary's currency."},
        ),
        "",
        "# To use one of these, remove the # before it.",
        f"# test_capacity = {3 * answers['target']}  # the most people you can test",
        '# approval = "auto"  # apply decisions with no person in between',
        "# early_offers = false  # hold every offer until the last score is in",
        "",
        "[model]",
        *policy_text.comment(
            "Averages over many employers, not your own results. Values are counted above those "
            "of average applicants. Once you know how your hires did, run `hireflow calibrate`."
        ),
        *policy_text.entries(model, notes),
    ]
    assumed = {k: v.removeprefix(_ASSUMED) for k, v in notes.items() if v.startswith(_ASSUMED)}
    return "\n".join([*lines, ""]), assumed
