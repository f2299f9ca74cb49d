import collections
import datetime
import functools
import types
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, sparse, stats

from modo.solve.fingerprint import fingerprint, keeping_fingerprints


def test_what_a_function_changes_as_it_runs_is_no_edit():
    weights, log = np.ones(2), []

    def function(x):
        return log.append(x) or weights @ x

    before = fingerprint(function)
    with keeping_fingerprints([function]):
        function(np.ones(2))
    assert fingerprint(function) == before
    weights[0] = 2
    assert fingerprint(function) != before


def frame(value):
    days = pd.to_datetime(["2020", "2021"])
    return pd.DataFrame({"cost": [1, value], "kind": pd.Categorical(["a", "b"])}, index=days)


def with_attribute(value):
    def function():
        return function.data

    function.data = value
    return function


# How a thing is made from a number, and how a function would use it.
KINDS = {
    "frame": (frame, lambda table: (table.cost.sum(), table.loc["2020"], table.to_numpy())),
    "series": (lambda value: frame(value).cost, lambda series: series.loc["2020"]),
    "text": (lambda value: pd.DataFrame({"name": [str(value)]}), lambda table: table.name[0]),
    "index": (lambda value: pd.Index([0, value]), lambda index: index.get_loc(0)),
    "method": (lambda value: frame(value).cost.dot, lambda dot: dot([1, 2])),
    "sparse": (lambda value: sparse.csr_array([[0, value]]), lambda matrix: matrix @ np.ones(2)),
    "spline": (lambda value: interpolate.CubicSpline([0, 1], [0, value]), lambda f: f(0.5)),
    "distribution": (lambda value: stats.norm(value), lambda normal: normal.pdf(0)),
    "masked": (lambda value: np.ma.masked_equal([2.0, 3.0], value), np.sum),
    "records": (lambda value: np.array([([value],)], [("a", object)]), len),
    "deque": (lambda value: collections.deque([value]), len),
    "view": (lambda value: memoryview(np.array([value])), len),
    "date": (lambda value: datetime.timedelta(value), str),
    "namespace": (lambda value: types.SimpleNamespace(rate=value), vars),
    "cached": (lambda value: functools.cache(lambda: value), lambda function: function()),
    "attribute": (with_attribute, lambda function: function()),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_fingerprint_follows_a_things_values_and_not_its_use(kind):
    make, use = KINDS[kind]

    def of(thing):
        return fingerprint(lambda x: thing)

    used = make(2.0)
    use(used)
    assert of(used) == of(make(2.0)) != of(make(3.0))


def test_it_matters_which_thing_is_repeated():
    first, second = np.zeros(2), np.ones(2)
    assert fingerprint([first, second, first]) != fingerprint([second, second, first])


@pytest.mark.parametrize("kind", [str, Path])
def test_a_path_in_a_checkout_that_was_moved_is_the_same(kind, monkeypatch):
    def of(root, name):
        monkeypatch.setattr("modo.core.sources.ROOT", root)
        return fingerprint(kind(root / name))

    here, there = Path.cwd() / "here", Path.cwd() / "there\\now"  # repr doubles a backslash
    assert of(here, "a.txt") == of(there, "a.txt") != of(there, "b.txt")
