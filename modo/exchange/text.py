"""From a file as people and spreadsheets save it, to rows of fields and to numbers."""

import codecs
import csv
import re
from collections.abc import Callable, Iterable
from pathlib import Path

LARGEST_FILE = 50_000_000
SEPARATORS = "\t", ";", "|", ",", " "


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019\u00a0\u202f]\d{{3}})+)"
    return re.compile(
        rf"[-+\u2212]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+\u2212]?\d+)?", re.ASCII
    )


NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def read_lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise ValueError(f"{path} is larger than the limit of {LARGEST_FILE // 10**6} MB.")
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    encoding = next((name for mark, name in marks.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 3 * data[:400].count(0) > len(data[:400]):
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:  # digits are the same in every legacy code page
        text = data.decode("cp1252" if encoding == "utf-8" else "latin-1", errors="replace")
    if "\0" in text or data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is not whole plain text. Save a workbook as CSV first.")
    return [line.strip("\ufeff\x1a\u200b") for line in re.split(r"\r*\n|\r", text)]


def is_comment(line: str) -> bool:
    """A spreadsheet's #N/A or #DIV/0! is no comment, nor is a header whose first column is #."""
    return bool(
        re.match(r'\s*"?(//|%|```|#(?!N/A|[A-Z/0]+[!?]|##+[,;\t]\s*[-\d]|[,;\t]\s*"?\w))', line)
    )


def is_number(field: str) -> bool:
    return any(pattern.fullmatch(field) for pattern in NUMBER.values())


def split(line: str, separator: str) -> list[str]:
    """The fields, less the empty ones at the end."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        fields = [line]
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def find_separator(lines: list[str]) -> str:
    """The one that leaves the fewest characters outside numbers, in rows of two or more."""
    sample = [line for line in lines if line.strip() and not is_comment(line)][-300:]

    def fit(separator: str) -> tuple[int, int]:
        rows = [split(line, separator) for line in sample]
        rows = [row for row in rows if sum(map(is_number, row)) >= 2]
        broken = sum(
            bool(re.fullmatch(r"[-+\d.,;|\seE]+", f)) and not is_number(f)
            for row in rows
            for f in row
        )
        return len(rows) - broken, len(rows)

    return max(SEPARATORS, key=fit)


def number_reader(
    fields: Iterable[tuple[int, str]], separator: str, decimal: str | None
) -> Callable[[int, str], float]:
    """A function of (line, field) that reads numbers in the notation these fields share."""
    only: dict[str, tuple[int, str]] = {}  # a field that can be read in this notation alone
    either: dict[str, tuple[int, str]] = {}  # a field, such as 1,234, that can be read both ways
    for line, field in fields:
        for mark in (m for m in ".," if m in field):
            fits = [point for point, pattern in NUMBER.items() if pattern.fullmatch(field)]
            (only if len(fits) == 1 else either).setdefault(
                fits[0] if len(fits) == 1 else mark, (line, field)
            )
    if decimal is None and len(only) == 2:
        (first, a), (second, b) = sorted(only.values())
        raise ValueError(
            f"line {second}: {b!r} has another decimal mark than {a!r} on line {first}."
        )
    doubt = either.get(",") or (either.get(".") if separator == ";" else None)
    if decimal is None and not only and doubt:
        raise ValueError(
            f"line {doubt[0]}: {doubt[1]!r} may hold a decimal mark or a thousands separator. "
            "Say which mark is the decimal one, with decimal='.' or decimal=','."
        )
    point = decimal or next(iter(only), ".")

    def read(line: int, field: str) -> float:
        if not NUMBER[point].fullmatch(field):
            raise ValueError(
                f"line {line}: {field!r} is not a number with the decimal mark {point!r}."
            )
        value = float(
            re.sub(rf"[^-+\deE{point}]", "", field.replace("\u2212", "-")).replace(",", ".")
        )
        if abs(value) == float("inf"):
            raise ValueError(f"line {line}: {field!r} is too large.")
        return value

    return read
