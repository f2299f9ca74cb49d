import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from modo.algorithms.dde.delta_contributions import by_contribution, contributions
from tests.helpers import objectives, random_set, seeds


@given(seeds, objectives, st.sampled_from([1.0, 2.0]))
def test_delta_p_contributions(seed, n_obj, p):
    F, nadir = random_set(seed, n_obj, 30)[0], np.full(n_obj, 3.0)
    cells = np.random.default_rng(seed).integers(0, 7, (20, n_obj), np.int32)
    distances = cdist(nadir - 0.5 * cells, F)
    owned = np.bincount(owners := distances.argmin(axis=1), distances.min(axis=1) ** p, 30) ** (
        1 / p
    )
    igd, gd = contributions(F, cells, nadir, 0.5, p)
    np.testing.assert_allclose(igd, np.where(np.isin(range(30), owners), owned, -1))
    np.testing.assert_allclose(gd, distances.min(axis=0))
    np.testing.assert_array_equal(by_contribution(igd, gd), np.lexsort((gd, -igd)))
