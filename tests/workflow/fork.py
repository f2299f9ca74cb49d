"""A small fork: the manual's toy paper and one variant, at sizes that take seconds."""

import re
import shutil

import nbformat

from tests.helpers import ROOT, edit, python

VARIANT = '''"""A variant with helpers and data."""
import importlib
from pathlib import Path

import modo
from variants._lib import (
    SHIFT,
)

PAPERS = ["toy"]
HERE = Path(__file__).parent
AT_IMPORT = float((HERE / ("at_import" + ".txt")).read_text())
COMPUTED = importlib.import_module("variants._" + "computed").SHIFT


class Mine(modo.reference.CGDE):
    def ask(self, run, state):
        in_run = float((HERE / ("in_run" + ".txt")).read_text())
        return super().ask(run, state) - 0.01 - SHIFT - COMPUTED - AT_IMPORT - in_run
'''
FILES = {
    "mine.py": VARIANT,
    "_lib/__init__.py": "SHIFT = 0.0\n",
    "_computed.py": "SHIFT = 0.0\n",
    "at_import.txt": "0.0\n",
    "in_run.txt": "0.0\n",
    "notes.txt": "0.0\n",
}
TOY = "papers=toy", "variants=mine"


def snakemake(folder, *arguments, config=(), fails=False):
    command = "-m", "snakemake", *arguments, "--config", *TOY, *config
    return python(folder, *command, fails=fails)


def write_notebook(path, cells):
    """`cells` has each cell's source, and its tags."""
    notebook = nbformat.read(ROOT / "notebooks" / "variant.ipynb", as_version=4)
    notebook.cells = [nbformat.v4.new_code_cell(s, metadata={"tags": tags}) for s, tags in cells]
    nbformat.write(notebook, path)


def add_toy_paper(folder):
    text = (ROOT / "docs" / "adding-a-paper.md").read_text()
    text = text.replace("runs=10, evaluations=3000", "runs=2, evaluations=400")
    text = text.replace("runs = 10\nevaluations = 3000", "runs = 2\nevaluations = 400")
    (folder / "modo/papers/toy").mkdir()
    for name, source in re.findall(r"(?s)`(modo/papers/toy/\S+)` has.*?```\w+\n(.*?)```", text):
        (folder / name).write_text(source)
    tags = ["parameters"], [], ["exhibit"], []
    cells = zip(re.findall(r"(?s)```py\n(.*?)```", text), tags, strict=True)
    write_notebook(folder / "notebooks/toy.ipynb", cells)


def make(folder):
    """Built once, so that its data/ and figures/ stand for committed ones."""
    skipped = ".*", "results", "build", "__pycache__", "*.egg-info", "data", "figures", "tests"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(*skipped))
    add_toy_paper(folder)
    audit = folder / "modo/experiments/audit/protocol.py"
    edit(
        audit,
        "runs: int = 20,\n    evaluations: int = 20_000",
        "runs: int = 2,\n    evaluations: int = 700",
    )
    text = re.sub(r"(?m)^PROBLEMS = .*", 'PROBLEMS = ["zdt1"]', audit.read_text())
    audit.write_text(re.sub(r"(?m)^BASELINES = .*", 'BASELINES = ["nsga2"]', text))
    shutil.rmtree(folder / "variants")
    for name, text in FILES.items():
        (folder / "variants" / name).parent.mkdir(exist_ok=True)
        (folder / "variants" / name).write_text(text)
    snakemake(folder)
