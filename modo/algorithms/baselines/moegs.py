"""MO-EGS (Goh, Ong, Tan and Teoh, 2008). A RECONSTRUCTION: its paper was not available.

The gradient step, its 4 trials and the factor 1.8 follow later papers of the same laboratory. The
handling of the population and the first step size are not known to be the authors'.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from modo.algorithms.base import Algorithm, Run, SmallPopulation
from modo.algorithms.baselines.truncation import thin
from modo.core.arrays import Floats
from modo.core.checks import Count, Positive
from modo.operators.points import Points
from modo.operators.ranking import best_front

STEP_LIMITS = 1e-6, 1.0  # ours: a step neither vanishes nor outgrows the variables' ranges


@dataclass
class MoegsState:
    points: Points  # the archive
    parents: Points
    step: Floats  # each parent's, as a share of the variables' ranges
    gradient: Floats  # summed over this sweep's trials
    trials: int = 0  # made by each parent in this sweep


@dataclass(frozen=True, kw_only=True)
class MOEGS(Algorithm):
    """A reconstruction. Each parent estimates a gradient from random trials, and steps down it."""

    population: SmallPopulation = 100
    trials: Count = 4
    step: Positive = 0.1
    step_factor: Positive = 1.8

    reconstruction: ClassVar[bool] = True

    def start(self, run: Run, points: Points) -> MoegsState:
        archive = points.take(best_front(points.F, points.violation))
        return MoegsState(
            points=archive,
            parents=points,
            step=np.full(points.size, self.step),
            gradient=np.zeros(points.X.shape),
        )

    def ask(self, run: Run, state: MoegsState) -> Floats:
        if state.trials < self.trials:
            move = run.rng.standard_normal(state.gradient.shape)
        else:
            length = np.linalg.norm(state.gradient, axis=1, keepdims=True)
            move = -state.gradient / np.where(length > 0, length, 1)
        return state.parents.X + move * state.step[:, None] * (run.upper - run.lower)

    def tell(self, run: Run, state: MoegsState, children: Points) -> None:
        pool = state.points.join(children)
        front = best_front(pool.F, pool.violation)
        state.points = pool.take(thin(pool.F, front, self.population))
        if children.size < self.population:
            return
        if state.trials < self.trials:
            self._learn(run, state, children)
        else:
            self._move(run, state, children)

    def _learn(self, run: Run, state: MoegsState, trials: Points) -> None:
        """Add the change in a randomly weighted sum of the objectives, times the perturbation."""
        parents = state.parents
        weights = run.rng.dirichlet(np.ones(run.n_obj), parents.size)
        change = ((trials.F - parents.F) * weights).sum(axis=1)
        with np.errstate(invalid="ignore"):
            excess = trials.violation - parents.violation
        change = np.where(parents.violation > 0, excess, change)  # feasibility comes first
        change[~np.isfinite(excess)] = 0  # a failed evaluation teaches nothing
        span = run.upper - run.lower
        state.gradient += change[:, None] * (trials.X - parents.X) / np.where(span > 0, span, 1)
        state.trials += 1

    def _move(self, run: Run, state: MoegsState, children: Points) -> None:
        """A better child takes over and its step grows. A worse one gives way to the archive."""
        parents = state.parents
        n = children.size
        feasible = (parents.violation <= 0) & (children.violation <= 0)
        gain = (children.F < parents.F).any(axis=1)
        loss = (children.F > parents.F).any(axis=1)
        better = np.where(feasible, gain & ~loss, children.violation < parents.violation)
        worse = np.where(feasible, ~gain, ~better)

        heads = run.rng.random(n) < 0.5  # decides where the child is neither better nor worse
        stays = better | (~worse & heads)
        from_archive = n + run.rng.integers(state.points.size, size=n)
        rows = np.where(stays, np.arange(n), from_archive)
        state.parents = children.join(state.points).take(rows)

        success = better.astype(float) - worse  # 1, 0 or -1
        state.step = np.clip(state.step * self.step_factor**success, *STEP_LIMITS)
        state.gradient[:] = 0
        state.trials = 0
