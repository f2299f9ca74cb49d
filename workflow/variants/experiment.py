"""Run a variant beside the papers' algorithms, whose committed scores stand in for their runs."""

import warnings
from collections.abc import Collection, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

from modo.experiments.audit.protocol import BASELINES, in_form
from modo.papers.paper import published
from modo.protocols import Joined
from modo.replicating import PAPERS, committed, study_of
from modo.solve.workers.processes import pool_of
from modo.study.comparison import Comparison
from modo.study.running import run_study
from modo.study.score_set import ScoreSet
from modo.study.scoring import stored
from modo.study.store import default_store
from workflow.variants import scores
from workflow.variants.files import Variant, locating_errors

SHIFT_PROBLEMS = in_form("plain", "short") + in_form("shifted", "short")


@dataclass(frozen=True)
class Experiment:
    variant: Variant
    by_paper: dict[str, Comparison]
    shift: Comparison  # on the audit's plain and shifted problems
    warnings: list[str]


def opponents(variant: Variant) -> list[str]:
    """On the shifted problems: the algorithms of its papers, and the audit's baselines."""
    return list(dict.fromkeys([PAPERS[paper].study_name for paper in variant.papers] + BASELINES))


def _compare(
    variant: Variant,
    name: str,
    problems: Collection[str],
    sizes: Mapping[str, Any],
    pool: Executor | None,
    recorded: ScoreSet,
) -> Comparison:
    """`variant.runs` applies to the variant alone. The others keep all their runs."""
    paper = PAPERS[name]
    study = study_of(paper, dict(sizes))
    tasks = [task for task in study.tasks.values() if task.name in problems]
    if variant.runs and "runs" not in sizes:
        tasks = [replace(task, runs=variant.runs) for task in tasks]
    if name == "audit":
        study = replace(study, main=opponents(variant))
    joined = Joined(paper, study, tasks, variant.algorithms)
    cells = stored(joined.study, default_store())
    known = committed(study)
    known.update(scores.for_cells(recorded, name, cells))
    return joined.finished(run_study(joined.study, cells, known, pool or 1, None))


def run(
    variant: Variant,
    quick: bool = False,
    workers: int = -1,
    sizes: Mapping[str, int] | None = None,
    takes_committed_scores: bool = False,
) -> Experiment:
    """`sizes` has `runs` or `evaluations` for every algorithm, in place of the protocols' own."""
    recorded = scores.committed(variant) if takes_committed_scores else ScoreSet()

    def compare(name: str, problems: Collection[str], pool: Executor | None) -> Comparison:
        chosen = {**(PAPERS[name].quick if quick else {}), **(sizes or {})}
        return _compare(variant, name, problems, chosen, pool, recorded)

    with (
        locating_errors(variant.name),
        warnings.catch_warnings(record=True) as caught,
        pool_of(workers) as pool,
    ):
        by_paper = {}
        for name in variant.papers:
            problems = {problem for problem, _, _ in published(name)}
            by_paper[name] = compare(name, problems, pool)
        shift = compare("audit", SHIFT_PROBLEMS, pool)
    messages = [str(warning.message) for warning in caught if warning.category is UserWarning]
    return Experiment(variant, by_paper, shift, list(dict.fromkeys(messages)))
