"""Pick points at random, and if possible ones that have not been picked before."""

from typing import NamedTuple

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats, Ints
from modo.operators.randomness import Stream, below

# DEMORS's paper picks "previously unselected" points. These two bound what that costs.
RECENT = 256  # how many of the last picks count as selected
TRIES = 4  # how many rows are drawn in search of an unselected one


class Picks(NamedTuple):
    """A point may change its row between two picks, so it is known by a checksum."""

    recent: Floats  # a ring of the checksums of the last picks
    hints: Ints  # for each row, where in the ring to look first
    made: Ints  # [how many picks there have been]


def new_picks() -> Picks:
    return Picks(np.full(RECENT, np.nan), np.zeros(RECENT, np.int64), np.zeros(1, np.int64))


@lean_kernel
def _checksum(x: Floats) -> float:
    total = weight = 0.0
    for j in range(len(x)):
        weight += 1.0
        total += weight * x[j]
    return total


@lean_kernel
def _is_recent(picks: Picks, checksum: float, row: int) -> bool:
    if picks.recent[picks.hints[row % RECENT]] == checksum:
        return True
    times = 0
    for k in range(RECENT):
        times += picks.recent[k] == checksum
    return times > 0


@lean_kernel
def pick_unselected(picks: Picks, X: Floats, count: int, stream: Stream) -> int:
    """One of the first `count` rows of X."""
    for _ in range(TRIES):
        row = below(stream, count)
        checksum = _checksum(X[row])
        if not _is_recent(picks, checksum, row):
            break
    place = picks.made[0] % RECENT
    picks.recent[place] = checksum
    picks.hints[row % RECENT] = place
    picks.made[0] += 1
    return row
