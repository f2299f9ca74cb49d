"""`compare`: algorithms and other tools' results, on your problems or under a paper's protocol."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from modo.algorithms import get_algorithm, name_of
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.checks import known
from modo.core.files import PathLike
from modo.exchange.fronts import read_fronts
from modo.indicators import as_points
from modo.problems import as_problem
from modo.problems.problem import Problem
from modo.replicating import committed, get_paper, study_of
from modo.solve.drivers import new_driver
from modo.solve.record import settings_of
from modo.study.comparison import Comparison
from modo.study.metrics import pooled_front, usual_metrics
from modo.study.outcomes import Entry, entries_of
from modo.study.protocol import Cell, Study, Task, cross
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, score, scored_set, stored
from modo.study.store import Runs, default_store

DEFAULT_RUNS = 30
CURVE_POINTS = 20

Outside = dict[tuple[str, str], list[Floats]]  # other tools' runs, by problem and label


def _label(algorithm: Any) -> str:
    """Its name, and the settings that are not the defaults."""
    algorithm = get_algorithm(algorithm)
    fields = algorithm.__dataclass_fields__
    changed = [
        f"{name}={value}"
        for name, value in settings_of(algorithm).items()
        if repr(getattr(algorithm, name)) != repr(fields[name].default)
    ]
    if not changed:
        return name_of(algorithm)
    return f"{name_of(algorithm)}({' '.join(changed)})"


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


def _outside_runs(label: str, task: Task, given: Any) -> list[Floats]:
    """From a file, or from a list of files and arrays."""
    if isinstance(given, str | os.PathLike):
        given = [given]
    fronts: list[Any] = []
    for part in given:
        if isinstance(part, str | os.PathLike):
            fronts += read_fronts(part)
        else:
            fronts.append(part)
    if not fronts:
        raise ValueError(f"{label} has no runs on {task.name}.")
    return [
        as_points(f"run {i} of {label} on {task.name}", F, task.problem.n_obj)
        for i, F in enumerate(fronts)
    ]


def _reference_front(name: str, problem: Problem, cells: list[Runs], outside: Outside) -> Floats:
    """The true front if it is known, or else the best of all runs. Every objective is minimised."""
    try:
        return problem.pareto_front() * problem.signs
    except ValueError:
        pass
    sets = []
    for runs in cells:
        task = runs.cell.task
        if task.name == name:
            sets += [scored_set(task, runs.get(run)) for run in range(task.runs)]
    for (problem_name, _), fronts in outside.items():
        if problem_name == name:
            sets += fronts
    return pooled_front((F * problem.signs for F in sets), problem.n_obj)


def _joined(
    study: Study, tasks: list[Task], ours: dict[str, Algorithm], given: dict[str, Any]
) -> Study:
    """A paper's main comparison with our algorithms added.

    The plain name of one of the paper's algorithms stands for it, with the paper's settings.
    Anything else under such a label takes its place.
    """
    theirs = [cell for cell in study.cells if cell.label in study.main and not cell.task.side]
    named_only = {cell.label for cell in theirs if given.get(cell.label, cell.label) == cell.label}
    added = {label: algorithm for label, algorithm in ours.items() if label not in named_only}
    kept: list[Cell] = [cell for cell in theirs if cell.label in named_only]
    return replace(study, cells=cross(tasks, added) + kept, median_fronts=(), all_fronts=())


def _outside_entry(task: Task, label: str, fronts: list[Floats]) -> Entry:
    rows = [
        {"problem": task.name, "algorithm": label, "run": run} | score(task, F)
        for run, F in enumerate(fronts)
    ]
    return Entry(rows, fronts.__getitem__)


def compare(
    algorithms: Any,
    problems: Any = None,
    *,
    evaluations: int | None = None,
    runs: int | None = None,
    seed: int = 1,
    protocol: str | None = None,
    workers: int | Executor | None = None,
    store: PathLike | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Run every algorithm on every problem, and score the runs. The first is the baseline.

    algorithms, problems: lists, or dicts that name them. In such a dict, another tool's results
        are a dict from the problem's name to a file, or to a list of files or arrays.
    runs: 30 unless the protocol says otherwise.
    protocol: a paper. Its problems, budgets and metrics apply, and its algorithms join in.
    workers: by default all cores, once the runs have taken three seconds.
    store: the folder of raw runs, by default results/runs. What it holds is not run again, unless
        the settings or the code have changed.
    """
    given = _labelled("algorithms", algorithms, _label)
    files = {label: entry for label, entry in given.items() if isinstance(entry, Mapping)}
    ours = {label: get_algorithm(entry) for label, entry in given.items() if label not in files}
    # These two are filled below, before a metric first asks for its reference front.
    cells: list[Runs] = []
    outside: Outside = {}

    if protocol is None:
        if problems is None or (evaluations is None and ours):
            raise ValueError("compare needs problems and evaluations, or a paper's protocol.")
        tasks = {}
        for name, problem in _labelled("problems", problems, lambda p: as_problem(p).name).items():
            problem = as_problem(problem)
            front = cache(partial(_reference_front, name, problem, cells, outside))
            tasks[name] = Task(
                name=name,
                problem=problem,
                evaluations=1 if evaluations is None else evaluations,
                runs=DEFAULT_RUNS if runs is None else runs,
                metrics=usual_metrics(front),
                snapshots=CURVE_POINTS,
            )
        study = Study("compare", cross(list(tasks.values()), ours), seed)
        known_scores = ScoreSet()
    else:
        parameters = {"problems": problems, "evaluations": evaluations, "runs": runs, "seed": seed}
        study = study_of(get_paper(protocol), parameters)
        known_scores = committed(study)
        tasks = {name: task for name, task in study.tasks.items() if not task.side}
        study = _joined(study, list(tasks.values()), ours, given)

    for label, results in files.items():
        for name, found in results.items():
            task = tasks[known("problem", name, tasks)]
            outside[name, label] = _outside_runs(label, task, found)
    for cell in study.cells:  # refuse now what would be refused after hours
        new_driver(cell.task.problem, cell.algorithm, evaluations=cell.task.evaluations, seed=0)

    cells += stored(study, default_store() if store is None else Path(store))
    score_set = fill(study, cells, known_scores, workers, progress)
    score_set.fronts = known_scores.fronts
    entries = entries_of(score_set, cells)
    for (name, label), fronts in outside.items():
        entries[name, label] = _outside_entry(tasks[name], label, fronts)

    everything = Comparison(tasks, entries)
    given_first = dict.fromkeys([*given, *everything.algorithms])
    return everything.select(
        [label for label in given_first if label in everything.algorithms],
        [name for name in tasks if name in everything.problems],
    )
