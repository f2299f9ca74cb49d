"""Kernels in a user's files. Several of these fail when numba's internals change."""

import importlib
import json
import pickle
import re
import sys

import numba
import numpy as np
import pytest
from numba.core.compiler import CompileResult
from numba.core.cpu import CPUContext

import modo
from modo import compiled
from modo.compiled import call_formula, kernel, trailing_zeros
from modo.operators.randomness import new_stream, uniform
from tests.helpers import ROOT, python

CALLEE = """
from typing import NamedTuple
from modo.compiled import kernel

OFFSET = 1
FACTOR = 2

class Pair(NamedTuple):
    first: float; second: float

@kernel
def scaled(x, sign=1):
    return sign * FACTOR * x
"""
CIRCLE = """
@kernel
def scaled(x):
    return 0.0 if x <= 0 else 2 + one_less(x)

@kernel
def one_less(x):
    return scaled(x - 1)
"""
CALLER = """
import callee
from callee import Pair, scaled
from modo.compiled import kernel

@kernel
def answer(pair):
    return scaled(pair.first) + callee.OFFSET
"""


@pytest.fixture
def session(tmp_path, monkeypatch):
    """Writes a user's two files, and imports them afresh as a new process would."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("modo.compiled._constants_changed", False)
    monkeypatch.syspath_prepend(tmp_path)

    def forget():
        for name in ("callee", "caller"):
            sys.modules.pop(name, None)

    def start(callee=CALLEE):
        (tmp_path / "callee.py").write_text(callee)
        (tmp_path / "caller.py").write_text(CALLER)
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("caller")

    yield start
    forget()


def outcome(caller):
    """The answer, and whether its code came from the disk."""
    return caller.answer(caller.Pair(10.0, 20.0)), bool(caller.answer.stats.cache_hits)


def test_code_is_stored_and_outlives_an_edit_to_comments(session):
    assert outcome(session()) == (21, False)
    assert outcome(session("# A comment.\n" + CALLEE)) == (21, True)


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("FACTOR * x", "FACTOR + x", 13),
        ("FACTOR = 2", "FACTOR = 3", 31),
        ("OFFSET = 1", "OFFSET = 5", 25),
        ("sign=1", "sign=-1", -19),
        ("first: float; second: float", "second: float; first: float", 41),
    ],
)
def test_an_edit_to_another_file_takes_effect(session, old, new, answer):
    assert outcome(session()) == (21, False)
    assert outcome(session(CALLEE.replace(old, new))) == (answer, False)


def test_code_for_a_constant_that_has_since_changed_is_not_stored(session, monkeypatch):
    caller = session()
    assert caller.scaled(1.0, 1) == caller.scaled(1.0) == 2
    caller.callee.FACTOR = 3
    outcome(caller)
    monkeypatch.setattr("modo.compiled._constants_changed", False)
    assert outcome(session(CALLEE.replace("FACTOR = 2", "FACTOR = 3"))) == (31, False)


@pytest.mark.parametrize(
    "callee",
    [CALLEE.replace("@kernel", "import numba\n@numba.njit"), CALLEE + CIRCLE],
    ids=["not a kernel", "a circle"],
)
def test_code_that_is_unsafe_to_store_is_compiled_each_time(session, callee):
    assert outcome(session(callee)) == outcome(session(callee)) == (21, False)


@pytest.mark.parametrize("fault", ["damaged files", "no folder", "numba has changed"])
def test_a_cache_that_fails_costs_only_time(session, tmp_path, monkeypatch, fault):
    outcome(session())
    if fault == "damaged files":
        for file in (tmp_path / "cache").glob("modo/*/*"):
            file.write_bytes(file.read_bytes()[:200])
    elif fault == "no folder":
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "caller.py"))
    else:
        monkeypatch.delattr(CompileResult, "_rebuild")
        monkeypatch.delattr(CompileResult, "_reduce")
    assert outcome(session()) == (21, False)


def flip_a_bit(entry):
    content = bytearray(entry.read_bytes())
    content[content.index(b"answer")] ^= 1
    entry.write_bytes(content)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such permissions")
def test_an_entry_that_is_damaged_or_open_to_others_is_replaced(session, tmp_path):
    outcome(session())
    [entry] = (tmp_path / "cache").glob("modo/*/answer-*")
    for spoil in (flip_a_bit, lambda entry: entry.chmod(0o664)):
        spoil(entry)
        assert outcome(session()) == (21, False)
        assert outcome(session()) == (21, True)
    entry.parent.chmod(0o777)
    with pytest.warns(UserWarning, match="Other users can write"):
        assert outcome(session()) == (21, False)


def test_a_callee_is_compiled_once_for_all_constants(session):
    @kernel
    def double(n):
        return 2 * n

    assert kernel(lambda: double(1) + double(2))() == 6
    assert len(double.signatures) == 1


def test_the_pinned_numba_compiles_in_parts():
    pinned = re.search(r"^numba==(\d+)\.(\d+)", (ROOT / "constraints.txt").read_text(), re.M)
    assert compiled.OLDEST_NUMBA <= tuple(map(int, pinned.groups())) <= compiled.NEWEST_NUMBA


def test_a_numba_that_is_not_tested_compiles_in_its_own_way(session, monkeypatch):
    def formula(x, f, g):
        f[0] = 2 * x[0]

    monkeypatch.setattr(compiled, "NEWEST_NUMBA", (0, 0))
    monkeypatch.setitem(sys.modules, "modo.compiled.linking", None)  # so it cannot be imported
    assert outcome(session()) == (21, False)
    assert outcome(session()) == (21, True)
    address, f = compiled.formula_address(formula), np.zeros(1)
    kernel(lambda at, x, f: call_formula(at, x, f, f))(address, np.ones(1), f)
    assert f[0] == 2


@pytest.mark.parametrize(
    "body",
    [
        "return 0.0 if x <= 0 else 2 + scaled(x - 1)",
        "print(x); return 2 * x",
        "return sum([x for _ in range(2)])",
        "return {1: 2 * x}[1]",
        "return LARGE[int(x)] * x",
    ],
    ids=["recursion", "print", "list", "dict", "an array held by address"],
)
def test_a_callee_may_use_what_numba_supports(session, body):
    callee = f"import numpy\nLARGE = numpy.full(10**6, 2.0)\n@kernel\ndef scaled(x):\n    {body}"
    answers = [outcome(session(CALLEE + callee))[0] for _ in ("compiled", "stored")]
    assert answers == [21, 21]


def test_an_error_in_a_callee_reaches_python(session):
    callee = "@kernel\ndef scaled(x):\n    if x > 1: raise ValueError('too large', x)\n    return x"
    for _ in ("compiled", "stored"):
        with pytest.raises(ValueError, match="too large"):
            outcome(session(CALLEE + callee))


def test_a_kernel_serves_where_a_numba_function_does(session):
    assert numba.njit(lambda stream: uniform(stream))(new_stream(1)) == uniform(new_stream(1))
    assert pickle.loads(pickle.dumps(uniform)) is uniform
    assert pickle.loads(pickle.dumps(kernel(lambda x: x + 1)))(1) == 2


def test_trailing_zeros_compiled_and_not(session):
    compiled = kernel(lambda bits: trailing_zeros(bits))
    for place in range(60):
        bits = np.int64(5 << place)
        assert compiled(bits) == trailing_zeros(bits) == place


def test_stored_code_runs_in_a_new_process_without_the_compiler():
    code = """
import sys, modo
assert not {"numba", "scipy", "modo.study", "modo.papers"} & set(sys.modules)
print(modo.minimize("zdt1", "moead", evaluations=300, seed=1).F.sum())
assert "numba.np.linalg" not in sys.modules
"""
    expected = modo.minimize("zdt1", "moead", evaluations=300, seed=1).F.sum()
    assert float(python(ROOT, "-c", code)) == expected


def test_the_compiler_is_loaded_for_a_symbol_that_is_missing(session, monkeypatch):
    outcome(session())
    refreshes = []
    monkeypatch.setattr(CPUContext, "refresh", lambda context: refreshes.append(context))
    assert outcome(session()) == (21, True) and not refreshes
    monkeypatch.setattr("llvmlite.binding.address_of_symbol", lambda name: None)
    assert outcome(session()) == (21, True) and refreshes


def test_every_algorithm_runs_uncompiled_to_the_same_result():
    code = """
import modo

def front_of(name):
    algorithm = modo.ALGORITHMS[name](population=12)
    return modo.minimize("dtlz2", algorithm, evaluations=60, seed=1).F.tolist()
"""
    report = "import json; print(json.dumps({name: front_of(name) for name in modo.ALGORITHMS}))"
    printed = python(ROOT, "-W", "error", "-c", code + report, NUMBA_DISABLE_JIT="1")
    here = {}
    exec(code, here)
    for name, front in json.loads(printed).items():
        np.testing.assert_allclose(front, here["front_of"](name), atol=1e-9, err_msg=name)
