"""`compare`: algorithms and other tools' results, on your problems or under a paper's protocol."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from modo.algorithms import get_algorithm, name_of
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import checked, known
from modo.core.files import PathLike
from modo.indicators import as_points
from modo.problems import as_problem
from modo.problems.problem import Problem
from modo.solve.record import settings_of
from modo.solve.result import Result
from modo.study.comparison import Comparison
from modo.study.metrics import box_of, pooled_front, usual_metrics
from modo.study.names import title
from modo.study.outside import OutsideRuns
from modo.study.protocol import Study, Task, cross
from modo.study.running import run_study
from modo.study.score_set import ScoreSet
from modo.study.scoring import scored_set, stored
from modo.study.store import Runs, default_store

DEFAULT_RUNS = 30
CURVE_POINTS = 20
POOLED = "the true front is not known, so the best points of all these runs are pooled as one."
GIVEN = "the reference front is the one that was given."


def _label(algorithm: Any) -> str:
    """Its name, and the settings that are not the defaults."""
    algorithm = get_algorithm(algorithm)
    changed = [
        f"{name}={value}"
        for name, value in settings_of(algorithm).items()
        if repr(getattr(algorithm, name)) != repr(_default(algorithm, name))
    ]
    if not changed:
        return name_of(algorithm)
    return f"{name_of(algorithm)}({' '.join(changed)})"


def _default(algorithm: Algorithm, name: str) -> Any:
    default = algorithm.default_of(name)
    with suppress(TypeError, ValueError):
        return checked(name, default, algorithm.__dataclass_fields__[name].type)
    return default


def _labelled(kind: str, things: Any, label: Callable[[Any], str]) -> dict[str, Any]:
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


def _read(given: Any, problem: Problem, name: str, *labels: str) -> list[Any]:
    """A file's runs on this problem, and of this algorithm if one is named. An array is one run."""
    if not isinstance(given, str | os.PathLike):
        return [given]
    from modo.exchange.fronts import read_runs  # the reader is loaded only here
    from modo.exchange.options import Options

    return [run.points for run in read_runs(given, Options(), (name, problem.name), labels)]


def _known_front(name: str, problem: Problem, given: Any) -> Floats | None:
    """The user's front, or else the true one if it is known. Every objective is minimised."""
    if given is not None:
        points = np.ma.vstack(_read(given, problem, name))
        front = as_points(f"The front of {name}", points, problem.n_obj)
        if not len(front):
            raise ValueError(f"The front of {name} is empty.")
        return front * problem.signs
    try:
        return problem.pareto_front() * problem.signs
    except ValueError:
        return None


def _outside_runs(
    files: Mapping[str, Any], tasks: dict[str, Task], references: Mapping[str, Floats | None]
) -> dict[tuple[str, str], OutsideRuns]:
    """Each tool's runs on a problem are a file, or a list of files, arrays and results."""
    outside = {}
    for label, results in files.items():
        if not results:
            raise ValueError(f"{label} has no runs.")
        for name, given in results.items():
            task = tasks[known("problem", name, tasks)]
            parts = [given] if isinstance(given, str | os.PathLike | Result) else given
            labels = label, title({}, label)
            runs = [run for part in parts for run in _read(part, task.problem, name, *labels)]
            front = references[name] if references else _known_front(name, task.problem, None)
            outside[name, label] = OutsideRuns(task, label, runs, front)
    return outside


def _usual_task(
    name: str, problem: Problem, known: Floats | None, sets: Callable[[str], Any], **sizes: int
) -> Task:
    """`sets(name)` yields the points of every run, once those have been made."""
    front = cache(lambda: pooled_front(sets(name), problem.n_obj) if known is None else known)
    metrics = usual_metrics(front, cache(lambda: box_of(front(), sets(name))))
    return Task(name, problem, sizes["evaluations"], sizes["runs"], metrics, snapshots=CURVE_POINTS)


def compare(
    algorithms: Any,
    problems: Any = None,
    *,
    evaluations: int | None = None,
    runs: int | None = None,
    seed: int = 1,
    protocol: str | None = None,
    standard: bool | None = None,
    fronts: Mapping[str, Any] | None = None,
    errors: Literal["raise", "skip"] = "raise",
    workers: int | Executor | None = None,
    store: PathLike | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Run every algorithm on every problem, and score the runs. The first is the baseline.

    Args:
        algorithms: a list, or a dict that names them. In a dict, another tool's results are a dict
            from the problem's name to a file, or to a list of files, arrays or results.
        problems: a list, or a dict that names them.
        runs: 30 unless the protocol says otherwise.
        protocol: a paper. Its problems, budgets and metrics apply, and its algorithms join in. A
            variant of one of those gets its settings, but for those that the variant sets.
        standard: whether a baseline that was fitted to the paper has its standard form beside it.
            By default it has under eps-MyDE's protocols, whose fitted NSGA-II is very weak.
        fronts: reference fronts by the problem's name, as arrays or files, in the problem's own
            signs.
        errors: with "skip", a point at which the function raises is a failure.
        workers: by default all cores, once the runs have taken three seconds.
        store: the folder of raw runs, by default results/runs. What it holds is checked, and is not
            run again unless the settings or the code have changed.
    """
    known("value of errors", errors, ("raise", "skip"))
    given = _labelled("algorithms", algorithms, _label)
    files = {label: entry for label, entry in given.items() if isinstance(entry, Mapping)}
    ours = {label: get_algorithm(entry) for label, entry in given.items() if label not in files}
    if fronts is not None and (protocol is not None or not isinstance(fronts, Mapping)):
        raise ValueError("fronts= is a dict by the problem's name. A protocol has its own fronts.")
    fronts = fronts or {}
    # These two are filled below, before a metric first asks for every run's points.
    cells: list[Runs] = []
    outside: dict[tuple[str, str], OutsideRuns] = {}  # by problem and label

    def sets(name: str) -> Iterator[Floats]:
        signs = tasks[name].problem.signs
        for own in (runs for runs in cells if runs.cell.task.name == name):
            yield from (scored_set(own.cell.task, own.get(run)) * signs for run in own.made())
        for (problem, _), found in outside.items():
            yield from found.sets if problem == name else ()

    if protocol is None:
        if problems is None or (evaluations is None and ours):
            raise ValueError("compare needs problems and evaluations, or a paper's protocol.")
        named = _labelled("problems", problems, lambda p: as_problem(p).name)
        named = {name: as_problem(problem) for name, problem in named.items()}
        notes = {known("problem", name, named): GIVEN for name in fronts}
        references = {name: _known_front(name, p, fronts.get(name)) for name, p in named.items()}
        notes |= {name: POOLED for name, front in references.items() if front is None}
        sizes = {"evaluations": 1 if evaluations is None else evaluations}
        sizes["runs"] = DEFAULT_RUNS if runs is None else runs
        tasks = {n: _usual_task(n, p, references[n], sets, **sizes) for n, p in named.items()}
        study = Study("compare", cross(list(tasks.values()), ours), seed)
    else:
        from modo.protocols import Joined  # the papers are loaded only here
        from modo.replicating import committed, get_paper, study_of

        paper = get_paper(protocol)
        parameters = {"problems": problems, "evaluations": evaluations, "runs": runs, "seed": seed}
        papers_study = study_of(paper, parameters)
        tasks = {name: task for name, task in papers_study.tasks.items() if not task.side}
        # The plain name of one of the paper's algorithms stands for the paper's own runs.
        added = {a: ours[a] for a in ours if not (a in papers_study.main and given[a] == a)}
        standard = paper.has_weak_baseline if standard is None else standard
        joined = Joined(paper, papers_study, list(tasks.values()), added, files, standard)
        study, notes, references = joined.study, {}, {}

    outside |= _outside_runs(files, tasks, references)
    cells += stored(study, default_store() if store is None else Path(store), errors=errors)
    known_scores = ScoreSet() if protocol is None else committed(study)
    comparison = run_study(study, cells, known_scores, workers, progress)
    comparison = replace(comparison, title=partial(title, {}))
    if protocol is not None:
        comparison = joined.finished(comparison)
    entries = comparison.entries | {place: found.entry() for place, found in outside.items()}
    comparison = replace(comparison, tasks=tasks, entries=entries, problem_notes=notes)
    comparison.algorithms.sort(key=[*given, *comparison.algorithms].index)
    if left_out := [name for name in tasks if name not in comparison.problems]:
        comparison.notes = [*comparison.notes, f"No algorithm has runs on {', '.join(left_out)}."]
    return comparison.select(None, [name for name in tasks if name not in left_out])
