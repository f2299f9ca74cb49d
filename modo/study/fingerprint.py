"""A digest of a user's function or class that changes with its code and the data that it holds.

It cannot see every edit, such as one to a file that the function reads. So stale.py also checks
the runs that are stored under it.
"""

import hashlib
import mmap
import sys
import sysconfig
import types
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from modo.compiled.ingredients import global_names
from modo.core import sources

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
# What Python adds to a class, the last when an object is first copied.
_CLASS_CLUTTER = {
    "__doc__",
    "__module__",
    "__dict__",
    "__weakref__",
    "__firstlineno__",
    "__slotnames__",
}
_BEFORE_RUNNING: dict[str, str] = {}  # a thing's fingerprint, by its digest once it has run


def _library(module_name: str | None) -> str | None:
    """What stands for a module that is not the user's own: its version, or its sources."""
    module = sys.modules.get(module_name or "")
    if module is None or module_name in ("__main__", "__mp_main__"):
        return None
    file = getattr(module, "__file__", None)
    if file and Path(file).resolve().is_relative_to(sources.PACKAGE):
        return sources.digest(sources.with_imports(Path(file)))
    if not file or file.startswith(_INSTALLED):
        package = sys.modules.get(module.__name__.partition(".")[0])
        return str(getattr(package, "__version__", ""))
    return None


def _used_by(function: types.FunctionType) -> dict[str, Any]:
    """The globals and closure variables that a function reads."""
    code = function.__code__
    used = {name: function.__globals__.get(name) for name in global_names(code)}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it is not assigned yet
            used[name] = cell.cell_contents
    return used


def _module_parts(module: types.ModuleType) -> list[Any]:
    library = _library(module.__name__)
    if library is not None:
        return [module.__name__, library, None]
    own = {name: value for name, value in vars(module).items() if not name.startswith("__")}
    return [module.__name__, None, own]


def _function_parts(function: types.FunctionType) -> list[Any]:
    library = _library(function.__module__)
    if library is None:
        defaults = function.__defaults__, function.__kwdefaults__
        return [function.__code__, *defaults, _used_by(function), vars(function)]
    # A library's closure may wrap a function of the user's.
    wrapped = _used_by(function) if function.__closure__ else None
    return [function.__qualname__, library, wrapped]


def _class_parts(kind: type) -> list[Any]:
    library = _library(kind.__module__)
    if library is not None:
        return [kind.__qualname__, library, None]
    members = {
        name: value
        for name, value in vars(kind).items()
        if name not in _CLASS_CLUTTER and "dataclass" not in name
    }
    return [kind.__name__, kind.__bases__, members]


def _table_parts(table: Any) -> list[Any]:
    """A data frame or a series by its values. How pandas stores them changes as they are used."""
    columns = table.items() if table.ndim == 2 else [(table.name, table)]
    values = [(name, str(column.dtype), column.to_numpy()) for name, column in columns]
    return [table.ndim, table.index.to_numpy(), values, table.attrs]


def _object_parts(thing: Any) -> list[Any]:
    pandas = sys.modules.get("pandas")
    if pandas and type(thing) in (pandas.DataFrame, pandas.Series):
        return _table_parts(thing)
    if isinstance(thing, memoryview | mmap.mmap):
        return [bytes(thing)]
    for inner in ("py_func", "__func__", "fget", "__wrapped__"):  # numba, methods, properties
        if hasattr(type(thing), inner) or inner in getattr(thing, "__dict__", ()):
            return [getattr(thing, inner, None), getattr(thing, "__self__", None)]
    try:
        state = thing.__reduce_ex__(4)  # as copying would see it
    except Exception:  # a file, a lock, a connection
        return [type(thing)]
    if isinstance(state, tuple):  # a container's items come last, as iterators
        state = (*state[:3], *(list(items or ()) for items in state[3:5]))
    return [type(thing), state]


def _parts(thing: Any) -> list[Any]:
    """What makes up a thing: bytes, or other things."""
    if thing is None or isinstance(thing, bool | int | float | complex | str | range | Path):
        return [repr(thing).encode()]
    if isinstance(thing, np.ma.MaskedArray):
        return [np.ma.getdata(thing), np.ma.getmaskarray(thing)]
    if isinstance(thing, np.ndarray | np.generic):
        holds_pointers = thing.dtype.hasobject or thing.dtype.kind == "T"
        held = thing.tolist() if holds_pointers else thing.tobytes()
        return [str(thing.dtype), thing.shape, held]
    if isinstance(thing, dict):
        return [part for pair in thing.items() for part in pair]
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, set | frozenset):
        return sorted(thing, key=repr)
    if isinstance(thing, types.CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, types.ModuleType):
        return _module_parts(thing)
    if isinstance(thing, types.FunctionType):
        return _function_parts(thing)
    if isinstance(thing, type):
        return _class_parts(thing)
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    return _object_parts(thing)


def _digest(thing: Any) -> str:
    digest = hashlib.sha256()
    waiting = [thing]
    seen: dict[int, tuple[int, Any]] = {}  # it holds each thing, so that no id is used twice
    while waiting:
        thing = waiting.pop()
        if isinstance(thing, bytes):
            digest.update(b"%d:%s" % (len(thing), thing))
        elif id(thing) in seen:
            place, _ = seen[id(thing)]
            digest.update(b"@%d" % place)
        else:
            # Whether equal values of these types are one object is an accident.
            if not isinstance(thing, type(None) | int | float | str | tuple):
                seen[id(thing)] = len(seen), thing
            parts = _parts(thing)
            digest.update(b"(%d" % len(parts))
            waiting += parts
    return digest.hexdigest()[:12]


def fingerprint(thing: Any) -> str:
    digest = _digest(thing)
    return _BEFORE_RUNNING.get(digest, digest)


@contextmanager
def keeping_fingerprints(things: Iterable[Any]) -> Iterator[None]:
    """What code changes as it runs in this block, such as a count of its calls, is no edit."""
    before = [(thing, _digest(thing), fingerprint(thing)) for thing in things]
    try:
        yield
    finally:
        for thing, old, original in before:
            if (new := _digest(thing)) != old:
                _BEFORE_RUNNING[new] = original
