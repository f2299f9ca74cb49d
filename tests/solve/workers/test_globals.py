import importlib
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import cloudpickle
import pytest

import modo
from modo.solve.fingerprint import differing_globals, digests_of_globals

MODEL = """
import dataclasses, functools, threading, time
import numpy as np

OFFSET = 0
SETTINGS = {"lock": threading.Lock(), "table": np.zeros(2), "tags": {"a", "b", "c"}}
RNG = np.random.default_rng()
UNUSED = time.time()

@dataclasses.dataclass
class Cost:
    weight: float = 1.0
    factor = 1

    def __call__(self, x):
        return self.factor * self.weight * x

@functools.cache
def scale():
    return 1

def f(x):
    assert RNG
    return x[0] + OFFSET + SETTINGS["table"][0], Cost()(-x[0]) * scale()
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    (tmp_path / "model.py").write_text(MODEL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield importlib.import_module("model")
    del sys.modules["model"]


def importing(x):
    import model

    return model.f(x)


@pytest.mark.parametrize("function", ["model.f", "lambda x: model.f(x)", "importing"])
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("model.f([0.5]); model.UNUSED = 0", []),
        ("model.OFFSET = 100", ["model.OFFSET"]),
        ("model.SETTINGS['table'][0] = 1", ["model.SETTINGS"]),
        ("model.Cost.factor = 2", ["model.Cost"]),
        ("model.scale = lambda: 2", ["model.scale"]),
        ("file.write_text(MODEL.replace('return 1', 'return 2'))", ["model.scale"]),
    ],
)
def test_what_differs_after_a_new_import_is_named(model, tmp_path, function, change, expected):
    scope = {"model": model, "importing": importing, "file": tmp_path / "model.py", "MODEL": MODEL}
    scope["__name__"] = "__main__"
    exec(change, scope)
    function = eval(function, scope)
    sent, digests = cloudpickle.dumps(function), digests_of_globals(function)
    del sys.modules["model"]
    assert differing_globals(cloudpickle.loads(sent), digests) == expected


def test_our_workers_warn_of_a_changed_global(model):
    model.OFFSET = 100
    with pytest.warns(UserWarning, match=r"differs in model.OFFSET\. "):
        modo.minimize(modo.Problem(model.f, [(0, 1)]), evaluations=10, timeout=60)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, to be quick")
@pytest.mark.filterwarnings("error", "ignore:.*fork")
def test_an_executor_that_began_before_the_change_warns(model):
    problem = modo.Problem(model.f, [(0, 1)])
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        modo.minimize(problem, evaluations=10, workers=pool)
        model.OFFSET = 100
        with pytest.warns(UserWarning, match="differs in model.OFFSET"):
            modo.minimize(problem, evaluations=10, workers=pool)
