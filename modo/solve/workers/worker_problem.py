"""A problem that stays in a worker process, and so keeps its state from one point to the next.

Its random generators are part of that state. Every worker starts with the same copy of them, so
all would draw the same noise.
"""

import gc
import hashlib
import pickle
import random
import sys
import traceback
from contextlib import suppress
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.problems.problem import Problem
from modo.solve.evaluation import Outcome, evaluate
from modo.solve.fingerprint import Digests, differing_globals

SEARCHES = 2  # for generators: before the first call, and after it for those that it has made


def _generators() -> list[Any]:
    """All in this process, whether a closure, an object or a module holds them."""
    kinds = (np.random.BitGenerator, random.Random)
    found = [thing for thing in gc.get_objects() if issubclass(type(thing), kinds)]
    return [generator for generator in found if not isinstance(generator, random.SystemRandom)]


def _state(generator: Any) -> bytes:
    state = (
        generator.getstate() if isinstance(generator, random.Random) else generator.__getstate__()
    )
    return hashlib.sha256(pickle.dumps(state)).digest()


def _reseed(generator: Any) -> None:
    if isinstance(generator, random.Random):
        generator.seed()
    else:
        generator.__setstate__(type(generator)().__getstate__())


def _portable(error: BaseException) -> BaseException:
    """The error as another process can read it, with its traceback as a note."""
    import cloudpickle

    note = "On the worker:\n" + "".join(traceback.format_tb(error.__traceback__))
    try:
        copy: BaseException = pickle.loads(cloudpickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    copy.add_note(note)
    return copy


class WorkerProblem:
    """`reseed` gives each generator a seed of its own. That is for a process which is all ours."""

    def __init__(self, problem: Problem, digests: Digests, reseed: bool) -> None:
        self._problem = problem
        self._differing = tuple(differing_globals(problem.function, digests))
        self._reseed = reseed
        self._calls = 0
        self._found: dict[int, Any] = {}
        self._undrawn: dict[int, tuple[bytes, bytes]] = {}  # its state as it came, and now

    def _search(self) -> None:
        for generator in _generators():
            if id(generator) not in self._found:
                self._found[id(generator)] = generator
                with suppress(Exception):  # someone's own kind of generator may allow neither
                    original = _state(generator)
                    if self._reseed:
                        _reseed(generator)
                    self._undrawn[id(generator)] = original, _state(generator)

    def _drawn_from(self) -> frozenset[bytes]:
        """The original states of the generators that have been used. Each is reported once."""
        drawn = set()
        for key, (original, last) in list(self._undrawn.items()):
            if _state(self._found[key]) != last:
                self._undrawn.pop(key, None)
                drawn.add(original)
        return frozenset(drawn)

    def evaluate(self, X: Floats, skip: bool) -> bytes:
        """A pickled `Outcome`."""
        import cloudpickle

        if self._calls < SEARCHES:
            self._search()
        self._calls += 1
        values, skipped, stopped_by, *_ = evaluate(self._problem, X, skip)
        for stream in (sys.stdout, sys.stderr):  # a worker is ended without notice
            with suppress(Exception):
                stream.flush()
        outcome = Outcome(
            values=values,
            skipped=tuple((row, _portable(error)) for row, error in skipped),
            stopped_by=None if stopped_by is None else _portable(stopped_by),
            noise=self._drawn_from(),
            differing=self._differing,
        )
        return bytes(cloudpickle.dumps(outcome))
