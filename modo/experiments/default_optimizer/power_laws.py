"""Random problems of the kind that engineering design gives: sums of products of powers.

They serve the study of the default optimiser, and are not in `get_problem`. The variables span
a factor of ten, some are whole numbers, and the values' units differ by up to 1e10.
"""

import zlib
from typing import NamedTuple

import numpy as np

from modo.core.arrays import Floats
from modo.problems.benchmark import Benchmark
from modo.problems.fronts import unknown

# How the limits reach the optimiser: as constraints, summed into a last objective, or as a huge
# value of every objective.
CONSTRAINTS, SUMMED, CLIFF = range(3)
PENALTY = 1e12
LOWER, MIDDLE, UPPER = 2, 8, 20  # of every variable
TERMS = 3  # in each sum


class Kind(NamedTuple):
    n_var: int
    n_costs: int  # the objectives, less any sum of violations
    n_limits: int = 0
    form: int = CONSTRAINTS
    n_integers: int = 0  # so many of the first variables are integers


KINDS = {
    "limited design": Kind(n_var=6, n_costs=2, n_limits=5),
    "mixed design": Kind(n_var=7, n_costs=3, n_limits=4, n_integers=3),
    "whole design": Kind(n_var=5, n_costs=2, n_limits=2, n_integers=5),
    "summed design": Kind(n_var=4, n_costs=2, n_limits=4, form=SUMMED),
    "small summed design": Kind(n_var=4, n_costs=1, n_limits=4, form=SUMMED, n_integers=2),
    "large summed design": Kind(n_var=7, n_costs=3, n_limits=8, form=SUMMED, n_integers=1),
    "cliff design": Kind(n_var=5, n_costs=2, n_limits=2, form=CLIFF),
    "mixed cliff design": Kind(n_var=6, n_costs=3, n_limits=2, form=CLIFF, n_integers=2),
    "five-way design": Kind(n_var=4, n_costs=5, n_limits=3),
    "nine-way design": Kind(n_var=7, n_costs=9),
    "fifteen-way design": Kind(n_var=8, n_costs=15),
}
# Estimates of each ideal and nadir: two runs each of NSGA-II and CGDE, of 30,000 evaluations.
# fmt: off
ENDS = {
    "limited design": [[0.479, 26.2], [2.28, 1.12e3]],
    "mixed design": [[0.000511, 2.91e-5, 0.000681], [0.666, 0.0459, 0.00522]],
    "whole design": [[6.23e3, 2.71e3], [2.32e5, 1.35e4]],
    "summed design": [[0.00149, 66.3, 0], [0.0101, 1.07e3, 1.27e6]],
    "small summed design": [[26.2, 0], [49.6, 0.295]],
    "large summed design": [[1.17e4, 4.82e-5, 2.13e4, 0], [2.79e8, 0.17, 1.32e7, 3.98e9]],
    "cliff design": [[0.000505, 13.4], [0.0046, 200]],
    "mixed cliff design": [[4.05e5, 1.84, 160], [2.54e6, 13.2, 4.4e3]],
    "five-way design": [[89.6, 0.00366, 0.102, 55.1, 1.39e3], [1.14e3, 0.31, 4.9, 208, 8.13e3]],
    "nine-way design": [
        [78.9, 65.7, 0.0696, 3.58e4, 256, 0.0202, 1.65, 0.00216, 1.48e4],
        [1.95e5, 7.26e6, 22.2, 1.7e7, 3.9e4, 4.1, 305, 2.3, 5.63e7],
    ],
    "fifteen-way design": [
        [1.3e-5, 0.00632, 551, 0.0263, 0.00101, 2.03e-5, 5.1e3, 0.00861, 0.00417, 18.4, 0.115,
         6.86, 0.00214, 1.37e3, 4.84e3],
        [0.165, 525, 3.43e8, 5.5e3, 18, 0.0814, 9.13e6, 333, 63.8, 3.16e5, 1.56e3, 1.32e4, 50.3,
         6.07e6, 4.84e8],
    ],
}
# fmt: on


def _formula(x: Floats, values: Floats, parameters: Floats) -> None:
    """The parameters are the kind, and then for each sum its unit and its terms' powers."""
    n_costs, n_limits, form, n_integers = parameters[1:5]
    at = 5
    violation = 0.0
    for k in range(int(n_costs + n_limits)):
        unit = parameters[at]
        at += 1
        total = 0.0
        for _ in range(TERMS):
            term = 1 / TERMS
            for j in range(len(x)):
                value = min(max(np.rint(x[j]), LOWER), UPPER) if j < n_integers else x[j]
                term *= (value / MIDDLE) ** parameters[at]
                at += 1
            total += term
        if k < n_costs:
            values[k] = unit * total
            continue
        excess = unit * (total - 1.2)  # so the middle of the box is feasible
        violation += max(excess, 0.0)
        if form == CONSTRAINTS:
            values[k] = excess
    if form == SUMMED:
        values[-1] = violation
    if form == CLIFF and violation > 0:
        values[:] = PENALTY


def power_law(name: str) -> tuple[Benchmark, Floats]:
    """The problem, and estimates of its ideal and nadir point."""
    kind = KINDS[name]
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    parameters = list(map(float, kind))
    for k in range(kind.n_costs + kind.n_limits):
        powers = rng.choice([0.5, 1, 2], (TERMS, kind.n_var), p=[0.3, 0.5, 0.2])
        powers *= rng.random(powers.shape) < 0.5  # a term has half of the variables
        # The first cost is like a mass, which grows with size. Most else falls, like a stress.
        signs = 1 if k == 0 else rng.choice([-1, 1], kind.n_var, p=[0.7, 0.3])
        parameters += [10 ** rng.uniform(-4, 6), *(signs * powers).ravel()]
    problem = Benchmark(
        name,
        _formula,
        [(LOWER, UPPER)] * kind.n_var,
        kind.n_costs + (kind.form == SUMMED),
        unknown,
        parameters=parameters,
        n_ineq=kind.n_limits if kind.form == CONSTRAINTS else 0,
    )
    problem.integers = tuple(range(kind.n_integers))
    return problem, np.array(ENDS[name])
