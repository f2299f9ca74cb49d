"""Where the table in a text starts, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from modo.exchange import names as kinds
from modo.exchange.names import is_named, is_variable
from modo.exchange.notation import is_digits, is_fraction, is_number
from modo.exchange.options import Options
from modo.exchange.text import SEPARATORS, Line, has_point, split

# What stands in a column of numbers without being one, in a row that is still meant as a point.
DAMAGED = re.compile(r"[-+]?(nan|n/?a|inf(inity)?|null|#.+[!?A]|\*+|\d[\d.,]*\w?)", re.IGNORECASE)
UNITS = re.compile(r"|[\[(].*[\])]|[-:=]+")
# Numbers of a fixed width that have run together, as in 0.1E+00-0.2E+00.
RUN_TOGETHER = re.compile(r"[-+\d]*\.\d[\deEdD+-]*\.\d[\d.eEdD+-]*")
FEW_ROWS = 3  # up to so many, a pattern in the rows may be chance


@dataclass(frozen=True)
class Layout:
    separator: str
    rows: list[Line]  # a sample, from the first one on
    names: list[str]  # empty if there are none
    header_line: str = ""  # empty if the names stand in a comment

    @cached_property
    def width(self) -> int:
        return len(self.names) or usual_width(self.rows)

    def column(self, j: int) -> list[str]:
        return [row.cell(j) for row in self.rows]

    def title(self, j: int) -> str:
        """A column, for a message."""
        return f"column {self.names[j] if self.names and self.names[j] else j + 1}"

    def counts_rows(self, j: int) -> bool:
        """Whether a column has 0, 1, 2, ... or 1, 2, 3, ...: at its start, or in any order."""
        cells = self.column(j)
        for first in (0, 1):
            counting = [str(first + i) for i in range(len(cells))]
            if cells[:100] == counting[:100] or set(cells) == set(counting):
                return True
        return False

    def has_fractions(self, *columns: int) -> bool:
        return any(is_fraction(cell) for j in columns for cell in self.column(j))

    def has_quoted_row_names(self) -> bool:
        """R quotes the names of the rows, and no number."""
        first = self.column(0)
        if len(set(first)) < len(first) or self.has_fractions(0):
            return False
        return all(
            row.text.startswith('"') and row.text.count('"') < 2 * len(row.cells)
            for row in self.rows
        )


def usual_width(rows: list[Line]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _is_data(cells: list[str], width: int, numeric: list[int]) -> bool:
    """Whether a line is data, if perhaps damaged, rather than a title or a header."""
    values = [cells[j] for j in numeric if j < len(cells) and cells[j]]
    if values and all(is_number(value) or DAMAGED.fullmatch(value) for value in values):
        return True
    if any(RUN_TOGETHER.fullmatch(cell) for cell in cells):
        return True
    measures = [c for c in cells if is_number(c) and not re.fullmatch(r"\d{1,4}", c)]  # no "Run 3"
    if len(cells) == width and any(map(is_number, values)):
        return is_number(values[0]) or bool(measures)
    return len(measures) >= len(numeric)


def first_data(rows: list[Line]) -> tuple[int, int]:
    """Its place among the rows, and the usual width of the data."""
    data = [row for row in rows if has_point(row.cells)]
    if not data:
        first = next((row for row in rows if any(map(is_number, row.cells))), None)
        place = f"line {first.number} has one number, and " if first else ""
        raise ValueError(f"{place}no line holds two or more numbers.")
    width = usual_width(data[1:] or data)  # the first may be a header of numbers
    typical = [row.cells for row in data if len(row.cells) == width]
    numeric = [j for j in range(width) if 2 * sum(is_number(c[j]) for c in typical) >= len(typical)]
    start = next((i for i, row in enumerate(rows) if _is_data(row.cells, width, numeric)), 0)
    return start, width


def _is_numbering(cells: list[str]) -> bool:
    """Whether its numbers are 0, 1, ..., as pandas calls the columns that have no name."""
    numbers = [cell for cell in cells if is_number(cell)]
    return len(numbers) >= 2 and numbers == [str(j) for j in range(len(numbers))]


def _numbering_is_header(first: Line, below: Layout) -> bool:
    """Whether a first line such as 0,1 is a header. It may as well be the end of a front."""
    if not below.rows:
        return False
    if len(first.cells) == below.width - 1 and below.counts_rows(0):
        return True
    others = [j for j, cell in enumerate(first.cells) if not is_number(cell)]
    for j in others:
        if first.cells[j] not in below.column(j) and any(map(is_number, below.column(j))):
            return True
        if first.cells[j] and is_named(
            first.cells[j], kinds.RUN, kinds.ALGORITHM, kinds.PROBLEM, kinds.NOTE
        ):
            return True
    for j in set(range(len(first.cells))) - set(others):
        # pandas writes 1.0 in a column of fractions, and never 1.
        if below.has_fractions(j) and any(map(is_digits, below.column(j))):
            return False
    raise _doubt_of_header(first)


def _doubt_of_header(first: Line) -> ValueError:
    return ValueError(
        f"line {first.number}: this may be a point, or numbered columns. Pass header=True or False."
    )


def _is_odd_one_out(first: Line, below: Layout) -> bool:
    """Whether the only whole numbers are a first line such as 1,2 or 2030,2050, or the size."""
    if len(below.rows) < FEW_ROWS or not all(map(is_digits, first.cells)):
        return False
    if any(is_digits(cell) for row in below.rows for cell in row.cells):
        return False
    numbers = [int(cell) for cell in first.cells]
    is_rising = all(before < after for before, after in pairwise([0, *numbers]))
    return is_rising or numbers == [len(below.rows), below.width]


def _is_units(row: Line) -> bool:
    return all(UNITS.fullmatch(cell) for cell in row.cells)


def _header_above(above: list[Line], width: int, separator: str) -> Line | None:
    """The line that has a name for every column. A line of units may stand under it."""
    for row in above[::-1][:2]:
        if separator == " " and len(row.cells) != width:  # aligned names may hold single spaces
            row = row._replace(cells=re.split(r"\s{2,}|\t", row.text.strip()))
        # Rows may leave their last cells empty, unless spaces separate them.
        fits = len(row.cells) == width or (separator != " " and len(row.cells) > width)
        may_hold_numbers = _is_numbering(row.cells) or (separator != " " and width > 2)
        if fits and (may_hold_numbers or not any(map(is_number, row.cells))):  # no "Run 1"
            if row.number == above[0].number or not _is_units(row):
                return row
    return None


def _lacks_name_of_row_names(line: Line, table: Layout, header: bool | None) -> bool:
    """Whether a line is a header that has no name for the first column, as R writes it."""
    if not 2 <= len(line.cells) == table.width - 1 or _is_units(line):
        return False
    has_blank_last_name = table.separator != " " and line.text.endswith(table.separator)
    if has_blank_last_name or any(map(is_number, line.cells)):
        return False
    if header:
        return True
    first = table.column(0)
    if len(set(first)) < len(first) or any(is_number(c) and not is_digits(c) for c in first):
        return False
    if table.has_quoted_row_names() or not any(map(is_number, first)):
        return True
    if table.separator == " " and any(cell.endswith((":", ",")) for cell in line.cells):
        return False  # a title
    objectives_named = all(is_named(cell, kinds.OBJECTIVE) for cell in line.cells)
    if table.counts_rows(0) and (objectives_named or table.has_fractions(*range(1, table.width))):
        return True
    raise ValueError(
        f"line {line.number}: the header has {len(line.cells)} columns, but the data has "
        f"{table.width}. If the rows begin with their names, as R writes them, pass header=True. "
        "If that line is a title, pass header=False."
    )


def _names_in_comment(comment: str, table: Layout, options: Options) -> list[str]:
    """A header as numpy.savetxt writes it: as a comment, with any separator. Or nothing."""
    text = re.sub(r"^[#%/\s]*(\w+:\s)?", "", comment)  # less an opening such as "columns:"
    splits = [split(text, separator) for separator in (table.separator, *SEPARATORS)]
    splits.append(re.split(r"\s{2,}", text.strip()))
    width = table.width
    for names in splits:
        if len(names) != width or any(map(is_number, names)):
            continue
        names = [name.rstrip(",;") for name in names]
        if options.header or any(name in names for name in _names_asked_for(options)):
            return names
        # A remark may have as many words as there are columns, so the names must mean something.
        if any(is_named(name, kinds.OBJECTIVE) or is_variable(name) for name in names):
            if not any(re.fullmatch(r"[^\w]+|vs\.?|versus|against|and|of", n) for n in names):
                return names
        counting = kinds.RUN, kinds.ALGORITHM, kinds.PROBLEM, kinds.IDENTIFIER, kinds.COUNTER
        counters = [j for j, name in enumerate(names) if name and is_named(name, *counting)]
        if width > 2 and counters and not table.has_fractions(*counters):
            return names
    return []


def _names_asked_for(options: Options) -> list[str]:
    asked: list[int | str | None] = []
    for columns in (options.columns, options.runs):
        asked += [columns] if isinstance(columns, str | int | None) else list(columns)
    return [column for column in asked if isinstance(column, str)]


def _check_no_variables_are_named(lines: list[str], table: Layout) -> None:
    """A line above the data that names variables, but not column by column, leaves a doubt."""
    for line in lines:
        words = set(re.findall(r"\w+", line))
        variables = sorted(word for word in words if is_named(word, kinds.VARIABLE))
        objectives = [word for word in words if is_named(word, kinds.OBJECTIVE)]
        if {"variables", "objectives"} <= set(map(str.lower, words)):
            if str(table.width) not in words:
                variables.append("variables")
        if variables and 2 < table.width != len(objectives):
            raise ValueError(
                f"line {table.rows[0].number}: a line above it mentions {variables[0]}, so not all "
                f"{table.width} columns may be objectives. Name those with columns=."
            )


def _without_header(
    table: Layout, above: list[Line], comments: list[str], options: Options
) -> Layout:
    """A table that has no line of names: they may stand in a comment."""
    cells = above[-1].cells if above and table.separator != " " else []
    if len(cells) > 1 and all(len(cell.split()) == 1 for cell in cells):
        raise ValueError(
            f"line {above[-1].number}: the header has {len(cells)} columns, but the data has "
            f"{table.width}. If that line is a title, pass header=False."
        )
    nearest = comments[::-1]
    for comment in nearest:
        if names := _names_in_comment(comment, table, options):
            return replace(table, names=names)
    if options.columns is None:
        _check_no_variables_are_named(nearest, table)
    return table


def _under(header: Line, table: Layout, names: list[str]) -> Layout:
    """Where runs were appended to one file, the header comes again."""
    others = [row for row in table.rows if row.cells != header.cells]
    if all(map(is_number, header.cells)) and any(is_digits(row.cells[-1]) for row in others):
        return replace(table, names=names)  # among whole numbers, a second 0,1 is a point
    if not others:
        raise ValueError("there are no rows under the header.")
    return replace(table, rows=others, names=names, header_line=header.text)


def find_table(rows: list[Line], separator: str, opening: list[str], options: Options) -> Layout:
    """`opening` has the last lines above the data that are not empty, comments and titles alike."""
    start, width = first_data(rows)
    above = rows[:start]
    first = rows[start]
    table = Layout(separator, rows[start:], names=[])
    below = Layout(separator, rows[start + 1 :], names=[])
    is_numbering = _is_numbering(first.cells)

    if options.header is False:
        has_blank_corner = is_numbering and not first.cells[0]
        return _under(first, below, first.cells) if has_blank_corner else table

    if above and _lacks_name_of_row_names(above[-1], table, options.header):
        return _under(above[-1], table, ["", *above[-1].cells])
    if header := _header_above(above, width, separator):
        is_second_level = is_numbering and not first.cells[0]  # of pandas' MultiIndex
        return _under(header, below if is_second_level else table, header.cells)

    if options.header is None:
        commented = _without_header(table, above, opening, options)
        if commented.names:
            return commented
        if _is_odd_one_out(first, below):
            raise _doubt_of_header(first)
        if not (is_numbering and _numbering_is_header(first, below)):
            return table
    elif not is_numbering:
        commented = _without_header(table, above, opening, options)
        if commented.names or above:
            return commented
    lacks_corner = bool(below.rows) and len(first.cells) == below.width - 1
    return _under(first, below, [""] * lacks_corner + first.cells)
