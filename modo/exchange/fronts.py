"""Read and write fronts as jMetal, the MOEA Framework, moocore and spreadsheets keep them."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modo.checks import checked, known, whole
from modo.compiled import Floats
from modo.exchange.text import (
    find_separator,
    is_comment,
    is_number,
    number_reader,
    read_lines,
    split,
)
from modo.files import PathLike, write_text
from modo.indicators import as_points

# Column names, in lower case and without spaces or punctuation.
RUN = re.compile(
    r"(run|seed|set|trial|rep|repeat|repetition|replicate|replication|execution)(id|no|nr|num|number|index)?"
)
GROUP = re.compile(
    r"(algorithm|algo?|method|solver|optimi[sz]er|problem|instance|config|configuration)(id|name)?"
)
OBJECTIVE = re.compile(r"(f|obj|objective)\d+")
SUMMARY = re.compile(r"(grand|sub)?total|sum|mean|average|median")
BESIDE = re.compile(
    r"(x|g|h|cv|var|variable|constr|constraint)\d*|evaluations|nfe|generation|iteration|rank"
)
IGNORED = re.compile(
    r"|unnamed\d+|id|index|no|row|point|solution(id)?|name|label|notes?|comments?|remarks?|date"
)


class Line(NamedTuple):
    number: int
    fields: list[str]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _is_data(fields: list[str], width: int, numeric: list[int]) -> bool:
    """Whether a line is data, if perhaps damaged, rather than a title or a header."""
    values = [fields[j] for j in numeric if j < len(fields) and fields[j]]
    numbers = [value for value in values if is_number(value)]
    missing = [
        v
        for v in values
        if re.fullmatch(r"(?i)[-+]?(nan|n/?a|inf(inity)?|null|#.+[!?A]|\d[\d.,]*\w?)", v)
    ]
    if values and all(value in numbers + missing for value in values):
        return True
    measures = [f for f in fields if is_number(f) and not re.fullmatch(r"\d{1,4}", f)]  # no "Run 3"
    if len(fields) == width and numbers:
        return values[0] in numbers or bool(measures)
    return len(measures) >= len(numeric)


def _body(lines: list[str], separator: str, header: bool | None) -> tuple[list[str], list[Line]]:
    """The column names, if any, and the lines from the first data on. A gap has no fields."""
    rows = [
        Line(n, [] if is_comment(text) else split(text, separator))
        for n, text in enumerate(lines, 1)
    ]
    data = [row.fields for row in rows if sum(map(is_number, row.fields)) >= 2]
    if not data:
        first = next((row for row in rows if any(map(is_number, row.fields))), None)
        place = f"line {first.number} has one number, and " if first else ""
        raise ValueError(f"{place}no line holds two or more numbers.")
    width = Counter(map(len, data)).most_common(1)[0][0]
    typical = [fields for fields in data if len(fields) == width]
    numeric = [j for j in range(width) if 2 * sum(is_number(f[j]) for f in typical) >= len(typical)]
    start = next((i for i, row in enumerate(rows) if _is_data(row.fields, width, numeric)), 0)
    counting = [str(j) for j in range(width)]
    if header is None and rows[start].fields == counting and separator == "," and len(typical) > 10:
        if not any(f.isdigit() for fields in typical[1:] for f in fields):
            raise ValueError(
                f"line {start + 1}: this may be a point, or numbered columns. Pass header=True "
                "or False."
            )
    above = [row for row in rows[:start] if row.fields]
    if rows[start].fields == ["", *counting[:-1]] or (header and not above):
        return rows[start].fields, rows[start + 1 :]
    if header is not False:
        for row in above[::-1][:2]:  # a line of units may stand under the names
            fits = len(row.fields) == width or (separator != " " and len(row.fields) > width)
            if fits and not any(map(is_number, row.fields)):
                if row is above[0] or not all(
                    re.fullmatch(r"|[\[(].*[\])]|[-:=]+", f) for f in row.fields
                ):
                    return row.fields, rows[start:]
        named = above[-1].fields if above and separator != " " else []
        if len(named) > 1 and all(len(name.split()) == 1 for name in named):
            raise ValueError(
                f"line {above[-1].number}: the header has {len(named)} columns, but the data has "
                f"{width}. If that line is a title, pass header=False."
            )
        remark = (
            split(lines[start - 1].lstrip("#% "), separator) if start else []
        )  # as numpy.savetxt writes it
        if len(remark) == width > 2 and any(RUN.fullmatch(_key(remark[j])) for j in (0, -1)):
            return remark, rows[start:]
    return [], rows[start:]


def _declared_objectives(lines: list[str], width: int) -> list[int] | None:
    """The MOEA Framework's header says how many variables stand before the objectives."""
    found = (
        re.fullmatch(r"# *(?:NumberOf)?(Variables|Objectives|Constraints) *= *(\d+)\W*", t)
        for t in lines[:20]
    )
    sizes = {match[1]: int(match[2]) for match in found if match}
    if "Objectives" not in sizes:
        return None
    if any(re.match(r"# Objective\.\d+\.Definition=Maximize", text) for text in lines):
        warnings.warn(
            "The header declares maximised objectives, which such a file may store negated. "
            "They are read as stored.",
            stacklevel=4,
        )
    n_var, n_obj = sizes.get("Variables", 0), sizes["Objectives"]
    if width not in (n_obj, n_var + n_obj, n_var + n_obj + sizes.get("Constraints", 0)):
        raise ValueError(
            f"line 1: the header declares {n_var} variables and {n_obj} objectives, but rows "
            f"have {width} numbers."
        )
    return list(range(n_obj) if width == n_obj else range(n_var, n_var + n_obj))


def _objective_columns(names: list[str], rows: list[Line], labels: list[int]) -> list[int]:
    keys = [_key(name) for name in names]
    if sum(bool(OBJECTIVE.fullmatch(key)) for key in keys) >= 2:
        keys = ["" if BESIDE.fullmatch(key) else key for key in keys]
    width = len(names) or Counter(len(row.fields) for row in rows).most_common(1)[0][0]
    wanted = []
    for j in (
        j for j in range(width) if j not in labels and not (names and IGNORED.fullmatch(keys[j]))
    ):
        values = {row.fields[j] if j < len(row.fields) else "" for row in rows}
        if (
            len(values) > 1 or is_number(next(iter(values))) or len(rows) == 1
        ):  # one text throughout is a remark
            wanted.append(j)
    return wanted


def _parse(
    lines: list[str],
    columns: Sequence[int | str] | None,
    decimal: str | None,
    header: bool | None,
    gaps: str | None,
) -> dict[str, Floats]:
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        lines = ["", *lines[1:]]
    separator = declared[1] if declared else find_separator(lines)
    names, body = _body(lines, separator, header)
    body = [row._replace(fields=[]) if row.fields == names else row for row in body]
    rows = [row for row in body if row.fields]
    if not rows:
        raise ValueError("there are no rows under the header.")
    width = len(names) or Counter(len(row.fields) for row in rows).most_common(1)[0][0]
    labels = [
        j
        for j, name in enumerate(names)
        if RUN.fullmatch(_key(name)) or GROUP.fullmatch(_key(name))
    ]
    if columns is None:
        wanted = _declared_objectives(lines, width) or _objective_columns(names, rows, labels)
    else:
        wanted = [
            names.index(known("column", c, names))
            if isinstance(c, str)
            else whole("A column", c, 0, width - 1)
            for c in columns
        ]
        labels = [j for j in labels if j not in wanted]
    if len(wanted) < 2:
        raise ValueError(
            f"line {rows[0].number}: fewer than two columns hold objectives. Name them with "
            "columns=."
        )
    for number, fields in rows:
        if not max(wanted + labels) < len(fields) <= width or (not names and len(fields) != width):
            raise ValueError(
                f"line {number}: it has {len(fields)} values, where {width} are expected."
            )
        for j in wanted + labels:
            if not (fields[j] if j in labels else is_number(fields[j])):
                cause = (
                    f"{fields[j]!r} is not a finite number" if fields[j] else "the value is missing"
                )
                raise ValueError(
                    f"line {number}, column {names[j] if names else j + 1}: {cause}. To leave a "
                    "column out, name the objectives with columns=."
                )
        if any(SUMMARY.fullmatch(_key(field)) for field in fields if field[:1].isalpha()):
            raise ValueError(f"line {number}: this is a summary row, and no point. Remove it.")
        if separator == "," and width >= 4 and all(re.fullmatch(r"-?\d+", f) for f in fields):
            if odd := next((f for f in fields[1::2] if re.match(r"0\d", f)), None):
                raise ValueError(
                    f"line {number}: {odd!r} looks like the decimals of a number split at its "
                    "comma."
                )
    read = number_reader(((n, fields[j]) for n, fields in rows for j in wanted), separator, decimal)
    has_runs = any(RUN.fullmatch(_key(names[j])) for j in labels)
    separate = not has_runs and (gaps == "runs" if gaps else separator in " \t" and not names)
    fronts: dict[tuple[str, ...], list[list[float]]] = {}
    block, last = 1, rows[0].number - 1
    for number, fields in rows:
        block, last = block + (number > last + 1), number
        key = [re.sub(r"^(\d+)[.,]0*$", r"\1", fields[j]) for j in labels] + [str(block)] * separate
        fronts.setdefault(tuple(key), []).append([read(number, fields[j]) for j in wanted])
    if gaps is None and separate and len(fronts) == len(rows) > 3:
        raise ValueError(
            f"line {rows[0].number + 1}: every point is followed by a gap. Pass gaps='skip' for "
            "one run, or gaps='runs'."
        )
    if gaps is None and not separate and not has_runs and block > 1:
        warnings.warn(
            "Empty rows were skipped. If they separate runs, pass gaps='runs'.", stacklevel=4
        )
    return {" ".join(key) or "1": np.array(points) for key, points in fronts.items()}


def read_labelled(
    path: PathLike,
    columns: Sequence[int | str] | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    gaps: str | None = None,
) -> dict[str, Floats]:
    """As `read_fronts`, with each run under its label in the file."""
    checked("decimal", decimal, Literal[".", ","] | None)
    checked("gaps", gaps, Literal["runs", "skip"] | None)
    lines = read_lines(Path(path))
    try:
        return _parse(lines, columns, decimal, header, gaps)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def read_fronts(
    path: PathLike,
    *,
    columns: Sequence[int | str] | None = None,
    decimal: Literal[".", ","] | None = None,
    header: bool | None = None,
    gaps: Literal["runs", "skip"] | None = None,
) -> list[Floats]:
    """The runs in a file, in its order, as arrays of one row a point.

    The options settle what a file leaves ambiguous, and an error says when one is needed.
    columns: the objectives, by name or by index from 0.
    gaps: whether empty lines separate runs. By default they do in plain files with no header.
    """
    return list(read_labelled(path, columns, decimal, header, gaps).values())


def write_fronts(path: PathLike, fronts: Iterable[ArrayLike]) -> None:
    """Write runs in the plain format: spaces between values, and an empty line between runs."""
    arrays = [as_points(f"run {i}", front) for i, front in enumerate(fronts)]
    if not arrays or min(map(len, arrays)) == 0 or len({F.shape[1] for F in arrays}) > 1:
        raise ValueError(
            "The plain format needs runs of one or more points, all with as many objectives."
        )
    blocks = ("".join(" ".join(map(repr, row)) + "\n" for row in F.tolist()) for F in arrays)
    write_text(path, "\n".join(blocks))
