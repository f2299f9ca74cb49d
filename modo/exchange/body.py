"""The rows of a table as arrays, a piece at a time.

`_cell_by_cell` defines how a row is read, and finds the fault in a bad one. In a long file, pandas
takes every piece in which all is regular, and gives the same.
"""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modo.core.arrays import Flags, Floats, Ints
from modo.exchange import text as texts
from modo.exchange.columns import FINISHED, UNFINISHED, Columns, constraint_value, state_of
from modo.exchange.header import Layout
from modo.exchange.names import is_summary
from modo.exchange.notation import Notation, is_digits, is_number
from modo.exchange.text import Line, Lines

LONG_TEXT = 200_000  # characters. A shorter one is read before pandas is imported


class Piece(NamedTuple):
    """Each has an entry a row."""

    lines: Ints
    objectives: Floats
    labels: list[NDArray[np.object_]]
    finished: Flags
    infeasible: Flags


@dataclass(frozen=True)
class Body:
    table: Layout
    columns: Columns
    notation: Notation

    @cached_property
    def fewest_cells(self) -> int:
        """Under a header, a row may leave out the last cells that are not needed."""
        needed = max(self.columns.objectives + self.columns.labels) + 1
        return needed if self.table.names or self.columns.ragged else max(needed, self.table.width)

    def pieces(self, text: str) -> Iterator[Piece]:
        start = texts.offset_of(text, self.table.rows[0].number)
        gap = texts.gap_pattern(self.table.separator, self.table.header_line)
        # pandas pays for each column of each piece, so a wide table has larger ones.
        size = texts.PIECE_SIZE * int(np.clip(self.table.width // 50, 1, 16))
        for lines in texts.pieces(text, start, gap, size):
            piece = self._by_pandas(lines) if len(text) > LONG_TEXT else None
            yield piece or self._cell_by_cell(lines)

    def _fault(self, row: Line, j: int, cause: str) -> ValueError:
        return ValueError(f"line {row.number}, {self.table.title(j)}: {cause}")

    def _check_row(self, row: Line) -> None:
        cells = row.cells
        too_many = len(cells) > self.table.width and not self.columns.ragged
        if len(cells) < self.fewest_cells or too_many:
            expected = max(self.table.width, self.fewest_cells)
            raise ValueError(
                f"line {row.number}: it has {len(cells)} values, where {expected} are expected."
            )
        if any(map(is_summary, cells)):
            raise ValueError(f"line {row.number}: this is a summary row, and no point. Remove it.")
        if self.table.separator == "," and self.table.width >= 4 and all(map(is_digits, cells)):
            for cell in cells[1::2]:
                if re.match(r"0\d", cell):
                    raise ValueError(
                        f"line {row.number}: {cell!r} looks like the decimals of a number split "
                        "at its comma."
                    )
        for j in self.columns.labels:
            if not cells[j]:
                raise self._fault(row, j, "the value is missing. Fill it in, or pass runs=.")
        for j, remark in self.columns.remarks.items():
            if row.cell(j) != remark:
                raise self._fault(row, j, "the text changes. Name the objectives with columns=.")

    def _objective(self, row: Line, j: int) -> float:
        cell = row.cells[j]
        if self.notation.fits(cell):
            value = self.notation.value(cell)
            if math.isinf(value):
                raise self._fault(row, j, f"{cell!r:.50} is too large.")
            return value
        if is_number(cell):
            cause = f"{cell!r:.50} is not in the notation of the other numbers. Say which mark"
            raise self._fault(
                row, j, f"{cause} is the decimal one, with decimal='.' or decimal=','."
            )
        cause = f"{cell!r:.50} is not a finite number" if cell else "the value is missing"
        raise self._fault(
            row, j, f"{cause}. To leave a column out, name the objectives with columns=."
        )

    def _constraint(self, row: Line, j: int) -> float:
        value = constraint_value(row.cell(j), self.notation)
        if value is None and not self.columns.signs_assumed:
            cause = f"{row.cell(j)!r:.50} does not say whether the row is feasible"
            raise self._fault(row, j, f"{cause}. Pass infeasible='keep' to read every row.")
        return math.nan if value is None else value

    def _is_finished(self, row: Line) -> bool:
        if self.columns.state is None:
            return True
        cell = row.cell(self.columns.state)
        if state_of(cell) not in FINISHED | UNFINISHED:
            raise self._fault(row, self.columns.state, f"{cell!r:.50} is no state of a trial.")
        return state_of(cell) in FINISHED

    def _cell_by_cell(self, lines: Lines) -> Piece:
        columns = self.columns
        rows = texts.rows_of(lines.each(), self.table.separator)
        finished = np.zeros(len(rows), bool)
        objectives = np.zeros((len(rows), len(columns.objectives)))
        for i, row in enumerate(rows):
            if self._is_finished(row):
                self._check_row(row)
                finished[i] = True
                objectives[i] = [self._objective(row, j) for j in columns.objectives]
        infeasible = np.zeros(len(rows), bool)
        for constraint in columns.constraints:
            values = np.array([self._constraint(row, constraint.column) for row in rows])
            infeasible |= constraint.is_violated(values)
        return Piece(
            lines=np.array([row.number for row in rows], int),
            objectives=objectives,
            labels=[np.array([row.cell(j) for row in rows], object) for j in columns.labels],
            finished=finished,
            infeasible=infeasible,
        )

    @cached_property
    def _text_columns(self) -> list[int]:
        columns = self.columns
        return [j for j in (*columns.labels, *columns.remarks, columns.state) if j is not None]

    def _frame(self, text: str) -> Any:
        import pandas as pd

        first = self.table.rows[0]
        if not self._text_columns and re.search(r"\dD[-+]\d", first.text):  # Fortran's exponents
            text = text.replace("D+", "E+").replace("D-", "E-")
        # Before 3.1, the default parser may miss the last digit.
        is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
        exactness: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
        return pd.read_csv(
            io.BytesIO(text[1:].encode()),
            sep=r"\s+" if self.table.separator == " " else self.table.separator,
            header=None,
            decimal=self.notation.point or ".",
            dtype=dict.fromkeys(self._text_columns, object),
            keep_default_na=False,
            na_values=[""],
            skipinitialspace=True,
            low_memory=False,
            **exactness,
        )

    def _is_regular(self, frame: Any, lines: Lines) -> bool:
        """Whether every row has the right cells, and none needs a closer look."""
        columns = self.columns
        constraints = [constraint.column for constraint in columns.constraints]
        last_used = max([self.fewest_cells - 1, *constraints, *self._text_columns])
        if len(frame) != len(lines.numbers) or frame.shape[1] <= last_used:
            return False
        width = self.table.width
        if not columns.ragged:
            if frame.shape[1] > width and frame.iloc[:, width:].notna().any(axis=None):
                return False
            if not self.table.names and frame[width - 1].hasnans:
                return False
        kinds = [dtype.kind for dtype in frame.dtypes]
        allowed = "iuf" if self.notation.point else "iu"
        if any(kinds[j] not in allowed for j in columns.objectives):
            return False
        if self.table.separator == "," and width >= 4 and set(kinds) <= set("iuf"):
            if re.search(r",0\d", lines.text):
                return False
        worded = [frame[j].unique() for j, kind in enumerate(kinds) if kind == "O"]
        return not any(is_summary(str(cell)) for cells in worded for cell in cells.tolist())

    def _by_pandas(self, lines: Lines) -> Piece | None:
        """None if anything in these lines is irregular."""
        columns = self.columns
        try:
            frame = self._frame(lines.text)
        except (ValueError, OverflowError):
            return None
        if not self._is_regular(frame, lines):
            return None

        finished = np.ones(len(frame), bool)
        if columns.state is not None:
            states, codes = _categories(frame[columns.state])
            keys = [state_of(state) for state in states]
            if (codes < 0).any() or not set(keys[:-1]) <= FINISHED | UNFINISHED:
                return None
            finished = np.array([key in FINISHED for key in keys])[codes]
        objectives = frame[columns.objectives].to_numpy(float)
        if not np.isfinite(objectives).all() and not np.isfinite(objectives[finished]).all():
            return None

        labels = []
        for j in columns.labels:
            cells, codes = _categories(frame[j])
            if (cells == "")[codes].any():
                return None
            labels.append(cells[codes])
        for j, remark in columns.remarks.items():
            cells, codes = _categories(frame[j])
            if (cells != remark)[codes].any():
                return None

        infeasible = np.zeros(len(frame), bool)
        for constraint in columns.constraints:
            values = frame[constraint.column]
            if values.dtype.kind == "O":
                cells = values.astype(object).fillna("")
                values = [constraint_value(str(cell).strip(), self.notation) for cell in cells]
                if None in values:
                    return None
            infeasible |= constraint.is_violated(np.asarray(values, float))
        return Piece(lines.numbers, objectives, labels, finished, infeasible)


def _categories(column: Any) -> tuple[NDArray[np.object_], Ints]:
    """The distinct cells, and each row's place among them. An empty cell is the last, at -1."""
    codes, distinct = column.factorize()
    return np.array([*map(str.strip, distinct.tolist()), ""], object), codes
