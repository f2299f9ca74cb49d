"""Our own study: how the default optimiser compares, and what each of its parts is worth."""

from collections.abc import Sequence
from typing import NamedTuple

from modo.algorithms.auto import Auto
from modo.algorithms.base import Algorithm
from modo.experiments.default_optimizer.ablations import SEARCH_PARTS, AutoWithout
from modo.experiments.default_optimizer.problems import (
    ABLATED,
    BUDGETS,
    DEVELOPMENT,
    SET_ASIDE,
    problem_named,
)
from modo.experiments.default_optimizer.rivals import Archived, suited_population
from modo.papers.replication import chosen
from modo.study.metrics import unit_hypervolume
from modo.study.protocol import Cell, Study, Task

# Named here, so that an algorithm registered in a fork does not change this study.
OWN = [
    "auto",
    "eps-myde",
    "demors",
    "dde",
    "cgde",
    "nsga2",
    "nsga2-de",
    "pde",
    "eps-moea",
    "sms-emoa",
    "moead",
    "moead-de",
    "spea2",
    "ccpso",
    "moegs",
]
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


# The model takes most of a run's time, so the parts of the plain search are measured without it.
ABLATIONS = [
    Ablation("model", SHORT),
    Ablation("model", MIDDLE),
    Ablation("challengers", LONG, also=("model",)),
    *(Ablation(part, MIDDLE, also=("model",)) for part in SEARCH_PARTS),
]


def label_without(parts: tuple[str, ...]) -> str:
    return ", no ".join(["auto", *parts])


def task_name(problem: str, budget: int) -> str:
    return f"{problem}, {budget}"


def _task(name: str, budget: int, runs: int) -> Task:
    problem, front = problem_named(name)
    aside = name in SET_ASIDE
    return Task(
        name=task_name(name, budget),
        problem=problem,
        evaluations=budget,
        runs=runs,
        metrics={"hv": unit_hypervolume(front)},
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
    for name in chosen(problems or SET_ASIDE + ABLATED, SET_ASIDE + DEVELOPMENT):
        for budget in [evaluations] if evaluations else BUDGETS:
            task = _task(name, budget, runs)
            if name in SET_ASIDE:
                cells += _contest(task, rivals)
            else:
                cells += _ablations(task, every=bool(evaluations))
    return Study("default-optimizer", cells, seed, main=["auto", *rivals])
