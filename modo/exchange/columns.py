"""Which columns of a table hold objectives, name runs or mark rows that do not count."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, NoReturn

from modo.core.arrays import Flags, Floats
from modo.exchange import names as kinds
from modo.exchange.header import FEW_ROWS, Layout
from modo.exchange.names import is_named, is_variable, key_of
from modo.exchange.notation import NOTATIONS, Notation, is_number
from modo.exchange.options import Options, indices_of

FINISHED = {"complete", "completed"}
UNFINISHED = {"pruned", "fail", "failed", "running", "waiting", "abandoned"}
# Names that are known to be no objective beside f1 and f2.
FAMILIAR = kinds.IDENTIFIER, kinds.COUNTER, kinds.CONSTRAINT, kinds.BESIDE, kinds.VARIABLE
NAME_OBJECTIVES = "Name the objectives with columns=."
NAME_RUNS = "Name the columns that tell the sets apart with runs=, or pass runs=[] for one set."
# What a cell may say of a constraint, in place of a number.
WORDS = {
    **dict.fromkeys(["true", "t", "yes", "y", "feasible"], 1.0),
    **dict.fromkeys(["false", "f", "no", "n", "infeasible"], 0.0),
    **dict.fromkeys(["", "na", "n/a", "none"], math.nan),
}


class Constraint(NamedTuple):
    """A row is feasible if its value lies in [low, high], or with `outside` if it does not."""

    column: int
    low: float = -math.inf
    high: float = math.inf
    outside: bool = False

    def is_violated(self, values: Floats) -> Flags:
        """A missing value violates nothing."""
        if self.outside:
            return (values >= self.low) & (values <= self.high)
        return (values < self.low) | (values > self.high)


def constraint_value(cell: str, notation: Notation) -> float | None:
    """A number; 1 or 0 for yes or no; the largest of a list, as Optuna writes. Or else None."""
    for candidate in (notation, *NOTATIONS.values()):
        if candidate.fits(cell):
            return candidate.value(cell)
    if cell.casefold() in WORDS:
        return WORDS[cell.casefold()]
    parts = re.sub(r"np\.\w+|array|[\[\]()]", "", cell).replace(",", " ").split()
    try:
        return max(map(float, parts), default=math.nan)
    except ValueError:
        return None


@dataclass(frozen=True)
class Columns:
    objectives: list[int]
    labels: list[int] = field(default_factory=list)  # together they name a run
    constraints: list[Constraint] = field(default_factory=list)
    signs_assumed: bool = False  # the file does not say which values of those are feasible
    state: int | None = None  # of a trial, which counts once it has finished
    remarks: dict[int, str] = field(default_factory=dict)  # the text that is the same in each row
    ragged: bool = False  # rows may differ in what follows the objectives


def state_of(cell: str) -> str:
    return key_of(cell).removeprefix("trialstate")


def _named(table: Layout, *patterns: kinds.Pattern) -> list[int]:
    return [j for j, name in enumerate(table.names) if is_named(name, *patterns)]


def _doubt(table: Layout, j: int, reason: str, advice: str = NAME_OBJECTIVES) -> NoReturn:
    raise ValueError(f"line {table.rows[0].number}, {table.title(j)}: {reason}. {advice}")


def _labels(table: Layout, chosen: list[int]) -> list[int]:
    """The columns that name runs, of those that are not `chosen` as objectives."""
    labels = [
        j for j in _named(table, kinds.RUN, kinds.ALGORITHM, kinds.PROBLEM) if j not in chosen
    ]
    runs = [j for j in labels if is_named(table.names[j], kinds.RUN)]
    for j in runs:
        if table.has_fractions(j):
            _doubt(table, j, "it holds fractions, so it may not name runs", NAME_RUNS)

    def keys() -> list[tuple[str, ...]]:
        return list(zip(*map(table.column, labels), strict=True))

    n_rows = len(table.rows)
    # A trial is a run to some people, and one evaluation to others.
    if trials := [j for j in runs if key_of(table.names[j]).startswith("trial")]:
        changes = sum(key != following for key, following in pairwise(keys()))
        if len(set(keys())) == n_rows > 1:
            labels = [j for j in labels if j not in trials]
        elif n_rows > FEW_ROWS and changes > 0.75 * n_rows:
            _doubt(table, trials[0], "it changes in nearly every row", NAME_RUNS)
    if len(set(keys())) == n_rows > FEW_ROWS:
        for j in labels:
            if j in runs or key_of(table.names[j]).startswith("config"):
                _doubt(table, j, "every row would be a run of its own", NAME_RUNS)
    return labels


def _check_no_other_sets(table: Layout, labels: list[int], chosen: list[int]) -> None:
    """A generation, or an unnamed outer index, that comes in blocks marks sets of its own."""
    suspects = _named(table, kinds.PROGRESS)
    if not labels:
        suspects += [j for j, name in enumerate(table.names) if not name]
    for j in suspects:
        changes = sum(cell != following for cell, following in pairwise(table.column(j)))
        if j not in chosen and 1 <= changes < len(table.rows) / 2:
            _doubt(table, j, "its rows come in blocks, as snapshots or runs do", NAME_RUNS)


def _check_none_names_runs(table: Layout, candidates: list[int]) -> None:
    """Whole numbers that repeat may name runs, whatever their column is called.

    Two of three signs make a doubt. With no header it takes all three, and numbers with no point.
    """
    if len(candidates) < 3:
        return
    known = _named(table, kinds.OBJECTIVE, *FAMILIAR)
    for j in candidates:
        cells = table.column(j)
        pattern = r"(\d{1,20})([.,]0*(e\+00)?)?" if table.names else r"(\d{1,20})"
        matches = [re.fullmatch(pattern, cell) for cell in cells]
        numbers = [int(match[1]) for match in matches if match]
        distinct = set(numbers)
        is_known = j in known or (table.names and is_variable(table.names[j]))
        if is_known or not len(distinct) < len(numbers) == len(cells):
            continue
        in_blocks = sum(a != b for a, b in pairwise(numbers)) < len(numbers) / 2
        counts_up = min(distinct) <= 1 and max(distinct) - min(distinct) < len(distinct)
        beside_fractions = sum(map(table.has_fractions, candidates)) >= 2
        if in_blocks + counts_up + beside_fractions >= (2 if table.names else 3):
            _doubt(table, j, "its whole numbers repeat, so it may name runs", NAME_RUNS)


def _state(table: Layout) -> int | None:
    for j in _named(table, kinds.STATE):
        if set(map(state_of, table.column(j))) <= FINISHED | UNFINISHED:
            return j
    return None


def _declared_constraints(table: Layout) -> list[Constraint]:
    trials = [j for j, name in enumerate(table.names) if kinds.TRIAL_CONSTRAINT.fullmatch(name)]
    return [
        *(Constraint(j, high=0) for j in trials),
        *(Constraint(j, low=0, high=0) for j in _named(table, kinds.VIOLATION)),
        *(Constraint(j, low=1) for j in _named(table, kinds.FEASIBLE)),
    ]


def _remarks(table: Layout, candidates: list[int]) -> dict[int, str]:
    remarks = {}
    for j in candidates:
        cells = table.column(j)
        if len(set(cells)) == 1 < len(cells) and not is_number(cells[0]):
            remarks[j] = cells[0]
    return remarks


def _beside_named_objectives(table: Layout, candidates: list[int], named: list[int]) -> None:
    """Every other column must be known to be no objective."""
    familiar = _named(table, *FAMILIAR)
    for j in candidates:
        name = table.names[j]
        is_nitric_oxide = name == "NO" and table.has_fractions(j)
        if j not in named and (is_nitric_oxide or not (j in familiar or is_variable(name))):
            first, second = (table.names[k] for k in named[:2])
            _doubt(table, j, f"this may or may not be an objective, beside {first} and {second}")


def _is_identifier(table: Layout, j: int) -> bool:
    name = table.names[j]
    if not is_named(name, kinds.IDENTIFIER):
        return False
    if table.counts_rows(j):
        return True
    if name == "NO":  # a number, or nitric oxide
        if not table.has_fractions(j):
            _doubt(table, j, "this may number the rows, or be an objective")
        return False
    if table.has_fractions(j):
        _doubt(table, j, "its name is that of an index, but it holds fractions")
    return True


def _among_free_names(table: Layout, candidates: list[int]) -> list[int]:
    """The objectives, where no names such as f1 and f2 point them out."""
    candidates = [j for j in candidates if not _is_identifier(table, j)]
    rest = [j for j in candidates if not is_variable(table.names[j])]
    if not rest:  # R calls the columns of any matrix X1, X2, ...
        return candidates
    counters = [j for j in _named(table, kinds.COUNTER) if not table.has_fractions(j)]
    suspects = [j for j in rest if j in counters + _named(table, kinds.CONSTRAINT, kinds.BESIDE)]
    if suspects and (len(rest) - len(suspects) >= 2 or len(rest) < len(candidates)):
        _doubt(table, suspects[0], "by its name, this may be no objective")
    return rest


def _check_none_counts_rows(table: Layout, objectives: list[int]) -> None:
    """Beside two others, a column 1, 2, 3, ... is more often an index than an objective."""
    if len(objectives) < 3:
        return
    for j in objectives if table.names else objectives[:1]:
        if len(table.rows) >= FEW_ROWS and table.counts_rows(j):
            too_long_for_chance = len(table.rows) >= 10
            if too_long_for_chance or table.has_fractions(*objectives):
                _doubt(table, j, "this counts the rows, so it may be no objective")


def _in_natural_order(name: str) -> tuple[int, str]:
    """So that f2 follows f1, and f10 follows f9, wherever their columns stand."""
    return len(key_of(name)), key_of(name)


def _objectives(table: Layout, candidates: list[int]) -> list[int]:
    if table.names:
        named = [j for j in candidates if is_named(table.names[j], kinds.OBJECTIVE)]
        if len(named) >= 2:
            _beside_named_objectives(table, candidates, named)
            return sorted(named, key=lambda j: _in_natural_order(table.names[j]))
        candidates = _among_free_names(table, candidates)
    elif table.has_quoted_row_names():
        candidates = [j for j in candidates if j != 0]
    _check_none_counts_rows(table, candidates)
    return candidates


def find_columns(table: Layout, options: Options) -> Columns:
    chosen = [j for j, name in enumerate(table.names) if kinds.TRIAL_VALUE.fullmatch(name)]
    if options.columns is not None:
        chosen = indices_of(options.columns, table.names, table.width)
    elif len(chosen) < 2:
        chosen = []
    if options.runs is None:
        labels = _labels(table, chosen)
    else:
        labels = indices_of(options.runs, table.names, table.width)
    state = _state(table)
    constraints = [c for c in _declared_constraints(table) if c.column not in chosen]

    remarks = {}
    if not chosen and options.columns is None:
        spoken_for = {state, *labels, *(constraint.column for constraint in constraints)}
        spoken_for |= set(_named(table, kinds.ALGORITHM, kinds.PROBLEM, kinds.NOTE))
        spoken_for |= {j for j in _named(table, kinds.RUN) if not table.has_fractions(j)}
        candidates = [j for j in range(table.width) if j not in spoken_for]
        remarks = _remarks(table, candidates)
        candidates = [j for j in candidates if j not in remarks]
        if options.runs is None and not set(labels) & set(_named(table, kinds.RUN)):
            _check_none_names_runs(table, candidates)
        chosen = _objectives(table, candidates)

    if options.runs is None:
        _check_no_other_sets(table, labels, chosen)

    signs_assumed = not constraints
    if signs_assumed:
        taken = {*chosen, *labels, *remarks}
        constraints = [
            Constraint(j, high=0) for j in _named(table, kinds.CONSTRAINT) if j not in taken
        ]
    return Columns(chosen, labels, constraints, signs_assumed, state, remarks)
