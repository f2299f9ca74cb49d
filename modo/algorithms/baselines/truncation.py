"""SPEA2's fitness, and thinning a set by the distance to its nearest neighbours."""

import math

import numpy as np

from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.operators.points import columns_of, squared_distances
from modo.operators.ranking import first_rows, sorted_by

# Non-negative floats sort as their bits do, and a minimum of integers vectorises. So truncation
# reads its squared distances as integers, of which these two are below and above all.
BELOW_ALL = -1
GONE = 2**63 - 1  # the distance to a point that was dropped

BETTER, WORSE = 1, 2  # how one point is against another in an objective; these are or-ed together

GUESS_MARGIN = 3  # a point's k-th squared distance is guessed as the last point's times this


@lean_kernel
def _next_above(row: Ints, floor: int) -> tuple[int, int]:
    """The least entry above `floor`, and how often it occurs."""
    least = GONE
    for i in range(len(row)):
        least = min(least, row[i] if row[i] > floor else GONE)
    count = 0
    for i in range(len(row)):
        count += row[i] == least
    return least, count


@lean_kernel
def _least(row: Ints) -> int:
    return _next_above(row, BELOW_ALL)[0]


@lean_kernel
def _more_crowded(a: Ints, b: Ints) -> bool:
    """Whether the sorted distances a come before the sorted distances b, in dictionary order."""
    floor = BELOW_ALL
    while floor < GONE:
        next_a, count_a = _next_above(a, floor)
        next_b, count_b = _next_above(b, floor)
        if next_a != next_b:
            return next_a < next_b
        if count_a != count_b:
            return count_a > count_b
        floor = next_a
    return False


@lean_kernel
def _most_crowded(table: Ints, nearest: Ints) -> int:
    """The point nearest to another. Ties go by the second nearest, and so on."""
    least = _least(nearest)
    crowded = -1
    for i in range(len(nearest)):
        if nearest[i] != least:
            continue
        if crowded < 0:
            crowded = i
            continue
        twins = table[i, crowded] == 0  # then their distances are all equal
        if not twins and _more_crowded(table[i], table[crowded]):
            crowded = i
    return crowded


@kernel
def _distance_table(F: Floats, rows: Ints) -> Floats:
    """Squared distances; infinite from a point to itself."""
    columns = columns_of(F, rows)
    table = np.empty((len(rows), len(rows)))
    for i in range(len(rows)):
        squared_distances(F[rows[i]], columns, table[i])
        table[i, i] = math.inf
    return table


@kernel
def thin(F: Floats, rows: Ints, keep: int) -> Ints:
    """SPEA2's truncation: drop the point nearest to another, until `keep` of `rows` are left."""
    n = len(rows)
    table = _distance_table(F, rows).view(np.int64)
    nearest = np.empty(n, np.int64)
    for i in range(n):
        nearest[i] = _least(table[i])
    for _ in range(n - keep):
        drop = _most_crowded(table, nearest)
        nearest[drop] = GONE
        for i in range(n):
            was_nearest = table[i, drop] == nearest[i]
            table[i, drop] = GONE
            if was_nearest and nearest[i] != GONE:
                nearest[i] = _least(table[i])
    kept = np.empty(n, np.int64)
    count = 0
    for i in range(n):
        kept[count] = rows[i]
        count += nearest[i] != GONE
    return kept[:count]


@lean_kernel
def _dominated_by(i: int, columns: Floats, violation: Floats, out: Ints) -> None:
    """Put 1 in `out` for the points that point i dominates, and 0 for the others."""
    own_violation = violation[i]
    for k in range(len(out)):
        out[k] = WORSE * (own_violation > 0)  # an infeasible point wins by its violation alone
    for j in range(len(columns)):
        column = columns[j]
        own = column[i]
        for k in range(len(out)):
            out[k] |= BETTER * (own < column[k]) | WORSE * (own > column[k])
    for k in range(len(out)):
        out[k] = (own_violation < violation[k]) | (out[k] == BETTER)


@kernel
def raw_fitness(F: Floats, violation: Floats) -> Floats:
    """The summed strengths of each point's dominators; a strength counts the points dominated."""
    n = len(F)
    columns = columns_of(F, first_rows(n))
    raw = np.zeros(n)
    dominated = np.empty(n, np.int64)
    for i in range(n):
        _dominated_by(i, columns, violation, dominated)
        strength = 0
        for k in range(n):
            strength += dominated[k]
        if strength:
            for k in range(n):
                raw[k] += float(strength) if dominated[k] else 0.0
    return raw


@lean_kernel
def kth_smallest(values: Floats, k: int, guess: float) -> float:
    """The value of rank k, from 0. Overwrites `values`. A guess just above it is fastest."""
    while True:
        lower = equal = 0
        for i in range(len(values)):
            lower += values[i] < guess
            equal += values[i] == guess
        if lower <= k < lower + equal:
            return guess
        too_high = k < lower
        size = 0  # keep only the values on the answer's side of the guess
        for i in range(len(values)):
            value = values[i]
            values[size] = value
            size += value < guess if too_high else value > guess
        values = values[:size]
        if not too_high:
            k -= lower + equal
        guess = values[size // 2]


@kernel
def _add_density(F: Floats, rows: Ints, fitness: Floats) -> None:
    """Add 1 / (2 + the distance to the k-th nearest point), where k is the root of their number."""
    n = len(F)
    k = min(int(math.sqrt(n)), n - 1)
    columns = columns_of(F, first_rows(n))
    squares = np.empty(n)
    kth_square = 0.0
    for row in rows:
        squared_distances(F[row], columns, squares)
        kth_square = kth_smallest(squares, k, GUESS_MARGIN * kth_square)
        fitness[row] += 1 / (2 + math.sqrt(kth_square))


@kernel
def strength_survival(F: Floats, violation: Floats, keep: int) -> tuple[Ints, Floats]:
    """SPEA2's environmental selection: the rows kept, and their fitness (lower is better)."""
    n = len(F)
    keep = min(keep, n)
    fitness = raw_fitness(F, violation)
    rows = sorted_by(fitness, first_rows(n))
    contenders = keep  # density is below 1, so it only breaks ties of raw fitness
    while contenders < n and fitness[rows[contenders]] == fitness[rows[keep - 1]]:
        contenders += 1
    rows = rows[:contenders]
    if fitness[rows[-1]] == 0:  # all are non-dominated
        rows = thin(F, rows, keep)
    _add_density(F, rows, fitness)
    rows = sorted_by(fitness, rows)[:keep]
    kept_fitness = np.empty(keep)
    for i in range(keep):
        kept_fitness[i] = fitness[rows[i]]
    return rows, kept_fitness
