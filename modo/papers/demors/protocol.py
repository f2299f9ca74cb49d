"""The experiment of the DEMORS paper's section 7, and our variations on it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from modo import indicators
from modo.algorithms import DEMORS
from modo.papers.demors.probes import (
    DTLZ_VARIABLES,
    EVALUATIONS,
    RIVAL,
    ZDT,
    acceptance,
    calibration,
    problem_of,
)
from modo.papers.demors.scale import OTHER_UPPER, REFERENCE, UPPER, Scale
from modo.papers.paper import PRINTED, chosen, published
from modo.problems.benchmark import Benchmark
from modo.problems.problem import Problem
from modo.problems.zdt import formula as zdt_formula
from modo.study.metrics import POINTS, against, true_front, volume
from modo.study.protocol import CURVE_POINTS, Cell, Metric, Study, Task, cross

TABLE = ["demors", "nsga2"]
OTHER_SCALE = ":other"  # ends the name of a metric on the scale that we tried beside ours
RAW_MARGIN = 0.1  # how far past the true front the raw hypervolume reaches
FIT_RUNS = 4  # the runs that the scale is fitted to, for each of the study's

# Section 6.1: where no three close parents exist, all three are drawn at random.
STATED: dict[str, Any] = {"fallback": "conference"}

FIRST_PHASE = "demors, Phase I alone"
BEFORE = "demors, before Phase II"
KEPT = "demors, ties kept"
FROZEN = "demors, ties frozen"
HALF_F = "demors, F = 0.5"
RESIZED = "demors, resized grid"
HALF_BOX = "zdt4 on [0, 5]"


def _task(name: str, problem: Problem, runs: int, evaluations: int) -> Task:
    front = true_front(problem)
    original = "zdt4" if name == HALF_BOX else name
    ours = Scale(front, UPPER[original], REFERENCE)
    other = Scale(front, OTHER_UPPER[original], reference=1.0)
    metrics = {
        "epsilon": Metric(ours.epsilon),
        "ssc": volume(ours.ssc),
        "sdc": Metric(ours.sdc),
        "raw_epsilon": Metric(against(indicators.epsilon_additive, front)),
        "raw_hv": volume(lambda F: indicators.hypervolume(F, front().max(axis=0) + RAW_MARGIN)),
        "points": POINTS,
        "epsilon" + OTHER_SCALE: Metric(other.epsilon),
        "ssc" + OTHER_SCALE: volume(other.ssc),
        "sdc" + OTHER_SCALE: Metric(other.sdc),
    }
    return Task(
        name=name,
        problem=problem,
        evaluations=evaluations,
        runs=runs,
        metrics=metrics,
        snapshots=CURVE_POINTS,
        scoring=[ours.upper, ours.reference, other.upper],
        side=name == HALF_BOX,
    )


def _zdt4_in_half_its_box() -> Problem:
    """Its optimum, 0, is then on a bound, as that of the other ZDT problems is."""
    zdt4 = problem_of("zdt4")
    bounds = [(0, upper) for upper in zdt4.upper]
    return Benchmark("zdt4-half", zdt_formula, bounds, 2, zdt4.pareto_front, parameters=[4])


def _first_phase(algorithm: DEMORS, evaluations: int) -> int:
    """How many of these evaluations Phase I has."""
    return evaluations - round(algorithm.local_share * evaluations)


def without_rough_sets(algorithm: DEMORS, evaluations: int) -> DEMORS:
    """Phase I goes on to the end. Selection turns elitist at the same evaluation as before."""
    random_share = algorithm.random_share * _first_phase(algorithm, evaluations) / evaluations
    return replace(algorithm, local_share=0, random_share=random_share)


def after_first_phase(problem: str) -> str:
    return f"{problem}, after Phase I"


def _stopped_after_first_phase(task: Task, algorithm: DEMORS) -> Cell:
    """The same runs, as they stand when Phase II begins."""
    evaluations = _first_phase(algorithm, task.evaluations)
    name = after_first_phase(task.name)
    shorter = replace(task, name=name, evaluations=max(evaluations, 1), snapshots=0, side=True)
    return Cell(shorter, BEFORE, replace(algorithm, local_share=0))


def study(
    runs: int = 30,
    evaluations: int = EVALUATIONS,
    problems: Sequence[str] | None = None,
    seed: int = 1,
    dtlz_variables: int = DTLZ_VARIABLES,
    **readings: Any,
) -> Study:
    names = chosen(problems, list(UPPER))
    default = DEMORS(**STATED | readings)
    pair = {"demors": default, "nsga2": RIVAL}
    variations = {
        "demors" + PRINTED: DEMORS.as_printed(**STATED),
        FIRST_PHASE: without_rough_sets(default, evaluations),
        KEPT: replace(default, ties="kept"),
        HALF_F: replace(default, scale=0.5),
    }
    tasks = [_task(name, problem_of(name, dtlz_variables), runs, evaluations) for name in names]
    cells = cross(tasks, pair | variations)
    frozen = replace(default, ties="frozen")  # no verdict rests on it
    cells += [Cell(task, FROZEN, frozen, repeated=False) for task in tasks]
    cells += [_stopped_after_first_phase(task, default) for task in tasks]
    three_objectives = [task for task in tasks if task.problem.n_obj == 3]
    cells += cross(three_objectives, {RESIZED: replace(default, grid="resized")})
    if "zdt4" in names:
        cells += cross([_task(HALF_BOX, _zdt4_in_half_its_box(), runs, evaluations)], pair)

    zdts = [name for name in names if name in ZDT] or ["zdt1"]
    theirs = published("demors")
    rivals_means = {
        name: {metric: theirs[name, "nsga2", metric]["mean"] for metric in ("epsilon", "ssc")}
        for name in names
    }
    probes = {
        "acceptance": partial(acceptance, default, zdts, runs, evaluations, seed),
        "calibration": partial(calibration, rivals_means, FIT_RUNS * runs),
    }
    return Study("demors", cells, seed, main=TABLE, median_fronts=TABLE, probes=probes)
