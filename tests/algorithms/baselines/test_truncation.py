import numpy as np
from hypothesis import given
from scipy.spatial.distance import cdist

from modo.algorithms.baselines.truncation import strength_survival, thin
from tests.helpers import objectives, plain_dominance, random_set, seeds


@given(seeds, objectives)
def test_spea2_truncation(seed, n_obj):
    F, _ = random_set(seed, n_obj, 30)
    rows = list(range(30))
    while len(rows) > 10:
        lists = np.sort(cdist(F[rows], F[rows], "sqeuclidean")).tolist()
        del rows[lists.index(min(lists))]
    assert list(thin(F, np.arange(30), 10)) == rows


@given(seeds, objectives)
def test_spea2_fitness(seed, n_obj):
    F, violation = random_set(seed, n_obj, 50)
    beats = plain_dominance(F, violation)
    expected = beats.sum(axis=1) @ beats + 1 / (2 + np.sort(cdist(F, F))[:, 7])
    rows, fitness = strength_survival(F, violation, 25)
    np.testing.assert_allclose(fitness, expected[rows])
    np.testing.assert_allclose(
        *((fitness, np.sort(expected)[:25]) if (expected < 1).sum() <= 25 else (fitness // 1, 0))
    )
