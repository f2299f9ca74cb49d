import numpy as np
import pytest

import modo
from modo.algorithms.baselines.nsga2 import finite_crowding

FRONT = np.array([(0.0, 4.0), (1.0, 2.0), (3.0, 1.0), (4.0, 0.0)])


def test_a_boundary_point_gets_a_hundred_times_each_largest_value():
    inner = [3 / 4 + 3 / 4, 3 / 4 + 2 / 4]
    assert list(finite_crowding(FRONT)) == [800, *inner, 800]
    assert list(finite_crowding(FRONT - [10, 0])) == [-200, *inner, -200]


@pytest.mark.parametrize(("shift", "ends_kept"), [(0, True), (-10, False)])
def test_finite_crowding_drops_the_ends_of_a_negative_front(shift, ends_kept):
    line = modo.Problem(lambda x: (x[0] + shift, 1 - x[0] + shift), [(0, 1)], 2)
    algorithm = modo.NSGA2(population=8, boundary_crowding="finite")
    first = np.linspace(0, 1, 8)[:, None]
    result = modo.minimize(line, algorithm, evaluations=160, seed=1, initial=first)
    assert (np.ptp(result.X) == 1) == ends_kept
