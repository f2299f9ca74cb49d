import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.baselines.decomposition import choose_replaced, new_subproblems
from modo.operators.randomness import new_stream
from tests.helpers import (
    objectives,
    points_of,
    random_set,
    seeds,
)


@given(seeds, objectives, st.sampled_from([2, 99]))
def test_moead_replaces_only_what_the_child_improves(seed, n_obj, most):
    F, violation = random_set(seed, n_obj, 31)
    state = new_subproblems(points_of(F[1:], violation[1:]), 5)
    pool = np.arange(30)
    violation[0] = 0
    ideal = F[violation == 0].min(axis=0)
    old, new = ((state.weights * (f - ideal)).max(axis=1) for f in (F[1:], F[0]))
    improved = set(np.flatnonzero((new < old) | (violation[1:] > 0)))
    count = choose_replaced(state, F[1:], violation[1:], F[0], 0.0, pool, most, new_stream(seed))
    assert len(set(state.chosen[:count]) & improved) == count == min(most, len(improved))
