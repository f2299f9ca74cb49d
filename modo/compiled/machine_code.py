"""A disk cache of machine code, which takes the place of numba's own.

numba's cache watches only a kernel's own file, so it would keep running an operator that has been
edited. It also mixes its files up when two processes save one kernel for different types at once.
Here each entry is one file, named by its ingredients and written whole or not at all.

This relies on numba's internals. If they change, or a file is damaged, or the disk is full, the
kernel is compiled afresh: that costs time and nothing else. An entry is code that will be run, so
it is loaded only if its checksum fits and no other user could have written it.
"""

import hashlib
import os
import pickle
import stat
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import binding

from modo.compiled.ingredients import digest
from modo.core.files import atomic
from modo.core.waiting import Notice

COMPILING = Notice("modo is compiling, which takes some seconds. Later runs will reuse the code.")
CHECKSUM_BYTES = hashlib.sha256().digest_size


def folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = "" if sys.platform == "win32" else f"-user-{os.geteuid()}"
    name = f"numba-{numba.__version__}{user}"
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "modo", name)


def _is_private(status: os.stat_result) -> bool:
    """Whether only this user can write to a file or folder. Windows does not show that here."""
    if sys.platform == "win32":
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


@cache  # so that it is said once
def _warn_of_shared(path: Path) -> None:
    warnings.warn(
        f"Other users can write to {path}, so modo compiles afresh in each process. Delete that "
        "folder, or set NUMBA_CACHE_DIR to one of your own.",
        stacklevel=1,
    )


def _checksum(file: Path, content: bytes) -> bytes:
    """It covers the name, so that one entry cannot pass for another."""
    return hashlib.sha256(file.name.encode() + content).digest()


def _read_entry(file: Path) -> Any:
    with file.open("rb") as stream:
        if not _is_private(os.fstat(stream.fileno())):
            raise PermissionError(file)
        checksum = stream.read(CHECKSUM_BYTES)
        content = stream.read()
    if checksum != _checksum(file, content):
        raise ValueError(f"{file} is damaged.")
    return pickle.loads(content)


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


def calls_in_a_circle(module: Any) -> bool:
    """Such calls go through addresses, which numba fills in once the callee is emitted."""
    return any(".numba.unresolved" in variable.name for variable in module.global_variables)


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
        self.cache_path.mkdir(stat.S_IRWXU, parents=True, exist_ok=True)
        if not _is_private(self.cache_path.stat()):
            _warn_of_shared(self.cache_path)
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
                stored_signature, parts, symbols = _read_entry(file)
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
                parts = result._reduce()  # noqa: SLF001
                content = dumps((signature, parts, _outside_symbols(result.library)))
                with atomic(file) as stream:
                    os.chmod(stream.name, stat.S_IRUSR | stat.S_IWUSR)
                    stream.write(_checksum(file, content) + content)

    def flush(self) -> None:
        """numba asks for this before `recompile`. An entry is never out of date."""
