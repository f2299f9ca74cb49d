import re

import pytest

import modo
from tests.helpers import ROOT


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda path: path.stem
)
def test_the_examples_of_a_page_run_and_its_links_lead_somewhere(path, tmp_path, monkeypatch):
    text, scope = path.read_text(), {"__name__": "__main__"}
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (path.parent / link).exists(), link
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"(?s)```python\n(.*?)```", text):
        exec(example, scope)


def test_the_interface_page_names_all_that_is_public():
    text = (ROOT / "docs" / "interface.md").read_text()
    names = [*modo.__all__, *modo.indicators.__all__, *modo.ALGORITHMS]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
