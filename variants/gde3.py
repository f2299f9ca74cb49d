"""GDE3 (Kukkonen and Lampinen, 2005): a child meets its parent, and both stay if neither wins.

This example is a whole algorithm, with a whole experiments section at its end. As in pymoo, the
last front is cut by crowding distance in one step. The settings are not tuned: CR is pymoo's
default, and F the middle of its default range.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import modo
from modo.reference.cgde import survivors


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
    keeps_ties: bool = True  # False drops a child unless it beats its parent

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
        ties = both_feasible & ~wins & ~weakly_dominates(parents, children) & self.keeps_ties
        staying = np.delete(np.arange(state.points.size), rows[wins])
        pool = state.points.take(staying).join(children.take(wins | ties))

        # Infeasible points have not multiplied, so only feasible ones are dropped.
        feasible = pool.take(pool.violation == 0)
        infeasible = pool.take(pool.violation > 0)
        if pool.size > self.population:
            feasible = feasible.take(survivors(feasible.F, self.population - infeasible.size))
        state.points = feasible.join(infeasible)


def truss(x):
    """A two-bar truss: its volume and its largest stress, which may not exceed 100,000 kPa."""
    first_area, second_area, height = x
    first_length, second_length = np.hypot(4, height), np.hypot(1, height)
    volume = first_area * first_length + second_area * second_length
    stress = max(20 * first_length / first_area, 80 * second_length / second_area) / height
    return volume, stress, stress - 1e5


def directions(problem):
    """100 for two objectives and 91 for three, as near as may be to GDE3's population."""
    partitions = {2: 99, 3: 12}[problem.n_obj]
    return get_reference_directions("das-dennis", problem.n_obj, n_partitions=partitions)


RUNS = 10  # fewer than the usual 30, to keep a rebuild short
PAPERS = ["demors"]
ALGORITHMS = {"GDE3": GDE3(), "No ties": GDE3(keeps_ties=False)}  # the second is an ablation

PROBLEMS = [
    "wfg4",
    "dtlz2",
    get_problem("bnh"),  # one of pymoo's
    modo.Problem(truss, [(1e-5, 0.01), (1e-5, 0.01), (1, 3)], n_ineq=1),
]
EVALUATIONS = {"wfg4": 3000, "dtlz2": 3000, "BNH": 1500, "truss": 1500}
BASELINES = {
    "NSGA-II": "nsga2",
    "NSGA-III": lambda problem: NSGA3(directions(problem)),
    "C-TAEA": lambda problem: CTAEA(directions(problem)),
}
SWEEP = {"crossover": [0.1, 0.5, 0.9], "scale": [0.2, 0.5]}
