"""Runs from a text: find its table and what the columns are, then read and sort the rows."""

import re
from dataclasses import replace

from modo.exchange import text as texts
from modo.exchange.body import Body
from modo.exchange.columns import Columns, find_columns
from modo.exchange.declared import declared_columns, is_declared
from modo.exchange.header import FEW_ROWS, Layout, find_table, first_data, usual_width
from modo.exchange.names import RUN, is_named
from modo.exchange.notation import NOTATIONS, Notation, find_notation, is_number
from modo.exchange.options import Options
from modo.exchange.runs import (
    LabelledFront,
    Sorter,
    final_sets,
    matches_by_line,
    progress_marks,
    with_empty_entries,
)

OPENING_LINES = 20  # above the data, in which a header is looked for


def _table(text: str, options: Options) -> tuple[Layout, str]:
    """The table, and all the text above it."""
    head, tail = texts.sample(text)
    if not head:
        raise ValueError("no line holds two or more numbers.")
    if stated := re.fullmatch(r'"?sep=([^\w"])"?[,;\t]*', head[0][1]):  # Excel's convention
        separator = stated[1]
        head = head[1:] or head
    else:
        separator = texts.find_separator(head + tail)

    comments = text[: texts.offset_of(text, head[0][0])]
    if is_declared(comments):
        # Only spaces separate here. A variable may be any text, such as the permutation 2,0,1.
        rows = texts.rows_of(head + tail, " ")
        if rows and usual_width(rows) >= 2 and texts.has_point(rows[0].cells):
            if not any(cell.endswith((",", ";")) for cell in rows[0].cells):
                return Layout(" ", rows, names=[]), comments

    rows = texts.rows_of(head + tail, separator)
    place, _ = first_data(rows)
    start = rows[place].number
    if start > head[-1][0]:
        raise ValueError(f"no point is found in its first {head[-1][0]:,} lines.")
    opening = text[: texts.offset_of(text, start)]
    lines = [line for line in opening.rsplit("\n", OPENING_LINES)[1:] if line.strip()]
    return find_table(rows, separator, lines, options), opening


def _columns(
    table: Layout, opening: str, marked: bool, options: Options, notes: list[str]
) -> Columns:
    if is_declared(opening):
        columns = declared_columns(opening, table, options, notes)
    else:
        columns = find_columns(table, options)
        if marked and not table.names and table.width > 3 and options.columns is None:
            raise ValueError(
                f"line {table.rows[0].number}: such a file often has the variables before the "
                "objectives, and no header says how many. Name the objectives with columns=."
            )
    if len(columns.objectives) < 2:
        raise ValueError(
            f"line {table.rows[0].number}: fewer than two columns hold objectives. Name them with "
            "columns=."
        )
    return replace(columns, constraints=[]) if options.infeasible == "keep" else columns


def _notation(table: Layout, columns: Columns, options: Options) -> Notation:
    if options.decimal:
        return NOTATIONS[options.decimal]
    cells = (
        (row.number, row.cell(j))
        for row in table.rows
        for j in columns.objectives
        if is_number(row.cell(j))
    )
    return find_notation(cells, table.separator)


def _report_infeasible(
    body: Body, infeasible: int, rows: int, options: Options, notes: list[str]
) -> None:
    if not infeasible or options.infeasible:
        return
    if not body.columns.signs_assumed:
        notes.append(
            f"Infeasible rows were left out: {infeasible:,} of {rows:,}. To read them too, pass "
            "infeasible='keep'."
        )
        return
    names = ", ".join(body.table.names[c.column] for c in body.columns.constraints[:5])
    doubt = (
        f"{infeasible:,} of {rows:,} rows have a positive value under {names}. If that makes them "
        "infeasible, pass infeasible='drop', and otherwise infeasible='keep'."
    )
    # Where signs differ, some rows are infeasible under either convention.
    if infeasible < rows and options.columns is None:
        raise ValueError(doubt)
    notes.append(f"All rows were read, but {doubt}")


def _repeated_headers(text: str, table: Layout, opening: str) -> list[int]:
    """The lines on which the header comes again, or else the last comment above the data."""
    header = table.header_line or opening.rstrip().rpartition("\n")[2]
    if not re.search(r"\w", header):
        return []
    ending = re.escape(texts.BLANKS + table.separator)
    pattern = rf"\n{re.escape(header.rstrip(table.separator + ' '))}[{ending}]*(?![^\n])"
    lines = matches_by_line(re.compile(pattern), text)
    return [line for line in lines if line > table.rows[0].number]


def _sort_rows(text: str, body: Body, sorter: Sorter, options: Options, notes: list[str]) -> None:
    drops_infeasible = options.infeasible == "drop" or not body.columns.signs_assumed
    finished = unfinished = infeasible = 0
    for piece in body.pieces(text):
        violating = piece.finished & piece.infeasible
        sorter.add(piece, piece.finished & ~violating if drops_infeasible else piece.finished)
        finished += int(piece.finished.sum())
        unfinished += int((~piece.finished).sum())
        infeasible += int(violating.sum())
    if unfinished:
        notes.append(f"Trials that did not complete were left out: {unfinished:,}.")
    _report_infeasible(body, infeasible, finished, options, notes)


def read_table(text: str, options: Options, notes: list[str]) -> list[LabelledFront]:
    """What the user should know of the reading is added to `notes`."""
    table, opening = _table(text, options)
    if opening.count("\n# name: ") and text.count("\n# name: ") > 1 and options.gaps is None:
        raise ValueError(
            "it holds several of Octave's variables. If each is a run, pass gaps='runs'."
        )
    marks = progress_marks(text)
    has_entries = is_declared(opening) or "\n//NFE" in opening
    columns = _columns(table, opening, "\n//NFE" in opening, options, notes)

    has_run_column = bool(columns.labels) and (
        options.runs is not None or any(is_named(table.names[j], RUN) for j in columns.labels)
    )
    is_plain = table.separator in " \t" and not table.header_line
    if options.gaps:
        split_at_gaps = options.gaps == "runs" and not has_run_column
    else:
        split_at_gaps = (is_plain or has_entries or bool(marks)) and not has_run_column

    is_settled = split_at_gaps or has_run_column or options.gaps or options.runs is not None
    headers = [] if is_settled else _repeated_headers(text, table, opening)

    body = Body(table, columns, _notation(table, columns, options))
    most_rows = min(text.count("\n"), len(text) // len(set(columns.objectives)))
    sorter = Sorter(most_rows, len(columns.objectives), split_at_gaps, headers)
    _sort_rows(text, body, sorter, options, notes)
    if similar := "; ".join(" and ".join(map(repr, group)) for group in sorter.similar_labels()):
        notes.append(f"the labels {similar:.200} look alike, but their rows are kept apart.")
    runs = sorter.runs([table.names[j] for j in columns.labels] if table.names else [])
    if sorter.skipped_gaps and not has_run_column and options.gaps is None:
        notes.append(
            "Empty rows were skipped, or other lines that hold no point. If they separate runs, "
            "pass gaps='runs'."
        )
    if not (split_at_gaps or headers):
        return runs
    if has_entries:
        runs = with_empty_entries(runs, text)
    elif options.gaps is None and len(runs) == sorter.size > FEW_ROWS:
        raise ValueError(
            f"line {runs[0].line + 1}: every point is followed by a gap. Pass gaps='skip' for "
            "one run, or gaps='runs'."
        )
    if options.gaps and options.snapshots is None:
        return runs
    return final_sets(runs, marks, options.snapshots)
