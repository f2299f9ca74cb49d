"""The two kinds of driver, and which of them an algorithm gets."""

from typing import Any

import numpy as np

from modo.algorithms import AlgorithmLike, get_algorithm, name_of
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.operators.points import Points
from modo.operators.ranking import rank_and_crowd
from modo.problems import as_problem
from modo.problems.problem import Problem
from modo.solve.driver import Driver
from modo.solve.translation import best_points, keys_of, to_points, unlike

ATTEMPTS = 50  # to find a point that is new, which only a small grid makes hard
TWIN_STEP = 0.01  # of a variable's range: small, so that the child stays near its parent
MIN_EVALUATIONS = 10  # with `any_order`, which needs no whole population


class BatchDriver(Driver):
    """For an algorithm that must be told each batch before it can make the next.

    Of an `initial` Result, the algorithm gets as many of the best points as its population.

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


class AnyOrderDriver(Driver):
    """For an algorithm with `any_order`, which may have any number of points under way.

    It may also be told points that it never asked for: those of a Result, a checkpoint or a study.
    """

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


def new_driver(
    problem: Any,
    algorithm: AlgorithmLike,
    *,
    evaluations: int,
    seed: int | None = None,
    initial: Any = None,
) -> Driver:
    problem = as_problem(problem)
    algorithm = get_algorithm(algorithm)
    kind = AnyOrderDriver if algorithm.any_order else BatchDriver
    return kind(problem, algorithm, evaluations, seed, initial)


def require_any_order(driver: Driver, wish: str) -> AnyOrderDriver:
    if not isinstance(driver, AnyOrderDriver):
        raise ValueError(
            f'{wish} needs the algorithm "auto". {name_of(driver.algorithm)} must be told all '
            "of one batch of points before it can make the next."
        )
    return driver
