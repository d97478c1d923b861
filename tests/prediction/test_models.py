"""The four kinds of model, and the reading of a [model] table."""

import json
import math

import numpy as np
import pytest

from hireflow.errors import InvalidInput
from hireflow.prediction import read_model

NORMAL = {
    "kind": "normal",
    "mean": [50, 50, 60],
    "covariance": [[1225, 100, 150], [100, 625, 385], [150, 385, 900]],
}
PROBABILITY = {
    "kind": "linear_probability",
    "alpha": [0.2, 0.006],
    "beta": [0.05, 0.004, 0.005],
    "test_spread": 20,
}
VALIDITY = {
    "kind": "validity",
    "screen_validity": 0.2,
    "test_validity": 0.4,
    "screen_test_correlation": 0.3,
    "screen_mean": 50,
    "screen_sd": 20,
    "test_mean": 60,
    "test_sd": 10,
}
CURVED = {
    "kind": "curved",
    "screen_points": [0, 50, 100],
    "expected_outcome": [0, 1, 4],
    "expected_test": [-1, 0, 1],
    "test_spread": [1, 1, 0.5],
    "test_weight": [2, 2, 1],
    "test_points": [0, 50, 100],
    "test_levels": [-3, 0, 1],
}
FROM_POOL = {k: v for k, v in VALIDITY.items() if k not in ("screen_mean", "screen_sd")}
every_kind = pytest.mark.parametrize(
    "table", [NORMAL, PROBABILITY, VALIDITY, CURVED], ids=lambda table: table["kind"]
)


def test_normal_follows_the_conditional_normal_formulas():
    model = read_model(NORMAL | {"value_per_unit": 3})
    c, mean = np.array(NORMAL["covariance"], float), np.array(NORMAL["mean"], float)
    gamma = np.linalg.solve(c[:2, :2], c[:2, 2])
    scores = np.array([[10.0, 95.0], [80.0, 20.0]])
    assert model.expected(scores[:, 0]) == pytest.approx(
        3 * (60 + (scores[:, 0] - 50) * 150 / 1225)
    )
    assert model.updated(*scores.T) == pytest.approx(3 * (60 + (scores - mean[:2]) @ gamma))
    explained = gamma @ c[:2, 2] - 150**2 / 1225
    assert model.sigma([0, 70]) == pytest.approx([3 * math.sqrt(explained)] * 2)


def test_linear_probability_is_the_papers_second_example():
    model = read_model(PROBABILITY | {"value_per_unit": 1000})
    assert model.expected([50]) == pytest.approx([500])
    assert model.updated([50], [70]) == pytest.approx([600])
    assert model.sigma([50]) == pytest.approx([100])


def test_validity_is_the_normal_model_with_those_correlations():
    covariance = [[400, 60, 4], [60, 100, 4], [4, 4, 1]]
    normal = read_model(
        {"kind": "normal", "mean": [50, 60, 2], "covariance": covariance, "value_per_unit": 500}
    )
    model = read_model(VALIDITY | {"value_per_unit": 500, "average_value": 1000})
    screen, test = [10, 55, 90], [75, 40, 62]
    assert model.expected(screen) == pytest.approx(normal.expected(screen))
    assert model.updated(screen, test) == pytest.approx(normal.updated(screen, test))
    assert model.sigma(screen) == pytest.approx(normal.sigma(screen))


def test_validity_mirrors_scores_where_lower_is_better():
    mirrored = read_model(VALIDITY | {"screen_lower_is_better": True, "test_lower_is_better": True})
    assert mirrored.updated([30], [45]) == read_model(VALIDITY).updated([70], [75])


def test_validity_never_holds_a_good_test_score_against_anyone():
    model = read_model(VALIDITY | {"screen_validity": 0.5, "test_validity": 0.05})
    assert model.sigma([50]) == 0
    assert model.updated([50], [99]) == model.expected([50])


def test_curved_joins_its_points_with_straight_lines():
    model = read_model(CURVED)
    assert model.expected([25, 75]).tolist() == [0.5, 2.5]
    # At 75: weight 1.5, expected level 0.5, spread 0.75. A test score of 25 is level -1.5.
    assert model.updated([75], [25]) == pytest.approx([2.5 + 1.5 * (-1.5 - 0.5)])
    assert model.sigma([75, 500]) == pytest.approx([1.5 * 0.75, 0.5])


def test_a_curved_chance_stays_within_bounds_and_averages_to_f():
    chances = {"yes_no": True, "expected_outcome": [0.2, 0.7, 0.95], "test_weight": [0.1] * 3}
    model = read_model(
        {k: v for k, v in CURVED.items() if k[5:] not in ("points", "levels")} | chances
    )
    levels, odds = np.polynomial.hermite_e.hermegauss(40)
    updated = model.updated(np.full(40, 50), levels)
    assert 0 <= updated.min() < updated.max() <= 1
    assert np.average(updated, weights=odds) == pytest.approx(0.7)
    assert np.average(updated * levels, weights=odds) == pytest.approx(0.1)  # the mean slope


def test_a_planning_sigma_changes_the_plan_but_no_value():
    model = read_model(CURVED | {"planning_sigma": [1, 2, 4], "value_per_unit": 10})
    assert model.sigma([75]) == pytest.approx([30])
    assert model.updated([75], [25]) == 10 * read_model(CURVED).updated([75], [25])


def test_curved_carries_on_at_the_gentler_slope():
    assert read_model(CURVED).expected([-50, 150]) == pytest.approx([-1, 6])


@every_kind
def test_better_scores_are_worth_more_far_outside_the_usual_range(table):
    model, scores = read_model(table), np.linspace(-1000, 1000, 401)
    assert (np.diff(model.expected(scores)) > 0).all()
    assert (np.diff(model.updated(np.full(401, 60), scores)) > 0).all()


@every_kind
def test_a_table_survives_json_exactly(table):
    model = read_model(table | {"value_per_unit": 0.1 + 0.2})
    assert read_model(json.loads(json.dumps(model.to_table()))) == model


@every_kind
def test_a_value_does_not_depend_on_the_array_it_comes_in(table):
    model = read_model(table)
    screen, test = np.random.default_rng(0).uniform(-20, 120, (2, 67))
    alone = [
        (model.expected([x])[0], model.updated([x], [t])[0], model.sigma([x])[0])
        for x, t in zip(screen, test, strict=True)
    ]
    together = [model.expected(screen), model.updated(screen, test), model.sigma(screen)]
    assert np.array_equal(np.array(alone).T, together)


@every_kind
def test_an_empty_pool_gives_empty_answers(table):
    model = read_model(table)
    assert model.for_pool([]) is model
    assert model.expected([]).size == model.updated([], []).size == model.sigma([]).size == 0
    assert model.warnings([], []) == []


def test_a_pools_scale_ignores_row_order_and_is_set_once():
    rng = np.random.default_rng(1)
    scores = rng.lognormal(3, 2, 1001)
    model = read_model(FROM_POOL).for_pool(scores)
    assert (model.screen_mean, model.screen_sd) == pytest.approx((scores.mean(), scores.std()))
    assert all(read_model(FROM_POOL).for_pool(rng.permutation(scores)) == model for _ in range(20))
    assert model.for_pool([1, 2, 3]) is model


@pytest.mark.parametrize("scores", [[7.0], [0.1] * 3, [0.0, 0.0]])
def test_equal_scores_are_all_average_and_a_latecomer_can_beat_them(scores):
    model = read_model(FROM_POOL).for_pool(scores)
    assert not model.expected(scores).any()
    assert 0 < model.expected([scores[0] + 0.05])[0] < 1
    assert model.warnings(scores) == []


def test_a_model_that_has_seen_no_pool_does_not_guess_a_scale():
    model = read_model(FROM_POOL).for_pool([])
    assert model.expected([]).size == 0
    with pytest.raises(InvalidInput, match="screen_mean and screen_sd"):
        model.expected([50])


@pytest.mark.parametrize("table", [NORMAL, VALIDITY, CURVED], ids=lambda table: table["kind"])
def test_scores_on_another_scale_draw_a_warning(table):
    model, usual = read_model(table), np.linspace(20, 85, 40)
    assert model.warnings(usual, [55, 70, math.nan]) == []
    assert "screen scores run from 0.2 to 0.85" in model.warnings(usual / 100)[0]
    assert "test scores run from 200 to 850" in model.warnings(usual, usual * 10)[0]
    assert "1 screen score is far from the rest (850)" in model.warnings([*usual, 850])[0]


def test_impossible_chances_draw_a_warning():
    model = read_model(PROBABILITY)
    assert model.warnings(np.linspace(0, 100, 30)) == []
    assert "above 100%" in model.warnings(np.linspace(200, 800, 30))[0]


def test_pools_drawn_from_the_model_draw_no_warning():
    model, rng = read_model(NORMAL), np.random.default_rng(2)
    for size in [1, 2, 3, 5, 10, 30, 200] * 40:
        screen, test, _ = rng.multivariate_normal(NORMAL["mean"], NORMAL["covariance"], size).T
        assert model.warnings(screen, test) == []


def covariance(*rows):
    return NORMAL | {"covariance": list(rows)}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({}, "needs a kind"),
        ({"kind": "norml"}, "Did you mean 'normal'"),
        ({"kind": ["normal"]}, "unknown kind"),
        ({"kind": "normal"}, "needs mean, covariance"),
        (NORMAL | {"covarience": 1}, "Did you mean 'covariance'"),
        (NORMAL | {"mean": [1, 2]}, "needs 3 numbers"),
        (NORMAL | {"mean": 5}, "list in square brackets"),
        (NORMAL | {"mean": [1, "2", 3]}, "'2' where a number belongs"),
        (NORMAL | {"mean": [1, math.nan, 3]}, "finite"),
        (NORMAL | {"value_per_unit": 10**400}, "finite"),
        (NORMAL | {"value_per_unit": True}, "number belongs"),
        (NORMAL | {"value_per_unit": 0}, "above 0"),
        (NORMAL | {"screen_lower_is_better": "yes"}, "true or false"),
        (NORMAL | {"screen_lower_is_better": True}, "lower screen score predicts a worse"),
        (NORMAL | {"test_lower_is_better": True}, "lower test score predicts a worse"),
        (covariance([1, 0], [0, 1]), "3 rows of 3"),
        (covariance([1, 0, 0], [0, 0, 0], [0, 0, 1]), "variance of the test score"),
        (covariance([1, 0.1, 0], [0.2, 1, 0], [0, 0, 1]), "symmetric"),
        (covariance([1, 0, 2], [0, 1, 0], [2, 0, 1]), "correlation of 2"),
        (covariance([1, 0, 0.9], [0, 1, 0.9], [0.9, 0.9, 1]), "not positive semi-definite"),
        (covariance([1, 0, -0.3], [0, 1, 0], [-0.3, 0, 1]), "add screen_lower_is_better"),
        (PROBABILITY | {"alpha": [0.9, -0.01]}, "add screen_lower_is_better"),
        (PROBABILITY | {"beta": [0, 0.01, 0]}, "must equal alpha"),
        (VALIDITY | {"test_validity": 42}, "from 0 to 1"),
        (VALIDITY | {"screen_validity": 0.9, "test_validity": 0.9}, "cannot all hold"),
        (FROM_POOL | {"screen_mean": 3}, "both screen_mean and screen_sd"),
        (CURVED | {"screen_points": [0, 0, 1]}, "each above the one before"),
        (CURVED | {"yes_no": True}, "runs from 0 to 1"),
        (CURVED | {"test_weight": [1, 1]}, "one number for each of the 3"),
        (CURVED | {"expected_outcome": [0, 2, 1]}, "both rises and falls"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(table, cause):
    with pytest.raises(InvalidInput, match=cause):
        read_model(table)


def test_a_test_that_only_repeats_the_screen_is_worth_nothing():
    model = read_model(covariance([1, 2, 0.5], [2, 4, 1], [0.5, 1, 1]))
    assert model.sigma([0]) == 0
    assert model.updated([1], [9]) == model.expected([1])
