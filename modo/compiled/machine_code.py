"""A disk cache of machine code, which takes the place of numba's own.

numba's cache watches only a kernel's own file, so it would keep running an operator that has been
edited. It also mixes its files up when two processes save one kernel for different types at once.
Here each entry is one file, named by its ingredients and written whole or not at all.

This relies on numba's internals. If they change, or a file is damaged, or the disk is full, the
kernel is compiled afresh: that costs time and nothing else.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import binding

from modo.compiled.ingredients import digest
from modo.compiled.linking import calls_in_a_circle
from modo.core.files import atomic
from modo.core.waiting import Notice

COMPILING = Notice("modo is compiling, which takes some seconds. Later runs will reuse the code.")


def folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "modo", f"numba-{numba.__version__}")


def _spelt_out(kind: Any) -> Any:
    """A type in full. numba's name for a named tuple leaves out its module and its fields."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        members = [_spelt_out(member) for member in kind.types]
        return kind.instance_class.__module__, kind.name, kind.fields, members
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return [_spelt_out(member) for member in kind]
    return str(kind)


def _outside_symbols(library: Any) -> list[str]:
    """The C functions and variables that a piece of machine code uses."""
    module = library._final_module  # noqa: SLF001
    values = (*module.functions, *module.global_variables)
    return [v.name for v in values if v.is_declaration and not v.name.startswith("llvm.")]


def _is_portable(result: Any) -> bool:
    """False for code that holds addresses, which mean nothing in another process."""
    is_circular = calls_in_a_circle(result.library._final_module)  # noqa: SLF001
    return not (is_circular or result.lifted or result.library.has_dynamic_globals)


def _provide(symbols: list[str], context: Any) -> None:
    """Load the compiler, and SciPy with it, only if it must supply one of these symbols."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    if not all(map(binding.address_of_symbol, symbols)):
        context.refresh()


class Cache:
    """One function's entries. numba calls these methods before and after it compiles."""

    def __init__(self, name: str, key: Callable[[], str | None]) -> None:
        self.name = name
        self.key = key  # gives None for a function that must not be stored
        self.cache_path = folder()

    def _file(self, signature: Any, context: Any) -> Path | None:
        key = self.key()
        if key is None:
            return None
        config: Any = numba.config
        settings = (config.BOUNDSCHECK, int(config.OPT), config.DEBUGINFO_DEFAULT)
        machine = (context.codegen().magic_tuple(), sys.implementation.cache_tag, np.__version__)
        entry = digest(key, _spelt_out(signature), settings, machine)
        return self.cache_path / f"{self.name}-{entry}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            from numba.core.compiler import CompileResult

            if file := self._file(signature, context):
                with file.open("rb") as stream:
                    stored_signature, parts = pickle.load(stream)
                    symbols = pickle.load(stream)
                if stored_signature == signature:
                    _provide(symbols, context)
                    return CompileResult._rebuild(context, *parts)  # noqa: SLF001
        COMPILING.work_begins()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        COMPILING.work_ends()
        with suppress(Exception):
            from numba.core.serialize import dumps

            file = self._file(signature, result.target_context)
            if file and _is_portable(result):
                with atomic(file) as stream:
                    stream.write(dumps((signature, result._reduce())))  # noqa: SLF001
                    stream.write(dumps(_outside_symbols(result.library)))

    def flush(self) -> None:
        """numba asks for this before `recompile`. An entry is never out of date."""
