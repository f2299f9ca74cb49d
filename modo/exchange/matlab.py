"""The matrix, or the cells of matrices, in a MATLAB file.

SciPy decodes it. But its reader trusts the file: it unpacks any size, and a damaged tag crashes
the process. So the tags are checked first, as MathWorks' "MAT-File Format" lays them out.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from modo.core.checks import known
from modo.exchange import unpacking

HEADER_SIZE = 128
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
# The types of data elements, and the classes of arrays.
NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
MATRIX, COMPRESSED = 14, 15
CELL, TEXT, NUMBER_CLASSES = 1, 4, range(6, 16)
COMPLEX_FLAG = 0x800
MAX_ELEMENTS = 100_000  # variables in a file, or cells in a variable

DAMAGED = "this MATLAB file is damaged or cut short."


class Element(NamedTuple):
    kind: int
    data: memoryview


class Variable(NamedTuple):
    name: str
    is_numbers: bool  # a real matrix, or cells of such
    is_note: bool  # a text or a single number, which cannot hold objectives


def is_matlab(data: bytes) -> bool:
    return data.startswith(b"MATLAB ") and data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    for _ in range(MAX_ELEMENTS):
        if at >= len(data):
            return
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # a small element: four bytes of tag, and up to four of data
            yield Element(kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16])
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError(DAMAGED)
        yield Element(kind, data[at + 8 : at + 8 + size])
        padding = 0 if kind == COMPRESSED else -size % 8
        at += 8 + size + padding
    raise ValueError(f"it holds more than the limit of {MAX_ELEMENTS:,} variables or cells.")


def _described(matrix: Element, order: str, is_cell: bool = False) -> Variable:
    if matrix.kind != MATRIX:
        raise ValueError(DAMAGED)
    if not matrix.data:  # a cell that was never filled
        return Variable("", is_numbers=True, is_note=True)
    flags, dimensions, name, *contents = _elements(matrix.data, order)
    flag_bits, _ = struct.unpack(order + "II", flags.data)
    array_class = flag_bits & 0xFF
    if array_class not in (CELL, TEXT, *NUMBER_CLASSES):
        return Variable(bytes(name.data).decode("latin-1"), is_numbers=False, is_note=False)
    size = math.prod(length for (length,) in struct.iter_unpack(order + "I", dimensions.data))
    if array_class == CELL and not is_cell:
        cells = [_described(cell, order, is_cell=True) for cell in contents]
        is_numbers = len(cells) == size and all(cell.is_numbers for cell in cells)
    else:
        is_real = array_class in NUMBER_CLASSES and not flag_bits & COMPLEX_FLAG
        is_numbers = is_real and len(contents) == 1 and contents[0].kind in NUMBER_TYPES
    is_note = array_class == TEXT or (array_class != CELL and size <= 1)
    return Variable(bytes(name.data).decode("latin-1"), is_numbers, is_note)


def _variables(data: bytes, order: str) -> dict[Variable, Element]:
    variables = {}
    unpacked = 0
    for element in _elements(memoryview(data)[HEADER_SIZE:], order):
        if element.kind == COMPRESSED:
            stream = zlib.decompressobj()
            inner = stream.decompress(element.data, unpacking.MAX_FILE + 1 - unpacked)
            unpacked += len(inner)
            unpacking.check_size(unpacked)
            if not stream.eof:
                raise ValueError(DAMAGED)
            (element,) = _elements(memoryview(inner), order)
        variables[_described(element, order)] = element
    return variables


def _chosen(variables: list[Variable], name: str | None) -> Variable:
    candidates = {variable.name: variable for variable in variables if not variable.is_note}
    if not candidates:
        raise ValueError("it holds no matrix.")
    if name is None and len(candidates) > 1:
        listed = ", ".join(list(candidates)[:20])
        raise ValueError(f"it holds {listed}. Name the objectives with variable=.")
    variable = candidates[known("variable", name or next(iter(candidates)), candidates)]
    if not variable.is_numbers:
        raise ValueError(
            f"{variable.name} is no real matrix, nor cells of such. Save the objectives as one, "
            "with a row a point."
        )
    return variable


def read_matrices(data: bytes, name: str | None) -> list[Any]:
    """A matrix a run."""
    from scipy.io import loadmat

    if data[124:126] == b"\0\2":
        raise ValueError("this is a MATLAB file of version 7.3. Save it with -v7.")
    order = BYTE_ORDERS[data[126:128]]
    try:
        variables = _variables(data, order)
    except (struct.error, zlib.error):
        raise ValueError(DAMAGED) from None
    variable = _chosen(list(variables), name)
    # SciPy sees only what was checked.
    matrix = variables[variable].data
    alone = data[:HEADER_SIZE] + struct.pack(order + "II", MATRIX, len(matrix)) + matrix
    try:
        array = loadmat(io.BytesIO(alone))[variable.name]
    except Exception:  # of many types, none of them documented
        raise ValueError(DAMAGED) from None
    if array.dtype == object and array.size == max(array.shape):
        return list(array.ravel())
    if array.dtype == object or array.ndim > 2:
        raise ValueError(
            f"{variable.name} has shape {array.shape}, which does not show what the runs are. "
            "Save them as a row of cells, each with a row a point."
        )
    return [array]
