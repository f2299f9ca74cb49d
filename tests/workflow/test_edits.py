"""Each kind of edit, against each way to ask for a number."""

import json
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import edit, python
from tests.workflow.fork import snakemake

BOTH, PAPER, VARIANT = {"paper", "variant"}, {"paper"}, {"variant"}
DOUBLED_IGD = (
    "modo/indicators.py",
    "\ndef igd_plus(",
    ("\n_igd = igd\n\n\ndef igd(F, front):\n    return 2 * _igd(F, front)\n\n\ndef igd_plus("),
)
# The edit; the numbers that it changes; and whether it takes new runs.
EDITS = {
    "a metric": (DOUBLED_IGD, BOTH, False),
    "a reference front": (
        ("modo/papers/toy/protocol.py", "front(problem)", "front(problem, 9)"),
        BOTH,
        False,
    ),
    "a problem": (("modo/problems/zdt.py", "1 + 9 *", "1 + 8 *"), BOTH, True),
    "a default": (("modo/algorithms/cgde.py", "= (0.2, 0.6)", "= (0.3, 0.6)"), PAPER, True),
    "a reference method": (
        ("modo/reference/cgde.py", "current.X + scale", "current.X - scale"),
        VARIANT,
        True,
    ),
    "the variant": (("variants/mine.py", "0.01", "0.02"), VARIANT, True),
    "a helper package": (("variants/_lib/__init__.py", "0.0", "0.1"), VARIANT, True),
    "a computed import": (("variants/_computed.py", "0.0", "0.1"), VARIANT, True),
    "data read at import": (("variants/at_import.txt", "0.0", "0.1"), VARIANT, True),
    "data read in a run": (("variants/in_run.txt", "0.0", "0.1"), VARIANT, True),
}


def stored_runs(fork):
    return set((fork / "results/runs").rglob("[0-9]*.npz"))


def first_scores(fork):
    files = {"paper": "data/toy/scores.csv", "variant": "data/variants/mine/scores.csv"}
    return {name: pd.read_csv(fork / file)["igd"][0] for name, file in files.items()}


def ask(fork):
    shutil.copy(Path(__file__).with_name("ask.py"), fork)
    python(fork, "ask.py")
    return json.loads((fork / "answers.json").read_text())


@pytest.mark.parametrize("kind", EDITS)
def test_after_an_edit_each_way_gives_the_new_number_or_says_that_it_is_out_of_date(fork, kind):
    (file, old, new), changed, takes_runs = EDITS[kind]
    before, runs, date = first_scores(fork), stored_runs(fork), (fork / file).stat().st_mtime
    edit(fork / file, old, new)
    os.utime(fork / file, (date - 9, date - 9))  # as when an older file is moved over it

    due = snakemake(fork, "-n")
    assert ("toy: running cgde" in due) == ("paper" in changed) and "mine.py: running it" in due
    assert "toy: running nsga2" in due or changed != BOTH

    answers = ask(fork)
    truth = answers.pop("truth")
    assert {name for name in truth if truth[name] != pytest.approx(before[name])} == changed
    for way, answer in answers.items():
        says = answer.get("says", False)
        assert says == answer["warns"], way
        if way in ("replicate", "Run All"):
            assert says == ("paper" in changed), way
        for name in truth.keys() & answer.keys():
            assert answer[name] == pytest.approx((before if says else truth)[name]), way
    assert (stored_runs(fork) != runs) == takes_runs


def test_an_edit_that_cannot_change_a_result_repeats_nothing_and_gives_no_warning(fork):
    before, runs = first_scores(fork), stored_runs(fork)
    edit(fork / "modo/indicators.py", "\ndef igd(", "\n# A comment\n\ndef igd(")
    edit(fork / "modo/reference/cgde.py", "Equation 8:", "The eighth equation:")
    edit(fork / "variants/mine.py", "state):\n", 'state):\n        """A new docstring."""\n')
    edit(fork / "variants/notes.txt", "0.0", "0.1")
    for path in [*fork.glob("modo/**/*.py"), *fork.glob("variants/**/*.[pt][yx]*")]:
        path.write_bytes(b"\r\n".join([*path.read_bytes().splitlines(), b""]))
    for path in fork.rglob("*"):
        path.touch()
    assert "Nothing to be done" in snakemake(fork, "-n")

    for adaptor in "modo/solve/optuna_adaptor.py", "modo/study/plots.py", "modo/core/drawing.py":
        (fork / adaptor).write_text((fork / adaptor).read_text() + "UNUSED = 1\n")
    assert "toy: running" not in snakemake(fork, "-n")
    answers = ask(fork)
    assert answers.pop("truth") == pytest.approx(before)
    assert not any(answer["warns"] or answer.get("says") for answer in answers.values())
    assert stored_runs(fork) == runs


def test_a_metric_is_scored_again_from_the_stored_runs_and_a_restore_is_noticed(fork):
    before, runs = first_scores(fork), stored_runs(fork)
    committed = shutil.copytree(fork / "data", fork / "committed")
    edit(fork / DOUBLED_IGD[0], *DOUBLED_IGD[1:])
    assert "gives other results now" in snakemake(fork, "recheck", fails=True)
    snakemake(fork)
    assert first_scores(fork) == pytest.approx({name: 2 * before[name] for name in before}, 1e-6)
    assert stored_runs(fork) == runs

    shutil.copytree(committed, fork / "data", dirs_exist_ok=True)
    due = snakemake(fork, "-n")
    assert "toy: collecting" in due and "mine.py: running it" in due and "toy: running" not in due

    shutil.rmtree(fork / "results")
    shown = snakemake(fork, "figures/toy/table-1.tex", config=["scores=committed"])
    assert "out of date" in shown and "Traceback" not in shown and not stored_runs(fork)
    for ending in "csv", "md", "tex":
        assert "out of date" in (fork / f"figures/toy/table-1.{ending}").read_text()


def test_after_a_refactoring_a_sample_records_the_new_key(fork):
    shutil.rmtree(fork / "results")
    edit(fork / "modo/study/protocol.py", "digest", "hashed")
    edit(fork / "modo/study/protocol.py", "hexhashed", "hexdigest")
    assert re.search(r"A sample of 8 of the 16 .* only a sample", snakemake(fork, "recheck"))
    assert "by a sample" in (fork / "data/toy/about.json").read_text()
    code = "import modo; modo.replicate('toy')"
    python(fork, "-W", "error::UserWarning", "-c", code)
    assert not stored_runs(fork)


def test_a_process_that_loaded_a_file_before_its_edit_says_so_and_stores_under_the_old_key(fork):
    code = (
        "import modo; from pathlib import Path; file = Path('modo/problems/zdt.py');"
        "EDIT; print(modo.compare('cgde', 'zdt1', evaluations=200, runs=2).scores.igd[0])"
    )
    change = "file.write_text(file.read_text().replace('1 + 9 *', '1 + 8 *'))"
    shown = python(fork, "-c", code.replace("EDIT", change))
    assert "loaded modo/problems/zdt.py before an edit" in shown
    after = python(fork, "-c", code.replace("EDIT", "pass"))
    assert float(after) < float(shown.split()[0])
