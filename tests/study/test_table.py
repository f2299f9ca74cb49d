import csv
import io
import re

import pytest

import modo
from modo.study.cells import number
from modo.study.table import Table, escape_formula

NAMES = ["my_de & 50%", r"a\b{c}~^#$x$", "<b>|[1]*", "=1+1", "_ε-DE"]


def test_names_stay_text_in_every_export():
    table = Table({"name": name, "value": -1.5} for name in NAMES)
    assert [row[0] for row in csv.reader(io.StringIO(table.to_csv()))][1:] == [
        *NAMES[:3],
        "'=1+1",
        NAMES[4],
    ]
    assert r"my\_de \& 50\% & $-$1.5 \\" in table.to_latex()
    assert r"| &lt;b&gt;\|\[1\]\* | -1.5 |" in table.to_markdown()


@pytest.mark.parametrize("text", ["+1+1", "-1+1", "-(1)", "@x", "\t=1", "-1 (2)+A1"])
def test_a_name_that_a_spreadsheet_would_run_is_quoted(text):
    assert escape_formula(text) == "'" + text


@pytest.mark.parametrize("text", ["-1.5", "-1e-05 (0.2)", "-1,234 (-)", "-", "-inf", "+3%"])
def test_a_measurement_is_not(text):
    assert escape_formula(text) == text


def summary():
    def runs(*heights):
        return {"zdt1": [[[0, 1 + height], [1, height]] for height in heights]}

    near, far = runs(0, 0.1, 0.2, 0.3, 0.4), runs(10, 11, 12, 13, 14)
    return modo.compare({"nsga2": near, "far": far, "twin": near}, "zdt1").summary("igd_plus")


def test_a_summary_shows_the_papers_names_and_signs_and_its_csv_keeps_its_layout():
    table = summary()
    head, _, row, tally = table.to_markdown().splitlines()[2:]
    assert head == "| problem | NSGA-II | far | twin |"
    assert re.fullmatch(
        r"\| ZDT1 \| \*\*\S+ \(\S+\)\*\* \| \S+ \(\S+\) − \| \*\*\S+ \(\S+\)\*\* ≈ \|", row
    )
    assert tally == "| + / ≈ / − |  | 0 / 0 / 1 | 0 / 1 / 0 |"
    head, row, tally = table.to_csv().splitlines()
    assert (
        head == "problem,nsga2,far,twin" and tally == "better / same / worse,,0 / 0 / 1,0 / 1 / 0"
    )
    assert re.fullmatch(r"zdt1,\S+ \(\S+\),\S+ \(\S+\) - A=0.00,\S+ \(\S+\) = A=0.50", row)


def test_a_frame_has_the_unrounded_numbers():
    frame = Table([{"name": "1.5", "third": 1 / 3, "count": 2}, {"name": "b"}]).to_frame()
    assert frame.loc["1.5"].tolist() == [1 / 3, 2] and frame.loc["b"].isna().all()
    assert summary().to_frame().shape == (1, 3)


def test_decimal_points_stand_below_one_another():
    table = Table({"name": "a", "value": value} for value in (123.5, 0.0125, -7.25))
    assert len({line.index(".") for line in repr(table).splitlines()[1:]}) == 1
    assert (
        r"\phantom{00}0.0125" in table.to_latex() and "&numsp;&numsp;0.0125" in table.to_markdown()
    )


def test_a_float_has_its_caption_label_and_legend():
    text = summary().to_latex(caption="50% of it", label="tab:a_b", booktabs=True)
    assert r"\caption{50\% of it. IGD+ (lower is better)" in text and r"\label{tab:a_b}" in text
    assert r"\toprule" in text and "rule" not in summary().to_latex()
    with pytest.raises(ValueError, match="A label may hold"):
        summary().to_latex(label="a}b")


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
