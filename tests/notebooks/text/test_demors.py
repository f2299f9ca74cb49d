from functools import partial

import modo
from modo.exhibits import wins
from tests.notebooks.harness import numbers_in_row, output_of, text_of
from tests.notebooks.text.helpers import matches_with, own_span, span


def test_demors():
    paper, text = modo.replicate("demors"), text_of("demors")
    mean, improved = paper.mean, paper.definitions.names["improved_by_phase_two"]
    assert f"match {own_span(paper, 'demors')} of its 27" in text
    for metric in "epsilon", "raw_epsilon":
        pairs = (s.comparison.select(["demors", "nsga2"], s.problems) for s in paper.seed_sets[:2])
        found = [wins(pair, metric) for pair in pairs]
        assert f"nearer on {span(len(won.on_average) for won in found)} of the nine" in text
        assert [len(won.significant) for won in found] == [6, 6]
    counts = [matches_with(paper, a) for a in ("demors", "demors, Phase I alone", "nsga2")]
    assert counts[0] == max(counts) and f"NSGA-II's match {counts[2]} of the means" in text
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


def test_the_adaptive_grid_keeps_more_points_as_its_caption_says():
    axes = modo.replicate("demors").show("grid").axes
    convex_uniform, convex, concave_uniform, concave = (len(ax.lines[1].get_xdata()) for ax in axes)
    assert convex > convex_uniform and concave > concave_uniform
