"""Runs from arrays that NumPy or MATLAB saved."""

import io
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.exchange import matlab
from modo.exchange.options import Options, indices_of
from modo.exchange.runs import LabelledFront, check_count
from modo.indicators import as_points
from modo.problems.problem import MAX_OBJECTIVES

NUMPY = b"\x93NUMPY"


def is_array_file(data: bytes) -> bool:
    return data.startswith(NUMPY) or matlab.is_matlab(data)


def _read_numpy(data: bytes) -> list[Any]:
    """A matrix a run. Three dimensions are runs, points and objectives."""
    file = io.BytesIO(data)
    try:
        array = np.load(file, allow_pickle=False)
    except Exception as error:  # its header is Python text, so a damaged one raises anything
        if "allow_pickle" in str(error):
            raise ValueError(
                "it holds pickled objects, and to open those runs code. Save runs of different "
                "sizes with modo.write_fronts."
            ) from None
        raise ValueError("this NumPy file is damaged or cut short.") from None
    if file.read(1):
        raise ValueError("more follows its first array. Save each array in a file of its own.")
    if array.ndim != 3:
        return [array]
    check_count(len(array))
    return list(array)


def _objectives(label: str, array: Any, options: Options) -> Floats:
    names = list(array.dtype.names or ())
    if names and options.columns is None:
        raise ValueError(f"its fields are {', '.join(names)}. Name the objectives with columns=.")
    if names:
        fields = [array[names[j]] for j in indices_of(options.columns or (), names, len(names))]
        array = np.column_stack(fields)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"it holds values of type {array.dtype}, and no real numbers.")
    if array.ndim != 2:
        raise ValueError(f"its shape is {array.shape}. A set has a row a point.")
    if not array.size:
        return np.empty((0, 0))
    rows, width = array.shape
    if options.columns is None and width > max(rows, MAX_OBJECTIVES):
        raise ValueError(
            f"its shape is {array.shape}, so its points may be columns. Save its transpose, or "
            "name the objectives with columns=."
        )
    if options.columns is not None and not names:
        array = array[:, indices_of(options.columns, [], width)]
    if array.shape[1] < 2:
        raise ValueError("fewer than two columns hold objectives.")
    return as_points(f"run {label}", array)


def read_arrays(data: bytes, options: Options) -> list[LabelledFront]:
    if options.runs not in (None, [], ()):
        raise ValueError("runs= is for text files. An array's runs are its layers or cells.")
    if data.startswith(NUMPY):
        arrays = _read_numpy(data)
    else:
        arrays = matlab.read_matrices(data, options.variable)
    sets = [_objectives(str(i), array, options) for i, array in enumerate(arrays, 1)]
    widths = {F.shape[1] for F in sets if len(F)}
    if not widths:
        raise ValueError("it holds no point.")
    if len(widths) > 1:
        raise ValueError(f"its runs differ in their number of columns: {sorted(widths)}.")
    (n_obj,) = widths
    return [LabelledFront(str(i), F.reshape(-1, n_obj)) for i, F in enumerate(sets, 1)]
