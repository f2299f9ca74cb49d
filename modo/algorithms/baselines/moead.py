"""MOEA/D with SBX (Zhang and Li, 2007) and with DE (Li and Zhang, 2009)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np

from modo.algorithms.base import Run, Steady, SteadyState
from modo.compiled import lean_kernel, template
from modo.core.arrays import Floats, Ints
from modo.core.checks import Between, Count, NonNegative, Positive, Probability
from modo.core.simplex import even_simplex
from modo.operators.points import FAILED, Points, copy_point
from modo.operators.randomness import Stream, below, shuffle, two_below, uniform
from modo.operators.variation import (
    REPAIRS,
    Repair,
    binomial,
    differential,
    polynomial_mutation,
    repair,
    sbx_child,
)

PLACE, LOCAL = range(2)  # of `Data.turn`
MIN_WEIGHT = 1e-5  # stands for 0, so that no subproblem ignores an objective


class Subproblems(NamedTuple):
    weights: Floats
    neighbours: Ints
    ideal: Floats  # the best feasible value of each objective so far
    held: Floats  # the Tchebycheff value of each subproblem's point
    chosen: Ints  # the answer of `replace_improved`


@lru_cache(maxsize=8)
def _layout(n_obj: int, count: int, neighbours: int) -> tuple[Floats, Ints]:
    weights = even_simplex(n_obj, count)
    nearest = np.empty((count, min(neighbours, count)), np.int64)
    for i, own in enumerate(weights):
        squares = ((weights - own) ** 2).sum(axis=1).round(12)  # rounded, so that ties are ties
        nearest[i] = np.argsort(squares, kind="stable")[:neighbours]
    return np.maximum(weights, MIN_WEIGHT), nearest


def new_subproblems(points: Points, neighbours: int) -> Subproblems:
    weights, nearest = _layout(points.F.shape[1], points.size, neighbours)
    ideal = points.F[points.violation <= 0].min(axis=0, initial=FAILED)
    held = (weights * (points.F - ideal)).max(axis=1, initial=0)
    chosen = np.zeros(points.size, np.int64)
    return Subproblems(weights=weights, neighbours=nearest, ideal=ideal, held=held, chosen=chosen)


@lean_kernel
def tchebycheff(f: Floats, weights: Floats, ideal: Floats) -> float:
    worst = max(weights[0] * (f[0] - ideal[0]), weights[1] * (f[1] - ideal[1]))
    for j in range(2, len(f)):
        worst = max(worst, weights[j] * (f[j] - ideal[j]))
    return float(worst)


@lean_kernel
def _lower_ideal(state: Subproblems, F: Floats, f: Floats) -> None:
    """Let the ideal point cover f. If it moves, the subproblems' points F are valued anew."""
    moved = False
    for j in range(len(f)):
        if f[j] < state.ideal[j]:
            state.ideal[j] = f[j]
            moved = True
    if moved:
        for i in range(len(state.held)):
            state.held[i] = tchebycheff(F[i], state.weights[i], state.ideal)


@lean_kernel
def _list_improved(
    state: Subproblems, violations: Floats, f: Floats, violation: float, pool: Ints
) -> int:
    """Put the pool's subproblems that a child improves in `state.chosen`. Returns how many.

    This loop is most of MOEA/D's time, so `tchebycheff` is written out, with no branch.
    """
    weights = state.weights
    first = f[0] - state.ideal[0]
    second = f[1] - state.ideal[1]
    last = f[-1] - state.ideal[-1]
    count = 0
    for k in range(len(pool)):
        s = np.uint64(pool[k])  # unsigned indices need no check for a negative value
        value = max(weights[s, 0] * first, weights[s, 1] * second, weights[s, len(f) - 1] * last)
        for j in range(2, len(f) - 1):
            value = max(value, weights[s, j] * (f[j] - state.ideal[j]))
        less_violating = violation < violations[s]
        wins_on_value = (violation == violations[s]) & (value < state.held[s])
        state.chosen[np.uint64(count)] = s
        count += less_violating | wins_on_value
    return count


@lean_kernel
def replace_improved(
    state: Subproblems, points: Points, new: Points, i: int, pool: Ints, most: int, stream: Stream
) -> int:
    """Give child i of `new` to up to `most` random subproblems of the pool that it improves.

    Returns how many. They are left at the start of `state.chosen`.
    """
    f, violation = new.F[i], new.violation[i]
    if violation <= 0:
        _lower_ideal(state, points.F, f)
    improved = _list_improved(state, points.violation, f, violation, pool)
    chosen = state.chosen
    for k in range(min(improved, most)):
        if improved > most:
            pick = k + below(stream, improved - k)
            chosen[k], chosen[pick] = chosen[pick], chosen[k]
        state.held[chosen[k]] = tchebycheff(f, state.weights[chosen[k]], state.ideal)
        copy_point(new, i, points, chosen[k])
    return min(improved, most)


class Settings(NamedTuple):
    local_mating: float
    replacements: int
    mutation: float
    mutation_index: float
    crossover_index: float = 0.0
    scale: float = 0.0  # 0 selects SBX
    crossover: float = 1.0
    repair: int = 0


class Data(NamedTuple):
    points: Points  # one for each subproblem
    subproblems: Subproblems
    order: Ints  # in which this generation visits them
    turn: Ints  # the PLACE in that order, and whether the child's parents are LOCAL
    lower: Floats
    upper: Floats
    stream: Stream
    settings: Settings


@template
def _pool(data: Data) -> Ints:
    """The subproblems that give this turn's parents, and that its child may take over."""
    if data.turn[LOCAL]:
        return data.subproblems.neighbours[data.order[data.turn[PLACE]]]
    return data.order


@template
def propose(data: Data, x: Floats) -> None:
    X = data.points.X
    settings = data.settings
    stream = data.stream
    lower = data.lower
    upper = data.upper
    if data.turn[PLACE] == 0:
        shuffle(stream, data.order)
    data.turn[LOCAL] = uniform(stream) < settings.local_mating
    pool = _pool(data)
    a, b = two_below(stream, len(pool))
    if settings.scale > 0:
        own = X[data.order[data.turn[PLACE]]]
        differential(x, own, X[pool[a]], X[pool[b]], settings.scale)
        binomial(x, own, settings.crossover, True, stream)
        repair(x, own, lower, upper, settings.repair, stream)
    else:
        sbx_child(x, X[pool[a]], X[pool[b]], lower, upper, settings.crossover_index, stream)
    polynomial_mutation(x, lower, upper, settings.mutation, settings.mutation_index, stream)


@template
def accept(data: Data, child: Points) -> None:
    most = data.settings.replacements
    replace_improved(data.subproblems, data.points, child, 0, _pool(data), most, data.stream)
    data.turn[PLACE] = (data.turn[PLACE] + 1) % len(data.order)


@dataclass(frozen=True, kw_only=True)
class Decomposition(SteadyState):
    """One Tchebycheff subproblem a point, in raw objectives."""

    neighbours: Annotated[int, Between(2, 1_000)] = 20
    mutation: Probability | None = None  # for each variable; None is 1 / n_var
    mutation_index: NonNegative = 20.0

    propose = propose
    accept = accept

    def _settings(self, mutation: float) -> Settings:
        raise NotImplementedError

    def start(self, run: Run, points: Points) -> Steady:
        data = Data(
            points=points,
            subproblems=new_subproblems(points, self.neighbours),
            order=np.arange(points.size),
            turn=np.zeros(2, np.int64),
            lower=run.lower,
            upper=run.upper,
            stream=run.stream,
            settings=self._settings(run.per_variable(self.mutation)),
        )
        return Steady(data, points.blank(1))


@dataclass(frozen=True, kw_only=True)
class MOEAD(Decomposition):
    """MOEA/D (Zhang and Li, 2007). A child of SBX replaces every neighbour that it improves on."""

    crossover_index: NonNegative = 20.0
    # The two limits that came with MOEA/D-DE, and that the original lacks.
    local_mating: Probability = 1.0  # the chance to breed among neighbours, and not among all
    replacements: Count | None = None  # the most points that a child replaces

    def _settings(self, mutation: float) -> Settings:
        return Settings(
            local_mating=self.local_mating,
            replacements=self.replacements or self.population,
            mutation=mutation,
            mutation_index=self.mutation_index,
            crossover_index=self.crossover_index,
        )


@dataclass(frozen=True, kw_only=True)
class MOEADDE(Decomposition):
    """MOEA/D-DE (Li and Zhang, 2009). A child is x + F (a - b), and replaces a few points."""

    scale: Positive = 0.5
    crossover: Probability = 1.0
    local_mating: Probability = 0.9
    replacements: Count = 2
    repair: Repair = "clip"

    def _settings(self, mutation: float) -> Settings:
        return Settings(
            local_mating=self.local_mating,
            replacements=self.replacements,
            mutation=mutation,
            mutation_index=self.mutation_index,
            scale=self.scale,
            crossover=self.crossover,
            repair=REPAIRS[self.repair],
        )
