import logging

from workflow.progress import Progress


def test_progress_stands_in_for_the_jobs_blocks_and_errors_pass(capsys):
    def passes(level, **fields):
        return progress.filter(logging.makeLogRecord({"levelno": level, **fields}))

    progress = Progress({})
    assert not passes(logging.INFO, event="job_info", rule_msg="cgde: running", rule_name="runs")
    assert not any(passes(logging.INFO, event="progress", done=n, total=50) for n in range(1, 51))
    assert passes(logging.ERROR, event="job_error")
    lines = capsys.readouterr().err.splitlines()
    assert lines == [f"{n} of 50 jobs, cgde: running" for n in range(5, 51, 5)]
