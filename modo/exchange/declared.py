"""Files whose opening comments declare their columns: the MOEA Framework, COCO, Deb's NSGA-II."""

import math
import re
from dataclasses import replace

from modo.exchange.columns import Columns, Constraint
from modo.exchange.header import Layout
from modo.exchange.notation import NOTATIONS, is_number
from modo.exchange.options import Options, indices_of

MOEA_SIZE = re.compile(
    r"^# *(?:NumberOf)?(Variables|Objectives|Constraints) *= *([0-9]{1,9})[^\w\n]*$", re.MULTILINE
)
MOEA_CONSTRAINT = re.compile(r"^# *Constraint\.([0-9]{1,9})\.Definition *= *(.*)", re.MULTILINE)
MOEA_MAXIMISED = re.compile(r"^# *Objective\.\d+\.Definition *= *Maximize", re.MULTILINE)
MOEA_TOLERANCE = 1e-10  # its default
# Each of these is feasible exactly where the other is not.
MOEA_OPPOSITES = {
    "GreaterThan": "LessThanOrEqual",
    "LessThan": "GreaterThanOrEqual",
    "NotEqual": "Equal",
    "Outside": "Between",
}
COCO = re.compile(
    r"^% *(?:function|f) evaluations? *\|(?: *([0-9]{1,3}) objectives)?", re.MULTILINE
)
DEB = re.compile(
    r"^# of objectives = (\d{1,3}), # of constraints = (\d{1,9}), # of real_var = (\d{1,9}), "
    r"# of bits of bin_var = (\d{1,9}), constr_violation",
    re.MULTILINE,
)


class UnknownObjectivesError(ValueError):
    """The header does not say which columns are the objectives, but `columns=` can."""


def _moea_sizes(opening: str) -> dict[str, int]:
    sizes = {kind: int(size) for kind, size in MOEA_SIZE.findall(opening)}
    return sizes if "Objectives" in sizes else {}


def is_declared(opening: str) -> bool:
    return bool(_moea_sizes(opening) or COCO.search(opening) or DEB.search(opening))


def _moea_constraint(column: int, definition: str | None) -> Constraint:
    """From a definition such as LessThanOrEqual(0.0,1.0E-10). With none, 0 is feasible."""
    if definition is None:
        return Constraint(column, low=-MOEA_TOLERANCE, high=MOEA_TOLERANCE)
    call = re.match(r'(?:\w+\.)*(\w+)\((?:".*",)?([-+\d.,eE ]+)\)', definition)
    kind = MOEA_OPPOSITES.get(call[1], call[1]) if call else None
    cells = call[2].replace(" ", "").split(",") if call else []
    if call is None or kind not in MOEA_OPPOSITES.values() or not all(map(is_number, cells)):
        raise ValueError(
            f"the constraint {definition!r:.100} is not known, nor then which rows are feasible. "
            "Pass infeasible='keep' to read them all."
        )
    numbers = [NOTATIONS["."].value(cell) for cell in cells]
    n_bounds = 2 if kind == "Between" else 1
    bounds = numbers[:n_bounds]
    tolerance = numbers[n_bounds] if len(numbers) > n_bounds else MOEA_TOLERANCE
    return Constraint(
        column,
        low=-math.inf if kind == "LessThanOrEqual" else bounds[0] - tolerance,
        high=math.inf if kind == "GreaterThanOrEqual" else bounds[-1] + tolerance,
        outside=kind != call[1],
    )


def _moea_columns(opening: str, width: int, options: Options) -> Columns:
    """A row has the variables, the objectives and the constraints. Either end may be left out."""
    sizes = _moea_sizes(opening)
    n_var = sizes.get("Variables", 0)
    n_obj = sizes["Objectives"]
    n_constraints = sizes.get("Constraints", 0)
    if n_constraints == n_var > 0 and width == n_var + n_obj and "# Version" in opening:
        raise UnknownObjectivesError(
            "line 1: its rows leave out either the variables or the constraints. Name the "
            "objectives with columns=."
        )
    if width in (n_var + n_obj, n_var + n_obj + n_constraints):
        end = n_var + n_obj
    elif width in (n_obj, n_obj + n_constraints):
        end = n_obj
    else:
        raise UnknownObjectivesError(
            f"line 1: the header declares {n_var} variables and {n_obj} objectives, but rows "
            f"have {width} numbers. Name the objectives with columns=."
        )
    definitions = {int(number): text for number, text in MOEA_CONSTRAINT.findall(opening)}
    checked = [] if options.infeasible == "keep" else range(end, width)
    constraints = [_moea_constraint(j, definitions.get(j - end + 1)) for j in checked]
    return Columns(list(range(end - n_obj, end)), constraints=constraints)


def _as_declared(opening: str, width: int, options: Options) -> Columns:
    if coco := COCO.search(opening):
        if not coco[1]:
            raise UnknownObjectivesError(
                "this is COCO's log of an indicator. Read its archive (.adat), or name the "
                "objectives with columns=."
            )
        # A row has the evaluation's number, the objectives, and perhaps the variables.
        return Columns(list(range(1, 1 + int(coco[1]))), ragged=True)
    if deb := DEB.search(opening):
        sizes = [int(size) for size in deb.groups()]
        violation = Constraint(sum(sizes), low=0, high=0)
        return Columns(list(range(sizes[0])), constraints=[violation])
    return _moea_columns(opening, width, options)


def declared_columns(opening: str, table: Layout, options: Options, notes: list[str]) -> Columns:
    if MOEA_MAXIMISED.search(opening):
        notes.append(
            "The header declares maximised objectives, which such a file may store negated. "
            "They are read as stored."
        )
    try:
        columns = _as_declared(opening, table.width, options)
    except UnknownObjectivesError:
        if options.columns is None:
            raise
        columns = Columns([])
    if options.columns is not None:
        columns = replace(columns, objectives=indices_of(options.columns, table.names, table.width))
    if options.runs is not None:
        columns = replace(columns, labels=indices_of(options.runs, table.names, table.width))
    return columns
