"""Even samples of true fronts."""

from collections.abc import Callable

import moocore
import numpy as np

from modo.core.arrays import Floats
from modo.core.simplex import MAX_SPREAD, lattice_of_at_least, spread

# A sample is picked from many more candidates, so that its spacing is even.
MIN_ON_CURVE = 200_000
CANDIDATES_ON_CURVE = 30  # for each point of the sample
CANDIDATES_ON_SPHERE = 20


def non_dominated(F: Floats) -> Floats:
    return F[moocore.is_nondominated(F)]


def along(dense: Floats, n: int, gap: float = 0.02) -> Floats:
    """n of a curve's dense points at equal arc length, not counting the gaps between pieces.

    A step is a gap if it is longer than `gap` times a tenth of the whole length.
    """
    dense = dense[np.argsort(dense[:, 0], kind="stable")]
    steps = np.linalg.norm(np.diff(dense, axis=0), axis=1)
    tiny = 1e-9 * steps.sum()  # a gap has no length, but its two sides stay distinct
    is_gap = steps > gap * steps.sum() / 10
    length = np.r_[0, np.cumsum(np.where(is_gap, tiny, steps))]
    rows = np.searchsorted(length, np.linspace(0, length[-1], n)).clip(max=len(dense) - 1)
    return dense[np.unique(rows)]


def curve(points: Callable[[Floats], Floats], n: int) -> Floats:
    """The non-dominated part of a curve that is given on [0, 1]."""
    steps = max(MIN_ON_CURVE, CANDIDATES_ON_CURVE * n)
    dense = points(np.linspace(0, 1, steps + 1))
    return along(non_dominated(dense), n)


def sphere(n_obj: int, n: int) -> Floats:
    """The positive part of the unit sphere."""
    if n_obj == 2:
        sine = np.sin(np.linspace(0, np.pi / 2, n))
        return np.column_stack([sine, sine[::-1]])
    rays = lattice_of_at_least(n_obj, CANDIDATES_ON_SPHERE * n if n <= MAX_SPREAD else n)
    return spread(rays / np.linalg.norm(rays, axis=1, keepdims=True), n)


def unknown(n: int) -> Floats:
    raise ValueError(
        "With this many objectives the true front is larger than the intended curve, and has no "
        "known closed form."
    )
