"""Problems made here to develop and test the default optimiser. They are not in `get_problem`.

Each has one difficulty that engineering problems often have. In place of a true front each has
its ideal and nadir point, which is all that a normalised hypervolume needs. The beams' are
estimates from long runs of NSGA-II.
"""

import math
from typing import NamedTuple

import numpy as np

from modo.compiled import Formula, lean_kernel
from modo.core.arrays import Floats
from modo.problems.benchmark import Benchmark
from modo.problems.fronts import unknown

# The beam, in SI units.
LENGTH = 2
LOAD = 2e4
DENSITY = 7850
STIFFNESS = 2e11
MAX_STRESS = 2e8
MAX_ASPECT = 6  # height over width


@lean_kernel
def _off_centre(x: Floats, start: int) -> float:
    """The squared distance of the later variables from an irregular point inside the unit box."""
    total = 0.0
    for j in range(start, len(x)):
        total += (x[j] - 0.5 - 0.3 * math.sin(2.4 * j)) ** 2
    return total


def bowls(x: Floats, f: Floats, parameters: Floats) -> None:
    """Each objective is a quadratic with its own centre. They may be coupled, or on a lattice."""
    coupled = parameters[0]  # 1 if each term carries all the earlier ones, else 0
    n_integers = parameters[1]  # so many of the first variables are rounded
    for k in range(len(f)):
        f[k] = 0.0
        offset = 0.0
        for j in range(len(x)):
            value = np.rint(x[j]) if j < n_integers else x[j]
            centre = 3 * math.sin(1.7 * j + 2 * math.pi * k / len(f))
            offset = coupled * offset + value - centre
            weight = 30 ** (coupled * j / (len(x) - 1))
            f[k] += offset**2 * weight


def valley(x: Floats, f: Floats, _: Floats) -> None:
    """The distance from the front is Rosenbrock's curved valley."""
    g = 1.0
    for j in range(1, len(x) - 1):
        this = 4 * x[j] - 2
        following = 4 * x[j + 1] - 2
        g += (100 * (following - this * this) ** 2 + (1 - this) ** 2) / 50
    f[0] = x[0] * g
    f[1] = (1 - x[0]) ** 2 * g


def barrier(x: Floats, values: Floats, _: Floats) -> None:
    """Two infeasible bands lie between the start and the front."""
    g = 5 * _off_centre(x, 1)
    values[0] = x[0] + g
    values[1] = 1 - x[0] ** 2 + g
    values[2] = (g - 0.1) * (0.6 - g)
    values[3] = (g - 0.9) * (1.5 - g)


def islands(x: Floats, values: Floats, _: Floats) -> None:
    """Only narrow wedges are feasible, and they narrow towards the front."""
    g = 3 * _off_centre(x, 1)
    angle = x[0] * math.pi / 2
    values[0] = (1 + g) * math.cos(angle)
    values[1] = (1 + g) * math.sin(angle)
    values[2] = 0.8 - 0.3 * min(g, 1.0) - math.cos(8 * math.pi * x[0])


def wall(x: Floats, values: Floats, _: Floats) -> None:
    """The whole front lies on a wavy constraint, in any number of objectives."""
    n_obj = len(values) - 1
    squares = 0.0
    for j in range(n_obj):
        values[j] = 1.5 * x[j] + _off_centre(x, n_obj)
        squares += (1.5 * x[j]) ** 2
    values[n_obj] = 1 + 0.15 * math.sin(9 * x[0]) ** 2 * x[1] - squares


def corridor(x: Floats, values: Floats, _: Floats) -> None:
    """Feasible points lie in a thin curved tube, and the best ones on its wall."""
    radius = 0.05
    g = 0.0
    for j in range(1, len(x)):
        offset = x[j] - 0.5 - 0.3 * math.sin(3 * x[0] + j)
        unit = 10.0 ** (j % 3)  # the constraints differ in scale
        values[1 + j] = unit * (abs(offset) - radius)
        g = g + offset + radius
    values[0] = x[0] + g
    values[1] = 1 - math.sqrt(x[0]) + g


def blend(x: Floats, values: Floats, _: Floats) -> None:
    """Shares that must add up to 1, within 0.001: the least variance for the greatest return."""
    total = variance = earned = 0.0
    for j in range(len(x)):
        total += x[j]
        variance += (x[j] * (1 + j)) ** 2
        earned += x[j] * (1 + j)
    values[0] = variance
    values[1] = -earned
    values[2] = abs(total - 1) - 1e-3


def beam(x: Floats, values: Floats, _: Floats) -> None:
    """A stepped steel cantilever: mass against deflection, under limits on stress and shape."""
    steps = len(x) // 2
    mass = deflection = 0.0
    for j in range(steps):
        width, height = x[2 * j], x[2 * j + 1]
        near = LENGTH * j / steps  # the step's ends, measured from the load
        far = LENGTH * (j + 1) / steps
        mass += DENSITY * width * height * (far - near)
        deflection += LOAD * (far**3 - near**3) * 4 / (STIFFNESS * width * height**3)
        values[2 + 2 * j] = 6 * LOAD * far / (width * height**2) - MAX_STRESS
        values[3 + 2 * j] = height / width - MAX_ASPECT
    values[0] = mass
    values[1] = deflection


class Bowls(NamedTuple):
    n_var: int
    n_obj: int
    coupled: bool = False
    n_integers: int = 0


class Design(NamedTuple):
    formula: Formula
    bounds: list[tuple[float, float]]
    n_ineq: int = 0
    ideal: tuple[float, ...] = (0, 0)
    nadir: tuple[float, ...] = (1, 1)


BOWLS = {
    "bowls": Bowls(n_var=10, n_obj=2),
    "coupled bowls": Bowls(n_var=10, n_obj=2, coupled=True),
    "lattice bowls": Bowls(n_var=8, n_obj=2, n_integers=5),
    "three bowls": Bowls(n_var=4, n_obj=3),
    "three coupled bowls": Bowls(n_var=6, n_obj=3, coupled=True),
    "six bowls": Bowls(n_var=5, n_obj=6),
}
UNIT = [(0.0, 1.0)]
SECTION = [(0.01, 0.1), (0.02, 0.4)]  # a step's width and height
DESIGNS = {
    "valley": Design(valley, UNIT * 7),
    "barrier": Design(barrier, UNIT * 12, n_ineq=2),
    "islands": Design(islands, UNIT * 12, n_ineq=1),
    "wall": Design(wall, UNIT * 2, n_ineq=1),
    "solid wall": Design(wall, UNIT * 8, n_ineq=1, ideal=(0, 0, 0), nadir=(1, 1, 1)),
    "corridor": Design(corridor, UNIT * 6, n_ineq=5),
    "long corridor": Design(corridor, UNIT * 14, n_ineq=13),
    "wide barrier": Design(barrier, UNIT * 30, n_ineq=2),
    "blend": Design(blend, UNIT * 5, n_ineq=1, ideal=(0.68, -5), nadir=(25, -1.56)),
    "short beam": Design(beam, SECTION * 2, n_ineq=4, ideal=(80, 0.0005), nadir=(628, 0.0165)),
    "long beam": Design(beam, SECTION * 5, n_ineq=10, ideal=(69, 0.0005), nadir=(628, 0.0203)),
}


def constructed(name: str) -> tuple[Benchmark, Floats]:
    """The problem, and points whose least and greatest values are its ideal and nadir."""
    if name in BOWLS:
        n_var, n_obj, coupled, n_integers = BOWLS[name]
        bounds = [(-5.0, 5.0)] * n_var
        problem = Benchmark(name, bowls, bounds, n_obj, unknown, parameters=[coupled, n_integers])
        phases = 2 * np.pi * np.arange(n_obj)[:, None] / n_obj
        centres = 3 * np.sin(1.7 * np.arange(n_var) + phases)
        return problem, problem.evaluate(centres)[0]
    formula, bounds, n_ineq, ideal, nadir = DESIGNS[name]
    problem = Benchmark(name, formula, bounds, len(ideal), unknown, n_ineq=n_ineq)
    return problem, np.array([ideal, nadir])
