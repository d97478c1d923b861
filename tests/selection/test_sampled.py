"""Algorithm 1 and Monte Carlo."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hireflow.selection import Terms, evaluate, replan, solve
from tests.selection.reference import Reference, random_problem

PAPER = {"sigma": 15, "target": 8, "test_cost": 5, "under_cost": 55, "over_cost": 60}
VALUES = np.sort(np.random.default_rng(1).normal(60, 150 / 35, 24))[::-1]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("target", [3, 17])
def test_algorithm_1_maximises_one_sample_over_the_region_of_theorem_3(seed, target):
    scores = VALUES + 15 * np.random.default_rng(seed).standard_normal(VALUES.size)

    def sampled(u, k):
        totals = np.append(0, np.cumsum(np.sort(scores[u:k])[::-1]))
        miss = u + np.arange(totals.size) - target
        return VALUES[:u].sum() - 5 * (k - u) + (totals - np.maximum(-55 * miss, 60 * miss)).max()

    screened = max(target, int((VALUES >= 60).sum()))
    widest = max(range(VALUES.size + 1), key=lambda k: (sampled(0, k), k))
    region = [(u, k) for u in range(screened + 1) for k in range(screened, widest + 1)]
    best = max([*region, (screened, screened)], key=lambda plan: sampled(*plan))
    plan = solve(VALUES, **{**PAPER, "target": target}, method="algorithm1", seed=seed)
    assert (plan.u, plan.u + plan.z) == best


def test_the_seed_alone_decides_the_sample():
    plans = [solve(VALUES, **PAPER, method="algorithm1", seed=seed) for seed in range(8)]
    assert len(set(plans)) > 1
    assert solve(VALUES[::-1], **PAPER, method="algorithm1", seed=3) == plans[3]
    assert solve(VALUES, **PAPER, method="algorithm1") == plans[0]


def test_monte_carlo_comes_close_to_the_optimum():
    exact, sampled = solve(VALUES, **PAPER), solve(VALUES, **PAPER, method="monte_carlo")
    plain = solve(VALUES, **PAPER, method="screen_to_hire")
    assert -1e-9 <= exact.value - sampled.value < 0.1 * (exact.value - plain.value)


@pytest.mark.parametrize("method", ["algorithm1", "monte_carlo"])
def test_a_sampled_plan_keeps_the_constraints_and_reports_its_exact_value(method):
    for seed in range(120 if method == "algorithm1" else 12):
        rng = np.random.default_rng(seed)
        values, sigma, terms, standing = random_problem(rng, 8, midway=seed % 2)
        plan = replan(values, sigma, replace(terms, method=method), standing)
        true = Reference(values, sigma, terms, standing).value(
            range(plan.u), range(plan.u, plan.u + plan.z)
        )
        assert true > -math.inf
        assert (plan.method, plan.value) == (method, pytest.approx(true, abs=1e-7))


def test_evaluate_ignores_the_method():
    exact, sampled = Terms(target=3, test_cost=1), Terms(target=3, test_cost=1, method="algorithm1")
    assert evaluate(VALUES, 9, exact, 1, 6) == evaluate(VALUES, 9, sampled, 1, 6)
