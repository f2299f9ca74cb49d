import re

import numpy as np
import pytest

import modo
from modo.exhibits import wins
from tests.notebooks.harness import numbers_in_row, output_of, text_of
from tests.notebooks.text.helpers import matches_with, number_in, outcomes, own_span, span_of


def test_cgde():
    paper, text = modo.replicate("cgde"), text_of("cgde")
    runs = paper.comparison
    assert f"match {own_span(paper, 'cgde')} of CGDE's 16" in text
    assert f"match {span_of(paper, lambda seeds: number_in(seeds.count()))} of the 96" in text
    assert matches_with(paper, "cgde, no previous generation") >= matches_with(paper, "cgde")
    means = runs.scores.groupby(["problem", "algorithm"])["igd"].mean().unstack()
    baselines = ["nsga2-de", "nsga2", "moead-de", "moead", "spea2"]
    gaps = means["cgde"] - means[baselines].min(axis=1)
    assert max(matches_with(paper, label) for label in baselines) < matches_with(paper, "cgde") / 2

    def ahead_of(*others):
        def count(seeds):
            return len(wins(seeds.comparison.select(["cgde", *others]), "igd").on_average)

        return span_of(paper, count)

    assert f"best of the six on only {ahead_of(*baselines)}." in text and "Eight to ten" in text
    assert f"beat NSGA-II-DE on {ahead_of('nsga2-de')} problems" in text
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
