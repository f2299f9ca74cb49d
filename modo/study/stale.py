"""Make a user's runs, and check that every stored one is what their code gives now.

A function is checked by evaluating two points of each run again, and an algorithm by making one of
its runs on each problem again. Runs of modo's own code are keyed on its sources, and need no check.
"""

import warnings
from concurrent.futures import Executor

import numpy as np

from modo.core.arrays import Floats
from modo.problems.problem import Problem
from modo.solve.evaluation import evaluate
from modo.solve.fingerprint import keeping_fingerprints
from modo.solve.result import Result
from modo.study.store import Runs, make_missing

ROUNDING = 1e-10  # a vectorised function may sum in another order for another number of points
NOISY = (
    "The function of {} gives other values at each call, so its stored runs were used unchecked. "
    "After an edit, pass another store=."
)
UNREPEATABLE = (
    "{} does not repeat a run for its seed. It keeps something from one run to the next, or draws "
    "from another generator than run.rng."
)
OTHER_WORKERS = (
    "The workers computed other runs than this process does, so those are made again here. A "
    "worker imports your modules afresh, and misses whatever you set in them after the import."
)


def _values(runs: Runs, X: Floats) -> Floats:
    problem = runs.cell.task.problem
    outcome = evaluate(problem, X, skip=runs.errors == "skip")
    if outcome.stopped_by:
        outcome.stopped_by.add_note("This was raised as a stored run was checked. All are kept.")
        raise outcome.stopped_by
    return problem.as_inequalities(outcome.values)


def _agree(old: Floats, new: Floats) -> bool:
    sizes = np.abs(np.where(np.isfinite(old), old, 0)).max(axis=0)
    return bool(np.isclose(old, new, rtol=0, atol=ROUNDING * sizes, equal_nan=True).all())


def _witnesses(problem: Problem, result: Result) -> tuple[Floats, Floats]:
    """The first point, which is anywhere in the bounds, and one of the front; with their values."""
    first = problem.as_inequalities(np.array([result.record["first_values"]]))
    middle = slice(len(result.X) // 2, len(result.X) // 2 + 1)
    X = np.vstack([result.record["first_point"], result.X[middle]])
    return X, np.vstack([first, np.hstack([result.F[middle], result.G[middle]])])


class Checker:
    """Compares stored runs with what this process computes."""

    def __init__(self) -> None:
        self.noisy: set[str] = set()  # the problems whose function does not repeat its values
        self.unrepeatable: set[str] = set()  # the algorithms that do not repeat a run
        self._other_functions: set[str] = set()  # by their problems, those that differ now
        self._other_algorithms: set[str] = set()

    def check_function(self, runs: Runs, numbers: list[int]) -> None:
        task = runs.cell.task
        for number in numbers if runs.has_users_function else []:
            if task.name in self.noisy or self.is_stale(runs):
                return
            X, stored = _witnesses(task.problem, runs.get(number))
            if not _agree(stored, now := _values(runs, X)):
                repeats = _agree(now, _values(runs, X))
                (self._other_functions if repeats else self.noisy).add(task.name)

    def can_check_algorithm(self, runs: Runs) -> bool:
        """Only once the function has passed, or its fault would be taken for the algorithm's."""
        is_noisy = runs.cell.task.name in self.noisy
        return runs.has_users_algorithm and not is_noisy and not self.is_stale(runs)

    def check_algorithm(self, runs: Runs, number: int) -> None:
        now = runs.fresh(number).population.F
        if not np.array_equal(runs.get(number).population.F, now):
            self._other_algorithms.add(runs.cell.label)
            if not np.array_equal(runs.fresh(number).population.F, now):
                self.unrepeatable.add(runs.cell.label)

    def is_stale(self, runs: Runs) -> bool:
        cell = runs.cell
        return cell.task.name in self._other_functions or cell.label in self._other_algorithms


def _check_old(cells: list[Runs]) -> Checker:
    checker = Checker()
    for runs in cells:
        if numbers := runs.made():
            checker.check_function(runs, numbers)
            if checker.can_check_algorithm(runs):
                checker.check_algorithm(runs, numbers[-1])
    return checker


def _check_new(made: dict[Runs, list[int]]) -> Checker:
    """All that workers have made, and one run of each algorithm: if possible, one of theirs."""
    checker = Checker()
    tried = set()
    for runs in sorted(made, key=lambda runs: not runs.made_elsewhere):
        checker.check_function(runs, runs.made_elsewhere)
        if runs.has_users_algorithm and made[runs] and runs.cell.label not in tried:
            number = (runs.made_elsewhere or made[runs])[0]
            checker.check_function(runs, [] if runs.made_elsewhere else [number])
            if checker.can_check_algorithm(runs):
                checker.check_algorithm(runs, number)
                tried.add(runs.cell.label)
    return checker


def make_checked(
    wanted: list[tuple[Runs, int]], workers: int | Executor | None, progress: bool | None
) -> list[str]:
    """Make those of these runs that are missing or stale. Returns what a reader must know."""
    cells = list(dict.fromkeys(runs for runs, _ in wanted))
    code: list[object] = [runs.cell.algorithm for runs in cells if runs.has_users_algorithm]
    code += [runs.cell.task.problem.function for runs in cells if runs.has_users_function]
    with keeping_fingerprints({id(thing): thing for thing in code}.values()):
        old = _check_old(cells)
        for runs in filter(old.is_stale, cells):
            runs.start_afresh()
        kept = {runs: runs.made() for runs in cells}
        make_missing(wanted, workers, progress)
        new = _check_new({r: [run for run in r.made() if run not in kept[r]] for r in cells})
        repeatable = [runs for runs in cells if runs.cell.label not in new.unrepeatable]
        if wrong := [runs for runs in repeatable if runs.made_elsewhere and new.is_stale(runs)]:
            warnings.warn(OTHER_WORKERS, stacklevel=4)
            for runs in wrong:
                runs.start_afresh()
            make_missing(wanted, 1, progress)
    notes = [NOISY.format(name) for name in sorted(old.noisy)]
    notes += [UNREPEATABLE.format(label) for label in sorted(old.unrepeatable | new.unrepeatable)]
    for note in notes:
        warnings.warn(note, stacklevel=4)
    return notes
