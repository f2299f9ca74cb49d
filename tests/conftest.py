import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.helpers import ROOT
from workflow.tuning import tune_process

tune_process()
settings.register_profile("quick", max_examples=60, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The pipeline's long tests go first, so that no process is left with one at the end."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/workflow"))


@pytest.fixture(autouse=True)
def scratch_store(tmp_path, monkeypatch):
    monkeypatch.setenv("MODO_RUNS", str(tmp_path / "runs"))


@pytest.fixture
def copy(tmp_path):
    skipped = shutil.ignore_patterns(".*", "results", "build", "*.egg-info")
    return Path(shutil.copytree(ROOT, tmp_path / "a fork", ignore=skipped))
