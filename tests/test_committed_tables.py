"""Every table in figures/ is what its code gives now, from the committed scores."""

import pytest

import modo
from modo.replicating import PAPERS
from modo.study.table import Table
from tests.helpers import ROOT
from workflow.variants import experiment, files
from workflow.variants.report import Exhibit, Report

FIGURES = ROOT / "figures"


def stems(folder, ending):
    return {file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob(ending)}


def assert_committed(tables, folder):
    assert set(tables) == stems(folder, "*.csv")
    for stem, table in tables.items():
        texts = {"csv": table.to_csv(), "md": table.to_markdown(), "tex": table.to_latex()}
        for ending, text in texts.items():
            assert (folder / f"{stem}.{ending}").read_text(encoding="utf-8") == text, stem


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_tables(name):
    paper, drawn = modo.replicate(name), stems(FIGURES / name, "*.pdf")
    assert drawn < set(paper.exhibits)
    tables = {stem: paper.show(stem) for stem in paper.exhibits if stem not in drawn}
    assert_committed(tables, FIGURES / name)


@pytest.mark.parametrize("name", ["gde3", "inward_step"])
def test_an_examples_tables_and_answer_need_no_run(name, tmp_path):
    report = Report(experiment.run(files.load(name), workers=1, takes_committed_scores=True))
    exhibits = (b for blocks in report.parts.values() for b in blocks if isinstance(b, Exhibit))
    tables = {e.stem: e.content for e in exhibits if isinstance(e.content, Table)}
    assert_committed(tables, FIGURES / "variants" / name)
    page = (FIGURES / "variants" / name / "README.md").read_text(encoding="utf-8")
    assert all(answer in page.replace("\\", "") for answer in report.answers)
    assert not list(tmp_path.rglob("*.npz"))
