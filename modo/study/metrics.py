"""How a run is scored. A metric is an indicator, bound to a front that is computed when needed."""

import inspect
import math
import numbers
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.checks import known
from modo.core.outliers import ordinary_rows
from modo.core.rows import Row, rounded
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.solve.result import Result
from modo.study.protocol import Measure, Metric, Task

Front = Callable[[], Floats]  # with every objective minimised
Indicator = Callable[[Floats, Floats], float]

USUAL_METRICS = "hv", "igd", "igd_plus"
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


def curve_of(task: Task, result: Result, name: str = "") -> list[float]:
    """A metric, by default the main one, at the first snapshot on or after each step."""
    metric = task.metrics[name or task.main_metric].measure
    counts = [snapshot.evaluations for snapshot in result.history]
    # A run that has exhausted its space ends early, and keeps its last front.
    places = np.searchsorted(counts, curve_steps(task)).clip(max=len(counts) - 1)
    fronts = (result.history[place].F for place in places)
    return [rounded(metric(F * task.problem.signs), CURVE_DIGITS) for F in fronts]


def true_front(problem: Problem, size: int = 1000) -> Front:
    return cache(lambda: problem.pareto_front(size) * problem.signs)


def against(indicator: Indicator, front: Front) -> Measure:
    return lambda F: indicator(F, front())


def normalised(indicator: Indicator, front: Front, box: Front | None = None) -> Measure:
    """With each objective scaled so that the points of `box`, or else the front, span [0, 1]."""

    @cache
    def ranges() -> tuple[Floats, Floats]:
        points = (box or front)()
        span = np.ptp(points, axis=0)
        return points.min(axis=0), np.where(span > 0, span, 1)

    def scaled(F: Floats) -> Floats:
        low, span = ranges()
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


def named_metrics(front: Front, box: Front) -> dict[str, Metric]:
    """Those that can be asked for by name. For `hv`, the points of `box` span [0, 1]."""
    distances: dict[str, Indicator] = {
        "igd": indicators.igd,
        "igd_plus": indicators.igd_plus,
        "gd": indicators.gd,
        "delta_p": indicators.delta_p,
        "epsilon": indicators.epsilon_additive,
    }
    metrics = {"hv": unit_hypervolume(box), "spacing": Metric(indicators.spacing)}
    for name, distance in distances.items():
        metrics[name] = Metric(against(distance, front))
        metrics[f"{name}_normalised"] = Metric(normalised(distance, front, box))
    return metrics


def users_metric(name: str, given: Any, front: Front) -> Metric:
    """From `function(F)` or `function(F, front)`, which may be paired with "higher" or "lower"."""
    function, better = given if isinstance(given, tuple) else (given, "lower")
    known(f"direction of the metric {name}", better, ("lower", "higher"))
    if not callable(function):
        raise TypeError(f"The metric {name} must be a name or a function, not {function!r:.80}.")
    parameters = inspect.signature(function).parameters.values()
    takes_front = sum(p.default is p.empty and p.kind < p.VAR_POSITIONAL for p in parameters) > 1

    def measure(F: Floats) -> float:
        if not len(F):
            return math.nan
        value = function(F.copy(), front().copy()) if takes_front else function(F.copy())
        if not isinstance(value, numbers.Real):
            raise TypeError(f"The metric {name} must return one number, not {value!r:.80}.")
        return float(value)

    return Metric(measure, better)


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
