import numpy as np
import pytest

import modo


@pytest.mark.parametrize("rows", [[], (), range(0), np.array([])])
def test_taking_no_rows_gives_no_points(rows):
    points = modo.Points(np.ones((3, 4)), np.ones((3, 2)), np.ones((3, 0)), np.zeros(3))
    assert [array.shape for array in points.take(rows)] == [(0, 4), (0, 2), (0, 0), (0,)]
