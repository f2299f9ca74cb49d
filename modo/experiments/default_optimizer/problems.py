"""The problems on which the default optimiser was developed, and those set aside from that."""

from functools import cache

from modo.experiments.default_optimizer.constructed import constructed
from modo.experiments.default_optimizer.landscapes import landscapes
from modo.experiments.default_optimizer.power_laws import KINDS, power_law
from modo.problems import PROBLEMS, get_problem
from modo.problems.problem import Problem
from modo.problems.transforms import transform
from modo.study.metrics import Front, true_front

# Fixed before development. The design was changed once after they were scored, and only for four
# or more objectives: see MANY_OBJECTIVES in algorithms/auto/method.py.
SET_ASIDE = [
    "ellipsoid/rosenbrock",
    "sector/ridge",
    "ridge/rastrigin",
    "schaffer/schaffer",
    "peaks/rastrigin",
    "powers/peaks",
    "mixed design",
    "small summed design",
    "cliff design",
    "five-way design",
    "long beam",
    "kita",
    "islands",
    "solid wall",
    "valley",
    "three coupled bowls",
    "zdt3",
    "zdt4 aperiodic",
    "dtlz7",
    "dtlz2 10",
    "wfg9",
    "uf7",
]
# The development problems on which each part of the method is taken out.
ABLATED = [
    "sphere/ellipsoid",
    "sector/rosenbrock",
    "schaffer/rastrigin",
    "peaks/sphere",
    "limited design",
    "summed design",
    "corridor",
    "zdt4",
    "wfg4",
    "uf2",
]
# fmt: off
DEVELOPMENT = [
    *ABLATED,
    "ellipsoid/ridge", "powers/rastrigin", "rastrigin/rastrigin", "schaffer/sphere",
    "peaks/peaks", "peaks/schaffer", "ridge/ridge", "rosenbrock/powers",
    "whole design", "large summed design", "mixed cliff design",
    "nine-way design", "fifteen-way design",
    "bowls", "coupled bowls", "lattice bowls", "three bowls", "six bowls",
    "barrier", "wall", "blend", "short beam", "kursawe", "deb", "tamaki", "golinski",
    "zdt1", "zdt2", "zdt6", "zdt1 shift", "zdt2 rotate", "zdt3 shift",
    "dtlz1", "dtlz2", "dtlz4", "dtlz5", "dtlz6",
    "dtlz2 rotate", "dtlz2 4", "dtlz2 5", "dtlz2 8", "dtlz7 4",
    "wfg1", "wfg2", "wfg6", "wfg8", "wfg4 8", "wfg5 3", "wfg7 3", "uf1", "uf3", "uf4",
]
# fmt: on
BUDGETS = 200, 5000, 20_000


@cache
def problem_named(name: str) -> tuple[Problem, Front]:
    """A word after a built-in problem's name is a transformation, or the number of objectives."""
    base, _, change = name.partition(" ")
    if base in PROBLEMS:
        return _built_in(base, change)
    if "/" in name:
        problem, ends = landscapes(name)
    elif name in KINDS:
        problem, ends = power_law(name)
    else:
        problem, ends = constructed(name)
    return problem, lambda: ends


def _built_in(name: str, change: str) -> tuple[Problem, Front]:
    sizes = {"n_obj": int(change)} if change.isdigit() else {}
    problem = get_problem(name, **sizes)
    if change.isalpha():
        problem = transform(
            problem, shift=True, rotate=change == "rotate", aperiodic=change == "aperiodic"
        )
    return problem, true_front(problem, 200)
