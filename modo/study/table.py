"""A table that shows itself in a notebook, and exports to CSV, Markdown, LaTeX and pandas."""

import csv
import io
import math
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from modo.core.checks import checked_int
from modo.core.files import PathLike, write_text
from modo.study import latex
from modo.study.cells import Padding, Text, as_text, paddings

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = r"([-+]?(\d[\d.,]*(e[-+]?\d+)?|inf)%?|-)"
_MEASUREMENT = re.compile(rf"{_NUMBER}( \({_NUMBER}\))?")  # a value, or a mean and its deviation
_STAND_INS = {"≈": "=", "−": "-", "ε": "eps"}


def escape_markdown(text: str) -> str:
    plain = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", " ".join(text.split()))
    return plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _markdown(cell: Text, padding: Padding) -> str:
    text = escape_markdown(cell.shown)
    if cell.is_bold:
        text = f"**{text}**"
    return f"{'&numsp;' * padding.before}{text} {cell.mark}".strip()


def _plain(cell: Text, padding: Padding) -> str:
    if cell.value is None:
        return cell.shown
    mean, space, deviation = cell.shown.partition(" ")
    before, between, after = (" " * count for count in padding)
    return f"{before}{mean}{between}{space}{deviation}{after} {cell.mark}".rstrip()


def _printable(text: str) -> str:
    """With stand-ins for what standard output could not encode, as in a file on Windows."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = (c for c in set(text) if not c.encode(encoding, "ignore"))
    return text.translate({ord(c): _STAND_INS.get(c, ascii(c)[1:-1]) for c in lacking})


def escape_formula(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    looks_like_formula = re.match(r"\s*[=+\-@]\s*\S", text)
    return "'" + text if looks_like_formula and not _MEASUREMENT.fullmatch(text) else text


class Table:
    """Each row maps a column's name to its cell. A `tally` is a last row that sums up."""

    def __init__(
        self,
        rows: Iterable[Mapping[str, Any]],
        caption: str = "",
        tally: Mapping[str, Any] | None = None,
    ) -> None:
        given = [*rows, tally] if tally else list(rows)
        self.columns = list(dict.fromkeys(name for row in given for name in row))
        self.rows = [[as_text(row.get(name, "")) for name in self.columns] for row in given]
        self.caption = caption
        self._has_tally = bool(tally)

    def _padded(self) -> list[list[tuple[Text, Padding]]]:
        """The headings, and then the rows."""
        headings = list(map(as_text, self.columns))
        columns = zip(headings, *self.rows, strict=True)
        padded = (zip(column, paddings(column), strict=True) for column in columns)
        return list(map(list, zip(*padded, strict=True)))

    def _label_count(self) -> int:
        """How many columns name a row: those before the first with a number, and at least one."""
        columns = enumerate(zip(*self.rows, strict=True))
        numeric = (j for j, column in columns if any(cell.value is not None for cell in column))
        return max(next(numeric, 1), 1)

    def to_frame(self) -> "pd.DataFrame":
        """The unrounded numbers, under the CSV file's names. Deviations and marks are left out."""
        import pandas as pd

        def entry(cell: Text) -> Any:
            return (str(cell) or math.nan) if cell.value is None else cell.value

        rows = self.rows[:-1] if self._has_tally else self.rows
        names = list(map(str, self.columns))
        frame = pd.DataFrame([list(map(entry, row)) for row in rows], columns=names)
        return frame.set_index(names[: self._label_count()]) if names else frame

    def to_csv(self) -> str:
        """The table as the text of a CSV file, without its caption."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(escape_formula, self.columns))
        writer.writerows(map(escape_formula, row) for row in self.rows)
        return text.getvalue()

    def to_markdown(self) -> str:
        """The caption and the table, as GitHub and Jupyter show them."""
        rows = [[_markdown(*cell) for cell in row] for row in self._padded()]
        if rows:
            rows.insert(1, [":--"] * len(self.columns))
        table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        return f"{escape_markdown(self.caption)}\n\n{table}" if self.caption else table

    def to_latex(
        self,
        *,
        caption: str | None = None,
        label: str | None = None,
        booktabs: bool = False,
        page: tuple[float, float] | None = None,
        columns: int | None = None,
        escape: bool = True,
        legend: bool = True,
    ) -> str:
        """A `tabular` that needs no package, or several if one would not fit a page.

        With a caption, a label, `booktabs` or `columns` it is a float.

        Args:
            caption: what the float's caption opens with.
            label: the float's name, for references to it.
            booktabs: whether the rules are those of the package booktabs.
            page: the width and height of the page's text in points, by default the article class's.
            columns: the page's columns, 1 or 2. With 2, a table too wide for one is a `table*`.
            escape: whether `caption` is plain text. With False it is LaTeX.
            legend: whether the caption ends with the table's own, which explains its marks.
        """
        count = 1 if columns is None else checked_int("columns", columns, 1, 2)
        page = latex.PAGES[count] if page is None else page
        layout = latex.Layout(self._padded(), self._label_count(), self._has_tally, booktabs, page)
        if caption is None and label is None and columns is None and not booktabs:
            return layout.bare(self.caption)
        text = latex.escape(caption or "") if escape else (caption or "").strip()
        if legend:
            stop = "" if text[-1:] in ".!?:" else "."
            text = f"{text}{stop} {latex.escape(self.caption)}".strip()
        return layout.floats(text, label, count)

    def save(self, stem: PathLike) -> None:
        """Write stem.csv, stem.md and stem.tex."""
        write_text(f"{Path(stem)}.csv", self.to_csv())
        write_text(f"{Path(stem)}.md", self.to_markdown())
        write_text(f"{Path(stem)}.tex", self.to_latex())

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def __repr__(self) -> str:
        rows = [[_printable(_plain(*cell)) for cell in row] for row in self._padded()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([_printable(self.caption), *lines]).strip()
