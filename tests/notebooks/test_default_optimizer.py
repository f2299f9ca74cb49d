import numpy as np
import pytest

import modo
from modo.algorithms.auto.hypervolume_truncation import best_by_hypervolume
from modo.algorithms.auto.scaling import leads
from modo.operators.points import Points
from tests.helpers import on_sphere
from tests.notebooks.harness import algorithm_of, definitions, factor_apart

NOTEBOOK = "default_optimizer"
MARGIN = 1.05  # of median hypervolumes


def apart(algorithm, problem, evaluations):
    return factor_apart(algorithm, "auto", problem, evaluations, range(3), unit_hypervolume)


def unit_hypervolume(F, front):
    return modo.indicators.hypervolume(F, [1.1] * front.shape[1])


@pytest.mark.parametrize(("problem", "evaluations"), [("kita", 150), ("kursawe", 1000)])
def test_it_scores_as_the_library_does(problem, evaluations):
    assert apart(algorithm_of(NOTEBOOK), problem, evaluations) < MARGIN


def test_a_broken_choice_of_children_is_noticed():
    broken = algorithm_of(NOTEBOOK, broken=("merits.argmax()", "abs(merits).argmax()"))
    problem = modo.get_problem("zdt1", n_var=6)
    assert apart(algorithm_of(NOTEBOOK), problem, 120) < MARGIN < apart(broken, problem, 120)


def test_its_survivors_and_leads_are_the_library_s():
    own = definitions(NOTEBOOK)
    F = on_sphere(np.random.default_rng(0), 30, 2)
    kept = own["survivors"](Points(F, F, F[:, :0], np.zeros(30)), 12).F
    np.testing.assert_array_equal(kept, F[np.sort(best_by_hypervolume(F, np.zeros(30), 12))])
    np.testing.assert_array_equal(own["leads"](F, kept), leads(F, kept))
