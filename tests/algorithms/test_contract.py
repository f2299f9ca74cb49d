"""What holds for every algorithm: those in `ALGORITHMS`, and those of each file in variants/.

A test that takes `algorithm` is for both. One that takes `name` is about how well an algorithm
searches or about its settings, and so is not for variants, which may well be worse.
"""

import dataclasses
import math
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import modo
from tests.helpers import assert_same, plain_dominance
from workflow.variants import files


def param(label, *values):
    return pytest.param(*values, id=label, marks=pytest.mark.xdist_group(label))


def variants():
    """A file with a mistake gives its error, which the fixture below raises."""
    for name in files.names():
        try:
            for label, algorithm in files.load(name).algorithms.items():
                if isinstance(algorithm, modo.Algorithm):
                    yield param(re.sub(r"\W+", "-", f"{name} {label}"), algorithm)
        except files.VariantError as error:
            yield param(name, error)


NAMES = [param(name, name) for name in modo.ALGORITHMS]


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


@pytest.fixture(params=[*(param(n, kind()) for n, kind in modo.ALGORITHMS.items()), *variants()])
def algorithm(request):
    if isinstance(request.param, Exception):
        pytest.fail(str(request.param), pytrace=False)
    return request.param


SQUARE = [(0, 1), (0, 1)]


def curve(x):
    return x[0], 1 - x[0] ** 0.5 + x[1]


def solve(name, function=curve, bounds=SQUARE, evaluations=300, **kind):
    return modo.minimize(
        modo.Problem(function, bounds, **kind), name, evaluations=evaluations, seed=1
    )


def logged(function, seen):
    def wrapper(x):
        seen.append(x.copy())
        return function(x)

    return wrapper


def volume(result):
    return modo.indicators.hypervolume(result.F, [1.1, 2.1])


@pytest.mark.filterwarnings("error::UserWarning")
def test_spends_the_budget_exactly_and_returns_true_values(algorithm):
    seen = []
    budget = 2 * algorithm.population + 7
    result = solve(algorithm, logged(curve, seen), evaluations=budget)
    assert len(seen) == result.evaluations == budget
    np.testing.assert_array_equal(result.population.F, [curve(x) for x in result.population.X])


def test_too_small_a_budget_or_population_is_refused_before_any_evaluation(name):
    seen = []
    least = 10 if name == "auto" else 100
    with pytest.raises(ValueError, match=f"at least {least},"):
        solve(modo.ALGORITHMS[name](population=100), logged(curve, seen), evaluations=least - 1)
    with pytest.raises(ValueError, match="population must be at least 4"):
        modo.ALGORITHMS[name](population=3)
    assert not seen


@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_seed_repeats_and_leaves_the_global_generator_alone(algorithm):
    before = np.random.get_state()[1].copy()
    assert_same(solve(algorithm), solve(algorithm))
    assert_same(*(solve(algorithm, lambda x: (*curve(x), 1.0), n_ineq=1) for _ in range(2)))
    np.testing.assert_array_equal(np.random.get_state()[1], before)


def test_with_no_seed_one_is_drawn_and_recorded(algorithm):
    first, second = (modo.minimize("zdt1", algorithm, evaluations=200) for _ in range(2))
    assert first.seed != second.seed
    assert_same(first, modo.minimize("zdt1", algorithm, evaluations=200, seed=first.seed))


def test_with_nothing_feasible_the_least_violating_points_come_with_a_warning(name):
    with pytest.warns(UserWarning, match="No feasible point"):
        result = solve(name, lambda x: (*curve(x), 1 + x[0]), n_ineq=1, evaluations=1500)
    assert not result.feasible
    assert result.X.shape[1] == result.F.shape[1] == 2 and result.G.shape == (len(result.X), 1)
    assert len(result.X) and result.G.max() < 1.02


def test_an_equality_is_met_to_the_tolerance(name):
    result = solve(
        name, lambda x: (*curve(x), x[0] + x[1] - 1), n_eq=1, tolerance=1e-3, evaluations=4000
    )
    assert result.feasible and np.abs(result.X.sum(axis=1) - 1).max() <= 1e-3


def test_constraints_are_honoured_or_refused(algorithm):
    problem = modo.Problem(lambda x: (*curve(x), 0.5 - x[1]), SQUARE, n_ineq=1)
    try:
        result = modo.minimize(problem, algorithm, evaluations=2000, seed=1)
    except ValueError as error:
        assert "constraint" in str(error) and type(algorithm) not in modo.ALGORITHMS.values()
        return
    assert result.feasible and result.X[:, 1].min() >= 0.5 and np.median(result.X[:, 1]) < 0.58


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_failed_points_are_counted_and_left_out(algorithm, bad):
    seen = []
    with pytest.warns(UserWarning, match="NaN or infinity"):
        result = solve(algorithm, logged(lambda x: (x[0], bad) if x[0] > 0.5 else curve(x), seen))
    assert result.failures == sum(x[0] > 0.5 for x in seen) > 0
    assert len(result.X) > 1 and result.population.X[:, 0].max() <= 0.5


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_when_every_point_fails_the_result_is_empty(algorithm):
    result = solve(algorithm, lambda x: (np.nan, 0.0, 0.0), n_ineq=1)
    assert (result.feasible, result.failures, result.F.shape) == (False, 300, (0, 2))


@pytest.mark.filterwarnings("ignore:.* NaN or infinity")
def test_a_constraint_leads_the_way_out_of_failures(name):
    """One random point in 190,000 is in this ball."""

    def function(x):
        outside = math.dist(x, [0.7] * 6) - 0.1
        return (math.nan, math.nan, outside) if outside > 0 else (*curve(x), outside)

    problem = modo.Problem(function, [(0, 1)] * 6, n_ineq=1)
    result = modo.minimize(problem, name, evaluations=5000, seed=1, callback=lambda r: r.feasible)
    assert result.feasible and np.abs(result.population.F).max() < 2


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_skipped_error_is_a_failure_like_nan(algorithm, vectorized):
    def raising(x):
        if (x[..., 0] > 0.8).any():
            raise OSError("no mesh")
        return np.transpose(curve(x.T))

    problem = modo.Problem(raising, SQUARE, vectorized=vectorized)
    with pytest.warns(UserWarning, match="raised an error. The first .* OSError: no mesh"):
        skipped = modo.minimize(problem, algorithm, evaluations=250, seed=1, errors="skip")
    with pytest.warns(UserWarning, match="NaN or infinity"):
        plain = solve(
            algorithm, lambda x: np.nan if x[0] > 0.8 else raising(x[None])[0], evaluations=250
        )
    assert skipped.failures == plain.failures > 0
    np.testing.assert_allclose(skipped.F, plain.F)


@pytest.mark.parametrize(
    ("raised", "caught"),
    [
        (OSError, modo.EvaluationError),
        (SystemExit, modo.EvaluationError),
        (KeyboardInterrupt, KeyboardInterrupt),
    ],
)
def test_nothing_is_lost_when_the_function_raises(name, raised, caught):
    seen = []

    def function(x):
        if len(seen) == 230:
            raise raised("the licence server is down")
        return curve(x)

    with pytest.raises(caught, match="licence server") as failure:
        solve(name, logged(function, seen), evaluations=1000)
    np.testing.assert_array_equal(failure.value.result.population.X, seen[:229])
    np.testing.assert_array_equal(failure.value.result.population.F, [curve(x) for x in seen[:229]])
    assert raised is KeyboardInterrupt or str(seen[-1].tolist()) in str(failure.value)


def test_a_transposed_answer_is_refused_with_both_shapes(name):
    with pytest.raises(ValueError, match=r"\((\d+), 2\).*\(2, \1\)"):
        solve(name, lambda X: X.T, vectorized=True)


def test_a_fixed_variable_stays_fixed(algorithm):
    seen = []
    solve(algorithm, logged(curve, seen), [(0, 1), (0.5, 0.5)])
    assert {x[1] for x in seen} == {0.5}


def test_integers_are_whole_and_reach_both_ends(name):
    seen, function = [], lambda x: (x[0] + x[1], 3 - x[0] + x[1])
    algorithm = modo.ALGORITHMS[name](population=400)
    result = solve(
        algorithm, logged(function, seen), [(0, 3), (0, 1)], integers=[0], evaluations=500
    )
    assert {x[0] for x in seen} == {0, 1, 2, 3}
    first = np.bincount([int(x[0]) for x in seen[:400]])
    assert first.min() > 60 or name in ("pde", "auto")  # they do not start with 400 uniform points
    assert {tuple(x) for x in result.X} <= {tuple(x) for x in seen}


def test_maximising_is_minimising_the_negative(algorithm):
    plain, turned = (
        solve(algorithm),
        solve(algorithm, lambda x: (curve(x)[0], -curve(x)[1]), maximize=[1]),
    )
    np.testing.assert_array_equal(plain.X, turned.X)
    np.testing.assert_array_equal(plain.F * [1, -1], turned.F)


def test_scales_do_not_stop_the_default_or_an_epsilon_archive_from_spreading(name):
    if name not in ("auto", "eps-myde", "eps-moea", "demors"):
        pytest.skip("its paper works in raw objectives")
    result = solve(name, lambda x: np.multiply(curve(x), [1e-6, 1e6]), evaluations=5000)
    assert np.diff(np.r_[0, np.sort(result.X[:, 0]), 1]).max() < 0.15 and 40 < len(result.X) <= 125


def test_points_piled_on_a_bound_are_not_repeated(algorithm):
    result = solve(algorithm, lambda x: (x[0], 1 - x[0] + x[1]), evaluations=2000)
    assert len(np.unique(result.X, axis=0)) == len(result.X)


def test_stopping_and_resuming_twice_changes_nothing(algorithm, tmp_path):
    seen = []
    problem = modo.Problem(logged(curve, seen), SQUARE)
    run = {"evaluations": 450, "seed": 1, "checkpoint": tmp_path / "run"}
    for stop in (100, 200):
        stopped = modo.minimize(
            problem, algorithm, callback=lambda r, n=stop: r.evaluations >= n, **run
        )
        assert stop <= stopped.evaluations < 450
    assert_same(modo.minimize(problem, algorithm, **run), solve(algorithm, evaluations=450))
    assert len(seen) == 450


@pytest.mark.filterwarnings("error")
def test_a_finished_run_is_extended_and_that_resumes_too(name, tmp_path):
    seen = []
    problem = modo.Problem(logged(curve, seen), SQUARE)
    first = modo.minimize(problem, name, evaluations=230, seed=1, checkpoint=tmp_path / "run")
    (tmp_path / "copy").write_bytes((tmp_path / "run").read_bytes())
    unbroken = modo.minimize(problem, name, evaluations=450, checkpoint=tmp_path / "run")
    assert len(seen) == unbroken.evaluations == 450
    np.testing.assert_array_equal(modo.load(tmp_path / "run").population.X, seen)
    assert volume(unbroken) > volume(first)
    if name not in ("eps-myde", "demors"):  # which plan by their budget
        assert_same(unbroken, solve(name, evaluations=450))
    run = {"evaluations": 450, "checkpoint": tmp_path / "copy"}
    modo.minimize(problem, name, callback=lambda so_far: so_far.evaluations >= 300, **run)
    assert_same(modo.minimize(problem, name, **run), unbroken)
    assert len(seen) == 450 + 220


@pytest.mark.parametrize("size", [7, 300])
def test_a_result_of_any_size_is_a_start_that_costs_nothing(name, size):
    seen = []
    problem = modo.Problem(logged(curve, seen), SQUARE)
    earlier = solve(modo.NSGA2(population=size), evaluations=3 * size)
    result = modo.minimize(problem, name, evaluations=150, seed=1, initial=earlier)
    assert len(seen) == result.evaluations == 150
    assert volume(result) > 0.995 * volume(earlier)
    assert not {tuple(x) for x in seen} & {tuple(x) for x in earlier.population.X}


@pytest.mark.parametrize("seconds", [30.5, 250.5])
def test_no_evaluation_begins_after_the_time(name, seconds, monkeypatch):
    seen = []
    monkeypatch.setattr("time.monotonic", lambda: float(len(seen)))  # a second for each point
    result = modo.minimize(modo.Problem(logged(curve, seen), SQUARE), name, seconds=seconds, seed=1)
    assert result.evaluations == len(seen) == math.ceil(seconds)
    np.testing.assert_array_equal(result.F, [curve(x) for x in result.X])


@pytest.mark.parametrize("problem", ["kita", "dtlz2"])
def test_compiled_loop_ask_and_tell_workers_and_history_all_agree(algorithm, problem):
    problem, run = modo.get_problem(problem), {"evaluations": 430, "seed": 3}
    compiled, optimizer = (
        modo.minimize(problem, algorithm, **run),
        modo.Optimizer(problem, algorithm, **run),
    )
    while not optimizer.done:
        optimizer.tell(np.hstack(problem.evaluate(optimizer.ask())))
    assert_same(compiled, optimizer.result())
    assert_same(compiled, modo.minimize(problem, algorithm, history=70, **run))
    with ThreadPoolExecutor(2) as pool:
        assert_same(compiled, modo.minimize(problem, algorithm, workers=pool, **run))


def test_a_known_point_is_evaluated_first(algorithm):
    seen = []
    problem = modo.Problem(logged(curve, seen), SQUARE)
    modo.minimize(problem, algorithm, evaluations=200, initial=[[0.25, 0.0]])
    assert seen[0].tolist() == [0.25, 0.0]


def test_a_misspelt_setting_names_the_nearest(name):
    with pytest.raises(ValueError, match="Did you mean 'population'"):
        modo.ALGORITHMS[name](populaton=50)
    with pytest.raises(dataclasses.FrozenInstanceError):
        modo.ALGORITHMS[name]().population = 50


@pytest.mark.filterwarnings("ignore:The run ended after", "ignore:bounds is read")
@pytest.mark.parametrize("name", NAMES)  # hypothesis takes no fixture
@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.floats(-1e6, 1e6), st.sampled_from([0, 1e-9, 1, 1e6])), min_size=1, max_size=40
    ),
    st.integers(2, 4),
    st.integers(4, 30),
    st.integers(0, 200),
    st.booleans(),
)
def test_any_sizes_give_a_valid_front(name, spans, n_obj, population, extra, flat):
    bounds, seen = np.array([(low, low + span) for low, span in spans]), []

    def function(x):
        return np.cos(x.sum() * (not flat) + np.arange(n_obj))

    algorithm = modo.ALGORITHMS[name](population=population)
    result = solve(algorithm, logged(function, seen), bounds, population + extra, n_obj=n_obj)
    tried_all = name == "auto" and len(np.unique(seen, axis=0)) == len(seen)
    tiny = (bounds[:, 1] - bounds[:, 0]).max() < 1
    assert len(seen) == result.evaluations
    assert len(seen) == population + extra or (tiny and tried_all)
    assert (bounds[:, 0] <= seen).all() and (bounds[:, 1] >= seen).all()
    np.testing.assert_array_equal(result.F, [function(x) for x in result.X])
    assert not plain_dominance(result.F).any()


def test_it_beats_random_sampling(name):
    problem = modo.get_problem("zdt1", n_var=10)
    front = problem.pareto_front()
    sampled = problem.evaluate(np.random.default_rng(0).random((8000, 10)))[0]
    found = modo.minimize(problem, name, evaluations=8000, seed=1).F
    assert modo.indicators.igd(found, front) < modo.indicators.igd(sampled, front) / 2
