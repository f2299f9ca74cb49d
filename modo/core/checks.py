"""Checks of what users pass in. Each error names the argument and what would be accepted."""

import difflib
import math
import numbers
import types
import warnings
from collections.abc import Collection, Iterable, Mapping, Sized
from itertools import islice
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

import numpy as np

MAX_LENGTH = 250_000  # of a row or a selection: more than any problem has variables or values


class Between(NamedTuple):
    """The closed range of a setting, as in `Annotated[int, Between(1, 10)]`."""

    low: float
    high: float = math.inf


Probability = Annotated[float, Between(0, 1)]
NonNegative = Annotated[float, Between(0)]
Positive = Annotated[float, Between(1e-300)]
Count = Annotated[int, Between(1, 10_000)]


def known(kind: str, name: object, names: Collection[str]) -> str:
    """`name` if it is one of `names`; otherwise an error with the nearest valid ones."""
    if isinstance(name, str) and name in names:
        return name
    nearest = difflib.get_close_matches(str(name).lower(), names)
    advice = f"Did you mean {' or '.join(map(repr, nearest))}? " if nearest else ""
    raise ValueError(f"Unknown {kind} {name!r}. {advice}Choose from: {', '.join(names)}.")


def checked_int(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    """`value` as an int from `low` to `high`, or an error."""
    return int(checked(name, value, Annotated[int, Between(low, high)]))


def _number(name: str, value: Any, kind: type) -> Any:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not isinstance(value, numbers.Integral) and not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value!r}.")
    if kind is int and value % 1:
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    return kind(value)


def _flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _in_range(name: str, value: float, limits: Between) -> float:
    if value < limits.low:
        raise ValueError(f"{name} must be at least {limits.low:,}, not {value:,}.")
    if value > limits.high:
        raise ValueError(f"{name} must be at most {limits.high:,}, not {value:,}.")
    return value


def limited(name: str, given: Any, most: int = MAX_LENGTH) -> Any:
    """`given`, or a list if it is lazy. One that is too long is refused before it fills memory."""
    if not np.iterable(given):
        return given
    entries = list(islice(given, most + 1))
    if len(entries) > most:
        raise ValueError(f"{name} must have at most {most:,} entries.")
    return given if isinstance(given, Sized) else entries


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


def _tuple(name: str, value: Any, kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    if not _is_sequence(value):
        raise TypeError(f"{name} must be a sequence, not {value!r}.")
    limited(name, value)
    if kinds[-1] is ...:
        kinds = kinds[:1] * len(value)
    if len(value) != len(kinds):
        raise ValueError(f"{name} must have {len(kinds)} entries, not {len(value)}.")
    return tuple(checked(name, entry, kind) for entry, kind in zip(value, kinds, strict=True))


def _one_of(name: str, value: Any, kinds: tuple[Any, ...]) -> Any:
    """A sequence is held to the union's tuple, and any other value to its other member."""
    if value is None and types.NoneType in kinds:
        return None
    fitting = [
        kind
        for kind in kinds
        if kind is not types.NoneType and (get_origin(kind) is tuple) == _is_sequence(value)
    ]
    if len(fitting) > 1:
        return value  # nothing shows which one is meant
    return checked(name, value, fitting[0] if fitting else kinds[0])


def checked(name: str, value: Any, annotation: Any) -> Any:
    """`value` as the annotated type, or an error. Types that are not known here pass."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if annotation in (int, float):
        return _number(name, value, annotation)
    if annotation is bool:
        return _flag(name, value)
    if origin is Literal and all(isinstance(choice, str) for choice in arguments):
        return known(name, value, arguments)
    if origin is tuple:
        return _tuple(name, value, arguments)
    if origin is Annotated and isinstance(arguments[1], Between):
        return _in_range(name, checked(name, value, arguments[0]), arguments[1])
    if origin in (Union, types.UnionType):
        return _one_of(name, value, arguments)
    return value


def _is_flag(entry: Any) -> bool:
    return isinstance(entry, bool | np.bool_)


def _entries(name: str, given: Any) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise TypeError(
            f"{name} must be a list of indices, such as [0], or of True and False, not {given!r}."
        )
    entries = list(limited(name, given))
    if len(entries) == 1 and isinstance(entries[0], np.ndarray):  # as np.where gives them
        return list(entries[0].ravel())
    return entries


def read_selection(name: str, given: Any, count: int) -> tuple[int, ...]:
    """The indices that `given` selects of `count`: as indices, as a mask, or True for all."""
    if given is None or _is_flag(given):
        return tuple(range(count)) if given else ()
    entries = _entries(name, given)
    binary = all(np.isscalar(entry) and entry in (0, 1) for entry in entries)
    repeats = binary and len(set(entries)) < len(entries)
    if repeats or (binary and any(map(_is_flag, entries))):
        if len(entries) != count:
            raise ValueError(
                f"{name} looks like a mask, but has {len(entries)} entries, not {count}. Give "
                "True or False for each, or else distinct indices."
            )
        return tuple(j for j, chosen in enumerate(entries) if chosen)
    # No index counts from the end: [1, -1] is more often meant as signs.
    indices = {checked_int(f"An index in {name}", entry, 0, count - 1) for entry in entries}
    if len(indices) < len(entries) == count:
        raise ValueError(f"{name} has an entry for each, so it must hold only True and False.")
    if count == 2 and entries == [1, 0]:
        warnings.warn(
            f"{name}=[1, 0] is read as indices, and selects both. As a mask, write [True, False].",
            stacklevel=3,
        )
    return tuple(sorted(indices))
