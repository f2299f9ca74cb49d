import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import modo
from tests.helpers import PROBLEM, RUN


class Noisy:
    """It counts its journeys, and waits until two workers have begun."""

    def __init__(self, folder):
        self.folder, self.rng, self.journeys = folder, np.random.default_rng(0), 0

    def __getstate__(self):
        self.journeys += 1
        return vars(self)

    def __call__(self, x):
        (self.folder / str(os.getpid())).touch()
        while len(list(self.folder.glob("[0-9]*"))) < 2:
            time.sleep(0.01)
        return x[0], self.rng.random()


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, to be quick")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_an_executors_workers_keep_the_function_and_their_shared_noise_is_reported(tmp_path):
    noisy = Noisy(tmp_path)
    run = {"evaluations": 60, "checkpoint": tmp_path / "run"}
    pool = ProcessPoolExecutor(2, multiprocessing.get_context("fork"))
    with pool, pytest.warns(UserWarning, match="repeat each other's noise"):
        modo.minimize(modo.Problem(noisy, [(0, 1)]), workers=pool, **run)
    assert noisy.journeys <= 5
    assert len(set(modo.load(run["checkpoint"]).population.F[:, 1])) >= 30


def test_an_executor_that_is_shut_down_is_never_skipped():
    with ThreadPoolExecutor(2) as pool:
        pass
    with pytest.raises(modo.EvaluationError, match="shutdown"):
        modo.minimize(PROBLEM, workers=pool, errors="skip", **RUN)
