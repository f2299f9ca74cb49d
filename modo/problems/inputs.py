"""How bounds may be given, and what a function may return. core/checks.py has the masks.

The rule for all of them: what has one meaning is read, and what has none is refused. What has two
is read as the manual says, with a warning.
"""

import re
import warnings
from collections.abc import Sequence, ValuesView
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.core.checks import checked_int, limited

MAX_BOUND = 1e150  # so that a squared distance is finite
ENOUGH_TRUTH_VALUES = 10  # a constraint that is 0 or 1 at so many points is suspected

_LOWER_WORDS = {"lower", "low", "lo", "min", "minimum", "lb", "xl"}
_UPPER_WORDS = {"upper", "high", "hi", "max", "maximum", "ub", "xu"}
_NOT_REAL = "cSUmM"  # NumPy's kinds for complex numbers, text, durations and dates


def _is_missing(entry: Any) -> bool:
    return entry is None or type(entry).__name__ == "NAType"  # pandas.NA, without importing pandas


def as_floats(given: Any) -> Floats:
    """Real numbers of any shape, with NaN for a masked or missing one. It may raise TypeError."""
    if isinstance(given, list | tuple):  # part by part, as NumPy would drop their masks
        parts = [part if isinstance(part, float | int) else as_floats(part) for part in given]
        return np.array(parts, dtype=float)
    if isinstance(given, Sequence):  # such as a range, which NumPy would spell out
        limited("A sequence", given)
    array = np.asarray(given)
    if array.dtype.kind in _NOT_REAL:
        raise TypeError(f"{given!r:.100} is not made of real numbers.")
    if array.dtype == object:
        if any(isinstance(entry, complex | np.complexfloating) for entry in array.flat):
            raise TypeError(f"{given!r:.100} holds a complex number.")
        entries = [np.nan if _is_missing(entry) else float(entry) for entry in array.flat]
        array = np.reshape(entries, array.shape)
    floats = array.astype(float, order="C")
    if isinstance(given, np.ndarray) and hasattr(given, "mask"):
        np.copyto(floats, np.nan, where=given.mask)
    return floats


# Bounds


def _is_frame(given: Any) -> bool:
    return hasattr(given, "columns") and hasattr(given, "iloc")


def _named_bounds(frame: Any) -> Any:
    """The columns or rows of a data frame whose names say lower and upper, or else None."""
    for table in (frame, frame.T):
        words = {label: set(re.findall("[a-z]+", str(label).lower())) for label in table.columns}
        lower = [label for label in words if words[label] & _LOWER_WORDS]
        upper = [label for label in words if words[label] & _UPPER_WORDS]
        if len(lower) == len(upper) == 1 and lower != upper:
            return table[lower + upper]
    return None


def _pairs(bounds: Any) -> Floats:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy.optimize.Bounds
        return np.column_stack(np.broadcast_arrays(as_floats(bounds.lb), as_floats(bounds.ub)))
    if _is_frame(bounds):
        named = _named_bounds(bounds)
        return as_floats(bounds if named is None else named)
    if hasattr(bounds, "iloc") or isinstance(bounds, ValuesView):  # a series or a dict of pairs
        bounds = list(bounds)
    try:
        return as_floats(bounds)
    except TypeError:
        return np.array(bounds, dtype=str).astype(float)  # as read from a text file


def _may_be_lower_then_upper(bounds: Any, pairs: Floats) -> bool:
    """With two variables, (lower, upper) has the shape of two pairs. Would it be other bounds?"""
    if pairs.shape != (2, 2) or hasattr(bounds, "lb"):
        return False
    if (pairs[0] >= pairs[1]).any() or pairs[0, 1] == pairs[1, 0]:
        return False  # that reading is impossible, or the same
    return not _is_frame(bounds) or _named_bounds(bounds) is None


def read_bounds(bounds: Any, most: int, is_paired: bool) -> Floats:
    """A row (lower, upper) for each of at most `most` variables. `is_paired` leaves no doubt."""
    is_paired |= isinstance(bounds, zip | ValuesView)
    bounds = limited("bounds", bounds, most)
    if isinstance(bounds, list | tuple):
        checked_int("The number of variables", len(bounds), 1, most)
    try:
        pairs = _pairs(bounds)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            "bounds must be a list of (lower, upper) numbers, one pair a variable, not "
            f"{bounds!r:.100}. For two lists, pass zip(lower, upper); for a dict, its values()."
        )
    checked_int("The number of variables", len(pairs), 1, most)
    sound = (np.abs(pairs) <= MAX_BOUND).all(axis=1) & (pairs[:, 0] <= pairs[:, 1])
    if not sound.all():
        j = sound.argmin()
        raise ValueError(
            f"The bounds of variable {j} (x{j}) are {tuple(pairs[j].tolist())}. They must be "
            "finite, within 1e150 of zero, and the lower one first."
        )
    if not is_paired and _may_be_lower_then_upper(bounds, pairs):
        first, second = pairs.tolist()
        warnings.warn(
            f"bounds is read as one pair a variable: x0 in {first} and x1 in {second}. They could "
            "also be the lower and the upper bounds. To leave no doubt, pass zip(lower, upper).",
            stacklevel=3,
        )
    return pairs


# What a function returns


def _warn_of_truth_value(constraint: int) -> None:
    warnings.warn(
        f"Constraint {constraint} looks like True or False. A constraint is met when it is at most "
        "0, so True counts as violated and False as met. Return how far it is from being met, such "
        "as `stress - limit`, which also guides the search.",
        stacklevel=1,
    )


def _look_for_truth_values(returned: Any, values: Floats, n_obj: int) -> None:
    """By their type, in the first row. `TruthValueWatch` finds those cast to 0 and 1."""
    first_row = values if values.ndim == 1 else values[0]
    suspects = [j for j, g in enumerate(first_row[n_obj:].tolist()) if g in (0, 1)]
    if not suspects:
        return
    entries = returned if isinstance(returned, list | tuple) else np.ravel(returned)
    for j in suspects:
        if len(entries) == values.size and np.asarray(entries[n_obj + j]).dtype == bool:
            _warn_of_truth_value(j)


class TruthValueWatch:
    """Notices over a run that a constraint is only ever 0 or 1, as NumPy casts False and True."""

    def __init__(self, n_obj: int, n_constraints: int) -> None:
        self._n_obj = n_obj
        self._count = 0
        self.suspects: dict[int, set[float]] = {j: set() for j in range(n_constraints)}

    def see(self, values: Floats) -> None:
        values = values[np.isfinite(values).all(axis=1)]
        self._count += len(values)
        for j, seen in list(self.suspects.items()):
            seen.update(values[:, self._n_obj + j].tolist())
            if not seen <= {0, 1}:
                del self.suspects[j]
            elif seen == {0, 1} and self._count >= ENOUGH_TRUTH_VALUES:
                del self.suspects[j]
                _warn_of_truth_value(j)


def _says_failed(values: Floats) -> bool:
    """A failure need not have the right shape."""
    return values.size > 0 and not np.isfinite(values).any()


def _row(returned: Any, width: int, n_obj: int) -> Floats:
    """One point's values. Axes of length 1, as a model's `predict` leaves them, are dropped."""
    if returned is None:
        raise TypeError("None is no failure: it is more often a forgotten `return`.")
    try:
        values = as_floats(returned)
    except ValueError:  # numbers beside arrays, which must hold one number each
        if not isinstance(returned, list | tuple):
            raise
        values = np.array([as_floats(part).item() for part in returned])
    if _says_failed(values):
        return np.full(width, np.nan) if values.size != width else values.reshape(width)
    if values.ndim > 1:
        values = values.squeeze()
    if values.shape == (width,) and width > n_obj:
        _look_for_truth_values(returned, values, n_obj)
    return values


def _table(returned: Any, shape: tuple[int, int], n_obj: int) -> Floats:
    """The values of many points, a row each."""
    count, width = shape
    if isinstance(returned, list | tuple) and len(returned) == count:
        return np.array([_row(row, width, n_obj) for row in returned])
    values = as_floats(returned)
    if count == 1 and values.ndim == 1:
        return _row(returned, width, n_obj)[None]
    if values.shape != shape:
        return np.full(shape, np.nan) if _says_failed(values) else values
    if width > n_obj:
        _look_for_truth_values(returned, values, n_obj)
    return values


def read_values(returned: Any, count: int | None, n_obj: int, n_ineq: int, n_eq: int) -> Floats:
    """What a function returned for `count` points, or for one alone if that is None."""
    width = n_obj + n_ineq + n_eq
    shape = (width,) if count is None else (count, width)
    try:
        if count is None or returned is None:
            values = _row(returned, width, n_obj)
        else:
            values = _table(returned, (count, width), n_obj)
    except (TypeError, ValueError):
        got = f"{returned!r:.200}"
    else:
        if values.shape == shape:
            return values
        got = f"shape {values.shape}"
    form = "f0, f1, *g" if count is None else "np.column_stack([f0, f1, *g])"
    raise ValueError(
        f"Expected real numbers of shape {shape}, but got {got}. Each point needs {n_obj} "
        f"objectives, then {n_ineq} inequalities and {n_eq} equalities, in one flat row, as in "
        f"`return {form}`."
    )


def check_labels(returned: Any, earlier: list[Any]) -> list[Any]:
    """Values are read by place, so their labels, if any, must keep their order. Returns them."""
    if isinstance(returned, list) and returned and hasattr(returned[0], "iloc"):
        for row in returned:
            earlier = check_labels(row, earlier)
    if not hasattr(returned, "iloc"):
        return earlier
    labels = list(returned.columns if _is_frame(returned) else returned.index)
    if labels != earlier and set(labels) == set(earlier):
        raise ValueError(
            f"The values came as {earlier!s:.200}, and now as {labels!s:.200}. They are read by "
            "place, so select them in a fixed order."
        )
    return labels


def warn_if_reordered(returned: Any) -> None:
    """Rows are matched to points by place, so a data frame that has been sorted would mislead."""
    if not _is_frame(returned):
        return
    labels = list(returned.index)
    places = list(range(len(labels)))
    if labels != places and set(labels) == set(places):
        warnings.warn(
            "The rows of this data frame are not in the order of their index. They are matched to "
            "the points by place. If they were sorted or grouped, return `frame.sort_index()`.",
            stacklevel=1,
        )
