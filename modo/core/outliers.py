"""Tell ordinary values of an objective from those far above them, as a penalty gives."""

import numpy as np

from modo.core.arrays import Floats, Ints

OUTLIER_GAP = 10  # times the range of all the better values; no benchmark's front has such a gap


def _worst_ordinary(values: Floats) -> float:
    """The last value before the first wide gap that has most of the values below it."""
    values = np.sort(values)
    spans = values[:-1] - values[0]
    is_before_gap = (spans > 0) & (spans < np.diff(values) / OUTLIER_GAP)
    is_before_gap[: max(2, len(values) // 2)] = False
    return float(values[is_before_gap.argmax() if is_before_gap.any() else -1])


def ordinary_rows(F: Floats) -> Ints:
    """The rows that are no outlier in any of these minimised objectives."""
    rows = np.arange(len(F))
    for column in F.T if len(F) else []:
        rows = rows[column[rows] <= _worst_ordinary(column[rows])]
    return rows
