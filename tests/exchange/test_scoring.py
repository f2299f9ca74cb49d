"""`modo score`."""

import io
import sys
import warnings

import pytest

from modo import cli


@pytest.fixture
def score(tmp_path, monkeypatch):
    """Runs the command on a console that is cp1252, and gives the cells of what it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)

    def run(text, *flags, front=None):
        (tmp_path / "runs.csv").write_text(text, encoding="utf-8")
        if front:
            (tmp_path / "front.csv").write_text(front)
            flags += "--front", "front.csv"
        console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "argv", ["modo", "score", "runs.csv", *flags])
            patch.setattr(sys, "stdout", console)
            cli.main()
        names, *rows = (line.split(",") for line in console.buffer.getvalue().decode().splitlines())
        return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))

    return run


def test_each_run_gets_a_row(score):
    table = score("1 1\n3 0\n\n0 0\n", "--reference-point", "2,2")
    assert [table[name] for name in ("run", "points", "hv")] == [["1", "2"], ["2", "1"], ["1", "4"]]


@pytest.mark.parametrize("point", ["-1,-2", "-.1e1, -2"])
def test_a_reference_point_may_be_negative(score, point):
    assert score("-3 -5\n", "--reference-point", point)["hv"] == ["6"]


@pytest.mark.parametrize(
    ("runs", "flags", "front"),
    [
        ("t,cost,mass\n9,3,4\n", ["--columns", "cost,mass"], "mass,t,cost\n8,9,6\n"),
        ("t,cost,mass\n9,3,4\n", ["--columns", "cost,mass"], "6 8\n"),
        ("9 3 4\n", ["--columns", "1,2"], "9 6 8\n"),
        ("9 3 4\n", ["--columns", "1,2"], "6 8\n"),
        ("3,000;4,000\n", ["--decimal", ","], "6,000;8,000\n"),
        ("3,000;4,000\n", ["--decimal", ","], "6.0 8.0\n"),
        ("0,1\n3,4\n", ["--header"], "0,1\n6,8\n"),
        ("0,1\n3,4\n", ["--header"], "6,8\n3,9\n"),
        ("1,2\n3.5,4\n", ["--header"], "1,2\n" + "6.5,8.0\n" * 3),
    ],
)
def test_flags_apply_to_the_front_where_they_can(score, runs, flags, front):
    assert score(runs, *flags, front=front)["igd"] == ["5"]


def test_a_name_stays_text_on_any_console(score):
    assert score("method,a,b\n+1+1,1,2\nε-DE,3,4\n")["run"] == ["'+1+1", r"\u03b5-DE"]


@pytest.mark.parametrize(
    ("text", "flags", "advice"),
    [
        ("-6.5 -7.5\n3 -8.5\n", ["--problem", "kita"], "Pass --negated"),
        ("1 2\n", ["--problem", "zdt1", "--maximize", "1"], "Leave out --maximize"),
        ("0,1\n3,4\n", [], "Pass --header or --no-header.$"),
        ("1,234;2,500\n", [], "with --decimal '.' or --decimal ','.$"),
        ("set,a,b\n0.5,2,3\n", [], "with --runs, or pass --runs none for one set.$"),
    ],
)
def test_a_refusal_names_the_flag(score, text, flags, advice):
    with pytest.raises(SystemExit, match=advice):
        score(text, *flags)


def test_the_command_makes_the_checks_that_compare_makes(score):
    with pytest.warns(UserWarning, match="1 of its points left out"):
        table = score("0.0 4.5\n3.0 4.5\n", front="3.0 0.5\n0.0 4.5\n")
    assert table["igd"] == ["2.5"] and table["points"] == ["2"]
    with pytest.warns(UserWarning, match="beyond the reference front"):
        score("0.25 0.2\n", "--problem", "zdt1")
