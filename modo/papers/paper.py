"""What the package knows of a paper: its protocol and its published values."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from modo.algorithms.base import Algorithm
from modo.core.checks import known
from modo.core.rows import Row, read_rows
from modo.study.protocol import Study

PRINTED = ", as printed"

Place = tuple[str, str, str]  # (problem, algorithm, metric)


@dataclass(frozen=True)
class Paper:
    """A replicated paper or, with no published table, a study of our own.

    Its tables, figures, claims and finding stand in its notebook. A paper may give them here
    instead, with its figures as `FIGURES[name]` in a file figures.py beside its protocol.
    """

    name: str
    title: str
    study: Callable[..., Study]  # its keywords are the notebook's parameters
    quick: Mapping[str, Any]  # those of a small run
    claims: Callable[[Any], list[Any]] | None = None
    tables: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    algorithm: type[Algorithm] | None = None  # its own, whose settings are parameters too
    published_runs: int = 0
    calibrated: Collection[Place] = ()  # the cells that a scale or a front was fitted to
    not_comparable: Mapping[Place, str] = field(default_factory=dict)  # each with its reason
    printed: Mapping[str, str] = field(default_factory=dict)  # the literal readings' labels
    names: Mapping[str, str] = field(default_factory=dict)  # where its own are not the usual ones
    has_weak_baseline: bool = False  # a fitted one is so weak that `compare` adds the standard one
    finding: str = ""  # what held and what did not, in a line for the README
    year: int | None = None  # the papers are listed by it

    @property
    def folder(self) -> Path:
        return Path(inspect.getfile(self.study)).parent

    @property
    def study_name(self) -> str:
        """Two versions of a paper share a folder and a study, named after its algorithm."""
        return self.folder.name.replace("_", "-")

    @cached_property
    def own_label(self) -> str:
        """That of the paper's own algorithm, which is the first of its main comparison."""
        study = self.study()
        return study.main[0] if study.main else study.cells[0].label


def chosen(problems: Sequence[str] | str | None, offered: Sequence[str]) -> list[str]:
    """The problems that a reader asks for, or else all."""
    if isinstance(problems, str):
        problems = problems.replace(",", " ").split()
    return [known("problem of this paper", p, offered) for p in dict.fromkeys(problems or offered)]


@cache
def published(paper: str) -> dict[Place, Row]:
    """A paper's published values, under (problem, algorithm, metric). Each has a "mean".

    They are in NAME/published.csv, or in NAME/published-VERSION.csv for the paper "NAME-VERSION".
    """
    for path in Path(__file__).parent.glob("*/published*.csv"):
        if path.parent.name.replace("_", "-") + path.stem.removeprefix("published") == paper:
            return {place_of(row): row for row in read_rows(path)}
    return {}


def place_of(cell: Row) -> Place:
    """The (problem, algorithm, metric) of a row of the scorecard."""
    return cell["problem"], cell["algorithm"], cell["metric"]


def coverage_of(label: str) -> str:
    """The name that a published table gives to the coverage of another algorithm's points."""
    return f"coverage:{label}"


def covered_by(metric: str) -> str:
    """The algorithm in a name made by `coverage_of`; empty for any other metric."""
    return metric.partition("coverage:")[2]
