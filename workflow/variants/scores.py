"""A variant's committed scores, from which `scores=committed` makes its report with no runs.

Their keys are made of names, as the settings of a user's algorithm are known by its bytecode, which
changes with the version of Python. The variant's file, which has them, is part of their code.
"""

from modo.core import sources
from modo.study.comparison import Comparison
from modo.study.protocol import Cell, short_hash
from modo.study.score_set import ScoreSet
from modo.study.store import Runs, project_folder
from modo.study.table import escape_formula
from workflow.variants.files import Variant


def key_of(protocol: str, cell: Cell) -> str:
    task = cell.task
    return short_hash(protocol, task.name, task.evaluations, list(task.metrics), cell.label)


def of_cells(protocol: str, comparison: Comparison, cells: list[Runs]) -> ScoreSet:
    """These cells' scores, curves and fronts, as they are committed."""
    score_set = ScoreSet()
    for runs in cells:
        task, label = runs.cell.task, runs.cell.label
        key, entry = key_of(protocol, runs.cell), comparison.entries[task.name, label]
        for run, row in enumerate(entry.rows):
            names = {"key": key, "algorithm": escape_formula(label)}
            score_set.scores[key, run] = {"protocol": protocol} | row | names
        score_set.curves |= {(key, run): curve for run, curve in enumerate(entry.curves)}
        score_set.fronts |= {(key, run): F for run, F in enumerate(entry.fronts())}
        score_set.code[key] = runs.code
        score_set.opened |= runs.read()
    return score_set


def committed(variant: Variant) -> ScoreSet:
    """Empty if the variant has none, or if a file that it read has been edited since."""
    score_set = ScoreSet.read(project_folder() / "data" / "variants" / variant.name)
    return ScoreSet() if sources.changed(score_set.opened) else score_set


def for_cells(recorded: ScoreSet, protocol: str, cells: list[Runs]) -> ScoreSet:
    """What was recorded of these cells with the same runs, under their keys in this process."""
    found = ScoreSet()
    for runs in cells:
        task, label = runs.cell.task, runs.cell.label
        key = key_of(protocol, runs.cell)
        if not recorded.code.get(key, "").startswith(runs.run_code):
            continue
        found.code[runs.score_key] = recorded.code[key]
        for run in range(task.runs):
            old, new = (key, run), (runs.score_key, run)
            if old in recorded.scores:
                found.scores[new] = recorded.scores[old] | {"algorithm": label}
                del found.scores[new]["protocol"]
            if old in recorded.curves:
                found.curves[new] = recorded.curves[old]
            if old in recorded.fronts:
                found.fronts[new] = recorded.fronts[old]
    return found
