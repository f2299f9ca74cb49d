"""The point of a front that contributes least hypervolume, estimated along fixed directions.

From the reference point, each point dominates some length of each direction. The hypervolume is
in proportion to the mean of the longest length to the power n_obj.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modo.algorithms.baselines.contributions import has_changed
from modo.compiled import lean_kernel, template
from modo.core.arrays import Floats

Singles = NDArray[np.float32]
ROUNDING = 1e-11  # a volume below this is what adding and subtracting have left of zero


class Estimate(NamedTuple):
    seen: Floats  # the front at the last call, one row an objective
    inverse: Singles  # 1 / direction, one row an objective
    reach: Singles  # from the reference to each point, in ranges, one row an objective
    top: Singles  # the longest and the second longest length in each direction
    owners: NDArray[np.int32]  # and whose they are
    volume: Floats  # in proportion to each point's contribution
    by_direction: Singles  # working space: the lengths of one point
    by_point: Singles  # and those in one direction


def new_estimate(size: int, n_obj: int, directions: int, rng: np.random.Generator) -> Estimate:
    """Directions are uniform on the positive part of the unit sphere."""
    rays = np.abs(rng.standard_normal((n_obj, directions))) + 1e-9  # none may be 0
    return Estimate(
        seen=np.full((n_obj, size), np.inf),
        inverse=(np.linalg.norm(rays, axis=0) / rays).astype(np.float32),
        reach=np.zeros((n_obj, size), np.float32),
        top=np.zeros((2, directions), np.float32),
        owners=np.zeros((2, directions), np.int32),
        volume=np.zeros(size),
        by_direction=np.zeros(directions, np.float32),
        by_point=np.zeros(size, np.float32),
    )


@lean_kernel
def _credit(state: Estimate, d: int, sign: float) -> None:
    """Along a direction, only the longest point has volume that no other has."""
    longest = sign
    second = sign
    for _ in range(len(state.seen)):
        longest *= float(state.top[0, d])
        second *= float(state.top[1, d])
    state.volume[state.owners[0, d]] += longest - second


@lean_kernel
def _lengths(factors: Singles, columns: Singles, out: Singles) -> None:
    """out[k] is the least of factors[j] * columns[j, k]: for one point, or for one direction."""
    for k in range(len(out)):
        out[k] = np.inf
    last = len(factors) - 1
    for j in range(0, len(factors), 4):  # four objectives share a pass; a repeat does no harm
        second, third, fourth = min(j + 1, last), min(j + 2, last), min(j + 3, last)
        a, b, c, d = factors[j], factors[second], factors[third], factors[fourth]
        A, B, C, D = columns[j], columns[second], columns[third], columns[fourth]
        for k in range(len(out)):
            out[k] = min(out[k], a * A[k], b * B[k], c * C[k], d * D[k])


@lean_kernel
def _enter(state: Estimate, d: int, i: int, length: float) -> None:
    """Point i is longer than the second longest in direction d."""
    place = 1
    if length > state.top[0, d]:
        state.top[1, d] = state.top[0, d]
        state.owners[1, d] = state.owners[0, d]
        place = 0
    state.top[place, d] = length
    state.owners[place, d] = i


@lean_kernel
def _rescan(state: Estimate, n: int, d: int) -> None:
    """Find the two longest of all n points in direction d."""
    lengths = state.by_point[:n]
    _lengths(state.inverse[:, d], state.reach, lengths)
    bits = lengths.view(np.int32)  # they sort as the lengths do, and their maximum vectorises
    for place in range(2):
        longest = owner = np.int32(0)
        for i in range(n):
            longest = max(longest, bits[i])
        for i in range(n):  # the last of those that tie
            owner = max(owner, np.int32(i * (bits[i] == longest)))
        state.top[place, d] = lengths[owner]
        state.owners[place, d] = owner
        lengths[owner] = 0


@lean_kernel
def _update_directions(state: Estimate, n: int, i: int) -> None:
    """Row i is a new point. Redo the directions where it, or the one before, is in the top two."""
    lengths = state.by_direction
    bar = state.top[1]
    firsts, seconds = state.owners[0], state.owners[1]
    _lengths(state.reach[:, i], state.inverse, lengths)
    for d in range(len(lengths)):  # 0 where there is nothing to do, infinity where it was held
        held = (firsts[d] == i) | (seconds[d] == i)
        lengths[d] = np.float32(np.inf) if held else lengths[d] * (lengths[d] > bar[d])
    for d in range(len(lengths)):
        if lengths[d] > 0:
            _credit(state, d, -1.0)
            if lengths[d] == np.inf:
                _rescan(state, n, d)
            else:
                _enter(state, d, i, lengths[d])
            _credit(state, d, 1.0)


@template
def _least(state: Estimate, n: int) -> int:
    """Among points that own no direction, it is the one with the smallest box."""
    least = 0
    lowest = math.inf
    smallest_box = math.inf
    for i in range(n):
        volume = state.volume[i] if state.volume[i] > ROUNDING else 0.0
        if volume <= lowest:
            box = 1.0
            for j in range(len(state.reach)):
                box *= state.reach[j, i]
            if volume < lowest or box < smallest_box:
                least = i
                lowest = volume
                smallest_box = box
    return least


@lean_kernel
def least_estimated(
    state: Estimate | None, F: Floats, reference: Floats, ideal: Floats, afresh: bool
) -> int:
    """The row of least estimated volume. Pass `afresh` when the reference or the size is new."""
    if state is None:  # known when compiling, so the rest is compiled only if it is used
        return -1
    n = len(F)
    for i in range(n):
        if not afresh and not has_changed(state.seen, F, i):
            continue
        for j in range(F.shape[1]):
            state.seen[j, i] = F[i, j]
            state.reach[j, i] = max(reference[j] - F[i, j], 0.0) / (reference[j] - ideal[j])
        if not afresh:
            _update_directions(state, n, i)
    if afresh:
        for i in range(n):
            state.volume[i] = 0.0
        for d in range(state.top.shape[1]):
            _rescan(state, n, d)
            _credit(state, d, 1.0)
    return _least(state, n)
