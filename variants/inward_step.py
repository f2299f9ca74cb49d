"""CGDE with equation 7 turned round, so that a mutant lies between its two neighbours.

This example overrides one equation. CGDE's notebook found that it helps on UF2 and WFG4 in short
runs, and hurts on UF4.
"""

import numpy as np

import modo
from modo.reference import cgde

PAPERS = ["cgde"]
RUNS = 8  # fewer than the paper's 30, to keep a rebuild short


class InwardStep(cgde.CGDE):
    def neighbourhood_mutants(self, run: modo.Run, state: cgde.State) -> np.ndarray:
        """v = x[rn1, g] - F (x[rn1, g] - x[rn2, g - 1]), where the paper adds."""
        return cgde.neighbourhood_mutation(
            state.points, state.previous, -state.scale, self.neighbours, run.rng
        )


ALGORITHMS = {"Inward step": InwardStep()}
