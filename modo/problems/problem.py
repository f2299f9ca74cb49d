"""The problem type: a function, its bounds, and what its values mean."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modo.core.arrays import Floats
from modo.core.checks import NonNegative, checked, checked_int, read_selection
from modo.operators.points import Objective
from modo.problems.inputs import (
    check_labels,
    read_bounds,
    read_values,
    warn_if_reordered,
)

MAX_VARIABLES = 100_000
MAX_OBJECTIVES = 30
MAX_CONSTRAINTS = 100_000  # of each kind


class Problem:
    """A function to optimise within bounds.

    `function(x)` returns the objectives, then the inequalities (g <= 0 is feasible), then the
    equalities (|h| <= tolerance is feasible). With `vectorized` it takes and returns one row a
    point. It may be None if you evaluate the points yourself, through `Optimizer`.
    `bounds` has a pair (lower, upper) for each variable, or is a `scipy.optimize.Bounds`.
    `maximize` selects objectives and `integers` variables, by indices or by a mask.

    >>> problem = Problem(lambda x: (x[0], 1 - x[0], x[0] - 0.5), [(0, 1)], n_obj=2, n_ineq=1)
    >>> problem.evaluate([[0.25]])
    (array([[0.25, 0.75]]), array([[-0.25]]))
    """

    def __init__(
        self,
        function: Callable[[Floats], Any] | None,
        bounds: Any,
        n_obj: int = 2,
        n_ineq: int = 0,
        n_eq: int = 0,
        maximize: Iterable[int] | bool | None = (),
        integers: Iterable[int] | bool | None = (),
        vectorized: bool = False,
        *,
        tolerance: float = 1e-4,
        name: str | None = None,
    ) -> None:
        if function is not None and not callable(function):
            raise TypeError(f"function must be callable, not {function!r}.")
        self.function = function
        self.vectorized = checked("vectorized", vectorized, bool)
        self.name = str(name or getattr(function, "__name__", "problem"))
        is_built_in = type(self) is not Problem and type(self).__module__.startswith("modo.")
        self.lower, self.upper = read_bounds(bounds, MAX_VARIABLES, is_built_in).T.copy()
        self.n_var = len(self.lower)
        self.n_obj = checked_int("n_obj", n_obj, 2, MAX_OBJECTIVES)
        self.n_ineq = checked_int("n_ineq", n_ineq, 0, MAX_CONSTRAINTS)
        self.n_eq = checked_int("n_eq", n_eq, 0, MAX_CONSTRAINTS)
        self.n_values = self.n_obj + self.n_ineq + self.n_eq
        self._labels: list[Any] = []  # of the values, if the function returns them with labels
        self.tolerance: float = checked("tolerance", tolerance, NonNegative)
        self.maximize = read_selection("maximize", maximize, self.n_obj)
        self.signs = np.ones(self.n_obj)
        self.signs[list(self.maximize)] = -1
        self.integers = read_selection("integers", integers, self.n_var)
        for j in self.integers:
            self.lower[j] = np.ceil(self.lower[j])
            self.upper[j] = np.floor(self.upper[j])
            if self.lower[j] > self.upper[j]:
                raise ValueError(f"The bounds of integer variable {j} hold no whole number.")

    def __repr__(self) -> str:
        sizes = f"{self.n_var} variables, {self.n_obj} objectives"
        return f"<Problem {self.name}: {sizes}, {self.n_ineq + self.n_eq} constraints>"

    def evaluate(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """The objectives and the constraints of each row. An equality gives |h| - tolerance."""
        X = np.array(X, dtype=float, ndmin=2, order="C")
        if X.ndim != 2 or X.shape[1] != self.n_var:
            raise ValueError(f"X must have shape (n, {self.n_var}), not {X.shape}.")
        values = self.as_inequalities(self.values_at(X))
        return values[:, : self.n_obj].copy(), values[:, self.n_obj :].copy()

    def pareto_front(self, n: int = 1000) -> Floats:
        """About n points of the true front, which built-in and pymoo problems may know."""
        raise ValueError(f"The true front of {self.name!r} is not known.")

    def compiled_objective(self) -> Objective | None:
        """The function as compiled loops can call it, if it has such a form."""
        return None

    def as_arguments(self) -> dict[str, Any]:
        """The arguments that make a problem like this, less the function."""
        names = "n_obj", "n_ineq", "n_eq", "maximize", "integers", "tolerance"
        bounds = np.column_stack([self.lower, self.upper]).tolist()
        return {"bounds": bounds} | {name: getattr(self, name) for name in names}

    def checked_values(self, returned: Any, count: int | None = None) -> Floats:
        """What the function returned, as floats: a row, or a row for each of `count` points."""
        self._labels = check_labels(returned, self._labels)
        return read_values(returned, count, self.n_obj, self.n_ineq, self.n_eq)

    def values_at(self, X: Floats) -> Floats:
        """What the function returns for each row of X. It gets copies, which it may change."""
        if self.function is None:
            raise ValueError("This problem has no function. Use Optimizer's ask and tell.")
        if not self.vectorized:
            rows = [self.checked_values(self.function(x)) for x in X.copy()]
            return np.array(rows).reshape(len(X), self.n_values)
        if len(X) == self.n_values:  # a square answer would pass even if it were transposed
            return np.vstack([self.values_at(X[:1]), self.values_at(X[1:])])
        returned = self.function(X.copy())
        warn_if_reordered(returned)
        return self.checked_values(returned, len(X))

    def as_inequalities(self, values: Floats) -> Floats:
        """`values` with |h| - tolerance in place of each equality h."""
        if self.n_eq:
            values = values.copy()
            values[:, -self.n_eq :] = np.abs(values[:, -self.n_eq :]) - self.tolerance
        return values

    def rounded(self, X: Floats) -> Floats:
        """A copy of X as the function sees it, with whole numbers in the integer variables."""
        X = X.copy()
        if self.integers:
            at = list(self.integers)
            whole_numbers = np.clip(np.rint(X[:, at]), self.lower[at], self.upper[at])
            X[:, at] = whole_numbers + 0.0  # -0.0 becomes 0.0
        return X
