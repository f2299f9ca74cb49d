"""Stand between a driver and a user's algorithm, so that its mistakes cannot pass for results."""

import copy
import ctypes
import pickle
import random
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from modo.algorithms import name_of
from modo.algorithms.base import Algorithm, Run
from modo.core.arrays import Flags, Floats
from modo.operators.points import Objective, Points
from modo.problems.problem import Problem
from modo.solve.translation import to_points

MIN_GENERATIONS = 3  # after which a result of first points alone is suspect
TWISTER_BYTES = 4 * 625  # NumPy's Mersenne Twister has 624 words and a position
IS_TESTED = np.lib.NumpyVersion(np.__version__) < "2.5.0"  # later ones may lay it out otherwise
IN_PLACE = (
    "It has probably changed an array of state.points or of the children in place. Work on a copy, "
    "and move points by take and join, which keep X, F, G and violation together."
)


def _own_copy(algorithm: Algorithm) -> Algorithm:
    """With its own copy of each value that it could change, its classes' arrays and lists too."""
    own = copy.copy(algorithm)
    values: dict[str, Any] = {}
    for kind in reversed(type(algorithm).__mro__):
        values |= {name: value for name, value in vars(kind).items() if not name.startswith("__")}
    data = {name: value for name, value in values.items() if not hasattr(value, "__get__")}
    copies: dict[int, Any] = {id(algorithm): own}
    for name, value in (data | vars(algorithm)).items():
        with suppress(Exception):  # a file or a lock cannot be copied, and so is shared
            vars(own)[name] = copy.deepcopy(value, copies)
    return own


def _hashes(*arrays: Floats) -> Any:
    """64 bits for each row of these arrays side by side."""
    words = (np.column_stack(arrays) + 0.0).view(np.uint64)  # -0.0 becomes 0.0
    words ^= words >> np.uint64(32)  # so that a change of sign or exponent reaches the low bits
    golden_ratio = np.uint64(0x9E3779B97F4A7C15)
    return words @ np.full(words.shape[1], golden_ratio).cumprod()


def _is_among(hashes: Any, batches: list[Any]) -> Flags:
    """As np.isin, which takes ten times as long for the hashes of a whole run."""
    known = np.sort(np.concatenate(batches))
    return known.searchsorted(hashes, "right") > known.searchsorted(hashes, "left")


def _global_generators() -> tuple[Any, ...]:
    """Their states. NumPy's own `get_state` takes as long as a whole generation of NSGA-II."""
    generator = np.random.get_bit_generator()  # type: ignore[attr-defined]
    if IS_TESTED and type(generator) is np.random.MT19937:
        return ctypes.string_at(generator.ctypes.state_address, TWISTER_BYTES), random.getstate()
    return pickle.dumps(generator.state), random.getstate()


class Guard:
    """It has an algorithm's steps. It checks each, and the points that `final` returns."""

    def __init__(self, algorithm: Algorithm, problem: Problem) -> None:
        self._algorithm: Any = _own_copy(algorithm)
        self._name = name_of(algorithm)
        self._problem = problem
        self._places: list[Any] = []  # the hashes of the variables of each batch that was told
        self._points: list[Any] = []  # and those of the variables with their values
        self._best = np.full(problem.n_obj + 1, np.inf)  # of each objective, and of the violation
        self._has_improved = False  # on any of those, since the first population
        self._has_looped = False  # in compiled code, whose points are not seen here
        self._warned: set[str] = set()

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warnings.warn(f"{self._name}{message}", stacklevel=1)

    def _call(self, step: str, run: Run, *arguments: Any) -> Any:
        bounds = run.lower.tobytes(), run.upper.tobytes()
        generators = _global_generators()
        returned = getattr(self._algorithm, step)(run, *arguments)
        if (np.asarray(run.lower).tobytes(), np.asarray(run.upper).tobytes()) != bounds:
            raise ValueError(f"{self._name}.{step} changed the bounds, run.lower or run.upper.")
        if _global_generators() != generators:
            self._warn(
                f".{step} uses the global generator of np.random or random, so the seed does not "
                "decide the run. Draw from run.rng."
            )
        return returned

    def _hashes_of(self, points: Points) -> tuple[Any, Any]:
        X = self._problem.rounded(np.asarray(points.X, dtype=float))
        return _hashes(X), _hashes(X, points.F, points.G, points.violation)

    def _note(self, points: Points) -> None:
        places, whole_points = self._hashes_of(points)
        self._places.append(places)
        self._points.append(whole_points)
        feasible = points.F[points.violation <= 0]
        best = np.r_[feasible.min(axis=0, initial=np.inf), points.violation.min(initial=np.inf)]
        self._has_improved |= len(self._points) > 1 and bool((best < self._best).any())
        self._best = np.minimum(self._best, best)

    def _check_shapes(self, points: Any, step: str) -> None:
        problem = self._problem
        if not isinstance(points, Points):
            raise TypeError(f"{self._name}.{step} must give a modo.Points, not {points!r:.100}.")
        n = len(points.X)
        wanted = [(n, problem.n_var), (n, problem.n_obj), (n, problem.n_ineq + problem.n_eq), (n,)]
        if (found := list(map(np.shape, points))) != wanted:
            raise ValueError(
                f"After {self._name}.{step}, X, F, G and violation have the shapes {found}, and "
                f"not {wanted}. Move points by take and join, which keep the four together."
            )

    def _check_state(self, state: Any, step: str) -> None:
        if isinstance(points := getattr(state, "points", None), Points):
            self._check_shapes(points, step)

    # The steps

    def first_points(self, run: Run) -> Any:
        return self._call("first_points", run)

    def start(self, run: Run, points: Points) -> Any:
        self._note(points)
        state = self._call("start", run, points)
        self._check_state(state, "start")
        return state

    def ask(self, run: Run, state: Any) -> Any:
        X = self._call("ask", run, state)
        self._check_state(state, "ask")
        return X

    def ask_for(self, run: Run, state: Any, count: int) -> Any:
        return self._call("ask_for", run, state, count)

    def tell(self, run: Run, state: Any, children: Points) -> None:
        self._note(children)
        returned = self._call("tell", run, state, children)
        if returned is not None and returned is not state:
            self._warn(
                f".tell returned {type(returned).__name__}, which is dropped. It must change its "
                "state in place, as by state.points = survivors."
            )
        self._check_state(state, "tell")

    def compiled_steps(self, run: Run, state: Any, objective: Objective, most: int) -> int:
        steps: int = self._algorithm.compiled_steps(run, state, objective, most)
        self._has_looped |= steps > 0
        return steps

    def final(self, run: Run, state: Any) -> Points:
        points: Points = self._call("final", run, state)
        self._check_shapes(points, "final")
        places, whole_points = self._hashes_of(points)
        if self._has_looped:  # the problem is compiled, so to evaluate again costs nothing
            values = self._problem.values_at(points.X)
            is_true = whole_points == self._hashes_of(to_points(self._problem, points.X, values))[1]
        else:
            was_evaluated = _is_among(places, self._places)
            self._refuse_unless(was_evaluated, "were never evaluated")
            is_true = _is_among(whole_points, self._points)
            self._warn_if_stuck(run, whole_points)
        self._refuse_unless(is_true, "have other values than they were evaluated to")
        return points

    def _refuse_unless(self, is_right: Flags, fault: str) -> None:
        if not is_right.all():
            count = f"{np.count_nonzero(~is_right)} of the {len(is_right)} points"
            raise ValueError(f"{count} that {self._name} returns {fault}. {IN_PLACE}")

    def _warn_if_stuck(self, run: Run, hashes: Any) -> None:
        first = self._points[0]
        is_over = run.spent >= max(run.budget, MIN_GENERATIONS * len(first))
        if is_over and self._has_improved and np.array_equal(np.sort(hashes), np.sort(first)):
            self._warn(" returns its first population unchanged. Does tell change the state?")
