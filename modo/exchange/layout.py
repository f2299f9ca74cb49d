"""Where the table of a file starts, and which of its columns hold objectives or name runs."""

import re
import warnings
from collections import Counter
from typing import NamedTuple

from modo.exchange.text import is_comment, is_number, split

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


def name_key(name: str) -> str:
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


def find_table(
    lines: list[str], separator: str, header: bool | None
) -> tuple[list[str], list[Line]]:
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
        # numpy.savetxt writes the header as a comment.
        remark = split(lines[start - 1].lstrip("#% "), separator) if start else []
        if len(remark) == width > 2 and any(RUN.fullmatch(name_key(remark[j])) for j in (0, -1)):
            return remark, rows[start:]
    return [], rows[start:]


def declared_objectives(lines: list[str], width: int) -> list[int] | None:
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
            stacklevel=5,
        )
    n_var, n_obj = sizes.get("Variables", 0), sizes["Objectives"]
    if width not in (n_obj, n_var + n_obj, n_var + n_obj + sizes.get("Constraints", 0)):
        raise ValueError(
            f"line 1: the header declares {n_var} variables and {n_obj} objectives, but rows "
            f"have {width} numbers."
        )
    return list(range(n_obj) if width == n_obj else range(n_var, n_var + n_obj))


def width_of(names: list[str], rows: list[Line]) -> int:
    return len(names) or Counter(len(row.fields) for row in rows).most_common(1)[0][0]


def objective_columns(names: list[str], rows: list[Line], labels: list[int]) -> list[int]:
    keys = [name_key(name) for name in names]
    if sum(bool(OBJECTIVE.fullmatch(key)) for key in keys) >= 2:
        keys = ["" if BESIDE.fullmatch(key) else key for key in keys]
    wanted = []
    for j in range(width_of(names, rows)):
        values = {row.fields[j] if j < len(row.fields) else "" for row in rows}
        remark = len(values) == 1 < len(rows) and not is_number(next(iter(values)))
        if not (remark or j in labels or (names and IGNORED.fullmatch(keys[j]))):
            wanted.append(j)
    return wanted
