"""What a run starts from: its seed, and `initial`, which is points to try or a Result."""

import warnings
from typing import Any

import numpy as np

from modo.algorithms.base import Run
from modo.core.arrays import Floats
from modo.operators.randomness import new_stream
from modo.problems.inputs import as_floats
from modo.problems.problem import Problem
from modo.solve.record import digest_of
from modo.solve.result import Result, Solutions
from modo.solve.translation import check_same_problem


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
