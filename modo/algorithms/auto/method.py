"""The search of the default optimiser.

A run opens with a small population, whose children a model screens. That is quick, but it settles
in the first good basin. So if most of the budget is still left, a second population starts from
random points, with a size that suits the budget. The first goes on with ever fewer turns, so that a
run which is stopped early is still good, and joins the second late. The result comes from an
archive of all the points.
"""

import math
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import ClassVar, NamedTuple

import numpy as np

from modo.algorithms.auto.breeding import OPERATORS
from modo.algorithms.auto.hypervolume_truncation import HypervolumeArchive, best_by_hypervolume
from modo.algorithms.auto.population import NO_OPERATOR, Rules, Subpopulation
from modo.algorithms.auto.screening import WINDOW, screened
from modo.algorithms.auto.space import Space, keys_of
from modo.algorithms.base import Algorithm, Run, SmallPopulation
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points

# Set by trial on the development problems, and not finely tuned.
GROWTH = 0.6  # sizes are a factor times evaluations ** GROWTH
PARENTS_FACTOR = 0.25
CHILDREN_FACTOR = 0.22
MIN_SIZE = 10  # of the population
MIN_SIZE_PER_OBJECTIVE = 4
MIN_CHILDREN = 5
MAX_SIZE = 100  # of a generation; also of the population, by default
MAX_FIRST_POINTS = 30  # a larger first sample leaves too little of a small budget
FEW_VARIABLES, MANY_VARIABLES = 10, 30  # between them, the sizes do not depend on their number
CONTESTED = 0.7
OPENING_SHARE = 0.05  # of the budget
MIN_OPENING = 250  # evaluations
MAX_SCREENED = 500  # evaluations, after which the model gains little
SCREENED_SHARE = 0.8  # of the children; the rest guard against a bad model
RESTART_FACTOR = 12  # the opening ends only if the budget is so many times what is spent
RESTART_PER_VARIABLE = 100  # the least budget with which a second population can catch up
REJOINING = 0.75  # the share of the budget after which the first population joins the second
# Limits on memory and time.
MAX_UNDER_WAY = 100_000  # beyond them, a point earns its operator nothing
MAX_FORESEEN = 128  # of the points under way, the latest so many are predicted
MAX_UNREAD = 1000


class Child(NamedTuple):
    x: Floats
    operator: int
    bred_by: Subpopulation


@dataclass
class Search:
    space: Space
    populations: list[Subpopulation]  # the first, the second, or for a while both
    archive: HypervolumeArchive
    told: int = 0
    opening: int = 0  # how many points had been told when it ended
    waiting: dict[int, Child] = field(default_factory=dict)  # bred, and not yet asked for
    under_way: dict[int, Child] = field(default_factory=dict)  # asked for, and not yet told
    unread: list[Points] = field(default_factory=list)  # told since the last generation
    origins: list[Child | None] = field(default_factory=list)  # of each unread point


def _size(run: Run, population: Subpopulation, factor: float) -> int:
    """Many variables need many generations, and so small ones."""
    difficulty = math.sqrt(max(len(run.lower) / MANY_VARIABLES, 1))
    return round(factor / difficulty * math.pow(max(population.spent, population.planned), GROWTH))


def _generation_size(run: Run, population: Subpopulation) -> int:
    ease = math.sqrt(max(FEW_VARIABLES / len(run.lower), 1))
    return min(max(_size(run, population, CHILDREN_FACTOR * ease), MIN_CHILDREN), MAX_SIZE)


def _next_to_breed(state: Search) -> Subpopulation:
    """The first one's share of the turns is opening / told, whose sum is a logarithm."""
    first = state.populations[0]
    if len(state.populations) == 2:
        due = state.opening * (1 + math.log(state.told / state.opening))
        if first.spent >= due:
            return state.populations[1]
    return first


@dataclass(frozen=True, kw_only=True)
class Auto(Algorithm):
    """The default optimiser. `population` is the most points that its result holds."""

    population: SmallPopulation = 100

    any_order: ClassVar[bool] = True

    def rules(self) -> Rules:
        # A point that is best in one objective can be far from the front. The archive keeps it.
        survivors = partial(best_by_hypervolume, extremes=False)
        return Rules(operators=OPERATORS, survivors=survivors, contested=CONTESTED)

    def has_model(self, run: Run) -> bool:
        return 2 * len(run.lower) <= WINDOW  # with fewer points for each variable, it can do harm

    def starts_again(self, run: Run) -> bool:
        return run.budget >= RESTART_PER_VARIABLE * len(run.lower)

    def first_points(self, run: Run) -> Floats:
        """A Latin hypercube: twice what a linear model needs, if that is not too many."""
        space = Space(run)
        wanted = min(max(2 * (space.n_var + 1), MIN_SIZE), MAX_FIRST_POINTS)
        n = min(wanted, max(run.budget // 2, 1), self.population)
        cells = run.rng.permuted(np.tile(np.arange(n)[:, None], space.n_var), axis=0)
        claimed = space.claim((cells + run.rng.random(cells.shape)) / n, run.rng)
        return np.array([x for _, x in claimed.values()])

    def start(self, run: Run, points: Points) -> Search:
        space = Space(run)
        population = Subpopulation(self.rules(), space, points.blank(0))
        state = Search(space, [population], HypervolumeArchive(self.population))
        self.tell(run, state, points)
        return state

    def ask(self, run: Run, state: Search) -> Floats:
        self._read(run, state)
        count = len(state.waiting) or _generation_size(run, _next_to_breed(state))
        return self.ask_for(run, state, count)

    def ask_for(self, run: Run, state: Search, count: int) -> Floats:
        """Up to `count` points that have never been offered. None, if the space is exhausted."""
        while (lacking := count - len(state.waiting)) > 0:
            self._read(run, state)
            population = _next_to_breed(state)
            size = max(min(lacking, MAX_SIZE), _generation_size(run, population))
            children = self._generation(run, state, population, size)
            if not children:
                break
            state.waiting |= children
        asked = {key: state.waiting.pop(key) for key in list(islice(state.waiting, count))}
        if len(state.under_way) > MAX_UNDER_WAY:
            state.under_way.clear()
        state.under_way |= asked
        return np.array([child.x for child in asked.values()]).reshape(-1, state.space.n_var)

    def tell(self, run: Run, state: Search, children: Points) -> None:
        """The population reads them when it next breeds, however few come at a time."""
        space = state.space
        children = children._replace(X=space.rounded(children.X))
        keys = keys_of(children.X)
        space.used.add(keys)
        if run.equalities is not None:
            space.planes.learn(space.to_unit(children.X), run.equalities)
        for key in keys:
            state.waiting.pop(key, None)
            state.origins.append(state.under_way.pop(key, None))
        state.unread.append(children)
        state.told += children.size
        state.archive.offer(children)
        if len(state.origins) > MAX_UNREAD:
            self._read(run, state)

    def final(self, run: Run, state: Search) -> Points:
        return state.archive.best()

    def _screens(self, run: Run, state: Search) -> bool:
        return self.has_model(run) and state.told < MAX_SCREENED and not state.opening

    def _parents_wanted(self, run: Run, population: Subpopulation) -> int:
        wanted = _size(run, population, PARENTS_FACTOR * math.sqrt(run.n_obj / 2))
        fewest = max(MIN_SIZE, MIN_SIZE_PER_OBJECTIVE * run.n_obj)
        return min(max(wanted, fewest), max(self.population, MAX_SIZE))

    def _read(self, run: Run, state: Search) -> None:
        """Offer each unread point to the population that bred it, or else to the latest."""
        if not state.origins:
            return
        points = Points(*map(np.concatenate, zip(*state.unread, strict=True)))
        latest = state.populations[-1]
        latest.spent += sum(child is None for child in state.origins)
        operators = np.array([child.operator if child else NO_OPERATOR for child in state.origins])
        breeders = [child.bred_by if child else latest for child in state.origins]
        homes = [each if each in state.populations else latest for each in breeders]
        state.unread, state.origins = [], []
        for population in state.populations:
            own = np.array([home is population for home in homes])
            if own.any():
                wanted = self._parents_wanted(run, population)
                population.offer(points.take(own), operators[own], wanted)
        if self._screens(run, state):
            latest.remember(points)
        self._change_stage(run, state)

    def _change_stage(self, run: Run, state: Search) -> None:
        first, latest = state.populations[0], state.populations[-1]
        has_opened = state.told >= max(OPENING_SHARE * run.budget, MIN_OPENING)
        if not state.opening and has_opened and run.budget >= RESTART_FACTOR * state.told:
            state.opening = state.told
            if self.starts_again(run):
                second = Subpopulation(self.rules(), state.space, first.points.blank(0), run.budget)
                state.populations.append(second)
        elif first is not latest and state.told >= REJOINING * run.budget:
            unbred = np.full(first.points.size, NO_OPERATOR)
            latest.offer(first.points, unbred, self._parents_wanted(run, latest))
            state.populations = [latest]

    def _generation(
        self, run: Run, state: Search, population: Subpopulation, count: int
    ) -> dict[int, Child]:
        """Unused children, by their keys."""
        unit, operators = self._children(run, state, population, count)
        population.spent += count
        return {
            key: Child(x=x, operator=operators[row], bred_by=population)
            for key, (row, x) in state.space.claim(unit, run.rng).items()
        }

    def _children(
        self, run: Run, state: Search, population: Subpopulation, count: int
    ) -> tuple[Floats, Ints]:
        """In the unit box, with the operator of each."""
        n_var = state.space.n_var
        if population.planned and population.spent < self._parents_wanted(run, population):
            return run.rng.random((count, n_var)), np.full(count, NO_OPERATOR)
        if not self._screens(run, state):
            return population.children(count, run.rng)
        untold = [*state.under_way.values(), *state.waiting.values()][-MAX_FORESEEN:]
        X = state.space.to_unit(np.reshape([child.x for child in untold], (-1, n_var)))
        chosen = screened(population, X, run.rng.binomial(count, SCREENED_SHARE), run.rng)
        plain, operators = population.children(count - len(chosen), run.rng)
        return np.vstack([chosen, plain]), np.r_[np.full(len(chosen), NO_OPERATOR), operators]
