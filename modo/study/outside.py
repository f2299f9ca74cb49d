"""Other tools' runs, held to what our own runs are held to before they are scored."""

import warnings
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.indicators import as_points, error_ratio, gd, in_order_of
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.solve.result import Result
from modo.study.outcomes import Entry
from modo.study.protocol import Task
from modo.study.scoring import score, scored_set

ROUNDING = 0.01  # of a front's extent: twice what two decimals can lose on a unit front
BEYOND = "points beyond the reference front, which may be infeasible or of another problem."


def has_turned_signs(F: Floats, front: Floats, problem: Problem) -> bool:
    """Whether minimised points fit the front far better with their maximised objectives negated."""
    return bool(problem.maximize) and 2 * gd(F * problem.signs, front) < gd(F, front)


def is_beyond(F: Floats, front: Floats) -> bool:
    """Whether a minimised point is better than the front allows, by more than rounding explains."""
    worsened = F + ROUNDING * np.ptp(front, axis=0)
    return len(F) > 0 and bool(error_ratio(front, worsened) or (worsened < front.min(0)).any())


class OutsideRuns:
    """One tool's runs on a task, each an array or a `Result`. `front` and `sets` are minimised."""

    def __init__(self, task: Task, label: str, runs: list[Any], front: Floats | None) -> None:
        if not runs:
            raise ValueError(f"{label} has no runs on {task.name}.")
        self._task, self._label, problem = task, label, task.problem
        tables = [scored_set(task, run) if isinstance(run, Result) else run for run in runs]
        given = []
        for i, table in enumerate(tables):
            name = f"run {i} of {label} on {task.name}"
            F = as_points(name, in_order_of(tables[0], table), problem.n_obj) * problem.signs
            if front is not None and has_turned_signs(F, front, problem):
                raise ValueError(
                    f"The points of {label} fit {task.name} only with the signs of its maximised "
                    "objectives turned. Give them in the problem's own signs."
                )
            given.append(F)
        self.sets = given if task.whole_population else list(map(non_dominated, given))
        self._dropped = sum(map(len, given)) - sum(map(len, self.sets))
        solved = {run.record["name"] for run in runs if isinstance(run, Result)}
        self._doubts = [f"results of the problem {n}." for n in sorted(solved - {problem.name})]
        if front is not None and is_beyond(np.vstack(self.sets), front):
            self._doubts.append(BEYOND)

    def entry(self) -> Entry:
        """Score the runs, and warn of what is suspect. A pooled front needs all runs made first."""
        task, label = self._task, self._label
        fronts = [F * task.problem.signs for F in self.sets]
        rows = [
            {"problem": task.name, "algorithm": label, "run": run} | score(task, F)
            for run, F in enumerate(fronts)
        ]
        entry = Entry(rows, fronts.__getitem__, findings=self._doubts, dropped=self._dropped)
        for doubt in self._doubts + entry.repeats(task):
            warnings.warn(f"On {task.name}, {label} has {doubt}", stacklevel=3)
        return entry
