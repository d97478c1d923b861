"""The paper's results, on seeded random problems. Theorem 1 is in test_optimum.py."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hireflow.selection import Standing, Terms, evaluate, offer_bars, replan
from tests.selection.reference import Reference

SEEDS = range(15)


def paper_problem(seed, n):
    rng = np.random.default_rng(seed)
    terms = Terms(
        target=rng.integers(n),
        test_cost=rng.choice([0.02, 0.1, 0.25]),
        under_cost=rng.choice([0, 0.5, 3]),
        over_cost=rng.choice([0.2, 1, 3]),
        quadratic_cost=rng.choice([0, 0.1]),
        noise=str(rng.choice(["normal", "logistic"])),
    )
    values = np.round(rng.normal(size=n), rng.choice([0, 3]))
    return np.sort(values)[::-1], rng.choice([0.5, 1, 2]), terms


def values_by_u_and_k(values, sigma, terms):
    table = np.full((values.size + 1, values.size + 1), np.nan)
    for u, k in zip(*np.triu_indices(values.size + 1), strict=True):
        table[u, k] = evaluate(values, sigma, terms, u, k - u)
    return table


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_2_a_score_adds_its_excess_over_the_median_of_its_rivals(seed):
    scores, _, terms = paper_problem(seed, 7)
    u, z = seed % 3, scores.size

    def second_stage(known):
        return evaluate([], 0, terms, 0, 0, Standing(hired=u, known=known))

    for i in range(z):
        others = np.delete(scores, i)
        median = np.median(np.append(others, offer_bars(terms, u, 0, z)))
        gain = second_stage(scores) - second_stage(others)
        assert gain == pytest.approx(max(scores[i] - median, 0), abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_3_the_value_is_submodular_in_u_and_k_whatever_the_sigmas(seed):
    values, sigma, terms = paper_problem(seed, 6)
    sigma = sigma * np.random.default_rng(seed).uniform(0.3, 2, 6) if seed % 2 else sigma
    table = values_by_u_and_k(values, sigma, terms)
    assert np.nanmax(np.diff(np.diff(table, axis=0), axis=1)) < 1e-8


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_4_further_tests_gain_less_and_less_after_more_accepts(seed):
    table = values_by_u_and_k(*paper_problem(seed, 6))
    gains = np.diff(table, axis=1)
    assert np.nanmax(np.diff(gains, axis=1)) < 1e-8
    assert np.nanmax(gains[1:, 1:] - gains[:-1, :-1]) < 1e-8


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_2_a_better_test_means_fewer_accepts_and_fewer_rejections(seed):
    values, _, terms = paper_problem(seed, 40)
    plans = [replan(values, sigma, terms) for sigma in (0, 0.2, 0.5, 0.8, 1.2, 2, 4)]
    assert (np.diff([plan.u for plan in plans]) <= 0).all()
    assert (np.diff([plan.u + plan.z for plan in plans]) >= 0).all()
    assert plans[-1].z > plans[0].z


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_3_the_simple_policies_bracket_the_optimum(seed):
    values, sigma, terms = paper_problem(seed, 14)
    # The solver relies on this theorem, so the optimum must come from elsewhere.
    table = Reference(values, sigma, terms).table()
    u, k = np.argwhere(table >= table.max() - 1e-9)[-1]
    screened = replan(values, sigma, replace(terms, method="screen_to_hire"))
    tested = replan(values, sigma, replace(terms, method="test_to_hire"))
    assert u <= screened.u <= k
    assert k == u or k <= tested.z
    assert table.max() >= max(screened.value, tested.value) - 1e-8 > -math.inf
