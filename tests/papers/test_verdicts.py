import math

import pytest

import modo
from modo.papers.replication import COVERAGE
from modo.papers.verdicts import claim_of_wins, grade, verdict
from modo.replicating import PAPERS

METRICS = {"coverage": COVERAGE}  # as the papers' protocols define them
for paper in "demors", "eps-myde-journal":
    METRICS |= PAPERS[paper].study().cells[0].task.metrics


# The published mean is 0.8, of 25 runs. With deviations 0.3 and 0.4, three standard errors are 0.3.
@pytest.mark.parametrize(
    ("metric", "published_sd", "measured", "sd", "expected"),
    [
        ("igd", 0, 0.88, 0, "matches"),
        ("igd", 0, 0.881, 0, "worse"),
        ("igd", 0, 0.719, 0, "better"),
        ("igd", 0.3, 1.099, 0.4, "matches"),
        ("igd", 0.3, 1.101, 0.4, "worse"),
        ("igd", 0.3, 0.534, 0.4, "matches"),
        ("igd", 0.3, 0.533, 0.4, "inconclusive"),
        ("igd", 3, 1.199, 4, "matches"),
        ("igd", 3, 1.201, 4, "inconclusive"),
        ("igd", math.nan, 8.8, 30, "inconclusive"),
        ("gd", math.nan, 1.139, 0.4, "matches"),
        ("gd", math.nan, 1.14, 0.4, "worse"),
        ("hv", 0, 0.815, 0, "matches"),
        ("hv", 0, 0.817, 0, "better"),
        ("hv", 0.3, 0.839, 0.4, "matches"),
        ("hv", 0.3, 0.841, 0.4, "inconclusive"),
        ("ssc", 0, 0.783, 0, "worse"),
        ("er", 0, 0.849, 0, "matches"),
        ("er", 0, 0.851, 0, "worse"),
        ("er", 0.3, 0.899, 0.4, "matches"),
        ("er", 0.3, 0.901, 0.4, "inconclusive"),
        ("coverage", math.nan, 0.851, math.nan, "better"),
        ("igd", 0, math.inf, math.nan, "worse"),
    ],
)
def test_the_verdict_rule(metric, published_sd, measured, sd, expected):
    assert verdict(METRICS[metric], 0.8, published_sd, measured, sd, 25, 25) == expected


def test_fewer_than_ten_values_decide_nothing():
    assert [verdict(METRICS["igd"], 1, 0, 1, 0, runs, 30) for runs in (9, 10)] == [
        "inconclusive",
        "matches",
    ]
    assert verdict(METRICS["sdc"], 1, 0, 0.1, 0, 2, 30) == "inconclusive"


def test_the_grades_of_a_claim():
    assert [grade(found, 12) for found in (12, 11, 6, 5)] == ["holds", "partly", "partly", "fails"]


def test_a_claim_about_means_is_judged_on_means_and_so_is_the_papers_table(tmp_path):
    def runs(*heights):
        return {"zdt1": [[[0, 1 + height], [1, height]] for height in heights]}

    algorithms = {"a": runs(0.1, 0.3, 0.5), "b": runs(0.2, 0.4, 0.6), "twin": runs(0.1, 0.3, 0.5)}
    every = modo.compare(algorithms, ["zdt1"], store=tmp_path)
    theirs = {("zdt1", "a", "igd"): {"mean": 2}, ("zdt1", "b", "igd"): {"mean": 1}}
    pair, twins = every.select(["a", "b"]), every.select(["a", "twin"])
    on_means = claim_of_wins("", pair, "igd", theirs=theirs)
    assert (on_means.verdict, on_means.on_published) == ("holds", "fails")
    assert claim_of_wins("", pair, "igd").verdict == "fails"
    tied = claim_of_wins("", twins, "igd", theirs=theirs)
    assert (tied.verdict, tied.on_published) == ("fails", "")
