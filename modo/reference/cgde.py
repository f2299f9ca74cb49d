"""CGDE (Qiu, Xu and Tan, 2014): differential evolution across generations, inside NSGA-II.

Rows are points: `X` holds their variables and `F` their objectives. The paper's F is `scale`.
"""

from dataclasses import dataclass

import moocore
import numpy as np
from numpy import ndarray
from numpy.random import Generator
from scipy.spatial.distance import cdist

from modo import Algorithm, Points, Run


def subrank(generation: Points) -> ndarray:
    """Each point's place in each objective, from 1 (section III-A2)."""
    return 1 + generation.F.argsort(axis=0, kind="stable").argsort(axis=0, kind="stable")


def neighbourhoods(current: Points, previous: Points, N: int) -> tuple[ndarray, ndarray]:
    """For each parent, the rows of the N nearest subranks in each generation."""
    to_current = cdist(subrank(current), subrank(current))
    to_previous = cdist(subrank(current), subrank(previous))
    np.fill_diagonal(to_current, np.inf)  # a parent is not its own neighbour
    return to_current.argsort(kind="stable")[:, :N], to_previous.argsort(kind="stable")[:, :N]


def neighbourhood_mutation(
    current: Points, previous: Points, scale: ndarray | float, N: int, rng: Generator
) -> ndarray:
    """Equation 7: v = x[rn1, g] + F (x[rn1, g] - x[rn2, g - 1]), for two neighbours."""
    near_now, near_before = neighbourhoods(current, previous, N)
    rn1 = rng.permuted(near_now, axis=1)[:, 0]  # one of each parent's neighbours, at random
    rn2 = rng.permuted(near_before, axis=1)[:, 0]
    return current.X[rn1] + scale * (current.X[rn1] - previous.X[rn2])


def population_mutation(
    current: Points, previous: Points, scale: ndarray | float, rng: Generator
) -> ndarray:
    """Equation 8: v = x[i, g] + F (x[rp1, g] - x[rp2, g - 1]), for any two points."""
    NP = len(current.X)
    rp1 = rng.integers(NP, size=NP)
    rp2 = rng.integers(NP, size=NP)
    return current.X + scale * (current.X[rp1] - previous.X[rp2])


def binomial_crossover(
    x: ndarray, v: ndarray, interval: tuple[float, float], rng: Generator
) -> ndarray:
    """Equation 5: u[j] = v[j] if rand <= Cr or j = j_rand, and else x[j]."""
    NP, D = x.shape
    Cr = rng.uniform(*interval, size=(NP, 1))
    j_rand = rng.integers(D, size=(NP, 1))
    from_mutant = (rng.random((NP, D)) <= Cr) | (np.arange(D) == j_rand)
    return np.where(from_mutant, v, x)


def perturb(scale: ndarray, step: float, interval: tuple[float, float], rng: Generator) -> ndarray:
    """Section III-B2: F + rand(-step, step), held within the interval."""
    return np.clip(scale + rng.uniform(-step, step, scale.shape), *interval)


def crowding_distance(front: ndarray) -> ndarray:
    """The sum over the objectives of (next f - previous f) / (max f - min f)."""
    distance = np.zeros(len(front))
    order = np.arange(len(front))
    for f in front.T:
        order = order[::-1]  # so that equal points have the same neighbours in both objectives
        order = order[f[order].argsort(kind="stable")]
        distance[order[1:-1]] += (f[order[2:]] - f[order[:-2]]) / (np.ptp(f) or 1)
        distance[order[[0, -1]]] = np.inf
    return distance


def survivors(objectives: ndarray, NP: int) -> ndarray:
    """The rows of the NP best: by front, and then by crowding distance."""
    rank = moocore.pareto_rank(objectives)
    last_front = rank == np.sort(rank)[NP - 1]
    distance = np.zeros(len(objectives))
    distance[last_front] = crowding_distance(objectives[last_front])
    return np.lexsort((-distance, rank))[:NP]


@dataclass
class State:
    points: Points  # generation g
    previous: Points  # generation g - 1
    scale: ndarray  # a column of each point's own F


@dataclass(frozen=True, kw_only=True)
class CGDE(Algorithm):
    """The paper has no constraints. Here feasible points survive first."""

    neighbours: int = 5  # N
    neighbourhood_share: float = 0.5  # the chance of equation 7, against equation 8
    scale: tuple[float, float] = (0.2, 0.9)  # F's interval
    scale_step: float = 0.2
    crossover: tuple[float, float] = (0.2, 0.6)  # Cr's interval

    form_of = "cgde"

    def neighbourhood_mutants(self, run: Run, state: State) -> ndarray:
        N = min(self.neighbours, self.population - 1)
        return neighbourhood_mutation(state.points, state.previous, state.scale, N, run.rng)

    def population_mutants(self, run: Run, state: State) -> ndarray:
        return population_mutation(state.points, state.previous, state.scale, run.rng)

    def crossed(self, run: Run, state: State, mutants: ndarray) -> ndarray:
        return binomial_crossover(state.points.X, mutants, self.crossover, run.rng)

    def survivors(self, run: Run, state: State, pool: Points) -> ndarray:
        feasible = np.flatnonzero(pool.violation == 0)
        if len(feasible) < self.population:
            return pool.violation.argsort(kind="stable")[: self.population]
        return feasible[survivors(pool.F[feasible], self.population)]

    def next_scale(self, run: Run, inherited: ndarray) -> ndarray:
        return perturb(inherited, self.scale_step, self.scale, run.rng)

    def start(self, run: Run, points: Points) -> State:
        scale = run.rng.uniform(*self.scale, size=(self.population, 1))
        return State(points, previous=points, scale=scale)  # g stands in for the one before it

    def ask(self, run: Run, state: State) -> ndarray:
        v7 = self.neighbourhood_mutants(run, state)
        v8 = self.population_mutants(run, state)
        by_equation_7 = run.rng.random((self.population, 1)) < self.neighbourhood_share
        return self.crossed(run, state, np.where(by_equation_7, v7, v8))

    def tell(self, run: Run, state: State, children: Points) -> None:
        pool = state.points.join(children)
        inherited = np.vstack([state.scale, state.scale])  # child i has the F of parent i
        rows = self.survivors(run, state, pool)
        state.previous = state.points
        state.points = pool.take(rows)
        state.scale = self.next_scale(run, inherited[rows])
