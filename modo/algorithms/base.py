"""What an algorithm is: settings, and ask and tell steps on explicit state."""

from collections.abc import Callable, Sized
from dataclasses import dataclass, fields
from functools import cache
from inspect import ismemberdescriptor
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from modo.compiled import Kernel, call_formula, lean_kernel
from modo.core.arrays import Flags, Floats
from modo.core.checks import Between, checked, known
from modo.operators.points import Objective, Points, record
from modo.operators.randomness import Stream

Population = Annotated[int, Between(4, 10_000)]
SmallPopulation = Annotated[int, Between(4, 2_000)]  # for those that compare all pairs

Propose = Callable[[Any, Floats], None]  # (data, x to fill)
Accept = Callable[[Any, Points], None]  # (data, the evaluated child)


@dataclass
class Run:
    """What an algorithm is told of its run: the bounds, the budget and the random numbers."""

    lower: Floats
    upper: Floats
    integer: Flags  # the driver rounds these variables, whose bounds are half a unit wider here
    n_obj: int
    budget: int
    rng: np.random.Generator  # for NumPy code
    stream: Stream  # for kernels
    spent: int = 0  # evaluations so far, counting those being told
    equalities: Floats | None = None  # with `any_order`: the signed h of the points being told

    def per_variable(self, rate: float | None) -> float:
        """A mutation rate, where None stands for one variable a child on average."""
        return 1 / len(self.lower) if rate is None else rate


@dataclass
class State:
    """An algorithm's memory. It may hold anything more that the algorithm needs."""

    points: Points


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """Subclass this and write `ask` and `tell`. modo evaluates, counts and seeds.

    A run calls `first_points` and `start` once, and then `ask` and `tell` in turn. The object
    holds only settings. All that changes during a run belongs in the state.
    """

    population: Population = 100

    reconstruction: ClassVar[bool] = False  # True where the defining paper was not available
    form_of: ClassVar[str] = ""  # a named algorithm that this is another program of
    any_order: ClassVar[bool] = False  # True where points may be asked for and told in any order
    printed_settings: ClassVar[dict[str, Any]] = {}  # where `as_printed` differs from the defaults
    _passed: ClassVar[tuple[str, ...]] = ()  # the settings that an object was made with

    def __new__(cls, **settings: Any) -> Self:
        names = [field.name for field in fields(cls)]
        for name in settings:
            if name not in names and hasattr(cls, name):
                raise ValueError(
                    f"{cls.__name__}.{name} is no setting. To make it one, annotate it with its "
                    "type, and put @dataclass(frozen=True, kw_only=True) on the class."
                )
            known(f"{cls.__name__} setting", name, names)
        algorithm = super().__new__(cls)
        object.__setattr__(algorithm, "_passed", tuple(settings))
        return algorithm

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is field.default and field.name not in self._passed:
                value = self.default_of(field.name)
            object.__setattr__(self, field.name, checked(field.name, value, field.type))

    @classmethod
    def default_of(cls, setting: str) -> Any:
        """A subclass may set it by a plain assignment, which a dataclass would overlook."""
        default = getattr(cls, setting, None)
        return cls.__dataclass_fields__[setting].default if ismemberdescriptor(default) else default

    def settings_chosen_since(self, parent: type) -> set[str]:
        """The settings that this object was given, or that a class between it and `parent` sets."""
        between = [kind for kind in type(self).__mro__ if not issubclass(parent, kind)]
        is_copy = len(self._passed) == len(fields(self))  # `dataclasses.replace` passes them all
        return {
            name
            for name in (field.name for field in fields(self))
            if (name in self._passed and not is_copy)
            or any(name in vars(kind) for kind in between)
            or repr(getattr(self, name)) != repr(self.default_of(name))
        }

    @classmethod
    def as_printed(cls, **settings: Any) -> Self:
        """The literal reading of the paper, where the defaults depart from it."""
        return cls(**cls.printed_settings | settings)

    def first_points(self, run: Run) -> Floats:
        """The first population. This is also the place to refuse a problem."""
        shape = (self.population, len(run.lower))
        return run.lower + run.rng.random(shape) * (run.upper - run.lower)

    def start(self, run: Run, points: Points) -> Any:
        """The state, from the evaluated first population."""
        return State(points)

    def ask(self, run: Run, state: Any) -> Floats:
        """The next points to evaluate, one a row."""
        raise NotImplementedError(f"{type(self).__name__} must define ask(run, state).")

    def tell(self, run: Run, state: Any, children: Points) -> None:
        """Update the state. When the budget runs out, only the first children are told."""
        raise NotImplementedError(f"{type(self).__name__} must define tell(run, state, children).")

    def final(self, run: Run, state: Any) -> Points:
        """The set that the algorithm would return now."""
        return state.points

    def has_ended(self, state: Any) -> bool:
        """Whether the algorithm stops before its budget is spent, as one of pymoo's may."""
        return False

    def compiled_steps(self, run: Run, state: Any, objective: Objective, most: int) -> int:
        """Ask, evaluate and tell up to `most` times in compiled code. Returns how many."""
        return 0


def check_rows(algorithm: Algorithm, minimum: int = 1, **arrays: Sized) -> None:
    """Refuse what a variant has left unfit for a kernel, which would read past an array's end."""
    counts = set(map(len, arrays.values()))
    if len(counts) > 1 or min(counts) < minimum:
        found = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise ValueError(
            f"{type(algorithm).__name__} inherits a step that needs a row of each of these for "
            f"each point, and {minimum} or more points. But {found}. A variant that changes the "
            "number of points must also replace that step."
        )


@dataclass
class Steady:
    """The state of a steady-state algorithm: a tuple for its kernels, and the child under way."""

    data: Any
    child: Points


@dataclass(frozen=True, kw_only=True)
class SteadyState(Algorithm):
    """One child at a time. Ask, tell and the compiled loop all use the same two kernels."""

    propose: ClassVar[Propose]
    accept: ClassVar[Accept]

    def prepare(self, run: Run, state: Steady) -> int:
        """Do what kernels cannot. Returns how many steps may pass before the next call."""
        return run.budget

    def ask(self, run: Run, state: Steady) -> Floats:
        self.prepare(run, state)
        X = np.empty((1, len(run.lower)))
        type(self).propose(state.data, X[0])
        return X

    def tell(self, run: Run, state: Steady, children: Points) -> None:
        check_rows(self, children=children.X, expected=state.child.X)
        type(self).accept(state.data, children)

    def final(self, run: Run, state: Steady) -> Points:
        return state.data.points

    def compiled_steps(self, run: Run, state: Steady, objective: Objective, most: int) -> int:
        kind = type(self)
        asks_as_usual = kind.ask is SteadyState.ask and kind.tell is SteadyState.tell
        has_kernels = isinstance(kind.propose, Kernel) and isinstance(kind.accept, Kernel)
        if not (asks_as_usual and has_kernels):
            return 0  # a variant has replaced a step by Python, which the loop cannot call
        steps = min(most, self.prepare(run, state))
        values = np.empty(run.n_obj + state.child.G.shape[1])
        loop = _compiled_loop(kind.propose, kind.accept)
        loop(state.data, state.child, objective, values, steps)
        return steps


@cache
def _compiled_loop(propose: Propose, accept: Accept) -> Callable[..., None]:
    @lean_kernel
    def loop(data: Any, child: Points, objective: Objective, values: Floats, steps: int) -> None:
        for _ in range(steps):
            propose(data, child.X[0])
            call_formula(objective.address, child.X[0], values, objective.parameters)
            child.violation[0] = record(values, objective.signs, child.F[0], child.G[0])
            accept(data, child)

    return loop
