"""Quality measures, each formula under its own name. Rows are points.

In the formulas, F is the set that is measured, and R is the reference `front`.

Objectives are minimised, but for those that `maximize` selects, as it does for `Problem`: by their
indices, by a mask, or with True for all. Every argument is then in your own signs.
Where two arguments are data frames with the same columns, they are matched by name.
"""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike

from modo.compiled import kernel
from modo.core.arrays import Floats
from modo.core.checks import Positive, checked, read_selection
from modo.operators import staircase
from modo.operators.points import columns_of, squared_distances

__all__ = [
    "coverage",
    "delta_p",
    "epsilon_additive",
    "error_ratio",
    "gd",
    "gd_root_sum",
    "hypervolume",
    "hypervolume_with_error",
    "igd",
    "igd_plus",
    "sdc",
    "spacing",
    "ssc",
]

# The most non-dominated points, by objectives, whose exact hypervolume takes about a second.
EXACT_UP_TO = {2: math.inf, 3: math.inf, 4: 20_000, 5: 1_500, 6: 300, 7: 110, 8: 55, 9: 35, 10: 25}
EXACT_IN_ANY_DIMENSION = 12
# An estimate is the mean of several, whose spread gives its standard error.
ESTIMATES = 16
# Samples times coordinates in one estimate, so that all of them take about a second.
WORK_PER_ESTIMATE = 3e7
MIN_SAMPLES, MAX_SAMPLES = 256, 8192
# Up to so many pairs of points, trying all is quicker than sorting them or building a tree.
FEW_PAIRS = 10_000_000

Maximize = Iterable[int] | bool


def as_points(name: str, points: Any, n_obj: int | None = None) -> Floats:
    """`points` as finite floats, one row a point, or an error that calls them `name`."""
    array: Floats = np.ascontiguousarray(np.ma.asarray(points, dtype=float).filled(np.nan))
    if array.size == 0:
        return np.empty((0, n_obj or array.shape[-1]))
    if array.ndim != 2 or n_obj not in (None, 0, array.shape[1]):
        expected = f"(points, {n_obj or 'objectives'})"
        raise ValueError(f"{name} must have shape {expected}, not {array.shape}.")
    if not np.isfinite(array).all():
        row = np.flatnonzero(~np.isfinite(array).all(axis=1))[0]
        raise ValueError(f"Row {row} of {name} holds NaN or infinity, or is masked: {array[row]}.")
    return array


def _labels(table: Any) -> list[Any]:
    """The objectives' names in a data frame or a series; none for an array."""
    if hasattr(table, "columns"):
        return list(table.columns)
    return list(table.index) if hasattr(table, "iloc") else []


def in_order_of(first: Any, other: Any) -> Any:
    """`other` with its objectives in the order of `first`, if both name them."""
    ours, theirs = _labels(first), _labels(other)
    if all(ours.index(name) == theirs.index(name) for name in ours if name in theirs):
        return other
    if set(ours) != set(theirs) or len(set(ours)) < len(ours):
        raise ValueError(f"The objectives {ours} and {theirs} differ. Give them in one order.")
    return other[ours]


def _signs(maximize: Maximize, n_obj: int) -> Floats:
    """-1 for each maximised objective, and 1 for the others."""
    signs = np.ones(n_obj)
    signs[list(read_selection("maximize", maximize, n_obj))] = -1
    return signs


def _pair(F: ArrayLike, front: ArrayLike, maximize: Maximize) -> tuple[Floats, Floats]:
    """Both checked, and with every objective minimised."""
    front = as_points("front", in_order_of(F, front))
    if not len(front):
        raise ValueError("The reference front is empty.")
    signs = _signs(maximize, front.shape[1])
    return as_points("F", F, front.shape[1]) * signs, front * signs


def _are_long_curves(A: Floats, B: Floats) -> bool:
    return A.shape[1] == 2 and len(A) * len(B) > FEW_PAIRS


@kernel
def _least_squares(columns: Floats, others: Floats) -> Floats:
    """Three times as fast as SciPy's cdist, and a rebuild calls it over 100,000 times."""
    least = np.full(columns.shape[1], np.inf)
    squares = np.empty(columns.shape[1])
    for other in others:
        squared_distances(other, columns, squares)
        for i in range(len(least)):
            least[i] = min(least[i], squares[i])
    return least


def _distances(points: Floats, others: Floats) -> Floats:
    """From each of `points` to the nearest of `others`; infinite if either set is empty."""
    if not len(points) or not len(others):
        return np.array([np.inf])
    is_large_surface = points.shape[1] == 3 and len(points) * len(others) > 10 * FEW_PAIRS
    if is_large_surface or _are_long_curves(points, others):
        return staircase.tree_distances(points, others)
    return np.sqrt(_least_squares(columns_of(points, np.arange(len(points))), others))


def _power_mean(distances: Floats, p: float) -> float:
    p = checked("p", p, Positive)
    largest = float(distances.max())  # divided out, so that no power overflows
    if largest in (0, math.inf):
        return largest
    return largest * float(np.mean((distances / largest) ** p) ** (1 / p))


def gd(F: ArrayLike, front: ArrayLike, *, p: float = 1, maximize: Maximize = ()) -> float:
    r"""The generational distance: how far the points of F lie from the front. Lower is better.

    .. math:: GD_p = \Big( \frac{1}{|F|} \sum_{a \in F} \min_{r \in R} \|a - r\|^p \Big)^{1/p}

    This is the averaged form of Schütze, Esquivel, Lara and Coello Coello (2012).

    >>> gd([[0, 4], [5, 0]], [[0, 1], [1, 0]])
    3.5
    """
    F, front = _pair(F, front, maximize)
    return _power_mean(_distances(F, front), p)


def gd_root_sum(F: ArrayLike, front: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The generational distance of Van Veldhuizen and Lamont, as the ε-MyDE papers use it.

    .. math:: GD = \frac{1}{|F|} \sqrt{\sum_{a \in F} \min_{r \in R} \|a - r\|^2}

    It falls as F grows, even if the new points are no nearer to the front.

    >>> gd_root_sum([[0, 4], [5, 0]], [[0, 1], [1, 0]])
    2.5
    """
    F, front = _pair(F, front, maximize)
    distances = _distances(F, front)
    return float(np.linalg.norm(distances)) / len(distances)


def igd(F: ArrayLike, front: ArrayLike, *, p: float = 1, maximize: Maximize = ()) -> float:
    r"""The inverted generational distance: how far the front lies from F. Lower is better.

    .. math:: IGD_p = \Big( \frac{1}{|R|} \sum_{r \in R} \min_{a \in F} \|a - r\|^p \Big)^{1/p}

    This is the averaged form of Schütze, Esquivel, Lara and Coello Coello (2012).

    >>> igd([[0, 0]], [[0, 1], [3, 0]])
    2.0
    """
    F, front = _pair(F, front, maximize)
    return _power_mean(_distances(front, F), p)


def delta_p(F: ArrayLike, front: ArrayLike, *, p: float = 1, maximize: Maximize = ()) -> float:
    r"""The averaged Hausdorff distance of Schütze, Esquivel, Lara and Coello Coello (2012).

    .. math:: \Delta_p = \max(GD_p, IGD_p)

    >>> delta_p([[0, 0]], [[0, 1], [3, 0]])  # GD is 1, and IGD is 2
    2.0
    """
    F, front = _pair(F, front, maximize)
    return max(gd(F, front, p=p), igd(F, front, p=p))


def igd_plus(F: ArrayLike, front: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""IGD in which a distance counts only the objectives where a point of F is worse.

    .. math:: IGD^+ = \frac{1}{|R|} \sum_{r \in R} \min_{a \in F} \| \max(a - r, 0) \|

    Unlike IGD, it never prefers a set that is dominated (Ishibuchi, Masuda, Tanigaki and Nojima,
    2015).

    >>> igd_plus([[0, 4]], [[0, 1], [3, 0]])  # the distances are 3 and 4, where IGD has 3 and 5
    3.5
    """
    F, front = _pair(F, front, maximize)
    if not len(F):
        return math.inf
    if _are_long_curves(F, front):
        return float(staircase.shortfalls(front, F).mean())
    return float(moocore.igd_plus(F, ref=front))


def epsilon_additive(F: ArrayLike, front: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The least amount by which F must improve so that it weakly dominates the whole front.

    .. math:: I_{\epsilon+} = \max_{r \in R} \min_{a \in F} \max_j (a_j - r_j)

    It is from Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca (2003).

    >>> epsilon_additive([[0, 4], [5, 0]], [[0, 1], [1, 0]])
    4.0
    """
    F, front = _pair(F, front, maximize)
    if not len(F):
        return math.inf
    if _are_long_curves(F, front):
        return float(staircase.shifts(front, F).max())
    return float(moocore.epsilon_additive(F, ref=front))


def _share_beaten(points: Floats, others: Floats, or_equalled: bool) -> float:
    """The share of `points` that one of `others` dominates."""
    if not len(others):
        return 0.0
    if points.shape[1] == 2:
        return float(staircase.is_beaten(points, others, or_equalled).mean())
    columns = others.T.copy()
    count = 0
    for point in points:
        no_worse = others[(columns <= point[:, None]).all(axis=0)]
        count += len(no_worse) > 0 if or_equalled else bool((no_worse != point).any())
    return count / len(points)


def error_ratio(F: ArrayLike, front: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The share of F that the front dominates. A coarser front gives a lower ratio.

    .. math:: ER = |\{a \in F : r \prec a \text{ for some } r \in R\}| \,/\, |F|

    Van Veldhuizen (1999) counts every point that is not in the reference front. With real
    variables nearly all would count, so we ask for dominance.

    >>> error_ratio([[0, 4], [0.5, 0.5]], [[0, 1], [1, 0]])
    0.5
    """
    F, front = _pair(F, front, maximize)
    return _share_beaten(F, front, or_equalled=False) if len(F) else 1.0


def coverage(A: ArrayLike, B: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The share of B that some point of A dominates or equals. It is NaN if B is empty.

    .. math:: C(A, B) = |\{b \in B : a \preceq b \text{ for some } a \in A\}| \,/\, |B|

    This is the set coverage of Zitzler and Thiele (1999). C(B, A) need not be 1 - C(A, B).

    >>> coverage([[1, 1]], [[1, 1], [2, 2], [0, 3], [3, 0]])
    0.5
    """
    B = as_points("B", in_order_of(A, B))
    if not len(B):
        return math.nan
    A = as_points("A", A, B.shape[1])
    signs = _signs(maximize, B.shape[1])
    return _share_beaten(B * signs, A * signs, or_equalled=True)


def spacing(F: ArrayLike) -> float:
    r"""How uneven the gaps in F are (Schott, 1995). It is NaN for fewer than two points.

    .. math:: S = \sqrt{\frac{1}{|F| - 1} \sum_i (d_i - \bar d)^2}

    Here :math:`d_i` is the city-block distance from point i to its nearest neighbour.

    >>> spacing([[0, 4], [1, 3], [2, 2], [4, 0]])  # the distances are 2, 2, 2 and 4
    1.0
    """
    from scipy.spatial import KDTree

    F = as_points("F", F)
    if len(F) < 2:
        return math.nan
    to_neighbour, _ = KDTree(F).query(F, k=[2], p=1)  # the nearest point is the point itself
    return float(np.std(to_neighbour, ddof=1))


def sdc(F: ArrayLike) -> float:
    r"""The standard deviation of the crowding distances, as in section 7 of the DEMORS paper.

    .. math:: SDC = \sqrt{\frac{1}{n} \sum_i (c_i - \bar c)^2}

    Here :math:`c_i` is the gap between the two neighbours of point i, summed over the objectives
    in F's own units. The extreme points have none, and n counts the others. It is NaN if n is 0.

    >>> sdc([[0, 4], [1, 3], [2, 2], [4, 0]])  # the crowding distances are 4 and 6
    1.0
    """
    F = as_points("F", F)
    if not len(F):
        return math.nan
    crowding = np.zeros(len(F))
    for column in F.T:
        order = np.argsort(column, kind="stable")
        crowding[order[1:-1]] += column[order[2:]] - column[order[:-2]]
        crowding[order[[0, -1]]] = np.inf
    inner = crowding[np.isfinite(crowding)]
    return float(inner.std()) if len(inner) else math.nan


def _sampled_hypervolume(F: Floats, reference: Floats) -> tuple[float, float]:
    """Deng and Zhang's (2019) Monte Carlo estimate, made in the unit box, with its error."""
    sides = reference - F.min(axis=0)
    unit = (F - reference) / sides
    origin = np.zeros(len(reference))
    samples = int(np.clip(WORK_PER_ESTIMATE / F.size, MIN_SAMPLES, MAX_SAMPLES))
    shares = [
        moocore.hv_approx(unit, ref=origin, nsamples=samples, seed=seed, method="DZ2019-MC")
        for seed in range(1, ESTIMATES + 1)
    ]
    estimates = sides.prod() * np.array(shares)
    return float(estimates.mean()), float(estimates.std(ddof=1) / math.sqrt(ESTIMATES))


def hypervolume_with_error(
    F: ArrayLike, reference_point: ArrayLike, *, maximize: Maximize = ()
) -> tuple[float, float]:
    """The hypervolume and its standard error, which is 0 if the volume is exact.

    It is exact where that takes about a second, as for 300 points in 6 objectives or 25 in 10.
    Otherwise it is the Monte Carlo estimate of Deng and Zhang (2019), with fixed seeds.

    >>> hypervolume_with_error([[0, 1], [1, 0]], [2, 2])
    (3.0, 0.0)
    """
    reference = as_points("reference_point", [in_order_of(F, reference_point)])[0]
    signs = _signs(maximize, len(reference))
    F = as_points("F", F, len(reference)) * signs
    reference = reference * signs
    F = F[(reference > F).all(axis=1)]
    if not len(F):
        return 0.0, 0.0
    if len(F) > EXACT_IN_ANY_DIMENSION and len(reference) > 3:
        F = F[moocore.is_nondominated(F)]
    if len(F) > EXACT_UP_TO.get(len(reference), EXACT_IN_ANY_DIMENSION):
        return _sampled_hypervolume(F, reference)
    return float(moocore.hypervolume(F, ref=reference)), 0.0


def hypervolume(F: ArrayLike, reference_point: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The volume that F dominates, up to the reference point z. Higher is better.

    .. math:: HV = \text{volume} \bigcup_{a \in F} [a_1, z_1] \times \dots \times [a_m, z_m]

    It is from Zitzler and Thiele (1999). This function warns if it has to estimate, as
    `hypervolume_with_error` describes.

    >>> hypervolume([[1, 1], [1, 1], [3, 0]], [2, 2])
    1.0
    >>> hypervolume([[1, 5]], [2, 2], maximize=[1])
    3.0
    """
    volume, error = hypervolume_with_error(F, reference_point, maximize=maximize)
    if error:
        message = f"This hypervolume is an estimate: {volume:.6g}, standard error {error:.2g}."
        warnings.warn(message, stacklevel=2)
    return volume


def ssc(F: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, maximize: Maximize = ()) -> float:
    r"""The size of the space covered (Zitzler and Thiele, 1999), as a share of a box.

    .. math:: SSC = HV \,/\, \prod_j (upper_j - lower_j)

    The hypervolume's reference point is the box's worst corner.

    >>> ssc([[0, 1], [1, 0]], [0, 0], [2, 2])
    0.75
    """
    low, high = as_points("(lower, upper)", [in_order_of(F, end) for end in (lower, upper)])
    if (high <= low).any():
        raise ValueError(f"upper must be above lower in every objective: {high} and {low}.")
    signs = _signs(maximize, len(low))
    worst = np.where(signs > 0, high, low)
    return hypervolume(F, worst, maximize=signs < 0) / float((high - low).prod())
