"""Survival of a whole batch: by front, and within the last front by hypervolume.

It runs in NumPy and moocore, so nothing is compiled.
"""

import math
from functools import lru_cache

import moocore
import numpy as np

from modo.algorithms.auto.scaling import scaled, squared_distances
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points

REFERENCE = 1.2  # of the hypervolume, where the front spans 0 to 1 in every objective
NEIGHBOURS = 2  # set by trial: with fewer, holes open in a front of three objectives
RAYS_PER_POINT = 40  # of the estimate above three objectives
MIN_RAYS = 512
MAX_RAYS = 4096
ARCHIVE_BATCH = 200  # an archive is thinned once it has been offered so many points
MAX_OFFERED = 1000  # a larger front is thinned in parts, which bounds time and memory


def _thin_curve(unit: Floats, keep: int) -> Ints:
    """With two objectives a point's contribution is the rectangle between its neighbours."""
    order = np.lexsort((-unit[:, 1], unit[:, 0]))
    x, y = unit[order].T
    areas = np.full(len(x), np.inf)  # so that the ends stay
    areas[1:-1] = (x[2:] - x[1:-1]) * (y[:-2] - y[1:-1])
    x, y, rows = x.tolist(), y.tolist(), order.tolist()
    for n in range(len(rows) - 1, keep - 1, -1):
        least = int(areas[: n + 1].argmin())
        del x[least], y[least], rows[least]
        areas[least:-1] = areas[least + 1 :]
        for i in (least - 1, least):
            if 0 < i < n - 1:
                areas[i] = (x[i + 1] - x[i]) * (y[i - 1] - y[i])
    return np.array(rows)


def _bonus_of_extremes(unit: Floats) -> Floats:
    """More than any contribution for the best point in each objective, and 0 for the others."""
    bonus = np.zeros(len(unit))
    by_sum = unit.sum(axis=1).argsort(kind="stable")  # which settles ties
    bonus[by_sum[unit[by_sum].argmin(axis=0)]] = 1e9
    return bonus


def _thin_surface(unit: Floats, keep: int, bonus: Floats) -> Ints:
    """With three objectives moocore's exact contributions are quick.

    A point's going changes the contributions of its neighbours, and hardly those of the others. So
    several of the least go at once, if each contributes less than its neighbours.
    """
    rows = np.arange(len(unit))
    while (excess := len(rows) - keep) > 0:
        contributions = moocore.hv_contributions(unit[rows], ref=REFERENCE) + bonus[rows]
        rows = rows[contributions.argsort(kind="stable")]
        least = np.arange((excess + 1) // 2)
        distances = squared_distances(unit[rows[least]], unit[rows])
        last = min(NEIGHBOURS, len(rows) - 1)
        is_near = distances <= np.partition(distances, last)[:, [last]]  # with all that tie
        rows = np.delete(rows, least[is_near.argmax(axis=1) >= least])
    return rows


@lru_cache(maxsize=8)
def _rays(count: int, n_obj: int) -> Floats:
    """Unit vectors, a column each. They never change, so that no point is lost to luck."""
    rays = np.abs(np.random.default_rng(0).standard_normal((n_obj, count)))
    return rays / np.linalg.norm(rays, axis=0)


def _reach(unit: Floats, count: int) -> Floats:
    """How far each point dominates along rays from the reference point: a row for each ray.

    The hypervolume is in proportion to the mean over the rays of (the furthest reach) ** n_obj.
    """
    slowness = (1 / _rays(count, unit.shape[1])).astype(np.float32)
    sides = np.maximum(REFERENCE - unit.T, 0).astype(np.float32, order="C")
    reach: Floats = np.multiply.outer(slowness[0], sides[0])
    for j in range(1, len(sides)):
        np.minimum(reach, np.multiply.outer(slowness[j], sides[j]), out=reach)
    return reach


def _two_furthest(reach: Floats, n_obj: int) -> tuple[Ints, Ints, Floats]:
    """On each ray: the first point, the second, and the volume between. It overwrites `reach`."""
    rays = np.arange(len(reach))
    first = reach.argmax(axis=1)
    furthest = reach[rays, first].astype(float)
    reach[rays, first] = 0
    second = reach.argmax(axis=1)
    return first, second, furthest**n_obj - reach[rays, second].astype(float) ** n_obj


def _thin_by_estimate(unit: Floats, keep: int, bonus: Floats) -> Ints:
    """A point's contribution is the volume that it alone has, summed over the rays."""
    n, n_obj = unit.shape
    wanted = 2 ** math.ceil(math.log2(RAYS_PER_POINT * keep))
    reach = _reach(unit, min(max(wanted, MIN_RAYS), MAX_RAYS))
    first, second, volumes = _two_furthest(reach.copy(), n_obj)
    bonus = bonus - 1e-30 * unit.sum(axis=1)  # the sum settles ties at 0
    for _ in range(n - keep):
        least = (np.bincount(first, volumes, n) + bonus).argmin()
        bonus[least] = np.inf
        reach[:, least] = 0
        changed = np.flatnonzero((first == least) | (second == least))
        if len(changed):
            first[changed], second[changed], volumes[changed] = _two_furthest(reach[changed], n_obj)
    return np.flatnonzero(bonus < np.inf)


def _thin(F: Floats, keep: int, extremes: bool) -> Ints:
    """The rows that are left when the least contributor is dropped again and again."""

    def thin(part: Floats) -> Ints:
        if F.shape[1] == 2:
            return _thin_curve(part, keep)
        bonus = _bonus_of_extremes(part) if extremes else np.zeros(len(part))
        return (_thin_surface if F.shape[1] == 3 else _thin_by_estimate)(part, keep, bonus)

    unit = scaled(F, F)
    if len(F) <= keep + MAX_OFFERED:
        return thin(unit)
    rows = np.arange(keep)
    for start in range(keep, len(F), MAX_OFFERED):
        rows = np.r_[rows, start : min(start + MAX_OFFERED, len(F))]
        rows = rows[thin(unit[rows])]
    return rows


def best_by_hypervolume(F: Floats, violation: Floats, keep: int, extremes: bool = True) -> Ints:
    """The best `keep` rows, front by front. The objectives' units do not matter.

    With `extremes`, or with two objectives, the best point in each objective always stays.
    """
    waiting = np.flatnonzero(violation <= 0)
    if len(waiting) <= keep:
        return violation.argsort(kind="stable")[:keep]
    fronts = []
    while keep:
        leads = moocore.is_nondominated(F.take(waiting, 0))
        front = waiting[leads]
        if len(front) > keep:
            front = front[_thin(F.take(front, 0), keep, extremes)]
        fronts.append(front)
        keep -= len(front)
        waiting = waiting[~leads]
    return np.concatenate(fronts)


class HypervolumeArchive:
    """The best `size` of all the points that it is offered."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._parts: list[Points] = []
        self._count = 0

    def offer(self, points: Points) -> None:
        self._parts.append(points)
        self._count += points.size
        if self._count >= self.size + ARCHIVE_BATCH:
            self._parts = [self.best()]
            self._count = self.size

    def best(self) -> Points:
        pool = Points(*map(np.concatenate, zip(*self._parts, strict=True)))
        return pool.take(best_by_hypervolume(pool.F, pool.violation, self.size))
