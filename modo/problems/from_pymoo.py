"""A pymoo problem as one of ours. pymoo itself is never imported."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.problems.problem import Problem


def _variable_type(problem: Any) -> type:
    """bool, int or float. `vtype` may be any of NumPy's types, or pymoo's class of a variable."""
    vtype = getattr(problem.vtype, "vtype", problem.vtype)
    try:
        kind = np.dtype(vtype).kind
    except TypeError:
        return float
    return {"b": bool, "i": int, "u": int}.get(kind, float)


def _values(problem: Any, X: Floats) -> Floats:
    counts = {"F": problem.n_obj, "G": problem.n_ieq_constr, "H": problem.n_eq_constr}
    wanted = [name for name, count in counts.items() if count]
    kind = _variable_type(problem)
    if kind is not float:  # its code may use them as indices or as a mask
        X = np.rint(X).astype(kind)
    out = problem.evaluate(X, return_values_of=wanted, return_as_dictionary=True)
    return np.column_stack([out[name] for name in wanted])


def _values_of_one(problem: Any, x: Floats) -> Floats:
    row: Floats = _values(problem, x[None])[0]
    return row


def _bounds(problem: Any) -> Any:
    if _variable_type(problem) is bool and problem.xl is None and problem.xu is None:
        return [(0, 1)] * problem.n_var
    if problem.xl is None or problem.xu is None or isinstance(problem.xl, dict):
        raise ValueError("A pymoo problem needs arrays xl and xu; mixed variables are not read.")
    return np.column_stack([problem.xl, problem.xu])


@contextmanager
def _seeded_generators() -> Iterator[None]:
    """pymoo samples some fronts with unseeded generators, and has no way to pass a seed."""
    from unittest.mock import patch

    new_generator = np.random.default_rng
    seeded = new_generator(0)

    def seeded_by_default(seed: Any = None) -> np.random.Generator:
        return seeded if seed is None else new_generator(seed)

    state = np.random.get_state()
    np.random.seed(0)
    try:
        with patch("numpy.random.default_rng", seeded_by_default):
            yield
    finally:
        np.random.set_state(state)


class FromPymoo(Problem):
    def __init__(self, problem: Any) -> None:
        super().__init__(
            partial(_values_of_one if problem.elementwise else _values, problem),
            _bounds(problem),
            n_obj=problem.n_obj,
            n_ineq=problem.n_ieq_constr,
            n_eq=problem.n_eq_constr,
            integers=_variable_type(problem) is not float,
            vectorized=not problem.elementwise,
            name=problem.name() if callable(problem.name) else problem.name,
        )
        self._pymoo = problem

    def pareto_front(self, n: int = 1000) -> Floats:
        """The front that pymoo knows, with as many points as pymoo gives it."""
        try:
            with _seeded_generators():
                front = copy.copy(self._pymoo).pareto_front()  # a copy, as pymoo caches it there
        except Exception as error:  # some need arguments, and some are downloaded
            raise ValueError(f"pymoo cannot give the front of {self.name!r}: {error}") from error
        if front is None:
            return super().pareto_front(n)
        return np.array(front, dtype=float)
