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
from modo.core.rows import Row, rounded
from modo.solve.record import versions
from modo.study.keys import probe_code
from modo.study.metrics import curve_of, score, scored_set
from modo.study.protocol import Cell, Study, Task, short_hash
from modo.study.score_set import ScoreSet
from modo.study.stale import make_checked
from modo.study.store import Runs

OUT_OF_DATE = (
    "These scores are out of date, as the code has changed since they were made. To make them "
    "again, run snakemake without scores=committed."
)
EDITED = "These results are out of date, as Python loaded {} before an edit. Restart it."


def losses(task: Task, rows: list[Row], metric: str) -> Floats:
    """Scores turned so that lower is better. A run with no feasible point ranks last."""
    loss = task.metrics[metric].loss
    return np.array([loss(row[metric]) if row["feasible"] else math.inf for row in rows])


def median_run(task: Task, rows: list[Row]) -> int:
    best_first = np.argsort(losses(task, rows, task.main_metric), kind="stable")
    return int(best_first[len(rows) // 2])


def stored(study: Study, store: Path, **options: Any) -> list[Runs]:
    return [Runs(study, cell, store, **options) for cell in study.cells]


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
            curve = curve_of(task, result) if task.snapshots else None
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


def outdated(cells: list[Runs], known: ScoreSet) -> list[Runs]:
    """The cells that a score set has scores of, but from other code."""
    has_read_other_files = sources.changed(known.opened)
    return [
        runs
        for runs in cells
        if (runs.score_key, 0) in known.scores
        and (has_read_other_files or known.code.get(runs.score_key) != runs.code)
    ]


def fill(
    study: Study,
    cells: list[Runs],
    known: ScoreSet,
    workers: int | Executor | None = 1,
    progress: bool | None = False,
    may_be_outdated: bool = False,
) -> tuple[ScoreSet, list[str]]:
    """The score set of these cells, taking what it can from `known`; and any caveats.

    What is out of date is made again. With `may_be_outdated` it stands, under a caveat, if it would
    take new runs and nothing else does. New and outdated scores are never set side by side.
    """
    old = outdated(cells, known)
    needs_runs = any(len(runs.made()) < runs.cell.task.runs for runs in old)
    caveats = []
    if may_be_outdated and needs_runs and not unscored(cells, known):
        caveats.append(OUT_OF_DATE)
    else:
        known = known.without({runs.score_key for runs in old})
    files = {file: digest for runs in cells for file, digest in runs.files.items()}
    if sources.changed(files):
        workers = 1  # any others would load the edit
    notes = make_checked(unscored(cells, known), workers, progress)
    if edited := sources.changed(files | sources.opened_by(files)):
        caveats.append(EDITED.format(", ".join(edited)))
    for caveat in caveats:
        warnings.warn(caveat, stacklevel=4)
    score_set = ScoreSet(fronts=dict(known.fronts), versions=versions(), opened=dict(known.opened))
    for runs in cells:
        key = runs.score_key
        _add_scores(score_set, runs, known)
        for run in _runs_with_fronts(study, score_set, key, runs.cell):
            score_set.fronts[key, run] = front_of(known, runs, run)
        score_set.code[key] = known.code.get(key, runs.code)
        score_set.opened |= runs.read()
    return score_set, [*caveats, *notes]


def probe_key(study: Study, name: str) -> tuple[str, str]:
    """Its name in a score set, and the digest of its code."""
    measure = study.probes[name]
    settings = short_hash(repr(measure.args), repr(measure.keywords))
    return f"{name}-{settings}", short_hash(probe_code(measure))


def measured(study: Study, name: str) -> list[Row]:
    rows = study.probes[name]()
    return [{k: rounded(v) if isinstance(v, float) else v for k, v in row.items()} for row in rows]


def probe(study: Study, name: str, store: Path) -> ScoreSet:
    """One of the study's other tables, from the store if it is there."""
    key, code = probe_key(study, name)
    folder = store / f"{key}-{code}"
    found = ScoreSet.read(folder)
    if not found.probes or sources.changed(found.opened):
        rows = measured(study, name)
        read = sources.opened_by(probe_code(study.probes[name]))
        ScoreSet(probes={key: rows}, code={key: code}, opened=read).write(folder)
    return ScoreSet.read(folder)
