import re
from itertools import product

import numpy as np

import modo
from modo.experiments.audit import protocol
from modo.study.store import Runs
from tests.notebooks.harness import numbers_in_row, output_of, text_of


def test_audit():
    paper = modo.replicate("audit")

    def ahead(cell, rows):
        output = output_of("audit", cell)
        return [sum(ratio < 1 for ratio in numbers_in_row(output, row)) for row in rows]

    assert ahead("demors.round", ["DEMORS", "with the", "reflecting"]) == [3, 0, 1]
    rows = ["DDE", "with F = 0.9, not 1", "reflecting", "with aperiodic", "with the"]
    assert ahead("dde.round", rows) == [2, 0, 0, 0, 2]
    assert "best mean on 2 of 2, significantly on 1" in paper.claims[7].evidence
    names = paper.definitions.names

    def wins(form):
        cases = product(names["PAPERS"], names["BUDGETS"])
        return {(a, p, b) for a, b in cases for p in names["problems_won"](paper, a, form, b)}

    assert len(wins("plain")) == 12 and "in 12 cases. Eleven of" in text_of("audit")
    claimed = {(a, p, b) for (a, b), problems in names["CLAIMED"].items() for p in problems}
    assert wins("plain") & claimed == {("demors", p, "short") for p in ("zdt1", "zdt3", "zdt6")}
    outcomes = {tuple(row[:3]): row[3:] for row in paper.show("claimed").rows}
    assert {found[1] for case, found in outcomes.items() if case[0] == "DEMORS"} == {"loss"}
    assert outcomes["DDE", "NSGA-II", "DTLZ1"] == ["win", "tie", "loss"]
    for baseline in "NSGA-II", "SMS-EMOA":
        assert outcomes["DDE", baseline, "DTLZ3"] == ["win", "win", "loss"]
    assert wins("plain") & wins("shifted") == {("eps-myde", "zdt6", "long")}
    won = {name for row in paper.show("survival").rows for name in re.findall(r"\w+\d", row[2])}
    assert won == {"ZDT1", "ZDT3", "ZDT6", "DTLZ7"}
    for host in "MOEA/D-DE", "SMS-EMOA", "NSGA-II on most problems with two":
        assert paper.verdict("CGDE's operator improves " + host) == "holds"
    medians = paper.comparison.scores.groupby(["algorithm", "problem"])["igd_plus"].median()
    assert ((medians["cgde"] / medians["nsga2"]).filter(like="3 objectives") > 1).mean() >= 0.5
    advice = paper.show("advice")
    plain, shifted = (row[advice.columns.index("short budget")] for row in advice.rows[:2])
    assert plain.startswith("DEMORS") and shifted == "SMS-EMOA (1.2), NSGA-II (1.9)"


def test_the_runs_of_a_shifted_problem_take_five_optima_in_turn(tmp_path):
    study = protocol.study(runs=6, evaluations=700, problems=["zdt1"], portability=0)
    cell = next(cell for cell in study.cells if cell.task.name == "zdt1, shifted, short")
    runs, plain = Runs(study, cell, tmp_path), modo.get_problem("zdt1")
    for run in range(6):
        result = runs.get(run)
        F = [modo.transform(plain, shift=True, seed=s).evaluate(result.X)[0] for s in range(5)]
        assert [s for s in range(5) if np.array_equal(F[s], result.F)] == [run % 5]
