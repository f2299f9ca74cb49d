import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import modo
from modo.algorithms.baselines.moead import new_subproblems, replace_improved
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
    points, child = points_of(F[1:], violation[1:]), points_of(F[:1], violation[:1])
    count = replace_improved(state, points, child, 0, pool, most, new_stream(seed))
    assert len(set(state.chosen[:count]) & improved) == count == min(most, len(improved))


pytestmark = pytest.mark.xdist_group("moead")


def most_copies(**settings):
    """Every variable mutates, so copies come from replacement alone."""
    algorithm = modo.MOEAD(mutation=1, **settings)
    X = modo.minimize("zdt1", algorithm, evaluations=500, seed=1).population.X
    return np.unique(X, axis=0, return_counts=True)[1].max()


def test_a_child_replaces_no_more_points_than_its_limit():
    assert most_copies(replacements=2) == 2 < most_copies()


def test_only_a_child_bred_among_all_can_replace_more_than_a_neighbourhood():
    assert most_copies(neighbours=3) <= 3 < most_copies(neighbours=3, local_mating=0)
