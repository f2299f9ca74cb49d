"""A fork's way from one file to a report."""

import re
import sys
import time
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

import modo
from modo.solve.workers.processes import pool_of
from tests.helpers import edit, python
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


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        ('PROBLEMS = ["zdt1"]', "line 11: .*need a budget"),
        ('PROBLEMS = ["zdt1"]\nEVALS = 9\nEvaluation = 9', "line 11: .*Did you mean EVALUATIONS"),
        ('PROBLEMS = ["zdt1"]\nEVALUATIONS = {"zdt2": 500}', "line 12: .*Did you mean 'zdt1'"),
        ('BASELINES = ["nsga"]', "line 11: .*Did you mean 'nsga2'"),
        ('BASELINES = {"Jitter": "nsga2"}', "line 11: .*both a baseline and"),
        ('SWEEP = {"neighbors": [3, 4]}', "line 11: .*Did you mean 'neighbours'"),
        ('SWEEP = {"neighbours": 3}', "line 11: .*needs a list of values"),
        ('SWEEP = {"neighbours": [3, 3]}', "line 11: .*twice"),
        ('SWEEP = {"neighbours": range(10**12)}', "line 11: .*at most 99"),
    ],
)
def test_an_experiment_that_cannot_be_run_is_refused_on_loading(folder, lines, place):
    (folder / "mine.py").write_text(f"{JITTER}\n{lines}\n")
    with pytest.raises(files.VariantError, match=f"^variants/mine.py, {place}"):
        files.load("mine")


def test_a_name_that_is_nearly_ours_gets_a_warning(folder):
    names = "RUN = 5\nSweep = {}\nRNG = 1\nEVALUATIONS = 9\ndef run(): ...\nPapers = []"
    names += "\nproblem = 'zdt1'\nNAME = problem"
    (folder / "mine.py").write_text(JITTER.replace("RUNS = 2", names))
    assert files.load("mine").warnings == (
        "modo does not read RUN. Did you mean RUNS?",
        "modo does not read Sweep. Did you mean SWEEP?",
        "modo does not read Papers. Did you mean PAPERS?",
        "EVALUATIONS is for your own PROBLEMS. A paper's protocol has its own.",
    )


def test_a_restarted_worker_is_told_in_the_log_and_not_in_the_report(monkeypatch, capsys):
    monkeypatch.setenv("LOKY_MAX_MEMORY_LEAK_SIZE", "-1e12")  # every worker is too large
    with pool_of(2) as pool, experiment.warnings_for_report() as messages:
        list(pool.map(time.sleep, [1.1] * 6))  # loky checks a worker's size once a second
        warnings.warn("The runs differ.", stacklevel=1)
    assert messages == ["The runs differ."]
    assert "worker was restarted" in capsys.readouterr().err


def answers_of(folder, source):
    (folder / "mine.py").write_text(source)
    return Report(experiment.run(files.load("mine"), workers=1)).answers


def test_a_win_that_comes_from_the_bound_is_found_out(folder):
    *_, shifted = answers_of(
        folder,
        JITTER.replace("RUNS = 2", "RUNS = 8")
        + "    def first_points(self, run):\n"
        + "        X = super().first_points(run)\n"
        + "        X[:, 1:] = run.lower[1:]\n"
        + "        return X\n",
    )
    assert re.search("takes away its wins over CGDE on ZDT1 and ZDT3", shifted)


def test_an_unchanged_subclass_is_not_credited_with_its_parents_wins(folder):
    source = 'import modo\nPAPERS = ["demors"]\nRUNS = 10\nclass Same(modo.DEMORS): ...'
    answer, shifted = answers_of(folder, source)
    assert "Same is not shown to differ from its parent DEMORS" in answer
    assert re.search(
        r"Of its (\d) wins over other algorithms than its parent, DEMORS has \1", answer
    )
    assert shifted.count("not shown to differ from its parent") == 2 and " wins over" not in shifted


OWN_EXPERIMENT = """
from pathlib import Path
from pymoo.algorithms.moo.nsga2 import NSGA2

def bowls(x):
    offset = float(Path(__file__).with_name("offset.txt").read_text())
    return x @ x, 1000 * (x - offset) @ (x - offset)

PAPERS = []
ALGORITHMS = {"Mine": Jitter(population=20), "Large": Jitter(population=40)}
PROBLEMS = ["zdt1", modo.Problem(bowls, [(0, 1)] * 2)]
EVALUATIONS = {"zdt1": 200, "bowls": 120}
BASELINES = {"Theirs": NSGA2(20), "File": {"zdt1": "fronts.txt"}}
SWEEP = {"neighbours": [3, 5], "population": [10, 20]}
"""


def test_a_files_own_experiment_and_what_an_edit_to_it_repeats(copy):
    def build():
        config = "--cores", "1", "--config", "variants=mine"
        before = set(copy.glob("results/runs/*/*/0.npz"))
        python(copy, "-m", "snakemake", "variants", *config, MODO_RUNS="")
        made = set(copy.glob("results/runs/*/*/0.npz")) - before
        return {(r.record["algorithm"], r.record["name"]) for r in map(modo.load, made)}

    def is_due():
        return "mine.py" in python(copy, "-m", "snakemake", "variants", "-n", "--config", *mine)

    mine = ["variants=mine"]
    (copy / "variants/mine.py").write_text(JITTER + OWN_EXPERIMENT)
    (copy / "variants/offset.txt").write_text("1")
    modo.write_fronts(copy / "variants/fronts.txt", [[(0, 1), (1, 0)], [(0, 1), (0.25, 0.5)]])
    assert {("NSGA2", "bowls"), ("cgde", "bowls")} <= build()
    scores = pd.read_csv(copy / "data/variants/mine/scores.csv").query("protocol != 'audit'")
    swept = scores.dropna(subset="neighbours").groupby(["neighbours", "population"]).size()
    assert swept.to_dict() == dict.fromkeys([(3, 10), (3, 20), (5, 10), (5, 20)], 4)
    assert {"Mine", "Large", "Theirs", "File", "cgde"} < set(scores.algorithm)
    report = (copy / "figures/variants/mine/README.md").read_text()
    assert "too few runs" in report and "chosen on the problems that judge it" in report
    assert "200 evaluations on ZDT1; 120 evaluations on bowls" in report
    headings = re.findall(r"(?m)^#.*", report)
    assert len(headings) == len(set(headings))
    assert "Theirs" in (copy / "results/full/times/mine/times.md").read_text()

    edit(copy / "variants/mine.py", "0.1", "0.2")
    assert {algorithm for algorithm, _ in build()} == {"Jitter"} and not is_due()
    edit(copy / "variants/fronts.txt", "0.5", "0.6")
    assert is_due()


def test_a_baseline_is_run_again_when_its_problem_reads_other_data(copy):
    (copy / "variants/mine.py").write_text(JITTER + OWN_EXPERIMENT.replace(', "File"', "} #"))
    (copy / "variants/offset.txt").write_text("1")
    code = (
        "from workflow.variants import experiment, files;"
        "cells = experiment.experiments_of(files.load('mine'))['own-problems'].cells;"
        "(runs,) = (c for c in cells if (c.cell.label, c.cell.task.name) == ('Theirs', 'bowls'));"
        "print(runs.made()); runs.get(0)"
    )
    assert [python(copy, "-c", code) for _ in range(2)] == ["[]\n", "[0]\n"]
    (copy / "variants/offset.txt").write_text("0.5")
    assert python(copy, "-c", code) == "[]\n"


def test_add_puts_a_named_algorithm_into_a_papers_comparison(copy):
    python(copy, "-m", "snakemake", "--config", "add=spea2", "papers=demors", "scale=quick")
    added = pd.read_csv(copy / "results/quick/added/demors/scores.csv")
    sizes = {"runs": 3, "evaluations": 600, "workers": 1}
    direct = modo.compare("spea2", ["zdt1", "zdt4", "dtlz2"], protocol="demors", **sizes).scores
    pd.testing.assert_frame_equal(added, direct)


def test_one_file_gives_a_report_and_a_broken_one_stops_nothing_else(copy):
    def snakemake(*arguments, fails=False):
        config = "--config", "scale=quick", "variants=broken,mine"
        return python(copy, "-m", "snakemake", "variants", *arguments, *config, fails=fails)

    committed = (copy / "data/demors/scores.csv").read_bytes()
    (copy / "variants/mine.py").write_text(JITTER)
    (copy / "variants/broken.py").write_text(JITTER.replace("run.rng", "run.generator"))
    assert "variants/broken.py, line 9: AttributeError" in snakemake(fails=True)
    report = (copy / "results/quick/figures/variants/mine/report.tex").read_text()
    assert r"Noise \& 100\%" in report and "[U+4E2D]" in report
    assert (copy / "data/demors/scores.csv").read_bytes() == committed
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
