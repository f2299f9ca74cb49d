"""The runs of the DDE replication: Table 3, section 6.3, and those that explain them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from modo import indicators
from modo.algorithms import DDE, NSGA2, SMSEMOA
from modo.algorithms.base import Algorithm
from modo.core.checks import checked_int
from modo.papers.paper import PRINTED, chosen
from modo.problems import get_problem
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.study.metrics import against, true_front, volume
from modo.study.protocol import CURVE_POINTS, Cell, Metric, Study, Task, cross

# Table 3
PROBLEMS = [f"zdt{i}" for i in (1, 2, 3, 4, 6)] + [f"dtlz{i}" for i in range(1, 8)]
TABLE = ["dde", "nsga2", "sms-emoa"]
EVALUATIONS = 20_100  # a first population of 100, and 200 generations
FRONT_SIZE = 150  # section 6.1
USUAL_REFERENCE = 1.1  # of the hypervolume, in every objective
REFERENCE = {"zdt3": (0.9, 1.1), "dtlz3": (5, 5, 5), "dtlz7": (1.1, 1.1, 7)}
CROSSOVER_INDEX = 15  # Table 2

# Section 6.3. Our copy has lost Table 4's merged cells: we take 4 from five to eight objectives.
POPULATION = 200
RESOLUTION = {2: 200, 3: 15, 4: 6, 5: 4, 6: 4, 7: 4, 8: 4, 9: 3, 10: 3}
GUESSED = 6, 7, 8  # the numbers of objectives for which equation 21 gives 3
PRINTED_UP_TO = 5  # objectives, by which the printed algorithm has no hypervolume left

# Our own experiments
DTLZ1_SIZES = 11, 12, 13  # Table 1 prints 13
RESOLUTIONS = {f"dde, r = {r}": r for r in (3, 5, 20, 40)}  # equation 21 gives 10
CROWDING = "dde, by crowding"
UNFORCED = "dde, no forced variable"
EQUATION_21 = "dde, r by equation 21"
ESTIMATED = "sms-emoa, estimated"
LONGER = "zdt4, an eighth longer"
SUSPECTS: dict[str, dict[str, dict[str, Any]]] = {  # what may be behind DDE's misses
    "zdt4": {
        "dde, nadir threshold 0": {"nadir_threshold": 0},
        "dde, nadir threshold 3": {"nadir_threshold": 3},
    },
    "dtlz5": {
        "dde, nadir threshold 0": {"nadir_threshold": 0},
        "dde, nadir threshold 3": {"nadir_threshold": 3},
        "dde, r = 7": {"resolution": 7},
        "dde, r = 14": {"resolution": 14},
    },
}


def scaled(n_obj: int) -> str:
    return f"dtlz2, {n_obj} objectives"


def sized(n_var: int) -> str:
    return f"dtlz1, {n_var} variables"


def reference_point(problem: Problem) -> Sequence[float]:
    return REFERENCE.get(problem.name, [USUAL_REFERENCE] * problem.n_obj)


def scaling_algorithms(n_obj: int, dde: DDE) -> dict[str, Algorithm]:
    return {
        "dde": replace(dde, population=POPULATION, resolution=RESOLUTION[n_obj]),
        "nsga2": NSGA2(population=POPULATION, crossover_index=CROSSOVER_INDEX),
        "sms-emoa": SMSEMOA(population=POPULATION),
    }


def _task(label: str, problem: Problem, runs: int, evaluations: int) -> Task:
    front = true_front(problem, FRONT_SIZE)
    reference = reference_point(problem)
    metrics = {
        "delta1": Metric(against(indicators.delta_p, front)),
        "hv": volume(lambda F: indicators.hypervolume(F, reference)),
        "gd": Metric(against(indicators.gd, front)),
        "igd": Metric(against(indicators.igd, front)),
        "front_delta1": Metric(lambda F: indicators.delta_p(non_dominated(F), front())),
    }
    return Task(
        name=label,
        problem=problem,
        evaluations=evaluations,
        runs=runs,
        metrics=metrics,
        whole_population=True,
        snapshots=CURVE_POINTS,
        side=label not in PROBLEMS,
        batch="table",
    )


def _scaling_task(n_obj: int, runs: int, evaluations: int) -> Task:
    @lru_cache(maxsize=1)  # one sampling gives both the volume and its error
    def hypervolume(values: bytes) -> tuple[float, float]:
        F = np.frombuffer(values).reshape(-1, n_obj)
        return indicators.hypervolume_with_error(F, [USUAL_REFERENCE] * n_obj)

    metrics = {
        "hv": volume(lambda F: hypervolume(F.tobytes())[0]),
        "hv_error": Metric(lambda F: hypervolume(F.tobytes())[1], better=None),
        "gd_sum": Metric(lambda F: float((np.linalg.norm(F, axis=1) - 1).sum())),  # section 6.3
    }
    first_of_three = n_obj - (n_obj - 2) % 3
    return Task(
        name=scaled(n_obj),
        problem=get_problem("dtlz2", n_obj=n_obj),
        evaluations=evaluations,
        runs=runs,
        metrics=metrics,
        whole_population=True,
        side=True,
        batch=f"from-{first_of_three}",
    )


def _explaining_cells(task: Task, dde: DDE, algorithms: dict[str, Algorithm]) -> list[Cell]:
    """The further runs on one problem of Table 3."""
    suspects = SUSPECTS.get(task.name, {})
    cells = [Cell(task, label, replace(dde, **change)) for label, change in suspects.items()]
    if task.name == "zdt4":
        longer = _task(LONGER, task.problem, task.runs, task.evaluations * 9 // 8)
        cells.append(Cell(longer, "dde", dde))
    if task.name == "dtlz1":
        others = [get_problem("dtlz1", n_var=n) for n in DTLZ1_SIZES if n != task.problem.n_var]
        tasks = [_task(sized(p.n_var), p, task.runs, task.evaluations) for p in others]
        cells += cross(tasks, algorithms)
    if task.name == "dtlz2":
        cells += [Cell(task, label, replace(dde, resolution=r)) for label, r in RESOLUTIONS.items()]
    return cells


def _scaling_cells(task: Task, dde: DDE) -> list[Cell]:
    n_obj = task.problem.n_obj
    cells = cross([task], scaling_algorithms(n_obj, dde))
    dde = replace(dde, population=POPULATION, resolution=RESOLUTION[n_obj])
    if n_obj in GUESSED:
        cells.append(Cell(task, EQUATION_21, replace(dde, resolution=None)))
    once: dict[str, Algorithm] = {CROWDING: replace(dde, selection="crowding")}
    if n_obj <= PRINTED_UP_TO:
        once["dde" + PRINTED] = DDE.as_printed(population=POPULATION, resolution=dde.resolution)
    if n_obj == 4:  # both ways are affordable here, so they can be compared
        once[ESTIMATED] = SMSEMOA(population=POPULATION, exact_objectives=3)
    return cells + [Cell(task, label, other, repeated=False) for label, other in once.items()]


def study(
    runs: int = 30,  # section 6.3 has a third as many
    evaluations: int = EVALUATIONS,  # and twice as many of these
    problems: Sequence[str] | None = None,
    seed: int = 1,
    objectives: Sequence[int] = tuple(RESOLUTION),
    dtlz1_variables: int = 13,
    **readings: Any,
) -> Study:
    dde = DDE(**readings)
    algorithms = {
        "dde": dde,
        "nsga2": NSGA2(crossover_index=CROSSOVER_INDEX),
        "sms-emoa": SMSEMOA(),
    }
    variants = {
        "dde" + PRINTED: DDE.as_printed(),
        CROWDING: replace(dde, selection="crowding"),
        UNFORCED: replace(dde, forced_variable=False),
    }
    sizes = {"dtlz1": {"n_var": checked_int("dtlz1_variables", dtlz1_variables, 3)}}
    names = chosen(problems, PROBLEMS)
    tasks = [_task(p, get_problem(p, **sizes.get(p, {})), runs, evaluations) for p in names]
    cells = cross(tasks, algorithms | variants)
    for task in tasks:
        cells += _explaining_cells(task, dde, algorithms)
    for n_obj in sorted({checked_int("objectives", m, 2, 10) for m in objectives}):
        cells += _scaling_cells(_scaling_task(n_obj, max(runs // 3, 2), 2 * evaluations), dde)
    return Study("dde", cells, seed, main=TABLE, median_fronts=TABLE, on_more_sets=[UNFORCED])
