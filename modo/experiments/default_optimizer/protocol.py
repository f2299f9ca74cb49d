"""Our own study: how the default optimiser compares, and what each of its parts is worth."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from modo import indicators
from modo.algorithms import ALGORITHMS, TRUSTED
from modo.algorithms.auto.method import Auto
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.experiments.default_optimizer.problems import (
    ABLATED,
    ABLATED_LONG,
    BUDGETS,
    DEVELOPMENT,
    HARDER_PROBLEMS,
    SET_ASIDE,
    problem_named,
)
from modo.experiments.default_optimizer.rivals import (
    SEARCH_PARTS,
    Archived,
    AutoWithout,
    suited_population,
)
from modo.papers.paper import chosen
from modo.problems.problem import Problem
from modo.study.metrics import Front, unit_hypervolume, volume
from modo.study.protocol import Cell, Metric, Study, Task

# Ours alone, so that an algorithm registered in a fork does not change this study.
OWN = [name for name, kind in ALGORITHMS.items() if kind in TRUSTED]
RIVALS = "cgde", "nsga2", "nsga2-de"  # those of them that are run unless others are asked for
SHORT, MIDDLE, LONG = BUDGETS


class Ablation(NamedTuple):
    """`auto` without a part, against `auto` with it. Both lack the parts in `also`."""

    part: str
    budget: int
    also: tuple[str, ...] = ()

    @property
    def sides(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """What is missing on the side that has the part, and on the other."""
        return self.also, (*self.also, self.part)


MORE_RUNS = 4  # times those of the comparison, so that each problem can be tested by itself
RANDOM_POINTS = 100
# The model takes most of a run's time, so the other parts are measured without it.
ABLATIONS = [
    Ablation("model", SHORT),
    *(Ablation(part, MIDDLE, also=("model",)) for part in SEARCH_PARTS),
    Ablation("restart", LONG, also=("model",)),
]


def label_without(parts: tuple[str, ...]) -> str:
    return ", no ".join(["auto", *parts])


def task_name(problem: str, budget: int) -> str:
    return f"{problem}, {budget}"


def _wide_hypervolume(problem: Problem, front: Front) -> Metric:
    """A share of the box that reaches to what random points score, for runs far from the front."""

    @cache
    def corners() -> tuple[Floats, Floats]:
        X = np.random.default_rng(0).uniform(
            problem.lower, problem.upper, (RANDOM_POINTS, problem.n_var)
        )
        typical = np.median(problem.evaluate(X)[0] * problem.signs, axis=0)
        low, high = front().min(axis=0), front().max(axis=0)
        return low, np.maximum(typical, high + (high - low) / 10)

    return volume(lambda F: indicators.ssc(F, *corners()))


def _task(name: str, budget: int, runs: int) -> Task:
    problem, front = problem_named(name)
    aside = name in SET_ASIDE
    metrics = {"hv": unit_hypervolume(front)}
    if not aside:
        metrics["wide_hv"] = _wide_hypervolume(problem, front)
    return Task(
        name=task_name(name, budget),
        problem=problem,
        evaluations=budget,
        runs=runs,
        metrics=metrics,
        side=not aside,
        batch=f"{'aside' if aside else 'development'}-{budget}",
    )


def _contest(task: Task, rivals: list[str]) -> list[Cell]:
    population = suited_population(task.evaluations, task.problem.n_obj)
    entrants: dict[str, Algorithm] = {
        name: Archived(name=name, population=population) for name in rivals if name != "auto"
    }
    return [Cell(task, label, each) for label, each in ({"auto": Auto()} | entrants).items()]


def _ablations(task: Task, every: bool) -> list[Cell]:
    """Those that belong to the task's budget, or every one."""
    due = [each for each in ABLATIONS if every or each.budget == task.evaluations]
    variants = dict.fromkeys(parts for ablation in due for parts in ablation.sides)
    return [Cell(task, label_without(parts), AutoWithout(parts=parts)) for parts in variants]


def study(
    runs: int = 3,
    evaluations: int | None = None,  # one budget, in place of the three
    problems: Sequence[str] | None = None,
    seed: int = 1,
    algorithms: Sequence[str] = RIVALS,
) -> Study:
    rivals = chosen(algorithms, OWN)
    cells = []
    contested = SET_ASIDE + HARDER_PROBLEMS
    for name in chosen(problems or contested + ABLATED + ABLATED_LONG, contested + DEVELOPMENT):
        if name in contested:
            for budget in [evaluations] if evaluations else BUDGETS:
                cells += _contest(_task(name, budget, runs), rivals)
            continue
        budgets = [LONG] if name in ABLATED_LONG else [SHORT, MIDDLE]
        for budget in [evaluations] if evaluations else budgets:
            cells += _ablations(_task(name, budget, MORE_RUNS * runs), every=bool(evaluations))
    return Study("default-optimizer", cells, seed, main=["auto", *rivals])
