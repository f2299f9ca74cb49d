import logging
import subprocess

from workflow.progress import Progress
from workflow.watching import differences


def test_progress_stands_in_for_the_jobs_blocks_and_errors_pass(capsys):
    def passes(level, **fields):
        return progress.filter(logging.makeLogRecord({"levelno": level, **fields}))

    progress = Progress({})
    assert not passes(logging.INFO, event="job_info", rule_msg="cgde: running", rule_name="runs")
    assert not any(passes(logging.INFO, event="progress", done=n, total=50) for n in range(1, 51))
    assert passes(logging.ERROR, event="job_error")
    lines = capsys.readouterr().err.splitlines()
    assert lines == [f"{n} of 50 jobs, cgde: running" for n in range(5, 51, 5)]


def test_a_rebuild_names_the_files_and_verdicts_that_differ(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    card = "paper,problem,algorithm,metric,reading,verdict\ncgde,uf1,cgde,igd,default,{}\n"
    (tmp_path / "data/scorecard.csv").write_text(card.format("matches"))
    (tmp_path / "data/claims.csv").write_text("paper,claim,verdict\ncgde,It wins.,holds\n")
    for command in ("init", "add .", "-c user.name=test -c user.email= commit -m results"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    assert differences(True) == ["Nothing in data/ or figures/ differs from the committed results."]
    (tmp_path / "data/scorecard.csv").write_text(card.format("worse"))
    assert [line.strip() for line in differences(True)[1:]] == [
        "data/scorecard.csv",
        "These verdicts changed:",
        "cgde, uf1, cgde, igd, default: matches -> worse",
    ]
