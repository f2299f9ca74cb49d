import re
import shutil
import subprocess
import sys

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


def test_the_toy_paper_runs_once_its_files_are_in_the_package(tmp_path):
    shutil.copytree(ROOT / "modo", tmp_path / "modo")
    text = (ROOT / "docs" / "adding-a-paper.md").read_text()
    (tmp_path / "modo" / "papers" / "toy").mkdir()
    for name, source in re.findall(r"(?s)`(modo/papers/toy/\S+)` has.*?```\w+\n(.*?)```", text):
        (tmp_path / name).write_text(source)
    registry = tmp_path / "modo" / "replicating.py"
    source = registry.read_text().replace("demors, eps_myde", "demors, eps_myde, toy")
    registry.write_text(source.replace("cgde.PAPER,", "cgde.PAPER, toy.PAPER,"))
    command = [sys.executable, "-m", "modo", "replicate", "toy", "--out", "out", "--workers", "1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    table = (tmp_path / "out" / "table-1.csv").read_text()
    assert "ZDT2,published,0.5,0.9" in table
    assert "holds" in (tmp_path / "out" / "claims.csv").read_text()
    assert (tmp_path / "out" / "agreement.png").exists()
