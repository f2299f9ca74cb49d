import os
import shutil

import pytest
from filelock import FileLock

from tests.workflow import fork as small_fork


@pytest.fixture
def fork(tmp_path, tmp_path_factory):
    """A copy of the small fork. The first test process that needs it builds it for all."""
    home = tmp_path_factory.getbasetemp()
    home = home.parent if "PYTEST_XDIST_WORKER" in os.environ else home
    with FileLock(home / "fork.lock"):
        if not (home / "fork" / "figures/variants/mine").exists():
            shutil.rmtree(home / "fork", ignore_errors=True)
            small_fork.make(home / "fork")
    return shutil.copytree(home / "fork", tmp_path / "a fork")
