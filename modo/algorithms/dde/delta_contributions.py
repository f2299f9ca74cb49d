"""What each point contributes to Delta_p (section 4.1 of DDE's paper)."""

import math

import numpy as np

from modo.algorithms.dde.reference_set import GridCells
from modo.compiled import kernel
from modo.core.arrays import Floats, Ints
from modo.operators.points import columns_of, squared_distances
from modo.operators.ranking import first_rows, sorted_by


@kernel
def contributions(
    F: Floats, reference: GridCells, nadir: Floats, spacing: float, p: float
) -> tuple[Floats, Floats]:
    """Each point's contribution to IGD_p (equation 13) and to GD_p (equation 12)."""
    n = len(F)
    columns = columns_of(F, first_rows(n))
    point = np.empty(len(nadir))
    squares = np.empty(n)
    bits = squares.view(np.int64)  # they sort as the squares do, and their minimum vectorises
    igd = np.empty(n)
    gd = np.empty(n)
    for i in range(n):
        igd[i] = -1.0  # until it is the nearest to some reference point
        gd[i] = math.inf
    for r in range(len(reference)):
        for j in range(len(point)):
            point[j] = nadir[j] - reference[r, j] * spacing
        squared_distances(point, columns, squares)
        least = bits[0]
        for i in range(n):
            gd[i] = min(gd[i], squares[i])
            least = min(least, bits[i])
        nearest = 0
        while bits[nearest] != least:  # the first of those that tie
            nearest += 1
        distance = math.sqrt(squares[nearest])
        power = distance if p == 1 else math.pow(distance, p)
        igd[nearest] = max(igd[nearest], 0.0) + power
    for i in range(n):
        gd[i] = math.sqrt(gd[i])
        if igd[i] > 0 and p != 1:
            igd[i] = math.pow(igd[i], 1 / p)
    return igd, gd


@kernel
def by_contribution(igd: Floats, gd: Floats) -> Ints:
    """Best first: the larger IGD contribution, then the smaller GD one (definition 12)."""
    negated = np.empty(len(igd))
    for i in range(len(igd)):
        negated[i] = -igd[i]
    by_gd = sorted_by(gd, first_rows(len(gd)))
    return sorted_by(negated, by_gd)
