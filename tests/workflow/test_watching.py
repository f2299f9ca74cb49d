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


def test_the_time_left_goes_by_the_jobs_after_compiling(capsys, monkeypatch):
    def tell(seconds, **fields):
        monkeypatch.setattr("time.time", lambda: seconds)
        progress.filter(logging.makeLogRecord({"levelno": logging.INFO, **fields}))

    progress = Progress({})
    for second in range(10):
        tell(second, event="job_info", rule_msg="compiling", rule_name="warm")
    tell(10, event="progress", done=10, total=20)
    tell(9 + 120, event="progress", done=12, total=20)  # two of the other ten, in two minutes
    progress.silence()
    assert capsys.readouterr().err.splitlines() == [
        "10 of 20 jobs, compiling",
        "12 of 20 jobs, about 8 min left, compiling",
    ]
