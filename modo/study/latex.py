"""Set a table in LaTeX, in as many parts as it needs to fit the page of the article class."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache

import numpy as np

from modo.study.cells import Padding, Text

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi circ pi "
    "rho varsigma sigma tau upsilon varphi chi psi omega"
).split()  # in Unicode's order
_LATEX = {
    **{c: "\\" + c for c in "&%#_{}"},
    **{chr(ord("α") + i): f"$\\{name}$" for i, name in enumerate(_GREEK)},
    **{c: f"$\\{_GREEK[ord(c) - ord('Α')].removeprefix('var').title()}$" for c in "ΓΔΘΛΞΠΣΥΦΨΩ"},
    "ϵ": r"$\epsilon$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "$": r"$\$$",  # the text font's is a bitmap in some installations
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "−": "$-$",
    "≈": r"$\approx$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "†": r"$\dagger$",
    "✅": r"$\surd$",
    "🔷": r"$\diamondsuit$",
    "🔻": r"$\bigtriangledown$",
    "🟡": r"$\circ$",
    "🔧": r"$\ast$",
    "🚫": r"$\oslash$",
    "❌": r"$\times$",
}
# What pdflatex can set with no package: these, and Latin letters with these accents.
_LETTERS = "ßøØłŁæÆœŒ–—‘’“”…ı¡¿·°£€§©÷←↑↓•"
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}

# In points, with type of 10 points. A page is the text block of the article class.
PAGES = {1: (345, 550), 2: (469, 550)}  # by its columns
COLUMN_GAP = 24  # ACM's, which is wider than IEEE's and the article class's
SLACK = 3, 50  # for errors in these estimates, and the space around a float
EM, LINE, INDENT = 10, 12, 15
GAP, SMALL_GAP = 12, 8  # between two columns
ROW_SPACING = 3  # where cells have several lines
SMALL = rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{SMALL_GAP // 2}pt}}"
DIGIT, SYMBOL = 5, 8.9  # the width of a digit, and at most that of a symbol
BOLD = 1.16  # how much wider bold type is
SMALL_WIDTH, SMALL_HEIGHT = 0.86, 0.8  # of \footnotesize, as a share of the usual size
# The widths at which a long text may be wrapped,
TEXT_WIDTHS = math.inf, 220, 170, 150, 130, 115, 100, 90, 80, 70
SPLIT_TEXT_WIDTH = 115  # and that at which it is, if the table must be split anyway
MIN_HEADING_WIDTH = 50
LONG_WORD = re.compile(r"\w{40,}")  # which may be wider than a line, and so breaks anywhere
BETWEEN = "\n\n\\medskip\n"  # two parts

Cell = tuple[Text, Padding]


def _character(c: str) -> str:
    """LaTeX for any character. One that pdflatex lacks is shown there by its code."""
    is_accented = c < "\u0180" and _ACCENTED.fullmatch(unicodedata.normalize("NFD", c))
    if c in _LATEX or " " <= c <= "~" or c in _LETTERS or is_accented:
        return _LATEX.get(c, c)
    if (usual := unicodedata.normalize("NFKC", c)) != c:  # such as the micro sign, or a superscript
        script = _SCRIPTS.get(unicodedata.decomposition(c).split()[0], "")
        return f"{script}{{{escape(usual)}}}"
    return rf"\ifdefined\Umathchar {c * c.isprintable()}\else{{[U+{ord(c):04X}]}} \fi{{}}"


def escape(text: str) -> str:
    plain = "".join(map(_character, " ".join(unicodedata.normalize("NFC", text).split())))
    plain = LONG_WORD.sub(lambda word: r"\allowbreak{}".join(word[0]), plain)
    return re.sub(r'"([^"]*)"', r"``\1''", re.sub("-(?=-)", "-{}", plain))


@cache
def _character_width(character: str) -> float:
    """In Computer Modern, of which matplotlib has a copy."""
    from matplotlib.font_manager import findfont, get_font

    if code := re.search(r"\[U\+\w+\]", _character(character)):
        return _width(f"{code[0]} ")
    if character in _LATEX or not character.isascii():
        return SYMBOL
    font = get_font(findfont("cmr10"))
    font.set_size(10, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 2**16


def _width(text: str) -> float:
    return sum(map(_character_width, text))


def _wrapped(text: str, width: float) -> list[str]:
    """Lines that break at spaces, and within a word only if that alone is too wide."""
    lines = [""]
    for word in text.split():
        if _width(f"{lines[-1]} {word}".strip()) <= width:
            lines[-1] = f"{lines[-1]} {word}".strip()
            continue
        lines.append("")
        for character in word:
            if _width(lines[-1] + character) > width:
                lines.append("")
            lines[-1] += character
    return list(filter(None, lines))


def _cell_width(cell: Cell) -> float:
    text, padding = cell
    shown = _width(text.shown) * (BOLD if text.is_bold else 1)
    return shown + DIGIT * sum(padding) + (_width(f" {text.mark}") if text.mark else 0)


def _number(cell: Cell) -> str:
    text, padding = cell
    before, between, after = (rf"\phantom{{{'0' * count}}}" if count else "" for count in padding)
    mean, space, deviation = escape(text.shown).partition(" ")
    mean = re.sub("^-", "$-$", mean)
    if text.is_bold:
        mean = rf"\textbf{{{mean}}}"
    mark = f"{after} {escape(text.mark)}".replace(" +", " $+$") if text.mark else ""
    return f"{before}{mean}{between if space or mark else ''}{space}{deviation}{mark}"


class _Column:
    """A column's cells in LaTeX, with long texts wrapped, and the lines that each takes."""

    def __init__(self, cells: tuple[Cell, ...], text_width: float) -> None:
        (heading, _), *body = cells
        numbers = [_cell_width(cell) for cell in body if cell[0].value is not None]
        texts = [min(_cell_width(cell), text_width) for cell in body if cell[0].value is None]
        unbroken = [text.shown for text, _ in cells if text.value is None]
        words = [min(_width(word), SPLIT_TEXT_WIDTH) for word in " ".join(unbroken).split()]
        short_heading = min(_width(heading.shown), MIN_HEADING_WIDTH)
        self.width = math.ceil(max([short_heading, *words, *numbers, *texts]))
        lines = list(map(escape, _wrapped(heading.shown, self.width)))
        stacked = r"\\".join(lines)
        self.cells = [rf"\shortstack[l]{{\strut {stacked}}}" if len(lines) > 1 else stacked]
        self.lines = [len(lines)]
        for cell in body:
            self._add(cell)

    def _add(self, cell: Cell) -> None:
        text, _ = cell
        lines = [f"{text.shown} {text.mark}"]
        if text.value is None:
            lines = _wrapped(lines[0], self.width)
        source = r"\\".join(map(escape, lines)) if text.value is None else _number(cell)
        if len(lines) > 1:
            source = rf"\parbox[t]{{{self.width / EM}em}}{{\raggedright {source}\strut}}"
        self.cells.append(source)
        self.lines.append(len(lines))


def _total_width(columns: list[_Column], gap: float) -> float:
    return sum(column.width + gap for column in columns) - gap


class Layout:
    """`rows` begin with the headings. The first `labels` columns are repeated in each part."""

    def __init__(
        self,
        rows: list[list[Cell]],
        labels: int,
        has_tally: bool,
        booktabs: bool,
        page: tuple[float, float],
    ) -> None:
        self._rows = rows
        self._labels = labels
        self._width, self._height = (size - slack for size, slack in zip(page, SLACK, strict=True))
        self._has_tally = has_tally
        self._rules = ("toprule", "midrule", "bottomrule") if booktabs else ("hline",) * 3

    def _blocks(self, width: float, gap: float) -> list[list[_Column]]:
        """All columns together, if wrapping allows that, or else groups of them."""
        cells = list(zip(*self._rows, strict=True))
        for text_width in TEXT_WIDTHS:
            columns = [_Column(column, min(text_width, width)) for column in cells]
            if _total_width(columns, gap) <= width:
                return [columns]
        columns = [_Column(column, SPLIT_TEXT_WIDTH) for column in cells]
        labels, rest = columns[: self._labels], columns[self._labels :]
        for count in range(2, len(rest) + 1):
            size = math.ceil(len(rest) / count)
            blocks = [labels + rest[start : start + size] for start in range(0, len(rest), size)]
            if all(_total_width(block, gap) <= width for block in blocks):
                return blocks
        return [[*labels, column] for column in rest] or [labels]

    def _tabular(self, columns: list[_Column], rows: list[int], spacing: int) -> str:
        top, middle, bottom = (f"\\{rule}" for rule in self._rules)
        lines = [rf"\begin{{tabular}}{{@{{}}{'l' * len(columns)}@{{}}}}", top]
        for row in [0, *rows]:
            if row == rows[0] or (self._has_tally and row == len(self._rows) - 1):
                lines.append(middle)
            end = rf" \\[{spacing}pt]" if spacing and row else r" \\"
            lines.append(" & ".join(column.cells[row] for column in columns) + end)
        return "\n".join([*lines, bottom, r"\end{tabular}"])

    def _parts(self, width: float, height: float, gap: float) -> list[tuple[str, int]]:
        """Tabulars that are no larger than this, each with its height."""
        parts = []
        blocks = self._blocks(width, gap) if len(self._rows) > 1 else []
        for columns in blocks:
            shown = list(range(1, len(self._rows)))
            if columns is not blocks[0]:  # a later part leaves out the rows that are empty in it
                shown = [row for row in shown if any(c.cells[row] for c in columns[self._labels :])]
            lines = [max(counts) for counts in zip(*(c.lines for c in columns), strict=True)]
            spacing = ROW_SPACING if max(lines[1:]) > 1 else 0
            heights = [LINE * count + spacing for count in lines]
            for rows in self._pages(shown, heights, height - heights[0]):
                used = LINE + sum(heights[row] for row in [0, *rows])  # with the rules and a gap
                parts.append((self._tabular(columns, rows, spacing), used))
        return parts

    def _pages(self, waiting: list[int], heights: list[int], room: float) -> Iterator[list[int]]:
        """The rows, in parts of about equal height.

        Those with the same first cell, such as ours and the published one, stay together.
        """
        while waiting:
            ends = np.cumsum([heights[row] for row in waiting])
            even_share = ends[-1] / max(math.ceil(ends[-1] / max(room, LINE)), 1)
            end = max(min((ends <= room).sum(), (ends < even_share).sum() + 1), 1)
            names = [self._rows[row][0][0] for row in waiting]
            if end < len(waiting) and names[end] != names[0]:
                while names[end - 1] == names[end]:
                    end -= 1
            yield waiting[:end]
            waiting = waiting[end:]

    def _small_parts(self, width: float, height: float) -> list[tuple[str, int]]:
        return self._parts(width / SMALL_WIDTH, height / SMALL_HEIGHT, SMALL_GAP / SMALL_WIDTH)

    def bare(self, caption: str) -> str:
        """One tabular if that fits. Otherwise it is set in smaller type, and split if need be."""
        parts = [source for source, _ in self._parts(self._width - INDENT, self._height, GAP)]
        if len(parts) > 1:
            parts = [source for source, _ in self._small_parts(self._width, self._height)]
            parts = [f"{{{SMALL}\n{BETWEEN.join(parts)}\\par}}"]
        return "\n".join([f"% {escape(caption)}", *parts]) + "\n"

    def floats(self, caption: str, label: str | None, columns: int) -> str:
        """One float, or one for each page, marked as continued. The caption is in LaTeX."""
        if label is not None and not re.fullmatch(r"[\w:.+/ -]+", label, re.ASCII):
            raise ValueError(f"A label may hold letters, digits and : . + / _ -, not {label!r}.")
        column = (self._width - COLUMN_GAP) / 2
        is_narrow = columns == 2 and len(self._small_parts(column, math.inf)) == 1
        width = column if is_narrow else self._width
        kind = "table*" if columns == 2 and not is_narrow else "table"
        words = re.sub(r"\\[a-zA-Z]+|[${}\\]", "", caption)  # about what is printed
        height = self._height - LINE * len(_wrapped(words, width))
        pages: list[list[str]] = [[]]
        free = height / SMALL_HEIGHT
        for source, used in self._small_parts(width, height):
            if used > free and pages[-1]:
                pages.append([])
                free = height / SMALL_HEIGHT
            pages[-1].append(source)
            free -= used
        first = rf"\caption{{{caption}}}" + (rf"\label{{{label}}}" if label else "")
        later = r"\addtocounter{table}{-1}\caption[]{Continued.}"
        lines = []
        for number, parts in enumerate(pages):
            lines += [rf"\begin{{{kind}}}[htbp]", later if number else first, r"\medskip"]
            lines += [SMALL, BETWEEN.join(parts), rf"\end{{{kind}}}"]
        return "\n".join(lines) + "\n"
