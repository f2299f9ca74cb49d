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
    found = contributions.exact_contributions(F, reference, np.arange(25))
    np.testing.assert_allclose(found, plain_contributions(F, reference), atol=1e-8)
