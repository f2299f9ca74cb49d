"""The default optimiser with some parts taken out."""

from dataclasses import dataclass, replace

from modo.algorithms.auto.breeding import OPERATORS
from modo.algorithms.auto.method import Auto, Search
from modo.algorithms.auto.population import Rules
from modo.algorithms.base import Run
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points
from modo.operators.ranking import rank_and_crowd

SEARCH_PARTS = "archive", "hypervolume", "competition", *(each.__name__ for each in OPERATORS)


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
