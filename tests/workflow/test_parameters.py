import pytest

from modo.replicating import PAPERS
from tests.helpers import ROOT, edit
from workflow.parameters import corrections, disagreements


def test_every_notebook_shows_its_protocols_parameters(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert disagreements(PAPERS) == []


@pytest.mark.parametrize(
    ("old", "new", "protocols"),
    [
        ("runs = 30  #", "runs = 5  #", {"runs": 30}),
        ("scale = 1.0  #", "scale = 0.5  #", {"scale": 1.0}),
        ("scale = 1.0  #", "scale = -1  #", {"scale": 1.0}),
        ("dtlz_variables = 12  #", "dtlz_variables = 7  #", {"dtlz_variables": 12}),
    ],
)
def test_a_notebook_that_sets_another_value_gets_the_protocols(
    old, new, protocols, tmp_path, monkeypatch
):
    notebook = tmp_path / "notebooks" / "demors.ipynb"
    notebook.parent.mkdir()
    notebook.write_bytes((ROOT / "notebooks" / "demors.ipynb").read_bytes())
    edit(notebook, old, new)
    monkeypatch.chdir(tmp_path)
    assert corrections(PAPERS["demors"]) == protocols
    (warning,) = disagreements(["demors"])
    assert new.removesuffix("  #") in warning and "modo/papers/demors/protocol.py" in warning
