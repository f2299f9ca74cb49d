"""A fork's way from one file to a report."""

import sys

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import modo
from modo.study.table import escape_markdown
from tests.helpers import ROOT, edit, python
from workflow.variants import experiment, files
from workflow.variants.report import Report

JITTER = '''"""Noise & 100% 中."""
import modo

PAPERS = ["demors"]
RUNS = 2

class Jitter(modo.reference.CGDE):
    def ask(self, run, state):
        return state.points.X + run.rng.normal(0, 0.1, state.points.X.shape)
'''


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "variants").mkdir()
    monkeypatch.setattr(files, "FOLDER", tmp_path / "variants")
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.delitem(sys.modules, "variants", raising=False)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return files.FOLDER


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("state):", "state)", "line 8: SyntaxError"),
        ("import modo", "import nowhere", "line 2: ModuleNotFoundError"),
        ("demors", "demor", "line 4: .*Did you mean 'demors'"),
        ("PAPERS", "PAPER", "line 1: .*Name the protocols"),
        ("= 2", "= 2.5", "line 5: .*RUNS must be a whole number"),
        ("RUNS = 2", "ALGORITHMS = {'nsga2': 'cgde'}", "line 5: .*a name of its own"),
        ("run.rng", "run.generator", "line 9: AttributeError"),
        ("X + run", "X[0] + 0 * sum(run", "line 9: SyntaxError"),
        ("return state.points.X +", "state.points.X[:] +=", "line 7: ValueError: Jitter must ask"),
    ],
)
def test_a_mistake_is_told_with_its_file_and_line(folder, old, new, place):
    (folder / "mine.py").write_text(JITTER.replace(old, new))
    with pytest.raises(files.VariantError, match=f"^variants/mine.py, {place}"):
        experiment.run(files.load("mine"), quick=True, workers=1)


def test_helpers_and_misnamed_files_are_no_variants(folder):
    for name in "mine.py", "_shared.py", "weights.csv", "no good.py":
        (folder / name).touch()
    assert (files.names(), files.misnamed()) == (["mine"], ["variants/no good.py"])


def test_a_win_that_comes_from_the_bound_is_found_out(folder):
    (folder / "mine.py").write_text(
        JITTER.replace("RUNS = 2", "RUNS = 8")
        + "    def first_points(self, run):\n"
        + "        X = super().first_points(run)\n"
        + "        X[:, 1:] = run.lower[1:]\n"
        + "        return X\n"
    )
    answer, shifted = Report(experiment.run(files.load("mine"), workers=1)).answers[-2:]
    assert "in 8 runs against 30" in answer
    assert "over NSGA-II on ZDT1, ZDT3, ZDT6" in shifted


def test_an_examples_report_needs_no_run_beside_its_committed_scores(tmp_path):
    report = Report(experiment.run(files.load("gde3"), workers=1, takes_committed_scores=True))
    committed = (ROOT / "figures/variants/gde3/README.md").read_text()
    assert all(escape_markdown(answer) in committed for answer in report.answers)
    assert report.plots and not list(tmp_path.rglob("*.npz"))


def test_one_file_gives_a_report_and_a_broken_one_stops_nothing_else(copy):
    def snakemake(*arguments, fails=False):
        config = "--config", "scale=quick", "variants=broken,mine"
        return python(copy, "-m", "snakemake", "variants", *arguments, *config, fails=fails)

    (copy / "variants/mine.py").write_text(JITTER)
    (copy / "variants/broken.py").write_text(JITTER.replace("run.rng", "run.generator"))
    assert "variants/broken.py, line 9: AttributeError" in snakemake(fails=True)
    report = (copy / "results/quick/figures/variants/mine/report.tex").read_text()
    assert r"Noise \& 100\%" in report and r"\DeclareUnicodeCharacter{4E2D}" in report
    assert "mine.py" not in snakemake("-n")
    edit(copy / "variants/mine.py", "0.1", "0.2")
    due = snakemake("-n")
    assert "mine.py: running it" in due and "demors: running" not in due


@pytest.mark.parametrize("name", ["zdt1", "dtlz2"])
def test_the_example_gde3_scores_as_pymoos_does(name):
    """With the same F and CR, a uniform start, no jitter, and clipping at the bounds."""
    from pymoo.algorithms.moo.gde3 import GDE3
    from pymoo.operators.sampling.rnd import FloatRandomSampling
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    ours = type(files.load("gde3").algorithms["GDE3"])(population=30)
    theirs = GDE3(
        pop_size=30, F=0.5, CR=0.5, gamma=0, de_repair="to-bounds", sampling=FloatRandomSampling()
    )
    problem, seeds = get_problem(name, n_var=10), range(30)
    fronts = [modo.minimize(problem, ours, evaluations=900, seed=seed).F for seed in seeds]
    fronts += [minimize(problem, theirs, ("n_eval", 900), seed=seed).F for seed in seeds]
    front = modo.get_problem(name).pareto_front(200)
    own, peer = np.reshape([modo.indicators.igd(F, front) for F in fronts], (2, -1))
    assert mannwhitneyu(own, peer).pvalue > 0.01
    assert np.median(own) == pytest.approx(np.median(peer), rel=0.2)
