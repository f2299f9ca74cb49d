"""The ZDT problems (Zitzler, Deb and Thiele, 2000)."""

import math
from functools import partial

import numpy as np

from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.problems.benchmark import Benchmark, tabulate
from modo.problems.fronts import curve
from modo.problems.problem import MAX_VARIABLES

ZDT6_LOWEST_F1_AT = math.atan(9 * math.pi) / (6 * math.pi)  # the x1 where f1's derivative is 0


def formula(x: Floats, f: Floats, parameters: Floats) -> None:
    """Each is f1(x1) and f2 = g(the other variables) * h(f1, g). The front has g = 1."""
    number = parameters[0]
    rest = x[1:]

    f1 = x[0]
    if number == 6:
        f1 = 1 - math.exp(-4 * x[0]) * math.sin(6 * math.pi * x[0]) ** 6

    total = 0.0
    if number == 4:
        for value in rest:
            total += value * value + 10 - 10 * math.cos(4 * math.pi * value)
        g = 1 + total
    else:
        for value in rest:
            total += value
        mean = total / len(rest)
        g = 1 + 9 * (math.sqrt(math.sqrt(mean)) if number == 6 else mean)

    ratio = f1 / g
    if number == 2 or number == 6:
        h = 1 - ratio * ratio
    elif number == 3:
        h = 1 - math.sqrt(ratio) - ratio * math.sin(10 * math.pi * f1)
    else:
        h = 1 - math.sqrt(ratio)

    f[0] = f1
    f[1] = g * h


def _front(number: int, n: int) -> Floats:
    def points(t: Floats) -> Floats:
        x1 = ZDT6_LOWEST_F1_AT * t if number == 6 else t**2
        return tabulate(formula, np.column_stack([x1, np.zeros_like(t)]), 2, [number])

    return curve(points, n)


def zdt(number: int, n_var: int | None = None) -> Benchmark:
    if n_var is None:
        n_var = 30 if number < 4 else 10
    n_var = checked_int("n_var", n_var, 2, MAX_VARIABLES)
    distance_bounds = (-5, 5) if number == 4 else (0, 1)
    bounds = [(0, 1)] + [distance_bounds] * (n_var - 1)
    front = partial(_front, number)
    return Benchmark(f"zdt{number}", formula, bounds, 2, front, parameters=[number], optimum=0)
