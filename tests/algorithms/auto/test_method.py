import numpy as np
import pytest

import modo
from modo.algorithms.auto.population import NO_OPERATOR, Subpopulation
from modo.algorithms.auto.screening import screened
from modo.algorithms.auto.space import Space
from modo.experiments.default_optimizer.rivals import AutoWithout
from tests.helpers import assert_same

CENTRES = np.array([[0.3] * 6, [0.6] * 6])


def bowls(x):
    """Its front is sqrt(f0) + sqrt(f1) = 1, whose hypervolume up to (1, 1) is 5/6."""
    return ((x - CENTRES) ** 2).sum(axis=1) / 0.54


def share_reached(X):
    return modo.indicators.hypervolume([bowls(x) for x in X], [1, 1]) * 6 / 5


def solved(function=bowls, algorithm="auto", evaluations=150, callback=None, **kind):
    problem = modo.Problem(function, [(0, 1)] * 6, **kind)
    return modo.minimize(problem, algorithm, evaluations=evaluations, seed=1, callback=callback)


def test_the_model_finds_in_few_evaluations_what_plain_search_does_not():
    assert share_reached(solved().X) > 0.97
    assert share_reached(solved(algorithm=AutoWithout(parts=("model",))).X) < 0.93


@pytest.mark.filterwarnings("ignore:.*NaN")
@pytest.mark.parametrize("bad", [np.nan, 1e12, 1e300])
def test_failures_and_penalties_do_not_break_the_model(bad):
    result = solved(lambda x: (bowls(x)[0], bad) if x[0] > 0.65 or x[1] < 0.25 else bowls(x))
    assert share_reached(result.X) > 0.95


def test_noise_does_not_break_the_model():
    rng = np.random.default_rng(0)
    assert share_reached(solved(lambda x: bowls(x) + 0.03 * rng.standard_normal(2)).X) > 0.88


def test_a_run_cut_short_in_its_opening_is_the_run_with_that_budget():
    cut = solved(evaluations=20_000, callback=lambda result: result.evaluations >= 700)
    np.testing.assert_array_equal(cut.X, solved(evaluations=cut.evaluations).X)


def test_with_many_variables_a_long_run_is_not_behind_nsga2():
    problem = modo.transform(modo.get_problem("dtlz2", n_var=240, n_obj=2), shift=True)
    ours, theirs = (
        modo.indicators.igd(
            modo.minimize(problem, name, evaluations=20_000, seed=1).F, problem.pareto_front()
        )
        for name in ("auto", "nsga2")
    )
    assert ours < 1.2 * theirs


def test_a_run_cut_short_just_after_it_starts_again_keeps_what_it_had():
    cut = solved(evaluations=5000, callback=lambda result: result.evaluations >= 400)
    assert share_reached(cut.X) > 0.98


def test_the_first_population_still_improves_after_the_second_start():
    problem = modo.transform(modo.get_problem("zdt1", n_var=60), shift=True)

    def distance(budget, after):
        def stop(result):
            return result.evaluations >= after

        runs = [modo.minimize(problem, evaluations=budget, seed=s, callback=stop) for s in range(3)]
        return np.mean([modo.indicators.igd(run.F, problem.pareto_front()) for run in runs])

    assert distance(20_000, 2000) < 0.85 * distance(20_000, 1000)


def test_a_long_run_starts_again_from_random_points_and_a_short_one_does_not():
    def spread_after_opening(evaluations):
        seen = []
        solved(
            lambda x: seen.append(x.copy()) or bowls(x),
            evaluations=evaluations,
            callback=lambda result: result.evaluations >= 300,
        )
        return np.std(seen[265:285], axis=0).mean()

    assert spread_after_opening(5000) == pytest.approx(12**-0.5, rel=0.2)
    assert spread_after_opening(2000) < 0.2


def test_a_good_start_is_improved_by_a_long_run():
    problem = modo.transform(modo.get_problem("zdt1", n_var=60), shift=True)
    first = modo.minimize(problem, evaluations=8000, seed=1)
    more = modo.minimize(problem, evaluations=4000, seed=2, initial=first)
    before, after = (modo.indicators.igd(r.F, problem.pareto_front()) for r in (first, more))
    assert after < 0.9 * before


def test_the_model_stands_down_where_it_predicts_nothing():
    def chosen(function):
        rng = np.random.default_rng(0)
        run = modo.Run(np.zeros(6), np.ones(6), np.zeros(6, bool), 2, 100, rng, None)
        X = rng.random((100, 6))
        points = modo.Points(X, np.array([function(x, rng) for x in X]), X[:, :0], np.zeros(100))
        population = Subpopulation(modo.Auto().rules(), Space(run), points.blank(0))
        population.offer(points, np.full(100, NO_OPERATOR), 10)
        population.remember(points)
        return len(screened(population, X[:0], 20, rng))

    assert chosen(lambda x, rng: bowls(x)) == 20
    assert chosen(lambda x, rng: (bowls(x)[0], rng.random())) == 0


def through_a_queue(under_way, evaluations):
    """Points are asked for one at a time, and come back in a random order."""
    problem, rng = modo.Problem(None, [(0, 1)] * 6), np.random.default_rng(0)
    optimizer = modo.Optimizer(problem, evaluations=evaluations, seed=1)
    queue = []
    while not optimizer.done:
        if len(queue) < under_way and len(X := optimizer.ask(1)):
            queue.append(X)
        else:
            X = queue.pop(rng.integers(len(queue)))
            optimizer.tell([bowls(X[0])], X=X)
    return optimizer.result()


def test_points_told_one_at_a_time_give_the_same_result():
    assert_same(through_a_queue(1, 150), solved())


def test_quality_holds_with_many_points_under_way():
    assert share_reached(through_a_queue(64, 400).X) > 0.97


def test_the_best_value_of_each_of_many_objectives_is_kept():
    centres, seen = np.random.default_rng(0).random((15, 6)), []

    def function(x):
        seen.append(((x - centres) ** 2).sum(axis=1) * 10.0 ** np.arange(-7, 8))
        return seen[-1]

    result = solved(function, modo.Auto(population=30), evaluations=1000, n_obj=15)
    assert len(result.F) == 30
    np.testing.assert_array_equal(result.F.min(axis=0), np.min(seen, axis=0))
