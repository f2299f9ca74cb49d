"""The driver's inputs, workers, checkpoints and results."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from conftest import assert_same
from pymoo.problems import get_problem as pymoo_problem

import modo

FORMATS = Path(__file__).parent / "formats"
RUN = {"evaluations": 300, "seed": 1}


def curve(x):
    return x[0], 1 - x[0] ** 0.5 + x[1]


PROBLEM = modo.Problem(curve, [(0, 1), (0, 1)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": [(0, 1), (2, 1)]}, "variable 1"),
        ({"bounds": [(0, np.nan)]}, "variable 0"),
        ({"bounds": [(0, 1), (0, 1), (-np.inf, 1)]}, "variable 2"),
        ({"bounds": [0, 1]}, "one pair a variable"),
        ({"bounds": [(0.2, 0.8)], "integers": [0]}, "no whole number"),
        ({"n_obj": 1}, "n_obj must be at least 2"),
        ({"n_obj": 31}, "n_obj must be at most 30"),
        ({"maximize": [2]}, "maximize must be at most 1"),
        ({"maximize": [True, False]}, "must be a number"),
    ],
)
def test_a_bad_problem_names_the_cause(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        modo.Problem(curve, **{"bounds": [(0, 1)]} | arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"problem": "ztd1"}, "Did you mean 'zdt1'"),
        ({"problem": curve}, "Wrap a function"),
        ({"algorithm": "nsga-2"}, "Did you mean 'nsga2'"),
        ({"evaluations": 1e10}, "at most 1,000,000,000"),
        ({"evaluations": 200.5}, "whole number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"initial": [[0, 2]]}, "Row 0 .* variable 1"),
        ({"algorithm": modo.EpsMyDE(epsilon=(1, 1, 1))}, "3 entries"),
        ({"problem": modo.get_problem("dtlz2", n_obj=12), "algorithm": "dde"}, "limit is"),
    ],
)
def test_a_bad_call_names_the_cause(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        modo.minimize(**{"problem": PROBLEM, "algorithm": "nsga2"} | RUN | arguments)


@pytest.mark.parametrize(
    "answer", [1.0, (1.0,), (1.0, 2.0, 3.0), None, ("1", "2"), (1j, 2), ([1, 2], 3)]
)
def test_a_wrong_answer_is_never_coerced(answer):
    with pytest.raises(modo.EvaluationError, match=r"Evaluation 1 failed.*shape \(2,\)"):
        modo.minimize(modo.Problem(lambda x: answer, [(0, 1)]), "nsga2", **RUN)


def test_every_kind_of_function_gives_the_same_run():
    def plain(x):
        return x[0], 1 - x[0] + x[1]

    def careless(x, buffer=np.empty(2)):  # noqa: B008
        buffer[:], x[:] = plain(x), 9  # it reuses its output, and spoils its input
        return buffer

    kinds = [(plain, False), (numba.njit(plain), False), (careless, False)]
    kinds.append((lambda X: np.column_stack(plain(X.T)), True))
    first, *others = (
        modo.minimize(modo.Problem(f, [(0, 1)] * 2, vectorized=v), "nsga2", **RUN) for f, v in kinds
    )
    for other in others:
        assert_same(first, other)


def test_a_pymoo_problem_is_taken_as_it_is():
    problem = pymoo_problem("bnh")
    result = modo.minimize(problem, "nsga2", **RUN)
    for ours, theirs in zip((result.F, result.G), problem.evaluate(result.X), strict=True):
        np.testing.assert_allclose(ours, theirs)


def test_ask_and_tell_survive_misuse():
    optimizer = modo.Optimizer(PROBLEM, "nsga2", **RUN)
    X = optimizer.ask()
    with pytest.raises(ValueError, match=r"\(100, 2\).*\(99, 2\)"):
        optimizer.tell(X[1:])
    np.testing.assert_array_equal(optimizer.ask(), X)
    optimizer.tell([curve(x) for x in X])
    with pytest.raises(RuntimeError, match="ask"):
        optimizer.tell(X)


def test_worker_processes_take_a_lambda():
    problem = modo.Problem(lambda x: (x[0], 1 - x[0] + x[1]), [(0, 1)] * 2)
    assert_same(*(modo.minimize(problem, "nsga2", workers=n, **RUN) for n in (1, 2)))


def test_a_dead_worker_is_an_error():
    problem = modo.Problem(lambda x: os._exit(1) if x[0] > 0.9 else (x[0], -x[0]), [(0, 1)])
    with pytest.raises(modo.EvaluationError, match="worker") as failure:
        modo.minimize(problem, "nsga2", workers=2, **RUN)
    assert (failure.value.result.population.X <= 0.9).all()


def test_a_killed_run_resumes_in_a_new_process_and_repeats_no_evaluation(tmp_path):
    script = """
import os, sys, modo
calls = 0
def curve(x):
    global calls
    calls += 1
    if calls > int(sys.argv[2]): os.kill(os.getpid(), 9)
    return x[0], 1 - x[0] ** 0.5 + x[1]
problem = modo.Problem(curve, [(0, 1)] * 2)
modo.minimize(problem, "cgde", evaluations=300, seed=1, checkpoint=sys.argv[1])
"""
    path = tmp_path / "a run"
    for calls, total in ((37, 37), (130, 167)):
        assert subprocess.run([sys.executable, "-c", script, path, str(calls)]).returncode == -9
        assert modo.load(path).evaluations == total
        path.write_bytes(path.read_bytes() + b"half a row")
    resumed = modo.minimize(PROBLEM, "cgde", evaluations=300, checkpoint=path)
    assert_same(resumed, modo.minimize(PROBLEM, "cgde", **RUN))


@pytest.mark.parametrize(
    ("spoil", "change", "message"),
    [
        (lambda data: data, {"seed": 2}, "its seed is 1, not 2"),
        (lambda data: data, {"evaluations": 400}, "its budget is 300"),
        (lambda data: data, {"algorithm": modo.CGDE(neighbours=6)}, "its neighbours is 5"),
        (lambda data: data, {"problem": modo.Problem(curve, [(0, 2), (0, 1)])}, "its bounds"),
        (lambda data: data[:-1], {}, "truncated"),
        (lambda data: data[:60], {}, "truncated"),
        (lambda data: b"", {}, "truncated"),
        (lambda data: data[:-99] + b"\xff" + data[-98:], {}, "damaged"),
        (lambda data: data.replace(b"checkpoint 1", b"checkpoint 2"), {}, "Upgrade"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_alone(tmp_path, spoil, change, message):
    call = {"problem": PROBLEM, "algorithm": "cgde", "checkpoint": (path := tmp_path / "run")} | RUN
    modo.minimize(**call)
    path.write_bytes(spoilt := spoil(path.read_bytes()))
    with pytest.raises(ValueError, match=message):
        modo.minimize(**call | change)
    assert path.read_bytes() == spoilt


def test_a_checkpoint_of_changed_code_keeps_its_evaluations(tmp_path, monkeypatch):
    call = RUN | {"checkpoint": tmp_path / "run"}
    before = modo.minimize(PROBLEM, "cgde", **call)
    monkeypatch.setattr(modo.CGDE, "ask", lambda self, run, state: state.points.X / 2)
    with pytest.warns(UserWarning, match="made by other code"):
        after = modo.minimize(modo.Problem(lambda x: 1 / 0, [(0, 1)] * 2), "cgde", **call)
    assert_same(before, after)


def test_files_of_format_1_still_open(tmp_path):
    """Both are of f = (x0, 1 - x0 + x1) with x0 <= 0.9, stopped after 8 of 12 evaluations."""
    saved, logged = modo.load(FORMATS / "result-1.npz"), modo.load(FORMATS / "checkpoint-1")
    for result, size in ((saved, 4), (logged, 8)):
        X, F, G = result.population
        assert (len(X), result.evaluations, result.seed) == (size, 8, 5)
        np.testing.assert_allclose(
            np.c_[F, G], np.c_[X[:, 0], 1 - X[:, 0] + X[:, 1], X[:, 0] - 0.9]
        )
    assert [count for count, _ in saved.history] == [4, 8]
    (tmp_path / "run").write_bytes((FORMATS / "checkpoint-1").read_bytes())
    seen = []
    problem = modo.Problem(lambda x: seen.append(x) or (0.0, 0.0, 0.0), [(0, 1)] * 2, n_ineq=1)
    modo.minimize(problem, modo.NSGA2(population=4), evaluations=12, checkpoint=tmp_path / "run")
    assert len(seen) == 4


def test_a_saved_result_comes_back_whole_and_a_spoilt_one_is_refused(tmp_path):
    result, path = modo.minimize("kita", "nsga2", history=100, **RUN), tmp_path / "result"
    result.save(path)
    assert_same(loaded := modo.load(path), result)
    assert loaded.record == result.record and repr(loaded) == repr(result)
    assert [count for count, _ in loaded.history] == [100, 200, 300]
    np.testing.assert_array_equal(loaded.history[-1].F, result.F)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(ValueError, match="truncated"):
        modo.load(path)
    for about, message in (
        (np.array([print]), "damaged"),
        (np.bytes_(json.dumps({"format": 2})), "Upgrade"),
    ):
        np.savez(tmp_path / "other.npz", about=about)
        with pytest.raises(ValueError, match=message):
            modo.load(tmp_path / "other.npz")


def test_the_compromise_follows_the_weights_and_the_signs():
    problem = modo.Problem(lambda x: (x[0], 1000 * x[0]), [(0, 12)], maximize=[1], integers=[0])
    result = modo.minimize(problem, "nsga2", **RUN)
    frame = result.to_frame()
    assert list(frame) == ["x0", "f0", "f1"] and frame.x0.dtype.kind == "i"
    assert [frame.x0[result.compromise(w)] for w in (None, [3, 1], [0, 1])] == [6, 3, 12]


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_a_plot_draws_every_point_and_takes_any_label(n_obj):
    result = modo.minimize(modo.get_problem("dtlz2", n_obj=n_obj), "nsga2", **RUN)
    ax = result.plot(labels=[r"$\cost$ & 5%"] * n_obj, mark=0)
    ax.figure.canvas.draw()
    assert (len(ax.lines) - 1 if n_obj > 3 else len(ax.lines[0].get_xdata())) == len(result.F)


def test_progress_is_silent_unless_watched_or_asked_for(capsys, monkeypatch):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    modo.minimize(PROBLEM, "nsga2", **RUN)
    assert capsys.readouterr().err == ""
    modo.minimize(PROBLEM, "nsga2", progress=True, **RUN)
    assert "300/300" in capsys.readouterr().err


def test_refine_improves_any_result_without_repeating_it():
    seen = []
    problem = modo.Problem(
        lambda x: seen.append(x) or (x[0], x[0] ** 0.5 - x[1]), [(0, 1)] * 2, maximize=[1]
    )
    rough = modo.minimize(problem, "nsga2", evaluations=100, seed=1)
    refined = modo.refine(problem, rough, evaluations=300, seed=1)
    assert len(seen) == refined.evaluations == 400
    volumes = [modo.indicators.hypervolume(r.F * [1, -1], [1, 0]) for r in (rough, refined)]
    assert volumes[1] > volumes[0] + 0.01


def test_a_variant_of_a_steady_state_algorithm_is_not_bypassed_by_the_compiled_loop():
    class Centre(modo.MOEAD):
        def ask(self, run, state):
            return np.zeros((1, 30))

    assert [0, 1] in modo.minimize("zdt1", Centre, **RUN).F.tolist()
