"""The numbers in each notebook's text, against the committed scores and the committed outputs."""

import re
from functools import partial

import numpy as np
import pytest

import modo
from modo.papers.dde.claims import best_run, exact_seconds, shares_of
from modo.papers.dde.recorded import recorded
from modo.papers.demors.claims import improved
from modo.papers.eps_myde.protocol import BINARY_NSGA2, FIXED_GRID, JOURNAL, recipe
from modo.papers.replication import place_of
from modo.reference import dde as reference_dde
from modo.study.statistics import ALPHA
from tests.helpers import on_sphere
from tests.notebooks.harness import numbers_in_row, output_of, text_of

pytestmark = pytest.mark.filterwarnings("ignore:The code has changed")


def verdicts(paper):
    return [claim.verdict for claim in paper.claims]


def outcomes(paper, pair, metric):
    """The first algorithm's on each problem of the paper's table."""
    tests = paper.comparison.select(pair, paper.problems).tests(metric)
    return dict(zip(tests["problem"], tests["outcome"], strict=True))


def matches_with(paper, algorithm, label):
    """How many of an algorithm's counted means match, if the runs with this label stand for it."""
    cells = [c for c in paper.cells(algorithm=algorithm) if c["verdict"] != "calibrated"]
    places = [place_of(c) for c in cells if not paper.rests_on_reconstruction(c)]
    return sum(paper.judge(p, (p[0], label, p[2]))["verdict"] == "matches" for p in places)


def of_the(count):
    return count.replace(" of ", " of the ")


def check_live_eps_myde(notebook):
    output = output_of(notebook, "both.summary")
    assert output.count("≈") == 2 + 2  # on both problems, in the legend and in the tally


def test_eps_myde_journal():
    paper, text = modo.replicate("eps-myde-journal"), text_of("eps_myde_journal")
    mean = paper.mean
    assert f"match {of_the(paper.count(algorithm='eps-myde'))} published" in text
    for problem in "kursawe", "deb", "kita":
        assert paper.verdict(f"On {problem.title()}, ε-MyDE has the best error") == "holds"
    assert mean("kursawe", JOURNAL, "er") > mean("kursawe", "nsga2", "er")
    assert f"Of the {len(paper.claims)} claims, {verdicts(paper).count('holds')} hold" in text
    assert sum("standard NSGA-II: fails" in claim.evidence for claim in paper.claims) == 4
    assert [c.claim[:7] for c in paper.claims if c.on_published == "fails"] == [
        "On Deb,",
        "On Kita",
    ]
    assert all(mean("deb", a, "trapped") > 0.25 for a in ("nsga2", "pde", "eps-moea"))
    assert mean("deb", "eps-myde", "trapped") == 0
    check_live_eps_myde("eps_myde_journal")

    def against(part, metric="igd_plus"):
        return list(outcomes(paper, ["eps-myde", f"eps-myde, {part}"], metric).values())

    for part in "no archive", "no elitist phase":
        assert against(part) == ["win"] * 5
        ratio = mean("kursawe", f"eps-myde, {part}", "igd_plus") / mean(
            "kursawe", "eps-myde", "igd_plus"
        )
        assert 8 < ratio < 14
    assert set(against("no random phase") + against("no infeasible survivor")) == {"tie"}
    assert against("crowding for boxes").count("win") == 4
    assert against("crowding for boxes", "igd").count("loss") == 4
    infeasible = paper.show("infeasible").to_frame()
    assert 0.015 < infeasible.at[("Kita", "as printed"), "gain in IGD+"] < 0.025
    assert infeasible.at[("Kita", "as printed"), "p for IGD+"] < ALPHA / infeasible.size
    assert infeasible.loc["Golinski"].filter(like="p for").min(axis=None) > ALPHA

    causes = paper.show("causes").rows
    assert f"misses {len(causes)} published means, three of" in text
    assert sum(row[1] == "SC of PDE" for row in causes) == 3
    assert [row[1][:2] for row in causes if row[2] == "unexplained"] == ["SC"] * 6
    assert [row[2] for row in causes if row[1] == "ER"] == [
        "no mutation",
        "the recipe with a shifted grid",
        "dense front",
    ]
    counts = (matches_with(paper, "eps-myde", label) for label in (FIXED_GRID, "eps-myde"))
    assert "a fixed grid matches {} means, where ours matches {}".format(*counts) in text
    assert paper.judge(("kita", "eps-myde", "coverage:nsga2"))["verdict"] == "matches"
    assert next(row[2] for row in causes if row[:2] == ["Golinski", "S"]).startswith("fixed grid")

    assert [round(mean("tamaki", a, "er"), 2) for a in ("eps-myde", "nsga2")] == [0.01, 0.14]
    for algorithm, label in {"eps-myde": JOURNAL, "nsga2": BINARY_NSGA2}.items():
        tried = paper.on_all_seeds(("tamaki", algorithm, "er"), (recipe("tamaki"), label, "er"))
        assert [cell["verdict"] for cell in tried] == ["matches"] * 2
    on_er, on_gd, _ = (c.evidence for c in paper.claims if c.claim.startswith("On Tamaki, NSGA-II"))
    assert "holds by the means" in on_er
    assert "fails by the means, and holds by the median" in on_gd
    elsewhere = paper.show("tamaki-elsewhere").rows
    ours, recipes = (sum("matches" in row[j] for row in elsewhere) for j in (-2, -1))
    assert recipes <= ours

    dense = (mean("kursawe", "eps-myde", metric) for metric in ("er", "dense_er"))
    assert "from {:.2f} to {:.2f}".format(*dense) in text
    floor = paper.show("floor").to_frame()
    assert (floor["GD of perfect points"] / floor["published GD"]).between(0.45, 2.2).all()
    for label, lost in {"eps-myde": ["golinski"], JOURNAL: ["kursawe", "golinski"]}.items():
        found = outcomes(paper, [label, "nsga2, as printed"], "igd_plus")
        assert [problem for problem in found if found[problem] == "loss"] == lost


def test_eps_myde_conference():
    paper, text = modo.replicate("eps-myde-conference"), text_of("eps_myde_conference")
    literal = "eps-myde, as the conference prints it"
    assert f"match {of_the(paper.count(algorithm='eps-myde'))} published" in text
    assert paper.count(algorithm="eps-myde", reading="as-printed") == "0 of 10"
    assert paper.mean("kursawe", literal, "er") > paper.mean("kursawe", "nsga2", "er")
    assert f"Of the {len(paper.claims)} claims below, {verdicts(paper).count('holds')} hold" in text
    (failed,) = (claim for claim in paper.claims if claim.verdict == "fails")
    assert (failed.claim, failed.on_published) == ("On Kita, ε-MOEA has the best spacing.", "fails")
    assert sum("standard NSGA-II: fails" in claim.evidence for claim in paper.claims) == 2
    check_live_eps_myde("eps_myde_conference")

    def ratio(label):
        return paper.mean("kursawe", label, "igd_plus") / paper.mean(
            "kursawe", "eps-myde", "igd_plus"
        )

    assert round(ratio("eps-myde, journal radius"), 1) == 1.5
    assert ratio(literal) > 40 and ratio("eps-myde, parent beats dominating child") < 1.3
    causes = paper.show("causes").rows
    assert [row[2] for row in causes] == ["no mutation", *["unexplained"] * 3]
    gaps = [row[3].value - row[4].value for row in causes[1:]]
    assert f"by {min(gaps):.2f} to {max(gaps):.2f}" in text
    assert f"a GD of {paper.mean('kursawe over n', 'eps-myde', 'gd'):.2f}" in text


def test_demors():
    paper, text = modo.replicate("demors"), text_of("demors")
    mean = paper.mean
    assert paper.count(algorithm="demors").replace(" of ", " of its ") in text
    assert paper.count(algorithm="demors", reading="as-printed") == "7 of 27"
    assert 90 < mean("zdt4", "demors", "epsilon") / 0.0033 < 110

    def behind(label, other):
        return [p for p in paper.problems if mean(p, label, "epsilon") > mean(p, other, "epsilon")]

    assert behind("demors", "nsga2") == ["zdt4", "dtlz2"]
    assert behind("demors, Phase I alone", "demors") == ["dtlz4"]
    median = partial(paper.comparison.median, metric="epsilon")
    ahead = [
        median(p, "demors, ties kept") < median(p, "demors, Phase I alone") for p in paper.problems
    ]
    assert sum(ahead) == 4
    assert improved(paper, "demors", "epsilon") == ["dtlz2", "dtlz4"]
    assert len(improved(paper, "demors, ties kept", "epsilon")) == 8
    assert all("(verdict: holds)" in claim.evidence for claim in paper.claims[-2:])

    assert round(mean("dtlz3", "demors", "ssc"), 3) == 0.999
    assert 45 < mean("dtlz3", "demors", "raw_epsilon") < 55
    assert mean("zdt4", "demors", "points") < 2
    assert mean("dtlz2", "demors, F = 0.5", "epsilon") < 0.0792 < mean("dtlz2", "demors", "epsilon")
    assert paper.missed("better", algorithm="nsga2", metric="ssc") == "zdt1, zdt2, zdt3, zdt6"
    resized = "demors, resized grid"
    sizes = (mean("dtlz2", label, "points") for label in ("demors", resized))
    assert "from {:.0f} points to {:.0f}".format(*sizes) in text
    assert mean("dtlz2", resized, "epsilon") > mean("dtlz2", "nsga2", "epsilon")
    assert all(
        mean(p, resized, "points") == mean(p, "demors", "points") for p in ("dtlz1", "dtlz3")
    )
    sdc = "dtlz2", "demors", "sdc"
    assert paper.judge(sdc)["verdict"] == "matches"
    assert paper.judge(sdc, ours=("dtlz2", resized, "sdc"))["verdict"] == "better"

    for problem in "ZDT1", "ZDT3", "DTLZ2":
        written, compiled, _ = numbers_in_row(output_of("demors", "check.round"), problem)
        assert 1 / 2 < written / compiled < 2
    frozen, written, *_ = numbers_in_row(output_of("demors", "changed.round"), "ZDT1")
    assert frozen < written / 2


def test_dde():
    paper, text = modo.replicate("dde"), text_of("dde")
    mean, runs = paper.mean, paper.comparison
    assert paper.count(algorithm="dde").replace(" of ", " of its ") in text
    assert paper.count(algorithm="dde", reading="as-printed") == "8 of 24"
    assert verdicts(paper)[:2] == ["holds", "holds"]
    for reading, count in {"default": "8 of 12", "as-printed": "2 of 12"}.items():
        assert paper.count(algorithm="dde", metric="delta1", reading=reading) == count
    unforced = (matches_with(p, "dde", "dde, no forced variable") for p in (paper, paper.second))
    assert "makes {} of the 24 means ({} on the second seeds)".format(*unforced) in text

    fair, flattered = shares_of(paper), shares_of(paper, of=best_run)
    assert all(0.008 < flattered[k] - fair[k] < 0.02 for k in range(5, 11))
    assert shares_of(paper, "dde, r by equation 21")[6] < 0.95 < fair[6]
    printed = [mean(f"dtlz2, {k} objectives", "dde, as printed", "hv") for k in (4, 5)]
    assert np.round(printed, 1).tolist() == [0.1, 0]
    seconds = recorded("timings")
    speedup = {m: exact_seconds(m) / seconds[m]["dde"] for m in seconds}
    assert [m for m in speedup if speedup[m] > 1000] == [6, 7, 8, 9, 10]  # "over 1,000 times"
    assert speedup[5] > 500  # "close to that line"
    assert 80 < exact_seconds(5) < 100  # "a minute and a half"
    assert 1500 < exact_seconds(6) < 2400  # "half an hour"
    assert max(row["sms-emoa"] for row in seconds.values()) < 5  # "a few seconds"

    found = outcomes(paper, ["dde", "dde, by crowding"], "delta1")
    assert list(found.values()).count("win") == 6
    assert [p for p in found if found[p] == "loss"] == "zdt3 zdt4 dtlz5 dtlz6 dtlz7".split()
    assert mean("dtlz2, 8 objectives", "dde, by crowding", "hv") < 0.001
    plain = runs.select(["dde, by crowding", "nsga2", "sms-emoa"], ["dtlz1", "dtlz3", "dtlz6"])
    assert set(plain.tests("delta1").outcome) == {"win"}
    assert mean("dtlz2", "dde, r = 20", "hv") < mean("dtlz2", "dde", "hv")

    assert runs.values("dtlz3", "dde", "delta1").max() > 10 * runs.median("dtlz3", "dde", "delta1")
    mended, literal = (mean("dtlz5", name, "delta1") for name in ("dde", "dde, as printed"))
    assert mended < paper.judge(("dtlz5", "dde", "delta1"))["published"] < literal
    assert mean("dtlz5", "dde", "gd") > mean("dtlz5", "dde", "igd")
    assert runs.median("dtlz4", "sms-emoa", "delta1") > 0.5
    sizes = paper.show("dtlz1-size").rows[1:]
    matched = {(row[0], row[1]): sum("matches" in cell for cell in row) for row in sizes}
    assert all(matched["13", seeds] < matched["11", seeds] < 6 for seeds in ("reported", "second"))

    for problem in "zdt6", "dtlz2":
        written, compiled = numbers_in_row(output_of("dde", "both.round"), problem)
        assert written == pytest.approx(compiled, rel=0.15)
    for problem, ratio in {"DTLZ2": 1, "DTLZ5": 0.5}.items():
        original, changed = numbers_in_row(output_of("dde", "changed.summary"), problem)
        assert changed / original == pytest.approx(ratio, abs=0.2)


def test_ddes_resolutions_give_the_sizes_that_its_claims_are_about():
    Q = on_sphere(np.random.default_rng(0), 100, 3)

    def size(r):
        frame = reference_dde.new_frame(Q, Q.min(axis=0), Q.max(axis=0), r)
        return len(reference_dde.fitted(frame, Q, "cells"))

    assert size(5) < 100 and size(20) > 200


def test_cgde():
    paper, text = modo.replicate("cgde"), text_of("cgde")
    runs = paper.comparison
    assert paper.count(algorithm="cgde") == "14 of 16" and of_the(paper.count()) in text
    means = runs.scores.groupby(["problem", "algorithm"])["igd"].mean().unstack()
    baselines = ["nsga2-de", "nsga2", "moead-de", "moead", "spea2"]
    gaps = means["cgde"] - means[baselines].min(axis=1)
    assert f"best of the six on only {(gaps < 0).sum()}" in text
    assert f"beat NSGA-II-DE on {(means['cgde'] < means['nsga2-de']).sum()}" in text
    for part in "no previous generation", "fixed Cr":
        assert "win" not in outcomes(paper, ["cgde", f"cgde, {part}"], "igd").values()
    assert paper.verdict("The previous generation speeds") == "fails"

    assert paper.missed("worse", algorithm="cgde") == "uf3"
    on_uf3 = means.loc["uf3"]
    assert on_uf3["cgde, reflected"] < 0.0970 < on_uf3["cgde"] < on_uf3["cgde, F redrawn"]
    assert paper.missed("inconclusive", algorithm="cgde") == "wfg2"
    usual, stalled = np.split(np.sort(runs.values("wfg2", "cgde", "igd")), [27])
    assert stalled.min() > 10 * usual.mean() and abs(usual.mean() / 0.0135 - 1) < 0.1
    assert gaps[["uf3", "wfg1", "wfg3", "wfg7"]].min() > 0
    assert gaps[["wfg3", "wfg7"]].max() < 0.0002
    assert paper.second.missed("inconclusive", algorithm="cgde") == "none"
    again = paper.second.comparison.select(["cgde", *baselines])
    assert again.best("wfg3", "igd") == again.best("wfg7", "igd") == "cgde"
    assert paper.missed("better", algorithm="nsga2") == "wfg1"
    assert paper.mean("wfg1", "cgde", "igd_arc") < paper.mean("wfg1", "nsga2", "igd_arc")

    shares = re.findall(r"share is (0\.\d+)", output_of("cgde", "class Watched"))
    assert len(shares) == 2 and min(map(float, shares)) > 0.75
    for problem, (low, high) in {"UF2": (0, 0.9), "UF4": (1.1, 9), "WFG4": (0, 0.9)}.items():
        compiled, written = numbers_in_row(output_of("cgde", "check.summary"), problem)
        assert written == pytest.approx(compiled, rel=0.15)
        original, changed = numbers_in_row(output_of("cgde", "change.summary"), problem)
        assert low < changed / original < high


def test_audit():
    paper = modo.replicate("audit")

    def ahead(cell, rows):
        output = output_of("audit", cell)
        return [sum(ratio < 1 for ratio in numbers_in_row(output, row)) for row in rows]

    assert ahead("demors.round", ["DEMORS", "with the", "reflecting"]) == [3, 0, 1]
    rows = ["DDE", "with F = 0.9, not 1", "reflecting", "with aperiodic", "with the"]
    assert ahead("dde.round", rows) == [2, 0, 0, 0, 2]
    wins = "Wins as published: 12. Kept with the optimum shifted: [('eps-myde', 'zdt6', 'long')]"
    assert output_of("audit", "def wins").strip() == wins
    won = {name for row in paper.show("survival").rows for name in re.findall(r"\w+\d", row[2])}
    assert won == {"ZDT1", "ZDT3", "ZDT6", "DTLZ7"}
    for host in "MOEA/D-DE", "SMS-EMOA", "NSGA-II on most problems with two":
        assert paper.verdict("CGDE's operator improves " + host) == "holds"
    medians = paper.comparison.scores.groupby(["algorithm", "problem"])["igd_plus"].median()
    assert ((medians["cgde"] / medians["nsga2"]).filter(like="3 objectives") > 1).mean() >= 0.5
    advice = paper.show("advice")
    plain, shifted = (row[advice.columns.index("short budget")] for row in advice.rows[:2])
    assert plain.startswith("DEMORS") and shifted == "SMS-EMOA (1.2), NSGA-II (1.9)"


def test_default_optimizer():
    paper = modo.replicate("default-optimizer")
    text = text_of("default_optimizer")
    assert f"on {of_the(paper.claims[0].evidence[3:].partition(';')[0])} problems" in text
    assert paper.verdict("It has the best mean rank") in ("holds", "partly")
    harder = paper.show("harder").to_frame().droplevel(0).stack()
    behind = [("zdt2 shift n=120", "20,000"), ("long corridor", "5,000"), ("dtlz3 shift 2", "200")]
    assert list(harder.index[harder < 0.95]) == behind
    assert {row[0] for row in paper.show("losses").rows} >= {"dtlz2 10, 200", "wfg9, 5000"}
    parts = paper.show("ablation").rows
    assert "none" not in [helped for *_, helped, _ in parts]
    harmed = {row[0]: row[-1] for row in parts if row[-1] != "none"}
    assert harmed == {"neighbours": "wfg1, zdt1 shift n=100"}
    output = output_of("default_optimizer", "def score")
    for budget, margin in {"200": 0.08, "1,000": 0.03}.items():
        written, library = numbers_in_row(output, budget)
        assert written == pytest.approx(library, rel=margin)


def test_the_guides():
    assert "holds 5,000 evaluations" in output_of("your_problem", "The checkpoint now")
    check = output_of("your_problem", "def share_of_grid")
    assert "meets every limit: True" in check
    assert numbers_in_row(check, "5,000")[0] > 95
    assert "True" in output_of("your_problem", "overnight =")
    fair = output_of("your_variant", "fair.summary")
    assert re.findall(r"(?m)^zdt1.*([+−≈])$", fair.lower()) == ["−", "+"]
