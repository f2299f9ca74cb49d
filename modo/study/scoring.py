"""Fill a score set with a study's scores, making only the runs that are missing."""

import math
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from modo.core import sources
from modo.core.arrays import Floats
from modo.core.rows import Row, read_rows, rounded, write_rows
from modo.solve.record import versions
from modo.solve.result import Result
from modo.study.protocol import Cell, Study, Task, short_hash
from modo.study.score_set import ScoreSet
from modo.study.stale import make_checked
from modo.study.store import Runs, files_of

CURVE_DIGITS = 4  # curves are only drawn


def scored_set(task: Task, result: Result) -> Floats:
    """The feasible points that the task scores, in the user's signs."""
    if task.whole_population:
        return result.population.F[(result.population.G <= 0).all(axis=1)]
    return result.F if result.feasible else result.F[:0]


def score(task: Task, F: Floats) -> Row:
    minimised = F * task.problem.signs
    values = {name: rounded(metric.measure(minimised)) for name, metric in task.metrics.items()}
    return {"feasible": int(len(F) > 0)} | values


def losses(task: Task, rows: list[Row], metric: str) -> Floats:
    """Scores turned so that lower is better. A run with no feasible point ranks last."""
    loss = task.metrics[metric].loss
    return np.array([loss(row[metric]) if row["feasible"] else math.inf for row in rows])


def median_run(task: Task, rows: list[Row]) -> int:
    best_first = np.argsort(losses(task, rows, task.main_metric), kind="stable")
    return int(best_first[len(rows) // 2])


def curve_steps(task: Task) -> list[int]:
    """The numbers of evaluations at which a convergence curve has a point."""
    assert task.history
    steps = list(range(task.history, task.evaluations, task.history))
    return [*steps[: task.snapshots - 1], task.evaluations]


def _curve(task: Task, result: Result) -> list[float]:
    """The main metric at the first snapshot on or after each step."""
    metric = task.metrics[task.main_metric].measure
    counts = [snapshot.evaluations for snapshot in result.history]
    # A run that has exhausted its space ends early, and keeps its last front.
    places = np.searchsorted(counts, curve_steps(task)).clip(max=len(counts) - 1)
    fronts = (result.history[place].F for place in places)
    return [rounded(metric(F * task.problem.signs), CURVE_DIGITS) for F in fronts]


def stored(study: Study, store: Path, **options: Any) -> list[Runs]:
    return [Runs(cell, study.seed, store, **options) for cell in study.cells]


def _add_scores(score_set: ScoreSet, runs: Runs, known: ScoreSet) -> None:
    key, task = runs.score_key, runs.cell.task
    for run in range(task.runs):
        place = key, run
        if place in known.scores:
            row = known.scores[place]
            curve = known.curves.get(place)
        else:
            result = runs.get(run)
            row = {"key": key, "problem": task.name, "algorithm": runs.cell.label, "run": run}
            row |= {"seed": result.seed} | score(task, scored_set(task, result))
            curve = _curve(task, result) if task.snapshots else None
        score_set.scores[place] = row
        if curve:
            score_set.curves[place] = curve


def _runs_with_fronts(study: Study, score_set: ScoreSet, key: str, cell: Cell) -> Sequence[int]:
    """The runs whose fronts are kept with the scores."""
    every = range(cell.task.runs)
    if cell.label in study.all_fronts and not cell.task.side:
        return every
    if cell.label in study.median_fronts:
        return [median_run(cell.task, [score_set.scores[key, run] for run in every])]
    return []


def front_of(score_set: ScoreSet, runs: Runs, run: int) -> Floats:
    """A run's scored set: from the score set if it is there, or else from the run."""
    if (runs.score_key, run) in score_set.fronts:
        return score_set.fronts[runs.score_key, run]
    return scored_set(runs.cell.task, runs.get(run))


def unscored(cells: list[Runs], known: ScoreSet) -> list[tuple[Runs, int]]:
    """The runs that a score set has no scores of."""
    return [
        (runs, run)
        for runs in cells
        for run in range(runs.cell.task.runs)
        if (runs.score_key, run) not in known.scores
    ]


def fill(
    study: Study,
    cells: list[Runs],
    known: ScoreSet,
    workers: int | Executor | None = 1,
    progress: bool | None = False,
) -> tuple[ScoreSet, list[str]]:
    """The score set of these cells, taking what it can from `known`; and any caveats."""
    notes = make_checked(unscored(cells, known), workers, progress)
    score_set = ScoreSet(versions=versions())
    for runs in cells:
        key = runs.score_key
        score_set.code[key] = runs.code
        _add_scores(score_set, runs, known)
        for run in _runs_with_fronts(study, score_set, key, runs.cell):
            score_set.fronts[key, run] = front_of(known, runs, run)
    if any(known.code.get(key, code) != code for key, code in score_set.code.items()):
        warnings.warn(
            "The code has changed since the committed scores were made. Run snakemake to "
            "rebuild them.",
            stacklevel=2,
        )
    return score_set, notes


def _rounded_row(row: Row) -> Row:
    return {k: rounded(v) if isinstance(v, float) else v for k, v in row.items()}


def probe(study: Study, name: str, store: Path, known: ScoreSet) -> dict[str, list[Row]]:
    """One of the study's other tables, under its name in a score set."""
    measure = study.probes[name]
    key = f"{name}-{short_hash(repr(measure.args), repr(measure.keywords))}"
    if key in known.probes:
        return {key: known.probes[key]}
    path = store / f"{key}-{sources.digest(files_of(measure.func))}.csv"
    if not path.exists():
        write_rows(path, [_rounded_row(row) for row in measure()])
    return {key: read_rows(path)}
