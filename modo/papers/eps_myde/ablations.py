"""eps-MyDE with its archive changed and nothing else, for the experiments of its replication."""

from dataclasses import dataclass, replace

import numpy as np

from modo.algorithms.base import Run
from modo.algorithms.eps_myde.method import EpsMyDE, Populations
from modo.compiled import kernel
from modo.operators.archive import Archive, new_archive, offer_all, remove, with_room
from modo.operators.points import Points
from modo.operators.ranking import add_crowding, first_rows


def _front_of(points: Points) -> Archive:
    """An archive with no boxes, which holds the non-dominated feasible points."""
    archive = new_archive(points, points.size)
    offer_all(archive, points)
    return archive


@dataclass(frozen=True, kw_only=True)
class NoArchive(EpsMyDE):
    """The population's own front gives the elitist parents, and is the result."""

    def start(self, run: Run, points: Points) -> Populations:
        return Populations(points=points, archive=_front_of(points), worst=self.first_worst(points))

    def tell(self, run: Run, state: Populations, children: Points) -> None:
        self.select(run, state, children)
        state.archive = _front_of(state.points)


@kernel
def thin_by_crowding(archive: Archive, keep: int) -> None:
    """Drop the member with the least crowding distance, one at a time."""
    while archive.size[0] > keep:
        crowding = np.zeros(archive.size[0])
        add_crowding(archive.members.F, first_rows(len(crowding)), False, crowding)
        remove(archive, int(crowding.argmin()))


@dataclass(frozen=True, kw_only=True)
class CrowdingArchive(NoArchive):
    """An archive with no boxes, held to `archive_size` by NSGA-II's crowding distance."""

    def tell(self, run: Run, state: Populations, children: Points) -> None:
        state.archive = with_room(state.archive, self.population)
        offer_all(state.archive, self.select(run, state, children))
        thin_by_crowding(state.archive, self.archive_size)


@dataclass(frozen=True, kw_only=True)
class ShiftedGrid(EpsMyDE):
    """Each run moves the grid's origin by a random part of a box. It needs an `epsilon`."""

    def start(self, run: Run, points: Points) -> Populations:
        shift = run.rng.random(run.n_obj) * np.array(self.epsilon)
        shifted = replace(self, origin=tuple(np.array(self.origin) - shift))
        return EpsMyDE.start(shifted, run, points)
