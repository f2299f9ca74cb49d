"""CGDE's operator under other survival rules, which its paper claims that it fits.

The operator needs generations, so a whole generation is bred before its children are offered.
"""

from dataclasses import dataclass

import numpy as np

from modo.algorithms.base import Run
from modo.algorithms.baselines.moead import Subproblems, new_subproblems, replace_improved
from modo.algorithms.baselines.sms_emoa import hypervolume_survivors
from modo.algorithms.cgde import CGDE, Generations
from modo.compiled import kernel
from modo.core.arrays import Ints
from modo.operators.points import Points
from modo.operators.randomness import Stream, uniform
from modo.operators.ranking import first_rows

# MOEA/D-DE's settings (Li and Zhang, 2009).
NEIGHBOURS = 20
LOCAL_MATING = 0.9
REPLACEMENTS = 2

# Our settings for survival by hypervolume.
REFERENCE_MARGIN = 0.1
EXACT_OBJECTIVES = 4  # with more, the contributions are estimated
SAMPLES = 2048


@kernel
def _replace(state: Subproblems, points: Points, order: Ints, stream: Stream) -> Ints:
    """Offer the children, which follow the parents, by MOEA/D-DE's rule. Overwrites `points`."""
    size = len(state.held)
    everyone = first_rows(size)
    rows = first_rows(size)
    for i in order:
        pool = state.neighbours[i] if uniform(stream) < LOCAL_MATING else everyone
        count = replace_improved(state, points, points, size + i, pool, REPLACEMENTS, stream)
        for k in state.chosen[:count]:
            rows[k] = size + i
    return rows


@dataclass(frozen=True, kw_only=True)
class CGDEInMOEAD(CGDE):
    def survivors(self, run: Run, state: Generations, pool: Points) -> Ints:
        order = run.rng.permutation(pool.size - self.population)
        subproblems = new_subproblems(state.points, NEIGHBOURS)
        return _replace(subproblems, pool.take(np.arange(pool.size)), order, run.stream)


@dataclass(frozen=True, kw_only=True)
class CGDEInSMSEMOA(CGDE):
    def survivors(self, run: Run, state: Generations, pool: Points) -> Ints:
        samples = SAMPLES if run.n_obj > EXACT_OBJECTIVES else 0
        return hypervolume_survivors(pool, self.population, REFERENCE_MARGIN, samples, run.rng)
