"""The DTLZ problems (Deb, Thiele, Laumanns and Zitzler, 2005)."""

import math
from functools import partial

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.core.simplex import even_simplex, lattice_of_at_least
from modo.problems.benchmark import Benchmark, tabulate
from modo.problems.fronts import non_dominated, sphere, unknown
from modo.problems.problem import MAX_OBJECTIVES, MAX_VARIABLES

# How many variables set the distance to the front, from Table 1 of the DDE paper.
DISTANCE_VARIABLES = {1: 11, 2: 10, 3: 10, 4: 10, 5: 10, 6: 10, 7: 20}
SPARE_POINTS = 1.05  # a lattice that is this much too large is kept whole, as it is the most even


@lean_kernel
def _distance(number: float, rest: Floats) -> float:
    """The function g of the distance variables."""
    g = 0.0
    for x in rest:
        if number == 1 or number == 3:
            g += 100 * (1 + (x - 0.5) ** 2 - math.cos(20 * math.pi * (x - 0.5)))
        elif number == 6:
            g += x**0.1
        elif number == 7:
            g += 9 * x / len(rest)
        else:
            g += (x - 0.5) ** 2
    return g


def formula(x: Floats, f: Floats, parameters: Floats) -> None:
    number = parameters[0]
    last = len(f) - 1
    g = _distance(number, x[last:])
    if number == 7:
        f[last] = (2 + g) * len(f)
        for j in range(last):
            f[j] = x[j]
            f[last] -= x[j] * (1 + math.sin(3 * math.pi * x[j]))
        return
    if number == 1:  # a plane
        product = (1 + g) / 2
        for j in range(last):
            f[last - j] = product * (1 - x[j])
            product *= x[j]
        f[0] = product
        return
    product = 1 + g  # the others lie on a sphere of this radius
    for j in range(last):
        position = x[j]
        if number == 4:
            position = position**100.0
        elif number >= 5 and j > 0:
            position = (1 + 2 * g * position) / (2 * (1 + g))
        angle = position * math.pi / 2
        f[last - j] = product * math.sin(angle)
        product *= math.cos(angle)
    f[0] = product


def _patches(n_obj: int, n: int) -> Floats:
    """DTLZ7: each position variable is optimal on the same two intervals."""
    x = np.linspace(0, 1, 1_000_001)
    gain = x * (1 + np.sin(3 * np.pi * x))  # what the variable takes off the last objective
    good = non_dominated(np.column_stack([x, -gain]))[:, 0]
    side = max(2, round(n ** (1 / (n_obj - 1))))
    checked_int("The size of DTLZ7's smallest grid", side ** (n_obj - 1), 1, 10**6)
    axis = good[np.linspace(0, len(good) - 1, side).astype(int)]
    axes = [axis] * (n_obj - 1) + [np.zeros(1)]  # and one distance variable, at its optimum
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, n_obj)
    return tabulate(formula, grid, n_obj, [7])


def _front(number: int, n_obj: int, n: int) -> Floats:
    if number == 1:
        lattice = lattice_of_at_least(n_obj, n)
        return (lattice if len(lattice) <= SPARE_POINTS * n else even_simplex(n_obj, n)) / 2
    if number == 7:
        return _patches(n_obj, n)
    if number < 5 or n_obj == 2:
        return sphere(n_obj, n)
    if n_obj == 3:  # DTLZ5 and DTLZ6: the quarter circle on which f1 = f2
        return sphere(2, n)[:, [0, 0, 1]] / np.sqrt([2, 2, 1])
    return unknown(n)


def dtlz(number: int, n_obj: int = 3, n_var: int | None = None) -> Benchmark:
    n_obj = checked_int("n_obj", n_obj, 2, MAX_OBJECTIVES)
    usual = n_obj - 1 + DISTANCE_VARIABLES[number]
    n_var = checked_int("n_var", usual if n_var is None else n_var, n_obj, MAX_VARIABLES)
    return Benchmark(
        f"dtlz{number}",
        formula,
        [(0, 1)] * n_var,
        n_obj,
        partial(_front, number, n_obj),
        parameters=[number],
        optimum=0.5 if number < 6 else 0,
    )
