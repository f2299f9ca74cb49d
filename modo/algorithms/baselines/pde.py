"""PDE (Abbass and Sarker, 2002). A RECONSTRUCTION from section 4.8 of the eps-MyDE journal paper.

That text admits a child only if it dominates its main parent, and retries until one does. Charged
for every try, such a run ends with a handful of points, where the paper's tables show a hundred.
So by default a child is admitted unless its parent dominates it.
"""

from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from modo.algorithms.base import Algorithm, Run, SmallPopulation, check_rows
from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Flags, Floats, Ints
from modo.core.checks import Probability
from modo.operators.points import Points, columns_of, dominance, squared_distances
from modo.operators.randomness import Stream, three_below
from modo.operators.ranking import best_front, first_rows, rank_and_crowd
from modo.operators.variation import REPAIRS, Repair, binomial, repair

START_MEAN, START_SD = 0.5, 0.15  # item 1, for variables scaled to [0, 1]
MIN_PARENTS = 3
INFEASIBLE_PARENTS = 5  # until a point is feasible, one in so many breeds. Our choice


@dataclass
class PdeState:
    points: Points
    main: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # each child's main parent


@kernel
def _breed(
    X: Floats, steps: Floats, rate: float, lower: Floats, upper: Floats, rule: int, stream: Stream
) -> tuple[Floats, Ints]:
    """A child for each row of `steps`, which holds an F for each variable, and its main parent."""
    children = np.empty(steps.shape)
    main = np.empty(len(steps), np.int64)
    for i in range(len(steps)):
        main[i], plus, minus = three_below(stream, len(X))
        for j in range(X.shape[1]):
            children[i, j] = X[main[i], j] + steps[i, j] * (X[plus, j] - X[minus, j])
        binomial(children[i], X[main[i]], rate, True, stream)
        repair(children[i], X[main[i]], lower, upper, rule, stream)
    return children, main


@kernel
def _against_parent(children: Points, parents: Points, main: Ints) -> Ints:
    """1 for each child that dominates its main parent, -1 if that dominates it, else 0."""
    wins = np.empty(len(children.X), np.int64)
    for i in range(len(wins)):
        f, violation = parents.F[main[i]], parents.violation[main[i]]
        wins[i] = dominance(children.F[i], children.violation[i], f, violation)
    return wins


@lean_kernel
def _two_least(squares: Floats, kept: Flags, own: int) -> tuple[float, float]:
    """The two least of the kept squared distances, but for the point's own."""
    nearest = second = np.inf
    for k in range(len(squares)):
        if squares[k] < second and kept[k] and k != own:
            second = max(nearest, squares[k])
            nearest = min(nearest, squares[k])
    return nearest, second


@kernel
def thin_by_two_neighbours(F: Floats, keep: int) -> Flags:
    """Equation 1: keep dropping the row with the least mean distance to its two nearest."""
    n = len(F)
    columns = columns_of(F, first_rows(n))
    squares = np.empty(n)
    room = np.empty(n)  # twice D(x)
    reach = np.empty(n)  # the squared distance to the second nearest
    kept = np.empty(n, np.bool_)
    stale = np.empty(n, np.bool_)  # its room is to be measured
    for i in range(n):
        kept[i] = stale[i] = True
    for _ in range(n - keep):
        drop = -1
        for i in range(n):
            if not kept[i]:
                continue
            if stale[i]:
                squared_distances(F[i], columns, squares)
                nearest, reach[i] = _two_least(squares, kept, i)
                room[i] = np.sqrt(nearest) + np.sqrt(reach[i])
            if drop < 0 or room[i] < room[drop]:
                drop = i
        kept[drop] = False
        squared_distances(F[drop], columns, squares)
        for i in range(n):
            stale[i] = squares[i] <= reach[i]  # it has lost one of its two nearest
    return kept


@dataclass(frozen=True, kw_only=True)
class PDE(Algorithm):
    """A reconstruction. Only non-dominated points breed, with a step drawn from N(0, 1)."""

    population: SmallPopulation = 100
    crossover: Probability = 1.0
    repair: Repair = "wrap"
    admit: Literal["undominated", "dominating"] = "undominated"

    reconstruction: ClassVar[bool] = True
    printed_settings: ClassVar = {"admit": "dominating"}

    def first_points(self, run: Run) -> Floats:
        unit = run.rng.normal(START_MEAN, START_SD, (self.population, len(run.lower)))
        wrapped = np.abs(unit) % 1  # item 4
        return run.lower + wrapped * (run.upper - run.lower)

    def start(self, run: Run, points: Points) -> PdeState:
        return PdeState(self._parents(points))

    def _parents(self, pool: Points) -> Points:
        """Item 3: the non-dominated points, or the next best too where those are too few."""
        rows = best_front(pool.F, pool.violation)
        if pool.violation[rows[0]] > 0:
            wanted = max(MIN_PARENTS, self.population // INFEASIBLE_PARENTS)
            rows = rank_and_crowd(pool.F, pool.violation, wanted)[0]
        elif len(rows) < MIN_PARENTS:
            rows = rank_and_crowd(pool.F, pool.violation, MIN_PARENTS)[0]
        return pool.take(rows[thin_by_two_neighbours(pool.F[rows], self.population)])

    def ask(self, run: Run, state: PdeState) -> Floats:
        check_rows(self, MIN_PARENTS, points=state.points.X)
        steps = run.rng.standard_normal((self.population, len(run.lower)))  # item 2
        X, state.main = _breed(
            state.points.X,
            steps,
            self.crossover,
            run.lower,
            run.upper,
            REPAIRS[self.repair],
            run.stream,
        )
        return X

    def tell(self, run: Run, state: PdeState, children: Points) -> None:
        check_rows(self, children=children.X, main=state.main[: children.size])
        verdicts = _against_parent(children, state.points, state.main)
        admitted = verdicts > 0 if self.admit == "dominating" else verdicts >= 0  # item 5
        state.points = self._parents(state.points.join(children.take(admitted)))
