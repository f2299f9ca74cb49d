"""Run a variant beside the papers' algorithms, whose committed scores stand in for their runs."""

import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

from modo.experiments.audit.protocol import BASELINES, in_form
from modo.experiments.audit.protocol import PAPERS as AUDITED
from modo.papers.paper import published
from modo.protocols import Joined
from modo.replicating import PAPERS, committed, study_of
from modo.solve.workers.processes import pool_of
from modo.study.comparison import Comparison
from modo.study.running import run_study
from modo.study.score_set import ScoreSet
from modo.study.scoring import OUT_OF_DATE, outdated, stored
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
    scores: ScoreSet  # the variant's own
    is_outdated: bool


def opponents(variant: Variant) -> list[str]:
    """On the shifted problems: the algorithms of its papers, and the audit's baselines."""
    own = (PAPERS[paper].own_label for paper in variant.papers)
    return list(dict.fromkeys([label for label in own if label in AUDITED] + BASELINES))


def joined_with(variant: Variant, protocol: str, sizes: Mapping[str, Any]) -> Joined:
    """`variant.runs` applies to the variant alone. The others keep all their runs."""
    paper = PAPERS[protocol]
    study = study_of(paper, dict(sizes))
    problems = {problem for problem, _, _ in published(protocol)}
    if protocol == "audit":
        study, problems = replace(study, main=opponents(variant)), set(SHIFT_PROBLEMS)
    tasks = [task for task in study.tasks.values() if task.name in problems]
    if variant.runs and "runs" not in sizes:
        tasks = [replace(task, runs=variant.runs) for task in tasks]
    return Joined(paper, study, tasks, variant.algorithms, source=f"variants/{variant.name}.py")


def run(
    variant: Variant,
    quick: bool = False,
    workers: int = -1,
    sizes: Mapping[str, int] | None = None,
    takes_committed_scores: bool = False,
) -> Experiment:
    """`sizes` has `runs` or `evaluations` for every algorithm, in place of the protocols' own."""
    recorded = scores.committed(variant) if takes_committed_scores else ScoreSet()

    own = ScoreSet(opened=dict(recorded.opened))

    def compare(protocol: str, pool: Executor | None) -> Comparison:
        chosen = {**(PAPERS[protocol].quick if quick else {}), **(sizes or {})}
        joined = joined_with(variant, protocol, chosen)
        cells = stored(joined.study, default_store())
        known = committed(joined.study)
        # The variant's outdated scores may stand only beside the papers' outdated ones.
        may_be_outdated = bool(outdated(cells, known))
        known.update(scores.for_cells(recorded, protocol, cells))
        runs = run_study(
            joined.study, cells, known, pool or 1, None, may_be_outdated and takes_committed_scores
        )
        own.update(scores.of_cells(protocol, runs, [c for c in cells if c.cell.source]))
        return joined.finished(runs)

    with (
        locating_errors(variant.name),
        warnings.catch_warnings(record=True) as caught,
        pool_of(workers) as pool,
    ):
        by_paper = {name: compare(name, pool) for name in variant.papers}
        shift = compare("audit", pool)
    messages = [str(warning.message) for warning in caught if warning.category is UserWarning]
    is_outdated = any(OUT_OF_DATE in runs.notes for runs in [*by_paper.values(), shift])
    kept = recorded if is_outdated else own
    return Experiment(variant, by_paper, shift, list(dict.fromkeys(messages)), kept, is_outdated)
