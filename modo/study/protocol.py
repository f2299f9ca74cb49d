"""What a study is: algorithms on problems, so many runs each, scored in a stated way."""

import hashlib
import json
import math
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from modo.algorithms import name_of
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.problems.problem import Problem
from modo.solve.minimize import minimize
from modo.solve.result import Result

MAX_RUNS = 10_000
MORE_SEEDS = [1000, 1001, 1002]  # past the first set. No interpretation was chosen on these
CURVE_POINTS = 10  # of a paper's convergence curves

Measure = Callable[[Floats], float]  # of a set with every objective minimised
Probe = partial[list[dict[str, Any]]]  # makes the rows of a table that is not one of runs


def short_hash(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Metric:
    measure: Measure
    better: Literal["lower", "higher"] | None = "lower"  # None where it only describes a result
    scale: Literal["distance", "share", "volume"] = "distance"  # which sets a verdict's tolerance

    def loss(self, value: float) -> float:
        """The value, turned so that lower is better. An undefined one is infinite."""
        if math.isnan(value):
            return math.inf
        return 0.0 - value if self.better == "higher" else value  # 0 does not become -0


@dataclass(frozen=True, eq=False)
class Task:
    """A problem as a study uses it. The first metric is the main one."""

    name: str
    problem: Problem
    evaluations: int
    runs: int
    metrics: Mapping[str, Metric]
    whole_population: bool = False  # score the whole final set, not its non-dominated part
    snapshots: int = 0  # how many points its convergence curves have
    scoring: Any = None  # any setting that changes what the metrics give
    side: bool = False  # it is not part of the main comparison, which variants join
    instances: Sequence[
        Problem
    ] = ()  # forms of the problem with its front, which runs take in turn
    batch: str = "all"  # an algorithm's tasks of one batch make one job of the pipeline

    def __post_init__(self) -> None:
        object.__setattr__(self, "runs", checked_int("runs", self.runs, 1, MAX_RUNS))
        object.__setattr__(self, "evaluations", checked_int("evaluations", self.evaluations, 1))

    @property
    def main_metric(self) -> str:
        return next(iter(self.metrics))

    @property
    def history(self) -> int | None:
        """The evaluations between two snapshots."""
        return max(self.evaluations // self.snapshots, 1) if self.snapshots else None


@dataclass(frozen=True, eq=False)
class Cell:
    """One algorithm on one task."""

    task: Task
    label: str
    algorithm: Algorithm
    repeated: bool = True  # on a second set of seeds
    source: str = ""  # the file in variants/ that defines it, if one does

    def seed(self, study_seed: int, run: int) -> int:
        """It depends on this run alone, and not on what else the study holds."""
        digest = short_hash(study_seed, self.task.problem.name, name_of(self.algorithm), run)
        return int(digest[:8], 16)


@dataclass(frozen=True)
class Study:
    """Its cells, and what is kept of their runs beside the scores."""

    name: str
    cells: list[Cell]
    seed: int
    main: Sequence[str] = ()  # the labels of its main comparison, which variants join
    # For each of those that was changed to fit a published column, the label of its standard form.
    standard: Mapping[str, str] = field(default_factory=dict)
    median_fronts: Collection[str] = ()  # the labels whose median runs are kept with the scores
    all_fronts: Collection[str] = ()  # and those of which every run is
    on_more_sets: Collection[str] = ()  # what its own algorithm's means need besides its own runs
    probes: Mapping[str, Probe] = field(default_factory=dict)
    source: str = ""  # the file that defines its tasks, if one does
    variant: str = ""  # the file in variants/ that chooses its algorithms, if one does

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", checked_int("seed", self.seed))

    @property
    def tasks(self) -> dict[str, Task]:
        return {cell.task.name: cell.task for cell in self.cells}

    def on_seeds(self, seeds: str) -> list["Study"]:
        """On the "second" set of seeds, or on "more" sets for its own algorithm alone."""
        cells, offsets = [cell for cell in self.cells if cell.repeated], [1]
        if seeds == "more":
            labels, offsets = [*self.main[:1], *self.on_more_sets], MORE_SEEDS
            cells = [cell for cell in cells if cell.label in labels and not cell.task.side]
        fewer = replace(self, cells=cells, median_fronts=(), probes={})
        return [replace(fewer, seed=self.seed + offset) for offset in offsets]


def one_run(problem: Problem, algorithm: Algorithm, seed: int, **options: Any) -> Result:
    with warnings.catch_warnings():  # a table says these things of all the runs together
        warnings.filterwarnings("ignore", "No feasible point|.* evaluations (gave NaN|failed)")
        return minimize(problem, algorithm, seed=seed, progress=False, **options)


def cross(tasks: list[Task], algorithms: Mapping[str, Algorithm]) -> list[Cell]:
    """Every algorithm on every task."""
    return [
        Cell(task, label, algorithm) for task in tasks for label, algorithm in algorithms.items()
    ]
