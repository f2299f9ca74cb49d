"""pymoo's algorithms in a comparison, against `pymoo.optimize.minimize` itself."""

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.age import AGEMOEA
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import modo

SIZE = 15
ONE_RUN = {"runs": 1, "workers": 1}


def directions(problem):
    partitions = {2: 14, 3: 4}[problem.n_obj]
    return get_reference_directions("das-dennis", problem.n_obj, n_partitions=partitions)


MAKERS = {
    "NSGA-III": lambda problem: NSGA3(directions(problem)),
    "RVEA": lambda problem: RVEA(directions(problem)),
    "AGE-MOEA": lambda _: AGEMOEA(pop_size=SIZE),
    "SMS-EMOA": lambda _: SMSEMOA(pop_size=SIZE),
    "C-TAEA": lambda problem: CTAEA(directions(problem)),
    "MOEA/D": lambda problem: MOEAD(directions(problem), n_neighbors=5),
}


@pytest.mark.parametrize("name", MAKERS)
def test_the_front_is_pymoos_own_for_the_same_seed(name):
    problems = {"dtlz2": get_problem("dtlz2"), "bnh": get_problem("bnh")}
    if name == "MOEA/D":
        del problems["bnh"]  # it takes no constraints
    comparison = modo.compare({name: MAKERS[name]}, problems, evaluations=10 * SIZE, **ONE_RUN)
    for (problem, _), entry in comparison.entries.items():
        theirs, seed = problems[problem], entry.rows[0]["seed"]
        F = minimize(theirs, MAKERS[name](theirs), ("n_eval", 10 * SIZE), seed=seed).F
        F = F[moocore.is_nondominated(F)]
        np.testing.assert_array_equal(entry.front(0), F[F[:, 0].argsort()])


@pytest.mark.parametrize("algorithm", [NSGA2(SIZE), GDE3(SIZE), MAKERS["MOEA/D"]])
def test_it_has_our_budget_and_the_problems_own_signs_and_integers(algorithm):
    seen = []

    def function(x):
        seen.append(x)
        return x[0], x[0] ** 2 - x[1]

    problem = modo.Problem(function, [(0, 9), (0, 1)], maximize=[0], integers=[0])
    (entry,) = modo.compare([algorithm], problem, evaluations=100, **ONE_RUN).entries.values()
    result = entry.stored.get(0)
    assert len(seen) == result.evaluations == 100
    np.testing.assert_array_equal(result.F, [function(x) for x in result.X])
    assert result.F[:, 0].max() > 5 and not (result.X[:, 0] % 1).any()


def test_its_runs_are_stored_by_its_settings_and_made_alike_on_workers(tmp_path):
    def scores(size, **options):
        options = {"workers": 1, "store": tmp_path / "a"} | options
        return modo.compare([NSGA2(size)], "zdt1", evaluations=60, runs=2, **options).scores

    first = scores(20)
    assert scores(20).equals(first) and len(list(tmp_path.rglob("*.npz"))) == 2
    assert not scores(30).equals(first)
    assert scores(20, workers=2, store=tmp_path / "b").equals(first)


def test_under_a_protocol_it_has_curves_and_a_column_in_the_papers_table():
    options = {"protocol": "demors", "runs": 2, "evaluations": 200, "workers": 1}
    comparison = modo.compare([MAKERS["NSGA-III"]], ["zdt1", "dtlz2"], **options)
    assert comparison.algorithms == ["NSGA3", "demors", "nsga2"]
    assert "NSGA3" in comparison.published().columns
    assert [len(ax.lines) for ax in comparison.plot_convergence().axes] == [3, 3]


@pytest.mark.parametrize(
    ("algorithm", "problem", "cause"),
    [
        (MAKERS["MOEA/D"], "kita", "MOEAD refuses this problem: .* constraints"),
        (RVEA(np.eye(3)), "zdt1", "do not suit 2 objectives"),
        (NSGA2(500), "zdt1", "evaluations must be at least 500"),
    ],
)
def test_what_it_cannot_run_is_refused_with_the_cause(algorithm, problem, cause):
    with pytest.raises(ValueError, match=cause):
        modo.compare([algorithm], problem, evaluations=100, **ONE_RUN)
