"""Kernels: functions that numba compiles on their first call. Until then numba is not imported.

The machine code is kept on disk, by `machine_code.py`. With NUMBA_DISABLE_JIT=1 kernels run
as plain Python, where a debugger can follow them.
"""

import sys
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from operator import attrgetter
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from modo.compiled import ingredients, intrinsics
from modo.compiled.intrinsics import Formula as Formula
from modo.compiled.intrinsics import call_formula as call_formula
from modo.compiled.intrinsics import trailing_zeros as trailing_zeros
from modo.core.arrays import Flags as Flags
from modo.core.arrays import Floats as Floats
from modo.core.arrays import Ints as Ints

Function = TypeVar("Function", bound=Callable[..., Any])
OLDEST_NUMBA, NEWEST_NUMBA = (0, 62), (0, 68)  # the versions whose internals are tested

_constants_changed = False  # has a value been changed after a kernel that reads it was compiled?


class Kernel:
    """Stands for a numba function, to Python and to numba, and makes it when it is first needed."""

    def __init__(self, function: Any, **options: bool | str) -> None:
        update_wrapper(self, function)
        self.py_func = function  # numba's names for these two
        self.targetoptions = {"error_model": "numpy", **options}

    __call__ = property(attrgetter("dispatcher"))  # a method would add a Python call to each call

    @cached_property
    def dispatcher(self) -> Any:
        """The function that Python calls."""
        if _is_disabled():  # compiled arithmetic overflows and divides by zero without a warning
            return np.errstate(all="ignore")(self.py_func)
        whole = self._jitted(part=False)
        return vars(self).setdefault("dispatcher", whole)  # another thread may have been first

    @cached_property
    def _part(self) -> Any:
        """The function that compiled code calls. See `linking.py`."""
        part = self._jitted(part=True)
        _compile_once_for_all_constants(part)
        return part

    def _jitted(self, *, part: bool) -> Any:
        import numba

        options: dict[str, Any] = dict(self.targetoptions)
        if _is_tested():
            from modo.compiled.linking import PartCompiler, WholeCompiler

            options["pipeline_class"] = PartCompiler if part else WholeCompiler
            options.update(no_cfunc_wrapper=True, no_cpython_wrapper=part)
        jitted = numba.njit(self._renamed(), **options)
        self._attach_cache(jitted, "part" if part else "whole")
        return jitted

    @cached_property
    def callback(self) -> Any:
        """A formula as a C function, which has an `address`."""
        from numba import cfunc, float64, void

        rows = (float64[::1],) * 3
        if not _is_tested():
            intrinsics.register_with_numba()
            return cfunc(void(*rows), **self.targetoptions)(self._renamed())
        from numba.core.ccallback import CFunc

        from modo.compiled.linking import WholeCompiler

        callback = CFunc(self._renamed(), (rows, void), {}, self.targetoptions, WholeCompiler)
        self._attach_cache(callback, "formula")
        callback.compile()
        return callback

    @cached_property
    def _first_key(self) -> str | None:
        return ingredients.digest_of(self)

    def _key(self) -> str | None:
        """numba freezes constants. Once one has changed, a key no longer describes the code."""
        global _constants_changed
        _constants_changed |= ingredients.digest_of(self) != self._first_key
        return None if _constants_changed else self._first_key

    def _renamed(self) -> FunctionType:
        """A copy with the key in its name. Machine code is linked by name, so two must differ."""
        old = self.py_func
        new = FunctionType(old.__code__, old.__globals__, None, old.__defaults__, old.__closure__)
        new.__module__ = old.__module__
        new.__qualname__ = f"{old.__name__}_{self._first_key}"
        return new

    def _attach_cache(self, compiled: Any, role: str) -> None:
        from modo.compiled.machine_code import Cache

        intrinsics.register_with_numba()
        name = self.py_func.__code__.co_name.strip("<>")
        compiled._cache = Cache(f"{name}-{role}", self._key)  # noqa: SLF001

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that it meets in code that it compiles."""
        import numba

        self._key()  # its caller must not be stored if this one was compiled for other constants
        return numba.typeof(self.dispatcher if _is_disabled() else self._part)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or hasattr(Kernel, name):
            raise AttributeError(name)
        only_a_callee = "_part" in vars(self) and not self.dispatcher.signatures
        jitted = self._part if only_a_callee else self.dispatcher
        return getattr(jitted, name)  # `signatures`, `inspect_types` and the like

    def __reduce__(self) -> Any:
        module, name = self.py_func.__module__, self.py_func.__qualname__
        if module != "__main__" and getattr(sys.modules.get(module), name, None) is self:
            return name
        return cast, (None, self.dispatcher)  # numba pickles its functions by value


def _is_disabled() -> bool:
    import numba

    return bool(vars(numba.config)["DISABLE_JIT"])


def _is_tested() -> bool:
    import numba

    return bool(OLDEST_NUMBA <= numba.version_info.short <= NEWEST_NUMBA)


def _compile_once_for_all_constants(dispatcher: Any) -> None:
    """numba would compile a callee once more for each constant that it is passed.

    For NSGA-II and DDE this saves 9 of 64 compilations, and 12% of their time.
    """
    from numba import types

    def resolve_for_plain_types(arguments: Any, *rest: Any) -> Any:
        return resolve(tuple(map(types.unliteral, arguments)), *rest)

    if _is_tested():
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = resolve_for_plain_types


def kernel(function: Function) -> Function:
    """Compile a function on its first call."""
    return cast(Function, Kernel(function, _nrt=True, forceinline=False))


def lean_kernel(function: Function) -> Function:
    """A kernel that creates no array: it counts no references, and is inlined in its callers."""
    return cast(Function, Kernel(function, _nrt=False, forceinline=True))


def template(function: Function) -> Function:
    """A lean kernel that is pasted into its one caller, so that it is not compiled twice."""
    return cast(Function, Kernel(function, _nrt=False, forceinline=False, inline="always"))


_formula_kernel = cache(Kernel)


def formula_address(formula: Formula) -> int:
    """Compile a test problem, and give the address that `call_formula` takes."""
    if _is_disabled():
        intrinsics.UNCOMPILED_FORMULAS[id(formula)] = formula
        return id(formula)
    return int(_formula_kernel(formula).callback.address)
