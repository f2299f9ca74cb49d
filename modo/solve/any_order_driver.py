"""The driver of an algorithm with `any_order`, which may have any number of points under way.

It may also be told points that it never asked for: those of a Result, a checkpoint or a study.
"""

from typing import Any

import numpy as np

from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.problems.problem import Problem
from modo.solve.driver import Driver
from modo.solve.matching import ATTEMPTS, unlike
from modo.solve.translation import to_points

MIN_EVALUATIONS = 10  # it needs no whole population


class AnyOrderDriver(Driver):
    def __init__(
        self, problem: Problem, algorithm: Algorithm, limit: int, seed: int | None, initial: Any
    ) -> None:
        super().__init__(problem, algorithm, limit, seed, initial)
        # `auto` on a Python function needs no numba, which is slow to load.
        self._use_kernels = self.objective is not None
        needed = 1 if self._known_points.size else min(MIN_EVALUATIONS, algorithm.population)
        checked_int("evaluations", self.limit, needed)
        self.restart(self._none, np.empty((0, problem.n_values)))

    def restart(self, X: Floats, values: Floats) -> None:
        """Begin again, with these evaluations made."""
        problem = self.problem
        free = self._known_points
        made = to_points(problem, X, problem.as_inequalities(values))
        told = free.join(made)
        drawn = self._begin(free, made)
        self._check_rows_to_try(max(len(drawn), self.algorithm.population))
        to_try = unlike(problem, self._to_try, told.X)
        first_points = np.vstack([to_try, drawn[len(to_try) + told.size :]])
        self.first_points = unlike(problem, first_points, told.X)
        if told.size:
            unknown = np.full((free.size, problem.n_values), np.nan)  # a Result has lost its signs
            self._show_equalities(np.vstack([unknown, values]))
            self._tell(told)

    @property
    def takes_part_of_batch(self) -> bool:
        return True

    def _new_batch(self) -> Floats:
        if len(self.first_points):
            return self.first_points
        X = self._confined(self._steps.ask(self.run, self.state), min_rows=0)
        self.exhausted = not len(X)
        return X

    def more(self, count: int) -> Floats:
        """Up to `count` new points, whatever is under way."""
        before = len(self.under_way)
        count = min(count, self.limit - self.evaluations - before)
        self.under_way = np.vstack([self.under_way, self.first_points[:count]])
        self.first_points = self.first_points[count:]
        for _ in range(ATTEMPTS):
            missing = before + count - len(self.under_way)
            if missing <= 0:
                break
            X = self._draw(missing)
            if not len(X):
                self.exhausted = not len(self.under_way)
                break
            self.under_way = np.vstack([self.under_way, unlike(self.problem, X, self.under_way)])
        return self.under_way[before:]

    def _draw(self, count: int) -> Floats:
        run = self.run
        if not self.started:
            return run.rng.uniform(run.lower, run.upper, (count, len(run.lower)))
        return self._confined(self._steps.ask_for(run, self.state, count), min_rows=0)[:count]

    def take(self, X: Floats, values: Floats) -> None:
        self._show_equalities(values)
        super().take(X, values)

    def _show_equalities(self, values: Floats) -> None:
        if self.problem.n_eq:
            self.run.equalities = values[:, -self.problem.n_eq :]
