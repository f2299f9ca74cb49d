"""What every run's driver does: it owns the budget, the bounds and the points under way.

A point is under way from when it is asked for (`batch`) until it is withdrawn, which is usually to
be told (`take`). drivers.py has a driver for the algorithms that must be told each batch whole, and
one for those that take any points at any time.
"""

import json
import secrets
import warnings
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from modo.algorithms import TRUSTED, name_of
from modo.algorithms.base import Algorithm, Run
from modo.compiled import lean_kernel
from modo.core.arrays import Floats, Ints
from modo.core.checks import checked_int
from modo.operators.points import Points, evaluate_all, record_all
from modo.operators.randomness import new_stream
from modo.problems.inputs import TruthValueWatch, as_floats
from modo.problems.problem import Problem
from modo.solve.guard import Guard
from modo.solve.record import digest_of, settings_of, versions
from modo.solve.result import Result, Solutions
from modo.solve.translation import check_same_problem, has_failed, rows_among, to_points, to_result

MAX_EVALUATIONS = 10**9
MAX_ENTRIES = 10**8  # of population x variables


def new_run(problem: Problem, seed: int, budget: int, told: Floats) -> Run:
    """`told` has the points that the run begins with."""
    half = np.zeros(problem.n_var)
    half[list(problem.integers)] = 0.5  # so that each whole number gets an equal share
    # With the seed alone, a run that carries another on would draw its points again.
    entropy = [seed, int(digest_of(told), 16)] if len(told) else seed
    for_numpy, for_kernels = np.random.SeedSequence(entropy).spawn(2)
    return Run(
        lower=problem.lower - half,
        upper=problem.upper + half,
        integer=half > 0,
        n_obj=problem.n_obj,
        budget=budget,
        rng=np.random.Generator(np.random.SFC64(for_numpy)),
        stream=new_stream(for_kernels),
    )


def _known_solutions(problem: Problem, result: Result) -> Solutions:
    """The points of a result that this problem allows."""
    check_same_problem(problem, result)
    theirs = result.record["problem"]
    built_in = [arguments.get("name") for arguments in (theirs, problem.as_arguments())]
    if all(built_in) and built_in[0] != built_in[1]:
        raise ValueError(f"This result is of another problem, {built_in[0]}, than {problem!r}.")
    X, F, G = result.population
    inside = (problem.lower <= X) & (problem.upper >= X) & (problem.rounded(X) == X)
    allowed = inside.all(axis=1)
    if len(X) and not allowed.any():
        raise ValueError("Every point of initial is outside the bounds or is not whole.")
    if not allowed.all():
        warnings.warn(
            f"{(~allowed).sum():,} of the {len(X):,} points of initial are outside the bounds or "
            "are not whole, and were left out.",
            stacklevel=7,
        )
    G = G[allowed]
    if problem.n_eq:
        G[:, -problem.n_eq :] += theirs["tolerance"] - problem.tolerance
    return Solutions(X[allowed], F[allowed], G)


def _rows_to_try(problem: Problem, initial: Any) -> Floats:
    """Points that the user wants evaluated first."""
    try:
        X = np.atleast_2d(as_floats(initial))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"initial must be a Result, or rows of numbers, not {initial!r:.100}."
        ) from error
    if X.ndim != 2 or X.shape[1] != problem.n_var:
        raise ValueError(f"initial must have shape (n, {problem.n_var}), not {X.shape}.")
    outside = np.argwhere(~((problem.lower <= X) & (problem.upper >= X)))
    if len(outside):
        i, j = outside[0]
        raise ValueError(f"Row {i} of initial is outside the bounds: variable {j} is {X[i, j]}.")
    return X


def read_initial(problem: Problem, initial: Any) -> tuple[Floats, Solutions | None]:
    """The points to evaluate first, and those of a Result, which are never evaluated."""
    nothing = np.empty((0, problem.n_var))
    if isinstance(initial, Result):
        return nothing, _known_solutions(problem, initial)
    return (nothing if initial is None else _rows_to_try(problem, initial)), None


@lean_kernel
def _confine(X: Floats, lower: Floats, upper: Floats) -> bool:
    """Clip each row to the bounds. Returns whether any entry is NaN."""
    has_nan = False
    for i in range(len(X)):
        x = X[i]
        for j in range(len(x)):
            has_nan |= x[j] != x[j]
            x[j] = min(max(x[j], lower[j]), upper[j])
    return has_nan


class Driver(ABC):
    """One run of an algorithm, a step at a time. Its points have their integers not yet rounded.

    `limit` is the most evaluations that it will ask for. `run.budget` is what the algorithm is told
    to expect, and like `run.spent` it also counts the points of an `initial` Result.
    """

    first_points: Floats  # those not yet asked for
    _use_kernels = True

    def __init__(
        self, problem: Problem, algorithm: Algorithm, limit: int, seed: int | None, initial: Any
    ) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.limit = checked_int("evaluations", limit, 0, MAX_EVALUATIONS)
        self.seed = secrets.randbits(63) if seed is None else checked_int("seed", seed)
        checked_int("population x variables", algorithm.population * problem.n_var, 1, MAX_ENTRIES)
        self._to_try, self.known = read_initial(problem, initial)
        self.objective = problem.compiled_objective()
        watched = problem.n_ineq + problem.n_eq if self.objective is None else 0
        self._truth_values = TruthValueWatch(problem.n_obj, watched)
        self._none = np.empty((0, problem.n_var))
        self._known_points = to_points(problem, self._none, np.empty((0, problem.n_values)))
        # A result keeps this, by which a later edit of the function can be noticed.
        self._first_evaluation: dict[str, list[float]] = {}
        self.record = {
            "name": problem.name,
            "problem": json.loads(json.dumps(problem.as_arguments())),
            "algorithm": name_of(algorithm),
            "settings": settings_of(algorithm),
            "budget": self.limit,
            "seed": self.seed,
            "initial": self._to_try.tolist(),
            "versions": versions(),
        }
        if self.known is not None:
            X, F, G = self.known
            self._known_points = to_points(problem, X.copy(), np.hstack([F, G]))
            self.record["known"] = digest_of(X)

    def _begin(self, free: Points, made: Points) -> Floats:
        """Begin with points that cost nothing, and with evaluations that count.

        Returns the algorithm's own first points.
        """
        told = free.join(made)
        self._free = free.size
        self.evaluations = made.size  # how many have been told so far
        self.failures = int(has_failed(made).sum())
        self.run = new_run(self.problem, self.seed, self.limit + free.size, told.X)
        self.state: Any = None
        self.started = False
        self.exhausted = False  # whether the bounds hold no point that is left to try
        self.under_way = self._none
        is_trusted = type(self.algorithm) in TRUSTED
        self._steps: Any = self.algorithm if is_trusted else Guard(self.algorithm, self.problem)
        return self._confined(self._steps.first_points(self.run), min_rows=1)

    def _check_rows_to_try(self, population: int) -> None:
        most = min(population, self.limit)
        if len(self._to_try) > most:
            raise ValueError(
                f"initial must have at most {most} rows (the population, or a smaller budget), "
                f"not {len(self._to_try)}. A Result may have any size."
            )

    def drop_first_points(self) -> None:
        self.first_points = self._none

    @property
    def done(self) -> bool:
        return self.evaluations >= self.limit or self.exhausted

    @property
    @abstractmethod
    def takes_part_of_batch(self) -> bool:
        """Whether the algorithm can be told some of the points under way, when the time is up."""

    def expect(self, evaluations: float) -> None:
        """Tell the algorithm how many evaluations the run now seems to have in all."""
        least = self.evaluations + len(self.under_way) + 1
        self.run.budget = self._free + min(self.limit, max(least, int(evaluations)))

    # Asking

    def batch(self) -> Floats:
        """The points under way, or else as many new ones as the algorithm likes."""
        if len(self.under_way):
            return self.under_way
        if self.done:
            raise RuntimeError("The budget is spent. Call result().")
        self.under_way = self._new_batch()[: self.limit - self.evaluations]
        self.drop_first_points()
        return self.under_way

    @abstractmethod
    def _new_batch(self) -> Floats:
        """The first points, or else what the algorithm asks for."""

    def _confined(self, points: Any, min_rows: int) -> Floats:
        X = np.array(points, dtype=float, order="C")
        run = self.run
        if X.ndim != 2 or X.shape[1] != len(run.lower) or len(X) < min_rows:
            raise ValueError(
                f"{name_of(self.algorithm)} must ask for points of shape (n, {len(run.lower)}), "
                f"not {X.shape}."
            )
        if self._use_kernels:
            has_nan = _confine(X, run.lower, run.upper)
        else:
            has_nan = bool(np.isnan(X.clip(run.lower, run.upper, out=X)).any())
        if has_nan:
            raise ValueError(f"{name_of(self.algorithm)} asked for a point that holds NaN.")
        return X

    # Telling

    def rows_of(self, X: Floats) -> Ints:
        """Where these points, as the function saw them, are among those under way."""
        return rows_among(self.problem, X, self.under_way)

    def withdraw(self, rows: Ints | None = None) -> Floats:
        """Take these rows, or all, from the points under way."""
        X = self.under_way
        if rows is None:
            self.under_way = self._none
            return X
        self.under_way = np.delete(X, rows, axis=0)
        return X[rows]

    def take(self, X: Floats, values: Floats) -> None:
        """Count evaluations, and tell them to the algorithm. They are not under way."""
        if self._truth_values.suspects:
            self._truth_values.see(values)
        if not self._first_evaluation and self.objective is None:
            x = self.problem.rounded(X[:1])[0]
            self._first_evaluation = {"first_point": x.tolist(), "first_values": values[0].tolist()}
        points, failures = self._points(X, self.problem.as_inequalities(values))
        self.failures += failures
        self.evaluations += len(X)
        self._tell(points)

    def _points(self, X: Floats, values: Floats) -> tuple[Points, int]:
        """Evaluated points as algorithms see them, and how many of them failed."""
        problem = self.problem
        if self._use_kernels:  # the same points, sooner
            F = np.empty((len(X), problem.n_obj))
            G = np.empty((len(X), problem.n_values - problem.n_obj))
            violation = np.empty(len(X))
            if not record_all(values, problem.signs, F, G, violation):
                return Points(X, F, G, violation), 0
        points = to_points(problem, X, values)
        return points, int(np.count_nonzero(has_failed(points)))

    def _tell(self, points: Points) -> None:
        self.run.spent += points.size
        if self.started:
            self._steps.tell(self.run, self.state, points)
        else:
            self.state = self._steps.start(self.run, points)
            self.started = True
        if self.algorithm.has_ended(self.state):
            self.limit = self.evaluations

    def advance(self, until: int) -> None:
        """For a compiled problem: run until at least so many evaluations are spent."""
        until = min(until, self.limit)
        while self.evaluations < until and not self.done:
            self._compiled_step(until - self.evaluations)

    def _compiled_step(self, wanted: int) -> None:
        """Make a batch of evaluations. A driver that can choose makes no more than are wanted."""
        objective = self.objective
        assert objective is not None
        X = self.batch()
        if len(X):
            values = np.empty((len(X), self.problem.n_values))
            evaluate_all(objective.address, objective.parameters, X, values)
            self.take(self.withdraw(), values)

    # The result

    def _final_points(self) -> Points:
        return self._steps.final(self.run, self.state)

    def snapshot(self) -> Result:
        if not self.started:
            raise RuntimeError("There is no result before the first tell().")
        return to_result(
            self.problem,
            self._final_points(),
            seed=self.seed,
            evaluations=self.evaluations,
            failures=self.failures,
            record=self.record | self._first_evaluation,
        )

    def warn_about(self, result: Result, failures: str = "") -> None:
        """Say what a user must know of a last result. `failures` tells how evaluations failed."""
        if result.failures:
            count = f"{result.failures:,} of {result.evaluations:,}"
            how = failures or "gave NaN or infinity, and were left out."
            warnings.warn(f"{count} evaluations {how}", stacklevel=3)
        if not result.feasible:
            message = "No feasible point was found. The result holds the least violating ones."
            warnings.warn(message, stacklevel=3)
        if self.exhausted:
            warnings.warn(
                f"The run ended after {result.evaluations:,} evaluations, as the bounds hold no "
                "point that is left to try.",
                stacklevel=3,
            )
