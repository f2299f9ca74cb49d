"""eps-MyDE (Santana-Quintero and Coello Coello, 2005). Lines are those of its Algorithm 1."""

import math
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from modo.algorithms.base import Algorithm, Run, check_rows
from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats
from modo.core.checks import Count, NonNegative, Positive, Probability
from modo.operators.archive import (
    Archive,
    check_grid,
    keep_size_near,
    new_archive,
    offer_all,
    regrid,
    with_room,
)
from modo.operators.points import Points, copy_point, dominance, extent, squared_distance
from modo.operators.randomness import Stream, below, three_below, uniform
from modo.operators.ranking import best_front
from modo.operators.variation import REPAIRS, DESettings, Repair, de_child, uniform_mutation

PARENTS = 3  # r1, r2 and r3
TINY = 1e-150  # stands for the largest violation of a constraint that no point has violated


@dataclass
class Populations:
    points: Points  # the main population
    archive: Archive  # the secondary one
    worst: Floats  # the largest violation of each constraint so far
    # The best feasible values so far, until they become the grid's origin.
    best: Floats | None = field(default=None, kw_only=True)


class Donors(NamedTuple):
    """The points from which line 5 draws three parents."""

    X: Floats
    F: Floats
    radius: float  # f_near; infinite for random selection
    keep_one: bool  # see `close_parents`


@lean_kernel
def closeness_radius(F: Floats, root_of_all: bool) -> float:
    """f_near: the archive's diagonal over 2^M, or with 2^M under the root as in the journal."""
    squares = 0.0
    for j in range(F.shape[1]):
        low, high = extent(F, j)
        squares += (high - low) * (high - low)
    divisor = math.pow(2.0, F.shape[1])
    return math.sqrt(squares / divisor) if root_of_all else math.sqrt(squares) / divisor


@lean_kernel
def close_parents(F: Floats, radius: float, keep_one: bool, stream: Stream) -> tuple[int, int, int]:
    """Three distinct rows, the last two within the radius of the first if len(F) draws find them.

    Failing that, `keep_one` keeps a single close one (the journal), or all three are random.
    """
    first, second, third = three_below(stream, len(F))
    close = -1  # the first close row found
    for _ in range(len(F)):
        other = below(stream, len(F))
        if other in (first, close) or squared_distance(F[first], F[other]) > radius * radius:
            continue
        if close >= 0:
            return first, close, other
        close = other
    if close < 0 or not keep_one:
        return first, second, third
    return first, close, second if third == close else third


@kernel
def breed(X: Floats, donors: Donors, de: DESettings, mutation: float, stream: Stream) -> Floats:
    """Lines 5 to 7, with each row of X as the reference parent once."""
    children = np.empty(X.shape)
    for i in range(len(X)):
        if donors.radius < math.inf:  # line 5
            r1, r2, r3 = close_parents(donors.F, donors.radius, donors.keep_one, stream)
        else:
            r1, r2, r3 = three_below(stream, len(donors.X))
        parents = donors.X[r1], donors.X[r2], donors.X[r3]
        de_child(children[i], X[i], parents, de, stream)  # line 6
        uniform_mutation(children[i], de.lower, de.upper, mutation, stream)  # line 7
    return children


@lean_kernel
def _distance_to_feasible(g: Floats, worst: Floats) -> float:
    """The sum of the violations, each as a share of the largest seen for its constraint."""
    total = 0.0
    for j in range(len(g)):
        if g[j] > 0:
            total += g[j] / worst[j]
    return total


@lean_kernel
def note_worst(points: Points, worst: Floats) -> None:
    for i in range(len(points.G)):
        if points.violation[i] < math.inf:  # a failed evaluation has no values
            for j in range(len(worst)):
                worst[j] = max(worst[j], points.G[i, j])


@lean_kernel
def compete(
    parents: Points,
    children: Points,
    worst: Floats,
    spared: tuple[float, float],
    dominating_child_wins: bool,
    stream: Stream,
) -> None:
    """Lines 9 to 11: each child meets its reference parent, under section 5's rules.

    An infeasible point beats a feasible one on a coin flip, if its distance lies in `spared`.
    """
    nearest, farthest = spared
    for i in range(len(children.X)):
        parent_distance = _distance_to_feasible(parents.G[i], worst)
        child_distance = _distance_to_feasible(children.G[i], worst)
        heads = uniform(stream) < 0.5
        if max(parents.violation[i], children.violation[i]) == math.inf:  # an evaluation failed
            replaces = children.violation[i] <= parents.violation[i]
        elif parent_distance > 0 and child_distance > 0:
            replaces = child_distance < parent_distance
        elif child_distance > 0:
            replaces = heads and nearest <= child_distance < farthest
        elif parent_distance > 0:
            replaces = not (heads and nearest <= parent_distance < farthest)
        else:
            verdict = dominance(children.F[i], 0.0, parents.F[i], 0.0)
            replaces = heads if verdict == 0 else (verdict > 0 and dominating_child_wins)
        if replaces:
            copy_point(children, i, parents, i)


@dataclass(frozen=True, kw_only=True)
class ArchiveDE(Algorithm):
    """The search that eps-MyDE and DEMORS's first phase share. They differ in their archives."""

    scale: Positive = 0.5
    crossover: Probability = 0.95
    random_share: Probability = 0.2  # sel2: the share of the run before selection turns elitist
    mutation: Probability | None = None  # None is 1 / n_var
    mutation_per: Literal["child", "variable"] = "child"  # what `mutation` is the chance for
    feed: Literal["children", "population"] = "children"  # what is offered to the archive
    radius: Literal["conference", "journal"] = "conference"  # which text's f_near
    fallback: Literal["journal", "conference"] = "journal"  # when close parents are not found
    normalise: bool = True  # constraints by their largest violation; only the journal says so
    near_rule: Literal["within", "at least"] = "within"  # both texts print "at least"
    near_feasible: NonNegative = 0.1  # 0 lets no infeasible point beat a feasible one
    dominating_child_wins: bool = True  # the conference text says that the parent does
    repair: Repair = "clip"

    def first_worst(self, points: Points) -> Floats:
        """What each constraint's violation is divided by, at the start."""
        evaluated = points.G[points.violation < np.inf]
        worst: Floats = evaluated.max(axis=0, initial=TINY)
        return worst if self.normalise else np.ones_like(worst)

    def is_elitist(self, run: Run, state: Populations, budget: int) -> bool:
        return run.spent >= self.random_share * budget and state.archive.size[0] >= PARENTS

    def donors(self, run: Run, state: Populations, budget: int) -> Donors:
        """Random selection draws from the population, and elitist selection from the archive."""
        keep_one = self.fallback == "journal"
        archived = state.archive.size[0]
        if not self.is_elitist(run, state, budget):
            return Donors(X=state.points.X, F=state.points.F, radius=math.inf, keep_one=keep_one)
        X = state.archive.members.X[:archived]
        F = state.archive.members.F[:archived]
        radius = closeness_radius(F, self.radius == "journal")
        return Donors(X=X, F=F, radius=radius, keep_one=keep_one)

    def make_children(self, run: Run, state: Populations, budget: int) -> Floats:
        """Lines 5 to 7. `random_share` is a share of this budget."""
        check_rows(self, PARENTS, points=state.points.X)
        mutation = run.per_variable(self.mutation)
        if self.mutation_per == "child":
            mutation /= len(run.lower)
        rule = REPAIRS[self.repair]
        de = DESettings(run.lower, run.upper, self.scale, self.crossover, rule, at_least_one=False)
        return breed(state.points.X, self.donors(run, state, budget), de, mutation, run.stream)

    def select(self, run: Run, state: Populations, children: Points) -> Points:
        """Replace parents (lines 9 to 11), and return the points for the archive (line 13)."""
        points = state.points
        check_rows(self, children=children.X, parents=points.X[: children.size])
        if self.normalise and len(state.worst):
            note_worst(children, state.worst)
        near = self.near_feasible
        spared = (0.0, near) if self.near_rule == "within" else (near, math.inf)
        compete(points, children, state.worst, spared, self.dominating_child_wins, run.stream)
        if self.feed == "children":
            return children
        return points.take(best_front(points.F, points.violation))

    def final(self, run: Run, state: Populations) -> Points:
        return state.archive.points if state.archive.size[0] else state.points


@dataclass(frozen=True, kw_only=True)
class EpsMyDE(ArchiveDE):
    """Differential evolution with an archive of boxes (Santana-Quintero and Coello Coello, 2005).

    Parents are random at first, and later are neighbours in the archive, which is the result.
    """

    epsilon: Positive | tuple[Positive, ...] | None = None  # None chooses boxes for archive_size
    origin: float | tuple[float, ...] = 0.0  # a corner of the grid; negate a maximised objective
    archive_size: Count = 100
    # "found" moves the origin once, when selection turns elitist, to the best feasible values.
    origin_rule: Literal["given", "found"] = "given"

    # The journal's text. For the conference's, pass radius="conference" to `as_printed`.
    printed_settings: ClassVar = {
        "mutation_per": "variable",
        "feed": "population",
        "radius": "journal",
        "near_rule": "at least",
    }

    def first_points(self, run: Run) -> Floats:
        check_grid(run.n_obj, epsilon=self.epsilon, origin=self.origin)
        return super().first_points(run)

    def start(self, run: Run, points: Points) -> Populations:
        archive = new_archive(points, 2 * points.size, self.epsilon or 0.0, self.origin)
        offer_all(archive, points)
        state = Populations(points=points, archive=archive, worst=self.first_worst(points))
        if self.origin_rule == "found":
            state.best = np.full(run.n_obj, np.inf)
            self._find_origin(run, state, points)
        return state

    def _find_origin(self, run: Run, state: Populations, points: Points) -> None:
        if state.best is None:
            return
        state.best = np.vstack([state.best, points.F[points.violation <= 0]]).min(axis=0)
        if self.is_elitist(run, state, run.budget):
            state.archive.origin[:] = state.best
            regrid(state.archive)
            state.best = None

    def ask(self, run: Run, state: Populations) -> Floats:
        return self.make_children(run, state, run.budget)

    def tell(self, run: Run, state: Populations, children: Points) -> None:
        state.archive = with_room(state.archive, max(self.population, state.points.size))
        offer_all(state.archive, self.select(run, state, children))  # line 14
        self._find_origin(run, state, children)
        if self.epsilon is None:
            keep_size_near(state.archive, self.archive_size)
