"""All that numba builds into a kernel's machine code, as a digest.

That is its bytecode, the constants that it reads, and the same of each kernel that it calls, in
whichever file. Comments, line numbers and paths are no part of it.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from modo.compiled import intrinsics
from modo.core import sources

LIBRARIES = {"builtins", "math", "cmath", "operator", "_operator", "random", "numpy", "numba"}
INTRINSICS = sources.digests([sources.file_name(intrinsics.__file__)])


class UnknownIngredientError(Exception):
    """A function uses something that could change without our noticing."""


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


@cache
def global_names(code: CodeType) -> list[str]:
    steps = (step for part in _nested(code) for step in dis.get_instructions(part))
    return sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})


def _in_library(module_name: str | None) -> bool:
    return (module_name or "").partition(".")[0] in LIBRARIES


def _read_by(function: FunctionType) -> list[Any]:
    """The values that a function takes from outside. `module.name` counts as that value."""
    scope = function.__globals__
    values = [scope.get(name) for name in global_names(function.__code__)]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    attributes = sorted({name for part in _nested(function.__code__) for name in part.co_names})
    opened = set()
    for value in values:  # the list grows, for `package.module.name`
        if isinstance(value, ModuleType) and not _in_library(value.__name__):
            if value not in opened:
                values += [vars(value).get(name) for name in attributes]
            opened.add(value)
    return values


def _describe(thing: Any, callees: list[Any]) -> Any:
    """Plain values that stand for a thing. A kernel is added to `callees`."""
    if isinstance(thing, np.ndarray | np.generic):
        layout = (str(thing.dtype), thing.shape, thing.strides)
        return layout, hashlib.sha256(thing.tobytes()).hexdigest()
    if thing is None or thing is ... or type(thing) in (bool, int, float, complex, str, bytes):
        return thing
    if isinstance(thing, tuple | frozenset):
        return _describe(type(thing), callees), [_describe(part, callees) for part in thing]
    if isinstance(thing, slice):  # from Python 3.14, the 1: of x[1:] is a constant
        return "slice", _describe((thing.start, thing.stop, thing.step), callees)
    if isinstance(thing, CodeType):
        names = (thing.co_names, thing.co_varnames, thing.co_argcount, thing.co_flags)
        return thing.co_code, thing.co_exceptiontable, names, _describe(thing.co_consts, callees)
    if isinstance(thing, ModuleType | np.ufunc):
        return thing.__name__
    if type(thing) is type(callees[0]):  # another kernel
        if thing not in callees:
            callees.append(thing)
        return "callee", callees.index(thing)
    if isinstance(thing, type) and hasattr(thing, "_fields"):  # a class of named tuples
        defaults = _describe(thing.__new__.__defaults__, callees)
        return thing.__module__, thing.__qualname__, thing._fields, defaults
    module = getattr(thing, "__module__", None)
    if module == intrinsics.__name__:
        return thing.__name__, INTRINSICS
    name = getattr(thing, "__name__", "")
    if _in_library(module) and getattr(sys.modules[str(module)], name, None) is thing:
        return module, name
    raise UnknownIngredientError(repr(thing))


def digest_of(kernel: Any) -> str | None:
    """None for a kernel that uses more than kernels, constants, named tuples and LIBRARIES."""
    callees = [kernel]
    described = []
    for callee in callees:  # the list grows
        function = callee.py_func
        parts = (function.__code__, function.__defaults__, *_read_by(function))
        try:
            described.append(_describe(parts, callees))
        except UnknownIngredientError:
            return None
        described.append(sorted(callee.targetoptions.items()))
    return digest(described)


def digest(*values: Any) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:24]
