import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.baselines import contributions
from tests.helpers import (
    plain_contributions,
    random_set,
    seeds,
)


@given(seeds, st.integers(2, 6))
def test_exact_contributions(seed, n_obj):
    F, reference = random_set(seed, n_obj, 25)[0], np.full(n_obj, 7.0)
    state = contributions.new_exact(*F.shape)
    state.seen[:] = F.T
    for row in range(25):
        contributions.measure(state, 25, row, reference)
    np.testing.assert_allclose(state.volume, plain_contributions(F, reference), atol=1e-8)
