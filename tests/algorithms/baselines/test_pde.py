import numpy as np
from hypothesis import given
from scipy.spatial.distance import cdist

from modo.algorithms.baselines.pde import thin_by_two_neighbours
from tests.helpers import random_set, seeds


@given(seeds)
def test_pde_thinning(seed):
    F, rows = random_set(seed, 2, 30)[0], list(range(30))
    while len(rows) > 10:
        del rows[np.sort(cdist(F[rows], F[rows]))[:, 1:3].sum(axis=1).argmin()]
    assert list(np.flatnonzero(thin_by_two_neighbours(F, 10))) == rows
