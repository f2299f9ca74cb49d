import numpy as np

from modo.algorithms.auto.scaling import FAR, is_penalty, scaled


def test_a_penalty_does_not_set_the_scale():
    front = np.array([[0, 1e12], [1, 4], [2, 3], [3, 2], [4, 0]])
    np.testing.assert_array_equal(scaled(front, front)[:, 1], [FAR, 1, 0.75, 0.5, 0])


def test_large_values_with_no_gap_and_gaps_among_small_ones_are_no_penalties():
    F = np.column_stack(
        [10.0 ** np.arange(0, 15, 3), [0, 1e-30, 2e-30, 3e-30, 1], [0, 0, 0, 0, 1e7]]
    )
    assert not is_penalty(F).any()


def test_a_near_tie_among_large_values_makes_no_penalty_of_the_rest():
    assert not is_penalty(5e6 + np.array([[0], [1e-9], [2e-9], [1e3], [2e3]])).any()
