"""What a variant's file says: its algorithms, and the experiments that test them."""

import difflib
import inspect
import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from modo.algorithms import ALGORITHMS, get_algorithm
from modo.algorithms.base import Algorithm
from modo.algorithms.from_pymoo import PymooAlgorithm
from modo.comparing import budgets, named_problems
from modo.core import sources
from modo.core.checks import checked_int, known, limited
from modo.problems import get_problem
from modo.problems.problem import Problem
from modo.replicating import PAPERS
from modo.solve.record import settings_of
from modo.study.entrants import algorithm_for, as_columns, label_of, labelled
from modo.study.protocol import MAX_RUNS

NAMES = "PAPERS", "RUNS", "ALGORITHMS", "PROBLEMS", "EVALUATIONS", "BASELINES", "METRICS", "SWEEP"
PROTOCOLS = [name for name, paper in PAPERS.items() if paper.published_runs]
LIKENESS = 0.75  # from which a name is nearly one of ours, by difflib: RUN has 0.86, RNG 0.57
MAX_SWEEP = 99  # settings, as so many algorithms have a look of their own

Locate = Callable[[str], AbstractContextManager[None]]  # it places an error at a name's line


@dataclass(frozen=True)
class Changed:
    """An algorithm with other settings, which a protocol then leaves as they are."""

    algorithm: Any
    settings: dict[str, Any]

    def __call__(self, problem: Problem) -> Algorithm:
        first = algorithm_for(self.algorithm, problem)
        chosen = {
            name: getattr(first, name) for name in sorted(first.settings_chosen_since(type(first)))
        }
        return type(first)(**chosen | self.settings)

    def columns(self, problem: Problem) -> dict[str, Any]:
        settings = settings_of(self(problem))
        return as_columns({name: settings[name] for name in self.settings})


@dataclass(frozen=True)
class Variant:
    name: str
    idea: str  # the first paragraph of its docstring
    papers: list[str]
    runs: int | None  # None for each experiment's own
    algorithms: dict[str, Any]  # the first is the variant itself
    problems: dict[str, Problem] = field(default_factory=dict)
    evaluations: Any = None  # by problem
    baselines: dict[str, Any] = field(default_factory=dict)
    metrics: Any = None
    sweep: dict[str, Changed] = field(default_factory=dict)
    parent: str = ""  # the named algorithm that the first one changes, if there is one
    warnings: tuple[str, ...] = ()
    file: str = ""  # none, if it comes from a notebook

    @property
    def first(self) -> str:
        return next(iter(self.algorithms))


def _unread_names(names: Mapping[str, Any], used: Collection[str]) -> list[str]:
    """A warning for each value that seems meant for us. One that the file uses may not be."""
    warnings = []
    for name, value in names.items():
        is_data = not (callable(value) or inspect.ismodule(value) or name.startswith("_"))
        meant = difflib.get_close_matches(name.upper(), NAMES, 1, LIKENESS)
        if is_data and name not in NAMES and meant:
            if name not in used or (name[0].isupper() and meant[0] not in names):
                warnings.append(f"modo does not read {name}. Did you mean {meant[0]}?")
    for name in ("EVALUATIONS", "METRICS"):
        if name in names and not names.get("PROBLEMS"):
            warnings.append(f"{name} is for your own PROBLEMS. A paper's protocol has its own.")
    return warnings


def _papers(given: Any) -> list[str]:
    papers = [given] if isinstance(given, str) else given or []
    return list(dict.fromkeys(known("paper", paper, PROTOCOLS) for paper in papers))


def _own_classes(names: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: kind
        for name, kind in names.items()
        if inspect.isclass(kind) and issubclass(kind, Algorithm)
        if kind.__module__ == names.get("__name__") and not name.startswith("_")
    }


def _algorithms(given: Any, problem: Problem) -> dict[str, Any]:
    if not isinstance(given, dict) or not given:
        raise ValueError(
            "The file must define a subclass of modo.Algorithm, or else a dict ALGORITHMS from "
            "names to algorithms."
        )
    algorithms = {}
    for label, entry in given.items():
        if not isinstance(label, str) or not label.strip() or label.split(",")[0] in ALGORITHMS:
            raise ValueError(f"An algorithm needs a name of its own in the tables, not {label!r}.")
        made = algorithm_for(entry, problem)
        is_plain = isinstance(entry, str | type) and not isinstance(made, PymooAlgorithm)
        algorithms[label] = get_algorithm(entry) if is_plain else entry
    return algorithms


def _parent_of(algorithm: Algorithm) -> str:
    name_of_class = {kind: name for name, kind in ALGORITHMS.items()}
    names = (name_of_class[kind] for kind in type(algorithm).__mro__ if kind in name_of_class)
    return algorithm.form_of or next(names, "")


def _as_found(runs: Any) -> Any:
    """Another tool's runs. A relative path starts from the project's folder, or from variants/."""
    if isinstance(runs, list | tuple):
        return list(map(_as_found, runs))
    if not isinstance(runs, str | os.PathLike):
        return runs
    paths = [sources.ROOT / runs, sources.ROOT / "variants" / runs]
    path = next(filter(Path.exists, paths), paths[0])
    sources.digests([path.as_posix()])  # so that an edit to it makes the report due
    return path


def _baselines(given: Any, problem: Problem, taken: Iterable[str]) -> dict[str, Any]:
    baselines = labelled("baselines", given, lambda one: label_of(algorithm_for(one, problem)))
    for label, entry in baselines.items():
        if label in taken:
            raise ValueError(f"{label} is the name of both a baseline and one of your algorithms.")
        if isinstance(entry, Mapping):
            baselines[label] = {name: _as_found(runs) for name, runs in entry.items()}
        else:
            algorithm_for(entry, problem)
    return baselines


def _sweep(given: Any, first: Any, problem: Problem) -> dict[str, Changed]:
    """Every combination, under a label that gives its settings."""
    example = 'as in SWEEP = {"scale": [0.3, 0.5, 0.9]}'
    if not isinstance(given, Mapping):
        raise TypeError(f"SWEEP gives the values of each setting, {example}.")
    if isinstance(algorithm_for(first, problem), PymooAlgorithm):
        raise ValueError("A pymoo algorithm has no SWEEP. List its settings in ALGORITHMS.")
    values = {}
    for name, offered in given.items():
        if isinstance(offered, str) or not isinstance(offered, Iterable):
            raise TypeError(f"The setting {name} needs a list of values, {example}.")
        values[name] = list(limited(f"The sweep of {name}", offered, MAX_SWEEP))
    checked_int("The number of settings", math.prod(map(len, values.values())), 2, MAX_SWEEP)
    sweep = {}
    for combination in product(*values.values()):
        changed = Changed(first, dict(zip(values, combination, strict=True)))
        label = ", ".join(f"{name} = {value}" for name, value in changed.columns(problem).items())
        if label in sweep:
            raise ValueError(f"The sweep has {label} twice.")
        sweep[label] = changed
    return sweep


def variant_of(
    name: str,
    idea: str,
    names: Mapping[str, Any],
    file: str = "",
    locate: Locate = lambda _: nullcontext(),
    used: Collection[str] = (),
) -> Variant:
    """`names` are a file's globals, and its code reads those in `used`. No run is made."""
    warnings = _unread_names(names, used)
    with locate("PROBLEMS"):
        problems = named_problems(names["PROBLEMS"]) if names.get("PROBLEMS") else {}
        example = next(iter(problems.values()), get_problem("zdt1"))
        if problems and names.get("EVALUATIONS") is None:
            lack = "PROBLEMS need a budget, as in EVALUATIONS = 10_000."
            raise ValueError(" ".join([lack, *warnings]))
    with locate("PAPERS"):
        papers = _papers(names.get("PAPERS"))
        if not papers and not problems:
            lack = f'Name the protocols to run, as in PAPERS = ["demors"], of {PROTOCOLS}.'
            raise ValueError(" ".join([lack, "Or give PROBLEMS of your own.", *warnings]))
    with locate("RUNS"):
        runs = names.get("RUNS")
        runs = None if runs is None else checked_int("RUNS", runs, 1, MAX_RUNS)
    with locate("ALGORITHMS"):
        algorithms = _algorithms(names.get("ALGORITHMS", _own_classes(names)), example)
        first = next(iter(algorithms.values()))
    with locate("BASELINES"):
        given = names.get("BASELINES")
        baselines = _baselines(given, example, algorithms) if given else {}
    with locate("SWEEP"):
        sweep = _sweep(names["SWEEP"], first, example) if names.get("SWEEP") else {}
    evaluations, metrics = names.get("EVALUATIONS"), names.get("METRICS")
    if problems:
        with locate("EVALUATIONS"):
            evaluations = budgets(evaluations, problems)
    parent = _parent_of(algorithm_for(first, example))
    settings = problems, evaluations, baselines, metrics, sweep
    return Variant(name, idea, papers, runs, algorithms, *settings, parent, tuple(warnings), file)
