"""Sort the rows of a file into runs, and tell runs from the snapshots of a run's progress."""

import re
from bisect import bisect
from itertools import pairwise
from typing import Literal, NamedTuple
from unicodedata import normalize

import numpy as np

from modo.core.arrays import Flags, Floats
from modo.exchange.body import Piece
from modo.exchange.names import ALGORITHM, PROBLEM, is_named, key_of
from modo.problems import PROBLEMS

MAX_RUNS = 250_000
GROUPS = ALGORITHM, PROBLEM
# The MOEA Framework and Borg mark each set with the evaluations so far.
PROGRESS = re.compile(r"\n(?://|#) ?(?:NFE|gen|generation) *= *([0-9]{1,18})", re.IGNORECASE)
EMPTY_ENTRY = re.compile(r"\n//[^\n]*(?=\n#)")  # its properties, and at once its end
# Independent runs overshoot their budget by a part of a generation, and so differ a little.
OVERSHOOT = 1.1


class LabelledFront(NamedTuple):
    label: str
    points: Floats
    line: int = 0  # where it begins in a text
    algorithm: str = ""  # where the file has a column for it
    problem: str = ""


def check_count(runs: int, advice: str = "") -> None:
    if runs > MAX_RUNS:
        raise ValueError(f"it holds more than the limit of {MAX_RUNS:,} runs.{advice}")


class Sorter:
    """Takes a table's rows a piece at a time. Runs differ in their labels, or in their block.

    A block ends at each of the lines `headers`, or at any gap if `split_at_gaps`.
    """

    def __init__(self, most_rows: int, n_obj: int, split_at_gaps: bool, headers: list[int]) -> None:
        self.split_at_gaps = split_at_gaps
        self.headers = np.array(headers, int)
        self.points = np.empty((most_rows, n_obj))
        self.run_of_point = np.empty(most_rows, np.int32)
        self.size = 0
        self.run_of_key: dict[tuple[str, ...], int] = {}
        self.first_lines: list[int] = []
        self.blocks = 1
        self.skipped_gaps = 0
        self.last_line: int | None = None

    def _run_of(self, cells: tuple[str, ...], line: int) -> int:
        key = tuple(re.sub(r"^(\d+)[.,]0*$", r"\1", cell) for cell in cells)  # run 2.0 is run 2
        if key not in self.run_of_key:
            self.run_of_key[key] = len(self.run_of_key)
            self.first_lines.append(line)
            check_count(len(self.run_of_key), " Say what they are with gaps= or runs=.")
        return self.run_of_key[key]

    def add(self, piece: Piece, kept: Flags) -> None:
        """A run whose rows are all left out is still a run, with no point."""
        lines = piece.lines
        if not len(lines):
            return
        with_previous = np.append(self.last_line or lines[0], lines)
        after_gap = np.diff(with_previous) > 1
        after_header = np.diff(np.searchsorted(self.headers, with_previous)) > 0
        begins = after_gap if self.split_at_gaps else after_header
        new_blocks = np.flatnonzero(begins)
        self.skipped_gaps += int(after_gap.sum()) - len(new_blocks)

        # Rows come in stretches of one run, and each stretch is looked up once.
        begins[0] = True
        for labels in piece.labels:
            begins[1:] |= labels[1:] != labels[:-1]
        starts = np.flatnonzero(begins)
        parts = [labels[starts].tolist() for labels in piece.labels]
        if self.split_at_gaps or len(self.headers):
            blocks = self.blocks + np.searchsorted(new_blocks, starts, side="right")
            parts.append(list(map(str, blocks.tolist())))
        keys = zip(*parts, strict=True) if parts else [()]
        known = self.run_of_key
        runs = [
            known[key] if key in known else self._run_of(key, line)
            for key, line in zip(keys, lines[starts].tolist(), strict=True)
        ]
        run_of_row = np.repeat(np.array(runs, np.int32), np.diff(starts, append=len(lines)))

        rows = slice(None) if kept.all() else kept
        end = self.size + int(np.count_nonzero(kept))
        self.points[self.size : end] = piece.objectives[rows]
        self.run_of_point[self.size : end] = run_of_row[rows]
        self.size = end
        self.blocks += len(new_blocks)
        self.last_line = int(lines[-1])

    def similar_labels(self) -> list[list[str]]:
        """Groups of names in a column that differ only in case, accents or punctuation."""
        groups: dict[tuple[int, str], list[str]] = {}
        for j, column in enumerate(zip(*self.run_of_key, strict=True)):
            for label in filter(re.compile(r"[^\W\d]").search, dict.fromkeys(column)):
                groups.setdefault((j, key_of(normalize("NFKD", label))), []).append(label)
        return [labels for labels in groups.values() if len(labels) > 1]

    def runs(self, names: list[str]) -> list[LabelledFront]:
        """In the order in which they first appear. `names` are those of the labels' columns."""
        kinds = [[j for j, name in enumerate(names) if is_named(name, kind)] for kind in GROUPS]
        points = self.points[: self.size]
        run_of_point = self.run_of_point[: self.size]
        if (run_of_point[1:] < run_of_point[:-1]).any():
            order = np.argsort(run_of_point, kind="stable")
            points = points[order]
            run_of_point = run_of_point[order]
        numbers = np.arange(len(self.run_of_key) + 1, dtype=np.int32)
        bounds = np.searchsorted(run_of_point, numbers).tolist()
        runs = []
        for key, i in self.run_of_key.items():
            algorithm, problem = (" ".join([key[j] for j in columns]) for columns in kinds)
            own = points[bounds[i] : bounds[i + 1]]
            label = " ".join(key) or "1"
            runs.append(LabelledFront(label, own, self.first_lines[i], algorithm, problem))
        return runs


def runs_of(
    runs: list[LabelledFront], kind: Literal["algorithm", "problem"], *names: str
) -> list[LabelledFront]:
    """Those of the algorithm or problem with one of these names, if the file has several."""
    found = list(dict.fromkeys(getattr(run, kind) for run in runs))
    wanted = [name for name in found if name in names]
    wanted = wanted or [name for name in found if key_of(name) in map(key_of, names)]
    is_another = kind == "problem" and not wanted and found and key_of(found[0]) in PROBLEMS
    if len(wanted) != 1 and (len(found) > 1 or (is_another and key_of(names[-1]) in PROBLEMS)):
        raise ValueError(
            f"its {kind} column has {', '.join(map(repr, found)):.200}, and not just one of them "
            f"is {names[0]!r}. Use the file's name for it, or pass the runs as arrays."
        )
    return [run for run in runs if getattr(run, kind) in (wanted or found)]


def matches_by_line(pattern: re.Pattern[str], text: str) -> dict[int, re.Match[str]]:
    matches = {}
    line = 1
    at = 0
    for match in pattern.finditer(text):
        line += text.count("\n", at, match.start())
        at = match.start()
        matches[line] = match
        check_count(len(matches))
    return matches


def progress_marks(text: str) -> dict[int, int]:
    """The count on each line that has one."""
    if "=" not in text:
        return {}
    return {line: int(match[1]) for line, match in matches_by_line(PROGRESS, text).items()}


def with_empty_entries(runs: list[LabelledFront], text: str) -> list[LabelledFront]:
    """An entry without a row is a run that found no feasible point. It must still count."""
    if "//" not in text:
        return runs
    nothing = np.empty((0, runs[0].points.shape[1]))
    empty = [LabelledFront("", nothing, line) for line in matches_by_line(EMPTY_ENTRY, text)]
    # Properties may also follow an entry's rows. Then no end of an entry stands between the two.
    ends = list(matches_by_line(re.compile(r"\n#"), text)) if empty else []
    occupied = {bisect(ends, run.line) for run in runs}
    empty = [run for run in empty if bisect(ends, run.line) not in occupied]
    if not empty:
        return runs
    ordered = sorted(runs + empty, key=lambda run: run.line)
    return [run._replace(label=str(i)) for i, run in enumerate(ordered, 1)]


def final_sets(
    runs: list[LabelledFront], marks: dict[int, int], snapshots: str | None
) -> list[LabelledFront]:
    """The sets that are runs. If the counts rise, the sets may be stages of one run."""
    counts = list(marks.values())
    steps = list(pairwise(counts))
    if snapshots == "all" or not steps:
        return runs
    always_rising = all(after > before for before, after in steps)
    if not always_rising and all(after <= OVERSHOOT * before for before, after in steps):
        return runs
    lines = list(marks)
    if snapshots is None:
        rise = next(i for i, (before, after) in enumerate(steps) if after > before)
        raise ValueError(
            f"line {lines[rise + 1]}: the count rises from {counts[rise]} to {counts[rise + 1]}, "
            "so these sets look like snapshots of a run. Pass snapshots='last' for each run's "
            "final set, or snapshots='all' for every set."
        )
    if len(runs) != len(marks):
        raise ValueError(
            f"it has {len(runs)} sets, but {len(marks)} counts of evaluations. Is it whole? Pass "
            "snapshots='all' for every set."
        )
    # A run ends where the count starts again. Its last snapshot may be written twice.
    return [
        run
        for run, (count, following) in zip(runs, pairwise([*counts, -1]), strict=True)
        if following < count
    ]
