"""The loop of `minimize`: ask, evaluate, log and tell, until the budget or the time is spent."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from modo.core.arrays import Floats, Ints
from modo.core.waiting import Show
from modo.solve.checkpoints.journal import Journal
from modo.solve.checkpoints.replay import Replay
from modo.solve.driver import Driver
from modo.solve.drivers import AnyOrderDriver
from modo.solve.evaluation import EvaluationTask, Evaluator, InProcess
from modo.solve.failures import Failures
from modo.solve.result import Result, Snapshot
from modo.solve.translation import result_of_all
from modo.solve.workers.processes import usable_cores

COMPILED_STRIDE = 2000  # evaluations between two looks at a compiled run, if nobody is watching
FIRST_POINTS_SHARE = 0.5  # of `seconds`, as `auto` gives them at most half of a known budget


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How a run is to be carried out. By default: in batches, to the end of its budget."""

    deadline: float | None = None  # by `time.monotonic`
    under_way: int = 0  # how many points to keep under way; 0 for a batch at a time
    skip: bool = False
    timeout: float | None = None
    callback: Callable[[Result], object] | None = None
    history: int | None = None


def _says_stop(answer: object) -> bool:
    """Only True does: a callback that records may happen to return something else."""
    return isinstance(answer, bool | np.bool_) and bool(answer)


class Loop:
    """Evaluates a batch at a time."""

    def __init__(
        self, driver: Driver, plan: Plan, evaluator: Evaluator, journal: Journal, show: Show
    ) -> None:
        self._driver = driver
        self._plan = plan
        self._evaluator = evaluator
        self._journal = journal
        self._show = show
        self._failures = Failures(driver.limit, plan.skip, driver.problem.vectorized)
        here = isinstance(evaluator, InProcess)
        self._compiled = driver.objective is not None and here and not journal.durable
        self._generation = len(driver.first_points) or driver.algorithm.population
        self._snapshots: list[Snapshot] = []
        self._stopped = False  # by the callback or the clock
        self._made = 0  # evaluations of this call, which a checkpoint's are not
        self._began = time.monotonic()  # when the first of those did
        self._first_points_due = math.inf
        self._replay = Replay(driver, journal)

    def run(self) -> tuple[Result, str]:
        """The result, and how evaluations failed if any did by an error or a timeout."""
        driver = self._driver
        try:
            self._replay.begin()
            before = driver.evaluations
            for _ in self._steps():
                self._after_step(before)
                before = driver.evaluations
            self._journal.sync()
            # Most algorithms cannot start on the part of a first population that the time allowed.
            result = driver.snapshot() if driver.started else self._everything()
        except BaseException as error:
            with suppress(Exception):  # a compiled run has no log, and may have no valid state
                self._attach_result(error)
            raise
        result = dataclasses.replace(result, history=self._snapshots)
        resumed = result.evaluations > self._made
        return result, self._failures.summary(result.failures, resumed)

    def _everything(self) -> Result:
        _, X, values = self._journal.everything()
        return result_of_all(self._journal.record, X, values, self._driver.known)

    def _attach_result(self, error: BaseException) -> None:
        kept = self._driver.snapshot() if self._compiled else self._everything()
        error.result = kept  # type: ignore[attr-defined]
        error.add_note(
            f"The {kept.evaluations:,} evaluations so far are in this error's `result` "
            "(in a notebook: sys.last_value.result)."
        )

    # Taking a step

    def _steps(self) -> Iterator[None]:
        """Yields whenever the algorithm has been told something."""
        while not (self._driver.done or self._stopped):
            if self._compiled:
                self._compiled_step()
            else:
                self._batch()
            yield

    def _compiled_step(self) -> None:
        driver = self._driver
        plan = self._plan
        watched = plan.callback is not None or plan.deadline is not None
        strides = [self._generation if watched else COMPILED_STRIDE, plan.history or driver.limit]
        before = driver.evaluations
        driver.advance(min((before // stride + 1) * stride for stride in strides))
        self._made += driver.evaluations - before

    def _batch(self) -> None:
        driver = self._driver
        X = driver.problem.rounded(driver.batch())
        values = np.empty((len(X), driver.problem.n_values))
        logged = self._replay.fill(X, values)
        if logged is None:
            return
        have = [logged]  # the rows that have their values
        missing = np.delete(np.arange(len(X)), logged) if len(logged) else np.arange(len(X))
        count = len(logged)
        next_task = partial(next, self._tasks(X, missing), None)
        for task, got in self._evaluate(next_task, self._evaluator.width):
            values[task.rows] = got
            have.append(task.rows)
            count += len(got)
            self._show(driver.evaluations + count)
        asked = driver.withdraw()
        if count and count == len(X):
            driver.take(asked, values)
        elif count and driver.takes_part_of_batch:
            rows = np.sort(np.concatenate(have))  # the time is up, for the run or its first points
            driver.take(asked[rows], values[rows])

    # Evaluating

    def _tasks(self, X: Floats, rows: Ints) -> Iterator[EvaluationTask]:
        """A batch in parts: as few as will do, but a point each if each must be seen to."""
        plan = self._plan
        driver = self._driver
        if driver.problem.vectorized and plan.timeout is None and len(rows):
            count = min(len(rows), self._evaluator.width or usable_cores())
            for part in np.array_split(rows, count) if count > 1 else [rows]:
                yield EvaluationTask(part, X.take(part, 0))
            return
        unhurried = plan.deadline is None and not self._journal.durable
        while len(rows):
            if not driver.started and driver.takes_part_of_batch:
                if time.monotonic() >= self._first_points_due:
                    return
            together = unhurried and self._evaluator.quick and self._failures.has_worked
            if together:
                yield EvaluationTask(rows, X if len(rows) == len(X) else X.take(rows, 0))
                return
            yield EvaluationTask(rows[:1], X.take(rows[:1], 0))
            rows = rows[1:]

    def _evaluate(
        self, next_task: Callable[[], EvaluationTask | None], width: int | None
    ) -> Iterator[tuple[EvaluationTask, Floats]]:
        """Keep `width` tasks under way, and yield each one's values once they are in the log.

        When the run must end, no more begin. Those that have begun are waited for.
        """
        evaluator = self._evaluator
        failures = self._failures
        if not self._made:
            self._began = time.monotonic()
        busy = 0
        while True:
            if not self._must_end():
                while busy != width and (task := next_task()) is not None:
                    evaluator.submit(task)
                    busy += 1
            elif busy and (width is None or evaluator.width is not None):
                # Dask would cancel running tasks too, so it is asked only if it has a backlog.
                busy -= evaluator.cancel()
            if not busy:
                break
            finished = []
            for task, outcome in evaluator.collect():
                busy -= 1
                number = self._log(task, outcome.values)
                failures.note(task.X, outcome, number)
                if outcome.stopped_by is None:
                    finished.append((task, outcome.values))
            failures.stop_if_all_failed()
            yield from finished
        if failures.fatal is not None:
            raise failures.fatal

    def _first_number(self) -> int:
        """That of the first point of the batch."""
        return self._driver.evaluations

    def _log(self, task: EvaluationTask, values: Floats) -> int:
        """Returns the number of the task's first point."""
        numbers = self._first_number() + task.rows
        if len(values):
            try:
                self._journal.append(numbers[: len(values)], task.X[: len(values)], values)
            except OSError as error:  # the points under way are still waited for
                error.add_note("The checkpoint could not be written.")
                self._failures.fatal = self._failures.fatal or error
            if not self._made and self._plan.deadline is not None:
                now = time.monotonic()
                self._first_points_due = now + FIRST_POINTS_SHARE * (self._plan.deadline - now)
            self._made += len(values)
        return int(numbers[0])

    def _must_end(self) -> bool:
        return self._stopped or self._failures.fatal is not None or self._time_is_up()

    def _time_is_up(self) -> bool:
        """Never before one evaluation, so that there is a result."""
        deadline = self._plan.deadline
        return deadline is not None and self._made > 0 and time.monotonic() >= deadline

    # Watching

    def _after_step(self, before: int) -> None:
        driver = self._driver
        plan = self._plan
        last = driver.done or (self._time_is_up() and not len(driver.under_way))
        if driver.started:
            self._show(driver.evaluations)
            if plan.deadline is not None and self._made:
                self._estimate_budget(plan.deadline)
            if plan.history and (last or self._has_passed(plan.history, before)):
                self._keep_front()
            if plan.callback and self._made and not self._stopped:  # so not during a replay
                if last or self._has_passed(self._generation, before):
                    self._stopped = _says_stop(plan.callback(driver.snapshot()))
        self._stopped |= last

    def _has_passed(self, every: int, before: int) -> bool:
        return self._driver.evaluations // every > before // every

    def _estimate_budget(self, deadline: float) -> None:
        """At the pace of this call so far."""
        now = time.monotonic()
        pace = self._made / max(now - self._began, 1e-9)
        self._driver.expect(self._driver.evaluations + pace * (deadline - now))

    def _keep_front(self) -> None:
        spent = self._driver.evaluations
        if not self._snapshots or self._snapshots[-1].evaluations != spent:
            so_far = self._driver.snapshot()
            self._snapshots.append(Snapshot(spent, so_far.F if so_far.feasible else so_far.F[:0]))


class AsynchronousLoop(Loop):
    """Keeps so many points under way, and tells each as it comes."""

    _driver: AnyOrderDriver

    def _steps(self) -> Iterator[None]:
        if self._compiled:  # there is nothing to wait for
            yield from super()._steps()
            return
        driver = self._driver
        width = min(self._plan.under_way, self._evaluator.width or self._plan.under_way)
        for task, values in self._evaluate(self._next_task, width):
            driver.take(driver.withdraw(driver.rows_of(task.X)), values)
            yield

    def _next_task(self) -> EvaluationTask | None:
        driver = self._driver
        if time.monotonic() >= self._first_points_due:
            driver.drop_first_points()
        X = driver.problem.rounded(driver.more(1))
        return EvaluationTask(np.zeros(1, np.int64), X) if len(X) else None

    def _first_number(self) -> int:
        return self._journal.count  # points are numbered in the order in which they end
