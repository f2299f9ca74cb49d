"""Evenly spread points: on the unit simplex, or picked from given candidates."""

import itertools
import math

import numpy as np

from modo.core.arrays import Floats

MAX_SPREAD = 2000  # picking more rows than this one by one is slow


def lattice_of_at_least(n_obj: int, count: int) -> Floats:
    """All points of the unit simplex whose coordinates are multiples of 1 / divisions."""
    divisions = 1
    while math.comb(divisions + n_obj - 1, divisions) < count:
        divisions += 1
    # Stars and bars: n_obj - 1 bars cut a row of `divisions` stars into n_obj groups.
    places = divisions + n_obj - 1
    bars = np.array(list(itertools.combinations(range(places), n_obj - 1)))
    stars = np.diff(bars, prepend=-1, append=places) - 1
    return stars / divisions


def spread(candidates: Floats, count: int) -> Floats:
    """`count` rows: the extreme ones, then always the farthest from all chosen so far.

    Past MAX_SPREAD rows, the rest are taken at a regular stride.
    """
    if len(candidates) <= count:
        return candidates
    chosen = list(dict.fromkeys(candidates.argmax(axis=0)))[:count]
    if count > MAX_SPREAD:
        rest = np.setdiff1d(np.arange(len(candidates)), chosen)
        strided = np.linspace(0, len(rest) - 1, count - len(chosen)).astype(int)
        chosen += list(rest[strided])
        return candidates[chosen]
    columns = candidates.T.copy()
    gap = np.full(len(candidates), np.inf)  # the squared distance to the nearest chosen row
    for i in range(count):
        if i == len(chosen):
            chosen.append(gap.argmax())
        offsets = columns - columns[:, chosen[i], None]
        gap = np.minimum(gap, (offsets**2).sum(axis=0))
    return candidates[chosen]


def even_simplex(n_obj: int, count: int) -> Floats:
    """Exactly `count` points of the unit simplex, its corners among them."""
    return spread(lattice_of_at_least(n_obj, count), count)
