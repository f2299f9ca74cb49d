"""Evaluate on the user's executor, whose workers we can neither count on nor address.

A task carries the problem only while workers are found that lack it. A worker keeps what it gets.
"""

import os
import pickle
import queue
import secrets
from concurrent.futures import BrokenExecutor, CancelledError
from typing import Any, NamedTuple

from modo.core.arrays import Floats
from modo.problems.problem import Problem
from modo.solve.evaluation import EvaluationTask, Outcome, evaluate, lost
from modo.solve.fingerprint import Digests, digests_of_globals
from modo.solve.workers.worker_problem import WorkerProblem

MAX_KEPT_PROBLEMS = 4  # in one worker, which is not told when a run ends
LOOK_SECONDS = 1.0  # Windows does not interrupt an endless wait on Ctrl-C

_IN_THIS_PROCESS: dict[tuple[str, int], Problem] = {}  # by run and process, for threads
_KEPT: dict[str, WorkerProblem] = {}  # by run


class _Reply(NamedTuple):
    outcome: Outcome | bytes | None  # None if the worker lacks the problem
    was_new: bool  # whether it had not met this run before


def _work(
    run: str, ticket: int, carried: tuple[Problem, Digests] | None, X: Floats, skip: bool
) -> _Reply:
    """`ticket` keeps an executor that remembers results, as Dask does, from merging two tasks."""
    if (run, os.getpid()) in _IN_THIS_PROCESS:
        return _Reply(evaluate(_IN_THIS_PROCESS[run, os.getpid()], X, skip), was_new=False)
    kept = _KEPT.get(run)
    was_new = kept is None
    if kept is None:
        if carried is None:
            return _Reply(None, was_new)
        kept = _KEPT.setdefault(run, WorkerProblem(*carried, reseed=False))
        for old in list(_KEPT)[:-MAX_KEPT_PROBLEMS]:
            _KEPT.pop(old, None)
    return _Reply(kept.evaluate(X, skip), was_new)


class OnExecutor:
    quick = False

    def __init__(self, problem: Problem, skip: bool, executor: Any) -> None:
        self.width: int | None = getattr(executor, "_max_workers", None)
        self._problem = problem
        self._digests = digests_of_globals(problem.function)
        self._skip = skip
        self._executor = executor
        self._run = secrets.token_hex(16)
        self._tickets = 0
        self._carry = True  # whether the next task takes the problem along
        self._tasks: dict[Any, EvaluationTask] = {}  # by future
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._refused: list[tuple[EvaluationTask, Outcome]] = []
        _IN_THIS_PROCESS[self._run, os.getpid()] = problem

    def submit(self, task: EvaluationTask) -> None:
        self._tickets += 1
        carried = (self._problem, self._digests) if self._carry else None
        try:
            future = self._executor.submit(
                _work, self._run, self._tickets, carried, task.X, self._skip
            )
        except Exception as error:  # it is broken or shut down
            self._refused.append((task, lost(self._problem, task.X, error, skip=False)))
            return
        self._tasks[future] = task
        future.add_done_callback(self._finished.put)

    def collect(self) -> list[tuple[EvaluationTask, Outcome]]:
        ended: list[tuple[EvaluationTask, Outcome]] = []
        while not (ended or self._refused) or not self._finished.empty():
            try:
                future = self._finished.get(timeout=LOOK_SECONDS)
            except queue.Empty:
                continue
            task = self._tasks.pop(future, None)
            if task is not None and (outcome := self._outcome(future, task)) is not None:
                ended.append((task, outcome))
        ended += self._refused
        self._refused = []
        return ended

    def _outcome(self, future: Any, task: EvaluationTask) -> Outcome | None:
        """None if the task had to be sent again."""
        try:
            reply: _Reply = future.result()
        except Exception as error:
            whole_executor = isinstance(error, BrokenExecutor | CancelledError)
            return lost(self._problem, task.X, error, self._skip and not whole_executor)
        self._carry = reply.was_new
        if reply.outcome is None:
            self.submit(task)
            return None
        return pickle.loads(reply.outcome) if isinstance(reply.outcome, bytes) else reply.outcome

    def cancel(self) -> int:
        dropped = [future for future in self._tasks if future.cancel()]
        for future in dropped:
            del self._tasks[future]
        return len(dropped)

    def close(self) -> None:
        self.cancel()
        del _IN_THIS_PROCESS[self._run, os.getpid()]
