"""Pareto-adaptive epsilon-dominance: a grid fitted to the curvature of the front.

The front is modelled as sum(f_j ** p) = 1 in normalised objectives. Box widths form a geometric
sequence in which half the boxes end where that surface meets the diagonal, at m ** (-1 / p).
"""

import math

import moocore
import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats
from modo.operators.archive import (
    TOO_FEW,
    TOO_MANY,
    Archive,
    coarsen,
    drop_grid,
    regrid,
)

MARGIN = 3  # a member this many boxes outside the grid asks for a new one
P_RANGE = 0.1, 10.0  # the curvatures that are fitted
BISECTIONS = 30  # they find p to eight digits
ROUNDING = 1e-9
BOX_BISECTIONS = 9  # with these `resize_grid` finds the number of boxes to 3%


def volume_under(p: float, n_obj: int) -> float:
    """The volume between the origin and the surface sum(f_j ** p) = 1. It grows with p."""
    return math.exp(n_obj * math.lgamma(1 + 1 / p) - math.lgamma(1 + n_obj / p))


def curvature(unit: Floats) -> float:
    """The p, within P_RANGE, whose surface has the volume under it that these points have.

    Their volume is the mean of the staircases above and below them, which for two objectives is
    the trapezoid rule.
    """
    n_obj = unit.shape[1]
    above = 1 - moocore.hypervolume(unit, ref=np.ones(n_obj))
    below = moocore.hypervolume(-unit, ref=np.zeros(n_obj))
    volume = (above + below) / 2
    low, high = P_RANGE
    for _ in range(BISECTIONS):
        p = math.sqrt(low * high)
        if volume_under(p, n_obj) < volume:
            low = p
        else:
            high = p
    return p


def boxes_per_axis(size: int, n_obj: int) -> int:
    """The fewest boxes an axis with which a flat front occupies `size` of them."""
    boxes = 2
    while math.comb(boxes + n_obj - 2, n_obj - 1) < size:
        boxes += 1
    return boxes


def set_grid(archive: Archive, low: Floats, high: Floats, p: float, boxes: int) -> None:
    """Lay `boxes` boxes an axis from `low` to `high`, for a front of curvature p."""
    ratio = (len(low) ** (1 / p) - 1) ** (2 / boxes)  # of a box's width to that of the one before
    if abs(ratio - 1) < ROUNDING:
        ratio = 1.0
    first_share = 1 / boxes if ratio == 1 else (1 - ratio) / (1 - ratio**boxes)
    archive.origin[:] = low
    archive.width[:] = (high - low) * first_share * (1 + ROUNDING)  # `high` is in the last box
    archive.growth[:] = ratio, boxes
    regrid(archive)


def _shape(archive: Archive) -> tuple[Floats, Floats, float]:
    """The members' least and greatest values, and their curvature."""
    F = archive.members.F[: archive.size[0]]
    low, high = F.min(axis=0), F.max(axis=0)
    return low, high, curvature((F - low) / np.where(high > low, high - low, 1))


def fit_grid(archive: Archive, size: int) -> None:
    """Fit a grid to the members, in which a whole flat front would have `size` points."""
    low, high, p = _shape(archive)
    set_grid(archive, low, high, p, boxes_per_axis(size, len(low)))


def resize_grid(archive: Archive, size: int) -> None:
    """Keep about `size` members, however little of the grid the front passes through.

    Too many get the coarsest adaptive grid that keeps enough of them. Too few get no grid.
    """
    if archive.size[0] < TOO_FEW * size:
        drop_grid(archive)
    elif archive.size[0] > TOO_MANY * size:
        low, high, p = _shape(archive)

        def lay_grid(target: Archive, boxes: float) -> None:
            set_grid(target, low, high, p, round(boxes))

        coarsen(archive, size, lay_grid, coarse=2.0, bisections=BOX_BISECTIONS)


@lean_kernel
def _is_outgrown(boxes: Floats, count: int, width: Floats, per_axis: float) -> bool:
    outside = False
    for j in range(len(boxes)):
        if width[j] > 0:  # an objective on which all members agreed has no boxes
            column = boxes[j]
            for k in range(count):
                outside |= (column[k] < -MARGIN) | (column[k] > per_axis + MARGIN)
    return outside


def needs_grid(archive: Archive, size: int) -> bool:
    """Whether the archive has filled up with no grid, or has outgrown the one that it has."""
    count, per_axis = archive.size.item(), archive.growth.item(1)
    if per_axis == 0:
        return bool(count >= size)
    return _is_outgrown(archive.boxes, count, archive.width, per_axis)
