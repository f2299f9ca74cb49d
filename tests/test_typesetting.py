"""Every committed table fits the page of LaTeX's article class, and every report compiles."""

import re
import shutil
import subprocess

import pytest

import modo
from modo.papers.marks import MARKS, marked
from modo.study.cells import number
from modo.study.table import Table
from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")

REPORTS = sorted(ROOT.glob("figures/variants/*/report.tex"))
NAMES = ["my_de & 50%", r"a\b{c}~^#$x$", "<b>|[1]*", "=1+1", "_ε-DE", "[x]", "W" * 80, "a b " * 40]


def faults(document, folder, cwd=None):
    """What pdflatex reports: errors, and whatever is too wide or too high for its page."""
    command = ["pdflatex", "-interaction=nonstopmode", "-output-directory", folder, document]
    subprocess.run(command, cwd=cwd or folder, capture_output=True)
    log = (folder / document.with_suffix(".log").name).read_text(errors="replace")
    assert "Output written" in log, log[-2000:]
    return re.findall(r"(?m)^(?:!|Overfull|.*too large).*\n.*", log)


def faults_of(bodies, folder, packages=""):
    document = folder / "tables.tex"
    body = "\n\\clearpage\n".join(bodies)
    document.write_text(
        f"\\documentclass{{article}}{packages}\\begin{{document}}\n{body}\n\\end{{document}}",
        encoding="utf-8",
    )
    return faults(document, folder)


def test_no_committed_table_overflows(tmp_path):
    tables = sorted({*ROOT.glob("figures/**/*.tex")} - {*REPORTS})
    assert len(tables) > 80
    assert faults_of([table.read_text() for table in tables], tmp_path) == []


def test_a_table_that_is_too_wide_would_be_noticed(tmp_path):
    assert faults_of([rf"\begin{{tabular}}{{l}}{'W' * 50}\end{{tabular}}"], tmp_path)


@pytest.mark.parametrize("report", REPORTS, ids=lambda report: report.parent.name)
def test_a_variants_report_compiles_as_it_stands(report, tmp_path):
    assert faults(report, tmp_path, cwd=report.parent) == []


def test_any_names_and_sizes_fit_both_bare_and_as_a_float(tmp_path):
    runs = [[[0.1 * run, 1e-7], [1e5, 0]] for run in range(3)]
    problems = {f"{name} {n}": "zdt1" for name in NAMES for n in range(5)}
    with pytest.warns(UserWarning, match="beyond"):  # which lengthens the captions
        wide = modo.compare({name: dict.fromkeys(problems, runs) for name in NAMES}, problems)
    marks = Table({"x": marked(v, number(1.5), unsteady=True), "y": marked(v)} for v in MARKS)
    tables = [wide.summary("igd"), wide.ranks(), marks, Table([], "Nothing was run.")]
    assert faults_of([table.to_latex() for table in tables], tmp_path) == []
    floats = [
        table.to_latex(caption=NAMES[1], label=f"tab:{n}", booktabs=True)
        for n, table in enumerate(tables)
    ]
    assert faults_of(floats, tmp_path, r"\usepackage{booktabs}") == []


def test_any_character_compiles_and_those_of_mathematics_are_set_as_such(tmp_path):
    names = [
        "ϵ-DE",
        "ΣΩ µ ϕ",
        "f₁²",
        "Gödel, Łukasz",
        "中文",
        "ą",
        "L∞ →",
        "a\u200bb\x07",
        "🙂" * 30,
    ]
    table = Table(({"name": name} for name in names), " ".join(names))
    assert faults_of([table.to_latex(), table.to_latex(columns=2)], tmp_path) == []
    for expected in r"$\epsilon$-DE", r"$\Sigma$$\Omega$", r"\textsuperscript{2}", "Gödel, Łukasz":
        assert expected in table.to_latex()
