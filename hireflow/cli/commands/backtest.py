"""`hireflow backtest`: what the policy would have earned on past applicants."""

from typing import TYPE_CHECKING, Any

import click

from hireflow.cli import history_file
from hireflow.cli.amounts import figure
from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, print_table, progress, say, warn

if TYPE_CHECKING:
    from hireflow.prediction.backtest import Backtest

_LABELS = {
    "optimal": "two cutoffs (hireflow)",
    "screen_to_hire": "screen only",
    "test_to_hire": "test every hire",
}
# Applicants decided in each split, by default: larger pools are slower, and steadier.
_APPLICANTS_PER_SPLIT = 4000


@main.command()
@history_file.history_options
@click.option(
    "--splits",
    type=click.IntRange(2, 1000),
    metavar="N",
    default=20,
    help="Times to fit on one half of the rows and decide the other [default: 20].",
)
@click.option(
    "--pools",
    type=click.IntRange(1, 10_000),
    metavar="N",
    help="Pools to decide in each split [default: 20; fewer for pools above 200].",
)
@json_option
def backtest(
    files: tuple[str, ...],
    pool_size: int | None,
    target: int | None,
    test_cost: float | None,
    value_per_unit: float | None,
    kind: str | None,
    seed: int,
    splits: int,
    pools: int | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """See what hireflow would have earned on your past applicants.

    FILE has a row for each, with a screen score, a test score and an outcome. A model is fitted on
    half of the rows, pools drawn from the other half are decided, and the real outcomes are added
    up. Hiring on the screen alone and testing every hire are scored on the same pools.
    """
    import dataclasses

    import numpy as np

    from hireflow.prediction import backtest as trial

    past = history_file.read_history(files, **reading)
    pool_size, target = history_file.usual_pool(pool_size, target)
    if test_cost is None:
        test_cost = history_file.usual_test_cost(past.history, value_per_unit or 1.0)
    with progress("Deciding pools of past applicants"):
        result = trial.backtest(
            past.history,
            pool_size=pool_size,
            target=target,
            test_cost=test_cost,
            value_per_unit=value_per_unit or 1.0,
            splits=splits,
            pools=pools or min(max(_APPLICANTS_PER_SPLIT // pool_size, 1), 20),
            kind=kind,
            rng=np.random.default_rng(seed),
        )
    doubts = history_file.unit_doubts(past.history, test_cost, value_per_unit)
    warnings = past.warnings + doubts + result.warnings
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json(dataclasses.asdict(result) | {"rows": past.rows, "warnings": warnings})
    else:
        _report(result, past.rows)


def _report(result: "Backtest", rows: history_file.Rows) -> None:
    size = max(abs(policy.gain) for policy in result.policies.values())

    def ranged(mean: float, interval: tuple[float, float]) -> str:
        return f"{figure(mean, size)} ({figure(interval[0], size)} to {figure(interval[1], size)})"

    kinds = ", ".join(f"{kind} in {count}" for kind, count in result.models.items())
    say(
        f"{result.splits * result.pools:,} pools of {result.pool_size:,} for {result.target:,} "
        f"seats, at {result.test_cost:,g} a test, drawn from {rows}.",
        f"Model over {result.splits} splits: {kinds}.",
        "Figures are per pool, after paying for tests, with 95% ranges. Gain is over a random "
        f"pick, which earns {figure(result.random_pick, size)}.",
    )
    print_table(
        ["Policy", "Tests", "Realised", "Promised", "Gain", "Promised gain"],
        [
            [
                _LABELS[name],
                f"{policy.tests:,.1f}",
                figure(policy.realised, size),
                figure(policy.promised, size),
                ranged(policy.gain, policy.gain_interval),
                figure(policy.promised_gain, size),
            ]
            for name, policy in result.policies.items()
        ],
    )
    for name, lead in result.lead_over.items():
        low, high = lead.interval
        verdict = "better" if low > 0 else "WORSE" if high < 0 else "no clear difference"
        if low == high == 0:
            say(f"Against '{_LABELS[name]}': the same decisions in every pool.")
        else:
            say(f"Against '{_LABELS[name]}': {verdict}, {ranged(lead.mean, lead.interval)}.")
    best = result.policies["optimal"]
    if best.gain_interval[0] > 0 and best.promised_gain > 0:
        say(f"The plans delivered {best.gain / best.promised_gain:.0%} of the gain they promised.")
    else:
        say("These rows cannot show that the plans beat a random pick.")
