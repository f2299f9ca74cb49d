"""From a file as people and spreadsheets save it, to numbered lines and their cells.

A text here has a line break *before* each line, so that the nth break opens line n.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from modo.core.arrays import Ints
from modo.exchange.notation import is_number

SEPARATORS = "\t", ";", "|", ",", " "  # of those that fit alike, the first is taken
LONGEST_LINE = 1_000_000  # characters
PIECE_SIZE = 1_000_000  # characters that are worked on at once, which bounds the memory
# How a table is laid out is judged from this much of each end of it.
SAMPLE_LINES, SAMPLE_SIZE = 1000, 150_000

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
INVISIBLE = "\ufeff\x1a\u200b"
BLANKS = ' \t\f\v\u00a0\u2003\u2009\u202f\u3000"'
# A spreadsheet's #N/A, #DIV/0! or ### is no comment, nor is a header whose first column is #.
COMMENT = r'[ \t]*"?(?://|%|```|#(?!N/A|[A-Z/0]+[!?]|##+[,;\t] *[-\d]|[,;\t][ \t]*"?\w))[^\n]*'
QUOTED_CELL = r'"(?<=[\n\t;|, ]")[^"]*(?:""[^"]*){0,1000}"(?![^\n\t;|, ])'


class Lines(NamedTuple):
    """Some lines of a file, without the empty ones and the comments."""

    numbers: Ints
    text: str

    def each(self) -> list[tuple[int, str]]:
        return list(zip(self.numbers.tolist(), self.text.split("\n")[1:], strict=True))


class Line(NamedTuple):
    number: int
    text: str
    cells: list[str]

    def cell(self, j: int) -> str:
        return self.cells[j] if j < len(self.cells) else ""


def _encoding(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    opening = data[:400]
    if 3 * opening.count(0) > len(opening):  # in UTF-16, every digit has a zero byte
        zeros_first = opening[::2].count(0) > opening[1::2].count(0)
        return "utf-16-be" if zeros_first else "utf-16-le"
    return "utf-8-sig"


def _join_quoted_lines(text: str) -> str:
    """Make a space of each line break within a quoted cell."""
    if '"' not in text:
        return text
    others = bytes(byte for byte in range(256) if byte not in b'"\n')
    if b'"' not in text.encode().translate(None, others).replace(b'""', b""):
        return text  # every line closes its quotes

    joined = io.BytesIO()
    done = 0
    for match in re.finditer(rf"\n{COMMENT}|{QUOTED_CELL}", text):  # a comment opens no cell
        cell = match[0]
        if cell[0] == '"' and "\n" in cell:
            joined.write((text[done : match.start()] + cell.replace("\n", " ")).encode())
            done = match.end()
    return joined.getvalue().decode() + text[done:]


def decode(data: bytes) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:  # digits are the same in every legacy code page
        fallback = "cp1252" if encoding == "utf-8-sig" else "latin-1"
        text = data.removeprefix(codecs.BOM_UTF8).decode(fallback, errors="replace")
    if "\0" in text:
        raise ValueError("this is not whole plain text, nor an array of NumPy or MATLAB (-v7).")
    for character in INVISIBLE:
        text = text.replace(character, "")
    if "\r" in text:
        for line_break in ("\r\r\n", "\r\n", "\r"):
            text = text.replace(line_break, "\n")
    return _join_quoted_lines("\n" + text)


def offset_of(text: str, number: int) -> int:
    """Where the break stands that opens a line. Past the last line, it is the text's end."""
    step = 4096
    at = 0
    while at < len(text) and (breaks := text.count("\n", at, at + step)) < number:
        at += step
        number -= breaks
    if at >= len(text):
        return len(text)
    after = text[at : at + step].split("\n", number)[-1]
    return min(at + step, len(text)) - len(after) - 1


def gap_pattern(separator: str = " ", header: str = "") -> re.Pattern[str]:
    """What holds no point: comments, lines without a cell, and the header when it comes again."""
    empty = re.escape(BLANKS + separator)
    kinds = [rf"[\n{empty}]*", COMMENT]
    if header:
        kinds.append(rf"{re.escape(header.rstrip(separator + ' '))}[{empty}]*")
    # Most lines begin with a number, and are passed at once.
    hurry = "" if header[:1].isdigit() else r"(?![-\d])"
    line = rf"\n{hurry}(?:{'|'.join(kinds)})(?![^\n])"
    return re.compile(f"({line}(?:{line}){{0,1000}})")


def pieces(text: str, start: int, gap: re.Pattern[str], size: int) -> Iterator[Lines]:
    """The lines from the break at `start` on, about `size` characters at a time."""
    number = text.count("\n", 0, start) + 1
    while start < len(text):
        end = text.find("\n", start + size)
        end = len(text) if end < 0 else end
        last_break = text.rfind("\n", start, end)
        if end - last_break > LONGEST_LINE:
            line = text.count("\n", 0, last_break) + 1
            raise ValueError(
                f"line {line} is longer than the limit of {LONGEST_LINE:,} characters."
            )
        parts = gap.split(text[start:end])  # lines, a gap, lines, a gap, ...
        counts = np.array([part.count("\n") for part in parts])
        is_kept = np.repeat(np.arange(len(parts)) % 2 == 0, counts)
        if is_kept.any():
            yield Lines(number + np.flatnonzero(is_kept), "".join(parts[::2]))
        number += len(is_kept)
        start = end


def sample(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The first lines and the last ones. If they meet, all of them are the first."""
    gap = gap_pattern()
    head: list[tuple[int, str]] = []
    size = 0
    for piece in pieces(text, 0, gap, SAMPLE_SIZE):
        head += piece.each()
        size += len(piece.text)
        if len(head) >= SAMPLE_LINES or size >= SAMPLE_SIZE:
            break
    else:
        return head, []
    head = head[:SAMPLE_LINES]
    after_head = offset_of(text, head[-1][0] + 1)
    start = max(after_head, text.rfind("\n", 0, max(len(text) - SAMPLE_SIZE, 0)))
    tail = [line for piece in pieces(text, start, gap, SAMPLE_SIZE) for line in piece.each()]
    if start == after_head and len(tail) <= SAMPLE_LINES:
        return head + tail, []
    return head, tail[-SAMPLE_LINES:] or head[-1:]


def split(line: str, separator: str) -> list[str]:
    """The cells, less the empty ones at the end."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_of(lines: list[tuple[int, str]], separator: str) -> list[Line]:
    rows = (Line(number, text, split(text, separator)) for number, text in lines)
    return [row for row in rows if row.cells]


def has_point(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 2


def find_separator(lines: list[tuple[int, str]]) -> str:
    """The one that gives the most rows of two or more numbers, and the fewest broken numbers."""
    judged = 300  # lines at the end, where there are no titles

    def fit(separator: str) -> tuple[int, int]:
        rows = [row for row in rows_of(lines[-judged:], separator) if has_point(row.cells)]
        numeric = [c for row in rows for c in row.cells if re.fullmatch(r"[-+\d.,;|\seE]+", c)]
        broken = sum(not is_number(cell) for cell in numeric)
        return len(rows) - broken, len(rows)

    return max(SEPARATORS, key=fit)
