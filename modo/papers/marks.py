"""A verdict as a table shows it.

The marks are characters that have a colour and a shape of their own, since GitHub drops styles.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from modo.study.table import Marked, Table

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
}
UNSTEADY = "†"


class Judged(Marked):
    """A cell with a verdict's mark. A table's legend is made from those that it holds."""

    verdict: str
    unsteady: bool  # whether a second set of seeds gives another verdict
    reason: str = ""  # why it is not comparable


def marked(verdict: str, text: str | None = None, unsteady: bool = False) -> Judged:
    """The verdict's mark before a text, by default its name. Plain text gets the name instead."""
    dagger = UNSTEADY if unsteady else ""
    plain = verdict if text is None else f"{' / '.join(text.splitlines())} {verdict}"
    cell = Judged(plain + dagger, f"{MARKS[verdict]}{dagger} {text or verdict}")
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
