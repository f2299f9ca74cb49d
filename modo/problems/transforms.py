"""Change a test problem so that its true front stays and its accidental regularities go."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from modo.compiled import call_formula
from modo.core.arrays import Floats
from modo.core.checks import Positive, checked, checked_int
from modo.operators.points import Objective
from modo.problems.benchmark import Benchmark
from modo.problems.problem import Problem

SHIFT_RANGE = 0.2, 0.8  # where a shifted optimum may lie, as shares of its variable's range
BEND_RANGE = 1, 3  # how much an aperiodic variable's stretch grows over its whole range
MAX_ROTATED = 1000  # variables; the rotation is a full matrix


def _formula(x: Floats, values: Floats, parameters: Floats) -> None:
    """The parameters are six numbers, and then the arrays, in the order read here."""
    address = int(parameters[0])  # of the original formula
    n_obj = int(parameters[1])
    n = int(parameters[2])  # how many variables, the last ones, are changed
    rotated = parameters[3] != 0
    optimum = parameters[4]
    optimum_on_bound = parameters[5] != 0
    rest = parameters[6:]
    factors, rest = rest[:n_obj], rest[n_obj:]
    centre, rest = rest[:n], rest[n:]
    slope, rest = rest[:n], rest[n:]
    bend, rest = rest[:n], rest[n:]
    entries = n * n if rotated else 0
    rotation, original_parameters = rest[:entries], rest[entries:]

    seen = np.empty(len(x))  # the point that the original formula gets
    first = len(x) - n
    for j in range(first):
        seen[j] = x[j]
    for j in range(n):
        if rotated:
            offset = 0.0
            for k in range(n):
                offset += rotation[j * n + k] * (x[first + k] - centre[k])
        else:
            offset = x[first + j] - centre[j]
        offset *= slope[j] + bend[j] * abs(offset)
        seen[first + j] = optimum + (abs(offset) if optimum_on_bound else offset)
    call_formula(address, seen, values, original_parameters)
    for j in range(n_obj):
        values[j] *= factors[j]


class Transformed(Benchmark):
    original: Benchmark

    def compiled_objective(self) -> Objective:
        inner = self.original.compiled_objective()  # its address differs from process to process
        parameters = np.concatenate([[inner.address], self.parameters, inner.parameters])
        return super().compiled_objective()._replace(parameters=parameters)


def _scaled_front(problem: Problem, factors: Floats, n: int) -> Floats:
    return problem.pareto_front(n) * factors


def transform(
    problem: Problem,
    *,
    shift: bool = False,
    rotate: bool = False,
    aperiodic: bool = False,
    scale: Sequence[float] | None = None,
    seed: int = 0,
) -> Problem:
    """A built-in problem with the same true front, but for the factors in `scale`.

    The other three act on the distance variables of ZDT and DTLZ. `shift` moves each one's
    optimum to a random place in the middle 60% of its range. `rotate` turns them about the
    optimum, so that they are no longer separable. `aperiodic` stretches each with its distance
    from the optimum, so that local optima are unevenly spaced.
    """
    if not isinstance(problem, Benchmark):
        raise TypeError(f"Only a problem from get_problem can be transformed, not {problem!r}.")
    changes = {"shift": shift, "rotate": rotate, "aperiodic": aperiodic}
    applied = [name for name, wanted in changes.items() if checked(name, wanted, bool)]
    if applied and problem.optimum is None:
        raise ValueError(f"{applied[0]} needs a plain ZDT or DTLZ problem, not {problem.name}.")
    factors = np.ones(problem.n_obj)
    if scale is not None:
        factors = np.array(checked("scale", scale, tuple[Positive, ...]))
        checked_int("The number of factors in scale", len(factors), problem.n_obj, problem.n_obj)
        applied.append("scale")
    n = problem.n_var - problem.n_obj + 1 if any(changes.values()) else 0  # distance variables
    if rotate:
        checked_int("The number of rotated variables", n, 0, MAX_ROTATED)

    # Both are always drawn, so that a seed's shift, bend and rotation do not depend on each other.
    rng = np.random.default_rng(checked_int("seed", seed))
    places = rng.uniform(*SHIFT_RANGE, n)
    bend = rng.uniform(*BEND_RANGE, n) * aperiodic

    optimum = problem.optimum or 0.0
    low = problem.lower[-1]
    span = problem.upper[-1] - low
    centre = low + span * places if shift else np.full(n, optimum)
    stretch = 1 + bend / 2  # divided out, so that half a range keeps its length
    rotation = np.linalg.qr(rng.standard_normal((n, n))).Q if rotate else np.empty(0)
    header = [problem.n_obj, n, rotate, optimum, optimum == low]
    arrays = [factors, centre, 1 / stretch, bend / span / stretch, rotation.ravel()]
    changed = Transformed(
        "+".join([problem.name, *applied]),
        _formula,
        np.column_stack([problem.lower, problem.upper]),
        problem.n_obj,
        partial(_scaled_front, problem, factors),
        n_ineq=problem.n_ineq,
        maximize=problem.maximize,
        parameters=np.concatenate([header, *arrays]),
    )
    changed.original = problem
    return changed
