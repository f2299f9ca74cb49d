"""When is a stored number out of date? When any of the three parts of its key differs.

They are its settings, the code of its runs, and the code of its scores. Notebooks, `compare`, the
variants and the pipeline all take them from here.
"""

import inspect
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from modo.algorithms import class_of, name_of
from modo.algorithms.base import Algorithm
from modo.core import sources
from modo.problems.benchmark import Benchmark
from modo.problems.problem import Problem
from modo.solve.fingerprint import Walk, fingerprint
from modo.solve.record import settings_of
from modo.study.protocol import Cell, Probe, Study, short_hash

# No number that a study stores can depend on these.
UNRELATED = (
    "modo/core/version.py",
    "modo/core/drawing.py",
    "modo/solve/workers/",
    "modo/papers/paper.py",
)
# These import every algorithm and every problem. A cell counts only the ones that it has.
ALGORITHMS, PROBLEMS = "modo/algorithms/", "modo/problems/__init__.py"
FRONTS = "modo/problems/fronts.py"


def is_ours(algorithm: Algorithm) -> bool:
    return class_of(algorithm).__module__.startswith("modo.")


def is_users(algorithm: Algorithm) -> bool:
    return not class_of(algorithm).__module__.startswith(("modo.", "pymoo."))


def layers(problem: Problem) -> list[Benchmark]:
    """A built-in problem, and those that it was transformed from."""
    if not isinstance(problem, Benchmark):
        return []
    if hasattr(problem, "original"):
        return [problem, *layers(problem.original)]
    return [problem]


def _problem_key(problem: Problem) -> Any:
    # Rounded, as a rotation's last digits depend on the processor, and committed scores have keys.
    parts = [(p.name, p.parameters.round(6).tolist()) for p in layers(problem)]
    return problem.as_arguments(), parts or fingerprint(problem.function)


def _algorithm_key(algorithm: Algorithm) -> Any:
    """Of ours, only the settings that are not the defaults: a new one then leaves keys valid."""
    settings = settings_of(algorithm)
    if not is_ours(algorithm):
        return name_of(algorithm), settings, fingerprint(algorithm)
    changed = [f.name for f in fields(algorithm) if getattr(algorithm, f.name) != f.default]
    return name_of(algorithm), {name: settings[name] for name in changed}


def settings_key(cell: Cell, seed: int) -> str:
    """All that defines a cell's runs, but for the code in files."""
    task = cell.task
    parts = *map(_problem_key, task.instances or [task.problem]), _algorithm_key(cell.algorithm)
    return short_hash(*parts, task.evaluations, task.history, seed)


def _code(files: Iterable[str], *skip: str) -> dict[str, str]:
    return sources.digests(sources.with_imports(files, (*UNRELATED, *skip)))


def _problem_files(problem: Problem) -> set[str]:
    formulas = [layer.formula for layer in layers(problem)]
    return Walk([type(problem), formulas or problem.function]).files


def algorithm_code(algorithm: Algorithm, leaving_out: str = "") -> dict[str, str]:
    """The digest of each file behind an algorithm, and behind what runs any algorithm."""
    driver = _code(["modo/study/protocol.py"], ALGORITHMS, PROBLEMS)
    file = sources.file_name(getattr(inspect.getmodule(type(algorithm)), "__file__", None))
    # A class from elsewhere, such as a notebook, has no imports to go by.
    has_imports = file not in ("", leaving_out)
    files = {file, *Walk(vars(algorithm) if has_imports else algorithm).files}
    return driver | _code(files - {leaving_out})


def run_code(study: Study, cell: Cell) -> dict[str, str]:
    """A variant's file counts as a whole only for the variant, so an edit repeats no baseline.

    A problem or a baseline that is defined there has its fingerprint among the settings.
    """
    files = _problem_files(cell.task.problem)
    problem = _code(files if layers(cell.task.problem) else files - {study.variant}, FRONTS)
    return algorithm_code(cell.algorithm, study.variant) | problem | _code([cell.source])


def score_code(study: Study, cell: Cell) -> dict[str, str]:
    """The protocol chooses the metrics and the fronts, so all that it imports counts."""
    files = [study.source, "modo/study/metrics.py", *_problem_files(cell.task.problem)]
    return _code(files, ALGORITHMS, PROBLEMS)


def probe_code(probe: Probe) -> dict[str, str]:
    return _code(Walk(probe).files, f"{ALGORITHMS}__init__.py")
