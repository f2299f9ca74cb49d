"""Evaluate on processes of our own. Unlike a pool's, each can be ended and replaced by itself."""

import math
import os
import pickle
import time
from collections import deque
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import wait
from typing import Any, Literal

import cloudpickle
from loky.backend import get_context

from modo.problems.problem import Problem
from modo.solve.evaluation import EvaluationTask, Outcome, TookTooLong, lost
from modo.solve.fingerprint import digests_of_globals
from modo.solve.workers.processes import end_with_children, set_up_worker, starting_workers
from modo.solve.workers.worker_problem import WorkerProblem

LOOK_SECONDS = 1.0  # between looks for a dead worker, whose children may keep its pipe open


def _serve(connection: Any, parent_pipe: Any) -> None:
    """A worker's life: ask for the problem, say whether it has loaded, then answer tasks."""
    set_up_worker(parent_pipe)
    with suppress(EOFError, OSError):  # the parent has gone
        connection.send_bytes(b"")
        pickled = connection.recv_bytes()
        try:
            problem, digests = pickle.loads(pickled)
            kept = WorkerProblem(problem, digests, reseed=True)
        except Exception as error:
            connection.send_bytes(f"{type(error).__name__}: {error}".encode(errors="replace"))
            return
        del pickled
        connection.send_bytes(b"")
        while True:
            connection.send_bytes(kept.evaluate(*connection.recv()))
    end_with_children(os.getpid())


@dataclass(eq=False)
class _Worker:
    process: Any
    connection: Any
    stage: Literal["starting", "loading", "ready"] = "starting"
    task: EvaluationTask | None = None
    due: float = math.inf  # when its task has taken too long


class OnWorkers:
    """A worker is started when there is a task for it, and is sent the problem once."""

    quick = False

    def __init__(self, problem: Problem, skip: bool, count: int, timeout: float | None) -> None:
        self.width: int | None = count
        self._problem = problem
        self._skip = skip
        self._timeout = math.inf if timeout is None else timeout
        self._pickled = b""
        self._workers: list[_Worker] = []
        self._queue: deque[EvaluationTask] = deque()  # these wait for a worker to get ready
        self._parent_pipe, self._held_end = Pipe(duplex=False)

    def submit(self, task: EvaluationTask) -> None:
        self._queue.append(task)

    def cancel(self) -> int:
        count = len(self._queue)
        self._queue.clear()
        return count

    def collect(self) -> list[tuple[EvaluationTask, Outcome]]:
        ended: list[tuple[EvaluationTask, Outcome]] = []
        try:
            while not ended:
                self._hand_out()
                patience = min(worker.due for worker in self._workers) - time.monotonic()
                connections = [worker.connection for worker in self._workers]
                speaking = wait(connections, max(0.0, min(patience, LOOK_SECONDS)))
                for worker in list(self._workers):
                    task = worker.task
                    outcome = self._check_on(worker, worker.connection in speaking)
                    if task is not None and outcome is not None:
                        ended.append((task, outcome))
        except BrokenExecutor as error:  # no point is to blame, so this is never skipped
            if not self._queue:
                return ended or self.collect()
            task = self._queue.popleft()
            ended.append((task, lost(self._problem, task.X, error, skip=False)))
        return ended

    def _hand_out(self) -> None:
        for worker in self._workers:
            if self._queue and worker.stage == "ready" and worker.task is None:
                worker.task = self._queue.popleft()
                worker.due = time.monotonic() + self._timeout
                with suppress(OSError):  # if it has died, `_check_on` will find that
                    worker.connection.send((worker.task.X, self._skip))
        starting = sum(worker.stage != "ready" for worker in self._workers)
        for _ in range(len(self._queue) - starting):
            self._start()

    def _start(self) -> None:
        if not self._pickled:
            digests = digests_of_globals(self._problem.function)
            try:
                self._pickled = cloudpickle.dumps((self._problem, digests))
            except Exception as error:
                raise BrokenExecutor(
                    f"The function cannot be sent to a worker process: {error}. Make that object "
                    "inside the function, or keep it in a module that the function imports."
                ) from error
        ours, theirs = Pipe()
        process = get_context("loky").Process(target=_serve, args=(theirs, self._parent_pipe))
        with theirs, starting_workers():
            process.start()
            self._workers.append(_Worker(process, ours))

    def _check_on(self, worker: _Worker, speaking: bool) -> Outcome | None:
        """Take a worker's message, or see whether it has died or is overdue."""
        if speaking:
            try:
                return self._take_message(worker, worker.connection.recv_bytes())
            except (EOFError, OSError):
                return self._report_death(worker)
        if not worker.process.is_alive():
            return self._report_death(worker)
        if worker.task is not None and time.monotonic() >= worker.due:
            self._end(worker)
            error = TookTooLong(f"It took longer than the timeout of {self._timeout:g} s.")
            return lost(self._problem, worker.task.X, error, skip=True)
        return None

    def _take_message(self, worker: _Worker, message: bytes) -> Outcome | None:
        if worker.stage == "starting":
            worker.connection.send_bytes(self._pickled)
            worker.stage = "loading"
            return None
        if worker.stage == "loading":
            if message:
                self._end(worker)
                raise BrokenExecutor(f"A worker could not load the function. {message.decode()}")
            worker.stage = "ready"
            return None
        worker.task = None
        worker.due = math.inf
        return pickle.loads(message)

    def _report_death(self, worker: _Worker) -> Outcome | None:
        self._end(worker)
        died = f"The worker process died, with exit code {worker.process.exitcode}"
        if worker.stage != "ready":
            raise BrokenExecutor(f"{died}, before it had loaded the function.")
        if worker.task is None:
            return None
        return lost(self._problem, worker.task.X, RuntimeError(f"{died}."), self._skip)

    def _end(self, worker: _Worker) -> None:
        end_with_children(worker.process.pid)
        worker.process.join()
        worker.connection.close()
        self._workers.remove(worker)

    def close(self) -> None:
        with self._parent_pipe, self._held_end:
            for worker in list(self._workers):
                self._end(worker)
