import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import modo
from modo.algorithms.dde.method import by_contribution, contributions
from tests.helpers import objectives, plain_ranks, random_set, seeds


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


def test_selection_by_crowding_keeps_the_best_fronts_and_changes_no_child():
    problem = modo.get_problem("zdt1", n_var=3)
    seen = {}
    for selection in ("delta_p", "crowding"):
        algorithm = modo.DDE(population=20, selection=selection)
        optimizer = modo.Optimizer(problem, algorithm, evaluations=40, seed=1)
        seen[selection] = []
        while not optimizer.done:
            F, _ = problem.evaluate(optimizer.ask())
            optimizer.tell(F)
            seen[selection].extend(F)
    np.testing.assert_array_equal(seen["delta_p"], seen["crowding"])

    pool = np.array(seen["crowding"])
    kept = (pool[:, None] == optimizer.result().population.F).all(axis=2).any(axis=1)
    ranks = plain_ranks(pool, np.zeros(40))
    assert ranks[kept].max() <= ranks[~kept].min()
