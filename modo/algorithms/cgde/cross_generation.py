"""CGDE's variation (section III of its paper). It fits any survival that returns row numbers."""

import numpy as np

from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.operators.randomness import Stream, below, uniform
from modo.operators.ranking import first_rows, sorted_by
from modo.operators.variation import binomial, differential, repair

FAR = 2**62  # above every key of `neighbour`
NOBODY = -1  # as the row to skip


@kernel
def subranks(F: Floats) -> Ints:
    """Each point's place in each objective, one row an objective (section III-A2)."""
    places = np.empty((F.shape[1], len(F)), np.int64)
    for j in range(F.shape[1]):
        order = sorted_by(F[:, j], first_rows(len(F)))
        for place in range(len(F)):
            places[j, order[place]] = place
    return places


@lean_kernel
def neighbour(own: Ints, places: Ints, which: int, skip: int, scratch: Ints) -> int:
    """The row that is `which`-th nearest (from 0) to the subrank `own`, other than `skip`."""
    keys = scratch  # squared distance times n, plus the row: ties go to the first row
    n = len(keys)
    for i in range(n):
        keys[i] = i
    for j in range(len(own)):
        place = own[j]
        column = places[j]
        for i in range(n):
            keys[i] += n * (column[i] - place) * (column[i] - place)
    passed = -1  # the keys up to this one are out of the running
    if skip != NOBODY:
        keys[skip] = passed
    for _ in range(which + 1):
        least = FAR
        for i in range(n):
            least = min(least, keys[i] if keys[i] > passed else FAR)
        passed = least
    return passed % n


@kernel
def cross_generation(
    X: Floats,
    places: Ints,
    previous_X: Floats,
    previous_places: Ints,
    scale: Floats,
    crossover: tuple[float, float],
    neighbours: int,
    neighbourhood_share: float,
    lower: Floats,
    upper: Floats,
    rule: int,
    stream: Stream,
) -> Floats:
    """One child for each row of X, from this generation and the one before."""
    children = np.empty(X.shape)
    scratch = np.empty(len(X), np.int64)
    for i in range(len(X)):
        if uniform(stream) < neighbourhood_share:  # equation 7
            own = places[:, i]
            now = neighbour(own, places, below(stream, neighbours), i, scratch)
            before = neighbour(own, previous_places, below(stream, neighbours), NOBODY, scratch)
            base = now
        else:  # equation 8
            now = below(stream, len(X))
            before = below(stream, len(X))
            base = i
        differential(children[i], X[base], X[now], previous_X[before], scale[i])
        rate = crossover[0] + uniform(stream) * (crossover[1] - crossover[0])  # section III-B3
        binomial(children[i], X[i], rate, True, stream)  # equation 5
        repair(children[i], X[base], lower, upper, rule, stream)
    return children
