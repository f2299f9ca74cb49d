"""`minimize` and its relatives: the checks of a call, and what its run is made of."""

import dataclasses
import os
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from modo.algorithms import AlgorithmLike
from modo.algorithms.demors.rough_sets import RoughSets, Ties
from modo.core.checks import Positive, checked, checked_int, known
from modo.core.files import PathLike
from modo.core.waiting import progress_bar
from modo.operators.points import Points
from modo.problems import as_problem
from modo.problems.problem import Problem
from modo.solve.checkpoints.journal import Journal, is_checkpoint, read_checkpoint, read_header
from modo.solve.driver import MAX_EVALUATIONS, Driver
from modo.solve.drivers import BatchDriver, new_driver, require_any_order
from modo.solve.evaluation import Evaluator, InProcess
from modo.solve.loop import AsynchronousLoop, Loop, Plan
from modo.solve.result import Result, read_result
from modo.solve.translation import check_same_problem, result_of_all
from modo.solve.workers.on_executor import OnExecutor
from modo.solve.workers.processes import worker_count

MAX_UNDER_WAY = 10_000
MAX_REFINED = 10_000  # points in the archive of `refine`


def minimize(
    problem: Any,
    algorithm: AlgorithmLike = "auto",
    *,
    evaluations: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    initial: ArrayLike | Result | None = None,
    workers: int | Executor | None = None,
    asynchronous: bool | int | None = False,
    timeout: float | None = None,
    errors: Literal["raise", "skip"] = "raise",
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
    callback: Callable[[Result], object] | None = None,
    history: int | None = None,
) -> Result:
    """Find the Pareto front of a problem with exactly so many evaluations, or in so many seconds.

    Args:
        problem: a `Problem`, the name of a built-in one, or a pymoo problem.
        algorithm: a name in `ALGORITHMS`, or an algorithm with settings, as `CGDE(population=50)`.
        seconds: no evaluation begins after this time. With `evaluations`, the first to end counts.
        seed: the same seed gives the same result. With none, one is drawn and kept in the result.
        initial: points to evaluate first, one a row; or a `Result`, whose points cost nothing.
        workers: a number of processes, -1 for every usable core, or a `concurrent.futures`
            executor.
        asynchronous: keep this many points under way, or True for one a worker. It needs "auto",
            and the run cannot be repeated.
        timeout: a point that takes more seconds is a failure. Its process and their children are
            ended.
        errors: with "skip", a point that raises is a failure.
        checkpoint: a file that gets every evaluation. The same call again resumes from it, and one
            with a larger budget carries the run on.
        progress: by default a bar appears after two seconds, in a terminal or a notebook.
        callback: gets the result so far about once a generation. It stops the run by returning
            True.
        history: keep the front in `result.history` after every so many evaluations.

    If the function raises, so does this, with an `EvaluationError`. That error, and the
    `KeyboardInterrupt` of Ctrl-C, have a `result` that holds all that was evaluated.

    >>> minimize("zdt1", "cgde", evaluations=250, seed=1).evaluations
    250
    """
    if evaluations is None and seconds is None:
        raise TypeError("minimize needs a budget: evaluations=, seconds=, or both.")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}.")
    seconds = checked("seconds", seconds, Positive | None)
    plan = Plan(
        deadline=None if seconds is None else time.monotonic() + seconds,
        under_way=_under_way(asynchronous, workers),
        skip=known("value of errors", errors, ("raise", "skip")) == "skip",
        timeout=checked("timeout", timeout, Positive | None),
        callback=callback,
        history=None if history is None else checked_int("history", history, 1),
    )
    if seed is None and checkpoint is not None and os.path.exists(checkpoint):
        with open(checkpoint, "rb") as file:
            seed = read_header(file, checkpoint)[0]["seed"]
    limit = MAX_EVALUATIONS if evaluations is None else evaluations
    driver = new_driver(problem, algorithm, evaluations=limit, seed=seed, initial=initial)
    if evaluations is None:
        driver.record["budget"] = None
    if seconds is not None:
        driver.record["seconds"] = seconds
    if plan.under_way:
        require_any_order(driver, "asynchronous=")
        driver.record["asynchronous"] = plan.under_way
    try:
        result, failures = _run_loop(driver, plan, workers, checkpoint, progress)
    except KeyboardInterrupt as interrupt:
        if workers is None:
            raise  # its traceback shows where the function was
        raise interrupt.with_traceback(None) from None
    driver.warn_about(result, failures)
    return result


def _under_way(asynchronous: Any, workers: Any) -> int:
    if asynchronous is None or asynchronous is False:
        return 0
    if workers is None:
        raise ValueError("asynchronous= needs workers=, a number of processes or an executor.")
    if asynchronous is not True:
        return checked_int("asynchronous", asynchronous, 1, MAX_UNDER_WAY)
    if not hasattr(workers, "submit"):
        return worker_count(workers)
    if not getattr(workers, "_max_workers", None):
        raise ValueError(
            "This executor does not say how many workers it has. Give the number of points to "
            "keep under way, as in asynchronous=64."
        )
    return int(workers._max_workers)  # noqa: SLF001


def _evaluator(problem: Problem, plan: Plan, workers: Any) -> Evaluator:
    if problem.function is None:
        raise ValueError("This problem has no function. Use Optimizer's ask and tell.")
    if hasattr(workers, "submit"):
        if plan.timeout is not None:
            raise ValueError(
                "An executor cannot end a task that has begun, so timeout= needs a number as "
                "workers=. On an executor, let the function limit its own time, as by "
                'subprocess.run(..., timeout=), and pass errors="skip".'
            )
        return OnExecutor(problem, plan.skip, workers)
    count = 1 if workers is None else worker_count(workers)
    if count == 1 and plan.timeout is None:
        return InProcess(problem, plan.skip)
    from modo.solve.workers.on_workers import OnWorkers  # loky takes a while to import

    return OnWorkers(problem, plan.skip, count, plan.timeout)


def _run_loop(
    driver: Driver,
    plan: Plan,
    workers: Any = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> tuple[Result, str]:
    """The result, and how evaluations failed if any did by an error or a timeout."""
    with (
        closing(_evaluator(driver.problem, plan, workers)) as evaluator,
        closing(Journal(driver.record, checkpoint)) as journal,
        progress_bar(driver.record["budget"], "evaluations", progress) as show,
    ):
        kind = AsynchronousLoop if plan.under_way else Loop
        return kind(driver, plan, evaluator, journal, show).run()


def refine(
    problem: Any,
    result: Result,
    *,
    evaluations: int,
    seed: int | None = None,
    ties: Ties = "merged",
) -> Result:
    """Spend more evaluations on any algorithm's result, in DEMORS's rough-set search.

    The result's points are not evaluated again. `ties="frozen"` holds a variable fixed where
    points share its value, as on a bound; the paper's rule samples its whole range there.
    """
    problem = as_problem(problem)
    check_same_problem(problem, result)
    if not result.feasible:
        raise ValueError("The rough-set search needs a result with a feasible point.")
    X, F, G = result.population
    points = Points(X, F * problem.signs, G, np.maximum(G, 0).sum(axis=1))
    points = points.take(np.isfinite(np.hstack([F, G])).all(axis=1))
    extra = checked_int("evaluations", evaluations, 1)
    archive_size = min(max(len(result.F), RoughSets.archive_size), MAX_REFINED)
    search = RoughSets(population=points.size, ties=ties, archive_size=archive_size)
    driver = BatchDriver(problem, search, points.size + extra, seed, initial=None)
    driver.start_from(points)
    refined, _ = _run_loop(driver, Plan())
    driver.warn_about(refined)
    return dataclasses.replace(
        refined,
        evaluations=result.evaluations + extra,
        failures=result.failures + refined.failures,
    )


def load(path: PathLike) -> Result:
    """Open a saved result, or a checkpoint as the result of all its evaluations. No code runs."""
    if not is_checkpoint(path):
        return read_result(path)
    with open(path, "rb") as file:
        record, logged = read_checkpoint(file, path)
    return result_of_all(record, logged.X, logged.values)
