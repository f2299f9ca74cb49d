"""A verdict as a table shows it.

The marks are characters that have a colour and a shape of their own, since GitHub drops styles.
"""

from collections.abc import Iterable

from modo.study.table import Marked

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


def marked(verdict: str, text: str | None = None, unsteady: bool = False) -> Marked:
    """The verdict's mark before a text, by default its name. Plain text gets the name instead."""
    dagger = UNSTEADY if unsteady else ""
    plain = verdict if text is None else f"{' / '.join(text.splitlines())} {verdict}"
    return Marked(plain + dagger, f"{MARKS[verdict]}{dagger} {text or verdict}")


def beside(first: object, second: object) -> str:
    """What follows a count: the second seeds' count where it differs, as " (11†)"."""
    return "" if second == first else f" ({second}{UNSTEADY})"


def legend(verdicts: Iterable[str], unsteady: bool = False) -> str:
    """What the marks of these verdicts mean."""
    present = set(verdicts)
    text = ", ".join(f"{mark} {verdict}" for verdict, mark in MARKS.items() if verdict in present)
    if unsteady:
        text += f"; {UNSTEADY} another verdict on a second set of seeds"
    return text + "."
