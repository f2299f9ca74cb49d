import pytest

import modo


@pytest.mark.parametrize(("budget", "first_phase"), [(3000, 2000), (1000, 667)])
def test_demors_splits_its_budget_two_to_one(budget, first_phase):
    problem = modo.get_problem("zdt1")
    optimizer, sizes = modo.Optimizer(problem, "demors", evaluations=budget, seed=1), []
    while not optimizer.done:
        sizes.append(len(X := optimizer.ask()))
        optimizer.tell(problem.evaluate(X)[0])
    assert sizes.count(1) == budget - first_phase and sum(sizes) == budget


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_demors_stays_near_its_archive_size(n_obj):
    result = modo.minimize(
        modo.get_problem("dtlz2", n_obj=n_obj), "demors", evaluations=20_000, seed=1
    )
    assert 40 < len(result.F) < 200


def test_a_resized_grid_keeps_the_size_that_a_fixed_one_loses_with_three_objectives():
    def sizes(grid):
        algorithm = modo.DEMORS(grid=grid)
        runs = (modo.minimize("dtlz2", algorithm, evaluations=3000, seed=s) for s in range(5))
        return [len(run.F) for run in runs]

    assert max(sizes("fixed")) < 70
    assert all(75 <= size <= 135 for size in sizes("resized"))
