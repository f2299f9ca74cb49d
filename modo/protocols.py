"""Other algorithms under a paper's protocol, beside the paper's own."""

import copy
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from functools import partial
from itertools import product
from typing import Any

from modo.algorithms import ALGORITHMS
from modo.algorithms.base import Algorithm
from modo.core.checks import known
from modo.papers.paper import Paper, covered_by, published
from modo.papers.replication import Replication
from modo.papers.scorecards import grid
from modo.replicating import departures
from modo.study.comparison import Comparison
from modo.study.entrants import algorithm_for
from modo.study.names import title
from modo.study.outcomes import Entry
from modo.study.protocol import Cell, Study, Task
from modo.study.table import Table

PAPERS_SIZE = 100  # every paper's algorithms return about so many points
MAX_FAIR_SIZE = 150  # eps-MyDE's largest archives hold 131


def _is_variant_of(algorithm: Algorithm, parent: Algorithm) -> bool:
    kind = type(parent)
    return isinstance(algorithm, kind) or ALGORITHMS.get(algorithm.form_of) is kind


def _inherited(algorithm: Algorithm, parent: Algorithm) -> dict[str, Any]:
    """The protocol's settings for its parent, but for those that it sets itself."""
    base = type(parent)
    if not isinstance(algorithm, base):  # the class of modo.reference that it comes from
        base = [kind for kind in type(algorithm).__mro__ if getattr(kind, "form_of", "")][-1]
    free = {field.name for field in fields(base)} - algorithm.settings_chosen_since(base)
    settings = {f.name: getattr(parent, f.name) for f in fields(parent) if f.name in free}
    return {name: value for name, value in settings.items() if value != parent.default_of(name)}


class Joined:
    """A paper's main comparison, with more algorithms on these of its tasks.

    The paper's algorithms give way to any with a label in `added` or in `replaced`. With
    `standard`, each fitted baseline has its standard form beside it.
    """

    def __init__(
        self,
        paper: Paper,
        study: Study,
        tasks: list[Task],
        added: Mapping[str, Any],
        replaced: Collection[str] = (),
        standard: bool = True,
    ) -> None:
        self._paper = paper
        self._departures = departures(paper, study)
        self._labels = list(added)
        self._inherited: dict[tuple[str, str], dict[str, Any]] = {}
        self._standard = study.standard
        self._theirs = {(cell.task.name, cell.label): cell for cell in study.cells}
        self._main = study.main
        self._added = {}
        for task, label in product(tasks, added):
            algorithm = self._as_its_parent(task, label, algorithm_for(added[label], task.problem))
            self._added[task.name, label] = Cell(task, label, algorithm)
        self._beside = study.standard if standard else {}
        forms = [form for label in study.main for form in (label, self._beside.get(label, ""))]
        taken = {*added, *replaced}
        places = [(task.name, label) for task in tasks for label in forms if label not in taken]
        kept = [self._theirs[place] for place in places if place in self._theirs]
        cells = [*self._added.values(), *kept]
        self.study = replace(study, cells=cells, median_fronts=(), all_fronts=(), probes={})

    def _parent(self, task: Task, algorithm: Algorithm) -> Cell | None:
        cells = (self._theirs.get((task.name, label)) for label in self._main)
        return next((c for c in cells if c and _is_variant_of(algorithm, c.algorithm)), None)

    def _as_its_parent(self, task: Task, label: str, algorithm: Algorithm) -> Algorithm:
        if not (parent := self._parent(task, algorithm)):
            return algorithm
        settings = self._inherited[task.name, label] = _inherited(algorithm, parent.algorithm)
        heir = copy.copy(algorithm)
        for name, value in settings.items():
            object.__setattr__(heir, name, value)
        return heir

    def _described(self, cell: Cell, entry: Entry, name: str) -> Entry:
        """An added algorithm's runs, with what it has inherited, and any edge from its size."""
        sentences, fitted = [], False
        inherited = self._inherited.get((cell.task.name, cell.label), {})
        names = [n for n, value in inherited.items() if value == getattr(cell.algorithm, n)]
        if names and (parent := self._parent(cell.task, cell.algorithm)):
            listed = ", ".join(names)
            sentences.append(f"{name} has the protocol's {listed}, as its parent does.")
            if parent.label in self._standard:
                standard = self._theirs[cell.task.name, self._standard[parent.label]].algorithm
                fitted = any(getattr(standard, n) != getattr(cell.algorithm, n) for n in names)
        if max(map(len, entry.fronts())) > MAX_FAIR_SIZE:
            sentences.append(
                f"{name} returns more than {MAX_FAIR_SIZE} points, and the paper's algorithms "
                f"about {PAPERS_SIZE}. That alone improves most metrics."
            )
        return replace(entry, fitted=fitted, note=" ".join([*sentences, entry.note]).strip())

    def finished(self, runs: Comparison) -> Comparison:
        """These runs, with the fitted and standard baselines named as such, and `published()`."""
        runs = replace(runs, title=partial(title, self._paper.names))
        fitted_form = {standard: fitted for fitted, standard in self._standard.items()}
        entries = {}
        for (problem, label), entry in runs.entries.items():
            if (problem, label) in self._added:
                entry = self._described(self._added[problem, label], entry, runs.title(label))
            elif label in self._standard:
                note = "A fitted baseline was changed from its standard form to fit the paper."
                if label not in self._beside:
                    note += " To compare with that form too, pass standard=True."
                entry = replace(entry, fitted=True, note=note)
            elif label in fitted_form:
                label = standard_label(fitted_form[label])
                entry = replace(entry, rows=[row | {"algorithm": label} for row in entry.rows])
            entries[problem, label] = entry
        notes = [*self._departures, *runs.notes]
        return replace(runs, entries=entries, notes=notes, beside_published=self._published)

    def _published(self, runs: Comparison, metric: str | None) -> Table:
        theirs = published(self._paper.name)
        metrics = list(dict.fromkeys(name for _, _, name in theirs if not covered_by(name)))
        if not metrics:
            raise ValueError(f"{self._paper.name} is a study of our own, with no published table.")
        if metric is not None:
            metrics = [known("published metric", metric, metrics)]
        replicated = {cell.label for cell in self.study.cells} - set(self._labels)
        own = [a for a in runs.algorithms if a in self._main and a in replicated]
        standard = list(map(standard_label, self._standard))
        others = [a for a in runs.algorithms if a not in own + standard]
        caption = f"The table of {self._paper.title}: mean {', '.join(map(runs.title, metrics))}."
        replication = Replication(self._paper, runs, probes={})
        table = grid(replication, caption, metrics=metrics, algorithms=own, others=others, digits=4)
        table.caption = " ".join([table.caption, *runs.select([*others, *own]).caveats()])
        return table


def standard_label(fitted: str) -> str:
    return f"{fitted}, standard"
