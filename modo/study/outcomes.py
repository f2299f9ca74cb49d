"""The runs of several algorithms on several problems, and the plain statistics of their scores."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from modo.core.arrays import Floats
from modo.core.checks import known
from modo.study.protocol import Metric, Task
from modo.study.score_set import Row, ScoreSet
from modo.study.scoring import front_of, losses, median_run
from modo.study.store import Runs
from modo.study.table import number

Names = Sequence[str] | None


@dataclass
class Entry:
    """The runs of one algorithm on one problem."""

    rows: list[Row]
    front: Callable[[int], Floats]  # of a run, in the user's signs
    curves: list[list[float]] = field(default_factory=list)
    reconstruction: bool = False  # the algorithm's paper was not available
    estimate: bool = False  # it selects by an estimate of what it should compute

    @property
    def remark(self) -> str:
        """What goes wherever the algorithm is named."""
        if self.reconstruction:
            return "reconstruction"
        return "estimate" if self.estimate else ""

    def fronts(self) -> list[Floats]:
        return [self.front(run) for run in range(len(self.rows))]


def entries_of(score_set: ScoreSet, cells: list[Runs]) -> dict[tuple[str, str], Entry]:
    """Each cell's entry, under (problem, algorithm)."""
    entries = {}
    for runs in cells:
        task, algorithm = runs.cell.task, runs.cell.algorithm
        places = [(runs.score_key, run) for run in range(task.runs)]
        entries[task.name, runs.cell.label] = Entry(
            rows=[score_set.scores[place] for place in places],
            front=partial(front_of, score_set, runs),
            curves=[score_set.curves[place] for place in places if place in score_set.curves],
            reconstruction=algorithm.reconstruction,
            estimate=task.problem.n_obj > getattr(algorithm, "exact_objectives", math.inf),
        )
    return entries


class Outcomes:
    """What tests, tables and plots all read."""

    def __init__(
        self,
        tasks: dict[str, Task],
        entries: dict[tuple[str, str], Entry],
        title: Callable[[str], str] = str,
    ) -> None:
        self.tasks = tasks
        self.title = title  # how the label of an algorithm, a problem or a metric is written
        self.entries = entries
        self.problems = list(dict.fromkeys(problem for problem, _ in entries))
        self.algorithms = list(dict.fromkeys(algorithm for _, algorithm in entries))
        self.metrics = list(dict.fromkeys(m for p in self.problems for m in tasks[p].metrics))

    def select(self, algorithms: Names = None, problems: Names = None) -> Self:
        """A part of these runs, in the given order."""
        rows = [known("problem", p, self.problems) for p in problems or self.problems]
        columns = [known("algorithm", a, self.algorithms) for a in algorithms or self.algorithms]
        pairs = [(p, a) for p in rows for a in columns if (p, a) in self.entries]
        return type(self)(self.tasks, {pair: self.entries[pair] for pair in pairs}, self.title)

    def among(self, problems: Iterable[str]) -> list[str]:
        """Those of these problems that were run, in the order of the study."""
        wanted = set(problems)
        return [problem for problem in self.problems if problem in wanted]

    def metric(self, name: str) -> Metric:
        return next(task.metrics[name] for task in self.tasks.values() if name in task.metrics)

    def present(self, problem: str) -> list[str]:
        """The algorithms that ran on a problem."""
        return [a for a in self.algorithms if (problem, a) in self.entries]

    def name(self, algorithm: str) -> str:
        """An algorithm as tables and figures name it."""
        remark = max(entry.remark for (_, a), entry in self.entries.items() if a == algorithm)
        if remark:
            return f"{self.title(algorithm)} ({remark})"
        if algorithm == "problem":  # a table's first column has that name
            return "problem "
        return self.title(algorithm)

    def values(self, problem: str, algorithm: str, metric: str) -> Floats:
        """The runs' scores, less those that are undefined."""
        values = np.array([row[metric] for row in self.entries[problem, algorithm].rows], float)
        return values[~np.isnan(values)]

    def losses(self, problem: str, algorithm: str, metric: str) -> Floats:
        """The runs' scores, turned so that lower is better. An undefined one is infinite."""
        return losses(self.tasks[problem], self.entries[problem, algorithm].rows, metric)

    def mean(self, problem: str, algorithm: str, metric: str) -> float:
        values = self.values(problem, algorithm, metric)
        return float(values.mean()) if len(values) else np.nan

    def median(self, problem: str, algorithm: str, metric: str) -> float:
        return float(np.median(self.values(problem, algorithm, metric)))

    def deviation(self, problem: str, algorithm: str, metric: str) -> float:
        values = self.values(problem, algorithm, metric)
        if len(values) < 2 or not np.isfinite(values).all():
            return np.nan
        return float(values.std(ddof=1))

    def mean_and_deviation(self, problem: str, algorithm: str, metric: str) -> str:
        mean = number(self.mean(problem, algorithm, metric))
        deviation = number(self.deviation(problem, algorithm, metric), 2)
        failed = sum(not row["feasible"] for row in self.entries[problem, algorithm].rows)
        remark = f", {failed} runs infeasible" if failed else ""
        return f"{mean} ({deviation}{remark})"

    def best(self, problem: str, metric: str) -> str:
        """The algorithm with the best mean."""
        loss = self.tasks[problem].metrics[metric].loss
        return min(self.present(problem), key=lambda a: loss(self.mean(problem, a, metric)))

    def median_front(self, problem: str, algorithm: str) -> Floats:
        entry = self.entries[problem, algorithm]
        return entry.front(median_run(self.tasks[problem], entry.rows))
