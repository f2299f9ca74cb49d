"""The rough-set search: Phase II of DEMORS (section 6.2 and Algorithm 2 of its paper)."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, get_args

import numpy as np

from modo.algorithms.base import Run, Steady, SteadyState
from modo.algorithms.demors.adaptive_grid import fit_grid, needs_grid, resize_grid
from modo.compiled import lean_kernel, template
from modo.core.arrays import Floats, Ints
from modo.core.checks import Between, Count
from modo.operators.archive import Archive, keep_size_near, new_archive, offer, offer_all, with_room
from modo.operators.points import Points, copy_row
from modo.operators.randomness import Stream, below, uniform

Ties = Literal["merged", "kept", "frozen"]
MERGED, KEPT, FROZEN = range(3)
Grid = Literal["fixed", "resized"]
ROUND = 25  # evaluations between two looks at the grids: a generation of Phase I
MAX_GRID_OBJECTIVES = 3  # section 4 defines the adaptive grid no further
# DEMORS's paper picks "previously unselected" points. These two bound what that costs.
RECENT = 256  # how many of the last picks count as selected
TRIES = 4  # how many rows are drawn in search of an unselected one


class Picks(NamedTuple):
    """A point may change its row between two picks, so it is known by a checksum."""

    recent: Floats  # a ring of the checksums of the last picks
    hints: Ints  # for each row, where in the ring to look first
    made: Ints  # [how many picks there have been]


def new_picks() -> Picks:
    return Picks(np.full(RECENT, np.nan), np.zeros(RECENT, np.int64), np.zeros(1, np.int64))


@lean_kernel
def _checksum(x: Floats) -> float:
    total = weight = 0.0
    for j in range(len(x)):
        weight += 1.0
        total += weight * x[j]
    return total


@lean_kernel
def _is_recent(picks: Picks, checksum: float, row: int) -> bool:
    if picks.recent[picks.hints[row % RECENT]] == checksum:
        return True
    times = 0
    for k in range(RECENT):
        times += picks.recent[k] == checksum
    return times > 0


@lean_kernel
def pick_unselected(picks: Picks, X: Floats, count: int, stream: Stream) -> int:
    """A random one of the first `count` rows of X, if possible one not picked before."""
    for _ in range(TRIES):
        row = below(stream, count)
        checksum = _checksum(X[row])
        if not _is_recent(picks, checksum, row):
            break
    place = picks.made[0] % RECENT
    picks.recent[place] = checksum
    picks.hints[row % RECENT] = place
    picks.made[0] += 1
    return row


class Data(NamedTuple):
    efficient: Archive  # ES
    dominated: Archive  # DS
    items: Floats  # the efficient items, then the dominated ones
    item_count: Ints  # [how many rows of `items` are in use]
    children: Ints  # [how many have been made from these items]
    efficient_picks: Picks
    dominated_picks: Picks
    lower: Floats
    upper: Floats
    stream: Stream
    atoms: int
    offspring: int
    ties: int


@dataclass
class RoughSetState(Steady):
    rest: Points  # the result, for as long as no point is feasible


@lean_kernel
def offer_both(efficient: Archive, dominated: Archive, points: Points) -> None:
    """Offer points to ES, and those that they displace from it to DS."""
    for i in range(len(points.X)):
        displaced = offer(efficient, points, i)  # they lie just past the last member
        for k in range(displaced):
            offer(dominated, efficient.members, efficient.size[0] + k)


@lean_kernel
def _pick(archive: Archive, picks: Picks, items: Floats, stream: Stream) -> None:
    """Fill `items` with members, if possible ones that have not been picked before."""
    X = archive.members.X
    for k in range(len(items)):
        copy_row(X[pick_unselected(picks, X, archive.size[0], stream)], items[k])


@template
def _choose_items(data: Data) -> None:
    """Line 5: NumEff points of ES, then NumDom points of DS if it has any."""
    count = len(data.items) if data.dominated.size[0] else data.atoms
    _pick(data.efficient, data.efficient_picks, data.items[: data.atoms], data.stream)
    _pick(data.dominated, data.dominated_picks, data.items[data.atoms : count], data.stream)
    data.item_count[0] = count
    data.children[0] = 0


@lean_kernel
def _holds(values: Floats, value: float) -> bool:
    found = False
    for k in range(len(values)):
        found |= values[k] == value
    return found


@lean_kernel
def atom(
    items: Floats, own: int, j: int, low: float, high: float, ties: int
) -> tuple[float, float]:
    """Lines 6 and 7, in variable j: halfway to the neighbouring values, or else to the bound."""
    value = items[own, j]
    previous, following = -np.inf, np.inf
    for k in range(len(items)):
        other = items[k, j]
        previous = max(previous, other if other < value else -np.inf)
        following = min(following, other if other > value else np.inf)
    if ties != MERGED:  # equal values stay in the sorted list, as each other's neighbours
        tied_before = _holds(items[:own, j], value)
        tied_after = _holds(items[own + 1 :, j], value)
        if ties == FROZEN and (tied_before or tied_after):
            return value, value
        previous = value if tied_before else previous
        following = value if tied_after else following
    return max((previous + value) / 2, low), min((value + following) / 2, high)


@template
def propose(data: Data, x: Floats) -> None:
    """Line 10: a uniform point in the atom whose turn it is."""
    if data.efficient.size[0] == 0:  # nothing is feasible yet, so the atom is the whole box
        data.item_count[0] = 0
    elif data.children[0] == 0 or data.item_count[0] == 0:
        _choose_items(data)
    items = data.items[: data.item_count[0]]
    own = data.children[0] // data.offspring
    for j in range(len(x)):
        low, high = data.lower[j], data.upper[j]
        if len(items):
            low, high = atom(items, own, j, low, high, data.ties)
        x[j] = min(low + uniform(data.stream) * (high - low), high)


@template
def accept(data: Data, child: Points) -> None:
    offer_both(data.efficient, data.dominated, child)  # line 11
    data.children[0] = (data.children[0] + 1) % (data.atoms * data.offspring)


@dataclass(frozen=True, kw_only=True)
class RoughSets(SteadyState):
    """Sample around efficient points, in boxes that stop halfway to other known points."""

    population: Annotated[int, Between(1, 100_000)] = 100
    atoms: Count = 2  # NumEff
    dominated_items: Count = 10  # NumDom
    offspring: Count = 1  # of each atom
    ties: Ties = "merged"  # how items that share a value shape an atom; the paper merges them
    archive_size: Count = 100
    grid: Grid = "fixed"  # its number of boxes; "resized" changes it to keep archive_size points

    propose, accept = propose, accept

    def update_grids(
        self, efficient: Archive, dominated: Archive, offers: int = ROUND
    ) -> tuple[Archive, Archive]:
        """Build the grids that are due, and make room for more offers."""
        for archive in (efficient, dominated):
            if len(archive.origin) > MAX_GRID_OBJECTIVES:
                keep_size_near(archive, self.archive_size)
            elif self.grid == "resized":
                resize_grid(archive, self.archive_size)
            elif needs_grid(archive, self.archive_size):
                fit_grid(archive, self.archive_size)
        most_displaced = offers + efficient.size[0]
        return with_room(efficient, offers), with_room(dominated, most_displaced)

    def start(self, run: Run, points: Points) -> Steady:
        efficient = new_archive(points, points.size)
        dominated = new_archive(points, points.size)
        offer_all(efficient, points)
        members = {x.tobytes() for x in efficient.points.X}
        offer_all(dominated, points.take([x.tobytes() not in members for x in points.X]))
        return self.start_from(run, efficient, dominated, points)

    def start_from(self, run: Run, efficient: Archive, dominated: Archive, rest: Points) -> Steady:
        """Lines 1 to 3."""
        efficient, dominated = self.update_grids(efficient, dominated)
        data = Data(
            efficient=efficient,
            dominated=dominated,
            items=np.zeros((self.atoms + self.dominated_items, len(run.lower))),
            item_count=np.zeros(1, np.int64),
            children=np.zeros(1, np.int64),
            efficient_picks=new_picks(),
            dominated_picks=new_picks(),
            lower=run.lower,
            upper=run.upper,
            stream=run.stream,
            atoms=self.atoms,
            offspring=self.offspring,
            ties=get_args(Ties).index(self.ties),
        )
        return RoughSetState(data=data, child=rest.blank(1), rest=rest)

    def prepare(self, run: Run, state: Steady) -> int:
        if run.spent % ROUND == 0:
            data: Data = state.data
            efficient, dominated = self.update_grids(data.efficient, data.dominated)
            state.data = data._replace(efficient=efficient, dominated=dominated)
        return ROUND - run.spent % ROUND

    def final(self, run: Run, state: Steady) -> Points:
        assert isinstance(state, RoughSetState)
        efficient: Archive = state.data.efficient
        return efficient.points if efficient.size[0] else state.rest
