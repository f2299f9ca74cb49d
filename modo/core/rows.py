"""Rows of names and numbers, as CSV files hold them."""

import csv
import io
from pathlib import Path
from typing import Any

from modo.core.files import write_text

TEXT_COLUMNS = "key", "problem", "algorithm"  # never numbers, whatever they look like
Row = dict[str, Any]


def rounded(value: float, digits: int = 7) -> float:
    """Scores are rounded at once, so that a fresh one equals its committed copy."""
    return float(f"{value:.{digits}g}")


def write_rows(path: Path, rows: list[Row]) -> None:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue())


def _parsed(column: str, text: str) -> Any:
    if column in TEXT_COLUMNS:
        return text
    try:
        return int(text) if text.removeprefix("-").isdecimal() else float(text)
    except ValueError:
        return text


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{k: _parsed(k, v) for k, v in row.items() if v} for row in csv.DictReader(file)]
