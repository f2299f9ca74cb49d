"""DDE's reference set (section 4.2 of its paper).

The grid hangs from the nadir: cell c on axis j stands for the value nadir[j] - c * spacing.
With 10 objectives the walls have millions of points, of which equation 19 admits few. So they
are never built whole, but searched axis by axis, with the sets of solutions held as bits.
"""

import math

import numpy as np
from numpy.typing import NDArray

from modo.compiled import kernel, lean_kernel, template
from modo.core.arrays import Floats, Ints

Sets = NDArray[np.int64]  # sets of points, as bits along the last axis
GridCells = NDArray[np.int32]

TOLERANCE = 1e-9  # a value within this many cells of a grid line lies on it
WORD = 64  # bits
SCRAMBLE = 0x1E3779B97F4A7C15  # the golden ratio's bits, as in Fibonacci hashing
FIRST_ROOM = 1024  # reference points; a power of two, for the hash table


@kernel
def cells(F: Floats, nadir: Floats, spacing: float, round_up: bool) -> Ints:
    """How many cells each value lies below the nadir."""
    out = np.empty(F.shape, np.int64)
    for i in range(len(F)):
        for j in range(F.shape[1]):
            depth = (nadir[j] - F[i, j]) / spacing
            out[i, j] = math.ceil(depth - TOLERANCE) if round_up else math.floor(depth + TOLERANCE)
    return out


@kernel
def _sets(points: Ints, levels: int, deeper: bool) -> Sets:
    """[j, c] holds the points that are in cell c of axis j, or deeper (or else shallower)."""
    words = (len(points) + WORD - 1) // WORD
    sets = np.zeros((points.shape[1], levels, words), np.int64)
    for j in range(points.shape[1]):
        for i in range(len(points)):
            if deeper and points[i, j] < 0:
                continue  # it lies beyond the nadir, and so reaches no cell
            c = min(max(points[i, j], 0), levels - 1)
            sets[j, c, i // WORD] |= np.int64(1) << (i % WORD)
        for step in range(1, levels):  # each set takes in the one before it
            c = levels - 1 - step if deeper else step
            before = c + 1 if deeper else c - 1
            for word in range(words):
                sets[j, c, word] |= sets[j, before, word]
    return sets


@lean_kernel
def _intersect(a: Sets, b: Sets, out: Sets) -> bool:
    """Fill `out` with the points that a and b share. Returns whether there are any."""
    common = 0
    for word in range(len(out)):
        out[word] = a[word] & b[word]
        common |= out[word]
    return common != 0


@lean_kernel
def _is_new(point: GridCells, found: GridCells, count: int, table: GridCells) -> bool:
    """Look a point up in a hash table of row numbers plus 1, and enter it as row `count`."""
    code = np.int64(0)
    for c in point:
        code = (code + np.int64(c) + 1) * SCRAMBLE
    slot = (code >> 24) & (len(table) - 1)  # the low bits are poorly mixed
    while table[slot]:
        same = True
        for j in range(len(point)):
            same &= found[table[slot] - 1, j] == point[j]
        if same:
            return False
        slot = (slot + 1) & (len(table) - 1)
    table[slot] = count + 1
    return True


@template
def _deepest(points: Sets, depth: Sets, top: int, scratch: Sets) -> int:
    """Lines 4 and 5 of Algorithm 2: the deepest cell that one of these points reaches, or 0."""
    low, high = 0, top
    while low < high:
        middle = (low + high + 1) // 2
        if _intersect(points, depth[middle], scratch):
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def _enumerate(shapers: Sets, reach: Sets, depth: Sets, top: Ints, found: GridCells) -> int:
    """Fill `found` with the fitted walls. Returns their size, or -1 if there is no room."""
    k = len(top)
    count = 0
    table = np.zeros(2 * len(found), np.int32)
    point = np.empty(k, np.int32)
    scratch = np.empty(reach.shape[2], np.int64)
    # Row `level` of these holds the solutions that pass on the axes chosen so far.
    behind = np.empty((k, shapers.shape[2]), np.int64)  # equation 19
    ahead = np.empty((k, reach.shape[2]), np.int64)  # Algorithm 2, line 3
    for word in range(behind.shape[1]):
        behind[0, word] = shapers[0, -1, word]  # all of them
    for word in range(ahead.shape[1]):
        ahead[0, word] = -1
    for wall in range(k):
        level = 0
        first = int(wall == 0)
        point[first] = top[first] + 1
        while level >= 0:  # depth first over the other axes, from the ideal to the nadir
            j = level + (level >= wall)
            point[j] -= 1
            c = point[j]
            if c < 0 or not _intersect(behind[level], shapers[j, c], behind[level + 1]):
                level -= 1  # equation 19 fails here, and so for all nearer the nadir
                continue
            _intersect(ahead[level], reach[j, c], ahead[level + 1])
            if level < k - 2:
                level += 1
                following = level + (level >= wall)
                point[following] = top[following] + 1
                continue
            point[wall] = _deepest(ahead[k - 1], depth[wall], top[wall], scratch)
            if count == len(found):
                return -1
            if _is_new(point, found, count, table):  # section 4.2.4
                for axis in range(k):
                    found[count, axis] = point[axis]
                count += 1
    return count


@kernel
def reference_cells(
    shapers: Floats, front: Floats, ideal: Floats, nadir: Floats, spacing: float, by_cell: bool
) -> GridCells:
    """The frame that `shapers` admit, fitted to `front`.

    `by_cell` compares a point's cell, and not its raw value, with the frame in line 3.
    """
    top = np.empty(len(ideal), np.int64)  # the ideal's cell
    levels = 1
    for j in range(len(ideal)):
        top[j] = max(math.ceil((nadir[j] - ideal[j]) / spacing - TOLERANCE), 0)
        levels = max(levels, top[j] + 1)
    admitted = _sets(cells(shapers, nadir, spacing, True), levels, False)
    reach = _sets(cells(front, nadir, spacing, by_cell), levels, True)
    depth = _sets(cells(front, nadir, spacing, True), levels, True)
    room = FIRST_ROOM
    while True:
        found = np.empty((room, len(ideal)), np.int32)
        count = _enumerate(admitted, reach, depth, top, found)
        if count >= 0:
            return found[:count]
        room *= 4
