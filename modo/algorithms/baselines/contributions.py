"""The point of a front that contributes least hypervolume, found exactly.

The state lasts from one call to the next, so that only what a changed row affects is redone.
"""

import math
from typing import NamedTuple

import numpy as np

from modo.compiled import lean_kernel, template
from modo.core.arrays import Flags, Floats, Ints
from modo.operators.points import copy_row

# A mark counts in units of WORSE_ONCE the objectives in which a point is worse than another, and
# adds their numbers. Packing both into one integer lets the loops over the points vectorise.
WORSE_ONCE = 1024
OUTSIDE = 2**40  # the mark of a point that takes nothing from the box being measured


class Exact(NamedTuple):
    seen: Floats  # the front at the last call, one row an objective
    corner: Floats  # of the box that holds each point's exclusive region, one row an objective
    volume: Floats  # each point's contribution, or a lower bound on it
    stale: Flags  # where it is only a bound
    marks: Ints  # working space
    # The recursion of `_union`, with a level for each number of objectives.
    stack: Floats  # the level's rows
    counts: Ints  # how many it has
    done: Ints  # and how many of those it has added
    factors: Floats  # what its volumes are multiplied by


def new_exact(size: int, n_obj: int) -> Exact:
    return Exact(
        seen=np.full((n_obj, size), np.inf),
        corner=np.full((n_obj, size), np.inf),
        volume=np.zeros(size),
        stale=np.ones(size, bool),
        marks=np.zeros(size, np.int64),
        stack=np.zeros((n_obj, size, n_obj)),
        counts=np.zeros(n_obj, np.int64),
        done=np.zeros(n_obj, np.int64),
        factors=np.zeros(n_obj),
    )


@lean_kernel
def _add_corner(rows: Floats, count: int, n_obj: int) -> int:
    """Merge rows[count] into the non-dominated rows before it. Returns their new number."""
    kept = 0
    for i in range(count):
        covers = True
        covered = True
        for j in range(n_obj):
            covers &= rows[i, j] <= rows[count, j]
            covered &= rows[i, j] >= rows[count, j]
        if covers:
            return count
        if kept < i:
            for j in range(n_obj):
                rows[kept, j] = rows[i, j]
        kept += not covered
    for j in range(n_obj):
        rows[kept, j] = rows[count, j]
    return kept + 1


@template
def _bring_least(rows: Floats, place: int, count: int, last: int) -> None:
    """Of the rows from `place` on, swap the one with the least last objective into that place."""
    best = place
    for k in range(place + 1, count):
        if rows[k, last] < rows[best, last]:
            best = k
    for j in range(last + 1):
        rows[place, j], rows[best, j] = rows[best, j], rows[place, j]


@lean_kernel
def _union(state: Exact, count: int, corner: Floats) -> float:
    """The volume up to `corner` that the first rows of the top of the stack dominate.

    This is While, Bradstreet and Barone's recursion, unrolled because numba cannot cache one:
    a row adds its box, less the overlap with earlier rows, which has one objective fewer.
    """
    top = len(corner) - 1
    last = top  # the last objective of this level
    state.counts[last] = count
    state.done[last] = 0
    state.factors[last] = 1.0
    total = 0.0
    while last <= top:
        rows = state.stack[last]
        i = state.done[last]
        if i == state.counts[last]:
            last += 1  # return to the level above
            continue
        state.done[last] = i + 1
        _bring_least(rows, i, state.counts[last], last)
        factor = state.factors[last] * (corner[last] - rows[i, last])
        if last == 1 and i > 0:  # with two objectives, a row adds one step of a staircase
            total += factor * (rows[i - 1, 0] - rows[i, 0])
            continue
        face = 1.0
        for j in range(last):
            face *= corner[j] - rows[i, j]
        total += factor * face
        if i > 0:  # descend, to subtract the overlap
            overlaps = state.stack[last - 1]
            found = 0
            for k in range(i):
                for j in range(last):
                    overlaps[found, j] = max(rows[i, j], rows[k, j])
                found = _add_corner(overlaps, found, last)
            last -= 1
            state.counts[last] = found
            state.done[last] = 0
            state.factors[last] = -factor
    return total


@template
def _cut_box(seen: Floats, marks: Ints, i: int, corner: Floats) -> None:
    """Draw point i's corner in, for each point that is worse than it in one objective alone."""
    for k in range(len(marks)):
        marks[k] = 0
    for j in range(len(corner)):
        column = seen[j]
        own = column[i]
        for k in range(len(marks)):
            marks[k] += (WORSE_ONCE + j) * (column[k] > own)
    marks[i] = OUTSIDE
    for k in range(len(marks)):
        if marks[k] < 2 * WORSE_ONCE:
            j = marks[k] % WORSE_ONCE
            corner[j] = min(corner[j], max(seen[j, k], seen[j, i]))


@template
def _gather_inside(seen: Floats, marks: Ints, i: int, corner: Floats, inside: Floats) -> int:
    """Fill `inside` with the other points, cut off at point i's box. Returns their number."""
    for j in range(len(corner)):
        column = seen[j]
        limit = corner[j]
        for k in range(len(marks)):
            marks[k] |= OUTSIDE * (column[k] >= limit)
    count = 0
    for k in range(len(marks)):
        if marks[k] < OUTSIDE:
            for j in range(len(corner)):
                inside[count, j] = max(seen[j, k], seen[j, i])
            count = _add_corner(inside, count, len(corner))
    return count


@lean_kernel
def measure(state: Exact, n: int, i: int, reference: Floats) -> None:
    """Compute the exclusive volume of point i among the first n."""
    marks = state.marks[:n]
    corner = state.corner[:, i]
    copy_row(reference, corner)
    _cut_box(state.seen, marks, i, corner)
    volume = 1.0
    for j in range(len(corner)):
        volume *= max(corner[j] - state.seen[j, i], 0.0)
    if volume > 0:
        count = _gather_inside(state.seen, marks, i, corner, state.stack[-1])
        volume -= _union(state, count, corner)
    state.volume[i] = volume
    state.stale[i] = False


@template
def _shared_volume(seen: Floats, corner: Floats, row: int, k: int) -> float:
    """The most that the point in `row` can take from the box of point k."""
    shared = 1.0
    for j in range(len(seen)):
        start = max(seen[j, k], seen[j, row])
        end = corner[j, k]
        if corner[j, row] != start:  # or it is point k itself that cut the other's box here
            end = min(end, corner[j, row])
        shared *= max(end - start, 0.0)
    return shared


@lean_kernel
def _touch(state: Exact, n: int, row: int, arriving: bool) -> None:
    """Mark the boxes that a point lies in as stale, and keep their volumes as lower bounds.

    A point that leaves can only raise them. One that arrives takes at most what its own box
    shares with theirs.
    """
    inside = state.marks[:n]
    for k in range(n):
        inside[k] = 1
    for j in range(len(state.seen)):
        value = state.seen[j, row]
        limits = state.corner[j]
        for k in range(n):
            inside[k] &= value <= limits[k]
    for k in range(n):
        if inside[k] and k != row:
            if arriving:
                state.volume[k] -= _shared_volume(state.seen, state.corner, row, k)
            state.volume[k] = max(state.volume[k], 0.0)
            state.stale[k] = True


@lean_kernel
def has_changed(seen: Floats, F: Floats, i: int) -> bool:
    """Whether row i of F differs from column i of `seen`."""
    changed = False
    for j in range(F.shape[1]):
        changed |= seen[j, i] != F[i, j]
    return changed


@template
def least_exact(state: Exact, F: Floats, reference: Floats, afresh: bool) -> int:
    """The row of least exclusive volume. Pass `afresh` when the reference or the size is new."""
    n = len(F)
    for i in range(n):
        if afresh:
            copy_row(F[i], state.seen[:, i])
            state.volume[i] = 0.0
            state.stale[i] = True
        elif has_changed(state.seen, F, i):
            _touch(state, n, i, False)
            copy_row(F[i], state.seen[:, i])
            measure(state, n, i, reference)
            _touch(state, n, i, True)
    least = 0
    lowest = math.inf
    for i in range(n):
        if not state.stale[i] and state.volume[i] < lowest:
            least = i
            lowest = state.volume[i]
    for i in range(n):  # a point whose lower bound is above the least need not be measured
        if state.stale[i] and state.volume[i] <= lowest:
            measure(state, n, i, reference)
            if state.volume[i] <= lowest:
                least = i
                lowest = state.volume[i]
    return least
