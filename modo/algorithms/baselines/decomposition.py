"""MOEA/D's subproblems: weight vectors, neighbourhoods and Tchebycheff replacement."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats, Ints
from modo.core.simplex import even_simplex
from modo.operators.points import FAILED, Points
from modo.operators.randomness import Stream, below

MIN_WEIGHT = 1e-5  # stands for 0, so that no subproblem ignores an objective


class Subproblems(NamedTuple):
    weights: Floats
    neighbours: Ints
    ideal: Floats  # the best feasible value of each objective so far
    held: Floats  # the Tchebycheff value of each subproblem's point
    chosen: Ints  # the answer of `choose_replaced`


@lru_cache(maxsize=8)
def _layout(n_obj: int, count: int, neighbours: int) -> tuple[Floats, Ints]:
    weights = even_simplex(n_obj, count)
    nearest = np.empty((count, min(neighbours, count)), np.int64)
    for i, own in enumerate(weights):
        squares = ((weights - own) ** 2).sum(axis=1).round(12)  # rounded, so that ties are ties
        nearest[i] = np.argsort(squares, kind="stable")[:neighbours]
    return np.maximum(weights, MIN_WEIGHT), nearest


def new_subproblems(points: Points, neighbours: int) -> Subproblems:
    weights, nearest = _layout(points.F.shape[1], points.size, neighbours)
    ideal = points.F[points.violation <= 0].min(axis=0, initial=FAILED)
    held = (weights * (points.F - ideal)).max(axis=1, initial=0)
    chosen = np.zeros(points.size, np.int64)
    return Subproblems(weights=weights, neighbours=nearest, ideal=ideal, held=held, chosen=chosen)


@lean_kernel
def tchebycheff(f: Floats, weights: Floats, ideal: Floats) -> float:
    worst = max(weights[0] * (f[0] - ideal[0]), weights[1] * (f[1] - ideal[1]))
    for j in range(2, len(f)):
        worst = max(worst, weights[j] * (f[j] - ideal[j]))
    return float(worst)


@lean_kernel
def _lower_ideal(state: Subproblems, F: Floats, f: Floats) -> None:
    """Let the ideal point cover f. If it moves, the subproblems' points F are valued anew."""
    moved = False
    for j in range(len(f)):
        if f[j] < state.ideal[j]:
            state.ideal[j] = f[j]
            moved = True
    if moved:
        for i in range(len(F)):
            state.held[i] = tchebycheff(F[i], state.weights[i], state.ideal)


@lean_kernel
def _list_improved(
    state: Subproblems, violations: Floats, f: Floats, violation: float, pool: Ints
) -> int:
    """Put the pool's subproblems that a child improves in `state.chosen`. Returns how many.

    This loop is most of MOEA/D's time, so `tchebycheff` is written out, with no branch.
    """
    weights = state.weights
    first = f[0] - state.ideal[0]
    second = f[1] - state.ideal[1]
    last = f[-1] - state.ideal[-1]
    count = 0
    for k in range(len(pool)):
        s = np.uint64(pool[k])  # unsigned indices need no check for a negative value
        value = max(weights[s, 0] * first, weights[s, 1] * second, weights[s, len(f) - 1] * last)
        for j in range(2, len(f) - 1):
            value = max(value, weights[s, j] * (f[j] - state.ideal[j]))
        less_violating = violation < violations[s]
        wins_on_value = (violation == violations[s]) & (value < state.held[s])
        state.chosen[np.uint64(count)] = s
        count += less_violating | wins_on_value
    return count


@lean_kernel
def choose_replaced(
    state: Subproblems,
    F: Floats,
    violations: Floats,
    f: Floats,
    violation: float,
    pool: Ints,
    most: int,
    stream: Stream,
) -> int:
    """Pick at random up to `most` subproblems of the pool that a child improves.

    They are left at the start of `state.chosen`, and the caller must give them the child.
    """
    if violation <= 0:
        _lower_ideal(state, F, f)
    improved = _list_improved(state, violations, f, violation, pool)
    chosen = state.chosen
    for k in range(min(improved, most)):
        if improved > most:
            pick = k + below(stream, improved - k)
            chosen[k], chosen[pick] = chosen[pick], chosen[k]
        state.held[chosen[k]] = tchebycheff(f, state.weights[chosen[k]], state.ideal)
    return min(improved, most)
