import numpy as np

import modo
from tests.helpers import plain_ranks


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
