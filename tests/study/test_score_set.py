from modo.study.score_set import ScoreSet
from tests.helpers import ROOT


def test_a_sheet_of_format_1_still_opens():
    score_set = ScoreSet.read(ROOT / "tests" / "formats" / "scores-1")
    (place,) = score_set.scores
    assert (score_set.scores[place]["igd"], score_set.curves[place]) == (0.25, [0.5, 0.25])
    assert score_set.fronts[place].tolist() == [[0, 1]] and score_set.probes == {
        "sizes-0123456789ab": [{"n": 3}]
    }
