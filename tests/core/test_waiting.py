import sys

import pytest

from modo.compiled import kernel, machine_code
from modo.core import waiting


@pytest.fixture
def terminal(monkeypatch, capsys):
    """Call it to make stderr a terminal."""
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    return lambda: monkeypatch.setattr(sys.stderr, "isatty", lambda: True)


def work_at(times, monkeypatch):
    notice = waiting.Notice("busy")
    for now in times:
        monkeypatch.setattr(waiting, "monotonic", lambda now=now: now)
        notice.work_begins()
        notice.work_ends()


@pytest.mark.parametrize(
    ("times", "lines"), [([0, 0.5], 0), ([0, 0.5, 2, 8, 14], 1), ([0, 2, 60, 90, 92], 2)]
)
def test_each_long_wait_gets_one_line(terminal, monkeypatch, capsys, times, lines):
    terminal()
    work_at(times, monkeypatch)
    assert capsys.readouterr() == ("", "busy\n" * lines)


def test_a_log_and_a_pipeline_get_none(terminal, monkeypatch, capsys):
    work_at([0, 2], monkeypatch)
    terminal()
    monkeypatch.setenv("TQDM_DISABLE", "1")
    work_at([0, 2], monkeypatch)
    assert capsys.readouterr() == ("", "")


def test_compiling_is_announced_and_loading_is_not(terminal, monkeypatch, capsys, tmp_path):
    terminal()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    for expected in ("compiling\n", ""):
        monkeypatch.setattr(machine_code, "COMPILING", waiting.Notice("compiling"))
        assert kernel(lambda x: x + 1)(1) == 2
        assert capsys.readouterr().err == expected
