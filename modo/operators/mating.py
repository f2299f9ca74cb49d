"""A whole generation of children by tournament, SBX and polynomial mutation."""

from typing import NamedTuple

import numpy as np

from modo.compiled import kernel, lean_kernel, trailing_zeros
from modo.core.arrays import Floats, Ints
from modo.operators.points import copy_row
from modo.operators.powers import raise_all, root_all
from modo.operators.randomness import Stream, log_of_miss, misses, shuffle, uniform
from modo.operators.ranking import first_rows
from modo.operators.variation import (
    SBX_BLOCK,
    polynomial_step,
    sbx_at_spread,
    sbx_coins,
    sbx_inverse_beta,
    sbx_raised_spread,
)

BATCH = 1024  # crossings that are worked out together; few enough for the processor's cache


class Crossings(NamedTuple):
    """Variables that wait to be crossed, an entry each."""

    a: Floats  # the parents' values
    b: Floats
    low: Floats  # the variable's bounds; the children's values take their places
    high: Floats
    u: Floats  # the uniform number that sets the spread
    beta: Floats  # working space
    low_place: Ints  # where each child's value goes, among all the children's entries
    high_place: Ints


@kernel
def tournaments(rank: Ints, bonus: Floats, stream: Stream) -> Ints:
    """As many winners as points, each point playing twice. Low rank wins, then high bonus."""
    n = len(rank)
    players = first_rows(n)
    winners = np.empty(n, np.int64)
    for i in range(n):
        if i == 0 or i == (n + 1) // 2:  # a round begins
            shuffle(stream, players)
        a, b = players[2 * i % n], players[(2 * i + 1) % n]
        a_wins_tie = (rank[a] == rank[b]) & (bonus[a] >= bonus[b])
        a_wins = (rank[a] < rank[b]) | a_wins_tie
        winners[i] = a if a_wins else b
    return winners


@lean_kernel
def _cross(waiting: Crossings, count: int, eta: float, children: Floats) -> None:
    """Work out the first `count` crossings, and write them into the children's entries."""
    a, b, beta = waiting.a, waiting.b, waiting.beta[:count]
    for side in (waiting.low, waiting.high):  # SBX's formula, a step at a time
        for k in range(count):
            beta[k] = sbx_inverse_beta(a[k], b[k], side[k])
        raise_all(beta, eta + 1)
        for k in range(count):
            beta[k] = sbx_raised_spread(waiting.u[k], 2 - beta[k])
        root_all(beta, eta + 1)
        for k in range(count):
            side[k] = sbx_at_spread(a[k], b[k], side[k], beta[k])
    entries = children.flat
    for k in range(count):
        entries[waiting.low_place[k]] = waiting.low[k]
        entries[waiting.high_place[k]] = waiting.high[k]


@kernel
def sbx_children(
    X: Floats, parents: Ints, lower: Floats, upper: Floats, rate: float, eta: float, stream: Stream
) -> Floats:
    """Two children from each pair of parents, crossed with probability `rate`.

    The crossed variables are gathered first, so that one vectorised loop does the arithmetic.
    """
    n_var = X.shape[1]
    children = np.empty((len(parents), n_var))
    for i in range(len(parents)):
        copy_row(X[parents[i]], children[i])
    entries = children.flat
    room = BATCH + n_var
    waiting = Crossings(
        a=np.empty(room),
        b=np.empty(room),
        low=np.empty(room),
        high=np.empty(room),
        u=np.empty(room),
        beta=np.empty(room),
        low_place=np.empty(room, np.int64),
        high_place=np.empty(room, np.int64),
    )
    count = 0
    for second in range(1, len(parents), 2):  # the pair is rows second - 1 and second
        if uniform(stream) < rate:
            for start in range(0, n_var, SBX_BLOCK):
                crossed, sides = sbx_coins(stream, n_var - start)
                while crossed:
                    offset = trailing_zeros(crossed)
                    crossed &= crossed - 1  # clears that bit
                    j = start + offset
                    swapped = (sides >> offset) & 1
                    low_place = (second - swapped) * n_var + j
                    high_place = (second - 1 + swapped) * n_var + j
                    waiting.a[count] = entries[low_place]
                    waiting.b[count] = entries[high_place]
                    waiting.low[count] = lower[j]
                    waiting.high[count] = upper[j]
                    waiting.u[count] = uniform(stream)
                    waiting.low_place[count] = low_place
                    waiting.high_place[count] = high_place
                    count += 1
        is_last_pair = second + 2 >= len(parents)
        if count >= BATCH or is_last_pair:
            _cross(waiting, count, eta, children)
            count = 0
    return children


@lean_kernel
def mutate_all(
    X: Floats, lower: Floats, upper: Floats, rate: float, eta: float, stream: Stream
) -> None:
    """Polynomial mutation of each entry with probability `rate`."""
    log_miss = log_of_miss(rate)
    place = misses(stream, log_miss)
    while place < X.size:
        i, j = divmod(place, X.shape[1])
        X[i, j] = polynomial_step(X[i, j], lower[j], upper[j], uniform(stream), eta)
        place += 1 + misses(stream, log_miss)
