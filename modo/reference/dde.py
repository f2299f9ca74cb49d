"""DDE (Rodríguez Villalobos and Coello Coello, 2012): selection by the Delta_p indicator.

Rows are points: `X` holds their variables and `F` their objectives. Lines are Algorithm 3's.
"""

import math
from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np
from numpy import ndarray
from numpy.random import Generator
from scipy.spatial.distance import cdist

from modo import Algorithm, Points, Run


def contributions(A: ndarray, R: ndarray, p: float) -> tuple[ndarray, ndarray]:
    """Equations 12 and 13: d(a, R), and (sum of |q - a|^p)^(1/p) over the q nearest to a."""
    distance = cdist(A, R)  # a row for each solution, a column for each reference point
    gd = distance.min(axis=1)
    owns = distance.argmin(axis=0) == np.arange(len(A))[:, None]
    igd = (owns * distance**p).sum(axis=1) ** (1 / p)
    return gd, np.where(owns.any(axis=1), igd, -1)


def best_first(gd: ndarray, igd: ndarray) -> ndarray:
    """Definition 12: the larger contribution to IGD comes first, and then the smaller to GD."""
    return np.lexsort((gd, -igd))  # by the last key first


def spacing(ideal: ndarray, nadir: ndarray, r: int) -> float:
    """Equation 20: s = sum(nadir - ideal) / (k r), for k objectives."""
    return max((nadir - ideal).mean() / r, 1e-12)  # one solution alone would give 0


def cells_below(nadir: ndarray, F: ndarray, s: float) -> ndarray:
    """How many cells each value lies below the nadir, rounded up."""
    return np.ceil((nadir - F) / s - 1e-9)  # a value on a grid line stays there


def to_grid(F: ndarray, nadir: ndarray, s: float) -> ndarray:
    """The best corner of each point's cell."""
    return nadir - s * cells_below(nadir, F, s)


@dataclass
class Frame:
    ideal: ndarray
    nadir: ndarray
    s: float
    walls: list[ndarray]  # wall i has the grid points at which objective i is at its worst


def no_worse(A: ndarray, B: ndarray, i: int) -> ndarray:
    """[a, b]: whether point a is no worse than point b in every objective but i."""
    return np.asarray(np.delete(A[:, None] <= B, i, axis=2).all(axis=2))


def new_frame(Q: ndarray, ideal: ndarray, nadir: ndarray, r: int) -> Frame:
    """Equation 19 keeps x on wall i if some y in Q has x[j] <= y[j] for every other j."""
    s = spacing(ideal, nadir, r)
    depths = cells_below(nadir, ideal, s)
    lines = [top - s * np.arange(depth + 1) for top, depth in zip(nadir, depths, strict=True)]
    grid = np.column_stack([values.ravel() for values in np.meshgrid(*lines)])
    corners = to_grid(Q, nadir, s)  # the same test as on Q itself, but safe from rounding
    walls = []
    for i in range(len(nadir)):
        wall = grid[grid[:, i] == nadir[i]]
        walls.append(wall[no_worse(wall, corners, i).any(axis=1)])
    return Frame(ideal, nadir, s, walls)


def fitted(frame: Frame, Q: ndarray, fit: str) -> ndarray:
    """Algorithm 2: slide each point of wall i along axis i, to just ahead of the solutions."""
    corners = to_grid(Q, frame.nadir, frame.s)
    compared = corners if fit == "cells" else Q
    R = []
    for i, wall in enumerate(frame.walls):
        ahead = no_worse(compared, wall, i)  # its line 3: a row a solution, a column a wall point
        reached = np.where(ahead, corners[:, [i]], np.inf)
        x = wall.copy()
        x[:, i] = reached.min(axis=0, initial=frame.nadir[i])  # its lines 4 and 5
        R.append(x)
    return np.unique(np.vstack(R), axis=0)  # section 4.2.4


def updated(frame: Frame | None, Q: ndarray, r: int, nadir_threshold: float) -> Frame:
    """Section 4.2.1: a new frame, if the ideal has improved or the nadir has moved far."""
    best = Q.min(axis=0)
    worst = Q.max(axis=0)
    if frame is None:
        return new_frame(Q, best, worst, r)
    moved = (best < frame.ideal) | (abs(worst - frame.nadir) > nadir_threshold * frame.s)
    if not moved.any():
        return frame
    ideal = np.minimum(frame.ideal, best)  # equation 17
    nadir = np.where(moved, worst, frame.nadir)  # equation 18
    return new_frame(Q, ideal, nadir, r)


def children_of(X: ndarray, F: float, CR: float, rng: Generator) -> ndarray:
    """DE/rand/1/bin: y[j] = b[j] + F (c[j] - d[j]) with chance CR, and in one variable surely."""
    NP, D = X.shape
    shuffled = rng.random((NP, NP)).argsort(axis=1, kind="stable")
    b, c, d = X[shuffled[:, :3].T]  # line 8
    crossed = rng.random((NP, D)) < CR
    crossed[np.arange(NP), rng.integers(D, size=NP)] = True  # line 9
    return np.where(crossed, b + F * (c - d), X)  # lines 12 and 13


MAX_OBJECTIVES = 6  # `new_frame` builds the whole grid, which grows as (r + 1)^k


@dataclass
class State:
    points: Points
    frame: Frame | None = None  # until a point is feasible


@dataclass(frozen=True, kw_only=True)
class DDE(Algorithm):
    """The paper has no constraints. Here feasible points survive first."""

    scale: float = 1.0  # F
    crossover: float = 0.4  # CR
    p: float = 1.0
    fit: Literal["cells", "values"] = "cells"  # the paper prints "values"
    nadir_threshold: float = 1.0

    form_of = "dde"

    def resolution(self, run: Run) -> int:
        """Equation 21: r = max(3, ceil(N^(1 / (k - 1))))."""
        return max(3, math.ceil(self.population ** (1 / (run.n_obj - 1))))

    def reference_set(self, run: Run, state: State, A: ndarray) -> ndarray:
        Q = moocore.filter_dominated(A)
        state.frame = updated(state.frame, Q, self.resolution(run), self.nadir_threshold)
        return fitted(state.frame, Q, self.fit)

    def ranked(self, A: ndarray, R: ndarray) -> ndarray:
        gd, igd = contributions(A, R, self.p)
        return best_first(gd, igd)

    def first_points(self, run: Run) -> ndarray:
        if run.n_obj > MAX_OBJECTIVES:
            raise ValueError(f"This DDE takes up to {MAX_OBJECTIVES} objectives. Use modo.DDE.")
        return super().first_points(run)

    def start(self, run: Run, points: Points) -> State:
        state = State(points)
        if (points.violation == 0).any():
            self.reference_set(run, state, points.F[points.violation == 0])  # line 3
        return state

    def ask(self, run: Run, state: State) -> ndarray:
        return children_of(state.points.X, self.scale, self.crossover, run.rng)

    def tell(self, run: Run, state: State, children: Points) -> None:
        pool = state.points.join(children)
        rows = pool.violation.argsort(kind="stable")
        feasible = np.flatnonzero(pool.violation == 0)
        if len(feasible) > self.population:
            R = self.reference_set(run, state, pool.F[feasible])  # line 18
            rows = feasible[self.ranked(pool.F[feasible], R)]  # line 19
        state.points = pool.take(rows[: self.population])  # line 20
