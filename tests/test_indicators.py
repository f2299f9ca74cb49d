import math

import moocore
import numpy as np
import pandas as pd
import pytest

import modo
from modo import indicators
from modo.problems.fronts import sphere

A, FRONT = [(0, 4), (5, 0)], [(0, 1), (1, 0)]
DISTANCES = "gd", "gd_root_sum", "igd", "igd_plus", "delta_p", "epsilon_additive"


def test_three_generational_distances_have_three_names():
    assert indicators.gd(A, FRONT) == 3.5
    assert indicators.gd_root_sum(A, FRONT) == 2.5
    assert indicators.gd(A, FRONT, p=2) == pytest.approx(math.sqrt(12.5))


def test_values_worked_out_from_the_formula():
    assert indicators.igd_plus(A, FRONT) == 3.5
    assert indicators.epsilon_additive(A, FRONT) == 4
    assert indicators.error_ratio([(0, 1), (0.5, 0.5), (2, 2), (1, 1)], FRONT) == 0.5
    assert indicators.coverage(FRONT, [(0, 1), (0.5, 0.5), (2, 2), (1, 1)]) == 0.75
    assert indicators.spacing([(0, 3), (1, 2), (3, 0)]) == pytest.approx(np.std([2, 2, 4], ddof=1))
    assert indicators.sdc([(0, 7), (1, 6), (3, 4), (7, 0)]) == 3  # crowding distances 6 and 12
    assert indicators.ssc([(1, 1)], (0, 0), (2, 4)) == 3 / 8
    assert indicators.hypervolume([(1, 1), (1, 1), (3, 0)], (2, 2)) == 1


@pytest.mark.parametrize("p", [1, 2, 5])
def test_distances_agree_with_moocore_and_leave_their_inputs_alone(p):
    F, front = (rng := np.random.default_rng(p)).random((40, 3)), rng.random((70, 3)) ** 2
    before = F.copy()
    assert indicators.delta_p(F, front, p=p) == pytest.approx(
        moocore.avg_hausdorff_dist(F, front, p=p)
    )
    assert indicators.igd(F, front) == pytest.approx(moocore.igd(F, front))
    assert indicators.gd(F, front) == pytest.approx(moocore.igd(front, F))
    np.testing.assert_array_equal(F, before)


@pytest.mark.parametrize("name", DISTANCES)
def test_an_empty_set_is_infinitely_far_and_bad_rows_are_refused(name):
    indicator = getattr(indicators, name)
    assert indicator([], FRONT) == math.inf
    with pytest.raises(ValueError, match="Row 1 of F holds NaN"):
        indicator([(0, 0), (math.nan, 1)], FRONT)
    with pytest.raises(ValueError, match="shape"):
        indicator([(0, 0, 0)], FRONT)


def test_hypervolume_is_exact_when_quick_and_otherwise_says_how_far_off_it_may_be():
    assert indicators.hypervolume([], (1, 1)) == 0
    F, reference = sphere(7, 130) * np.arange(1, 8), 1.1 * np.arange(1, 8)
    estimate, error = indicators.hypervolume_with_error(F, reference)
    assert 0 < error < 0.01 * estimate
    assert abs(estimate - moocore.hypervolume(F, ref=reference)) < 4 * error
    with pytest.warns(UserWarning, match="estimate.*standard error"):
        indicators.hypervolume(F, reference)
    assert indicators.hypervolume_with_error(F[:20], reference)[1] == 0


def curve(rng, n, grid):
    """Points near a front, on a grid that makes repeats, ties and dominated rows."""
    x = rng.random(n)
    return (np.column_stack([x, 1 - x ** rng.uniform(0.3, 3)]) + rng.normal(0, 0.1, 2)).round(grid)


@pytest.mark.parametrize("name", DISTANCES)
def test_long_sets_of_two_objectives_get_the_values_of_trying_all_pairs(name, monkeypatch):
    rng = np.random.default_rng(0)
    pairs = [
        (curve(rng, rng.integers(1, 70), grid), curve(rng, rng.integers(1, 70), grid))
        for grid in (1, 2, 9)
        for _ in range(10)
    ]
    pairs += [rng.random((2, 50, 2)), rng.random((2, 50, 3))]
    indicator = getattr(indicators, name)
    expected = [indicator(F, front) for F, front in pairs]
    monkeypatch.setattr(indicators, "FEW_PAIRS", 0)
    assert [indicator(F, front) for F, front in pairs] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_shares_of_beaten_points_agree_with_the_definition(n_obj):
    for first, second in np.random.default_rng(0).integers(6, size=(30, 2, 8, n_obj)):
        no_worse = (first[:, None] <= second).all(axis=2)
        better = (first[:, None] < second).any(axis=2)
        assert indicators.coverage(first, second) == no_worse.any(axis=0).mean()
        assert indicators.error_ratio(second, first) == (no_worse & better).any(axis=0).mean()


@pytest.mark.parametrize("maximize", [[1], [False, True], np.array([False, True])])
def test_a_maximised_objective_scores_as_its_negative(maximize):
    F, front = np.random.default_rng(0).random((2, 9, 2))
    signs = np.array([1, -1])
    for name in *DISTANCES, "error_ratio", "coverage":
        indicator = getattr(indicators, name)
        assert indicator(F * signs, front * signs, maximize=maximize) == indicator(F, front)
    volume = moocore.hypervolume(F, ref=(2, -1), maximise=[False, True])
    assert indicators.hypervolume(F, (2, -1), maximize=maximize) == pytest.approx(volume)
    assert indicators.ssc([(1, 1)], (0, 0), (2, 4), maximize=maximize) == 1 / 8


def test_maximize_is_indices_or_a_mask_that_fits():
    assert indicators.hypervolume([(1, 2)], (0, 0), maximize=True) == 2
    for maximize in [0, 0], [True], [3], 1:
        with pytest.raises((ValueError, TypeError), match="maximize"):
            indicators.hypervolume([(1, 2, 3)], (0, 0, 0), maximize=maximize)


def test_data_frames_are_matched_by_their_columns():
    frame = pd.DataFrame({"cost": [1.0, 2.0], "mass": [20.0, 10.0]})
    turned = frame[["mass", "cost"]]
    assert modo.indicators.igd(frame, turned) == 0 and modo.indicators.coverage(frame, turned) == 1
    assert modo.indicators.hypervolume(frame, pd.Series({"mass": 30, "cost": 3})) == 30
    assert modo.indicators.igd(frame, frame.set_axis(["f1", "f2"], axis=1)) == 0
    with pytest.raises(ValueError, match="objectives .* differ"):
        modo.indicators.igd(frame, frame.set_axis(["mass", "price"], axis=1))


def test_masked_rows_are_refused_rather_than_scored():
    F = np.ma.array([[1.0, 1], [0, 0]], mask=[[0, 0], [1, 1]])
    for points in F, list(F):
        with pytest.raises(ValueError, match="Row 1 of F .* is masked"):
            indicators.hypervolume(points, [2, 2])
    assert indicators.hypervolume(F[:1], [2, 2]) == 1
