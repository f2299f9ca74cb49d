"""`modo score`: indicators for each run in other tools' files."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.exchange.fronts import read_runs
from modo.exchange.options import Options
from modo.problems.problem import Problem
from modo.study.metrics import pooled_front, usual_metrics, volume
from modo.study.table import Table


def _read_front(file: str, n_obj: int, options: Options) -> Floats:
    """A reference front may be laid out as the runs are, or be a plain file of objectives.

    So a flag applies to it where it can. --header applies only where the file leaves a doubt,
    as it would cost a plain file its first point.
    """
    attempts = [
        replace(options, columns=columns, runs=runs, decimal=decimal, header=header)
        for columns, runs in [(options.columns, options.runs), (options.columns, []), (None, [])]
        for decimal in (options.decimal, None)
        for header in (None, options.header)
    ]
    errors = []
    for attempt in attempts:
        try:
            front = np.vstack([run.points for run in read_runs(file, attempt)])
            return indicators.as_points(f"The front in {file}", front, n_obj)
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def _signs(problem: Problem | None, maximize: Sequence[int], n_obj: int) -> Floats:
    indices = [checked_int("An index in --maximize", j, 0, n_obj - 1) for j in maximize]
    if problem is None:
        return np.where(np.isin(range(n_obj), indices), -1.0, 1.0)
    if indices and set(indices) != set(problem.maximize):
        raise ValueError(
            f"{problem.name} maximises {list(problem.maximize) or 'no objective'}. Leave out "
            "--maximize."
        )
    return problem.signs


def _check_signs(file: str, F: Floats, front: Floats, problem: Problem, negated: bool) -> None:
    if not problem.maximize:
        return
    if 2 * indicators.gd(F * problem.signs, front) < indicators.gd(F, front):
        advice = "Leave out" if negated else "Pass"
        raise ValueError(
            f"{file} fits {problem.name} only with the signs of its maximised objectives turned. "
            f"{advice} --negated."
        )


def score_files(
    files: list[str],
    options: Options,
    *,
    problem: Problem | None = None,
    front_file: str | None = None,
    reference: list[float] | None = None,
    maximize: Sequence[int] = (),
    negated: bool = False,
) -> Table:
    """Against the front in a file, or the problem's true front, or else the best of all runs."""
    runs = [(file, run) for file in files for run in read_runs(file, options)]
    widths = {file: run.points.shape[1] for file, run in runs}
    n_obj = problem.n_obj if problem else widths[files[0]]
    for file, width in widths.items():
        if width != n_obj:
            raise ValueError(
                f"{file} has {width} objectives, not {n_obj}. Name them with --columns."
            )
    signs = _signs(problem, maximize, n_obj)
    stored_signs = np.ones(n_obj) if negated else signs
    sets = [run.points * stored_signs for _, run in runs]

    if front_file:
        front = _read_front(front_file, n_obj, options) * stored_signs
    elif problem:
        front = problem.pareto_front() * signs
    else:
        front = pooled_front(sets, n_obj)
    metrics = usual_metrics(lambda: front)
    if reference is not None:
        checked_int("The number of values in --reference-point", len(reference), n_obj, n_obj)
        metrics["hv"] = volume(lambda F: indicators.hypervolume(F, reference * signs))

    rows = []
    for (file, run), F in zip(runs, sets, strict=True):
        if problem:
            _check_signs(file, F, front, problem, negated)
        scores = {name: f"{metric.measure(F):.10g}" for name, metric in metrics.items()}
        rows.append({"file": file, "run": run.label, "points": len(F)} | scores)
    return Table(rows)
