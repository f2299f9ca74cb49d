"""DEMORS (Hernandez-Diaz et al., 2006): eps-MyDE's search, then a rough-set local search."""

from dataclasses import dataclass
from typing import ClassVar

from modo.algorithms.base import Population, Run, Steady
from modo.algorithms.demors.rough_sets import Grid, RoughSets, Ties, offer_both
from modo.algorithms.eps_myde.method import ArchiveDE, Populations
from modo.core.arrays import Floats
from modo.core.checks import Count, Positive, Probability
from modo.operators.archive import Archive, new_archive
from modo.operators.points import Objective, Points


@dataclass
class Phases(Populations):
    dominated: Archive  # the third population
    local: RoughSets
    second: Steady | None = None  # Phase II's state, once it has begun


@dataclass(frozen=True, kw_only=True)
class DEMORS(ArchiveDE):
    """Differential evolution, and then a local search by rough sets (Hernández-Díaz et al., 2006).

    The defaults are those of section 7. The paper gives neither F nor the mutation rate.
    """

    population: Population = 25
    scale: Positive = 1.0  # F
    crossover: Probability = 0.3  # Pc
    random_share: Probability = 0.1  # sel2
    local_share: Probability = 1 / 3  # of the budget, for Phase II: 1,000 of 3,000
    atoms: Count = 2  # NumEff
    dominated_items: Count = 10  # NumDom
    offspring: Count = 1  # of each atom
    ties: Ties = "merged"
    archive_size: Count = 100
    grid: Grid = "fixed"  # its number of boxes; "resized" changes it to keep archive_size points

    # Algorithm 1's archive feed, with F and the mutation rate as eps-MyDE prints them.
    printed_settings: ClassVar = {"scale": 0.5, "mutation_per": "variable", "feed": "population"}

    def first_phase(self, run: Run) -> int:
        """How many evaluations Phase I has."""
        return run.budget - round(self.local_share * run.budget)

    def start(self, run: Run, points: Points) -> Phases:
        local = RoughSets(
            atoms=self.atoms,
            dominated_items=self.dominated_items,
            offspring=self.offspring,
            ties=self.ties,
            archive_size=self.archive_size,
            grid=self.grid,
        )
        efficient = new_archive(points, points.size)
        dominated = new_archive(points, points.size)
        state = Phases(points, efficient, self.first_worst(points), dominated, local)
        self._archive(run, state, points)
        return state

    def _archive(self, run: Run, state: Phases, points: Points) -> None:
        """Lines 14 and 15 of Algorithm 1. Phase II waits until there is a feasible point."""
        offer_both(state.archive, state.dominated, points)
        archives = state.local.update_grids(state.archive, state.dominated, self.population)
        state.archive, state.dominated = archives
        second_is_due = self.first_phase(run) <= run.spent < run.budget
        if second_is_due and state.archive.size[0]:
            state.second = state.local.start_from(run, *archives, state.points)

    def ask(self, run: Run, state: Phases) -> Floats:
        if state.second:
            return state.local.ask(run, state.second)
        X = self.make_children(run, state, self.first_phase(run))
        left = self.first_phase(run) - run.spent
        return X[:left] if left > 0 else X

    def tell(self, run: Run, state: Phases, children: Points) -> None:
        if state.second:
            state.local.tell(run, state.second, children)
        else:
            self._archive(run, state, self.select(run, state, children))

    def compiled_steps(self, run: Run, state: Phases, objective: Objective, most: int) -> int:
        kind = type(self)
        own_steps = kind.ask is DEMORS.ask and kind.tell is DEMORS.tell  # a variant's must be run
        if state.second and own_steps:
            return state.local.compiled_steps(run, state.second, objective, most)
        return 0

    def final(self, run: Run, state: Populations) -> Points:
        assert isinstance(state, Phases)
        return state.local.final(run, state.second) if state.second else super().final(run, state)
