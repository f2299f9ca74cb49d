"""A notebook is the source of its paper's parameters, tables, figures and claims."""

import json
import shutil

import pandas as pd
import pytest

from modo.papers import notebooks
from modo.replicating import PAPERS, has_other_parameters
from tests.helpers import ROOT, edit, python
from tests.workflow.fork import snakemake, write_notebook
from workflow import reference_cells
from workflow.parameters import study_in_notebook
from workflow.plan import Plan

NEW_CELL = """import matplotlib.pyplot as plt

@paper.exhibit("spread")
def spread(paper):
    figure, ax = plt.subplots()
    ax.plot(paper.comparison.scores["igd"])
    return figure

@paper.exhibit("counts")
def counts(paper):
    return paper.comparison.scores.groupby("algorithm")[["run"]].count()
"""


def test_the_tables_follow_the_parameters_and_the_cells(fork):
    path = fork / "notebooks/toy.ipynb"
    edit(path, "runs = 2", "runs = 3")
    edit(path, r"exhibit(\"agreement\")", r"exhibit(\"renamed\")")
    edit(path, "CGDE beats NSGA-II on both problems.", "Another claim.")
    cells = [
        ("".join(c["source"]), c["metadata"]["tags"]) for c in json.loads(path.read_text())["cells"]
    ]
    write_notebook(path, [*cells[:-1], (NEW_CELL, []), cells[-1]])
    snakemake(fork, "results/full/notebooks/toy.ipynb")
    figures = fork / "figures/toy"
    assert pd.read_csv(figures / "counts.csv").values.tolist() == [["cgde", 6], ["nsga2", 6]]
    assert "Another claim." in (figures / "claims.md").read_text()
    assert {file.name for file in figures.glob("*.pdf")} == {"renamed.pdf", "spread.pdf"}

    shutil.rmtree(fork / "results")
    shutil.rmtree(fork / ".snakemake")
    edit(path, "Table 1: mean", "Another mean")
    snakemake(fork, "figures/toy/table-1.md", config=["scores=committed"])
    assert "Another mean" in (figures / "table-1.md").read_text()
    assert not (fork / "results/runs").exists()


def test_a_paper_with_its_code_in_the_package_still_builds(fork):
    folder = fork / "modo/papers/toy"
    (folder / "protocol.py").unlink()
    for file in (ROOT / "tests/papers/earlier_form").iterdir():
        shutil.copy(file, folder / file.stem)
    cells = [
        ("runs = 2\nevaluations = 400\nsave_to = None", ["parameters"]),
        ("import modo\npaper = modo.replicate('toy', runs=runs, evaluations=evaluations)", []),
    ]
    write_notebook(fork / "notebooks/toy.ipynb", cells)
    python(fork, "-m", "modo", "replicate", "toy", "--out", "out", "--workers", "1")
    assert "ZDT2,published,0.5,0.9" in (fork / "out/table-1.csv").read_text()
    assert "holds" in (fork / "out/claims.csv").read_text() and (fork / "out/fronts.png").exists()


@pytest.mark.parametrize("name", PAPERS)
def test_a_committed_notebook_has_its_protocols_parameters(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert not has_other_parameters(PAPERS[name], study_in_notebook(PAPERS[name], {}))


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """The notebooks and the reference files alone."""
    for folder in "notebooks", "modo/reference":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setattr(notebooks, "IN_WHEEL", tmp_path / "notebooks")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("runs = 30 ", "runs = 0 ", "cannot use runs = 0"),
        ("evaluations = 50_000 ", "evaluations = 10 ", "cannot use evaluations = 10"),
        ("mutation = 0.0 ", "mutation = -1 ", "cannot use mutation = -1"),
        ("mutation = 0.0 ", "mutaton = 0.0 ", "mutaton = 0.0.*Did you mean 'mutation'"),
        ("runs = 30 ", "runs = thirty ", "fails. NameError"),
        (
            "runs = 30 ",
            "runs = population = 30 ",
            "sets the parameter population, but does not use",
        ),
    ],
)
def test_a_value_that_cannot_be_used_is_named_with_its_notebook(checkout, old, new, cause):
    edit(checkout / "notebooks/cgde.ipynb", old, new)
    with pytest.raises(ValueError, match=f"notebooks/cgde.ipynb.*{cause}"):
        study_in_notebook(PAPERS["cgde"], {})


def test_two_versions_of_a_paper_each_get_the_runs_of_their_own_notebook(checkout):
    edit(checkout / "notebooks/eps_myde_conference.ipynb", "runs = 20 ", "runs = 25 ")
    parts = Plan({}).jobs("eps-myde")["pde.all"]
    assert [part.tasks["kita"].runs for part in parts] == [20, 25]


def test_an_edit_is_copied_between_the_algorithm_cells_and_the_reference(checkout):
    def contents():
        return {file: file.read_bytes() for file in checkout.rglob("*.*")}

    plan, before = Plan({}), contents()
    reference_cells.cells_to_reference(plan)
    reference_cells.reference_to_cells(plan)
    assert contents() == before and not reference_cells.differences(plan)

    notebook, file = checkout / "notebooks/cgde.ipynb", checkout / "modo/reference/cgde.py"
    edit(notebook, "current.X + scale", "current.X - scale")
    (warning,) = reference_cells.differences(plan)
    assert "snakemake cells_to_reference --config papers=cgde" in warning
    reference_cells.cells_to_reference(plan)
    assert "current.X - scale" in file.read_text()

    edit(file, "def binomial_crossover(", "# New\nTWO = 2\n\n\ndef binomial_crossover(")
    reference_cells.reference_to_cells(plan)
    cells = notebooks.tagged_cells("cgde", "algorithm").values()
    assert [c for c in cells if "def population_mutation" in c and c.endswith("# New\nTWO = 2")]
    assert not reference_cells.differences(plan)
