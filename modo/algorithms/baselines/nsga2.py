"""NSGA-II (Deb et al., 2002) with SBX, and with DE as Li and Zhang (2009) ran it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from modo.algorithms.base import Algorithm, Run, check_rows
from modo.compiled import call_formula, kernel
from modo.core.arrays import Floats, Ints
from modo.core.checks import NonNegative, Positive, Probability
from modo.operators.mating import mutate_all, sbx_children, tournaments
from modo.operators.points import Objective, Points, copy_point, copy_row, record
from modo.operators.randomness import Stream, two_below
from modo.operators.ranking import rank_and_crowd, sort_fronts
from modo.operators.variation import REPAIRS, DESettings, Repair, de_child

BOUNDARY_FACTOR = 100  # from `gshare` in the first C program of NSGA-II, as revised in 2003


@dataclass
class Ranked:
    points: Points
    rank: Ints
    crowding: Floats


def finite_crowding(F: Floats) -> Floats:
    """A front's crowding distances as NSGA-II's first C program has them.

    On each objective the two boundary points get 100 times its largest value, not infinity. Where
    that is negative, they count as the most crowded points, and are the first to be dropped.
    """
    crowding = np.zeros(len(F))
    for column in F.T:
        order = np.argsort(column, kind="stable")
        values = column[order]
        span = values[-1] - values[0]
        gaps = np.full(len(F), BOUNDARY_FACTOR * values[-1])
        gaps[1:-1] = (values[2:] - values[:-2]) / (span or 1.0)
        crowding[order] += gaps
    return crowding


@dataclass(frozen=True, kw_only=True)
class RankAndCrowd(Algorithm):
    """NSGA-II's survival, with the polynomial mutation that both of its forms use."""

    mutation: Probability | None = None  # for each variable; None is 1 / n_var
    mutation_index: NonNegative = 20.0

    def _survivors(self, pool: Points) -> Ranked:
        rows, rank, crowding = rank_and_crowd(pool.F, pool.violation, self.population)
        return Ranked(points=pool.take(rows), rank=rank, crowding=crowding)

    def start(self, run: Run, points: Points) -> Ranked:
        return self._survivors(points)

    def tell(self, run: Run, state: Ranked, children: Points) -> None:
        kept = self._survivors(state.points.join(children))
        state.points = kept.points
        state.rank = kept.rank
        state.crowding = kept.crowding


class Variation(NamedTuple):
    """The settings of SBX and of polynomial mutation, for a kernel."""

    lower: Floats
    upper: Floats
    crossover: float
    crossover_index: float
    mutation: float
    mutation_index: float


@kernel
def _children(X: Floats, rank: Ints, crowding: Floats, how: Variation, stream: Stream) -> Floats:
    parents = tournaments(rank, crowding, stream)
    X = sbx_children(X, parents, how.lower, how.upper, how.crossover, how.crossover_index, stream)
    mutate_all(X, how.lower, how.upper, how.mutation, how.mutation_index, stream)
    return X


@kernel
def _generations(
    count: int,
    pool: Points,
    spare: Points,
    rank: Ints,
    crowding: Floats,
    how: Variation,
    objective: Objective,
    stream: Stream,
) -> tuple[Points, Ints, Floats]:
    """Ask, evaluate and tell so many times. A pool has the parents, and then their children."""
    n = len(rank)
    values = np.empty(pool.F.shape[1] + pool.G.shape[1])
    for _ in range(count):
        X = _children(pool.X[:n], rank, crowding, how, stream)
        for i in range(n, 2 * n):
            copy_row(X[i - n], pool.X[i])
            call_formula(objective.address, pool.X[i], values, objective.parameters)
            pool.violation[i] = record(values, objective.signs, pool.F[i], pool.G[i])
        rows, rank, crowding = rank_and_crowd(pool.F, pool.violation, n)
        for i in range(n):
            copy_point(pool, rows[i], spare, i)
        pool, spare = spare, pool
    return pool, rank, crowding


@dataclass(frozen=True, kw_only=True)
class NSGA2(RankAndCrowd):
    """NSGA-II (Deb et al., 2002), with crowded tournaments, SBX and polynomial mutation."""

    crossover: Probability = 0.9
    crossover_index: NonNegative = 20.0
    boundary_crowding: Literal["infinite", "finite"] = "infinite"  # see `finite_crowding`

    def _survivors(self, pool: Points) -> Ranked:
        if self.boundary_crowding == "infinite":
            return super()._survivors(pool)
        rows, ends = sort_fronts(pool.F, pool.violation, self.population)
        fronts = np.split(rows, ends[:-1])
        rank = np.repeat(np.arange(len(fronts)), [len(front) for front in fronts])
        crowding = np.concatenate([finite_crowding(pool.F[front]) for front in fronts])
        best = np.lexsort((-crowding, rank))[: self.population]
        return Ranked(points=pool.take(rows[best]), rank=rank[best], crowding=crowding[best])

    def _variation(self, run: Run) -> Variation:
        crossover = self.crossover, self.crossover_index
        mutation = run.per_variable(self.mutation), self.mutation_index
        return Variation(run.lower, run.upper, *crossover, *mutation)

    def ask(self, run: Run, state: Ranked) -> Floats:
        X = state.points.X
        check_rows(self, 2, points=X, rank=state.rank, crowding=state.crowding)
        return _children(X, state.rank, state.crowding, self._variation(run), run.stream)

    def compiled_steps(self, run: Run, state: Ranked, objective: Objective, most: int) -> int:
        """Whole generations on a built-in problem. A subclass goes through ask and tell."""
        count = most // self.population
        if not count or type(self) is not NSGA2 or self.boundary_crowding != "infinite":
            return 0
        pools = state.points.join(state.points), state.points.join(state.points)
        pool, state.rank, state.crowding = _generations(
            count, *pools, state.rank, state.crowding, self._variation(run), objective, run.stream
        )
        state.points = pool.take(np.arange(self.population))
        return count * self.population


@kernel
def _de_children(X: Floats, rank: Ints, de: DESettings, stream: Stream) -> Floats:
    bases = tournaments(rank, np.zeros(len(rank)), stream)  # by rank alone
    children = np.empty(X.shape)
    for i in range(len(X)):
        base = X[bases[i]]
        plus, minus = two_below(stream, len(X))
        de_child(children[i], base, (base, X[bases[plus]], X[bases[minus]]), de, stream)
    return children


@dataclass(frozen=True, kw_only=True)
class NSGA2DE(RankAndCrowd):
    """NSGA-II-DE (Li and Zhang, 2009). A child is a + F (b - c), and is then mutated."""

    scale: Positive = 0.5
    crossover: Probability = 1.0
    repair: Repair = "clip"

    def ask(self, run: Run, state: Ranked) -> Floats:
        check_rows(self, 2, points=state.points.X, rank=state.rank)
        de = DESettings(run.lower, run.upper, self.scale, self.crossover, REPAIRS[self.repair])
        X = _de_children(state.points.X, state.rank, de, run.stream)
        rate = run.per_variable(self.mutation)
        mutate_all(X, run.lower, run.upper, rate, self.mutation_index, run.stream)
        return X
