from modo.study.score_set import Sheet
from tests.helpers import ROOT


def test_a_sheet_of_format_1_still_opens():
    sheet = Sheet.read(ROOT / "tests" / "formats" / "scores-1")
    (place,) = sheet.scores
    assert (sheet.scores[place]["igd"], sheet.curves[place]) == (0.25, [0.5, 0.25])
    assert sheet.fronts[place].tolist() == [[0, 1]] and sheet.probes == {
        "sizes-0123456789ab": [{"n": 3}]
    }
