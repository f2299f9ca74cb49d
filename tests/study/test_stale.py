"""Stored runs are reused only if the code gives them still."""

import sys
from importlib import import_module

import numpy as np
import pytest

import modo

SMALL = {"evaluations": 200, "runs": 3, "workers": 1}
SQUARE = [(0, 1)] * 2


def least_f1(problem, algorithm="nsga2", **options):
    """Of each run."""
    comparison = modo.compare({"it": algorithm}, {"mine": problem}, **SMALL | options)
    return np.array([F[:, 0].min() for F in comparison.entries["mine", "it"].fronts()])


def reading(file):
    """A problem that no fingerprint can follow."""
    return modo.Problem(lambda x: (x[0] + float(file.read_text()), 1 - x[0] + x[1]), SQUARE)


def test_an_edit_to_a_file_that_the_function_reads_is_noticed_and_the_old_runs_stay(tmp_path):
    (tmp_path / "offset").write_text("0")
    earlier = modo.compare("nsga2", {"mine": reading(tmp_path / "offset")}, **SMALL)
    (tmp_path / "offset").write_text("100")
    assert least_f1(reading(tmp_path / "offset"), runs=2).min() >= 100
    assert least_f1(reading(tmp_path / "offset")).min() >= 100
    assert earlier.median_front("mine", "nsga2").max() < 3


def test_an_edit_that_changes_nothing_on_the_front_is_noticed(tmp_path):
    weight = tmp_path / "weight"
    problem = modo.Problem(lambda x: (x[0], 1 - x[0] + float(weight.read_text()) * x[1]), SQUARE)
    for text in "1", "2":
        weight.write_text(text)
        comparison = modo.compare("cgde", problem, **SMALL | {"evaluations": 2000})
    assert np.allclose(comparison.median_front("<lambda>", "cgde").sum(axis=1), 1)
    assert len(list((tmp_path / "runs").rglob("*.npz"))) == 6


@pytest.fixture
def model(tmp_path, monkeypatch):
    (tmp_path / "user_model.py").write_text(
        "import modo\n"
        "OFFSET = _cost = 0\n"
        "LAZY = None\n"
        "STEP = 0.1\n"
        "def f(x):\n"
        "    global LAZY\n"
        "    LAZY = LAZY or 0\n"
        "    return x[0] + OFFSET + _cost + LAZY, 1 - x[0] + x[1]\n"
        "class Variant(modo.NSGA2):\n"
        "    def ask(self, run, state):\n"
        "        return state.points.X + STEP * run.rng.standard_normal(state.points.X.shape)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("user_model")
    del sys.modules["user_model"]


@pytest.mark.parametrize("name", ["OFFSET", "_cost", "LAZY"])
def test_an_edit_to_a_global_is_noticed(model, name):
    problem = modo.Problem(lambda x: model.f(x), SQUARE)
    assert least_f1(problem).max() < 1
    setattr(model, name, 100)
    assert least_f1(problem).min() >= 100


def test_runs_that_workers_made_of_other_code_are_made_again_here(model, tmp_path):
    model.OFFSET, model.STEP = 100, 0.5
    with pytest.warns(UserWarning, match="workers computed other runs"):
        both = modo.compare(
            ["nsga2", model.Variant],
            [modo.Problem(model.f, SQUARE), "zdt1"],
            **SMALL | {"workers": 2},
        )
    assert min(F[:, 0].min() for F in both.entries["f", "nsga2"].fronts()) >= 100
    alone = modo.compare(model.Variant, "zdt1", **SMALL, store=tmp_path / "alone")
    assert both.select("Variant", "zdt1").scores.equals(alone.scores)


def test_a_tiny_scale_is_part_of_the_key():
    scaled = [modo.transform(modo.get_problem("zdt1"), scale=[f, 1]) for f in (1e-7, 1e-9)]
    first, second = map(least_f1, scaled)
    np.testing.assert_allclose(first, 100 * second)


def test_an_edit_that_only_an_algorithm_reads_is_noticed(tmp_path):
    class Reads(modo.NSGA2):
        def ask(self, run, state):
            return state.points.X * float((tmp_path / "factor").read_text())

    for text, is_zero in ("0.9", False), ("0", True):
        (tmp_path / "factor").write_text(text)
        assert (least_f1("zdt1", Reads) == 0).tolist() == [is_zero] * 3


def test_an_interrupted_comparison_resumes_though_the_function_counts_its_calls():
    calls = []

    def function(x):
        calls.append(1)
        if len(calls) == 450:
            raise KeyboardInterrupt
        return x[0], 1 - x[0] + x[1]

    with pytest.raises(KeyboardInterrupt):
        least_f1(modo.Problem(function, SQUARE))
    least_f1(modo.Problem(function, SQUARE))
    assert len(calls) == 450 + 2 * 2 + 200  # two points of each stored run, and the third run


def test_a_noisy_functions_runs_are_reused_with_a_warning():
    problem = modo.Problem(lambda x: x + np.random.default_rng().random(2), SQUARE)
    first = least_f1(problem)
    with pytest.warns(UserWarning, match="other values at each call.*unchecked"):
        np.testing.assert_array_equal(least_f1(problem), first)


def test_an_algorithm_that_does_not_repeat_is_named_in_the_table():
    class Unseeded(modo.NSGA2):
        def ask(self, run, state):
            return np.random.default_rng().random(state.points.X.shape)

    with pytest.warns(UserWarning, match="Unseeded does not repeat"):
        comparison = modo.compare([Unseeded, "nsga2"], "zdt1", **SMALL)
    assert "Unseeded does not repeat" in comparison.summary().caption
