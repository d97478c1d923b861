"""`hireflow calibrate`: a policy's model from the firm's own history."""

import re
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hireflow.cli import history_file, policy_text
from hireflow.cli.amounts import figure
from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, progress, say, warn
from hireflow.errors import InvalidInput

if TYPE_CHECKING:
    from hireflow.prediction.calibration import Calibration, Estimate
    from hireflow.prediction.history import History

_FIGURES = {
    "average_outcome": "Expected outcome of an average applicant",
    "top_outcome": "Expected outcome of the top fifth by screen score",
    "top_sigma": "How far a test typically moves that expectation",
    "screen_validity": "How well the screen predicts (0 not at all, 1 perfectly)",
    "combined_validity": "How well the screen and the test predict together",
}
_NOTES = {
    "mean": "Order: screen score, test score, outcome.",
    "alpha": "Chance of a yes: alpha[0] + alpha[1] * screen, or with a test beta[0] + beta[1] * "
    "screen + beta[2] * test.",
    "screen_points": "The next five lists hold one number for each of these screen scores.",
    "yes_no": "Whether outcomes are chances, which level off towards 0 and 1.",
    "test_points": "A test score is first turned into a level, by these two lists.",
    "screen_mean": "The history's scales, used only to notice a pool that is unlike it.",
    "value_per_unit": "Money that one unit of outcome is worth, in the currency of test_cost.",
}


@main.command()
@history_file.history_options
@click.option("--policy", metavar="FILE", help="Keep this policy's terms; replace its model.")
@click.option(
    "--pool",
    metavar="FILE",
    help="Today's applicants: show the plan for them, and warn if they are unlike the history.",
)
@click.option("--score-column", metavar="HEADING", help="Screen scores in --pool [default: score].")
@click.option(
    "--resamples",
    type=click.IntRange(20, 10_000),
    metavar="N",
    default=200,
    help="Refits from which the ranges are taken [default: 200].",
)
@click.option("--out", metavar="FILE", help="Write the policy here, and print the report.")
@json_option
def calibrate(
    files: tuple[str, ...],
    pool_size: int | None,
    target: int | None,
    test_cost: float | None,
    value_per_unit: float | None,
    kind: str | None,
    seed: int,
    policy: str | None,
    pool: str | None,
    score_column: str | None,
    resamples: int,
    out: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Fit a model to your past applicants and write a policy with it.

    FILE has a row for each, with a screen score and, where known, a test score and an outcome.
    Include those who were not tested or not hired, with blank cells: leaving them out misleads the
    fit. Exports of finished pools can be given as they are.
    """
    import numpy as np

    from hireflow.files import read_text
    from hireflow.pipeline.rules.policy import parse_policy, read_policy
    from hireflow.prediction import calibration
    from hireflow.prediction.fit_linear import fit_normal

    inputs = [Path(name).resolve() for name in (*files, pool) if name]
    if out and Path(out).resolve() in inputs:
        raise InvalidInput(f"--out would overwrite {out}, which holds your applicants.")
    if [*files, pool, policy].count("-") > 1:
        raise InvalidInput("Standard input (-) can stand for only one of the files.")
    old_text = read_text(policy) if policy else ""
    old = parse_policy(old_text, policy) if policy else None
    if old:
        reading["screen_lower_is_better"] |= old.model.screen_lower_is_better
        reading["test_lower_is_better"] |= old.model.test_lower_is_better
    past = history_file.read_history(files, **reading)
    history, warnings = past.history, list(past.warnings)

    terms = {k: v for k, v in tomllib.loads(old_text).items() if k != "model"}
    terms |= {k: v for k, v in (("target", target), ("test_cost", test_cost)) if v is not None}
    if old and value_per_unit is None:
        value_per_unit = _carried_over(old.model.kind, old.model.value_per_unit, history)
    today = _read_pool(pool, score_column, reading, warnings) if pool else None
    pool_size, seats = history_file.usual_pool(
        len(today) if today else pool_size, terms.get("target")
    )
    examples = {
        "target": seats,
        "test_cost": history_file.usual_test_cost(history, value_per_unit or 1.0),
    }
    examples = {key: value for key, value in examples.items() if key not in terms}
    terms = examples | terms
    # The terms are checked, on a model that is quick to fit, before the long part.
    checked = read_policy(terms | {"model": fit_normal(history).to_table()}).terms

    screen = np.array(today) if today else calibration.typical_pool(history, pool_size)
    with progress("Fitting the model"):
        fitted = calibration.calibrate(
            history,
            pool=screen,
            terms=checked,
            resamples=resamples,
            value_per_unit=value_per_unit or 1.0,
            kind=kind,
            rng=np.random.default_rng(seed),
        )
    warnings += fitted.warnings + (fitted.model.warnings(screen) if today else [])
    warnings += history_file.unit_doubts(history, checked.test_cost, value_per_unit)
    if old and old.model.kind == "validity" and {"under_cost", "over_cost"} & terms.keys():
        warnings.append(
            "The old model counted a hire's value from the average applicant; this one counts it "
            "from an outcome of 0. Check that under_cost and over_cost still say what you mean."
        )
    whom = f"the {pool_size:,} in {pool}" if today else f"a pool of {pool_size:,} like the history"
    where = f"For {whom}, {checked.target:,} seats and {checked.test_cost:,g} a test"
    if value_per_unit not in (None, 1):
        where += f", a unit of outcome being worth {value_per_unit:,.12g}"
    report = _report(fitted, past.rows, where)
    text = _policy(old_text, terms, examples, fitted, report)
    parse_policy(text, out or "The new policy")

    if examples:
        flags = " and ".join(f"--{key.replace('_', '-')}" for key in examples)
        shown = " and ".join(f"{key} = {value:g}" for key, value in examples.items())
        warnings.append(f"The policy has {shown} only as an example. Edit it, or give {flags}.")
    if out:
        policy_text.save(out, text)
    for warning in warnings:
        warn(warning)
    if as_json:
        plan = {"pool_size": pool_size, "target": checked.target, "test_cost": checked.test_cost}
        print_json(
            {
                "model": fitted.model.to_table(),
                "policy": text,
                "rows": past.rows,
                "errors": fitted.errors,
                "estimates": fitted.estimates,
                "plan": plan | {"u": fitted.u, "z": fitted.z},
                "resamples": fitted.resamples,
                "warnings": warnings,
            }
        )
    elif out:
        say(*report, "", f"Wrote {out}. To see what it would have earned, run `hireflow backtest`.")
    else:
        say(*text.splitlines())


def _carried_over(kind: str, value_per_unit: float, history: "History") -> float:
    """Return an old policy's value per unit in the units of this history."""
    from hireflow.prediction.fit_linear import fit_lines

    if kind != "validity":
        return value_per_unit
    # That kind's unit is one standard deviation of performance.
    return float(f"{value_per_unit / fit_lines(history).outcome_sd:.4g}")


def _read_pool(
    path: str, score_column: str | None, reading: dict[str, Any], warnings: list[str]
) -> list[float]:
    from hireflow.files import read_scores
    from hireflow.files.messages import name_rows

    shared = {name: reading[name] for name in ("encoding", "decimal", "fractions")}
    try:
        sheet = read_scores(
            path, what="screen", score_column=score_column, number_rows=True, **shared
        )
    except InvalidInput as error:
        if not re.search("--(sheet|header|no-header|id-column|name-column)", str(error)):
            raise
        raise InvalidInput(
            f"{error}\nHere only --score-column, --encoding, --decimal and --fractions apply to "
            "--pool. Failing those, save its scores alone, under the heading score."
        ) from None
    if not sheet.scores:
        raise InvalidInput(f"{sheet.source} holds no applicant with a score.")
    warnings += sheet.warnings
    if lines := [person.line for person in sheet.unscored]:
        warnings.append(f"{sheet.source}: left out {name_rows(lines)} with no score.")
    return sheet.scores


def _report(fitted: "Calibration", rows: history_file.Rows, where: str) -> list[str]:
    def count(estimate: "Estimate") -> str:
        return "{:,} ({:,} to {:,})".format(estimate.value, *estimate.interval)

    lines = [f"Fitted to {rows}.", f"Model: {fitted.model.kind}."]
    if fitted.errors:
        errors = ", ".join(f"{kind} {error:,.5g}" for kind, error in fitted.errors.items())
        lines[-1] += f" It best predicted unseen rows at the top of the pool (errors: {errors})."
    lines += ["", f"Estimates, with 95% ranges from {fitted.resamples} refits:"]
    for name, label in _FIGURES.items():
        value, (low, high) = fitted.estimates[name].value, fitted.estimates[name].interval
        size = 1 if name.endswith("validity") else 10 * (high - low)
        lines.append(
            f"  {label}: {figure(value, size)} ({figure(low, size)} to {figure(high, size)})"
        )
    return [
        *lines,
        "",
        f"{where}:",
        f"  Offer without a test: {count(fitted.u)}",
        f"  Test: {count(fitted.z)}",
    ]


def _policy(
    old_text: str,
    terms: dict[str, Any],
    examples: dict[str, float],
    fitted: "Calibration",
    report: list[str],
) -> str:
    """Return the policy's text, with the old policy's comments if its terms are unchanged."""
    head = re.split(r"(?m)^[ \t]*\[[ \t]*model[ \t]*\]", old_text)[0]
    if head != old_text and tomllib.loads(head) == terms:
        lines = head.rstrip().expandtabs().splitlines()
    else:
        notes = {"target": "Seats to fill.", "test_cost": "What one test costs."}
        notes |= {key: f"{notes[key]} ONLY AN EXAMPLE: put in your own." for key in examples}
        lines = ["# A hireflow policy.", *policy_text.entries(terms, notes)]
    lines += ["", "[model]"]
    for line in [*report, *(f"Warning: {warning}" for warning in fitted.warnings)]:
        lines += policy_text.comment(line) or ["#"]
    return "\n".join([*lines, *policy_text.entries(fitted.model.to_table(), _NOTES), ""])
