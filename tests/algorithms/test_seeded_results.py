"""A named algorithm keeps its defaults, and its result for a seed, in every release.

seeded_results.json holds what the first release gave. It is never to be written again: if a test
here fails, the change is at fault. A new algorithm only adds an entry.
"""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import modo

PINNED = json.loads(Path(__file__).with_name("seeded_results.json").read_text())
NAMES = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in PINNED]
EVALUATIONS = 1230  # no whole number of generations
ROUNDING = 1e-9  # another processor's sine may differ in the last digit


def mixed(x):
    return x[0] + x[2], 4 - x[0] + x[1] ** 2 + x[2], 0.3 - x[1]


PROBLEMS = {
    "zdt1": lambda: modo.get_problem("zdt1"),
    "dtlz2": lambda: modo.get_problem("dtlz2"),
    "kita": lambda: modo.get_problem("kita"),  # constrained and maximised
    "python": lambda: modo.Problem(mixed, [(0, 3), (-1, 1), (0, 4)], n_ineq=1, integers=[2]),
}


def summary(result):
    """Sizes, and sums that any other point, value or order of rows would change."""
    arrays = result.X, result.F, result.population.X, result.population.F
    sums = [float(np.sqrt(np.arange(1, a.size + 1)) @ a.ravel()) for a in arrays]
    return [len(result.F), len(result.population.F), *sums]


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", NAMES)
def test_a_seed_gives_the_result_of_the_first_release(name, problem):
    result = modo.minimize(PROBLEMS[problem](), name, evaluations=EVALUATIONS, seed=7)
    assert summary(result) == pytest.approx(PINNED[name][problem], rel=ROUNDING)


@pytest.mark.parametrize("name", NAMES)
def test_the_defaults_are_those_of_the_first_release(name):
    defaults = json.loads(json.dumps(asdict(modo.ALGORITHMS[name]())))
    assert PINNED[name]["defaults"].items() <= defaults.items()
