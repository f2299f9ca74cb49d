"""Only another content is written or listed, and a rebuild says which runs and verdicts changed."""

import io
import json
import shutil
import subprocess
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest

from modo.core.drawing import NotebookFigure
from modo.core.files import write_text
from workflow.committed import NO_VERDICTS, differences
from workflow.receipts import deliver

NOTHING = "Nothing in data/ or figures/ differs from the committed results."
CARD = "paper,problem,algorithm,metric,reading,verdict\ncgde,uf1,cgde,igd,default,{}\n"


def drawn(kind, value, corner=0.0, **options):
    figure = NotebookFigure(figsize=(1, 1))
    ax = figure.subplots()
    ax.imshow([[0, value, 3]])
    ax.plot([0, 1, 2] * 9, [0] * 27, marker=[(corner, -1), (1, 1), (-1, 1)])
    figure.savefig(file := io.BytesIO(), format=kind, **options)
    return file.getvalue()


def png(value, elsewhere):
    return drawn("png", value, pil_kwargs={"compress_level": 1 if elsewhere else 6})


def pdf(value, elsewhere):
    with mpl.rc_context({"pdf.compression": 1 if elsewhere else 6}):
        return drawn("pdf", value, corner=-1e-17 if elsewhere else 1e-17)  # -0, or 0


def npz(value, elsewhere):
    (np.savez if elsewhere else np.savez_compressed)(file := io.BytesIO(), front=[value])
    return file.getvalue()


def about(value, elsewhere):
    versions = {"python": "3.11.7" if elsewhere else "3.11.17"}
    return json.dumps({"versions": versions, "code": value}).encode()


def text(value, elsewhere):
    return b"igd%b%d" % (b"\r\n" if elsewhere else b"\n", value)


WRITERS = {"a.png": png, "a.pdf": pdf, "a.npz": npz, "about.json": about, "é b.csv": text}
each_kind = pytest.mark.parametrize("name", WRITERS)


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("made").mkdir()


def commit():
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for command in ("init", "add .", "-c user.name=test -c user.email= commit -m results"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)


@each_kind
def test_a_file_is_written_again_only_for_another_content(name):
    write, home = WRITERS[name], Path("data", name)
    ours, theirs, other = write(1, False), write(1, True), write(2, True)
    assert ours != theirs
    for before, made, after in (ours, theirs, ours), (ours, other, other), (ours[:3], ours, ours):
        home.write_bytes(before)
        Path("made", name).write_bytes(made)
        assert deliver(Path("made"), Path("data")) == [home]
        assert home.read_bytes() == after


def test_other_scores_bring_their_versions():
    for folder, value, elsewhere in ("data", 1, False), ("made", 2, True):
        Path(folder, "about.json").write_bytes(about(1, elsewhere))
        Path(folder, "scores.csv").write_bytes(text(value, elsewhere))
    deliver(Path("made"), Path("data"))
    assert Path("data/about.json").read_bytes() == about(1, True)


@each_kind
def test_a_file_is_listed_only_for_another_content(name):
    write, home = WRITERS[name], Path("data", name)
    home.write_bytes(write(1, False))
    commit()
    home.write_bytes(write(1, True))
    assert differences(False) == [NOTHING]
    home.write_bytes(write(2, True))
    assert differences(False)[1:] == [f"  data/{name}", NO_VERDICTS]
    home.rename("data/new")
    assert set(differences(False)[1:-1]) == {f"  data/{name}", "  data/new"}


def test_a_rebuild_counts_identical_runs_and_names_the_verdicts_that_changed():
    def rebuild(scores, curves, verdict, claim):
        for name, values in {"scores": scores, "curves": curves}.items():
            rows = "".join(f"a,{run},{value}\n" for run, value in enumerate(values))
            write_text(f"data/cgde/{name}.csv", f"key,run,igd\n{rows}")
        write_text("data/scorecard.csv", CARD.format(verdict))
        write_text("data/claims.csv", f"paper,claim,verdict\ncgde,{claim},holds\n")

    rebuild([1, 2, 3], [1, 2, 3], "matches", "It wins.")
    commit()
    assert differences(True, ["data/cgde"]) == [
        NOTHING,
        "All 3 runs are identical to the committed ones.",
        "No verdict on a published value or on a claim changed.",
    ]
    rebuild([1, 9, 3, 4], [1, 2, 9, 4], "worse", "It is fast.")
    assert [line.strip() for line in differences(True, ["data/cgde"])[5:]] == [
        "1 of 3 runs are identical to the committed ones. These differ:",
        "data/cgde: 2 of 3",
        "Runs that have no committed one to compare with: 1.",
        "Verdicts on published values that changed: 1",
        "cgde, uf1, cgde, igd, default: matches -> worse",
        "Verdicts on claims that changed: 2",
        "cgde, It wins.: holds -> absent",
        "cgde, It is fast.: absent -> holds",
    ]
