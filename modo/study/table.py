"""A table of text that shows itself in a notebook, and exports to CSV, Markdown and LaTeX."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from modo.core.files import PathLike, write_text

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi circ pi "
    "rho varsigma sigma tau upsilon varphi chi psi omega"
).split()  # in Unicode's order
_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{chr(ord("α") + i): f"$\\{name}$" for i, name in enumerate(_GREEK)},
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "Δ": r"$\Delta$",
    "†": r"$\dagger$",
    "✅": r"$\surd$",
    "🔷": r"$\diamondsuit$",
    "🔻": r"$\bigtriangledown$",
    "🟡": r"$\circ$",
    "🔧": r"$\ast$",
    "🚫": r"$\oslash$",
    "❌": r"$\times$",
}
_NUMBER = r"([-+]?(\d[\d.,]*(e[-+]?\d+)?|inf)%?|-)"
_MEASUREMENT = re.compile(rf"{_NUMBER}( \({_NUMBER}\))?")  # a value, or a mean and its deviation
WIDE_COLUMN = 50  # characters, past which LaTeX wraps a column


class Bold(str):
    """A cell to set in bold."""


class Marked(str):
    """A cell that Markdown and LaTeX show in another form, which may have several lines."""

    shown: str

    def __new__(cls, plain: str, shown: str) -> Self:
        cell = super().__new__(cls, plain)
        cell.shown = shown
        return cell


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits; but a large number is written out, up to a billion."""
    if math.isnan(value):
        return "-"
    rounded = f"{value:.{digits}g}"
    if 10**digits <= abs(float(rounded)) and abs(value) < 1e9:
        return f"{value:,.0f}"
    return rounded


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return number(value) if isinstance(value, float) else str(value)


def _markdown(text: str) -> str:
    if isinstance(text, Marked):
        return "<br>".join(map(_markdown, text.shown.splitlines()))
    plain = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", " ".join(text.split()))
    plain = plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f"**{plain}**" if isinstance(text, Bold) else plain


def _latex(text: str) -> str:
    if isinstance(text, Marked):
        lines = r"\\".join(map(_latex, text.shown.splitlines()))
        return rf"\shortstack[r]{{{lines}}}"
    plain = "".join(_LATEX.get(c, c) for c in " ".join(text.split())).replace("--", "-{}-")
    return rf"\textbf{{{plain}}}" if isinstance(text, Bold) else plain


def escape_formula(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    looks_like_formula = re.match(r"\s*[=+\-@]\s*\S", text)
    return "'" + text if looks_like_formula and not _MEASUREMENT.fullmatch(text) else text


class Table:
    """Each row maps a column's name to its cell."""

    def __init__(self, rows: Iterable[Mapping[str, Any]], caption: str = "") -> None:
        given = list(rows)
        self.columns = list(dict.fromkeys(name for row in given for name in row))
        self.rows = [[_text(row.get(name, "")) for name in self.columns] for row in given]
        self.caption = caption

    def _widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(self.columns, *self.rows, strict=True)]

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(map(escape_formula, row) for row in [self.columns, *self.rows])
        return text.getvalue()

    def to_markdown(self) -> str:
        rule = ["---"] * len(self.columns)
        rows = [self.columns, rule, *self.rows] if self.rows else []
        table = "".join(f"| {' | '.join(map(_markdown, row))} |\n" for row in rows)
        return f"{_markdown(self.caption)}\n\n{table}" if self.caption else table

    def to_latex(self) -> str:
        """A `tabular` that needs no package. The caption is a comment above it."""
        head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [self.columns, *self.rows])
        layout = "".join("p{6cm}" if width > WIDE_COLUMN else "l" for width in self._widths())
        lines = [
            f"% {_latex(self.caption)}",
            rf"\begin{{tabular}}{{{layout or 'l'}}}",
            r"\hline",
            head,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def save(self, stem: PathLike) -> None:
        """Write stem.csv, stem.md and stem.tex."""
        write_text(f"{Path(stem)}.csv", self.to_csv())
        write_text(f"{Path(stem)}.md", self.to_markdown())
        write_text(f"{Path(stem)}.tex", self.to_latex())

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def __repr__(self) -> str:
        widths = self._widths()
        rows = [self.columns, *self.rows]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([self.caption, *lines]).strip()
