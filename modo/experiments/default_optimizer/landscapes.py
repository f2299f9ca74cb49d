"""Pairs of classic single-objective landscapes, each moved and rotated, in ten variables.

They serve the study of the default optimiser, and are not in `get_problem`. The shapes are those
of the BBOB functions, but the formulas are simpler and the instances are our own.
"""

import math
import zlib

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats
from modo.problems.benchmark import Benchmark
from modo.problems.fronts import unknown

SHAPES = (
    "sphere",
    "ellipsoid",
    "sector",
    "rosenbrock",
    "ridge",
    "powers",
    "rastrigin",
    "schaffer",
    "peaks",
)
SPHERE, ELLIPSOID, SECTOR, ROSENBROCK, RIDGE, POWERS, RASTRIGIN, SCHAFFER, PEAKS = range(9)
N_VAR = 10
N_PEAKS = 40


@lean_kernel
def _unimodal(shape: int, z: Floats) -> float:
    total = 0.0
    for j in range(N_VAR):
        place = j / (N_VAR - 1)
        if shape == SPHERE:
            total += z[j] ** 2
        elif shape == ELLIPSOID:  # with a condition of a million, and not quite quadratic
            ripple = 1 + 0.1 * math.sin(5 * math.log(abs(z[j]) + 1e-12))
            total += 1e6**place * (ripple * z[j]) ** 2
        elif shape == SECTOR:  # steep on one side of each axis
            total += 10**place * (100 * z[j] if z[j] > 0 else z[j]) ** 2
        elif shape == ROSENBROCK and j > 0:
            total += 100 * ((z[j - 1] + 1) ** 2 - z[j] - 1) ** 2 + z[j - 1] ** 2
        elif shape == RIDGE and j > 0:
            total += 10**place * z[j] ** 2
        elif shape == POWERS:
            total += abs(z[j]) ** (2 + 4 * place)
    if shape == RIDGE:
        return float(z[0] ** 2 + 100 * math.sqrt(total))
    return math.sqrt(total) if shape == POWERS else total


@lean_kernel
def _rastrigin(z: Floats) -> float:
    total = 0.0
    for j in range(N_VAR):
        stretched = z[j] * 10 ** (0.5 * j / (N_VAR - 1))
        total += stretched**2 + 10 * (1 - math.cos(2 * math.pi * stretched))
    return total


@lean_kernel
def _schaffer(z: Floats) -> float:
    total = 0.0
    for j in range(1, N_VAR):
        radius = math.hypot(z[j - 1], z[j]) * 10 ** (0.5 * j / (N_VAR - 1))
        total += math.sqrt(radius) * (1 + math.sin(50 * radius**0.2) ** 2)
    return (total / (N_VAR - 1)) ** 2


@lean_kernel
def _peaks(z: Floats, places: Floats) -> float:
    """Narrow Gaussian peaks. The highest is the first, at the origin."""
    highest = 0.0
    for peak in range(N_PEAKS):
        squares = 0.0
        for j in range(N_VAR):
            sharpness = 30 ** ((3 * j + peak) % N_VAR / (N_VAR - 1) - 0.5)
            squares += sharpness * (z[j] - places[peak * N_VAR + j]) ** 2
        height = 10.0 if peak == 0 else 9.1 - 8 * peak / N_PEAKS
        highest = max(highest, height * math.exp(-squares / (2 * N_VAR)))
    return (10 - highest) ** 2


def _formula(x: Floats, f: Floats, parameters: Floats) -> None:
    """Each objective has half of the parameters: its shape, centre, rotation and peaks."""
    z = np.empty(N_VAR)
    for k in range(2):
        own = parameters[k * len(parameters) // 2 :]
        shape = int(own[0])
        centre = own[1:]
        rotation = centre[N_VAR:]
        for i in range(N_VAR):
            z[i] = 0.0
            for j in range(N_VAR):
                z[i] += rotation[i * N_VAR + j] * (x[j] - centre[j])
        if shape == RASTRIGIN:
            f[k] = _rastrigin(z)
        elif shape == SCHAFFER:
            f[k] = _schaffer(z)
        elif shape == PEAKS:
            f[k] = _peaks(z, rotation[N_VAR * N_VAR :])
        else:
            f[k] = _unimodal(shape, z)


def landscapes(name: str) -> tuple[Benchmark, Floats]:
    """The problem with a name such as "ridge/peaks", and the two ends of its front."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    parameters, centres = [], []
    for shape in name.split("/"):
        places = rng.uniform(-4, 4, (N_PEAKS, N_VAR))
        centre = places[0]
        rotation = np.linalg.qr(rng.standard_normal((N_VAR, N_VAR)))[0]
        peaks = (places - centre) @ rotation.T
        parameters += [SHAPES.index(shape), *centre, *rotation.ravel(), *peaks.ravel()]
        centres.append(centre)
    problem = Benchmark(name, _formula, [(-5, 5)] * N_VAR, 2, unknown, parameters=parameters)
    return problem, problem.evaluate(centres)[0]
