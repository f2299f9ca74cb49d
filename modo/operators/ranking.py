"""Non-dominated sorting, crowding distance, and NSGA-II's survival.

The order of objective values cannot be predicted, so a branch on them is slow. Hence the inner
loops add a comparison to an index, where an `if` would be usual.
"""

import math

import numpy as np

from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints

SHORT_RUN = 128  # up to this length, counting the smaller keys is faster than merging
COVERED = -1  # in place of a front's new size, where a point does not join it


@lean_kernel
def _count_smaller(keys: Floats, smaller: Ints) -> None:
    """How many keys are smaller than each. Four keys share a pass, which halves the time."""
    last = len(keys) - 1
    for first in range(0, len(keys), 4):
        second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
        a = b = c = d = 0
        for k in range(len(keys)):
            key = keys[k]
            a += key < keys[first]
            b += key < keys[second]
            c += key < keys[third]
            d += key < keys[fourth]
        smaller[first], smaller[second], smaller[third], smaller[fourth] = a, b, c, d


@lean_kernel
def _sort_short_runs(keys: Floats, rows: Ints, to_keys: Floats, to_rows: Ints, work: Ints) -> None:
    """In each run, a key's place is the number of smaller keys and of earlier equal ones."""
    smaller, equal = work[:SHORT_RUN], work[SHORT_RUN:]
    for start in range(0, len(keys), SHORT_RUN):
        run = keys[start : start + SHORT_RUN]
        _count_smaller(run, smaller)
        for i in range(len(run)):
            equal[i] = 0
        for i in range(len(run)):
            place = start + smaller[i] + equal[smaller[i]]
            equal[smaller[i]] += 1
            to_keys[place] = run[i]
            to_rows[place] = rows[start + i]


@lean_kernel
def _merge(keys: Floats, rows: Ints, to_keys: Floats, to_rows: Ints, width: int) -> None:
    """Merge neighbouring sorted runs. Indices are unsigned, so numba need not test their sign."""
    one = np.uint64(1)
    for start in range(0, len(keys), 2 * width):
        middle = np.uint64(min(start + width, len(keys)))
        end = np.uint64(min(start + 2 * width, len(keys)))
        left, right = np.uint64(start), middle
        place = np.uint64(start)
        while left < middle and right < end:
            from_right = keys[right] < keys[left]
            pick = right if from_right else left
            to_keys[place] = keys[pick]
            to_rows[place] = rows[pick]
            left += np.uint64(not from_right)
            right += np.uint64(from_right)
            place += one
        rest = left if left < middle else right
        while place < end:
            to_keys[place] = keys[rest]
            to_rows[place] = rows[rest]
            rest += one
            place += one


@kernel
def sorted_by(values: Floats, rows: Ints) -> Ints:
    """`rows` in ascending order of `values[rows]`. Ties keep their order.

    It is a merge sort, as numba's `argsort` is slower both to compile and to run.
    """
    n = len(rows)
    keys, spare_keys = np.empty(n), np.empty(n)
    ordered, spare = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        spare_keys[i] = values[rows[i]]
    _sort_short_runs(spare_keys, rows, keys, ordered, np.empty(2 * SHORT_RUN, np.int64))
    width = SHORT_RUN
    while width < n:
        _merge(keys, ordered, spare_keys, spare, width)
        keys, spare_keys = spare_keys, keys
        ordered, spare = spare, ordered
        width *= 2
    return ordered


@kernel
def first_rows(n: int) -> Ints:
    """np.arange(n), which takes far longer to compile."""
    rows = np.empty(n, np.int64)
    for i in range(n):
        rows[i] = i
    return rows


@lean_kernel
def _compare(a: Floats, b: Floats) -> int:
    """The sign of a - b in dictionary order."""
    for j in range(len(a)):
        if a[j] != b[j]:
            return -1 if a[j] < b[j] else 1
    return 0


@lean_kernel
def _break_ties(F: Floats, order: Ints) -> None:
    """From the order of the first objective to dictionary order, by insertion."""
    for i in range(1, len(order)):
        row = order[i]
        k = i
        while k > 0 and _compare(F[row], F[order[k - 1]]) < 0:
            order[k] = order[k - 1]
            k -= 1
        order[k] = row


@lean_kernel
def _add_step(stairs: Floats, size: int, y: float, z: float) -> int:
    """Add (y, z) to a 2-D front in which y rises and z falls. Returns its new size, or COVERED."""
    ys, zs = stairs[0], stairs[1]
    start = 0  # the place of the new step
    for i in range(size):
        start += ys[i] < y
    if start > 0 and zs[start - 1] <= z:
        return COVERED
    if start < size and ys[start] == y and zs[start] <= z:
        return COVERED
    end = start  # the new step covers those from start up to end
    while end < size and zs[end] >= z:
        end += 1
    shift = start + 1 - end  # of the steps after them
    if shift > 0:
        for i in range(size - 1, end - 1, -1):
            ys[i + shift], zs[i + shift] = ys[i], zs[i]
    elif shift < 0:
        for i in range(end, size):
            ys[i + shift], zs[i + shift] = ys[i], zs[i]
    ys[start], zs[start] = y, z
    return size + shift


@lean_kernel
def _add_uncovered(front: Floats, size: int, f: Floats) -> int:
    """As `_add_step`, for any number of objectives. `front` has a column a point."""
    for i in range(size - 1, -1, -1):
        covers = True
        for j in range(1, len(f)):
            covers &= front[j, i] <= f[j]
        if covers:
            return COVERED
    for j in range(len(f)):
        front[j, size] = f[j]
    return size + 1


@lean_kernel
def _peel(F: Floats, waiting: Ints, front: Ints, scratch: Floats) -> int:
    """Move the non-dominated rows of `waiting`, which is in dictionary order, to `front`.

    In that order only an earlier point can dominate a later one, and the first objective needs
    no look. The other rows close up in `waiting`. Returns how many moved.
    """
    n_obj = F.shape[1]
    moved = 0
    lowest = math.inf  # with two objectives: the best second one so far
    size = 0  # with more: how many points `scratch` holds
    for i in range(len(waiting)):
        row = waiting[i]
        if n_obj == 2:
            joins = F[row, 1] < lowest
            lowest = min(lowest, F[row, 1])
        else:
            if n_obj == 3:
                new_size = _add_step(scratch, size, F[row, 1], F[row, 2])
            else:
                new_size = _add_uncovered(scratch, size, F[row])
            joins = new_size != COVERED
            if joins:
                size = new_size
        if moved > 0 and F[row, 0] == F[front[moved - 1], 0]:
            joins |= _compare(F[row], F[front[moved - 1]]) == 0  # a twin shares its rank
        front[moved] = row  # written to both lists; only the one that grows keeps it
        waiting[i - moved] = row
        moved += joins
    return moved


@kernel
def sort_fronts(F: Floats, violation: Floats, enough: int) -> tuple[Ints, Ints]:
    """The rows front by front, until there are `enough`, and where each front ends.

    Feasible points come first, each front in dictionary order. Then each level of violation is a
    front of its own.
    """
    n = len(F)
    feasible, infeasible = np.empty(n, np.int64), np.empty(n, np.int64)
    n_feasible = 0
    for i in range(n):
        feasible[n_feasible] = i  # written to both lists; only the one that grows keeps it
        infeasible[i - n_feasible] = i
        n_feasible += violation[i] <= 0
    waiting = sorted_by(F[:, 0], feasible[:n_feasible])
    _break_ties(F, waiting)

    rows, ends = np.empty(n, np.int64), np.empty(n, np.int64)
    scratch = np.empty((F.shape[1], n))
    n_rows = n_fronts = 0
    while n_rows < min(enough, n_feasible):
        n_rows += _peel(F, waiting[: n_feasible - n_rows], rows[n_rows:], scratch)
        ends[n_fronts] = n_rows
        n_fronts += 1

    if n_rows < min(enough, n):
        rest = sorted_by(violation, infeasible[: n - n_feasible])
        for i in range(len(rest)):
            rows[n_rows] = rest[i]
            n_rows += 1
            level_ends = i + 1 == len(rest) or violation[rest[i + 1]] > violation[rest[i]]
            if level_ends:
                ends[n_fronts] = n_rows
                n_fronts += 1
                if n_rows >= enough:
                    break
    return rows[:n_rows], ends[:n_fronts]


def best_front(F: Floats, violation: Floats) -> Ints:
    """The non-dominated feasible rows, without repeats; failing those, the least violating."""
    rows, _ = sort_fronts(F, violation, 1)
    is_new = np.ones(len(rows), dtype=bool)
    is_new[1:] = (F[rows[1:]] != F[rows[:-1]]).any(axis=1)
    return rows[is_new]


@kernel
def add_crowding(F: Floats, front: Ints, presorted: bool, crowding: Floats) -> None:
    """Add each member's crowding distance. `presorted`: a feasible front from `sort_fronts`."""
    for j in range(F.shape[1]):
        in_order = presorted and (j == 0 or F.shape[1] == 2)  # a 2-D front is sorted both ways
        order = front if in_order else sorted_by(F[:, j], front)
        span = F[order[-1], j] - F[order[0], j]
        if span != 0:
            crowding[order[0]] = crowding[order[-1]] = math.inf
            for i in range(1, len(order) - 1):
                crowding[order[i]] += (F[order[i + 1], j] - F[order[i - 1], j]) / span


@kernel
def rank_and_crowd(F: Floats, violation: Floats, keep: int) -> tuple[Ints, Ints, Floats]:
    """NSGA-II's survival: the `keep` best rows, with the rank and crowding distance of each."""
    rows, ends = sort_fronts(F, violation, keep)
    keep = min(keep, len(F))
    kept = np.empty(keep, np.int64)
    rank = np.empty(keep, np.int64)
    distance = np.empty(keep)
    crowding = np.zeros(len(F))
    count = 0
    for level in range(len(ends)):
        front = rows[count : ends[level]]
        is_feasible = violation[front[0]] <= 0
        add_crowding(F, front, is_feasible, crowding)
        excess = ends[level] - keep
        if excess > 0:
            front = sorted_by(crowding, front)[excess:]  # the most crowded go
        for row in front:
            kept[count] = row
            rank[count] = level
            distance[count] = crowding[row]
            count += 1
    return kept, rank, distance
