"""DDE (Rodriguez Villalobos and Coello Coello, 2012): selection by the Delta_p indicator."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np

from modo.algorithms.base import Algorithm, Run, check_rows
from modo.algorithms.dde.reference_set import GridCells, reference_cells
from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.core.checks import Between, NonNegative, Positive, Probability
from modo.operators.points import Points, columns_of, extent, squared_distances
from modo.operators.randomness import Stream, three_below
from modo.operators.ranking import first_rows, rank_and_crowd, sort_fronts, sorted_by
from modo.operators.variation import REPAIRS, DESettings, Repair, de_child

MAX_FRAME = 20_000_000  # before pruning; enough for 10 objectives at resolution 4


@dataclass
class DdeState:
    points: Points
    ideal: Floats
    nadir: Floats
    resolution: int
    spacing: float = 0.0
    shapers: Floats | None = None  # the front that the frame was built for


@kernel
def breed(X: Floats, de: DESettings, stream: Stream) -> Floats:
    """DE/rand/1/bin: lines 7 to 16 of Algorithm 3."""
    children = np.empty(X.shape)
    for i in range(len(X)):
        b, c, d = three_below(stream, len(X))
        de_child(children[i], X[i], (X[b], X[c], X[d]), de, stream)
    return children


@lean_kernel
def update_bounds(front: Floats, ideal: Floats, nadir: Floats, threshold: float) -> bool:
    """Section 4.2.1. Returns whether either vector changed."""
    changed = False
    for j in range(len(ideal)):
        low, high = extent(front, j)
        if low < ideal[j] or abs(high - nadir[j]) > threshold:
            ideal[j] = min(ideal[j], low)  # equation 17
            nadir[j] = high  # equation 18
            changed = True
    return changed


@kernel
def contributions(
    F: Floats, reference: GridCells, nadir: Floats, spacing: float, p: float
) -> tuple[Floats, Floats]:
    """Section 4.1: each point's contribution to IGD_p (equation 13) and to GD_p (equation 12)."""
    n = len(F)
    columns = columns_of(F, first_rows(n))
    point = np.empty(len(nadir))
    squares = np.empty(n)
    bits = squares.view(np.int64)  # they sort as the squares do, and their minimum vectorises
    igd = np.empty(n)
    gd = np.empty(n)
    for i in range(n):
        igd[i] = -1.0  # until it is the nearest to some reference point
        gd[i] = math.inf
    for r in range(len(reference)):
        for j in range(len(point)):
            point[j] = nadir[j] - reference[r, j] * spacing
        squared_distances(point, columns, squares)
        least = bits[0]
        for i in range(n):
            gd[i] = min(gd[i], squares[i])
            least = min(least, bits[i])
        nearest = 0
        while bits[nearest] != least:  # the first of those that tie
            nearest += 1
        distance = math.sqrt(squares[nearest])
        power = distance if p == 1 else math.pow(distance, p)
        igd[nearest] = max(igd[nearest], 0.0) + power
    for i in range(n):
        gd[i] = math.sqrt(gd[i])
        if igd[i] > 0 and p != 1:
            igd[i] = math.pow(igd[i], 1 / p)
    return igd, gd


@kernel
def by_contribution(igd: Floats, gd: Floats) -> Ints:
    """Best first: the larger IGD contribution, then the smaller GD one (definition 12)."""
    negated = np.empty(len(igd))
    for i in range(len(igd)):
        negated[i] = -igd[i]
    by_gd = sorted_by(gd, first_rows(len(gd)))
    return sorted_by(negated, by_gd)


@dataclass(frozen=True, kw_only=True)
class DDE(Algorithm):
    """Differential evolution that selects by Δp (Rodríguez Villalobos and Coello Coello, 2012).

    The defaults are those of Table 2. Objectives are not normalised.
    """

    scale: Positive = 1.0
    crossover: Probability = 0.4
    p: Annotated[float, Between(1, 100)] = 1.0
    resolution: Annotated[int, Between(1, 10_000)] | None = None  # None is equation 21
    fit: Literal["cells", "values"] = "cells"  # what line 3 of Algorithm 2 compares
    nadir_threshold: NonNegative = 1.0  # the paper's "large enough", in grid spacings
    repair: Repair = "clip"
    forced_variable: bool = True  # line 12: a child takes at least one variable from its mutant
    selection: Literal["delta_p", "crowding"] = "delta_p"  # or NSGA-II's, to see what it adds

    # Algorithm 2 on raw values, which leaves much of the frame unfitted.
    printed_settings: ClassVar = {"fit": "values"}

    def _resolution(self, n_obj: int) -> int:
        if self.resolution is not None:
            return self.resolution
        root = self.population ** (1 / (n_obj - 1))
        return max(3, math.ceil(root - 1e-9))  # equation 21; a whole root must stay whole

    def first_points(self, run: Run) -> Floats:
        k = run.n_obj
        r = self._resolution(k)
        if k * (r + 1) ** (k - 1) > MAX_FRAME:
            raise ValueError(
                f"DDE's frame for {k} objectives at resolution {r} has k (r + 1)^(k - 1) points, "
                f"and the limit is {MAX_FRAME:,}. Use a lower resolution or fewer objectives."
            )
        return super().first_points(run)

    def start(self, run: Run, points: Points) -> DdeState:
        state = DdeState(
            points=points,
            ideal=np.full(run.n_obj, np.inf),
            nadir=np.full(run.n_obj, np.inf),
            resolution=self._resolution(run.n_obj),
        )
        feasible = points.violation <= 0
        if feasible.any():
            self.reference(state, points.F[feasible])  # line 3
        return state

    def ask(self, run: Run, state: DdeState) -> Floats:
        check_rows(self, 3, points=state.points.X)
        rule = REPAIRS[self.repair]
        de = DESettings(
            run.lower, run.upper, self.scale, self.crossover, rule, self.forced_variable
        )
        return breed(state.points.X, de, run.stream)

    def reference(self, state: DdeState, F: Floats) -> GridCells:
        """Algorithm 1: update the frame, and fit it to the non-dominated rows of F."""
        first_front, _ = sort_fronts(F, np.zeros(len(F)), 1)
        front = F.take(first_front, 0)
        large_enough = self.nadir_threshold * state.spacing
        moved = update_bounds(front, state.ideal, state.nadir, large_enough)
        if moved or state.shapers is None:
            edges = float((state.nadir - state.ideal).sum())
            state.spacing = edges / (len(state.ideal) * state.resolution)  # equation 20
            state.shapers = front
        spacing = state.spacing or 1.0  # a front of one point has none, and any will do
        by_cell = self.fit == "cells"
        return reference_cells(state.shapers, front, state.ideal, state.nadir, spacing, by_cell)

    def _best(self, state: DdeState, F: Floats) -> Ints:
        if self.selection == "crowding":
            rows, _, _ = rank_and_crowd(F, np.zeros(len(F)), self.population)
            return rows
        cells = self.reference(state, F)  # line 18
        igd, gd = contributions(F, cells, state.nadir, state.spacing, self.p)  # line 19
        return by_contribution(igd, gd)[: self.population]  # line 20

    def tell(self, run: Run, state: DdeState, children: Points) -> None:
        pool = state.points.join(children)
        feasible = np.flatnonzero(pool.violation <= 0)
        if len(feasible) > self.population:
            rows = feasible[self._best(state, pool.F.take(feasible, 0))]
        else:  # the paper has no constraints; here feasibility comes first
            rows = np.argsort(pool.violation, kind="stable")[: self.population]
        state.points = pool.take(rows)
