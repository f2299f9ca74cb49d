"""Builds that fail, are interrupted, or are edited as they run."""

import os
import signal
import subprocess
import sys
import time

import pytest

from tests.helpers import edit
from tests.workflow.fork import TOY, snakemake
from workflow.plan import as_typed

ASK = "    def ask(self, run, state):\n"  # on line 17
IS_WINE = sys.platform == "win32" and "WINEPREFIX" in os.environ


def contents(fork):
    files = [*fork.glob("data/**/*.*"), *fork.glob("figures/**/*.*")]
    return {file: file.read_bytes() for file in files}


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("__import__('os').abort()", "Python died")],
)
def test_a_variant_that_fails_loses_nothing(fork, fault, cause):
    (fork / "figures/variants/mine/notes.md").write_text("Mine.")
    before = contents(fork)
    edit(fork / "variants/mine.py", ASK, f"{ASK}        {fault}\n")
    shown = snakemake(fork, "variants", "--cores", "1", fails=True)
    assert f"variants/mine.py, line 18: {cause}" in shown and "of the earlier code" in shown
    assert contents(fork) == before
    assert (
        "Beside the published" in (fork / "results/full/notebooks/variant_mine.ipynb").read_text()
    )
    assert "mine.py: running it" in snakemake(fork, "variants", "-n")


def test_a_notebook_that_fails_leaves_its_earlier_files(fork):
    before = contents(fork)
    edit(fork / "notebooks/toy.ipynb", "Table 1: mean", "Another mean")
    edit(fork / "notebooks/toy.ipynb", "paper.save(save_to)", "paper.save(save_to); 1 / 0")
    target = "results/full/notebooks/toy.ipynb"
    assert "ZeroDivisionError" in snakemake(fork, target, fails=True)
    assert contents(fork) == before and (fork / target).exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_a_print_reaches_the_log_and_ctrl_c_names_the_line(fork):
    before, log = contents(fork), fork / "results/full/logs/variant/mine.log"
    loop = "        print('still here')\n        while True: abs(0)\n"
    edit(fork / "variants/mine.py", ASK, ASK + loop)
    log.unlink()
    command = [sys.executable, "-m", "snakemake", "variants", "--cores", "2", "--config", *TOY]
    with subprocess.Popen(
        command,
        cwd=fork,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's & ignores it
    ) as build:
        try:
            deadline = time.monotonic() + 300
            while not (log.exists() and "still here" in log.read_text()):
                assert build.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
        finally:
            os.killpg(build.pid, signal.SIGINT)
        _, shown = build.communicate()
    last_words = shown.rpartition("total")[2].strip().splitlines()[1:]
    assert [line for line in last_words if line] == [
        "Interrupted at variants/mine.py, line 19. Finished runs are kept, and the same command "
        "resumes."
    ]
    assert build.returncode and contents(fork) == before


@pytest.mark.skipif(IS_WINE, reason="Wine 8's shell lacks ||, so the edit looks like a crash")
def test_an_edit_during_a_build_is_not_taken_for_built_and_a_users_file_stays(fork):
    notes = fork / "figures/variants/mine/notes.md"
    notes.write_text("Mine.")
    saving = (
        "Path(__file__).write_text(Path(__file__).read_text().replace('- 0.0' + '1', '- 0.02'))"
    )
    edit(fork / "variants/mine.py", ASK, f"{ASK}        {saving}\n")
    assert "before an edit" in snakemake(fork, "variants", "--cores", "1")
    assert "mine.py: running it" in snakemake(fork, "variants", "-n")
    old = (fork / "data/variants/mine/scores.csv").read_text()
    snakemake(fork, "variants", "--cores", "1", config=["scores=committed"])
    assert (fork / "data/variants/mine/scores.csv").read_text() != old and notes.exists()
    (fork / "figures/variants/mine/README.md").unlink()
    assert "mine.py: running it" in snakemake(fork, "variants", "-n", config=["scores=committed"])


@pytest.mark.parametrize(("typed", "parsed"), [("2026_03", 202603), ("1e3", 1e3), ("True", True)])
def test_a_name_that_snakemake_takes_for_a_number_is_kept_as_typed(typed, parsed):
    config = as_typed({"variants": parsed, "runs": 5}, [f"variants={typed}", "runs=5"])
    assert config == {"variants": typed, "runs": 5}
