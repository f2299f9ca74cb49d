"""What is no score of a run: the fit of the scale, and what Phase II adds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from modo.algorithms.baselines.nsga2 import NSGA2
from modo.algorithms.demors.method import DEMORS
from modo.algorithms.demors.rough_sets import Ties
from modo.core.arrays import Floats
from modo.core.rows import Row
from modo.papers.demors.scale import REFERENCE, Scale
from modo.problems import get_problem
from modo.problems.problem import Problem
from modo.solve.drivers import new_driver
from modo.solve.minimize import minimize
from modo.study.metrics import true_front

# Section 7, but for DTLZ's variables, which it does not give.
ZDT = "zdt1", "zdt2", "zdt3", "zdt4", "zdt6"
EVALUATIONS = 3000
RIVAL = NSGA2(crossover_index=15)
DTLZ_VARIABLES = 12

BOUND_RANGE = 1.01, 10_000  # in which an upper bound is sought
BOUND_PRECISION = 1e-4


def problem_of(name: str, dtlz_variables: int = DTLZ_VARIABLES) -> Problem:
    return get_problem(name) if name in ZDT else get_problem(name, n_var=dtlz_variables)


def _fitted(
    scale_of: Callable[[float], Scale], results: list[Floats], metric: str, published: float
) -> Scale:
    """The scale on which the results' mean of a metric is the published one."""
    from scipy.optimize import brentq

    def gap(log_upper: float) -> float:
        measure = getattr(scale_of(np.exp(log_upper)), metric)
        return float(np.mean([measure(F) for F in results])) - published

    return scale_of(float(np.exp(brentq(gap, *np.log(BOUND_RANGE), xtol=BOUND_PRECISION))))


def calibration(published: dict[str, dict[str, float]], runs: int) -> list[Row]:
    """The upper bounds that fit NSGA-II's published means, and the highest SSC that each allows.

    Its seeds count from 0, and so are none of a study's.
    """
    rows = []
    for name, means in published.items():
        problem = problem_of(name)
        front = true_front(problem)
        results = [
            minimize(problem, RIVAL, evaluations=EVALUATIONS, seed=seed, progress=False).F
            for seed in range(runs)
        ]
        for metric, mean in means.items():
            for reference in (1.0, REFERENCE):
                scale = _fitted(partial(Scale, front, reference=reference), results, metric, mean)
                fit = {"problem": name, "fitted_to": metric, "reference": reference}
                rows.append(fit | {"upper": scale.upper, "highest_ssc": scale.highest_ssc()})
    return rows


def _second_phase(name: str, algorithm: DEMORS, evaluations: int, seed: int) -> Row:
    driver = new_driver(name, algorithm, evaluations=evaluations, seed=seed)
    driver.advance(algorithm.first_phase(driver.run))
    before = driver.snapshot().X
    all_at_lower = (before == driver.problem.lower).all(axis=0)
    all_at_upper = (before == driver.problem.upper).all(axis=0)
    driver.advance(evaluations)
    old = {x.tobytes() for x in before}
    new = sum(x.tobytes() not in old for x in driver.snapshot().X)
    return {"tied": int((all_at_lower | all_at_upper).sum()), "new": new}


def acceptance(
    demors: DEMORS, problems: list[str], runs: int, evaluations: int, seed: int
) -> list[Row]:
    """For each run: variables on a bound in all of ES, and Phase II's points in the final set."""
    rows = []
    for name in problems:
        for ties in get_args(Ties):
            algorithm = replace(demors, ties=ties)
            for run in range(runs):
                found = _second_phase(name, algorithm, evaluations, 1000 * seed + run)
                rows.append({"problem": name, "ties": ties, "run": run} | found)
    return rows
