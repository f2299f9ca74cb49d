"""The runs of several algorithms on several problems, and the plain statistics of their scores."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import multimode
from typing import Self

import numpy as np

from modo.core.arrays import Floats
from modo.core.checks import known
from modo.study.cells import Text
from modo.study.metrics import curve_of
from modo.study.protocol import Metric, Task
from modo.study.score_set import Row, ScoreSet
from modo.study.scoring import front_of, losses, median_run
from modo.study.store import Runs

Names = Iterable[str] | str | None
ALL_ALIKE = (
    "the same scores in all {n} runs. If it ignores the seed, they are one run, and no test of "
    "them is valid."
)
DROPPED = "{:,} of its points left out, as dominated or repeated."
SOME_ALIKE = "only {distinct} distinct scores in {n} runs. If some are copies, tests mislead."


@dataclass
class Entry:
    """The runs of one algorithm on one problem."""

    rows: list[Row]
    front: Callable[[int], Floats]  # of a run, in the user's signs
    curves: list[list[float]] = field(default_factory=list)
    reconstruction: bool = False  # the algorithm's paper was not available
    estimate: bool = False  # it selects by an estimate of what it should compute
    fitted: bool = False  # its settings were changed to fit a published column
    note: str = ""  # what a table with these runs must say
    findings: Sequence[str] = ()  # and more of that, as phrases that follow "has"
    dropped: int = 0  # points that another tool gave, and that are not scored
    stored: Runs | None = None  # unless another tool made them

    @property
    def remark(self) -> str:
        """What goes wherever the algorithm is named."""
        if self.reconstruction:
            return "reconstruction"
        if self.fitted:
            return "fitted"
        return "estimate" if self.estimate else ""

    def fronts(self) -> list[Floats]:
        return [self.front(run) for run in range(len(self.rows))]

    def curves_of(self, task: Task, metric: str) -> list[list[float]]:
        """Those of the main metric are kept with the scores. Any other's take the runs."""
        if metric == task.main_metric or not (self.curves and self.stored):
            return self.curves
        return [curve_of(task, self.stored.get(run), metric) for run in range(len(self.rows))]

    def seconds(self) -> list[float]:
        """The processor time of each run that this machine has made and stored."""
        records = [self.stored.get(run).record for run in self.stored.made()] if self.stored else []
        return [record["processor_seconds"] for record in records if "processor_seconds" in record]

    def repeats(self, task: Task) -> list[str]:
        """A finding, if some runs score alike in every metric, as copies of one run do."""
        rows = [row for row in self.rows if row["feasible"]]
        distinct = len({str([row[name] for name in task.metrics]) for row in rows})  # NaN is NaN
        if distinct == len(rows) or (distinct > 1 and "seed" in rows[0]):  # ours tie by chance
            return []
        return [(SOME_ALIKE if distinct > 1 else ALL_ALIKE).format(distinct=distinct, n=len(rows))]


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
            stored=runs,
        )
    return entries


def _listed(names: Names, every: list[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else list(every if names is None else names) or every


@dataclass(repr=False, eq=False)
class Outcomes:
    """What tests, tables and plots all read."""

    tasks: dict[str, Task]
    entries: dict[tuple[str, str], Entry]
    title: Callable[[str], str] = str  # how an algorithm, a problem or a metric is written
    labels_in_csv: bool = False  # whether a CSV file has the labels themselves instead
    notes: Sequence[str] = ()  # what every table must say
    problem_notes: Mapping[str, str] = field(default_factory=dict)  # and one with this problem
    whole: Sequence[str] = ()  # the algorithms before any selection, among which looks are shared
    settings: Mapping[str, Row] = field(default_factory=dict)  # of each algorithm in a sweep

    def __post_init__(self) -> None:
        self.problems = list(dict.fromkeys(problem for problem, _ in self.entries))
        self.algorithms = list(dict.fromkeys(algorithm for _, algorithm in self.entries))
        self.metrics = list(dict.fromkeys(m for p in self.problems for m in self.tasks[p].metrics))
        self.whole = list(dict.fromkeys([*self.whole, *self.algorithms]))
        self.n_runs = max(multimode(len(e.rows) for e in self.entries.values()), default=0)  # usual

    def select(self, algorithms: Names = None, problems: Names = None) -> Self:
        """A part of these runs, in the given order. Each algorithm keeps its look in plots."""
        rows = [known("problem", p, self.problems) for p in _listed(problems, self.problems)]
        wanted = _listed(algorithms, self.algorithms)
        columns = [known("algorithm", a, self.algorithms) for a in wanted]
        pairs = [(p, a) for p in rows for a in columns if (p, a) in self.entries]
        part = replace(self, entries={pair: self.entries[pair] for pair in pairs})
        part.algorithms.sort(key=columns.index)  # also if one lacks the first problem
        return part

    def among(self, problems: Iterable[str]) -> list[str]:
        """Those of these problems that were run, in the order of the study."""
        wanted = set(problems)
        return [problem for problem in self.problems if problem in wanted]

    def metric(self, name: str) -> Metric:
        return next(task.metrics[name] for task in self.tasks.values() if name in task.metrics)

    def present(self, problem: str) -> list[str]:
        """The algorithms that ran on a problem."""
        return [a for a in self.algorithms if (problem, a) in self.entries]

    def heading(self, label: str, ending: str = "") -> Text:
        """A problem or an algorithm in a table. Two with the same title keep their labels."""
        title = self.title(label)
        if any(other != label and self.title(other) == title for other in self.algorithms):
            title = label
        return Text((label if self.labels_in_csv else title) + ending, title + ending)

    def column(self, algorithm: str) -> Text:
        """An algorithm's heading, with any remark."""
        remark = max(entry.remark for (_, a), entry in self.entries.items() if a == algorithm)
        if remark:
            return self.heading(algorithm, f" ({remark})")
        return self.heading(algorithm, " " * (algorithm == "problem"))  # as the first column is

    def name(self, algorithm: str) -> str:
        """An algorithm as figures and sentences name it."""
        return self.column(algorithm).shown

    def _findings(self, problem: str, algorithm: str, metric: str | None) -> list[str]:
        """What to know of an algorithm's runs on a problem, as phrases that follow "has"."""
        if (problem, algorithm) not in self.entries:
            return ["no runs."]
        entry, task = self.entries[problem, algorithm], self.tasks[problem]
        findings, runs = [*entry.findings, *entry.repeats(task)], len(entry.rows)
        if entry.dropped:  # one total, so that many problems make one sentence
            total = sum(e.dropped for (_, a), e in self.entries.items() if a == algorithm)
            findings.append(DROPPED.format(total))
        if runs != self.n_runs:
            findings.append(f"{runs} run{'s' * (runs > 1)}, not {self.n_runs}.")
        if failed := sum(not row["feasible"] for row in entry.rows):
            findings.append(f"no feasible point in {failed} of {runs} runs.")
        if metric and metric in task.metrics and failed < runs:
            if (valued := len(self.values(problem, algorithm, metric))) < runs:
                findings.append(f"a value in only {valued} of {runs} runs.")
        return findings

    def caveats(self, metric: str | None = None) -> list[str]:
        """What the scores rest on, as sentences for a caption."""
        places: dict[str, list[str]] = {}  # the problems of which each thing is said
        for problem in self.among(self.problem_notes):
            places.setdefault(self.problem_notes[problem], []).append(self.title(problem))
        for problem in self.problems:
            found = {self.name(a): self._findings(problem, a, metric) for a in self.algorithms}
            first, *rest = found.values()
            if len(rest) > 1 and all(findings == first for findings in rest):
                found = {"every algorithm": first}
            for said in (f"{name} has {finding}" for name in found for finding in found[name]):
                places.setdefault(said, []).append(self.title(problem))
        sentences = [*self.notes, *(entry.note for entry in self.entries.values())]
        for said, (*others, last) in places.items():
            listed = f"{', '.join(others)} and {last}" if others else last
            is_all = len(others) + 1 == len(self.problems) > 2
            sentences.append(f"On {'every problem' if is_all else listed}, {said}")
        return list(dict.fromkeys(filter(None, sentences)))

    def rows(self, problem: str, algorithm: str) -> list[Row]:
        """The runs' scores, with any settings of a sweep. A name that is taken gets a prefix."""
        rows = self.entries[problem, algorithm].rows
        settings = self.settings.get(algorithm, {})
        named = {"setting_" * (name in rows[0]) + name: settings[name] for name in settings}
        return [row | named for row in rows]

    def values(self, problem: str, algorithm: str, metric: str) -> Floats:
        """The runs' scores, less those that are undefined or infinite."""
        values = np.array([row[metric] for row in self.entries[problem, algorithm].rows], float)
        return values[np.isfinite(values)]

    def losses(self, problem: str, algorithm: str, metric: str) -> Floats:
        """The runs' scores, turned so that lower is better. An undefined one is infinite."""
        return losses(self.tasks[problem], self.entries[problem, algorithm].rows, metric)

    def mean(self, problem: str, algorithm: str, metric: str) -> float:
        values = self.values(problem, algorithm, metric)
        return float(values.mean()) if len(values) else np.nan

    def median(self, problem: str, algorithm: str, metric: str) -> float:
        """Of all runs. One with no value counts as the worst."""
        loss = self.tasks[problem].metrics[metric].loss
        scores = [row[metric] for row in self.entries[problem, algorithm].rows]
        return loss(float(np.median(list(map(loss, scores)))))  # turning it twice undoes that

    def deviation(self, problem: str, algorithm: str, metric: str) -> float:
        values = self.values(problem, algorithm, metric)
        return float(values.std(ddof=1)) if len(values) > 1 else np.nan

    def best(self, problem: str, metric: str) -> str:
        """The algorithm with the best mean."""
        loss = self.tasks[problem].metrics[metric].loss
        return min(self.present(problem), key=lambda a: loss(self.mean(problem, a, metric)))

    def median_front(self, problem: str, algorithm: str) -> Floats:
        entry = self.entries[problem, algorithm]
        return entry.front(median_run(self.tasks[problem], entry.rows))
