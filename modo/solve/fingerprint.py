"""Is a user's function or object still the same, in its code and in the data that it can reach?

Stored runs are kept under the answer. A worker also compares its own answer with its parent's: a
module's function is sent by name, so the worker lacks whatever was assigned since the import. To
send modules by value would not do, as cloudpickle parts their attributes from their globals.
"""

import dis
import hashlib
import mmap
import random
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from modo.compiled.ingredients import global_names
from modo.core import sources

Digests = dict[tuple[str, str], str]  # by a module's name, and a name in it

_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_MAIN = "__main__", "__mp_main__"  # the second is multiprocessing's name for it
# Workers are not compared in these: a file may be vast, and generators have a warning of their own.
_NOT_COMPARED = np.memmap, np.random.BitGenerator, random.Random
_BEFORE_RUNNING: dict[str, str] = {}  # a thing's fingerprint, by its digest once it has run


def _is_installed(path: str) -> bool:
    """By the folder's name, as an environment may take packages from another."""
    return path.startswith(_STANDARD_LIBRARY) or "site-packages" in path or "dist-packages" in path


def _is_users(module: str | None) -> bool:
    spec = getattr(sys.modules.get(module or ""), "__spec__", None)
    if spec is None or module in _MAIN or spec.name.partition(".")[0] == "modo":
        return module in _MAIN or module not in sys.modules
    paths = [spec.origin] if spec.has_location else spec.submodule_search_locations or ()
    return not all(_is_installed(str(path)) for path in paths)


def _version(module: str) -> str:
    """Of a library. modo itself goes by its files."""
    package, _, _ = module.partition(".")
    return "" if package == "modo" else str(getattr(sys.modules.get(package), "__version__", ""))


def _is_importable(thing: Any) -> bool:
    with suppress(AttributeError, KeyError):
        return attrgetter(thing.__qualname__)(sys.modules[thing.__module__]) is thing
    return False


@cache
def _instructions(code: CodeType) -> list[tuple[str, Any]]:
    """With each constant by its value, as a docstring changes their places."""
    by_value = {*dis.hasconst, *dis.hasname}
    steps = dis.get_instructions(code)
    return [(step.opname, step.argval if step.opcode in by_value else step.arg) for step in steps]


def _data_parts(thing: Any) -> list[Any]:
    """What makes up a thing that is no code: bytes, or other things."""
    if isinstance(thing, Path):  # without the checkout's folder, as a checkout may be moved
        return [thing.as_posix().replace(sources.ROOT.as_posix(), "")]
    if isinstance(thing, str):
        return [repr(thing.replace(str(sources.ROOT), "")).encode()]
    if thing is None or isinstance(thing, bool | int | float | complex | range):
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
    if isinstance(thing, memoryview | mmap.mmap):
        return [bytes(thing)]
    pandas = sys.modules.get("pandas")
    if pandas and type(thing) in (pandas.DataFrame, pandas.Series):  # use changes their storage
        columns = thing.items() if thing.ndim == 2 else [(thing.name, thing)]
        values = [(name, str(column.dtype), column.to_numpy()) for name, column in columns]
        return [thing.ndim, thing.index.to_numpy(), values, thing.attrs]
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


class Walk:
    """All that a thing can reach. Each global of a module has a digest of its own, in `globals`."""

    def __init__(self, thing: Any, skip: tuple[type, ...] = ()) -> None:
        self.files: set[str] = set()  # those of modo/ and variants/ that define any of it
        self.globals: Digests = {}
        self._skip = skip
        self._read: set[tuple[str, str]] = set()
        self._modules: set[str] = set()  # of which any name among `_words` may be read
        self._words: set[str] = set()
        own = self._digest(thing)
        while due := sorted(self._mentioned() - self.globals.keys()):
            for module, name in due:
                self.globals[module, name] = self._digest(vars(sys.modules[module]).get(name))
        self.digest = self._digest([own, self.globals])

    def _mentioned(self) -> set[tuple[str, str]]:
        names = {module: vars(sys.modules[module]).keys() for module in self._modules}
        pairs = ((module, name) for module in names for name in self._words & names[module])
        return self._read | {(module, name) for module, name in pairs if name[:2] != "__"}

    def _open(self, module: str) -> None:
        if module in sys.modules and (_is_users(module) or module.partition(".")[0] == "modo"):
            self._modules.add(module)

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code, scope = function.__code__, function.__globals__
        closure = []  # a library's may hold a function of the user's
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # it is not assigned yet
                closure.append(cell.cell_contents)
        self.files.add(sources.file_name(code.co_filename))
        module = scope.get("__name__", "")
        if not _is_users(module):
            return [function.__qualname__, _version(module), closure]
        for name in code.co_names:  # it may import them itself
            self._open(name)
            self._open(f"{scope.get('__package__')}.{name}")
        self._open(scope.get("__package__") or "")
        names = global_names(code)
        if _is_importable(function) and scope is vars(sys.modules[function.__module__]):
            self._read |= {("__main__" if module in _MAIN else module, name) for name in names}
            names = []
        defaults = function.__defaults__, function.__kwdefaults__
        return [code, defaults, closure, vars(function), list(map(scope.get, names))]

    def _class_parts(self, kind: type) -> list[Any]:
        self.files.add(sources.file_name(getattr(sys.modules.get(kind.__module__), "__file__", 0)))
        if not _is_users(kind.__module__):
            return [kind.__qualname__, _version(kind.__module__)]
        members = {
            name: value
            for name, value in vars(kind).items()
            if (callable(value) or name[:2] != "__") and "__annotate" not in name
        }
        return [kind.__name__, kind.__bases__, members]

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, str):
            self._words.add(thing)
        if isinstance(thing, self._skip):
            return []
        if isinstance(thing, CodeType):
            return list(_instructions(thing))
        if isinstance(thing, ModuleType):
            self._open(thing.__name__)
            return [thing.__name__, _version(thing.__name__)]
        if isinstance(thing, FunctionType):
            return self._function_parts(thing)
        return self._class_parts(thing) if isinstance(thing, type) else _data_parts(thing)

    def _digest(self, thing: Any) -> str:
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
                parts = self._parts(thing)
                digest.update(b"(%d" % len(parts))
                waiting += parts
        return digest.hexdigest()[:12]


def fingerprint(thing: Any) -> str:
    digest = Walk(thing).digest
    return _BEFORE_RUNNING.get(digest, digest)


@contextmanager
def keeping_fingerprints(things: Iterable[Any]) -> Iterator[None]:
    """What code changes as it runs in this block, such as a count of its calls, is no edit."""
    before = [(thing, Walk(thing).digest) for thing in things]
    try:
        yield
    finally:
        for thing, old in before:
            _BEFORE_RUNNING[Walk(thing).digest] = _BEFORE_RUNNING.get(old, old)


def digests_of_globals(function: Any) -> Digests:
    """Of all in the user's modules that the function may read."""
    found = Walk(function, skip=_NOT_COMPARED).globals
    return {(module, name): found[module, name] for module, name in found if _is_users(module)}


def differing_globals(function: Any, parents: Digests) -> list[str]:
    """In a worker: the names of those that have another value here."""
    for module, _ in parents:
        with suppress(Exception):  # the function's own import will say what is wrong
            import_module(module)
    ours = digests_of_globals(function)
    return sorted(".".join(name) for name in ours if ours[name] != parents.get(name, ours[name]))
