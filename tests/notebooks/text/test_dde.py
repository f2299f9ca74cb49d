import numpy as np
import pytest

import modo
from modo.papers.dde.recorded import recorded
from modo.reference import dde as reference_dde
from tests.helpers import on_sphere
from tests.notebooks.harness import numbers_in_row, output_of, text_of
from tests.notebooks.text.helpers import matches_with, outcomes, own_span, span, span_of, verdicts


def test_dde():
    paper, text = modo.replicate("dde"), text_of("dde")
    mean, runs = paper.mean, paper.comparison
    names = paper.definitions.names
    best_run, shares_of, exact_seconds = (
        names["best_run"],
        names["shares_of"],
        names["exact_seconds"],
    )
    assert f"match {own_span(paper, 'dde')} of its 24" in text
    as_printed = span_of(paper, lambda seeds: matches_with(seeds, "dde, as printed"))
    assert f"as printed they match {as_printed}." in text
    continuous = [p for p in paper.problems if p not in ("zdt3", "dtlz7")]
    behind = [
        [p for p in continuous if not names["keeps_up"](seeds.mean, p)]
        for seeds in (paper, paper.second)
    ]
    assert behind == [["zdt4", "dtlz5"], ["dtlz5"]] and "on 8 to 9 of the ten" in text
    others = (matches_with(paper, label) for label in ("nsga2", "sms-emoa", "dde, by crowding"))
    assert max(others) <= matches_with(paper, "dde") / 2
    assert verdicts(paper)[:2] == ["holds", "holds"]
    for reading, count in {"default": "8 of 12", "as-printed": "2 of 12"}.items():
        assert paper.count(algorithm="dde", metric="delta1", reading=reading) == count
    unforced = [matches_with(seeds, "dde, no forced variable") for seeds in paper.seed_sets]
    assert all(n > matches_with(s, "dde") for n, s in zip(unforced, paper.seed_sets, strict=True))
    assert f"{span(unforced)} means match" in text
    assert (
        f"makes {unforced[0]} of the 24 means on the reported seeds, and {span(unforced[1:])}"
        in text
    )

    fair, flattered = shares_of(paper), shares_of(paper, of=best_run)
    assert list(fair) == list(range(2, 11)) and min(fair.values()) > 0.95  # "In short"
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
    assert 0.75 < exact_seconds(10) / sum(map(exact_seconds, seconds)) < 0.85  # "Four fifths"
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
