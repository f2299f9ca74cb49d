"""An archive of non-dominated feasible points, at most one in each box of a grid.

With no grid it is a plain non-dominated list. Box widths along an axis are equal (epsilon-
dominance) or form a geometric sequence (Pareto-adaptive epsilon-dominance).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points, copy_point, dominance

# How a member's box lies against an offered one. The marks of the objectives are or-ed together.
SAME, LOWER, HIGHER = 0, 1, 2

# For `keep_size_near`. These are our own choices; no paper has them.
TOO_FEW, TOO_MANY = 0.8, 1.2  # shares of the wanted size at which the grid changes
ENOUGH = 0.9  # the share of the wanted size that a new grid must keep
MIN_BOXES, MAX_BOXES = 0.5, 1e6  # on an axis
BISECTIONS = 10  # between those two, which finds the number to 1.5%


class Archive(NamedTuple):
    members: Points  # the first `size[0]` rows; the last row is working space
    boxes: Floats  # each member's box, one row an objective
    size: Ints
    origin: Floats  # the grid's corner
    width: Floats  # of the first box on each axis; 0 for no grid
    growth: Floats  # (ratio of neighbouring widths, how many boxes grow by it)
    marks: Ints  # working space

    @property
    def points(self) -> Points:
        return self.members.take(np.arange(self.size[0]))


def check_grid(n_obj: int, **settings: float | tuple[float, ...] | None) -> None:
    for name, value in settings.items():
        if isinstance(value, tuple) and len(value) != n_obj:
            raise ValueError(f"{name} has {len(value)} entries, but there are {n_obj} objectives.")


def new_archive(
    like: Points, room: int, epsilon: ArrayLike = 0.0, origin: ArrayLike = 0.0
) -> Archive:
    n_obj = like.F.shape[1]
    return Archive(
        members=like.blank(room + 1),
        boxes=np.zeros((n_obj, room + 1)),
        size=np.zeros(1, np.int64),
        origin=np.full(n_obj, origin, float),
        width=np.full(n_obj, epsilon, float),
        growth=np.array([1.0, 0.0]),
        marks=np.zeros(room + 1, np.int64),
    )


def with_room(archive: Archive, extra: int) -> Archive:
    """The archive, enlarged if it could not take `extra` more members."""
    if archive.size[0] + extra < len(archive.marks):
        return archive
    more = len(archive.marks) + extra
    return archive._replace(
        members=archive.members.join(archive.members.blank(more)),
        boxes=np.pad(archive.boxes, ((0, 0), (0, more))),
        marks=np.pad(archive.marks, (0, more)),
    )


@lean_kernel
def coordinate(archive: Archive, value: float, j: int) -> float:
    """An objective value in units of boxes. Beyond a geometric grid its end boxes repeat."""
    first_boxes = (value - archive.origin[j]) / archive.width[j]
    ratio, boxes = archive.growth[0], archive.growth[1]
    if ratio == 1 or first_boxes <= 0:
        return first_boxes
    last = math.pow(ratio, boxes - 1)  # the last box's width, in first boxes
    end = (last * ratio - 1) / (ratio - 1)  # the sum of all the widths
    if first_boxes >= end:
        return boxes + (first_boxes - end) / last
    return math.log1p(first_boxes * (ratio - 1)) / math.log(ratio)


@lean_kernel
def _from_corner(archive: Archive, f: Floats) -> float:
    """The squared distance from f to the best corner of its box, in box widths."""
    total = 0.0
    for j in range(len(f)):
        if archive.width[j] > 0:
            place = coordinate(archive, f[j], j)
            within = place - np.floor(place)
            total += within * within
    return total


@lean_kernel
def _move(archive: Archive, i: int, k: int) -> None:
    copy_point(archive.members, i, archive.members, k)
    for j in range(len(archive.boxes)):
        archive.boxes[j, k] = archive.boxes[j, i]


@lean_kernel
def _mark_members(archive: Archive, f: Floats) -> None:
    """Put f's box in the spare row, and mark how each member's box lies against it."""
    marks = archive.marks[: archive.size[0]]
    spare = len(archive.marks) - 1
    for k in range(len(marks)):
        marks[k] = SAME
    for j in range(len(f)):
        box = np.floor(coordinate(archive, f[j], j)) if archive.width[j] > 0 else f[j]
        column = archive.boxes[j]
        column[spare] = box
        for k in range(len(marks)):  # with no branch, so that it vectorises
            marks[k] |= LOWER * (column[k] < box) | HIGHER * (column[k] > box)


@lean_kernel
def _wins_box(archive: Archive, f: Floats, held: Floats) -> bool:
    """Within one box dominance decides, and then the distance to its corner."""
    verdict = dominance(f, 0.0, held, 0.0)
    if verdict == 0:
        return _from_corner(archive, f) < _from_corner(archive, held)
    return verdict > 0


@lean_kernel
def _displace_higher(archive: Archive) -> None:
    """Swap the members marked HIGHER past the end. The newest member, the last, has no mark."""
    spare = len(archive.marks) - 1
    for k in range(archive.size[0] - 2, -1, -1):
        if archive.marks[k] == HIGHER:
            archive.size[0] -= 1
            _move(archive, k, spare)
            _move(archive, archive.size[0], k)
            _move(archive, spare, archive.size[0])


@lean_kernel
def offer(archive: Archive, points: Points, i: int) -> int:
    """Offer point i: the four cases of the eps-MyDE journal paper's Figure 4.

    Returns -1 if it is refused, or else how many members it displaced. Until the next offer
    those lie in the rows just past the last member.
    """
    if points.violation[i] > 0:
        return -1
    count = archive.size[0]
    _mark_members(archive, points.F[i])
    marks = archive.marks[:count]
    dominating = displaced = 0
    sharer = -1
    for k in range(count):
        dominating += marks[k] == LOWER
        displaced += marks[k] == HIGHER
        sharer = max(sharer, k if marks[k] == SAME else -1)
    if dominating:  # (a) a member's box dominates
        return -1
    if sharer >= 0:  # (c) a member has the same box
        if not _wins_box(archive, points.F[i], archive.members.F[sharer]):
            return -1
        marks[sharer] = HIGHER
        displaced = 1
    spare = len(archive.marks) - 1
    copy_point(points, i, archive.members, spare)
    _move(archive, spare, count)  # (d) it takes the box
    archive.size[0] = count + 1
    if displaced:  # (b) the members in boxes that it dominates go
        _displace_higher(archive)
    return displaced


@lean_kernel
def offer_all(archive: Archive, points: Points) -> None:
    for i in range(len(points.X)):
        offer(archive, points, i)


@lean_kernel
def remove(archive: Archive, k: int) -> None:
    archive.size[0] -= 1
    _move(archive, archive.size[0], k)


@kernel
def regrid(archive: Archive) -> None:
    """Offer every member again, after a change of grid."""
    count = archive.size[0]
    archive.size[0] = 0
    for i in range(count):  # an offer writes no row past i
        offer(archive, archive.members, i)


def drop_grid(archive: Archive) -> None:
    if np.count_nonzero(archive.width):
        archive.width[:] = 0
        regrid(archive)


def coarsen(
    archive: Archive,
    wanted: int,
    lay_grid: Callable[[Archive, float], None],
    coarse: float = MIN_BOXES,
    bisections: int = BISECTIONS,
) -> None:
    """Lay the coarsest grid that keeps enough members. `lay_grid` takes the boxes on an axis."""
    members = archive.points
    trial = new_archive(members, members.size)
    fine = MAX_BOXES
    for _ in range(bisections):
        boxes = math.sqrt(coarse * fine)
        trial.size[0] = 0
        lay_grid(trial, boxes)
        offer_all(trial, members)
        if trial.size[0] >= ENOUGH * wanted:
            fine = boxes
        else:
            coarse = boxes
    lay_grid(archive, fine)


def keep_size_near(archive: Archive, wanted: int) -> None:
    """Choose the boxes: none when the archive has too few members, coarser ones when too many."""
    count = archive.size.item()
    if count < TOO_FEW * wanted:
        drop_grid(archive)
    elif count > TOO_MANY * wanted:
        F = archive.members.F[:count]
        low, span = F.min(axis=0), np.ptp(F, axis=0)

        def lay_grid(target: Archive, boxes: float) -> None:
            """Divide the range on each axis into so many boxes, with its least value mid-box."""
            target.width[:] = span / boxes
            target.origin[:] = low - target.width / 2
            regrid(target)

        coarsen(archive, wanted, lay_grid)
