"""Qiu, Xu and Tan (2014): the protocol of the CGDE paper. docs/papers/cgde.md has its readings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from modo import indicators
from modo.algorithms import CCPSO, CGDE, MOEAD, MOEADDE, MOEGS, NSGA2, NSGA2DE, SPEA2
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import checked_int, known
from modo.papers.paper import chosen
from modo.problems import get_problem
from modo.problems.problem import Problem
from modo.problems.wfg import front_even_in_f1
from modo.study.metrics import Front, against, true_front
from modo.study.protocol import CURVE_POINTS, Metric, Study, Task, cross

UF = [f"uf{i}" for i in range(1, 8)]
WFG = [f"wfg{i}" for i in range(1, 10)]
QUICK = {"runs": 3, "evaluations": 1000, "problems": ["uf1", "uf6", "uf7"]}
MAX_FRONT = 100_000

# Table I's rivals, in its order, under the readings that fit their columns.
RIVALS: dict[str, Algorithm] = {
    "nsga2-de": NSGA2DE(repair="between"),
    "nsga2": NSGA2(),
    "moead-de": MOEADDE(repair="between"),
    "moead": MOEAD(local_mating=0.9, replacements=2),
    "ccpso": CCPSO(),
    "moegs": MOEGS(),
    "spea2": SPEA2(bits=15, crossover=0.8),
}
TABLE = ["cgde", *RIVALS]

# The label of each rival that has a reading, when it runs with its class's defaults instead.
AS_PRINTED = {"moead": "moead, as printed", "spea2": "spea2, as printed"}
DEFAULTS = {"nsga2-de": "nsga2-de, clipped", "moead-de": "moead-de, clipped"} | AS_PRINTED
SAME_CR = "nsga2-de, CGDE's Cr"  # we fitted CGDE's Cr, so the paper's control gets it too

# CGDE with one part taken out.
NO_PREVIOUS = "cgde, no previous generation"
MUTATIONS = ["cgde, neighbourhood only", "cgde, population only"]
FIXED_F = "cgde, fixed F"
FIXED_CR = "cgde, fixed Cr"
PARTS = [NO_PREVIOUS, *MUTATIONS, FIXED_F, FIXED_CR]
# Each serves one claim alone.
NEIGHBOURS_NO_PREVIOUS = "cgde, neighbourhood only, no previous generation"
EXTREME_CR = ["cgde, lowest Cr", "cgde, highest Cr"]

# CGDE misses UF3. These change one reading each, there and on WFG1, which shows their price.
CAUSE_PROBLEMS = ["uf3", "wfg1"]
CAUSES: dict[str, dict[str, Any]] = {
    "cgde, Cr up to 1": {"crossover": (0.2, 1.0)},
    "cgde, reflected": {"repair": "reflect"},
    "cgde, with mutation": {"mutation": 1 / 30},  # one of UF3's variables a child
    "cgde, ranked together": {"subranks": "together"},
    "cgde, F redrawn": {"scale_repair": "redraw"},
}


def _uf6_front(problem: Problem, size: int) -> Floats:
    """As in the usual file, the isolated point (0, 1) weighs as much as each of the two pieces."""
    points = problem.pareto_front(2 * size // 3)
    return np.vstack([points, np.tile(points[0], (size // 3, 1))])


def _uf_task(name: str, variables: int, front_size: int, **shared: Any) -> Task:
    problem = get_problem(name, n_var=variables)
    front = true_front(problem, front_size)
    if name == "uf6":
        front = cache(partial(_uf6_front, problem, front_size))
    metrics = {"igd": Metric(against(indicators.igd, front))}
    return Task(name, problem, metrics=metrics, scoring=front_size, batch="uf", **shared)


def _wfg_task(
    name: str, position: int, distance: int, front_size: int, spacing: str, **shared: Any
) -> Task:
    """`igd_arc` scores the same runs on a front at equal arc length, to show what that changes."""
    problem = get_problem(name, k=position, n_var=position + distance)
    fronts: dict[str, Front] = {
        "f1": cache(partial(front_even_in_f1, int(name.removeprefix("wfg")), front_size)),
        "arc": true_front(problem, front_size),
    }
    metrics = {
        "igd": Metric(against(indicators.igd, fronts[spacing])),
        "igd_arc": Metric(against(indicators.igd, fronts["arc"])),
    }
    scoring = front_size, spacing
    return Task(name, problem, metrics=metrics, scoring=scoring, batch="wfg", **shared)


def _algorithms(cgde: CGDE) -> dict[str, Algorithm]:
    """Those that run on every problem."""
    middle_f = sum(cgde.scale) / 2
    middle_cr = sum(cgde.crossover) / 2
    neighbourhood_only, population_only = MUTATIONS
    return {
        "cgde": cgde,
        **RIVALS,
        **{label: type(RIVALS[name])() for name, label in DEFAULTS.items()},
        SAME_CR: NSGA2DE(crossover=middle_cr),
        NO_PREVIOUS: replace(cgde, previous_generation=False),
        neighbourhood_only: replace(cgde, neighbourhood_share=1),
        population_only: replace(cgde, neighbourhood_share=0),
        FIXED_F: replace(cgde, scale=(middle_f, middle_f)),
        FIXED_CR: replace(cgde, crossover=(middle_cr, middle_cr)),
        NEIGHBOURS_NO_PREVIOUS: replace(cgde, neighbourhood_share=1, previous_generation=False),
        **{
            label: replace(cgde, crossover=(rate, rate))
            for label, rate in zip(EXTREME_CR, cgde.crossover, strict=True)
        },
    }


def study(
    runs: int = 30,
    evaluations: int = 50_000,
    problems: Sequence[str] | None = None,
    seed: int = 1,
    uf_variables: int = 30,
    wfg_position: int = 4,
    wfg_distance: int = 20,
    front_size: int = 1000,
    wfg_front: str = "f1",
    **readings: Any,
) -> Study:
    """`wfg_front` spaces WFG's reference points by "f1" or "arc". `readings` go to CGDE."""
    known("wfg_front", wfg_front, ["f1", "arc"])
    front_size = checked_int("front_size", front_size, 2, MAX_FRONT)
    shared = {"runs": runs, "evaluations": evaluations, "snapshots": CURVE_POINTS}
    tasks = []
    for name in chosen(problems, UF + WFG):
        if name in UF:
            task = _uf_task(name, uf_variables, front_size, **shared)
        else:
            task = _wfg_task(name, wfg_position, wfg_distance, front_size, wfg_front, **shared)
        tasks.append(task)

    cgde = CGDE(**readings)
    causes = {label: replace(cgde, **change) for label, change in CAUSES.items()}
    cells = cross(tasks, _algorithms(cgde))
    cells += cross([task for task in tasks if task.name in CAUSE_PROBLEMS], causes)
    return Study("cgde", cells, seed, main=TABLE, standard=DEFAULTS, median_fronts=TABLE)
