"""UF1 to UF7, from the CEC 2009 competition (Zhang et al., 2008)."""

import math
from functools import partial

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.problems.benchmark import Benchmark
from modo.problems.problem import MAX_VARIABLES

OTHER_BOUNDS = {3: (0, 1), 4: (-2, 2)}  # of the variables after the first; usually (-1, 1)


@lean_kernel
def _optimal(number: float, x1: float, j: int, n: int) -> float:
    """The Pareto set: the best value of variable j (from 1) of n, given the first."""
    phase = 6 * math.pi * x1 + j * math.pi / n
    if number == 2:
        reach = 0.3 * x1**2 * math.cos(4 * phase) + 0.6 * x1
        return reach * (math.cos(phase) if j % 2 else math.sin(phase))
    if number == 3:
        return math.pow(x1, 0.5 + 1.5 * (j - 2) / (n - 2))
    return math.sin(phase)


@lean_kernel
def _penalty(number: float, x: Floats, first: int) -> float:
    """The distance from the Pareto set, over the variables first, first + 2, ... (from 1)."""
    rippled = number == 3 or number == 6
    total = 0.0
    ripple = 1.0
    count = 0
    for j in range(first, len(x) + 1, 2):
        y = x[j - 1] - _optimal(number, x[0], j, len(x))
        if number == 4:
            total += abs(y) / (1 + math.exp(2 * abs(y)))
        elif number == 5:
            total += 2 * y * y - math.cos(4 * math.pi * y) + 1
        else:
            total += y * y
        if rippled:
            ripple *= math.cos(20 * y * math.pi / math.sqrt(j))
        count += 1
    if rippled:
        total = 4 * total - 2 * ripple + 2
    return 2 * total / count


def formula(x: Floats, f: Floats, parameters: Floats) -> None:
    number = parameters[0]
    position = x[0] ** 0.2 if number == 7 else x[0]
    if number <= 3:
        fall = math.sqrt(position)
    elif number == 4:
        fall = position**2
    else:
        fall = position
    bump = 0.0  # it breaks the front into pieces
    if number == 5:
        bump = 0.15 * abs(math.sin(20 * math.pi * position))  # the report's N = 10, epsilon = 0.1
    elif number == 6:
        bump = max(0.0, 0.7 * math.sin(4 * math.pi * position))  # N = 2, epsilon = 0.1
    f[0] = position + bump + _penalty(number, x, 3)
    f[1] = 1 - fall + bump + _penalty(number, x, 2)


def _front(number: int, n: int) -> Floats:
    """Even in f1, as is usual for these problems."""
    f1 = np.linspace(0, 1, n)
    if number <= 3:
        return np.column_stack([f1, 1 - np.sqrt(f1)])
    if number == 4:
        return np.column_stack([f1, 1 - f1**2])
    if number == 5:  # 21 separate points
        f1 = np.unique(np.round(f1 * 20)) / 20
    if number == 6:  # one point and two pieces
        first_piece = np.linspace(0.25, 0.5, (n - 1) // 2)
        second_piece = np.linspace(1, 0.75, n // 2)[::-1]  # a lone point is the front's end
        f1 = np.r_[0, first_piece, second_piece]
    return np.column_stack([f1, 1 - f1])


def uf(number: int, n_var: int = 30) -> Benchmark:
    n_var = checked_int("n_var", n_var, 3, MAX_VARIABLES)
    bounds = [(0, 1)] + [OTHER_BOUNDS.get(number, (-1, 1))] * (n_var - 1)
    front = partial(_front, number)
    return Benchmark(f"uf{number}", formula, bounds, 2, front, parameters=[number])
