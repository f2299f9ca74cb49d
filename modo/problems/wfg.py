"""The WFG problems (Huband, Hingston, Barone and While, 2006), with that paper's names."""

import math
from functools import partial

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.core.simplex import spread
from modo.problems.benchmark import Benchmark, tabulate
from modo.problems.fronts import curve, non_dominated, sphere, unknown
from modo.problems.problem import MAX_OBJECTIVES, MAX_VARIABLES

DISTANCE_VARIABLES = 20  # the paper's l
CANDIDATES = 20_000  # the least number of random points from which a surface is sampled
OVERHANG = 0.05  # they are drawn this far beyond the edges and clipped, so that edges get points
FINER = 100  # a curve is first computed at so many points for each that is wanted


@lean_kernel
def _unit(y: float) -> float:
    return min(max(y, 0.0), 1.0)


@lean_kernel
def s_linear(y: float) -> float:
    """A shift that puts the optimum at 0.35."""
    return _unit((0.35 - y) / 0.35 if y < 0.35 else (y - 0.35) / 0.65)


@lean_kernel
def s_deceptive(y: float) -> float:
    a = 0.35  # the optimum
    b = 0.001  # the aperture of its basin
    c = 0.05  # the value of the two deceptive minima
    left = np.floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    right = np.floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return _unit(1 + (abs(y - a) - b) * (left + right + 1 / b))


@lean_kernel
def s_multi(y: float, hill_size: float) -> float:
    """Many minima, the best at 0.35. The paper's A is 30, so 4 A + 2 is 122."""
    q = s_linear(y) / 2
    return _unit(
        (1 + math.cos(122 * math.pi * (0.5 - q)) + 4 * hill_size * q * q) / (hill_size + 2)
    )


@lean_kernel
def b_flat(y: float) -> float:
    """A plateau of height 0.8, from 0.75 to 0.85."""
    return _unit(0.8 * y / 0.75 if y < 0.75 else 0.8 + 0.2 * max(y - 0.85, 0.0) / 0.15)


@lean_kernel
def b_param(y: float, u: float) -> float:
    """y to a power that u moves from 0.02 to 50, and that is 1 at u = 0.5."""
    a = 0.98 / 49.98
    share = a - (1 - 2 * u) * abs(np.floor(0.5 - u) + a)
    return _unit(y ** (0.02 + 49.98 * share))


@lean_kernel
def r_nonsep(y: Floats) -> float:
    """A reduction in which every variable depends on every other."""
    half = (len(y) + 1) // 2
    total = 0.0
    for j in range(len(y)):
        row = 0.0
        for k in range(j):
            row += abs(y[j] - y[k])
        total += y[j] + 2 * row
    return _unit(total / (half * (1 + 2 * len(y) - 2 * half)))


@lean_kernel
def _bias_by_later(y: Floats, end: int) -> None:
    """Bias each variable before `end` by the mean of those after it (WFG7 and WFG9)."""
    total = y[-1]
    for j in range(len(y) - 2, -1, -1):
        plain = y[j]
        if j < end:
            y[j] = b_param(plain, total / (len(y) - 1 - j))
        total += plain


@lean_kernel
def _bias_by_earlier(y: Floats, start: int) -> None:
    """Bias each variable from `start` on by the mean of those before it (WFG8)."""
    total = y[0]
    for j in range(1, len(y)):
        plain = y[j]
        if j >= start:
            y[j] = b_param(plain, total / j)
        total += plain


@lean_kernel
def _shift(number: float, y: float, is_distance: bool) -> float:
    if number == 4:
        return s_multi(y, 10.0)
    if number == 5:
        return s_deceptive(y)
    if number == 9:
        return s_multi(y, 95.0) if is_distance else s_deceptive(y)
    return s_linear(y) if is_distance else y


@lean_kernel
def _transform(number: float, y: Floats, k: int) -> int:
    """All transformations before the last reduction, in place. Returns the new length."""
    n = len(y)
    if number == 7:
        _bias_by_later(y, k)
    elif number == 8:
        _bias_by_earlier(y, k)
    elif number == 9:
        _bias_by_later(y, n)
    for j in range(n):
        y[j] = _shift(number, y[j], j >= k)
    if number == 1:
        for j in range(k, n):
            y[j] = b_flat(y[j])
        for j in range(n):
            y[j] = y[j] ** 0.02  # b_poly
    if number == 2 or number == 3:
        pairs = (n - k) // 2
        for pair in range(pairs):
            y[k + pair] = r_nonsep(y[k + 2 * pair : k + 2 * pair + 2])
        return k + pairs
    return n


@lean_kernel
def _reduce(number: float, y: Floats, start: int, end: int) -> float:
    if number == 6 or number == 9:
        return r_nonsep(y[start:end])
    total = weights = 0.0  # r_sum
    for j in range(start, end):
        weight = j + 1.0 if number == 1 else 1.0
        total += weight * y[j]
        weights += weight
    return total / weights


@lean_kernel
def _factors(number: float, x: float) -> tuple[float, float]:
    """What position x gives to the objectives before its own, and to its own."""
    if number == 3:  # linear
        return x, 1 - x
    sine = math.sin(x * math.pi / 2)
    cosine = math.cos(x * math.pi / 2)
    if number < 3:  # convex
        return 1 - cosine, 1 - sine
    return sine, cosine  # concave


@lean_kernel
def _shape(number: float, t: Floats, distance: float, f: Floats) -> None:
    """Fill f from the positions t and the distance from the front."""
    last = len(f) - 1
    product = 1.0
    for j in range(last):
        x = t[j]
        if number == 3 and j > 0:  # degenerate
            x = distance * (x - 0.5) + 0.5
        to_earlier, to_own = _factors(number, x)
        f[last - j] = product * to_own
        product *= to_earlier
    f[0] = product
    if number == 1:  # mixed, with 5 segments
        f[last] = 1 - t[0] + math.sin(10 * math.pi * t[0]) / (10 * math.pi)
    elif number == 2:  # disconnected, with 5 regions
        f[last] = 1 - t[0] * math.cos(5 * math.pi * t[0]) ** 2
    for j in range(len(f)):
        f[j] = distance + 2 * (j + 1) * _unit(f[j])


def formula(x: Floats, f: Floats, parameters: Floats) -> None:
    number = parameters[0]
    k = int(parameters[1])
    y = np.empty(len(x))
    for j in range(len(x)):
        y[j] = x[j] / (2 * (j + 1))
    n = _transform(number, y, k)
    group = k // (len(f) - 1)  # so many variables make one position
    for j in range(len(f) - 1):
        y[j] = _reduce(number, y, j * group, (j + 1) * group)
    distance = _reduce(number, y, k, n)
    _shape(number, y, distance, f)


def _on_front(t: Floats, f: Floats, parameters: Floats) -> None:
    _shape(parameters[0], t, 0.0, f)


def _convex_surface(number: int, n_obj: int, n: int) -> Floats:
    """n well-spread points on the front of WFG1 or WFG2, with three objectives or more."""
    shape = max(CANDIDATES, 5 * n), n_obj - 1
    t = np.random.default_rng(0).uniform(-OVERHANG, 1 + OVERHANG, shape).clip(0, 1)
    t[:n_obj] = np.tri(n_obj, n_obj - 1, -1)  # the corners
    if number == 2:  # the first position is optimal where the two-objective front has its pieces
        x = np.linspace(0, 1, 100_001)
        last_objective = -x * np.cos(5 * np.pi * x) ** 2
        optimal = non_dominated(np.column_stack([x, last_objective]))[:, 0]
        t[:, 0] = optimal[(t[:, 0] * (len(optimal) - 1)).astype(int)]
    return spread(non_dominated(tabulate(_on_front, t, n_obj, [number])), n)


def _front(number: int, n_obj: int, n: int) -> Floats:
    if n_obj == 2:
        return curve(lambda t: tabulate(_on_front, t[:, None], 2, [number]), n)
    if number > 3:
        return sphere(n_obj, n) * 2 * np.arange(1, n_obj + 1)
    if number == 3:
        return unknown(n)
    return _convex_surface(number, n_obj, n)


def front_even_in_f1(number: int, n: int) -> Floats:
    """n points of the two-objective front at equal steps of f1, not counting WFG2's gaps."""
    share = np.linspace(0, 1, (n - 1) * FINER + 1)  # of f1's range
    if number == 3:
        position = share
    elif number < 3:
        position = np.arccos(1 - share) * 2 / np.pi
    else:
        position = np.arcsin(share) * 2 / np.pi
    dense = non_dominated(tabulate(_on_front, position[:, None], 2, [number]))
    return dense[np.linspace(0, len(dense) - 1, n).round().astype(int)]


def wfg(number: int, n_obj: int = 2, n_var: int | None = None, k: int | None = None) -> Benchmark:
    """k position variables (4, or 2 an objective after the first) and 20 distance variables."""
    n_obj = checked_int("n_obj", n_obj, 2, MAX_OBJECTIVES)
    if k is None:
        k = max(4, 2 * (n_obj - 1))
    k = checked_int("k", k, 1, MAX_VARIABLES)
    if n_var is None:
        n_var = k + DISTANCE_VARIABLES
    n_var = checked_int("n_var", n_var, k + 1, MAX_VARIABLES)
    if k % (n_obj - 1):
        raise ValueError(f"k must be a multiple of n_obj - 1 = {n_obj - 1}, not {k}.")
    if number in (2, 3) and (n_var - k) % 2:
        raise ValueError(f"wfg{number} needs an even n_var - k, not {n_var} - {k}.")
    bounds = [(0, 2 * (j + 1)) for j in range(n_var)]
    front = partial(_front, number, n_obj)
    return Benchmark(f"wfg{number}", formula, bounds, n_obj, front, parameters=[number, k])
