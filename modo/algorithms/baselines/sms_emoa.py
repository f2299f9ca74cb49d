"""SMS-EMOA (Beume, Naujoks and Emmerich, 2007): steady-state selection by hypervolume."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from modo.algorithms.base import Run, SmallPopulation, Steady, SteadyState
from modo.algorithms.baselines.contributions import Exact, least_exact, new_exact
from modo.algorithms.baselines.estimated_contributions import (
    Estimate,
    least_estimated,
    new_estimate,
)
from modo.compiled import lean_kernel, template
from modo.core.arrays import Flags, Floats, Ints
from modo.core.checks import Between, NonNegative, Probability
from modo.operators.points import Points, copy_point, copy_row, dominance, extent
from modo.operators.randomness import Stream, two_below
from modo.operators.variation import polynomial_mutation, sbx_child

# These are our own choices, which docs/papers/dde.md describes.
KEEPS_ENDS = 1e9  # the margin for two objectives, so wide that both ends of the front stay
DRIFT = 0.25  # the share of the margin by which a worst value may move before the reference does
MANY_OBJECTIVES = 5  # from here on, a range that shrinks would draw the reference in and collapse
MIN_RANGE = 0.7  # so each counts as having kept this share of what the ranges kept on average
QUICK_TO_MEASURE = 12  # a worst front of so few points is measured exactly, not estimated


class Frame(NamedTuple):
    """A front's extent when its reference point was last moved."""

    best: Floats
    worst: Floats
    reference: Floats
    widest: Floats  # the largest range that each objective has had


class Selection(NamedTuple):
    """What is kept between steps. The population has N + 1 rows, one of them vacant."""

    vacant: Ints
    rank: Ints
    margin: float  # the reference point lies this share of the range beyond the worst values
    fresh: Flags  # whether the whole population has yet to be measured
    of_all: Exact  # for a population that is one front
    frame_of_all: Frame
    part: Exact  # for a worst front that is only a part of it
    part_frame: Frame
    estimate: Estimate | None  # serves for both where there is one
    rows: Ints  # working space, as is the front
    front: Floats


def new_selection(
    points: Points, margin: float, directions: int, rng: np.random.Generator
) -> Selection:
    """For N points, to be followed by a vacant row. With no `directions`, it is exact."""
    size = points.size + 1
    n_obj = points.F.shape[1]
    rank = np.zeros(size, np.int64)
    rows = np.zeros(size, np.int64)
    for i in range(points.size):
        _rank_newcomer(points.F[: i + 1], points.violation, i, rank, rows)
    return Selection(
        vacant=np.array([points.size]),
        rank=rank,
        margin=margin if n_obj > 2 else KEEPS_ENDS,
        fresh=np.ones(1, bool),
        of_all=new_exact(size, n_obj),
        frame_of_all=Frame(*np.zeros((4, n_obj))),
        part=new_exact(size, n_obj),
        part_frame=Frame(*np.zeros((4, n_obj))),
        estimate=new_estimate(size, n_obj, directions, rng) if directions else None,
        rows=rows,
        front=np.zeros((size, n_obj)),
    )


@lean_kernel
def _rank_newcomer(F: Floats, violation: Floats, new: int, rank: Ints, rows: Ints) -> None:
    """Rank one more point. Those that it dominates may each fall back by one front."""
    rank[new] = 0
    beaten = 0  # rows[:beaten] are those that it dominates
    for i in range(len(F)):
        verdict = dominance(F[new], violation[new], F[i], violation[i])
        if verdict < 0:
            rank[new] = max(rank[new], rank[i] + 1)
        rows[beaten] = i
        beaten += verdict > 0
    level = rank[new]
    start, end = 0, 0  # rows[start:end] have just fallen to `level`
    while level == rank[new] or end > start:
        fallen = end
        for k in range(end, beaten):
            i = rows[k]
            if rank[i] != level:
                continue
            pushed = level == rank[new]  # by the newcomer itself
            for by in rows[start:end]:
                pushed |= dominance(F[by], violation[by], F[i], violation[i]) > 0
            if pushed:
                rank[i] = level + 1
                rows[k], rows[fallen] = rows[fallen], rows[k]
                fallen += 1
        level += 1
        start, end = end, fallen


@lean_kernel
def _guarded_extent(F: Floats, j: int, frame: Frame, kept: float) -> tuple[float, float]:
    """Objective j's extent, where the ranges have on average `kept` this share of their widest."""
    low, high = extent(F, j)
    if F.shape[1] >= MANY_OBJECTIVES:
        high = max(high, low + MIN_RANGE * kept * frame.widest[j])
    return low, high


@lean_kernel
def _reframe(F: Floats, frame: Frame, margin: float, force: bool) -> bool:
    """Move the reference point if the front's extent has drifted. Returns whether it moved."""
    n_obj = F.shape[1]
    kept = 0.0
    for j in range(n_obj):
        low, high = extent(F, j)
        frame.widest[j] = max(frame.widest[j], high - low, 1e-300)  # never 0, as it divides
        kept += (high - low) / frame.widest[j] / n_obj
    move = force
    for j in range(n_obj):
        low, high = _guarded_extent(F, j, frame, kept)
        room = min(margin, 1.0) * (frame.worst[j] - frame.best[j])
        move |= abs(high - frame.worst[j]) > DRIFT * room
        move |= abs(low - frame.best[j]) > room
    if move:
        for j in range(n_obj):
            low, high = _guarded_extent(F, j, frame, kept)
            span = high - low if high > low else max(abs(high), 1.0)
            frame.best[j] = low
            frame.worst[j] = high
            frame.reference[j] = high + margin * span
    return move


@template
def _worst_front(rank: Ints, rows: Ints) -> int:
    """Put the rows of the highest rank at the start of `rows`. Returns their number."""
    worst = 0
    for i in range(len(rank)):
        worst = max(worst, rank[i])
    count = 0
    for i in range(len(rank)):
        rows[count] = i
        count += rank[i] == worst
    return count


@template
def select(state: Selection, F: Floats, violation: Floats) -> None:
    """The vacant row now holds a newcomer. Vacate that of the worst front's least contributor."""
    new = state.vacant[0]
    rows = state.rows
    _rank_newcomer(F, violation, new, state.rank, rows)
    count = _worst_front(state.rank, rows)
    if count == 1:
        state.vacant[0] = rows[0]
        return
    if violation[rows[0]] > 0:  # of equally infeasible points, an old one goes
        state.vacant[0] = rows[1] if rows[0] == new else rows[0]
        return
    is_all = state.rank[rows[0]] == 0
    if is_all:
        front, frame, exact = F, state.frame_of_all, state.of_all
    else:
        front, frame, exact = state.front[:count], state.part_frame, state.part
        for k in range(count):
            copy_row(F[rows[k]], front[k])
    afresh = _reframe(front, frame, state.margin, state.fresh[0] or not is_all)
    least = -1  # as it stays where there is no estimate
    if is_all or count > QUICK_TO_MEASURE:
        least = least_estimated(state.estimate, front, frame.reference, frame.best, afresh)
    if least >= 0:
        state.fresh[0] = not is_all  # a part has overwritten what was known of the whole
    else:
        least = least_exact(exact, front, frame.reference, afresh)
        state.fresh[0] &= not is_all
    state.vacant[0] = rows[least]


@lean_kernel
def _admit(state: Selection, kept: Points, rows: Ints, pool: Points) -> None:
    for i in range(len(rows) - 1, len(pool.F)):
        vacant = state.vacant[0]
        copy_row(pool.F[i], kept.F[vacant])
        kept.violation[vacant] = pool.violation[i]
        rows[vacant] = i
        select(state, kept.F, kept.violation)


def hypervolume_survivors(
    pool: Points, size: int, margin: float, directions: int, rng: np.random.Generator
) -> Ints:
    """Start with the first `size` rows, offer them the rest one by one, and return those left."""
    state = new_selection(pool.take(np.arange(size)), margin, directions, rng)
    rows = np.arange(size + 1)
    _admit(state, pool.take(rows), rows, pool)
    return np.delete(rows, state.vacant[0])


class Data(NamedTuple):
    points: Points  # with one vacant row
    selection: Selection
    lower: Floats
    upper: Floats
    stream: Stream
    crossover_index: float
    mutation: float
    mutation_index: float


@template
def propose(data: Data, x: Floats) -> None:
    """One child of two random parents, by SBX and polynomial mutation."""
    X = data.points.X
    vacant = data.selection.vacant[0]
    a, b = two_below(data.stream, len(X) - 1)
    parent = X[a + (a >= vacant)]  # step over the vacant row
    mate = X[b + (b >= vacant)]
    sbx_child(x, parent, mate, data.lower, data.upper, data.crossover_index, data.stream)
    polynomial_mutation(x, data.lower, data.upper, data.mutation, data.mutation_index, data.stream)


@template
def accept(data: Data, child: Points) -> None:
    copy_point(child, 0, data.points, data.selection.vacant[0])
    select(data.selection, data.points.F, data.points.violation)


@dataclass(frozen=True, kw_only=True)
class SMSEMOA(SteadyState):
    """SMS-EMOA (Beume, Naujoks and Emmerich, 2007), which selects by hypervolume.

    A point's contribution is exact up to `exact_objectives`, and an ESTIMATE above.
    """

    population: SmallPopulation = 100
    crossover_index: NonNegative = 15.0
    mutation: Probability | None = None  # for each variable; None is 1 / n_var
    mutation_index: NonNegative = 20.0
    margin: Annotated[float, Between(0.001, 1000)] = 0.1  # of the reference point, in ranges
    exact_objectives: Annotated[int, Between(2, 6)] = 4
    directions: Annotated[int, Between(16, 65_536)] = 8192  # of the estimate

    propose, accept = propose, accept

    def start(self, run: Run, points: Points) -> Steady:
        directions = self.directions if run.n_obj > self.exact_objectives else 0
        data = Data(
            points=points.join(points.blank(1)),
            selection=new_selection(points, self.margin, directions, run.rng),
            lower=run.lower,
            upper=run.upper,
            stream=run.stream,
            crossover_index=self.crossover_index,
            mutation=run.per_variable(self.mutation),
            mutation_index=self.mutation_index,
        )
        return Steady(data=data, child=points.blank(1))

    def final(self, run: Run, state: Steady) -> Points:
        data: Data = state.data
        return data.points.take(np.arange(data.points.size) != data.selection.vacant[0])
