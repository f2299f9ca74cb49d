"""CCPSO (Goh, Tan, Liu and Chiam, 2010). A RECONSTRUCTION: its paper was not available.

Each variable has a subswarm. A particle is judged by putting its value into a vector made of the
other subswarms' representatives, which come from an uncrowded member of the archive. That choice
and the constants are ours, and not the authors'.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from modo.algorithms.base import Run, SmallPopulation, Steady, SteadyState
from modo.compiled import lean_kernel, template
from modo.core.arrays import Floats, Ints
from modo.core.checks import Count, NonNegative
from modo.operators.archive import Archive, new_archive, offer, offer_all, remove
from modo.operators.points import Points, copy_point, copy_row, dominance, extent
from modo.operators.randomness import Stream, below, uniform
from modo.operators.variation import polynomial_mutation

POSITION, VELOCITY, BEST, BEST_VIOLATION, BEST_F = range(5)  # a particle's row
VARIABLE, PARTICLE, COMPETITOR = range(3)  # of `Data.turn`

NICHE_RADIUS = 2  # in units of the archive's span over its size: about two gaps of an even front
TURBULENCE_INDEX = 20.0  # of its polynomial mutation, as in the other algorithms


class Data(NamedTuple):
    swarms: Floats  # [variable, particle, the row above]; positions are scaled to [0, 1]
    context: Points  # the representatives, as one evaluated point
    archive: Archive
    spans: Floats  # of the archive, by objective
    turn: Ints  # whose turn it is: the VARIABLE, its PARTICLE, and the COMPETITOR's subswarm
    unit: Floats  # the bounds 0 and 1, as rows
    niches: Floats  # working space
    lower: Floats
    upper: Floats
    stream: Stream
    size: int
    inertia: float
    acceleration: float


@lean_kernel
def _niche_count(data: Data, f: Floats) -> float:
    """How crowded the archive is around f."""
    columns = data.archive.boxes  # with no grid, the boxes are the objectives
    count = data.archive.size[0]
    squares = data.niches[:count]  # distances from f, in niche radii
    for k in range(count):
        squares[k] = 0.0
    for j in range(len(f)):
        column = columns[j]
        value = f[j]
        scale = data.size / (NICHE_RADIUS * data.spans[j])
        for k in range(count):
            gap = (column[k] - value) * scale
            squares[k] += gap * gap
    total = 0.0
    for k in range(count):
        if squares[k] < 1:
            total += 1 - math.sqrt(squares[k])
    return total


@lean_kernel
def _rank(data: Data, f: Floats) -> int:
    """How many members of the archive dominate f."""
    F = data.archive.members.F
    dominators = 0
    for k in range(data.archive.size[0]):
        dominators += dominance(F[k], 0.0, f, 0.0) > 0
    return dominators


@lean_kernel
def _less_crowded(data: Data) -> int:
    """The winner of a tournament between two archive members."""
    F = data.archive.members.F
    a = below(data.stream, data.archive.size[0])
    b = below(data.stream, data.archive.size[0])
    return a if _niche_count(data, F[a]) <= _niche_count(data, F[b]) else b


@template
def _leader(data: Data, j: int) -> float:
    """Variable j of an archive member, scaled to [0, 1]."""
    x = data.archive.members.X[_less_crowded(data)] if data.archive.size[0] else data.context.X[0]
    span = data.upper[j] - data.lower[j]
    return float((x[j] - data.lower[j]) / span) if span > 0 else 0.0


@template
def _fly(data: Data, j: int, particle: Floats) -> None:
    """Move a particle of variable j towards its own best and a leader, then add turbulence."""
    here = particle[POSITION]
    own_pull = uniform(data.stream) * (particle[BEST] - here)
    social_pull = uniform(data.stream) * (_leader(data, j) - here)
    pull = own_pull + social_pull
    particle[VELOCITY] = data.inertia * particle[VELOCITY] + data.acceleration * pull
    particle[POSITION] = min(max(here + particle[VELOCITY], 0.0), 1.0)
    position = particle[POSITION : POSITION + 1]
    rate = 1 / len(data.lower)
    polynomial_mutation(position, data.unit[0], data.unit[1], rate, TURBULENCE_INDEX, data.stream)


@template
def propose(data: Data, x: Floats) -> None:
    j = data.turn[VARIABLE]
    k = data.turn[PARTICLE]
    n_var, particles, _ = data.swarms.shape
    if k == 0 and data.archive.size[0] > 0:  # a new subswarm's turn, with new representatives
        copy_point(data.archive.members, _less_crowded(data), data.context, 0)
    if k < particles:
        particle = data.swarms[j, k]
        _fly(data, j, particle)
    else:  # competition: a particle of another subswarm tries this variable
        data.turn[COMPETITOR] = (j + 1 + below(data.stream, n_var - 1)) % n_var
        particle = data.swarms[data.turn[COMPETITOR], below(data.stream, particles)]
    copy_row(data.context.X[0], x)
    x[j] = min(data.lower[j] + particle[POSITION] * (data.upper[j] - data.lower[j]), data.upper[j])


@template
def _archive(data: Data, child: Points) -> None:
    """Offer the child to the archive, which drops its most crowded member when overfull."""
    archive = data.archive
    if offer(archive, child, 0) < 0:
        return
    F = archive.members.F[: archive.size[0]]
    for j in range(F.shape[1]):
        low, high = extent(F, j)
        data.spans[j] = high - low if high > low else 1.0
    if len(F) > data.size:
        crowded = 0
        most = 0.0
        for k in range(len(F)):
            count = _niche_count(data, F[k])
            if count >= most:
                crowded = k
                most = count
        remove(archive, crowded)


@template
def _beats_context(data: Data, f: Floats, violation: float) -> bool:
    """The lower Pareto rank wins, then the lower niche count."""
    held = data.context.F[0]
    verdict = dominance(f, violation, held, data.context.violation[0])
    if verdict != 0 or violation > 0:
        return verdict >= 0
    lead = _rank(data, held) - _rank(data, f)
    if lead != 0:
        return lead > 0
    return _niche_count(data, f) < _niche_count(data, held)


@template
def accept(data: Data, child: Points) -> None:
    j = data.turn[VARIABLE]
    k = data.turn[PARTICLE]
    n_var, particles, _ = data.swarms.shape
    f = child.F[0]
    violation = child.violation[0]
    _archive(data, child)
    wins = _beats_context(data, f, violation)
    if wins:
        copy_point(child, 0, data.context, 0)
    if k < particles:
        particle = data.swarms[j, k]
        if dominance(f, violation, particle[BEST_F:], particle[BEST_VIOLATION]) >= 0:
            particle[BEST] = particle[POSITION]
            particle[BEST_VIOLATION] = violation
            copy_row(f, particle[BEST_F:])
        data.turn[PARTICLE] = k + 1
    else:
        if wins:  # the competitor's subswarm takes the variable over
            for i in range(particles):
                copy_row(data.swarms[data.turn[COMPETITOR], i], data.swarms[j, i])
        data.turn[VARIABLE] = (j + 1) % n_var
        data.turn[PARTICLE] = 0


@dataclass(frozen=True, kw_only=True)
class CCPSO(SteadyState):
    """A reconstruction. `population` is the size of the first sample and of the archive."""

    population: SmallPopulation = 100
    particles: Count = 10
    inertia: NonNegative = 0.4
    acceleration: NonNegative = 2.0

    reconstruction: ClassVar[bool] = True
    propose = propose
    accept = accept

    def start(self, run: Run, points: Points) -> Steady:
        swarms = np.zeros((len(run.lower), self.particles, BEST_F + run.n_obj))
        swarms[..., POSITION] = swarms[..., BEST] = run.rng.random(swarms.shape[:2])
        swarms[..., BEST_VIOLATION] = np.inf
        archive = new_archive(points, self.population + 1)
        offer_all(archive, points)
        if archive.size[0]:
            context = archive.points.take([0])
        else:  # nothing is feasible
            context = points.take([points.violation.argmin()])
        data = Data(
            swarms=swarms,
            context=context,
            archive=archive,
            spans=np.ones(run.n_obj),
            turn=np.zeros(3, np.int64),
            unit=np.array([[0.0], [1.0]]),
            niches=np.zeros(self.population + 1),
            lower=run.lower,
            upper=run.upper,
            stream=run.stream,
            size=self.population,
            inertia=self.inertia,
            acceleration=self.acceleration,
        )
        return Steady(data, points.blank(1))

    def final(self, run: Run, state: Steady) -> Points:
        data: Data = state.data
        return data.archive.points if data.archive.size[0] else data.context
