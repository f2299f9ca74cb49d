"""A variant's committed scores, from which `scores=committed` makes its report with no runs.

Their keys are made of names, as the settings of a user's algorithm are known by its bytecode, which
changes with the version of Python. The variant's file, which has them, is part of their code.
"""

from modo.core import sources
from modo.study.comparison import Comparison
from modo.study.experiment import Experiment
from modo.study.protocol import Task, short_hash
from modo.study.score_set import ScoreSet
from modo.study.scoring import median_run
from modo.study.store import Runs, project_folder
from modo.study.table import escape_formula
from workflow.variants.variant import Variant

OWN = "own-problems"  # in the place of a protocol's name
ROW_NAMES = "key", "problem", "algorithm", "run", "seed", "feasible"


def _key(protocol: str, task: Task, label: str) -> str:
    return short_hash(protocol, task.name, task.evaluations, list(task.metrics), label)


def own_cells(protocol: str, experiment: Experiment) -> dict[str, Runs]:
    """Those that are not the paper's own runs, under their committed keys."""
    cells = (runs for runs in experiment.cells if runs.cell.label in experiment.added)
    return {_key(protocol, runs.cell.task, runs.cell.label): runs for runs in cells}


def to_commit(protocol: str, experiment: Experiment, comparison: Comparison) -> ScoreSet:
    """Their scores, curves and fronts. Under a protocol every front is kept, for its size."""
    score_set = ScoreSet()
    for (problem, label), entry in comparison.entries.items():
        if label not in experiment.added:
            continue
        task = experiment.tasks[problem]
        key = _key(protocol, task, label)
        for run, row in enumerate(comparison.rows(problem, label)):
            texts = {name: escape_formula(v) for name, v in row.items() if isinstance(v, str)}
            score_set.scores[key, run] = {"protocol": protocol} | row | texts | {"key": key}
        kept = [median_run(task, entry.rows)] if protocol == OWN else range(len(entry.rows))
        score_set.curves |= {(key, run): curve for run, curve in enumerate(entry.curves)}
        score_set.fronts |= {(key, run): entry.front(run) for run in kept}
    for key, runs in own_cells(protocol, experiment).items():
        score_set.code[key] = runs.code
        score_set.opened |= runs.read()
    return score_set


def committed(variant: Variant) -> ScoreSet:
    """Empty if the variant has none, or if a file that it read has been edited since."""
    score_set = ScoreSet.read(project_folder() / "data" / "variants" / variant.name)
    return ScoreSet() if sources.changed(score_set.opened) else score_set


def usable(recorded: ScoreSet, protocol: str, experiment: Experiment) -> ScoreSet:
    """What was recorded of an experiment, under its keys in this process.

    It is all or nothing. A baseline's settings may have changed with the variant's file, and a
    pooled front rests on every run, those in other tools' files too.
    """
    found = ScoreSet()
    for key, runs in own_cells(protocol, experiment).items():
        task, label = runs.cell.task, runs.cell.label
        has_same_runs = (key, task.runs - 1) in recorded.scores and (
            (key, task.runs) not in recorded.scores
        )
        if not (has_same_runs and recorded.code.get(key, "").startswith(runs.run_code)):
            return ScoreSet()
        found.code[runs.score_key] = recorded.code[key]
        for run in range(task.runs):
            old, new = (key, run), (runs.score_key, run)
            row = recorded.scores[old] | {"problem": task.name, "algorithm": label}
            found.scores[new] = {name: row[name] for name in (*ROW_NAMES, *task.metrics)}
            if old in recorded.curves:
                found.curves[new] = recorded.curves[old]
            if old in recorded.fronts:
                found.fronts[new] = recorded.fronts[old]
    return ScoreSet() if protocol == OWN and experiment.outside else found
