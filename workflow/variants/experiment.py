"""Run a variant's experiments: on its own problems, under the papers' protocols, and shifted.

The papers' committed scores stand in for the runs of their algorithms.
"""

import json
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from modo.algorithms import get_algorithm
from modo.comparing import on_problems, under_protocol
from modo.core.files import write_text
from modo.experiments.audit.protocol import BASELINES, in_form
from modo.experiments.audit.protocol import PAPERS as AUDITED
from modo.papers.paper import published
from modo.replicating import PAPERS
from modo.solve.driver import new_run
from modo.solve.workers.processes import pool_of
from modo.study.comparison import Comparison
from modo.study.experiment import Experiment
from modo.study.protocol import Cell
from modo.study.score_set import ScoreSet
from modo.study.scoring import OUT_OF_DATE, outdated, unscored
from workflow.variants import scores
from workflow.variants.files import locating_errors
from workflow.variants.scores import OWN
from workflow.variants.variant import Variant

SHIFT = "audit"
SHIFT_PROBLEMS = in_form("plain", "short") + in_form("shifted", "short")
OWN_METRICS = "igd_normalised", "hv", "igd", "igd_plus"
QUICK_RUNS, QUICK_EVALUATIONS = 2, 600  # on a variant's own problems


@dataclass(frozen=True)
class Results:
    variant: Variant
    comparisons: dict[str, Comparison]  # on its own problems, and under each paper's protocol
    shift: Comparison | None  # on those plain and shifted problems of the audit that it takes
    warnings: list[str]
    scores: ScoreSet  # the variant's own
    is_outdated: bool


def main_experiment(variant: Variant) -> str:
    """That which has the sweep."""
    return OWN if variant.problems else variant.papers[0]


def parent_label(variant: Variant, name: str) -> str:
    """On the variant's own problems, a baseline may be the parent under another name."""
    baselines = variant.baselines if name == OWN and variant.parent else {}
    same = (variant.parent, get_algorithm(variant.parent or "auto"))
    return next((a for a, given in baselines.items() if given in same), variant.parent)


def _algorithms(variant: Variant, name: str) -> dict[str, Any]:
    """The file's algorithms and their baselines. The parent is always one of those."""
    if name == SHIFT:
        chosen = {variant.first: variant.algorithms[variant.first]}
    else:
        chosen = dict(variant.algorithms)
    if parent := parent_label(variant, name):
        chosen[parent] = variant.parent
    if name == OWN:
        chosen |= variant.baselines or {"nsga2": "nsga2"}
    elif name != SHIFT and not variant.problems:
        chosen |= variant.baselines
    return chosen | (variant.sweep if name == main_experiment(variant) else {})


def opponents(variant: Variant) -> list[str]:
    """On the shifted problems: its parent, its papers' algorithms, and the audit's baselines."""
    own = [PAPERS[paper].own_label for paper in variant.papers]
    labels = [variant.parent, *(label for label in own if label in AUDITED), *BASELINES]
    return list(dict.fromkeys(filter(None, labels)))


def _refuses(cell: Cell) -> bool:
    problem = cell.task.problem
    try:
        cell.algorithm.first_points(new_run(problem, 0, cell.task.evaluations, np.empty(0)))
    except ValueError:
        return True
    return False


def _on_own_problems(variant: Variant, quick: bool, sizes: Mapping[str, int]) -> Experiment:
    chosen: dict[str, Any] = {"runs": variant.runs, "evaluations": variant.evaluations}
    if quick:
        budgets = {name: min(n, QUICK_EVALUATIONS) for name, n in variant.evaluations.items()}
        chosen = {"runs": QUICK_RUNS, "evaluations": budgets}
    chosen |= {"seed": 1, **sizes}
    metrics = variant.metrics or OWN_METRICS
    experiment = on_problems(_algorithms(variant, OWN), variant.problems, metrics, {}, **chosen)
    experiment.study = replace(experiment.study, source=variant.file)
    return experiment


def _under_protocol(
    variant: Variant, name: str, quick: bool, sizes: Mapping[str, int]
) -> Experiment:
    """`variant.runs` applies to the added algorithms alone. The paper's keep all their runs."""
    small = PAPERS[name].quick if quick else {}
    chosen: dict[str, Any] = {
        key: small[key] for key in ("problems", "runs", "evaluations") if key in small
    }
    only = SHIFT_PROBLEMS if name == SHIFT else [problem for problem, _, _ in published(name)]
    chosen |= sizes
    algorithms = _algorithms(variant, name)
    experiment = under_protocol(algorithms, name, None, standard=True, only=only, **chosen)
    cells = experiment.study.cells
    if name == SHIFT:
        refused = {cell.task for cell in cells if cell.label == variant.first and _refuses(cell)}
        shown = [variant.first, *opponents(variant)]
        cells = [cell for cell in cells if cell.label in shown and cell.task not in refused]
    if variant.runs and "runs" not in sizes:
        tasks = {task: replace(task, runs=variant.runs) for task in experiment.tasks.values()}
        cells = [
            replace(c, task=tasks[c.task]) if c.label in experiment.added else c for c in cells
        ]
    experiment.study = replace(experiment.study, cells=cells)
    return experiment


def experiments_of(
    variant: Variant, quick: bool = False, sizes: Mapping[str, int] | None = None
) -> dict[str, Experiment]:
    """`sizes` has `runs` or `evaluations` for every algorithm, in place of the experiments' own."""
    experiments = {OWN: _on_own_problems(variant, quick, sizes or {})} if variant.problems else {}
    for name in [*variant.papers, SHIFT]:
        experiments[name] = _under_protocol(variant, name, quick, sizes or {})
    own = {*variant.algorithms, *variant.sweep}
    for experiment in experiments.values():
        cells = experiment.study.cells
        cells = [replace(c, source=variant.file) if c.label in own else c for c in cells]
        experiment.study = replace(experiment.study, cells=cells, variant=variant.file)
        problem = next(iter(experiment.tasks.values())).problem
        experiment.settings = {a: swept.columns(problem) for a, swept in variant.sweep.items()}
    return {name: found for name, found in experiments.items() if found.study.cells}


def _list_missing_runs(experiments: Mapping[str, Experiment]) -> None:
    """For the pipeline, which shows its progress by these files and their evaluations."""
    if list_file := os.environ.get("MODO_MISSING_RUNS"):
        missing = {}
        for experiment in experiments.values():
            old = {runs.score_key for runs in outdated(experiment.cells, experiment.known)}
            for runs, run in unscored(experiment.cells, experiment.known.without(old)):
                if not runs.path(run).exists():
                    missing[str(runs.path(run))] = runs.cell.task.evaluations
        write_text(list_file, json.dumps(missing))


@contextmanager
def warnings_for_report() -> Iterator[list[str]]:
    """A list that gets the block's warnings at its end.

    Those of the pool are about this machine and not about the results, so they go to the log.
    """
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        yield messages
    for warning in caught:
        if Path(warning.filename).parent.name == "loky":
            print(warning.message, file=sys.stderr)
        elif warning.category is UserWarning:
            messages.append(str(warning.message))


def run(
    variant: Variant,
    quick: bool = False,
    workers: int = -1,
    sizes: Mapping[str, int] | None = None,
    takes_committed_scores: bool = False,
) -> Results:
    recorded = scores.committed(variant) if takes_committed_scores else ScoreSet()
    own, comparisons = ScoreSet(opened=dict(recorded.opened)), {}
    with (
        locating_errors(variant.name) if variant.file else nullcontext(),
        pool_of(workers) as pool,
        warnings_for_report() as messages,
    ):
        experiments = experiments_of(variant, quick, sizes)
        # The variant's outdated scores may stand only beside the papers' outdated ones.
        may_be_outdated = [n for n, e in experiments.items() if outdated(e.cells, e.known)]
        for name, experiment in experiments.items():
            experiment.known.update(scores.usable(recorded, name, experiment))
        _list_missing_runs(experiments)
        for name, experiment in experiments.items():
            is_lenient = takes_committed_scores and name in may_be_outdated
            comparisons[name] = experiment.run(pool or 1, None, is_lenient)
            own.update(scores.to_commit(name, experiment, comparisons[name]))
    messages = list(dict.fromkeys([*variant.warnings, *messages]))
    is_outdated = any(OUT_OF_DATE in runs.notes for runs in comparisons.values())
    shift = comparisons.pop(SHIFT, None)
    kept = recorded if is_outdated else own
    return Results(variant, comparisons, shift, messages, kept, is_outdated)
