"""Statistics, tables, and `compare` with its store."""

import csv
import io
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import modo
from modo.study.fingerprint import fingerprint
from modo.study.sheet import Sheet
from modo.study.statistics import friedman, grade, holm, rank_sum, verdict
from modo.study.table import Table

SMALL = {"evaluations": 400, "runs": 3, "workers": 1}
NAMES = ["my_de & 50%", r"a\b{c}~^#$x$", "<b>|[1]*", "=1+1", "_ε-DE"]
VARIANT = """
import modo
STEP = {step}
def nudge(X):
    return X * {factor} + STEP
class Variant(modo.NSGA2):
    def ask(self, run, state):
        return nudge(state.points.X)
"""


def variant(step=0.0, factor=0.5):
    exec(VARIANT.format(step=step, factor=factor), scope := {"__name__": "__main__"})
    return scope["Variant"]


def test_holm_rank_sum_and_friedman():
    np.testing.assert_allclose(holm([0.04, 0.01, 0.03, 0.6]), [0.09, 0.04, 0.09, 0.6])
    assert rank_sum(np.arange(4.0), np.r_[4, 5, 6, 7.0]) == (pytest.approx(2 / math.comb(8, 4)), 1)
    assert rank_sum(np.r_[np.inf, 1], np.r_[np.inf, 0])[1] == 1.5 / 4
    losses = np.random.default_rng(0).integers(0, 5, (14, 4)) + np.arange(4) / 1
    _, p, critical = friedman(losses)
    assert p == pytest.approx(stats.friedmanchisquare(*losses.T).pvalue)
    assert critical == pytest.approx(2.569 * math.sqrt(4 * 5 / (6 * 14)), rel=1e-3)


@pytest.mark.parametrize(
    (
        "metric",
        "published_sd",
        "measured",
        "sd",
        "expected",
    ),  # the published mean is 0.8, of 25 runs
    [
        ("igd", 0, 0.879, 0, "matches"),
        ("igd", 0, 0.881, 0, "worse"),
        ("igd", 0, 0.719, 0, "better"),
        ("igd", 0.3, 1.099, 0.4, "matches"),
        ("igd", 0.3, 1.101, 0.4, "worse"),
        ("gd", math.nan, 1.139, 0.4, "matches"),
        ("gd", math.nan, 1.14, 0.4, "worse"),
        ("hv", 0, 0.815, 0, "matches"),
        ("hv", 0, 0.817, 0, "better"),
        ("ssc", 0, 0.783, 0, "worse"),
        ("er", 0, 0.849, 0, "matches"),
        ("er", 0, 0.851, 0, "worse"),
        ("coverage:pde", math.nan, 0.851, math.nan, "better"),
        ("igd", 0, math.inf, math.nan, "worse"),
    ],
)
def test_the_verdict_rule(metric, published_sd, measured, sd, expected):
    assert verdict(metric, 0.8, published_sd, measured, sd, 25, 25) == expected


def test_the_grades_of_a_claim():
    assert [grade(12, 12, 12), grade(11, 14, 12), grade(6, 6, 12), grade(5, 11, 12)] == [
        "holds",
        "partly",
        "partly",
        "fails",
    ]


def test_names_stay_text_in_every_export():
    table = Table({"name": name, "value": -1.5} for name in NAMES)
    assert [row[0] for row in csv.reader(io.StringIO(table.to_csv()))][1:] == [
        *NAMES[:3],
        "'=1+1",
        NAMES[4],
    ]
    assert r"my\_de \& 50\% & -1.5 \\" in table.to_latex()
    assert r"| &lt;b&gt;\|\[1\]\* | -1.5 |" in table.to_markdown()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    Table([{name: name for name in NAMES}, {NAMES[0]: "[x]"}], NAMES[0]).save(tmp_path / "t")
    (tmp_path / "a.tex").write_text(
        r"\documentclass{article}\begin{document}\input{t}\end{document}"
    )
    assert (
        subprocess.run(
            ["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True
        ).returncode
        == 0
    )


def test_scores_are_those_of_single_runs_whatever_the_company_and_the_workers(tmp_path):
    alone = modo.compare(["cgde"], ["zdt1"], **SMALL).scores
    together = modo.compare(
        ["nsga2", "cgde"], ["zdt2", "zdt1"], **SMALL | {"workers": 2}, store=tmp_path
    ).scores
    assert together.tail(3).values.tolist() == alone.values.tolist()
    again = modo.minimize("zdt1", "cgde", evaluations=400, seed=alone.seed[2])
    assert alone.igd[2] == pytest.approx(
        modo.indicators.igd(again.F, modo.get_problem("zdt1").pareto_front()), 1e-6
    )


def test_only_missing_runs_and_edited_variants_are_run(tmp_path):
    def stored_after(algorithm, runs=3):
        modo.compare([algorithm, "nsga2"], ["zdt1"], **SMALL | {"runs": runs}, store=tmp_path)
        return {(path, path.stat().st_mtime_ns) for path in tmp_path.rglob("*.npz")}

    first = stored_after(variant())
    assert len(first) == 6 and stored_after(variant()) == first
    assert (
        len(stored_after(variant(step=0.1))) == 9 and len(stored_after(variant(factor=0.6))) == 12
    )
    assert first < (more := stored_after(variant(), runs=4)) and len(more) == 14


def test_a_fingerprint_follows_data_but_not_logs():
    def make(weights, log):
        return lambda x: log.append(x) or weights @ x

    assert (
        fingerprint(make(np.ones(2), []))
        == fingerprint(make(np.ones(2), [1]))
        != fingerprint(make(np.zeros(2), []))
    )


def test_outside_results_join_in_and_infeasible_runs_rank_last(tmp_path):
    problem = modo.Problem(lambda x: (x[0], x[0] - x[1]), [(0, 1)] * 2, maximize=[1], name="mine")
    modo.write_fronts(tmp_path / "far", [[(5 + i, -5), (6 + i, -4)] for i in range(8)])
    algorithms = {
        "nsga2": "nsga2",
        NAMES[0]: {"mine": tmp_path / "far"},
        NAMES[1]: {"mine": [[]] * 8},
    }
    comparison = modo.compare(algorithms, [problem], **SMALL | {"runs": 8})
    assert list(comparison.tests().outcome) == ["win", "win"]
    assert comparison.scores.groupby("algorithm", sort=False).hv.max().tolist()[1:] == [0, 0]
    assert comparison.ranks().rows == [["nsga2", "1.00"], [NAMES[0], "2.00"], [NAMES[1], "3.00"]]
    assert "8 runs infeasible" in comparison.summary().to_csv()
    figures = [comparison.plot_fronts(), comparison.plot_convergence(), comparison.plot_ranks()]
    figures += [comparison.plot_attainment("mine", "nsga2", rival) for rival in (None, NAMES[1])]
    for figure in figures:
        assert figure._repr_png_().startswith(b"\x89PNG") and figure.axes[0].lines


@pytest.mark.parametrize(("runs", "warned"), [(4, True), (5, False)])
def test_a_summary_says_when_no_difference_could_show(runs, warned, tmp_path):
    """Two tests: the least p is 2 x 2 / C(2n, n), which is 0.057 for 4 runs and 0.016 for 5."""
    fronts = {"zdt1": [np.array([[0.5, 1 + run]]) for run in range(runs)]}
    tools = dict.fromkeys("abc", fronts)
    table = modo.compare(tools, ["zdt1"], evaluations=400, runs=runs, store=tmp_path).summary("igd")
    assert ("too few runs" in table.caption) == warned


@pytest.mark.filterwarnings("ignore:The code has changed")
def test_a_variant_joins_a_papers_protocol_and_reuses_its_committed_scores(tmp_path):
    comparison = modo.compare([variant()], ["zdt1"], protocol="demors", runs=4, store=tmp_path)
    assert (
        comparison.algorithms == ["Variant", "demors", "nsga2"]
        and comparison.metrics[0] == "epsilon"
    )
    assert len(list(tmp_path.rglob("*.npz"))) == 4


def test_a_sheet_of_format_1_still_opens():
    sheet = Sheet.read(Path(__file__).parent / "formats" / "sheet-1")
    (place,) = sheet.scores
    assert (sheet.scores[place]["igd"], sheet.curves[place]) == (0.25, [0.5, 0.25])
    assert sheet.fronts[place].tolist() == [[0, 1]] and sheet.probes == {
        "sizes-0123456789ab": [{"n": 3}]
    }
