import csv
import io
import shutil
import subprocess

import pytest

from modo.papers.marks import MARKS, marked
from modo.study.table import Table, escape_formula, number

NAMES = ["my_de & 50%", r"a\b{c}~^#$x$", "<b>|[1]*", "=1+1", "_ε-DE"]


def test_names_stay_text_in_every_export():
    table = Table({"name": name, "value": -1.5} for name in NAMES)
    assert [row[0] for row in csv.reader(io.StringIO(table.to_csv()))][1:] == [
        *NAMES[:3],
        "'=1+1",
        NAMES[4],
    ]
    assert r"my\_de \& 50\% & -1.5 \\" in table.to_latex()
    assert r"| &lt;b&gt;\|\[1\]\* | -1.5 |" in table.to_markdown()


@pytest.mark.parametrize("text", ["+1+1", "-1+1", "-(1)", "@x", "\t=1", "-1 (2)+A1"])
def test_a_name_that_a_spreadsheet_would_run_is_quoted(text):
    assert escape_formula(text) == "'" + text


@pytest.mark.parametrize("text", ["-1.5", "-1e-05 (0.2)", "-1,234 (-)", "-", "-inf", "+3%"])
def test_a_measurement_is_not(text):
    assert escape_formula(text) == text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    marks = [{NAMES[0]: marked(verdict, "1\n[2]", unsteady=True)} for verdict in MARKS]
    rows = [{name: name for name in NAMES}, {NAMES[0]: "[x]"}, *marks]
    Table(rows, NAMES[0]).save(tmp_path / "t")
    (tmp_path / "a.tex").write_text(
        r"\documentclass{article}\begin{document}\input{t}\end{document}"
    )
    assert (
        subprocess.run(
            ["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True
        ).returncode
        == 0
    )


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (99.4, 2, "99"),
        (99.7, 2, "100"),
        (100.0, 2, "100"),
        (-9999.6, 4, "-10,000"),
        (12345.6, 4, "12,346"),
        (999_999_999.0, 4, "999,999,999"),
        (2e9, 4, "2e+09"),
    ],
)
def test_a_number_below_a_billion_is_written_out_even_if_it_rounds_up(value, digits, text):
    assert number(value, digits) == text
