"""CGDE (Qiu, Xu and Tan, 2014): cross-generation differential evolution inside NSGA-II."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from modo.algorithms.base import Algorithm, Run, check_rows
from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.core.checks import Count, NonNegative, Positive, Probability
from modo.operators.mating import mutate_all
from modo.operators.points import Points
from modo.operators.randomness import Stream, below, uniform
from modo.operators.ranking import first_rows, rank_and_crowd, sorted_by
from modo.operators.variation import REPAIRS, Repair, binomial, differential, repair

MUTATION_INDEX = 20.0  # of NSGA-II's polynomial mutation (Deb et al., 2002)
FAR = 2**62  # above every key of `neighbour`
NOBODY = -1  # as the row to skip


@kernel
def subranks(F: Floats) -> Ints:
    """Each point's place in each objective, one row an objective (section III-A2)."""
    places = np.empty((F.shape[1], len(F)), np.int64)
    for j in range(F.shape[1]):
        order = sorted_by(F[:, j], first_rows(len(F)))
        for place in range(len(F)):
            places[j, order[place]] = place
    return places


@lean_kernel
def neighbour(own: Ints, places: Ints, which: int, skip: int, scratch: Ints) -> int:
    """The row that is `which`-th nearest (from 0) to the subrank `own`, other than `skip`."""
    keys = scratch  # squared distance times n, plus the row: ties go to the first row
    n = len(keys)
    for i in range(n):
        keys[i] = i
    for j in range(len(own)):
        place = own[j]
        column = places[j]
        for i in range(n):
            keys[i] += n * (column[i] - place) * (column[i] - place)
    passed = -1  # the keys up to this one are out of the running
    if skip != NOBODY:
        keys[skip] = passed
    for _ in range(which + 1):
        least = FAR
        for i in range(n):
            least = min(least, keys[i] if keys[i] > passed else FAR)
        passed = least
    return passed % n


@kernel
def cross_generation(
    X: Floats,
    places: Ints,
    previous_X: Floats,
    previous_places: Ints,
    scale: Floats,
    crossover: tuple[float, float],
    neighbours: int,
    neighbourhood_share: float,
    lower: Floats,
    upper: Floats,
    rule: int,
    stream: Stream,
) -> Floats:
    """Section III: one child for each row of X, from this generation and the one before."""
    children = np.empty(X.shape)
    scratch = np.empty(len(X), np.int64)
    for i in range(len(X)):
        if uniform(stream) < neighbourhood_share:  # equation 7
            own = places[:, i]
            now = neighbour(own, places, below(stream, neighbours), i, scratch)
            before = neighbour(own, previous_places, below(stream, neighbours), NOBODY, scratch)
            base = now
        else:  # equation 8
            now = below(stream, len(X))
            before = below(stream, len(X))
            base = i
        differential(children[i], X[base], X[now], previous_X[before], scale[i])
        rate = crossover[0] + uniform(stream) * (crossover[1] - crossover[0])  # section III-B3
        binomial(children[i], X[i], rate, True, stream)  # equation 5
        repair(children[i], X[base], lower, upper, rule, stream)
    return children


@dataclass
class Generations:
    points: Points
    places: Ints  # their subranks
    previous: Points
    previous_places: Ints
    scale: Floats  # each point's own F


@dataclass(frozen=True, kw_only=True)
class CGDE(Algorithm):
    """Cross-generation differential evolution (Qiu, Xu and Tan, 2014), inside NSGA-II.

    The defaults are those of section IV-A. Replace `survivors` for another framework.
    """

    neighbours: Count = 5
    neighbourhood_share: Probability = 0.5  # the chance of equation 7, against equation 8
    scale: tuple[Positive, Positive] = (0.2, 0.9)  # F starts and stays in this interval
    scale_step: NonNegative = 0.2  # the most that F moves in a generation
    # The paper leaves the rest open.
    crossover: tuple[Probability, Probability] = (0.2, 0.6)  # Cr's interval
    repair: Repair = "clip"
    subranks: Literal["apart", "together"] = "apart"  # how the two generations are ranked
    mutation: Probability = 0.0  # whether NSGA-II's polynomial mutation stays, and at what rate
    scale_repair: Literal["clip", "redraw"] = "clip"  # for an F that moves out of its interval
    # False takes the paper's idea out: generation g stands for g - 1 in equations 7 and 8.
    previous_generation: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, (low, high) in {"scale": self.scale, "crossover": self.crossover}.items():
            if low > high:
                raise ValueError(f"{name} must be (low, high), not ({low}, {high}).")

    def start(self, run: Run, points: Points) -> Generations:
        places = subranks(points.F)  # the first generation stands in for the one before it
        scale = run.rng.uniform(*self.scale, points.size)
        return Generations(
            points=points, places=places, previous=points, previous_places=places, scale=scale
        )

    def ask(self, run: Run, state: Generations) -> Floats:
        X, places = state.points.X, state.places.T
        previous, previous_places = state.previous.X, state.previous_places.T
        check_rows(self, 2, points=X, places=places, scale=state.scale)
        check_rows(self, 2, points=X, previous=previous, previous_places=previous_places)
        X = cross_generation(
            state.points.X,
            state.places,
            state.previous.X,
            state.previous_places,
            state.scale,
            self.crossover,
            min(self.neighbours, len(X) - 1),
            self.neighbourhood_share,
            run.lower,
            run.upper,
            REPAIRS[self.repair],
            run.stream,
        )
        if self.mutation:
            mutate_all(X, run.lower, run.upper, self.mutation, MUTATION_INDEX, run.stream)
        return X

    def survivors(self, run: Run, state: Generations, pool: Points) -> Ints:
        """The rows of the next generation, from a pool of the parents and then their children."""
        return rank_and_crowd(pool.F, pool.violation, self.population)[0]

    def _checked_rows(self, survivors: Any, pool_size: int) -> Ints:
        rows = np.asarray(survivors)
        if rows.dtype == bool and rows.shape == (pool_size,):
            rows = np.flatnonzero(rows)
        if rows.shape != (self.population,) or rows.dtype.kind not in "iu":
            raise ValueError(
                f"{type(self).__name__}.survivors must return {self.population} row numbers, one "
                f"for each of the population, not {rows.dtype} of shape {rows.shape}."
            )
        return rows

    def tell(self, run: Run, state: Generations, children: Points) -> None:
        pool = state.points.join(children)
        rows = self._checked_rows(self.survivors(run, state, pool), pool.size)
        state.previous = state.points
        state.previous_places = state.places
        state.points = pool.take(rows)
        state.places = subranks(state.points.F)
        if not self.previous_generation:
            state.previous = state.points
            state.previous_places = state.places
        if self.subranks == "together":
            both = subranks(np.vstack([state.points.F, state.previous.F]))
            state.places, state.previous_places = (half.copy() for half in np.hsplit(both, 2))
        # Section III-B2: a child inherits its parent's F, and every survivor's F is perturbed.
        inherited = state.scale[rows % pool.size % self.population]
        moved = inherited + run.rng.uniform(-self.scale_step, self.scale_step, len(rows))
        state.scale = np.minimum(np.maximum(moved, self.scale[0]), self.scale[1])
        if self.scale_repair == "redraw":
            outside = state.scale != moved
            state.scale[outside] = run.rng.uniform(*self.scale, outside.sum())
