"""The papers by name, and `replicate`."""

import inspect
import math
import os
import warnings
from concurrent.futures import Executor
from dataclasses import fields, replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

from modo.core.checks import checked_int, known
from modo.core.sources import PACKAGE, changed, file_name
from modo.papers.paper import Paper, published
from modo.papers.replication import Replication
from modo.study.comparison import Comparison
from modo.study.keys import settings_key
from modo.study.names import title
from modo.study.outcomes import entries_of
from modo.study.protocol import Cell, Study
from modo.study.score_set import ScoreSet
from modo.study.scoring import OUT_OF_DATE, fill, outdated, probe, probe_key, stored, unscored
from modo.study.store import default_store, project_folder

# The folders of the further sets of seeds within a study's, by the value of the option `seeds`.
SEED_FOLDERS = {"second": "second-seeds", "more": "more-seeds"}
SEEDS_OUT_OF_DATE = (
    "The scores on further sets of seeds are out of date, so they are left out. To make them "
    "again, run snakemake with --config seeds=second, and with seeds=more."
)


def _found_papers() -> dict[str, Paper]:
    """Each `Paper` in the __init__.py or the protocol.py of a folder of papers or experiments."""
    found: dict[str, Paper] = {}
    for pattern in ("papers/*/__init__.py", "papers/*/protocol.py", "experiments/*/__init__.py"):
        for file in sorted(PACKAGE.glob(pattern)):
            name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
            values = vars(import_module(name.removesuffix(".__init__"))).values()
            found |= {paper.name: paper for paper in values if isinstance(paper, Paper)}
    in_order = sorted(found.values(), key=lambda p: (not p.published_runs, p.year or math.inf))
    return {paper.name: paper for paper in in_order}


PAPERS = _found_papers()


def get_paper(name: str) -> Paper:
    return PAPERS[known("paper", name, PAPERS)]


def study_of(paper: Paper, parameters: dict[str, Any]) -> Study:
    """None stands for the paper's own value."""
    offered = [name for name in inspect.signature(paper.study).parameters if name != "readings"]
    if paper.algorithm:
        offered += [field.name for field in fields(paper.algorithm)]
    for name in parameters:
        known("parameter or setting", name, offered)
    given = {name: value for name, value in parameters.items() if value is not None}
    for name in given.keys() & {"runs", "evaluations"}:
        given[name] = checked_int(name, given[name], 1)
    return replace(paper.study(**given), source=file_name(inspect.getfile(paper.study)))


@cache
def _default_study(paper: str) -> Study:
    return PAPERS[paper].study()


def departures(paper: Paper, study: Study) -> list[str]:
    """A sentence on how this study differs from the paper's protocol, if it does."""
    in_table = {problem for problem, _, _ in published(paper.name)}
    own = {
        (c.task.name, c.label): c
        for c in _default_study(paper.name).cells
        if c.task.name in in_table
    }
    pairs = [(c, own[c.task.name, c.label]) for c in study.cells if (c.task.name, c.label) in own]
    found = []
    if 0 < len(present := in_table & set(study.tasks)) < len(in_table):
        found.append(f"only {len(present)} of its {len(in_table)} problems")
    for size in ("runs", "evaluations"):
        sizes = [(getattr(ours.task, size), getattr(theirs.task, size)) for ours, theirs in pairs]
        found += [f"{a:,} {size} in place of {b:,}" for a, b in sizes if a != b][:1]
    main = [pair for pair in pairs if pair[0].label in study.main]
    if any(_settings(ours) != _settings(theirs) for ours, theirs in main):
        found.append("other settings")
    return [f"This is not the paper's protocol: it has {', and '.join(found)}."] if found else []


def has_other_parameters(paper: Paper, study: Study) -> bool:
    """Whether the study lacks runs that the paper's notebook describes, or has others."""

    def runs_of(study: Study) -> set[tuple[Any, ...]]:
        return {
            (settings_key(c, study.seed), c.task.runs, repr(c.task.scoring)) for c in study.cells
        }

    whole = _default_study(paper.name)
    in_table = list(dict.fromkeys(problem for problem, _, _ in published(paper.name)))
    described = paper.study(problems=in_table) if in_table else whole
    return not runs_of(described) <= runs_of(study) <= runs_of(whole)


def _settings(cell: Cell) -> tuple[Any, ...]:
    return cell.algorithm, cell.task.problem.as_arguments(), cell.task.scoring


def _data_folder(study: Study) -> Path:
    """A rebuild that writes elsewhere than data/ says so by MODO_SCORES."""
    rebuilt = Path(os.environ.get("MODO_SCORES", ""), study.name)
    if "MODO_SCORES" in os.environ and (rebuilt / "about.json").exists():
        return rebuilt
    return project_folder() / "data" / study.name


def committed(study: Study) -> ScoreSet:
    return ScoreSet.read(_data_folder(study))


def _further_runs(study: Study, first: Comparison, seeds: str) -> list[Comparison]:
    """The committed scores of further sets of seeds, if they cover this study. None is made."""
    score_set = ScoreSet.read(_data_folder(study) / SEED_FOLDERS[seeds])
    sets = [stored(part, default_store()) for part in study.on_seeds(seeds)]
    if not all(sets) or any(unscored(cells, score_set) for cells in sets):
        return []
    if OUT_OF_DATE not in first.notes and any(outdated(cells, score_set) for cells in sets):
        warnings.warn(SEEDS_OUT_OF_DATE, stacklevel=4)
        return []
    return [replace(first, entries=first.entries | entries_of(score_set, cells)) for cells in sets]


def replication_of(
    paper: Paper,
    study: Study,
    known_scores: ScoreSet,
    workers: int | Executor | None = 1,
    progress: bool | None = False,
) -> Replication:
    store = default_store()
    cells = stored(study, store)
    score_set, notes = fill(study, cells, known_scores, workers, progress, may_be_outdated=True)
    probes = {}
    for name in study.probes:
        key, code = probe_key(study, name)
        is_current = known_scores.code.get(key) == code and not changed(known_scores.opened)
        is_usable = key in known_scores.probes and (is_current or OUT_OF_DATE in notes)
        probes[name] = (known_scores if is_usable else probe(study, name, store)).probes[key]
    entries = entries_of(score_set, cells)
    runs = Comparison(study.tasks, entries, partial(title, paper.names), notes=notes)
    further, is_other = partial(_further_runs, study, runs), has_other_parameters(paper, study)
    return Replication(
        paper, runs, probes, further, departures(paper, study), study.cells, is_other
    )


def replicate(
    paper: str,
    *,
    workers: int | Executor | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Replication:
    """Run a paper's protocol, and return a `Replication` with its tables and figures.

    In a checkout, the committed scores stand in for the runs that they cover. If the code has
    changed since, the stored runs are scored again, or else each table says that it is out of date.

    Args:
        paper: "eps-myde-journal", "eps-myde-conference", "demors", "dde" or "cgde".
        workers: a number of processes, or an executor. By default all cores are used.
        parameters: `runs`, `evaluations`, `problems` and `seed`, the other parameters of the
            paper's notebook, and any setting of its algorithm.
    """
    found = get_paper(paper)
    study = study_of(found, parameters)
    return replication_of(found, study, committed(study), workers, progress)
