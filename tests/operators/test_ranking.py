import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.operators.ranking import rank_and_crowd, sorted_by
from tests.helpers import objectives, on_sphere, plain_ranks, random_set, seeds


@given(seeds, st.integers(0, 700), st.integers(0, 700))
def test_sorting_is_stable(seed, n, distinct):
    rng = np.random.default_rng(seed)
    values = rng.choice([0.0, -0.0, np.inf, -np.inf, *rng.normal(size=distinct)], n)
    np.testing.assert_array_equal(
        sorted_by(values, np.arange(n)), np.argsort(values, kind="stable")
    )


@given(seeds, objectives, st.floats(0, 1))
def test_nsga2_keeps_the_best_fronts(seed, n_obj, share):
    F, violation = random_set(seed, n_obj)
    keep, expected = max(1, int(share * len(F))), plain_ranks(F, violation)
    rows, rank, _ = rank_and_crowd(F, violation, keep)
    assert len(set(rows)) == keep
    np.testing.assert_array_equal(rank, expected[rows])
    np.testing.assert_array_equal(rank, np.sort(expected)[:keep])


@given(seeds, objectives)
def test_nsga2_keeps_the_least_crowded(seed, n_obj):
    F, expected = on_sphere(np.random.default_rng(seed), 40, n_obj), np.zeros(40)
    for column in F.T:
        order = np.argsort(column)
        expected[order] += np.r_[np.inf, column[order[2:]] - column[order[:-2]], np.inf] / np.ptp(
            column
        )
    rows, _, crowding = rank_and_crowd(F, np.zeros(40), 25)
    np.testing.assert_allclose(crowding, expected[rows])
    assert set(rows) == set(np.argsort(expected)[15:])


def test_a_constant_objective_leaves_crowding_finite():
    rows, _, crowding = rank_and_crowd(
        np.array([(0, 1, 5), (0.5, 0.5, 5), (1, 0, 5)]), np.zeros(3), 3
    )
    assert crowding[list(rows).index(1)] == 2
