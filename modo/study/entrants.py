"""What may be given as an algorithm to compare, and what it is called."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from modo.algorithms import class_of, get_algorithm, name_of
from modo.algorithms.base import Algorithm
from modo.algorithms.from_pymoo import PymooAlgorithm
from modo.core.checks import checked
from modo.core.rows import Row
from modo.problems.problem import Problem
from modo.solve.record import settings_of


def as_columns(settings: Row) -> Row:
    """Each setting as a number or a text."""
    return {k: v if isinstance(v, int | float | str) else str(v) for k, v in settings.items()}


def _is_pymoos(thing: Any) -> bool:
    return any(kind.__module__ == "pymoo.core.algorithm" for kind in type(thing).__mro__)


def algorithm_for(given: Any, problem: Problem) -> Algorithm:
    """From one of ours, one of pymoo's, a class of either, or a function of the problem."""
    if isinstance(given, type):
        given = given()
    elif callable(given) and not isinstance(given, Algorithm):
        given = given(problem)
    if _is_pymoos(given):
        return PymooAlgorithm(pymoo_algorithm=given, constraints=problem.n_ineq + problem.n_eq)
    return get_algorithm(given)


def _default(algorithm: Algorithm, name: str) -> Any:
    default = algorithm.default_of(name)
    with suppress(TypeError, ValueError):
        return checked(name, default, algorithm.__dataclass_fields__[name].type)
    return default


def label_of(algorithm: Algorithm) -> str:
    """Its name, and the settings that are not the defaults."""
    settings = {} if isinstance(algorithm, PymooAlgorithm) else settings_of(algorithm)
    changed = [
        f"{name}={value}"
        for name, value in settings.items()
        if repr(getattr(algorithm, name)) != repr(_default(algorithm, name))
    ]
    return f"{name_of(algorithm)}({' '.join(changed)})" if changed else name_of(algorithm)


def labelled(kind: str, things: Any, label: Callable[[Any], str]) -> dict[str, Any]:
    """One thing, a list of them or a dict that names them, as such a dict."""
    if isinstance(things, Mapping):
        pairs = [(str(name), thing) for name, thing in things.items()]
    elif isinstance(things, Iterable) and not isinstance(things, str):
        pairs = [(label(thing), thing) for thing in things]
    else:
        pairs = [(label(things), things)]
    names = [name for name, _ in pairs]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"The {kind} need distinct names, not {names}. Pass a dict to name them.")
    return dict(pairs)


def swept_settings(algorithms: Mapping[str, Algorithm]) -> dict[str, Row]:
    """For those of the first one's class, the settings in which they differ, if they do."""
    kind = next(map(class_of, algorithms.values()), None)
    settings = {label: settings_of(a) for label, a in algorithms.items() if type(a) is kind}
    rows = list(settings.values())
    varied = [name for name in (rows or [{}])[0] if len({str(row[name]) for row in rows}) > 1]
    swept = {label: {name: own[name] for name in varied} for label, own in settings.items()}
    return {label: as_columns(own) for label, own in swept.items() if varied}
