"""What needs no run: the papers' reference fronts, rebuilt, and what their coarseness scores."""

from functools import cache

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.rows import Row
from modo.problems import get_problem
from modo.problems.fronts import non_dominated

DENSE = 20_000  # points on a front that is fine enough to stand for the true one
# The papers enumerate a grid whose step they do not give. These fit eps-MyDE's published GD.
STEPS = {"kursawe": 0.025, "deb": 0.005, "kita": 0.01, "tamaki": 0.01}
GOLINSKI_POINTS = 110  # seven variables are too many to enumerate
KURSAWE_BOX = [(-2, 0.5)] * 3  # it holds the Pareto set, and a 64th of the grid
ROUNDING = 1e-12  # a node on a constraint's boundary is feasible
DRAWS, DRAWN_POINTS = 50, 100


@cache
def coarse_front(name: str, step: float | None = None) -> Floats:
    """The non-dominated feasible nodes of a grid in the variables, with objectives minimised."""
    problem = get_problem(name)
    if name == "golinski":
        return problem.pareto_front(GOLINSKI_POINTS)
    box = KURSAWE_BOX if name == "kursawe" else zip(problem.lower, problem.upper, strict=True)
    axes = [np.arange(low, high + 1e-9, step or STEPS[name]).round(9) for low, high in box]
    nodes = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, problem.n_var)
    F, G = problem.evaluate(nodes)
    feasible = (G <= ROUNDING).all(axis=1)
    return non_dominated(F[feasible] * problem.signs)


def floors(problems: list[str]) -> list[Row]:
    """The mean GD of sets of points that lie exactly on the true front."""
    rows = []
    for name in problems:
        problem = get_problem(name)
        dense = problem.pareto_front(DENSE) * problem.signs
        rng = np.random.default_rng(0)
        draws = [dense[rng.choice(len(dense), DRAWN_POINTS, replace=False)] for _ in range(DRAWS)]
        floor = np.mean([indicators.gd_root_sum(F, coarse_front(name)) for F in draws])
        rows.append({"problem": name, "points": len(coarse_front(name)), "floor": float(floor)})
    return rows
