"""What a table's cells hold, and how the numbers of a column line up."""

import copy
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Self


class Text(str):
    """A cell. As a string it is what a CSV file holds; the other forms show `shown` and `mark`."""

    shown: str
    mark: str = ""
    value: float | None = None  # of a number, or the mean that stands before its deviation
    is_bold: bool = False

    def __new__(cls, plain: str, shown: str | None = None, value: float | None = None) -> Self:
        text = super().__new__(cls, plain)
        text.shown = " ".join((plain if shown is None else shown).split())
        text.value = value
        return text


def number(value: float, digits: int = 4, notation: str = "general") -> Text:
    """To so many significant digits; but a large number is written out, up to a billion."""
    if math.isnan(value):
        return Text("-", value=value)
    if notation == "scientific":  # as the field writes it, 1.23e-2
        return Text(re.sub(r"(e.)0", r"\1", f"{value:.{digits - 1}e}"), value=value)
    rounded = f"{value:.{digits}g}"
    if 10**digits <= abs(float(rounded)) and abs(value) < 1e9:
        rounded = f"{value:,.0f}"
    return Text(rounded, value=value)


def formatted(value: float, spec: str) -> Text:
    return Text(format(value, spec), value=value)


def with_deviation(mean: float, sd: float, digits: int = 4, notation: str = "general") -> Text:
    spread = "" if math.isnan(sd) else f" ({number(sd, 2, notation)})"
    return Text(number(mean, digits, notation) + spread, value=mean)


def as_text(cell: Any) -> Text:
    if isinstance(cell, Text):
        return cell
    if isinstance(cell, float):
        return number(cell)
    return Text(str(cell), value=cell if isinstance(cell, int) else None)


def bold(cell: Text, wanted: bool = True) -> Text:
    cell = copy.copy(cell)
    cell.is_bold = wanted
    return cell


class Padding(NamedTuple):
    """How many digits' widths a number needs before it, after it, and after its deviation."""

    before: int = 0
    between: int = 0
    after: int = 0


def _lengths(cell: Text) -> tuple[int, int, int]:
    mean, _, deviation = cell.shown.partition(" ")
    integer = len(re.split(r"[.e%]", mean)[0])
    return integer, len(mean) - integer, len(deviation)


def paddings(column: Sequence[Text]) -> list[Padding]:
    """What puts a column's decimal points, deviations and marks below one another."""
    lengths = [_lengths(cell) for cell in column if cell.value is not None]
    most = [max(part) for part in zip(*lengths, strict=True)]
    return [
        Padding()
        if cell.value is None
        else Padding(*(wanted - own for wanted, own in zip(most, _lengths(cell), strict=True)))
        for cell in column
    ]
