"""DEMORS (Hernández-Díaz et al., 2006): differential evolution, and then rough sets.

Rows are points: `X` holds their variables and `F` their objectives. The paper's F is `scale`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import moocore
import numpy as np
from numpy import ndarray
from numpy.random import Generator
from scipy.interpolate import make_interp_spline
from scipy.special import gamma

from modo import Algorithm, Points, Run


def recombine(
    reference: ndarray, parents: ndarray, scale: float, crossover: float, rng: Generator
) -> ndarray:
    """Equation 1: h[j] = r1[j] + F (r2[j] - r3[j]) with chance Pc, and else reference[j]."""
    r1, r2, r3 = parents
    return np.where(rng.random(reference.shape) < crossover, r1 + scale * (r2 - r3), reference)


def mutate(X: ndarray, lower: ndarray, upper: ndarray, rng: Generator) -> ndarray:
    """Redraw each of n variables with chance 1 / n^2, which changes about one child in n."""
    redrawn = rng.random(X.shape) < 1 / X.shape[1] ** 2
    return np.where(redrawn, rng.uniform(lower, upper, X.shape), X)


def random_parents(F: ndarray, rng: Generator) -> ndarray:
    return rng.permutation(len(F))[:3]


def elitist_parents(F: ndarray, rng: Generator) -> ndarray:
    """Three rows within f_close = |max f - min f| / 2^m of the first, or else any three."""
    f_close = np.linalg.norm(np.ptp(F, axis=0)) / 2 ** F.shape[1]
    rows = rng.permutation(len(F))
    close = rows[np.linalg.norm(F[rows] - F[rows[0]], axis=1) <= f_close]  # rows[0] is the first
    return close[:3] if len(close) >= 3 else rows[:3]


def child_wins(child: Points, parent: Points, rng: Generator) -> ndarray:
    """The less violating one stays; then the one that dominates; and else a coin decides."""
    gains = (child.F < parent.F).any(axis=1)
    loses = (child.F > parent.F).any(axis=1)
    wins = np.where(gains == loses, rng.random(child.size) < 0.5, gains)
    return np.where(child.violation == parent.violation, wins, child.violation < parent.violation)


def curvature(unit: ndarray) -> float:
    """The p at which the volume under f1^p + ... + fm^p = 1 is that under the points."""
    m = unit.shape[1]
    above = 1 - moocore.hypervolume(unit, ref=np.ones(m))
    below = moocore.hypervolume(-unit, ref=np.zeros(m))
    p = np.geomspace(0.1, 10, 1000)
    volume = gamma(1 + 1 / p) ** m / gamma(1 + m / p)
    return float(np.interp((above + below) / 2, volume, p))


def box_edges(p: float, T: int, m: int) -> ndarray:
    """T boxes, each q = ((1 - s) / s)^(2 / T) times as wide as the last, where s = m^(-1/p)."""
    s = m ** (-1 / p)
    q = ((1 - s) / s) ** (2 / T)
    widths = q ** np.arange(T)
    return np.cumsum([0, *widths]) / widths.sum()


Grid = Callable[[ndarray], ndarray]  # from objectives to positions that are counted in boxes


def fit_grid(F: ndarray, T: int) -> Grid:
    """Section 4: the Pareto-adaptive grid of a front."""
    low = F.min(axis=0)
    span = np.ptp(F, axis=0) + 1e-9  # never 0, and the largest value is inside the last box
    edges = box_edges(curvature((F - low) / span), T, F.shape[1])
    position = make_interp_spline(edges, np.arange(T + 1), k=1)  # the end boxes repeat outside
    return lambda F: position((F - low) / span)


def survivors(F: ndarray, grid: Grid | None) -> ndarray:
    """In each non-dominated box, the row nearest to its best corner."""
    if grid is None:
        return np.flatnonzero(moocore.is_nondominated(F))
    box, from_corner = np.divmod(grid(F), 1)
    nearest_first = np.argsort(np.linalg.norm(from_corner, axis=1), kind="stable")
    return nearest_first[moocore.is_nondominated(box[nearest_first])]  # of equal boxes, the first


BOXES = {2: 100, 3: 14}  # T, by objectives: a flat front then fills about 100 boxes


@dataclass
class Archive:
    """Feasible, non-dominated points. They get a grid at 100, and a new one when they leave it."""

    points: Points
    grid: Grid | None = None

    def needs_grid(self, F: ndarray) -> bool:
        if self.grid is None:
            return len(F) >= 100
        box = np.floor(self.grid(F))
        return bool(box.min() < -3 or box.max() > BOXES[F.shape[1]] + 3)

    def add(self, new: Points) -> Points:
        """Offer new points, and return the members that they displace."""
        old = self.points
        pool = old.join(new.take(new.violation == 0))
        if pool.size == old.size:
            return old.blank(0)
        kept = survivors(pool.F, self.grid)
        if self.needs_grid(pool.F[kept]):
            self.grid = fit_grid(pool.F[kept], BOXES[pool.F.shape[1]])
            kept = kept[survivors(pool.F[kept], self.grid)]
        self.points = pool.take(kept)
        return old.take(np.isin(np.arange(old.size), kept, invert=True))


@dataclass
class State:
    points: Points  # the population
    ES: Archive  # the efficient points
    DS: Archive  # those that ES has lost
    selected: set[bytes]  # the points that Phase II has picked
    is_local: bool = False  # whether Phase II has begun


@dataclass(frozen=True, kw_only=True)
class PhaseOne(Algorithm):
    """Algorithm 1. The paper's problems have no constraints; here only feasible points enter ES."""

    population: int = 25
    scale: float = 1.0  # F
    crossover: float = 0.3  # Pc
    random_share: float = 0.1  # sel2

    def first_phase(self, run: Run) -> int:
        return run.budget

    def parents(self, run: Run, state: State) -> ndarray:
        """Line 5: the variables of r1, r2 and r3, with a row for each child."""
        donors, select = state.ES.points, elitist_parents
        if run.spent < self.random_share * self.first_phase(run) or donors.size < 3:
            donors, select = state.points, random_parents
        rows = np.array([select(donors.F, run.rng) for _ in range(self.population)])
        return donors.X[rows.T]

    def recombined(self, run: Run, state: State, parents: ndarray) -> ndarray:
        return recombine(state.points.X, parents, self.scale, self.crossover, run.rng)  # line 6

    def mutated(self, run: Run, X: ndarray) -> ndarray:
        return mutate(X, run.lower, run.upper, run.rng)  # line 7

    def winners(self, run: Run, parents: Points, children: Points) -> ndarray:
        return child_wins(children, parents, run.rng)  # line 9

    def archive(self, state: State, children: Points) -> None:
        state.DS.add(state.ES.add(children))  # lines 14 and 15

    def first_points(self, run: Run) -> ndarray:
        if run.n_obj not in BOXES or self.population < 4:
            raise ValueError("This DEMORS takes 2 or 3 objectives, and a population of 4 or more.")
        return super().first_points(run)

    def start(self, run: Run, points: Points) -> State:
        state = State(points, Archive(points.blank(0)), Archive(points.blank(0)), selected=set())
        self.archive(state, points)
        return state

    def ask(self, run: Run, state: State) -> ndarray:
        return self.mutated(run, self.recombined(run, state, self.parents(run, state)))

    def tell(self, run: Run, state: State, children: Points) -> None:
        wins = self.winners(run, state.points.take(np.arange(children.size)), children)
        rows = np.arange(self.population)
        rows[np.flatnonzero(wins)] += self.population  # the children stand after their parents
        state.points = state.points.join(children).take(rows)  # line 10
        self.archive(state, children)

    def final(self, run: Run, state: State) -> Points:
        return state.ES.points if state.ES.points.size else state.points


def pick(X: ndarray, count: int, selected: set[bytes], rng: Generator) -> list[ndarray]:
    """So many rows at random, if possible ones that have not been picked before."""
    unselected_first = sorted(rng.permutation(X), key=lambda x: x.tobytes() in selected)
    picked = unselected_first[:count]
    selected.update(x.tobytes() for x in picked)
    return picked


def atom(x: ndarray, items: ndarray, lower: ndarray, upper: ndarray) -> tuple[ndarray, ndarray]:
    """From (previous + x) / 2 to (x + following) / 2 in each variable, or else to the bound."""
    previous = np.where(items < x, items, -np.inf).max(axis=0)
    following = np.where(items > x, items, np.inf).min(axis=0)
    return np.maximum((previous + x) / 2, lower), np.minimum((x + following) / 2, upper)


@dataclass(frozen=True, kw_only=True)
class DEMORS(PhaseOne):
    """Phase I, and then Algorithm 2, which waits until a point is feasible."""

    local_share: float = 1 / 3  # Phase II's 1,000 evaluations of 3,000
    atoms: int = 2  # NumEff
    dominated_items: int = 10  # NumDom

    form_of = "demors"

    def first_phase(self, run: Run) -> int:
        generations = round((1 - self.local_share) * run.budget / self.population)
        return generations * self.population

    def offspring_of(self, run: Run, x: ndarray, items: ndarray) -> ndarray:
        low, high = atom(x, items, run.lower, run.upper)  # lines 6 and 7
        return run.rng.uniform(low, high)  # line 10

    def ask(self, run: Run, state: State) -> ndarray:
        state.is_local = run.spent >= self.first_phase(run) and state.ES.points.size > 0
        if not state.is_local:
            return super().ask(run, state)
        efficient = pick(state.ES.points.X, self.atoms, state.selected, run.rng)  # line 5
        dominated = pick(state.DS.points.X, self.dominated_items, state.selected, run.rng)
        items = np.array(efficient + dominated)
        return np.array([self.offspring_of(run, x, items) for x in efficient])

    def tell(self, run: Run, state: State, children: Points) -> None:
        if state.is_local:
            self.archive(state, children)  # line 11
        else:
            super().tell(run, state, children)
