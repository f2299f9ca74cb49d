import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.helpers import ROOT
from workflow.tuning import tune_process

tune_process()
settings.register_profile("quick", max_examples=60, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def scratch_store(tmp_path, monkeypatch):
    monkeypatch.setenv("MODO_RUNS", str(tmp_path / "runs"))


@pytest.fixture
def copy(tmp_path):
    skipped = shutil.ignore_patterns(".*", "results", "build", "__pycache__", "*.egg-info")
    return Path(shutil.copytree(ROOT, tmp_path / "a fork", ignore=skipped))
