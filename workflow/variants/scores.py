"""A variant's committed scores, from which `scores=committed` makes its report with no runs.

Their keys are made of names, as the key of a user's algorithm changes with the version of Python.
"""

from collections.abc import Mapping
from pathlib import Path

from modo.study.comparison import Comparison
from modo.study.protocol import Task, short_hash
from modo.study.score_set import ScoreSet
from modo.study.store import Runs, project_folder
from modo.study.table import escape_formula
from workflow.variants.files import Variant, files_of


def _key(protocol: str, task: Task, label: str) -> str:
    return short_hash(protocol, task.name, task.evaluations, list(task.metrics), label)


def _code(variant: Variant) -> str:
    """`sources.digest` reads a file only once, so an open notebook would miss an edit."""
    texts = (file.read_bytes().replace(b"\r\n", b"\n").hex() for file in files_of(variant.name))
    return short_hash(*texts)


def write(variant: Variant, by_protocol: Mapping[str, Comparison], folder: Path) -> None:
    """The variant's own scores, curves and fronts."""
    score_set = ScoreSet()
    code = _code(variant)
    for protocol, runs in by_protocol.items():
        for (problem, label), entry in runs.entries.items():
            if label not in variant.algorithms:
                continue
            key = _key(protocol, runs.tasks[problem], label)
            score_set.code[key] = code
            for run, row in enumerate(entry.rows):
                names = {"key": key, "algorithm": escape_formula(label)}
                score_set.scores[key, run] = {"protocol": protocol} | row | names
            score_set.curves |= {(key, run): curve for run, curve in enumerate(entry.curves)}
            score_set.fronts |= {(key, run): F for run, F in enumerate(entry.fronts())}
    score_set.write(folder)


def committed(variant: Variant) -> ScoreSet:
    """Empty if the variant has none, or if it has been edited since."""
    score_set = ScoreSet.read(project_folder() / "data" / "variants" / variant.name)
    return score_set if set(score_set.code.values()) == {_code(variant)} else ScoreSet()


def for_cells(recorded: ScoreSet, protocol: str, cells: list[Runs]) -> ScoreSet:
    """What was recorded of these cells, under the keys that they have in this process."""
    found = ScoreSet()
    for runs in cells:
        task, label = runs.cell.task, runs.cell.label
        key = _key(protocol, task, label)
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
