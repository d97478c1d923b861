"""Bars and live odds."""

import math

import numpy as np
import pytest
from scipy import special, stats

from hireflow.selection import Standing, Terms, offer_bars, offer_odds
from tests.selection.reference import penalty, random_problem, tail


def simulate(terms, standing, draws, rng):
    """Who gets an offer in each draw (the known first), and the level a newcomer must reach."""
    shape = (draws, standing.pending_values.size)
    if terms.noise == "normal":
        noise = rng.standard_normal(shape)
    elif terms.noise == "logistic":
        noise = rng.logistic(0, math.sqrt(3) / math.pi, shape)
    else:
        noise = (terms.noise.rvs(shape, random_state=rng) - terms.noise.mean()) / terms.noise.std()
    pending = standing.pending_values + standing.pending_sigma * noise
    scores = np.hstack([np.tile(standing.known, (draws, 1)), pending])
    count = scores.shape[1]
    bars = offer_bars(terms, standing.hired, standing.offered, count + 1)
    ranks = np.argsort(np.argsort(-scores, axis=1, kind="stable"), axis=1)
    needed = np.sort(np.hstack([scores, np.tile(bars, (draws, 1))]), axis=1)[:, count]
    return scores >= bars[ranks], needed


def check_against_simulation(terms, standing, draws, rng):
    odds = offer_odds(terms, standing)
    offers, needed = simulate(terms, standing, draws, rng)
    exact = np.append(odds.known, odds.pending)
    allowed = 4.8 * np.sqrt(exact * (1 - exact) / draws) + 4 / draws
    assert (np.abs(offers.mean(axis=0) - exact) <= allowed).all()
    if odds.cutoff is None:
        assert np.isinf(needed).all()
    else:
        margin = 2.4 / math.sqrt(draws)
        assert (
            (needed < odds.cutoff).mean() - margin < 0.5 < (needed <= odds.cutoff).mean() + margin
        )
    return odds


@pytest.mark.parametrize("mixed_sigma", [False, True])
def test_the_odds_are_the_share_of_simulated_pools_with_an_offer(mixed_sigma):
    noises = ("normal", "normal", "logistic", stats.t(4), stats.uniform(), stats.gamma(0.7))
    for seed in range(70):
        rng = np.random.default_rng(seed)
        _, _, terms, standing = random_problem(
            rng, 10, midway=True, mixed_sigma=mixed_sigma, noises=noises
        )
        check_against_simulation(terms, standing, 10_000, rng)


@pytest.mark.parametrize("pending", [30, 70, 400, 3000])
@pytest.mark.parametrize("ties", [False, True])
def test_the_odds_add_up_to_the_seats_at_every_size(pending, ties):
    rng = np.random.default_rng(pending)
    values = np.round(rng.normal(size=pending) / 2, 1 if ties else 9)
    known = np.sort(rng.normal(size=pending // 2))[::-1]
    terms = Terms(target=pending // 2, test_cost=1)
    standing = Standing(hired=2, known=known, pending_values=values, pending_sigma=1)
    odds = check_against_simulation(terms, standing, 600_000 // pending, rng)
    assert odds.known.sum() + odds.pending.sum() == pytest.approx(pending // 2 - 2, abs=1e-6)


@pytest.mark.parametrize("pending", [12, 90, 500])
def test_the_odds_agree_with_the_recursion_on_each_path(pending):
    """Products for 12, a series for 90, and interpolation between levels for 500."""
    rng = np.random.default_rng(pending)
    values, sigma = rng.normal(size=pending) / 3, rng.uniform(0.9, 1.1, pending)
    known, seats = np.array([0.31, 0.3, 0.2]), 2 * pending // 5
    standing = Standing(known=known, pending_values=values, pending_sigma=sigma)
    odds = offer_odds(Terms(target=seats, test_cost=1), standing)

    def fewer(levels, people, room):
        counts = np.zeros((seats + 1, levels.size))
        counts[0] = 1
        for p in special.ndtr((values[people, None] - levels) / sigma[people, None]):
            counts = counts * (1 - p) + np.vstack([0 * p, counts[:-1]]) * p
        return (counts * (np.arange(seats + 1)[:, None] < room)).sum(axis=0)

    assert odds.known == pytest.approx(fewer(known, slice(None), seats - np.arange(3)), abs=1e-8)
    edges = np.unique([*known, *np.linspace(-0.5, 1, 16), *range(-6, 8)])
    x, w = np.polynomial.legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    levels = (edges[:-1, None] + half * (1 + x)).ravel()
    room = seats - (known[:, None] > levels).sum(axis=0)
    mass = (half * w).ravel() * stats.norm.pdf(levels, values[0], sigma[0])
    assert odds.pending[0] == pytest.approx(mass @ fewer(levels, slice(1, None), room), abs=1e-8)


@pytest.mark.parametrize("noise", ["normal", "logistic", stats.expon()])
def test_one_pending_test_against_one_known_value_is_a_tail(noise):
    standing = Standing(known=[1.0], pending_values=[0.2], pending_sigma=2)
    odds = offer_odds(Terms(target=1, test_cost=1, noise=noise), standing)
    assert odds.pending[0] == pytest.approx(tail(noise, 0.4), abs=1e-8)
    assert odds.known[0] == pytest.approx(1 - tail(noise, 0.4), abs=1e-8)


def test_two_pending_tests_for_one_seat_follow_the_closed_form():
    standing = Standing(pending_values=[1.0, 0.0], pending_sigma=[3, 4])
    odds = offer_odds(Terms(target=1, test_cost=1), standing)
    assert odds.pending == pytest.approx(special.ndtr([0.2, -0.2]), abs=1e-9)


def test_with_nothing_pending_the_odds_are_the_decision_and_ties_keep_their_order():
    odds = offer_odds(Terms(target=2, test_cost=1), Standing(known=[5, 4, 4, 1]))
    assert (odds.known.tolist(), odds.pending.size, odds.cutoff) == ([1, 1, 0, 0], 0, 4)


@pytest.mark.parametrize(("target", "chance"), [(0, 0), (50, 1)])
def test_no_seat_or_a_seat_for_all_leaves_no_cutoff(target, chance):
    standing = Standing(known=[3, 2], pending_values=[1, 2], pending_sigma=1)
    odds = offer_odds(Terms(target=target, test_cost=1), standing)
    assert ([*odds.known, *odds.pending], odds.cutoff) == ([chance] * 4, None)


def test_a_bar_is_what_one_more_offer_adds_to_the_expected_penalty():
    for seed in range(150):
        _, _, terms, standing = random_problem(np.random.default_rng(seed), 12, midway=True)
        bars = offer_bars(terms, standing.hired, standing.offered, 30)
        costs = penalty(terms, standing, 30)
        allowed = np.flatnonzero(np.isfinite(costs))
        first, last = allowed[0], allowed[-1]
        assert (bars[:first] == -math.inf).all() and (bars[last:] == math.inf).all()
        steps = np.diff(costs[allowed]) / terms.offer_acceptance
        assert bars[first:last] == pytest.approx(steps, rel=1e-9, abs=1e-8)


def test_bars_for_many_open_offers_follow_the_binomial_tail():
    terms = Terms(target=70_000, test_cost=1, under_cost=2, over_cost=5, offer_acceptance=0.7)
    bars = offer_bars(terms, 10, 90_000, 20_000)
    full = stats.binom.sf(70_000 - 10 - 1, 90_000 + np.arange(20_000), 0.7)
    assert bars == pytest.approx(-2 + 7 * full, abs=1e-9)
    assert (np.diff(bars) >= 0).all()
