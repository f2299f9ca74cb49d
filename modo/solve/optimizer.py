"""Ask and tell, by hand or through Optuna: the public faces of the driver."""

import secrets
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modo.algorithms import AlgorithmLike
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.problems.inputs import as_floats, warn_if_reordered
from modo.solve.driver import MAX_ENTRIES, MAX_EVALUATIONS
from modo.solve.drivers import MIN_EVALUATIONS, new_driver, require_any_order
from modo.solve.result import Result


def _is_empty(rows: Any) -> bool:
    return rows == [] if isinstance(rows, list) else getattr(rows, "size", None) == 0


class Optimizer:
    """Run an algorithm step by step, for when you evaluate the points yourself.

    >>> from modo import Problem
    >>> optimizer = Optimizer(Problem(None, [(0, 1)]), "cgde", evaluations=250, seed=1)
    >>> while not optimizer.done:
    ...     optimizer.tell([(x[0], 1 - x[0]) for x in optimizer.ask()])
    >>> optimizer.result().evaluations
    250
    """

    def __init__(
        self,
        problem: Any,
        algorithm: AlgorithmLike = "auto",
        *,
        evaluations: int,
        seed: int | None = None,
        initial: ArrayLike | Result | None = None,
    ) -> None:
        self._driver = new_driver(
            problem, algorithm, evaluations=evaluations, seed=seed, initial=initial
        )

    @property
    def done(self) -> bool:
        """Whether the budget is spent, or no point is left to try."""
        return self._driver.done

    @property
    def evaluations(self) -> int:
        """How many points have been told so far."""
        return self._driver.evaluations

    def ask(self, n: int | None = None) -> Floats:
        """The points to evaluate next, one a row. They stay the same until they are told.

        With `auto`, `n` asks for that many new points, however many are still untold. There are
        fewer, or none, once the budget or the space has no more.
        """
        driver = self._driver
        if n is None:
            return driver.problem.rounded(driver.batch())
        driver = require_any_order(driver, "ask(n)")
        count = checked_int("n", n, 0, MAX_ENTRIES // driver.problem.n_var)
        return driver.problem.rounded(driver.more(count))

    def tell(self, values: ArrayLike, X: ArrayLike | None = None) -> None:
        """Give the values of points asked for: a row each, as the function returns them.

        `X` says which points they are. Without it they are all the untold ones, in the order
        asked. With `auto` they may be any of those.
        """
        driver = self._driver
        nothing_expected = not len(driver.under_way) if X is None else _is_empty(X)
        if nothing_expected and _is_empty(values):
            return  # nothing has finished yet, or nothing was left to ask for
        if not len(driver.under_way):
            raise RuntimeError("There are no points waiting for values. Call ask() first.")
        if X is None:
            warn_if_reordered(values)
            table = driver.problem.checked_values(values, len(driver.under_way))
            driver.take(driver.withdraw(), table)
            return
        points = np.atleast_2d(as_floats(X))
        if points.ndim != 2 or points.shape[1] != driver.problem.n_var:
            raise ValueError(f"X must have shape (n, {driver.problem.n_var}), not {points.shape}.")
        rows = driver.rows_of(points)
        if len(rows) < len(driver.under_way):
            require_any_order(driver, "Telling only some of the points")
        table = driver.problem.checked_values(values, len(rows))
        as_asked = np.argsort(rows, kind="stable")
        driver.take(driver.withdraw(rows[as_asked]), table[as_asked])

    def result(self) -> Result:
        """The result so far. It warns if no point is feasible or if evaluations failed."""
        result = self._driver.snapshot()
        self._driver.warn_about(result)
        return result


def optuna_sampler(*, evaluations: int | None = None, seed: int | None = None) -> Any:
    """`auto` as a sampler for an Optuna study.

    Args:
        evaluations: how many trials the study is expected to have in all. It may have more.
        seed: the same seed gives the same trials, if they are run one at a time.

    >>> import optuna
    >>> study = optuna.create_study(directions=["minimize"] * 2, sampler=optuna_sampler(seed=1))
    """
    if evaluations is not None:
        evaluations = checked_int("evaluations", evaluations, 1, MAX_EVALUATIONS)
        evaluations = max(evaluations, MIN_EVALUATIONS)
    seed = secrets.randbits(63) if seed is None else checked_int("seed", seed)
    try:  # Optuna is an extra, so it is imported only here
        from modo.solve.optuna_adaptor import AutoSampler
    except ModuleNotFoundError as error:
        if error.name != "optuna":
            raise
        raise ModuleNotFoundError(
            "modo.optuna_sampler needs Optuna: pip install 'optuna>=5'", name="optuna"
        ) from error
    return AutoSampler(evaluations, seed)
