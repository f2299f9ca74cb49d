"""GDE3 (Kukkonen and Lampinen, 2005): a child meets its parent, and both stay if neither wins.

This example is a whole algorithm. As in pymoo, the last front is cut by crowding distance in one
step. The settings are not tuned: CR is pymoo's default, and F the middle of its default range.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

import modo
from modo.reference.cgde import survivors

PAPERS = ["demors"]
RUNS = 10  # fewer than the paper's 30, to keep a rebuild short


def weakly_dominates(a: modo.Points, b: modo.Points) -> np.ndarray:
    """For each row. Unless both points are feasible, the constraints decide."""
    both_feasible = (a.violation == 0) & (b.violation == 0)
    no_worse = (a.F <= b.F).all(axis=1)
    violates_no_more = (np.maximum(a.G, 0) <= np.maximum(b.G, 0)).all(axis=1)
    has_failed = (a.violation == np.inf) & (b.violation < np.inf)
    return np.where(both_feasible, no_worse, violates_no_more & ~has_failed)


@dataclass(frozen=True, kw_only=True)
class GDE3(modo.Algorithm):
    scale: float = 0.5  # F
    crossover: float = 0.5  # CR

    def ask(self, run: modo.Run, state: Any) -> np.ndarray:
        """DE/rand/1/bin, from three distinct points other than the parent."""
        X = state.points.X
        n, n_var = X.shape
        keys = run.rng.random((n, n)) + np.eye(n)  # the parent's own key is the largest
        base, plus, minus = X[keys.argpartition([0, 1, 2], axis=1)[:, :3].T]
        crossed = run.rng.random(X.shape) < self.crossover
        crossed[np.arange(n), run.rng.integers(n_var, size=n)] = True
        return np.where(crossed, base + self.scale * (plus - minus), X)

    def tell(self, run: modo.Run, state: Any, children: modo.Points) -> None:
        rows = np.arange(children.size)  # the budget may cut the last batch short
        parents = state.points.take(rows)
        wins = weakly_dominates(children, parents)
        both_feasible = (children.violation == 0) & (parents.violation == 0)
        ties = both_feasible & ~wins & ~weakly_dominates(parents, children)
        staying = np.delete(np.arange(state.points.size), rows[wins])
        pool = state.points.take(staying).join(children.take(wins | ties))

        # Infeasible points have not multiplied, so only feasible ones are dropped.
        feasible = pool.take(pool.violation == 0)
        infeasible = pool.take(pool.violation > 0)
        if pool.size > self.population:
            feasible = feasible.take(survivors(feasible.F, self.population - infeasible.size))
        state.points = feasible.join(infeasible)
