"""The scorecard and its tables, on runs whose scores are given."""

from dataclasses import replace
from functools import partial

import pytest

import modo
from modo.papers import notebooks
from modo.papers.cgde.protocol import study
from modo.papers.paper import Paper, published
from modo.papers.replication import NOT_BORNE_OUT, Replication
from modo.papers.scorecards import grid, tally
from modo.papers.verdicts import Claim, grade
from modo.study.comparison import Comparison
from modo.study.names import title
from modo.study.outcomes import Entry
from modo.study.protocol import Metric, Task

PROBLEMS = "uf1", "uf2", "uf3"


def runs_at(factors):
    """Ten runs a cell, each at a factor times CGDE's published mean."""
    tasks = {p: Task(p, modo.get_problem(p), 1, 10, {"igd": Metric(None)}) for p in PROBLEMS}
    entries = {}
    for label, row in factors.items():
        for problem, factor in zip(PROBLEMS, row, strict=True):
            mean = published("cgde")[problem, label.split(",")[0], "igd"]["mean"]
            rows = [{"feasible": 1, "igd": factor * mean}] * 10
            entries[problem, label] = Entry(rows, None, reconstruction=label == "ccpso")
    return Comparison(tasks, entries, partial(title, {}))


def claims(replication):
    matched = len(replication.cells(algorithm="cgde", verdict="matches"))
    return [Claim("Two match.", grade(matched, 2), "")]


PAPER = Paper("cgde", "", study, {}, claims, {}, published_runs=30)


@pytest.fixture(autouse=True)
def no_notebook(monkeypatch, tmp_path):
    monkeypatch.setattr(notebooks, "IN_WHEEL", tmp_path)


CGDE = {"metrics": ["igd"], "algorithms": ["cgde"]}
FIRST = {"cgde": (1, 1, 100), "ccpso": (1, 100, 100), "cgde, as printed": (100, 1, 1)}
SECOND = FIRST | {"cgde": (1, 100, 100)}


def test_reconstructions_are_counted_apart():
    found = Replication(PAPER, runs_at(FIRST), {})
    assert found.count() == found.count(algorithm="cgde") == "2 of 3"
    assert found.count(reconstructions=True) == found.count(algorithm="ccpso") == "1 of 3"


def test_only_the_runs_that_were_fitted_are_calibrated_and_an_impossible_cell_has_its_reason():
    paper = replace(
        PAPER,
        calibrated={("uf1", "cgde", "igd")},
        not_comparable={("uf3", "cgde", "igd"): "It is below the least possible."},
        printed={"cgde": "cgde, as printed"},
    )
    found = Replication(paper, runs_at(FIRST), {})
    default, printed = (
        [cell["verdict"] for cell in found.cells(algorithm="cgde", reading=reading)]
        for reading in ("default", "as-printed")
    )
    assert default == ["calibrated", "matches", "not comparable"]
    assert printed == ["worse", "matches", "not comparable"]
    assert found.count() == "1 of 1"
    assert "It is below the least possible." in grid(found, "", **CGDE).caption


def test_what_changes_with_the_seeds_is_marked():
    found = Replication(PAPER, runs_at(FIRST), {}, lambda seeds: [runs_at(SECOND)])
    table = grid(found, "", **CGDE)
    assert [(row[0], row[2].split()[-1]) for row in table.rows[::2]] == [
        ("UF1", "matches"),
        ("UF2", "matches†"),
        ("UF3", "worse"),
    ]
    assert table.to_markdown().count(" ✅†") == 1 and table.to_latex().isascii()
    assert found.count_with_second() == "2 of 3 (1†)"
    assert found.count_with_second(algorithm="ccpso") == "1 of 3"
    assert tally(found).rows[0] == ["CGDE", "default", "2 (1†)", "1 (2†)"]
    assert found.show("claims").rows[0][1] == "holds†"


def test_a_failed_check_of_the_text_is_printed_and_other_errors_are_raised(capsys):
    with Replication.checking_the_text():
        assert len(PROBLEMS) == 3
    assert capsys.readouterr().out == ""
    with Replication.checking_the_text():
        assert len(PROBLEMS) == 4
    assert capsys.readouterr().out == f"{NOT_BORNE_OUT} the text here: assert len(PROBLEMS) == 4\n"
    with pytest.raises(ZeroDivisionError), Replication.checking_the_text():
        assert 1 / 0
