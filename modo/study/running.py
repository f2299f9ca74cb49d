"""From a study to its comparison."""

from concurrent.futures import Executor
from dataclasses import replace

from modo.solve.drivers import new_driver
from modo.study.comparison import Comparison
from modo.study.outcomes import Entry, entries_of
from modo.study.protocol import Study
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, unscored
from modo.study.store import Runs


def _with_failures(entry: Entry, runs: Runs) -> Entry:
    failures = sum(runs.get(run).failures for run in runs.made()) if runs.has_users_function else 0
    if not failures:
        return entry
    cell = runs.cell
    total = cell.task.runs * cell.task.evaluations
    note = f"On {cell.task.name}, {failures:,} of {total:,} evaluations of {cell.label} failed."
    return replace(entry, note=note)


def run_study(
    study: Study,
    cells: list[Runs],
    known_scores: ScoreSet,
    workers: int | Executor | None,
    progress: bool | None,
    may_be_outdated: bool = False,
) -> Comparison:
    """Make and score the runs that `known_scores` lacks, or has from other code."""
    for cell in dict.fromkeys(runs.cell for runs, _ in unscored(cells, known_scores)):
        # Refuse now what would be refused after hours.
        new_driver(cell.task.problem, cell.algorithm, evaluations=cell.task.evaluations, seed=0)
    score_set, notes = fill(study, cells, known_scores, workers, progress, may_be_outdated)
    entries = entries_of(score_set, cells)
    for runs in cells:
        place = runs.cell.task.name, runs.cell.label
        entries[place] = _with_failures(entries[place], runs)
    return Comparison(study.tasks, entries, labels_in_csv=True, notes=notes)
