import pytest

import modo
from tests.notebooks.harness import numbers_in_row, output_of, text_of
from tests.notebooks.text.helpers import of_the


def test_default_optimizer():
    paper = modo.replicate("default-optimizer")
    text = text_of("default_optimizer")
    count = paper.claims[0].evidence[3:].partition(";")[0]
    assert f"on {count} problems" in text and f"on {of_the(count)} problems" in text
    ranks = paper.show("mean-ranks").to_frame()
    short, *longer = ranks.drop("auto").min() - ranks.loc["auto"]
    assert all(0 < advantage < short for advantage in longer)
    assert ranks["20,000"].drop("auto").idxmin() == "CGDE"
    assert paper.verdict("It has the best mean rank") in ("holds", "partly")
    harder = paper.show("harder").to_frame().droplevel(0).stack()
    behind = [("zdt2 shift n=120", "20,000"), ("long corridor", "5,000")]
    behind += [("long corridor", "20,000"), ("dtlz3 shift 2", "200"), ("zdt4 shift n=6", "5,000")]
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
