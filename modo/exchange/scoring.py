"""`modo score`: indicators for each run in other tools' files."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.exchange.fronts import read_runs
from modo.exchange.names import key_of
from modo.exchange.options import Options
from modo.problems.fronts import non_dominated
from modo.problems.problem import Problem
from modo.study.metrics import USUAL_METRICS, box_of, named_metrics, pooled_front, volume
from modo.study.outcomes import DROPPED
from modo.study.outside import BEYOND, has_turned_signs, is_beyond
from modo.study.protocol import Metric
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
    """Against the front in a file, or the problem's true front, or else the best of its runs."""
    wanted = [problem.name] if problem else []
    runs = [(file, run) for file in files for run in read_runs(file, options, wanted)]
    widths = {file: run.points.shape[1] for file, run in runs}
    n_obj = problem.n_obj if problem else widths[files[0]]
    for file, width in widths.items():
        if width != n_obj:
            raise ValueError(
                f"{file} has {width} objectives, not {n_obj}. Name them with --columns."
            )
    signs = _signs(problem, maximize, n_obj)
    stored_signs = np.ones(n_obj) if negated else signs
    sets = [non_dominated(run.points * stored_signs) for _, run in runs]
    if dropped := sum(len(run.points) for _, run in runs) - sum(map(len, sets)):
        warnings.warn(f"The input has {DROPPED.format(dropped)}", stacklevel=2)

    names = ["" if problem else key_of(run.problem) for _, run in runs]
    if len(set(names)) > 1 and (front_file or reference is not None or "" in names):
        raise ValueError(
            f"These runs are of several problems, {sorted(set(names))!r:.200}, which cannot share "
            "a reference. Score one problem at a time."
        )
    given = problem.pareto_front() * signs if problem and not front_file else None
    if front_file:
        given = _read_front(front_file, n_obj, options) * stored_signs

    @cache
    def metrics_of(name: str) -> dict[str, Metric]:
        own = [F for F, other in zip(sets, names, strict=True) if other == name]
        front = pooled_front(own, n_obj) if given is None else given
        offered = named_metrics(lambda: front, lambda: box_of(front, own))
        metrics = {name: offered[name] for name in USUAL_METRICS}
        if reference is not None:
            checked_int("The number of values in --reference-point", len(reference), n_obj, n_obj)
            metrics["hv"] = volume(lambda F: indicators.hypervolume(F, reference * signs))
        return metrics

    rows = []
    for (file, run), F, name in zip(runs, sets, names, strict=True):
        if problem and given is not None and has_turned_signs(F, given, problem):
            raise ValueError(
                f"{file} fits {problem.name} only with the signs of its maximised objectives "
                f"turned. {'Leave out' if negated else 'Pass'} --negated."
            )
        scores = {kind: f"{metric.measure(F):.10g}" for kind, metric in metrics_of(name).items()}
        rows.append({"file": file, "run": run.label, "points": len(run.points)} | scores)
    if given is not None and is_beyond(np.vstack(sets), given):
        warnings.warn(f"The input has {BEYOND}", stacklevel=2)
    return Table(rows)
