import numpy as np
import pytest
from scipy.stats import rankdata

import modo
from modo.algorithms.cgde import cross_generation, neighbour, subranks
from modo.operators.randomness import new_stream


@pytest.mark.parametrize("n_obj", [2, 3])
def test_subrank_neighbours_match_a_full_sort(n_obj):
    F = np.random.default_rng(0).integers(0, 9, (40, n_obj)).astype(float)
    places = subranks(F)
    np.testing.assert_array_equal(places.T, rankdata(F, "ordinal", axis=0) - 1)
    for i in range(40):
        order = np.argsort(((places.T - places[:, i]) ** 2).sum(axis=1), kind="stable")
        found = [neighbour(places[:, i], places, k, i, np.empty(40, np.int64)) for k in range(5)]
        assert found == list(order[1:6])


def test_cross_generation_children_follow_equations_7_and_8():
    X, before = np.array([[1.0], [10], [100]]), np.array([[0.5], [7], [60]])
    places = np.array([[0, 1, 9]] * 2)
    scale = np.array([0.5, 1, 2])
    wide = (np.array([-1e3]), np.array([1e3]))

    def children(share, seed):
        return cross_generation(
            X, places, before, places, scale, (1.0, 1.0), 1, share, *wide, 0, new_stream(seed)
        )[:, 0]

    assert list(children(1.0, 0)) == [10 + 0.5 * (10 - 0.5), 1 + 1 * (1 - 7), 10 + 2 * (10 - 60)]
    assert {children(0.0, seed)[0] for seed in range(200)} == set(
        (1 + 0.5 * (X - before.T)).ravel()
    )


pytestmark = pytest.mark.xdist_group("cgde")


@pytest.mark.parametrize(("previous_generation", "lag"), [(True, 1), (False, 0)])
def test_which_generation_stands_for_the_previous_one(previous_generation, lag):
    current, previous = [], []

    class Watched(modo.CGDE):
        def ask(self, run, state):
            current.append(np.vstack([state.points.X.T, state.places]))
            previous.append(np.vstack([state.previous.X.T, state.previous_places]))
            return super().ask(run, state)

    modo.minimize("zdt1", Watched(previous_generation=previous_generation), evaluations=600, seed=1)
    assert not np.array_equal(current[1], current[2])
    np.testing.assert_array_equal(previous[lag:], current[: len(current) - lag])
