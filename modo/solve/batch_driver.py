"""The driver of an algorithm that must be told each batch before it can make the next."""

from typing import Any

import numpy as np

from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.operators.points import Points
from modo.operators.ranking import rank_and_crowd
from modo.problems.problem import Problem
from modo.solve.driver import Driver
from modo.solve.matching import ATTEMPTS, keys_of
from modo.solve.translation import best_points

TWIN_STEP = 0.01  # of a variable's range: small, so that the child stays near its parent


class BatchDriver(Driver):
    """Of an `initial` Result, the algorithm gets as many of the best points as its population.

    It is then kept from repeating one of them, and from losing one that nothing has beaten.
    """

    def __init__(
        self, problem: Problem, algorithm: Algorithm, limit: int, seed: int | None, initial: Any
    ) -> None:
        super().__init__(problem, algorithm, limit, seed, initial)
        free = self._known_points
        self._known_keys = set(keys_of(problem, free.X))
        if free.size > algorithm.population:
            free = free.take(rank_and_crowd(free.F, free.violation, algorithm.population)[0])
        self._untold = free  # they go with the first tell
        drawn = self._begin(free, made=free.blank(0))

        population = max(len(drawn), algorithm.population)
        needed = max(1, population - free.size)
        if self.limit < needed:
            raise ValueError(
                f"evaluations must be at least {needed}, to fill one population, not "
                f'{self.limit}. Raise it, set a smaller population, or use "auto".'
            )
        self._check_rows_to_try(population)
        self.first_points = np.vstack([self._to_try, drawn[len(self._to_try) + free.size :]])
        if not len(self.first_points):
            self._tell(free.blank(0))

    def start_from(self, points: Points) -> None:
        """Put these in the place of the first population."""
        self.drop_first_points()
        self.evaluations = points.size
        self._tell(points)

    @property
    def takes_part_of_batch(self) -> bool:
        return self.started  # the first population must be whole

    def _new_batch(self) -> Floats:
        X = self.first_points
        if not len(X):
            X = self._confined(self._steps.ask(self.run, self.state), min_rows=1)
        if self._known_keys:
            self._move_twins(X)
        return X

    def _move_twins(self, X: Floats) -> None:
        """A child may be the twin of a known point. Rather than pay for that again, move it."""
        run = self.run
        for _ in range(ATTEMPTS):
            keys = keys_of(self.problem, X)
            twins = [row for row, key in enumerate(keys) if key in self._known_keys]
            if not twins:
                return
            j = run.rng.integers(X.shape[1], size=len(twins))
            step = np.maximum(TWIN_STEP * (run.upper - run.lower), run.integer)[j]
            X[twins, j] = np.clip(run.rng.normal(X[twins, j], step), run.lower[j], run.upper[j])

    def _tell(self, points: Points) -> None:
        super()._tell(points if self.started else self._untold.join(points))

    def _compiled_step(self, wanted: int) -> None:
        """Some algorithms can loop in compiled code, where no twin would be noticed."""
        assert self.objective is not None
        steps = 0
        if self.started and not self._known_keys:
            steps = self._steps.compiled_steps(self.run, self.state, self.objective, wanted)
        self.run.spent += steps
        self.evaluations += steps
        if not steps:
            super()._compiled_step(wanted)

    def _final_points(self) -> Points:
        """The algorithm's, and the known ones that are missing from their front."""
        points = super()._final_points()
        if not self._known_keys:
            return points
        front = best_points(points.join(self._known_points))
        held = set(keys_of(self.problem, points.X))
        lost = [key not in held for key in keys_of(self.problem, front.X)]
        return points.join(front.take(np.flatnonzero(lost)))
