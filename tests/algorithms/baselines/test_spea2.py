import numpy as np
import pytest

import modo

pytestmark = pytest.mark.xdist_group("spea2")


def test_binary_coded_children_lie_on_the_grid_and_a_fixed_variable_stays():
    seen = []

    def function(x):
        seen.append(x.copy())
        return x[0], x[1] - x[0]

    problem = modo.Problem(function, [(0, 7), (-7, 7), (2, 2)])
    modo.minimize(problem, modo.SPEA2(population=21, bits=3), evaluations=400, seed=1)
    values = [set(column) for column in np.round(seen[21:], 9).T]
    assert values == [set(range(8)), set(range(-7, 8, 2)), {2}]
