import multiprocessing
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest

import modo
from tests.helpers import FORMATS, PROBLEM, RUN, assert_same, curve

EARLIER = modo.minimize(PROBLEM, evaluations=10, seed=1)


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
        status = subprocess.run([sys.executable, "-c", script, path, str(calls)]).returncode
        assert status == (9 if sys.platform == "win32" else -9)
        assert modo.load(path).evaluations == total
        path.write_bytes(path.read_bytes() + b"half a row")
    resumed = modo.minimize(PROBLEM, "cgde", evaluations=300, checkpoint=path)
    assert_same(resumed, modo.minimize(PROBLEM, "cgde", **RUN))


@pytest.mark.parametrize(
    ("spoil", "change", "message"),
    [
        (lambda data: data, {"seed": 2}, "its seed is 1, not 2"),
        (lambda data: data, {"evaluations": 200}, "reached 300 evaluations"),
        (lambda data: data, {"initial": EARLIER}, "its initial Result is None"),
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


def test_a_checkpoint_of_an_earlier_auto_resumes_with_all_its_evaluations(tmp_path):
    """It is of the same function, stopped after 37 of 100 evaluations."""
    (path := tmp_path / "run").write_bytes((FORMATS / "checkpoint-1-auto").read_bytes())
    earlier, seen = modo.load(path), []

    def function(x):
        seen.append(x)
        return x[0], 1 - x[0] + x[1], x[0] - 0.9

    problem = modo.Problem(function, [(0, 1)] * 2, n_ineq=1)
    with pytest.warns(UserWarning, match="made by other code"):
        result = modo.minimize(problem, evaluations=100, checkpoint=path)
    everything = modo.load(path).population.X
    np.testing.assert_array_equal(everything, [*earlier.population.X, *seen])
    assert len(seen) == 63 and not {tuple(x) for x in seen} & {tuple(x) for x in everything[:37]}
    assert modo.indicators.coverage(result.F, earlier.F) == 1
    assert_same(modo.minimize(problem, evaluations=100, checkpoint=path), result)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither these locks nor fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_the_lock_lasts_as_long_as_the_run_and_no_longer(tmp_path):
    run = RUN | {"algorithm": "nsga2", "checkpoint": tmp_path / "run"}
    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[30], daemon=True)

    def meddle(so_far):
        child.start()
        modo.load(run["checkpoint"])
        with pytest.raises(ValueError, match="Another process is using"):
            modo.minimize(PROBLEM, **run)
        return True

    assert modo.minimize(PROBLEM, callback=meddle, **run).evaluations == 100
    time.sleep(0.2)  # for the child to get past its fork
    assert modo.minimize(PROBLEM, **run).evaluations == 300
    child.kill()


@pytest.mark.filterwarnings("error")
def test_a_tiny_run_of_auto_is_inherited_and_its_extension_resumes(tmp_path):
    seen = []
    problem = modo.Problem(lambda x: seen.append(x) or curve(x), [(0, 1)] * 2)
    for budget in (10, 30):
        modo.minimize(problem, evaluations=budget, seed=1, checkpoint=tmp_path / "run")
    (tmp_path / "copy").write_bytes((tmp_path / "run").read_bytes())
    once = modo.minimize(problem, evaluations=70, checkpoint=tmp_path / "run")
    assert len(seen) == len(np.unique(seen, axis=0)) == 70
    assert (once.record["budget"], modo.load(tmp_path / "run").record["inherited"]) == (70, 10)
    modo.minimize(problem, evaluations=50, checkpoint=tmp_path / "copy")
    assert_same(modo.minimize(problem, evaluations=70, checkpoint=tmp_path / "copy"), once)


@contextmanager
def disk_full_at(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("size", [0, 5001])
def test_a_run_without_a_checkpoint_goes_on_when_the_disk_is_full(monkeypatch, size):
    monkeypatch.setattr("modo.solve.checkpoints.journal.MAX_BYTES_IN_MEMORY", 1000)
    seen = []
    problem = modo.Problem(
        lambda x: 1 / 0 if len(seen) == 250 else seen.append(x) or curve(x), [(0, 1)] * 2
    )
    with disk_full_at(size), pytest.raises(modo.EvaluationError) as failure:
        modo.minimize(problem, **RUN)
    np.testing.assert_array_equal(failure.value.result.population.X, seen)


def test_a_full_disk_ends_a_run_with_its_result_and_its_checkpoint_resumes(tmp_path):
    seen = []
    problem = modo.Problem(lambda x: seen.append(x) or curve(x), [(0, 1)] * 2)
    run = RUN | {"checkpoint": tmp_path / "run"}
    with disk_full_at(5001), pytest.raises(OSError, match="could not be written") as failure:
        modo.minimize(problem, **run)
    np.testing.assert_array_equal(failure.value.result.population.X, seen)
    assert modo.load(run["checkpoint"]).evaluations == len(seen) - 1
    with disk_full_at(100), pytest.raises(OSError) as failure:  # a new budget writes a new file
        modo.minimize(problem, **run | {"evaluations": 400})
    assert failure.value.result.evaluations == len(seen) - 1
    assert_same(modo.minimize(problem, **run), modo.minimize(problem, **RUN))
