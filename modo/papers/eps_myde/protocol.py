"""Santana-Quintero and Coello Coello (2005): the protocol that both eps-MyDE papers share."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from modo import indicators
from modo.algorithms import NSGA2, PDE, EpsMOEA, EpsMyDE
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.papers.eps_myde.ablations import (
    BinaryNSGA2,
    CrowdingArchive,
    NoArchive,
    ShiftedEpsMOEA,
    ShiftedGrid,
)
from modo.papers.eps_myde.probes import DENSE, coarse_front, floors
from modo.papers.paper import PRINTED, chosen
from modo.problems import get_problem
from modo.problems.classics import kursawe_over_n
from modo.problems.problem import Problem
from modo.study.metrics import POINTS, Front, against, normalised, true_front, unit_hypervolume
from modo.study.protocol import CURVE_POINTS, MAX_RUNS, Cell, Metric, Study, Task, cross


class Grid(NamedTuple):
    epsilon: float | tuple[float, ...]
    origin: tuple[float, ...]  # the true front's ideal point, with every objective minimised
    members: int  # how many eps-MyDE's archive then ends with, on average


# No epsilon is published. These give the archive sizes that the denominators of the published
# coverage values imply: 108, 102, 104, 128 and 114.
GRIDS = {
    "kursawe": Grid(epsilon=0.03, origin=(-20, -11.63), members=111),
    "deb": Grid(epsilon=(0.004, 0.028), origin=(0.1, 0.7056), members=107),
    "kita": Grid(epsilon=0.0096, origin=(-6.5, -8.5), members=103),
    "tamaki": Grid(epsilon=0.05, origin=(-1, -1, -1), members=131),
    "golinski": Grid(epsilon=1.9, origin=(2771.9, 694.7), members=114),
}
CONSTRAINED_BUDGET = 5  # Table 1 gives 250 generations with constraints, and 50 without
FLAT_FROM = 2985.3  # the volume past which Golinski's front is nearly horizontal
OVER_N = "kursawe over n"
REFITTED_STEP = 0.0055  # of Tamaki's grid, at which the printed algorithm has the published GD
MORE_RUNS = 3  # times the paper's, to show an effect of about 1%

TABLE = ["eps-myde", "nsga2", "pde", "eps-moea"]  # in the papers' order
# The literal readings.
JOURNAL = "eps-myde" + PRINTED
CONFERENCE = "eps-myde, as the conference prints it"
STANDARD_NSGA2 = "nsga2" + PRINTED
LITERAL_PDE = "pde" + PRINTED
# One idea taken out.
NO_ARCHIVE = "eps-myde, no archive"
CROWDING = "eps-myde, crowding for boxes"
NO_RANDOM = "eps-myde, no random phase"
NO_ELITIST = "eps-myde, no elitist phase"
NO_INFEASIBLE = "eps-myde, no infeasible survivor"
# Tried as causes of a miss.
SHIFTED = "eps-myde, shifted grid"
NO_MUTATION = "eps-myde, no mutation"
PRINTED_SHIFTED = JOURNAL + ", shifted grid"
BINARY_NSGA2 = "nsga2, binary"
# The interpretation that we set aside, and a baseline whose grid also differs between runs.
FIXED_GRID = "eps-myde, fixed grid"
SHIFTED_EPS_MOEA = "eps-moea, shifted grid"
PRINTED_NO_INFEASIBLE = JOURNAL + ", no infeasible survivor"
# No verdict rests on the rest.
AUTOMATIC = "eps-myde, automatic boxes"
DIFFERENCES: dict[str, dict[str, Any]] = {  # between the texts; each is one change from the default
    "eps-myde, journal radius": {"radius": "journal"},
    "eps-myde, conference fallback": {"fallback": "conference"},
    "eps-myde, parent beats dominating child": {"dominating_child_wins": False},
    "eps-myde, raw constraints": {"normalise": False},
}
ONLY_WITH_CONSTRAINTS = NO_INFEASIBLE, "eps-myde, raw constraints"
POOLED = [*TABLE, JOURNAL, CONFERENCE, STANDARD_NSGA2, LITERAL_PDE]
POOLED += [NO_ARCHIVE, SHIFTED, NO_MUTATION, FIXED_GRID, SHIFTED_EPS_MOEA]


def recipe(problem: str) -> str:
    """The task on which we try what explains Tamaki's published values."""
    return f"{problem}, by Tamaki's recipe"


def with_more_runs(problem: str) -> str:
    return f"{problem}, more runs"


def _gap_at_ends(F: Floats, front: Floats) -> float:
    """The mean distance from the front's best point in each objective to F."""
    return indicators.igd(F, front[front.argmin(axis=0)])


def _gap_on_flat_part(F: Floats, front: Floats) -> float:
    """The IGD of the flat part of Golinski's front, in shares of the whole front's range."""
    flat = front[front[:, 0] >= FLAT_FROM]
    span = np.ptp(front, axis=0)
    return indicators.igd(F / span, flat / span)


def _is_trapped(F: Floats) -> float:
    """On Deb's problem f1 f2 is 0.71 on the true front, and 1.2 on the local one."""
    return float(np.median(F.prod(axis=1)) > 1)


def _published_metrics(front: Front) -> dict[str, Metric]:
    return {
        "gd": Metric(against(indicators.gd_root_sum, front)),
        "er": Metric(against(indicators.error_ratio, front), scale="share"),
        "spacing": Metric(indicators.spacing),
    }


def _task(name: str, problem: Problem, runs: int, evaluations: int) -> Task:
    coarse = partial(coarse_front, "kursawe" if name == OVER_N else name)
    dense = true_front(problem, DENSE)
    metrics = {
        **_published_metrics(coarse),
        "dense_gd": Metric(against(indicators.gd_root_sum, dense)),
        "dense_er": Metric(against(indicators.error_ratio, dense), scale="share"),
        "igd_plus": Metric(normalised(indicators.igd_plus, dense)),
        "hv": unit_hypervolume(dense),
        "igd": Metric(normalised(indicators.igd, dense)),
        "ends": Metric(normalised(_gap_at_ends, dense)),
        "points": POINTS,
    }
    if name == "deb":
        metrics["trapped"] = Metric(_is_trapped, scale="share")
    if name == "golinski":
        metrics["flat"] = Metric(against(_gap_on_flat_part, dense))
    if problem.n_ineq:
        evaluations *= CONSTRAINED_BUDGET
    return Task(
        name, problem, evaluations, runs, metrics, snapshots=CURVE_POINTS, side=name == OVER_N
    )


def _algorithms(grid: Grid, readings: dict[str, Any]) -> dict[str, Algorithm]:
    boxes: dict[str, Any] = {"epsilon": grid.epsilon, "origin": grid.origin}
    chosen_settings: dict[str, Any] = {"epsilon": grid.epsilon, "origin_rule": "found"} | readings
    is_given = chosen_settings["origin_rule"] == "given"
    default = EpsMyDE(**(boxes if is_given else {}) | chosen_settings)
    settings = asdict(default)
    fixed_grid = replace(default, origin=grid.origin, origin_rule="given")
    journal = EpsMyDE.as_printed(**boxes)
    nsga2 = NSGA2(crossover=0.8, crossover_index=15)  # Table 1 gives no index
    return {
        "eps-myde": default,
        "nsga2": replace(nsga2, boundary_crowding="finite"),  # an inference: see the manual
        "pde": PDE(),
        "eps-moea": EpsMOEA(**boxes),
        JOURNAL: journal,
        CONFERENCE: replace(
            journal,
            radius="conference",
            fallback="conference",
            dominating_child_wins=False,
            normalise=False,
        ),
        STANDARD_NSGA2: nsga2,
        LITERAL_PDE: PDE.as_printed(),
        NO_ARCHIVE: NoArchive(**settings),
        CROWDING: replace(CrowdingArchive(**settings), archive_size=grid.members),
        NO_RANDOM: replace(default, random_share=0),
        NO_ELITIST: replace(default, random_share=1),
        NO_INFEASIBLE: replace(default, near_feasible=0),
        SHIFTED: ShiftedGrid(**asdict(fixed_grid)),
        FIXED_GRID: fixed_grid,
        SHIFTED_EPS_MOEA: ShiftedEpsMOEA(**boxes),
        NO_MUTATION: replace(default, mutation=0),
        AUTOMATIC: replace(default, epsilon=None, origin=0, origin_rule="given"),
        **{label: replace(default, **change) for label, change in DIFFERENCES.items()},
    }


def _recipe_cells(task: Task, algorithms: dict[str, Any]) -> list[Cell]:
    """The printed algorithm, and a binary NSGA-II whose equal points all count."""
    step = REFITTED_STEP if task.name == "tamaki" else None
    metrics = _published_metrics(partial(coarse_front, task.name, step))
    changes: dict[str, Any] = {"metrics": metrics, "scoring": step, "whole_population": True}
    side = replace(task, name=recipe(task.name), side=True, snapshots=0, **changes)
    tried = {
        JOURNAL: algorithms[JOURNAL],
        BINARY_NSGA2: BinaryNSGA2(**asdict(algorithms["nsga2"])),
    }
    if step:
        tried[PRINTED_SHIFTED] = ShiftedGrid(**asdict(algorithms[JOURNAL]))
        tried["eps-moea"] = algorithms["eps-moea"]
    return cross([side], tried)


def _infeasible_cells(task: Task, algorithms: dict[str, Any]) -> list[Cell]:
    """With and without infeasible survivors, in our form of ε-MyDE and in the printed one."""
    metrics = {name: task.metrics[name] for name in ("igd_plus", "igd")}
    sizes: dict[str, Any] = {"runs": min(MORE_RUNS * task.runs, MAX_RUNS), "snapshots": 0}
    side = replace(task, name=with_more_runs(task.name), metrics=metrics, side=True, **sizes)
    tried = {label: algorithms[label] for label in ("eps-myde", NO_INFEASIBLE, JOURNAL)}
    tried[PRINTED_NO_INFEASIBLE] = replace(tried[JOURNAL], near_rule="within", near_feasible=0)
    return cross([side], tried)


def study(
    runs: int = 20,
    evaluations: int = 5000,  # five times as many with constraints
    problems: Sequence[str] | None = None,
    seed: int = 1,
    **readings: Any,  # eps-MyDE's settings
) -> Study:
    cells = []
    for name in chosen(problems, list(GRIDS)):
        task = _task(name, get_problem(name), runs, evaluations)
        algorithms = _algorithms(GRIDS[name], readings)
        for label, algorithm in algorithms.items():
            if task.problem.n_ineq or label not in ONLY_WITH_CONSTRAINTS:
                repeated = label not in (AUTOMATIC, *DIFFERENCES)
                cells.append(Cell(task, label, algorithm, repeated=repeated))
        cells += _recipe_cells(task, algorithms)
        if task.problem.n_ineq:
            cells += _infeasible_cells(task, algorithms)
        if name == "kursawe":
            misprinted = _task(OVER_N, kursawe_over_n(), runs, evaluations)
            cells.append(Cell(misprinted, "eps-myde", algorithms["eps-myde"], repeated=False))
    probes = {"floors": partial(floors, list(GRIDS))}  # all, so that the committed table serves
    standard = {"nsga2": STANDARD_NSGA2}
    kept: dict[str, Any] = {"all_fronts": POOLED, "on_more_sets": ["nsga2", "eps-moea"]}
    return Study("eps-myde", cells, seed, main=TABLE, standard=standard, probes=probes, **kept)
