"""Between the user's terms and an algorithm's: values to points, and points to a result."""

import warnings
from typing import Any

import moocore
import numpy as np

from modo.core.arrays import Flags, Floats, Ints
from modo.operators.points import FAILED, Points
from modo.problems.problem import Problem
from modo.solve.result import Result, Solutions


def to_points(problem: Problem, X: Floats, values: Floats) -> Points:
    """Evaluated points as algorithms see them. Equalities in `values` are already inequalities.

    This is `operators.points.record` in NumPy, with one thing more. A point whose objectives have
    failed keeps its violated constraints. It ranks after all that have not failed, but the less
    violating first, which leads the search to where the function works.
    """
    F = values[:, : problem.n_obj] * problem.signs
    G = values[:, problem.n_obj :].copy()
    violation = np.zeros(len(X))
    if G.size:  # summed in the kernel's order, for the same last digit
        violation = np.maximum(G, 0).cumsum(axis=1)[:, -1].copy()
    if not np.isfinite(values).all():
        failed = ~np.isfinite(values).all(axis=1)
        guides = failed & np.isfinite(G).all(axis=1) & (violation > 0) & (violation < FAILED)
        F[failed] = FAILED
        G[failed & ~guides] = FAILED
        violation[failed & ~guides] = np.inf
        violation[guides] *= FAILED
    return Points(X, F, G, violation)


def has_failed(points: Points) -> Flags:
    return (points.F[:, 0] == FAILED) & (points.violation > 0)


def best_points(points: Points) -> Points:
    """The distinct non-dominated points among the feasible, or else the least violating."""
    points = points.take(~has_failed(points))
    if not points.size:
        return points
    points = points.take(points.violation == points.violation.min())
    points = points.take(moocore.is_nondominated(points.F))
    return points.take(np.argsort(points.F[:, 0], kind="stable"))


def to_solutions(problem: Problem, points: Points) -> Solutions:
    return Solutions(problem.rounded(points.X), points.F * problem.signs, points.G)


def to_result(problem: Problem, points: Points, **facts: Any) -> Result:
    """The result that these points make, back in the user's signs."""
    X, F, G = to_solutions(problem, best_points(points))
    if "population" not in facts:
        facts["population"] = to_solutions(problem, points.take(~has_failed(points)))
    return Result(X=X, F=F, G=G, feasible=bool((points.violation <= 0).any()), **facts)


def result_of_all(
    record: dict[str, Any], X: Floats, values: Floats, known: Solutions | None = None
) -> Result:
    """The result whose population is all these evaluations, failed ones too, after any `known`."""
    with warnings.catch_warnings(action="ignore"):  # any about its bounds were given at the time
        problem = Problem(None, **record["problem"])
    values = problem.as_inequalities(values)
    evaluations = len(X)
    failures = int((~np.isfinite(values).all(axis=1)).sum())
    if known is not None:
        X = np.vstack([known.X, X])
        values = np.vstack([np.hstack([known.F, known.G]), values])
    return to_result(
        problem,
        to_points(problem, X, values),
        population=Solutions(X, values[:, : problem.n_obj], values[:, problem.n_obj :]),
        evaluations=evaluations,
        failures=failures,
        seed=record["seed"],
        record=record,
    )


def check_same_problem(problem: Problem, result: Result) -> None:
    """As far as can be told: a function is not compared."""
    X, F, G = result.population
    same_sizes = (X.shape[1], F.shape[1]) == (problem.n_var, problem.n_obj)
    same_constraints = G.shape[1] == problem.n_ineq + problem.n_eq
    if not (same_sizes and same_constraints and result.record["problem"]["n_eq"] == problem.n_eq):
        raise ValueError(f"This result is of another problem than {problem!r}.")


def keys_of(problem: Problem, X: Floats) -> list[bytes]:
    """Two points are the same if the function sees the same numbers, integers rounded."""
    return [x.tobytes() for x in problem.rounded(X) + 0.0]  # -0.0 becomes 0.0


def unlike(problem: Problem, X: Floats, others: Floats) -> Floats:
    """The distinct rows of X that are none of `others`."""
    seen = set(keys_of(problem, others))
    rows = []
    for row, key in enumerate(keys_of(problem, X)):
        if key not in seen:
            seen.add(key)
            rows.append(row)
    return X[rows]


def rows_among(problem: Problem, X: Floats, under_way: Floats) -> Ints:
    """Where each row of X is among the points under way."""
    places: dict[bytes, list[int]] = {}
    for row, key in enumerate(keys_of(problem, under_way)):
        places.setdefault(key, []).append(row)
    rows = []
    for i, x in enumerate(X + 0.0):
        if not places.get(x.tobytes()):
            raise ValueError(
                f"Row {i} of X, {x.tolist()!s:.200}, is not waiting for values. Tell each point "
                "once, exactly as ask() gave it. Nothing was told."
            )
        rows.append(places[x.tobytes()].pop(0))
    return np.array(rows, dtype=np.int64)
