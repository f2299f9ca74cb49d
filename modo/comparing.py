"""`compare`: algorithms and other tools' results, on your problems or under a paper's protocol."""

import os
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from modo.core.arrays import Floats
from modo.core.checks import checked_int, known
from modo.core.files import PathLike
from modo.indicators import as_points
from modo.problems import as_problem
from modo.problems.problem import Problem
from modo.solve.result import Result
from modo.study.comparison import Comparison
from modo.study.entrants import algorithm_for, label_of, labelled, swept_settings
from modo.study.experiment import Experiment
from modo.study.metrics import USUAL_METRICS, box_of, named_metrics, pooled_front, users_metric
from modo.study.names import title
from modo.study.outside import OutsideRuns
from modo.study.protocol import Cell, Study, Task

DEFAULT_RUNS = 30
CURVE_POINTS = 20
POOLED = "the true front is not known, so the best points of all these runs are pooled as one."
GIVEN = "the reference front is the one that was given."
NOT_METRICS = "key", "protocol", "problem", "algorithm", "run", "seed", "feasible"  # columns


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


def _metric_name(given: Any) -> str:
    given = given[0] if isinstance(given, tuple) else given
    return str(getattr(given, "__name__", given))


def _scored_by(wanted: Any, task: Task, front: Floats | None, sets: Callable[[], Any]) -> Task:
    """`sets()` yields the points of every run, once made. A protocol's own metrics stay, last."""
    n_obj = task.problem.n_obj
    reference = cache(lambda: pooled_front(sets(), n_obj) if front is None else front)
    offered = named_metrics(reference, cache(lambda: box_of(reference(), sets())))
    offered |= task.metrics
    metrics = {}
    for name, given in labelled("metrics", wanted, _metric_name).items():
        if name in NOT_METRICS:
            raise ValueError(f"The scores have a column {name!r}, so a metric needs another name.")
        if isinstance(given, str):
            metrics[name] = offered[known("metric", given, offered)]
        else:
            metrics[name] = users_metric(name, given, reference)
    metrics |= {name: metric for name, metric in task.metrics.items() if name not in metrics}
    return replace(task, metrics=metrics, scoring="chosen")  # no committed score stands in


def budgets(evaluations: Any, problems: Collection[str]) -> dict[str, int]:
    """Each problem's, from one number or from a dict."""
    if not isinstance(evaluations, Mapping):
        evaluations = dict.fromkeys(problems, evaluations)
    for name in evaluations:
        known("problem with a budget", name, problems)
    if lacking := [name for name in problems if name not in evaluations]:
        raise ValueError(f"The evaluations have no budget for {', '.join(lacking)}.")
    return {name: checked_int("evaluations", evaluations[name], 1) for name in problems}


def named_problems(problems: Any) -> dict[str, Problem]:
    given = labelled("problems", problems, lambda problem: as_problem(problem).name)
    return {name: as_problem(problem) for name, problem in given.items()}


def _labelled_algorithms(algorithms: Any, tasks: Mapping[str, Task]) -> dict[str, Any]:
    problem = next(iter(tasks.values())).problem
    return labelled("algorithms", algorithms, lambda one: label_of(algorithm_for(one, problem)))


def _completed(
    experiment: Experiment, given: dict[str, Any], metrics: Any, fronts: Mapping[str, Any]
) -> Experiment:
    """With its metrics, the runs of other tools, and any sweep among the `given` algorithms."""
    tasks, references = experiment.tasks, {}
    experiment.problem_notes = {known("problem", name, tasks): GIVEN for name in fronts}
    for name, task in tasks.items() if metrics is not None else ():
        references[name] = front = _known_front(name, task.problem, fronts.get(name))
        tasks[name] = _scored_by(metrics, task, front, partial(experiment.sets, name))
        experiment.problem_notes |= {name: POOLED} if front is None else {}
    cells = [replace(cell, task=tasks[cell.task.name]) for cell in experiment.study.cells]
    experiment.study = replace(experiment.study, cells=cells)
    files = {label: entry for label, entry in given.items() if isinstance(entry, Mapping)}
    experiment.outside = _outside_runs(files, tasks, references)
    experiment.order = list(given)
    on_first = {cell.label: cell.algorithm for cell in reversed(cells)}
    experiment.settings = swept_settings({a: on_first[a] for a in given if a in on_first})
    return experiment


def on_problems(
    algorithms: Any, problems: Any, metrics: Any, fronts: Mapping[str, Any], **sizes: Any
) -> Experiment:
    """`sizes` are the `evaluations`, the `runs` and the `seed`. Only files need no budget."""
    named, evaluations, runs = named_problems(problems), sizes["evaluations"], sizes["runs"]
    budget = budgets(1 if evaluations is None else evaluations, named)
    runs = DEFAULT_RUNS if runs is None else runs
    tasks = {n: Task(n, p, budget[n], runs, {}, snapshots=CURVE_POINTS) for n, p in named.items()}
    given = _labelled_algorithms(algorithms, tasks)
    ours = {label: entry for label, entry in given.items() if not isinstance(entry, Mapping)}
    if ours and evaluations is None:
        raise ValueError("compare needs problems and evaluations, or a paper's protocol.")
    cells = [Cell(t, a, algorithm_for(ours[a], t.problem)) for t in tasks.values() for a in ours]
    experiment = Experiment(Study("compare", cells, sizes["seed"]), tasks, added=list(given))
    return _completed(experiment, given, USUAL_METRICS if metrics is None else metrics, fronts)


def under_protocol(
    algorithms: Any, name: str, metrics: Any, standard: bool | None, only: Any = (), **sizes: Any
) -> Experiment:
    """A paper's main comparison with these algorithms in it, on all its tasks or `only` on some."""
    from modo.protocols import Joined  # the papers are loaded only here
    from modo.replicating import committed, get_paper, study_of

    paper = get_paper(name)
    study = study_of(paper, sizes)
    tasks = {n: task for n, task in study.tasks.items() if not task.side and n in (only or [n])}
    given = _labelled_algorithms(algorithms, tasks)
    # The plain name of one of the paper's algorithms stands for the paper's own runs.
    added = [label for label in given if not (label in study.main and given[label] == label)]
    ours = {label: given[label] for label in added if not isinstance(given[label], Mapping)}
    standard = paper.has_weak_baseline if standard is None else standard
    joined = Joined(paper, study, list(tasks.values()), ours, added, standard)
    experiment = Experiment(joined.study, tasks, committed(study), joined.finished, added=added)
    return _completed(experiment, given, metrics, {})


def compare(
    algorithms: Any,
    problems: Any = None,
    *,
    evaluations: int | Mapping[str, int] | None = None,
    runs: int | None = None,
    seed: int = 1,
    metrics: Any = None,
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
        algorithms: a list, or a dict that names them. Each is one of ours, one of pymoo's, or a
            function that makes one for a problem. In a dict, another tool's results are a dict
            from the problem's name to a file, or to a list of files, arrays or results.
        problems: a list, or a dict that names them.
        evaluations: the budget of a run. Without a protocol, it may be a dict by problem.
        runs: 30 unless the protocol says otherwise.
        metrics: a list, or a dict that names them; by default "hv", "igd" and "igd_plus". Each is
            a name, `function(F)` or `function(F, front)`. A function gets every objective as one
            to minimise, and lower values are better unless it is given as `(function, "higher")`.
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
    if fronts is not None and (protocol is not None or not isinstance(fronts, Mapping)):
        raise ValueError("fronts= is a dict by the problem's name. A protocol has its own fronts.")
    sizes: dict[str, Any] = {"evaluations": evaluations, "runs": runs, "seed": seed}
    if protocol is not None:
        sizes["problems"] = problems
        experiment = under_protocol(algorithms, protocol, metrics, standard, **sizes)
    elif problems is not None:
        experiment = on_problems(algorithms, problems, metrics, fronts or {}, **sizes)
    else:
        raise ValueError("compare needs problems and evaluations, or a paper's protocol.")
    experiment.store = experiment.store if store is None else Path(store)
    experiment.errors = errors
    return experiment.run(workers, progress)
