"""Evaluated points as algorithms see them, and dominance between two of them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modo.compiled import call_formula, kernel, lean_kernel
from modo.core.arrays import Floats, Ints

FAILED = 1e100  # stands for the values of a failed evaluation; its square is still finite


class Points(NamedTuple):
    """One row a point. Every objective is minimised."""

    X: Floats
    F: Floats
    G: Floats  # constraints; G <= 0 is feasible
    violation: Floats  # the sum of the positive G; infinite if the evaluation failed

    @property
    def size(self) -> int:
        return len(self.X)

    def take(self, rows: ArrayLike) -> "Points":
        """A copy of the rows with these indices, or under this mask."""
        rows = np.asarray(rows)
        if rows.dtype == bool or not rows.size:  # NumPy makes floats of an empty list
            rows = np.flatnonzero(rows)
        X, F, G, violation = self
        return Points(X.take(rows, 0), F.take(rows, 0), G.take(rows, 0), violation.take(rows))

    def join(self, other: "Points") -> "Points":
        """These points, followed by the other's."""
        return Points(*map(np.concatenate, zip(self, other, strict=True)))

    def blank(self, size: int) -> "Points":
        """Room for `size` points like these."""
        return Points(*(np.zeros((size, *array.shape[1:])) for array in self))


class Objective(NamedTuple):
    """A compiled problem, in the form that a compiled loop can call."""

    address: int
    parameters: Floats
    signs: Floats  # -1 for a maximised objective


@lean_kernel
def copy_row(source: Floats, target: Floats) -> None:
    """target[:] = source, which is slower to compile and to run."""
    for j in range(len(target)):
        target[j] = source[j]


@lean_kernel
def copy_point(source: Points, i: int, target: Points, k: int) -> None:
    copy_row(source.X[i], target.X[k])
    copy_row(source.F[i], target.F[k])
    copy_row(source.G[i], target.G[k])
    target.violation[k] = source.violation[i]


@lean_kernel
def record(values: Floats, signs: Floats, f: Floats, g: Floats) -> float:
    """Split one point's values into f and g, and return its violation."""
    failed = False
    for j in range(len(values)):
        failed |= not math.isfinite(values[j])
    for j in range(len(f)):
        f[j] = FAILED if failed else signs[j] * values[j]
    violation = 0.0
    for j in range(len(g)):
        g[j] = FAILED if failed else values[len(f) + j]
        violation += max(g[j], 0.0)
    return math.inf if failed else violation


@lean_kernel
def record_all(values: Floats, signs: Floats, F: Floats, G: Floats, violation: Floats) -> int:
    """`record` for each row. Returns how many evaluations failed."""
    failures = 0
    for i in range(len(values)):
        violation[i] = record(values[i], signs, F[i], G[i])
        failures += violation[i] == math.inf
    return failures


@lean_kernel
def evaluate_all(address: int, parameters: Floats, X: Floats, values: Floats) -> None:
    for i in range(len(X)):
        call_formula(address, X[i], values[i], parameters)


@lean_kernel
def dominance(f: Floats, violation: float, other: Floats, other_violation: float) -> int:
    """1 if f dominates the other, -1 if the other dominates f, else 0. Feasibility comes first."""
    if violation > 0 or other_violation > 0:
        return int(violation < other_violation) - int(violation > other_violation)
    better = worse = False
    for j in range(len(f)):
        better |= f[j] < other[j]
        worse |= f[j] > other[j]
    return int(better) - int(worse)


@lean_kernel
def squared_distance(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += (a[j] - b[j]) * (a[j] - b[j])
    return total


@kernel
def columns_of(F: Floats, rows: Ints) -> Floats:
    """F[rows].T, laid out so that loops over the points vectorise."""
    columns = np.empty((F.shape[1], len(rows)))
    for i in range(len(rows)):
        for j in range(F.shape[1]):
            columns[j, i] = F[rows[i], j]
    return columns


@lean_kernel
def squared_distances(point: Floats, columns: Floats, out: Floats) -> None:
    """Fill `out` with the squared distances from a point to those given by `columns_of`."""
    for i in range(len(out)):
        out[i] = 0.0
    for j in range(len(point)):
        value = point[j]
        column = columns[j]
        for i in range(len(out)):
            out[i] += (column[i] - value) * (column[i] - value)


@lean_kernel
def extent(F: Floats, j: int) -> tuple[float, float]:
    """The least and the greatest value of objective j."""
    low, high = math.inf, -math.inf
    column = F[:, j]
    for i in range(len(column)):
        low = min(low, column[i])
        high = max(high, column[i])
    return low, high
