"""Read and write fronts as other optimisers, array libraries and spreadsheets keep them."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from numpy.typing import ArrayLike

from modo.core.arrays import Floats
from modo.core.checks import limited
from modo.core.files import PathLike, write_text
from modo.exchange.arrays import is_array_file, read_arrays
from modo.exchange.options import Column, Options
from modo.exchange.runs import MAX_RUNS, LabelledFront, runs_of
from modo.exchange.tables import read_table
from modo.exchange.text import decode
from modo.exchange.unpacking import read_bytes
from modo.indicators import as_points


def read_runs(
    path: PathLike, options: Options, problem: Sequence[str] = (), algorithm: Sequence[str] = ()
) -> list[LabelledFront]:
    """As `read_fronts`, with labels. Given their names, it takes one problem and algorithm."""
    notes: list[str] = []
    try:
        data = read_bytes(Path(path), options.variable)
        if is_array_file(data):
            return read_arrays(data, options)
        text = decode(data)
        del data  # up to 50 MB
        runs = read_table(text, options, notes)
        runs = runs_of(runs, "problem", *problem) if problem else runs
        runs = runs_of(runs, "algorithm", *algorithm) if algorithm else runs
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=3)
    return runs


def read_fronts(
    path: PathLike,
    *,
    columns: Sequence[Column] | None = None,
    runs: Sequence[Column] | Column | None = None,
    decimal: Literal[".", ","] | None = None,
    header: bool | None = None,
    gaps: Literal["runs", "skip"] | None = None,
    snapshots: Literal["last", "all"] | None = None,
    infeasible: Literal["drop", "keep"] | None = None,
    variable: str | None = None,
) -> list[Floats]:
    """The runs in a file, in its order, as arrays of one row a point.

    The options settle what a file leaves ambiguous, and an error says when one is needed.

    Args:
        columns: the objectives, by name or by index from 0.
        runs: the columns that together name a run. [] for none.
        decimal: the decimal mark.
        header: whether a line names the columns.
        gaps: whether empty lines separate runs. By default they do in plain files with no header.
        snapshots: which sets to take where a file has a run's progress, marked as in //NFE=1000.
        infeasible: whether to take rows that violate a constraint.
        variable: the array to take from a .mat or .npz file, or the file from a .zip.
    """
    options = Options(
        columns=columns,
        runs=runs,
        decimal=decimal,
        header=header,
        gaps=gaps,
        snapshots=snapshots,
        infeasible=infeasible,
        variable=variable,
    )
    return [run.points for run in read_runs(path, options)]


def write_fronts(path: PathLike, fronts: Iterable[ArrayLike]) -> None:
    """Write runs in the plain format: spaces between values, and an empty line between runs."""
    fronts = limited("fronts", fronts, MAX_RUNS)
    arrays = [as_points(f"run {i}", front) for i, front in enumerate(fronts)]
    if not arrays or min(map(len, arrays)) == 0 or len({F.shape[1] for F in arrays}) > 1:
        raise ValueError(
            "The plain format needs runs of one or more points, all with as many objectives."
        )
    blocks = ("".join(" ".join(map(repr, row)) + "\n" for row in F.tolist()) for F in arrays)
    write_text(path, "\n".join(blocks))
