"""A population that survives by hypervolume, and whose operators compete for turns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from modo.algorithms.auto.breeding import Operator, Parents, breed
from modo.algorithms.auto.scaling import leads, scaled
from modo.algorithms.auto.space import Space
from modo.core.arrays import Floats, Ints
from modo.operators.points import Points

NO_OPERATOR = -1  # stands for that of a point which the population did not breed
# Set by trial on the development problems, and not finely tuned.
MEMORY = 0.8  # the part of an operator's record that is left after a generation
INFEASIBLE_GAIN = 0.1  # for a child that violates less than most parents
MIN_PARENTS = 4


@dataclass(frozen=True)
class Rules:
    operators: Sequence[Operator]
    survivors: Callable[[Floats, Floats, int], Ints]  # (F, violation, how many)
    contested: float  # the part of the turns that go by gain; the rest go evenly


class Subpopulation:
    def __init__(self, rules: Rules, space: Space, nobody: Points, planned: int = 0) -> None:
        self.planned = planned  # the budget that its sizes suit, until it has spent more
        self.spent = 0  # on its children, and on points that it was given
        self.rules = rules
        self.space = space
        self.points = nobody
        self.parents = Parents(X=nobody.X, F=nobody.F)
        self.known = nobody  # what a model may learn from, with X in the unit box
        self.gains = np.zeros(len(rules.operators))
        self.turns = np.zeros(len(rules.operators))

    def shares(self) -> Floats:
        """Each operator's part of the next children."""
        worth = self.gains / (self.turns + 1e-9) + 1e-12
        contested = self.rules.contested
        return contested * worth / worth.sum() + (1 - contested) / len(worth)

    def children(self, count: int, rng: Generator) -> tuple[Floats, Ints]:
        """Children in the unit box, and the operator of each."""
        if self.points.size < MIN_PARENTS:
            return rng.random((count, self.space.n_var)), np.full(count, NO_OPERATOR)
        turns = (np.arange(count) + rng.random()) / count
        operators = self.shares().cumsum()[:-1].searchsorted(turns)
        counts = np.bincount(operators, minlength=len(self.gains))
        return breed(self.parents, self.rules.operators, counts, rng), operators

    def offer(self, children: Points, operators: Ints, size: int) -> None:
        """Keep the best `size` of the parents and these children."""
        old = self.points
        pool = old.join(children)
        rows = self.rules.survivors(pool.F, pool.violation, size)
        self.points = pool.take(rows)
        F = scaled(pool.F, self.points.F)
        bred = operators != NO_OPERATOR
        if bred.any():
            survived = np.zeros(pool.size, bool)
            survived[rows] = True
            gains = _gains(F[old.size :], children.violation, F[: old.size], old.violation)
            self._record(operators[bred], (gains * survived[old.size :])[bred])
        self.parents = Parents(X=self.space.to_unit(self.points.X), F=F[rows])

    def remember(self, points: Points) -> None:
        self.known = self.known.join(points._replace(X=self.space.to_unit(points.X)))

    def _record(self, operators: Ints, gains: Floats) -> None:
        self.gains = MEMORY * self.gains + np.bincount(operators, gains, len(self.gains))
        self.turns = MEMORY * self.turns + np.bincount(operators, minlength=len(self.turns))


def _gains(F: Floats, violation: Floats, parents_F: Floats, parents_violation: Floats) -> Floats:
    """A feasible child's gain is the root of its lead over the feasible parents."""
    gains: Floats = np.sqrt(leads(F, parents_F[parents_violation <= 0]).clip(0, 1))
    if violation.any():
        usual = np.sort(parents_violation)[len(parents_violation) // 2]
        gains = np.where(violation > 0, INFEASIBLE_GAIN * (violation < usual), gains)
    return gains
