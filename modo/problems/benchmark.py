"""A built-in problem: a compiled formula and a true front."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modo.compiled import Formula, formula_address
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.operators.points import Objective, evaluate_all
from modo.problems.problem import Problem

MAX_FRONT_POINTS = 100_000


def tabulate(formula: Formula, X: ArrayLike, width: int, parameters: ArrayLike = ()) -> Floats:
    """The formula's `width` values for each row of X."""
    X = np.ascontiguousarray(X, dtype=float)
    values = np.empty((len(X), width))
    evaluate_all(formula_address(formula), np.asarray(parameters, dtype=float), X, values)
    return values


class Benchmark(Problem):
    """`optimum`, where there is one, is the value of all distance variables on the front."""

    def __init__(
        self,
        name: str,
        formula: Formula,
        bounds: ArrayLike,
        n_obj: int,
        front: Callable[[int], Floats],
        *,
        parameters: ArrayLike = (),
        n_ineq: int = 0,
        maximize: Sequence[int] = (),
        optimum: float | None = None,
    ) -> None:
        super().__init__(
            self._call, bounds, n_obj, n_ineq, maximize=maximize, vectorized=True, name=name
        )
        self.formula = formula
        self._front = front
        self.optimum = optimum
        self.parameters = np.array(parameters, dtype=float)

    def _call(self, X: Floats) -> Floats:
        rows = np.array(X, dtype=float, ndmin=2, order="C")
        if rows.shape[1:] != (self.n_var,):
            raise ValueError(f"{self.name} has {self.n_var} variables, not shape {np.shape(X)}.")
        values = tabulate(self.formula, rows, self.n_values, self.compiled_objective().parameters)
        return values if np.ndim(X) == 2 else values[0]

    def compiled_objective(self) -> Objective:
        return Objective(formula_address(self.formula), self.parameters, self.signs)

    def as_arguments(self) -> dict[str, Any]:
        return super().as_arguments() | {"name": self.name}

    def pareto_front(self, n: int = 1000) -> Floats:
        return self._front(checked_int("The number of points", n, self.n_obj, MAX_FRONT_POINTS))
