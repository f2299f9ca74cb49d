"""What the plain classes do beyond their papers' problems. tests/notebooks/ checks their steps."""

import numpy as np
import pytest

import modo
from tests.helpers import curve

KINDS = [getattr(modo.reference, name) for name in modo.reference.__all__]
SQUARE = [(0, 1), (0, 1)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_constraint_that_no_first_point_meets_is_honoured(kind):
    problem = modo.Problem(lambda x: (*curve(x), 3.7 - x[1:].sum()), [(0, 1)] * 5, n_ineq=1)
    result = modo.minimize(problem, kind, evaluations=4010, seed=1)
    assert result.feasible and len(result.F) > 10 and result.X[:, 1:].sum(axis=1).min() >= 3.7
    assert np.median(result.X[:, 1]) < 0.75  # the least feasible value is 0.7


@pytest.mark.parametrize("kind", KINDS)
def test_failed_points_do_not_stop_the_search(kind):
    def function(x):
        return (np.nan,) * 3 if x[0] > 0.5 else (*curve(x), 0.2 - x[1])

    with pytest.warns(UserWarning, match="NaN"):
        result = modo.minimize(
            modo.Problem(function, SQUARE, n_ineq=1), kind, evaluations=2000, seed=1
        )
    assert result.feasible and result.X[:, 0].max() <= 0.5 and np.median(result.X[:, 1]) < 0.25


@pytest.mark.parametrize(("name", "n_obj"), [("DEMORS", 4), ("DDE", 7)])
def test_too_many_objectives_are_refused(name, n_obj):
    problem = modo.get_problem("dtlz2", n_obj=n_obj)
    with pytest.raises(ValueError, match="objectives"):
        modo.minimize(problem, getattr(modo.reference, name), evaluations=500)


def test_one_equation_is_changed_by_overriding_one_method():
    class Still(modo.reference.CGDE):
        def neighbourhood_mutants(self, run, state):
            return state.points.X

    first = modo.minimize("zdt1", Still(), evaluations=100, seed=1)
    still = modo.minimize("zdt1", Still(neighbourhood_share=1), evaluations=500, seed=1)
    np.testing.assert_array_equal(still.F, first.F)
