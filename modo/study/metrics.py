"""How a run is scored. A metric is an indicator, bound to a front that is computed when needed."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.outliers import ordinary_rows
from modo.core.rows import Row, rounded
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.solve.result import Result
from modo.study.protocol import Measure, Metric, Task

Front = Callable[[], Floats]  # with every objective minimised
Indicator = Callable[[Floats, Floats], float]

UNIT_REFERENCE = 1.1  # as is usual, a tenth past the front, so that its ends count
POINTS = Metric(lambda F: float(len(F)), better=None)
CURVE_DIGITS = 4  # curves are only drawn


def scored_set(task: Task, result: Result) -> Floats:
    """The feasible points that the task scores, in the user's signs."""
    if task.whole_population:
        return result.population.F[(result.population.G <= 0).all(axis=1)]
    return result.F if result.feasible else result.F[:0]


def score(task: Task, F: Floats) -> Row:
    minimised = F * task.problem.signs
    values = {name: rounded(metric.measure(minimised)) for name, metric in task.metrics.items()}
    return {"feasible": int(len(F) > 0)} | values


def curve_steps(task: Task) -> list[int]:
    """The numbers of evaluations at which a convergence curve has a point."""
    assert task.history
    steps = list(range(task.history, task.evaluations, task.history))
    return [*steps[: task.snapshots - 1], task.evaluations]


def curve_of(task: Task, result: Result) -> list[float]:
    """The main metric at the first snapshot on or after each step."""
    metric = task.metrics[task.main_metric].measure
    counts = [snapshot.evaluations for snapshot in result.history]
    # A run that has exhausted its space ends early, and keeps its last front.
    places = np.searchsorted(counts, curve_steps(task)).clip(max=len(counts) - 1)
    fronts = (result.history[place].F for place in places)
    return [rounded(metric(F * task.problem.signs), CURVE_DIGITS) for F in fronts]


def true_front(problem: Problem, size: int = 1000) -> Front:
    return cache(lambda: problem.pareto_front(size) * problem.signs)


def against(indicator: Indicator, front: Front) -> Measure:
    return lambda F: indicator(F, front())


def normalised(indicator: Indicator, front: Front) -> Measure:
    """With each objective scaled so that the front spans [0, 1]."""

    @cache
    def box() -> tuple[Floats, Floats]:
        span = np.ptp(front(), axis=0)
        return front().min(axis=0), np.where(span > 0, span, 1)

    def scaled(F: Floats) -> Floats:
        low, span = box()
        return (F - low) / span

    scaled_front = cache(lambda: scaled(front()))
    return lambda F: indicator(scaled(F), scaled_front())


def volume(measure: Measure) -> Metric:
    return Metric(measure, better="higher", scale="volume")


def unit_hypervolume(front: Front) -> Metric:
    """The hypervolume up to 1.1, where the front spans [0, 1]."""

    def measure(F: Floats, _: Floats) -> float:
        return indicators.hypervolume_with_error(F, np.full(F.shape[1], UNIT_REFERENCE))[0]

    return volume(normalised(measure, front))


def usual_metrics(front: Front, box: Front) -> dict[str, Metric]:
    """Hypervolume where the points of `box` span [0, 1], and two distances in raw objectives."""
    return {
        "hv": unit_hypervolume(box),
        "igd": Metric(against(indicators.igd, front)),
        "igd_plus": Metric(against(indicators.igd_plus, front)),
    }


def _pooled(sets: Iterable[Floats], n_obj: int) -> Floats:
    points = np.vstack([np.empty((0, n_obj)), *sets])
    return points[ordinary_rows(points)] if len(points) else np.zeros((1, n_obj))


def pooled_front(sets: Iterable[Floats], n_obj: int) -> Floats:
    """The best of all runs, to stand in for a true front that is not known. It has no outlier."""
    front = non_dominated(_pooled(sets, n_obj))
    return front[ordinary_rows(front)]


def box_of(front: Floats, sets: Iterable[Floats]) -> Floats:
    """The front's two corners. In an objective where it has no extent, that of all runs serves."""
    low, high = front.min(axis=0), front.max(axis=0)
    if (low == high).any():
        extent = np.ptp(_pooled([front, *sets], len(low)), axis=0)
        high = np.where(low < high, high, low + extent)
    return np.array([low, high])
