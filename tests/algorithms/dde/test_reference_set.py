import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.dde import reference_set
from modo.problems.fronts import non_dominated
from tests.helpers import (
    on_sphere,
    seeds,
)


@given(seeds, st.integers(2, 4), st.booleans())
def test_ddes_pruned_reference_set_equals_the_whole_frame_filtered(seed, k, by_cell):
    rng = np.random.default_rng(seed)
    shapers, front = (non_dominated(on_sphere(rng, n, k).round(1 + seed % 3)) for n in (9, 90))
    ideal, nadir = np.vstack([front, shapers]).min(axis=0), shapers.max(axis=0)
    s = (nadir - ideal).mean() / 4
    axes, expected = [range(int(np.ceil(d / s - 1e-9)) + 1) for d in nadir - ideal], set()
    for wall in range(k):
        rest = np.arange(k) != wall
        for cell in map(
            np.array, itertools.product(*[[0] if j == wall else axes[j] for j in range(k)])
        ):
            x = nadir - cell * s
            if (x <= shapers + 1e-9 * s)[:, rest].all(axis=1).any():  # equation 19
                reach = front < x + s * (1 - 1e-9) if by_cell else front <= x + 1e-9 * s
                lowest = front[reach[:, rest].all(axis=1), wall].min(initial=nadir[wall])
                cell[wall] = np.ceil((nadir[wall] - lowest) / s - 1e-9)
                expected.add(tuple(cell))
    found = reference_set.reference_cells(shapers, front, ideal, nadir, s, by_cell)
    assert sorted(map(tuple, found)) == sorted(expected)
