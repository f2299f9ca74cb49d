"""What `auto` is compared with: itself with some parts taken out, and other algorithms.

To be fair to those, they get the same archive, and a population that suits the budget.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from modo.algorithms import ALGORITHMS
from modo.algorithms.auto.breeding import OPERATORS
from modo.algorithms.auto.hypervolume_truncation import HypervolumeArchive
from modo.algorithms.auto.method import Auto, Search
from modo.algorithms.auto.population import Rules
from modo.algorithms.base import Algorithm, Run
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points
from modo.operators.ranking import rank_and_crowd

ARCHIVE_SIZE = 100  # as `auto` has by default
SEARCH_PARTS = "archive", "hypervolume", "competition", *(each.__name__ for each in OPERATORS)


def suited_population(evaluations: int, n_obj: int) -> int:
    """With two objectives: 10 for 200 evaluations, 41 for 5,000, and 95 for 20,000.

    This rule was tuned, on the development problems, for one population that knows its budget.
    """
    return min(max(round(0.25 * evaluations**0.6 * math.sqrt(n_obj / 2)), 10), ARCHIVE_SIZE)


def _copied(points: Points) -> Points:
    """Some algorithms change their points in place."""
    return Points(*(array.copy() for array in points))


@dataclass
class ArchivedState:
    rival: Algorithm
    state: Any
    archive: HypervolumeArchive


@dataclass(frozen=True, kw_only=True)
class Archived(Algorithm):
    """A named algorithm whose result is the best of all the points that it evaluated."""

    name: str = "cgde"

    def _rival(self) -> Algorithm:
        return ALGORITHMS[self.name](population=self.population)

    def first_points(self, run: Run) -> Floats:
        return self._rival().first_points(run)

    def start(self, run: Run, points: Points) -> ArchivedState:
        archive = HypervolumeArchive(ARCHIVE_SIZE)
        archive.offer(_copied(points))
        rival = self._rival()
        return ArchivedState(rival=rival, state=rival.start(run, points), archive=archive)

    def ask(self, run: Run, state: ArchivedState) -> Floats:
        return state.rival.ask(run, state.state)

    def tell(self, run: Run, state: ArchivedState, children: Points) -> None:
        state.archive.offer(_copied(children))
        state.rival.tell(run, state.state, children)

    def final(self, run: Run, state: ArchivedState) -> Points:
        return state.archive.best()


def _best_by_crowding(F: Floats, violation: Floats, keep: int) -> Ints:
    return rank_and_crowd(F, violation, min(keep, len(F)))[0]


@dataclass(frozen=True, kw_only=True)
class AutoWithout(Auto):
    parts: tuple[str, ...] = ()  # "model", "restart", or any of SEARCH_PARTS

    def rules(self) -> Rules:
        operators = [each for each in OPERATORS if each.__name__ not in self.parts]
        rules = replace(super().rules(), operators=operators)
        if "hypervolume" in self.parts:
            rules = replace(rules, survivors=_best_by_crowding)
        if "competition" in self.parts:
            rules = replace(rules, contested=0.0)
        return rules

    def has_model(self, run: Run) -> bool:
        return "model" not in self.parts and super().has_model(run)

    def starts_again(self, run: Run) -> bool:
        return "restart" not in self.parts and super().starts_again(run)

    def final(self, run: Run, state: Search) -> Points:
        population = state.populations[-1].points
        if "archive" in self.parts and population.size:
            return population
        return super().final(run, state)
