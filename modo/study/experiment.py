"""The one way from algorithms and problems to their comparison."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from modo.core.arrays import Floats
from modo.core.rows import Row
from modo.solve.drivers import new_driver
from modo.study.comparison import Comparison
from modo.study.names import title
from modo.study.outcomes import Entry, entries_of
from modo.study.outside import OutsideRuns
from modo.study.protocol import Study, Task
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, scored_set, stored, unscored
from modo.study.store import Runs, default_store


def _with_failures(entry: Entry, runs: Runs) -> Entry:
    failures = sum(runs.get(run).failures for run in runs.made()) if runs.has_users_function else 0
    if not failures:
        return entry
    cell = runs.cell
    total = cell.task.runs * cell.task.evaluations
    note = f"On {cell.task.name}, {failures:,} of {total:,} evaluations of {cell.label} failed."
    return replace(entry, note=note)


@dataclass
class Experiment:
    """All that is to be compared. It may be changed until `cells` or `run` is used."""

    study: Study
    tasks: dict[str, Task]  # also those on which only other tools have runs
    known: ScoreSet = field(default_factory=ScoreSet)  # scores that stand in for their runs
    finished: Callable[[Comparison], Comparison] = lambda runs: runs  # what a protocol adds
    outside: dict[tuple[str, str], OutsideRuns] = field(default_factory=dict)
    order: Sequence[str] = ()  # the algorithms that come first in a table
    added: Sequence[str] = ()  # those of them that are not a paper's own runs
    settings: Mapping[str, Row] = field(default_factory=dict)  # of each algorithm in a sweep
    problem_notes: dict[str, str] = field(default_factory=dict)
    store: Path = field(default_factory=default_store)
    errors: str = "raise"

    @cached_property
    def cells(self) -> list[Runs]:
        return stored(self.study, self.store, errors=self.errors)

    def sets(self, problem: str) -> Iterator[Floats]:
        """The points of every run on a problem so far, with every objective minimised."""
        for runs in self.cells:
            task = runs.cell.task
            for run in runs.made() if task.name == problem else ():
                yield scored_set(task, runs.get(run)) * task.problem.signs
        for (name, _), found in self.outside.items():
            yield from found.sets if name == problem else ()

    def run(
        self, workers: int | Executor | None, progress: bool | None, may_be_outdated: bool = False
    ) -> Comparison:
        """Make and score the runs that `known` lacks, or has from other code."""
        for cell in dict.fromkeys(runs.cell for runs, _ in unscored(self.cells, self.known)):
            # Refuse now what would be refused after hours.
            new_driver(cell.task.problem, cell.algorithm, evaluations=cell.task.evaluations, seed=0)
        scores, notes = fill(self.study, self.cells, self.known, workers, progress, may_be_outdated)
        entries = entries_of(scores, self.cells)
        for runs in self.cells:
            place = runs.cell.task.name, runs.cell.label
            entries[place] = _with_failures(entries[place], runs)
        made = self.finished(Comparison(self.tasks, entries, partial(title, {}), True, notes))
        entries = made.entries | {place: found.entry() for place, found in self.outside.items()}
        whole = replace(
            made, entries=entries, problem_notes=self.problem_notes, settings=self.settings
        )
        whole.algorithms.sort(key=[*self.order, *whole.algorithms].index)
        if left_out := [name for name in self.tasks if name not in whole.problems]:
            whole.notes = [*whole.notes, f"No algorithm has runs on {', '.join(left_out)}."]
        return whole.select(None, [name for name in self.tasks if name not in left_out])
