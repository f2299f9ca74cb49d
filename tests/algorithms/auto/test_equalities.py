import numpy as np
from hypothesis import given

import modo
from modo.algorithms.auto.space import Planes
from tests.helpers import seeds


def planes_of(equalities, n_var, rng):
    X = rng.random((2 * n_var + 2, n_var))
    planes = Planes(np.ones(n_var, bool))
    for part in np.array_split(X, 3):
        planes.learn(part, np.array([equalities(x) for x in part]))
    return planes


@given(seeds)
def test_projection_onto_the_simplex_is_the_one_that_sorting_gives(seed):
    rng = np.random.default_rng(seed)
    planes = planes_of(lambda x: [x.sum() - 1], 8, rng)
    x = rng.random(8)
    shift = ((np.sort(x)[::-1].cumsum() - 1) / np.arange(1, 9)).max()
    projected = planes.project(x[None], np.ones(8, bool))
    np.testing.assert_allclose(projected[0], np.maximum(x - shift, 0), atol=1e-9)


def test_of_several_equalities_the_linear_ones_are_met_whatever_their_units():
    rng = np.random.default_rng(0)
    planes = planes_of(lambda x: [1e9 * (x[0] - x[1]), x @ x - 1, 1e-9 * (x.sum() - 3)], 6, rng)
    X = planes.project(rng.random((50, 6)), np.ones(6, bool))
    np.testing.assert_allclose(X[:, 0], X[:, 1], atol=1e-9)
    np.testing.assert_allclose(X.sum(axis=1), 3, atol=1e-9)


def test_an_equality_that_bends_outside_the_sample_is_given_up():
    planes = planes_of(lambda x: [max(x.sum(), 1.5) - 1], 20, np.random.default_rng(0))
    assert planes.known
    planes.learn(np.full((1, 20), 0.05), np.array([[0.5]]))
    assert not planes.known


def test_thirty_weights_that_sum_to_one_reach_the_whole_front():
    gains, variances = np.linspace(1, 2, 30), np.linspace(1, 3, 30) ** 2

    def portfolio(W):
        return np.column_stack([W**2 @ variances, -W @ gains, W.sum(axis=1) - 1])

    # By Lagrange, the best weights are in proportion to (gain - level)+ / variance.
    W = np.maximum(gains - (2 - np.geomspace(1e-2, 1e4, 3000))[:, None], 0) / variances
    front = portfolio(W / W.sum(axis=1, keepdims=True))[:, :2]
    problem = modo.Problem(portfolio, [(0, 1)] * 30, n_eq=1, vectorized=True)
    found = modo.minimize(problem, evaluations=5000, seed=1).F
    found, front = ((F - front.min(axis=0)) / np.ptp(front, axis=0) for F in (found, front))
    volumes = [modo.indicators.hypervolume(F, [1.1, 1.1]) for F in (found, front)]
    assert volumes[0] > 0.98 * volumes[1]
    assert found.min(axis=0).max() < 0.01  # the worst of 30 seeds is 0.006


def test_real_variables_make_up_for_rounded_ones():
    def function(x):
        return x[0] + x[2], x[1] - x[0], x[0] + 2 * x[1] + x[2] - 7.3

    problem = modo.Problem(function, [(0, 5)] * 3, n_eq=1, integers=[0], tolerance=1e-8)
    result = modo.minimize(problem, evaluations=100, seed=1)
    assert result.feasible and len(set(result.X[:, 0])) > 2
