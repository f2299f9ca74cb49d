"""Metrics for tasks: indicators bound to a reference front that is computed when first needed."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.study.protocol import Measure, Metric

Front = Callable[[], Floats]  # with every objective minimised
Indicator = Callable[[Floats, Floats], float]

UNIT_REFERENCE = 1.1  # as is usual, a tenth past the front, so that its ends count
POINTS = Metric(lambda F: float(len(F)), better=None)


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


def usual_metrics(front: Front) -> dict[str, Metric]:
    """Hypervolume in objectives normalised by the front, and two distances in raw ones."""
    return {
        "hv": unit_hypervolume(front),
        "igd": Metric(against(indicators.igd, front)),
        "igd_plus": Metric(against(indicators.igd_plus, front)),
    }


def pooled_front(sets: Iterable[Floats], n_obj: int) -> Floats:
    """The best of all runs, to stand in for a true front that is not known."""
    points = np.vstack([np.empty((0, n_obj)), *sets])
    return non_dominated(points) if len(points) else np.zeros((1, n_obj))
