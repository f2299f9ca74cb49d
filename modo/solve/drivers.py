"""Which driver an algorithm gets."""

from typing import Any

from modo.algorithms import AlgorithmLike, get_algorithm, name_of
from modo.problems import as_problem
from modo.solve.any_order_driver import AnyOrderDriver
from modo.solve.batch_driver import BatchDriver
from modo.solve.driver import Driver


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
