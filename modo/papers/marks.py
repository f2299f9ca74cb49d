"""A verdict as a table shows it.

The marks are characters that have a colour and a shape of their own, since GitHub drops styles.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from modo.study.cells import Text
from modo.study.table import Table

MARKS = {
    "matches": "✅",
    "better": "🔷",
    "worse": "🔻",
    "inconclusive": "🟡",
    "calibrated": "🔧",
    "not comparable": "🚫",
    "holds": "✅",
    "partly": "🟡",
    "fails": "❌",
    "untested": "🔧",
}
UNSTEADY = "†"


class Judged(Text):
    """A cell with a verdict's mark. A table's legend is made from those that it holds."""

    verdict: str
    unsteady: bool  # whether a second set of seeds gives another verdict
    reason: str = ""  # why it is not comparable


def marked(verdict: str, number: Text | None = None, unsteady: bool = False) -> Judged:
    """A number with the verdict's mark, or else the verdict's name. A CSV file has the name."""
    dagger = UNSTEADY if unsteady else ""
    if number is None:
        cell = Judged(verdict + dagger, f"{MARKS[verdict]}{dagger} {verdict}")
    else:
        cell = Judged(f"{number} {verdict}{dagger}", number.shown, number.value)
        cell.mark = MARKS[verdict] + dagger
    cell.verdict = verdict
    cell.unsteady = unsteady
    return cell


def beside(first: object, second: object) -> str:
    """What follows a count: the second seeds' count where it differs, as " (11†)"."""
    return "" if second == first else f" ({second}{UNSTEADY})"


def legend(verdicts: Iterable[str], unsteady: bool) -> str:
    """What the marks of these verdicts mean."""
    present = set(verdicts)
    text = ", ".join(f"{mark} {verdict}" for verdict, mark in MARKS.items() if verdict in present)
    if unsteady:
        text += f"; {UNSTEADY} another verdict on a second set of seeds"
    return text and f"{text}."


def with_legend(rows: Iterable[Mapping[str, Any]], caption: str) -> Table:
    """A table whose caption ends with what its marks mean."""
    table = Table(rows)
    cells = [cell for row in table.rows for cell in row if isinstance(cell, Judged)]
    marks = legend((cell.verdict for cell in cells), any(cell.unsteady for cell in cells))
    reasons = dict.fromkeys(cell.reason for cell in cells)
    table.caption = " ".join(filter(None, [caption, marks, *reasons]))
    return table
