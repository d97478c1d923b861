"""Fit models to made-up histories of many shapes, and score their plans on fresh applicants.

    python -m benchmarks.shapes [--rows 300] [--histories 20]

Unlike a back-test, this has as many new applicants as it likes, so no file's luck is in it.
"""

import argparse

import numpy as np

from hireflow import solve
from hireflow.prediction.choice import choose
from hireflow.prediction.history import make_history
from tests.support import populations

POOL, SEATS, POOLS = 100, 15, 3000
COST = 0.03  # in standard deviations of the outcome


def measure(shape, rows, histories):
    """Return mean (gain, promised gain, tests) for each method, in deviations of the outcome."""
    rng = np.random.default_rng(0)
    columns = np.array(shape(rng, POOL * POOLS)).reshape(3, POOLS, POOL)
    order = np.argsort(-columns[:1], kind="stable")
    screen, test, outcome = np.take_along_axis(columns, order, axis=2)
    unit, typical = outcome.std(), np.median(screen, axis=0)
    found = {"screen_to_hire": [], "test_to_hire": [], "exact": []}
    for _ in range(histories):
        model = choose(make_history(*shape(rng, rows)), rng).model
        values, updated = model.expected(typical), model.updated(screen, test)
        for method, results in found.items():
            plan = solve(values, model.sigma(typical), SEATS, COST * unit, method=method)
            best = np.argsort(-updated[:, plan.u : plan.u + plan.z], kind="stable")
            hired = np.take_along_axis(outcome, plan.u + best[:, : SEATS - plan.u], axis=1)
            total = (outcome[:, : plan.u].sum() + hired.sum()) / POOLS
            gain = (total - SEATS * outcome.mean()) / unit - COST * plan.z
            results.append((gain, (plan.value - SEATS * values.mean()) / unit, plan.z))
    return [np.mean(results, axis=0) for results in found.values()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=300)
    parser.add_argument("--histories", type=int, default=20)
    arguments = parser.parse_args()
    print("| Shape | Screen only | Test every hire (tests) | Two cutoffs (tests) | Promise |")
    print("|---|---|---|---|---|")
    for name, shape in populations.SHAPES.items():
        if shape is populations.blanks:
            continue  # fresh applicants need all three values
        screen, tested, best = measure(shape, arguments.rows, arguments.histories)
        print(
            f"| {name.replace('_', ' ')} | {screen[0]:.1f} | {tested[0]:.1f} ({tested[2]:.0f}) "
            f"| {best[0]:.1f} ({best[2]:.0f}) | {best[1] / best[0] - 1:+z.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
