"""Record the running times behind Figure 5 of the DDE replication, in two minutes.

They are processor seconds of one run on DTLZ2, with the settings of the paper's section 6.3. DDE,
NSGA-II and our SMS-EMOA are timed whole. Two exact forms of SMS-EMOA are too slow for that, and
are extrapolated from even moments of our SMS-EMOA's run:

- `incremental` is ours with exact contributions, which redoes only what a child changes;
- `afresh` computes every contribution of the worst front at every step. It is timed through
  Python calls, whose cost shows below 4 objectives.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from modo.algorithms import DDE, SMSEMOA
from modo.algorithms.base import Algorithm
from modo.algorithms.baselines.contributions import measure, new_exact
from modo.core.arrays import Floats, Ints
from modo.core.rows import Row, rounded, write_rows
from modo.papers.dde.protocol import EVALUATIONS, POPULATION, RESOLUTION, scaling_algorithms
from modo.papers.dde.recorded import path_of
from modo.problems import get_problem
from modo.solve.driver import Driver
from modo.solve.drivers import new_driver

BUDGET = 2 * EVALUATIONS
SEED = 1
MOMENTS = 12
INCREMENTAL_STEPS = {5: 200, 6: 60}  # timed at each moment; our exact form stops at 6 objectives
CONTRIBUTIONS = {7: 4, 8: 4, 9: 1, 10: 1}  # timed at each moment; with fewer objectives, all


class Step(NamedTuple):
    """A step of SMS-EMOA."""

    X: Floats  # the population after it
    front: Floats  # the worst front
    reference: Floats
    dropped: int  # the row of that front


def start(n_obj: int, algorithm: Algorithm, initial: Floats | None = None) -> Driver:
    problem = get_problem("dtlz2", n_obj=n_obj)
    return new_driver(problem, algorithm, evaluations=BUDGET, seed=SEED, initial=initial)


def seconds_to(driver: Driver, evaluations: int) -> float:
    started = time.process_time()
    driver.advance(evaluations)
    return time.process_time() - started


def whole_run(n_obj: int, algorithm: Algorithm) -> tuple[Driver, float]:
    start(n_obj, algorithm).advance(2 * POPULATION)  # to compile
    driver = start(n_obj, algorithm)
    return driver, seconds_to(driver, BUDGET)


def sampled_steps(n_obj: int, count: int) -> Iterator[Step]:
    """Our SMS-EMOA's steps in the middle of each of so many equal parts of a run."""
    driver = start(n_obj, SMSEMOA(population=POPULATION))
    for moment in np.linspace(POPULATION, BUDGET, 2 * count + 1)[1::2]:
        driver.advance(int(moment))
        points = driver.state.data.points
        selection = driver.state.data.selection
        worst = np.flatnonzero(selection.rank == selection.rank.max())
        frame = selection.whole_frame if len(worst) == points.size else selection.part_frame
        yield Step(
            X=np.delete(points.X, selection.vacant[0], axis=0),
            front=points.F[worst],
            reference=frame.reference.copy(),
            dropped=int(np.searchsorted(worst, selection.vacant[0])),
        )


def exact_contributions(F: Floats, reference: Floats, rows: Ints) -> Floats:
    """The exclusive volume of each of these rows, computed from nothing."""
    state = new_exact(*F.shape)
    state.seen[:] = F.T
    for row in rows:
        measure(state, len(F), int(row), reference)
    return state.volume[rows]


def afresh_step(step: Step, rng: np.random.Generator) -> float:
    size, n_obj = step.front.shape
    if size == 1:
        return 0.0  # there is nothing to choose
    rows = rng.permutation(size)[: CONTRIBUTIONS.get(n_obj)]
    started = time.process_time()
    exact_contributions(step.front, step.reference, rows)
    return (time.process_time() - started) * size / len(rows)


def incremental_step(step: Step) -> float:
    n_obj = step.front.shape[1]
    count = INCREMENTAL_STEPS[n_obj]
    exact = SMSEMOA(population=POPULATION, exact_objectives=n_obj)
    driver = start(n_obj, exact, step.X)
    settled = POPULATION + 10  # its first choice measures the whole front
    driver.advance(settled)
    return seconds_to(driver, settled + count) / count


def timings(n_obj: int) -> Row:
    rng = np.random.default_rng(SEED)
    seconds = {}
    for label, algorithm in scaling_algorithms(n_obj, DDE()).items():
        _, seconds[label] = whole_run(n_obj, algorithm)
    steps = list(sampled_steps(n_obj, MOMENTS))
    children = BUDGET - POPULATION
    seconds["afresh"] = children * float(np.mean([afresh_step(step, rng) for step in steps]))
    if n_obj in INCREMENTAL_STEPS:
        seconds["incremental"] = children * float(np.mean([incremental_step(s) for s in steps]))
    return {"objectives": n_obj} | {label: rounded(value, 3) for label, value in seconds.items()}


if __name__ == "__main__":
    exact_contributions(np.eye(3), np.full(3, 2.0), np.arange(1))  # to compile
    write_rows(path_of("timings"), [timings(n_obj) for n_obj in RESOLUTION])
