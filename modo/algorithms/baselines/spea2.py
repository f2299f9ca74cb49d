"""SPEA2 (Zitzler, Laumanns and Thiele, 2001). The archive is as large as the population."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from modo.algorithms.base import Algorithm, Run, SmallPopulation, check_rows
from modo.algorithms.baselines.truncation import strength_survival
from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.core.checks import Between, NonNegative, Probability
from modo.operators.mating import mutate_all, sbx_children, tournaments
from modo.operators.points import Points
from modo.operators.randomness import Stream, below, log_of_miss, misses, uniform


@lean_kernel
def _uniform_crossover(first: Ints, second: Ints, bits: int, stream: Stream) -> None:
    """The two codes exchange each bit with probability 1/2."""
    for j in range(len(first)):
        coins = below(stream, 1 << bits)
        exchanged = (first[j] ^ second[j]) & coins
        first[j] ^= exchanged
        second[j] ^= exchanged


@lean_kernel
def _flip_bits(code: Ints, bits: int, rate: float, stream: Stream) -> None:
    """Flip each bit with probability `rate`, skipping ahead from one to the next."""
    log_miss = log_of_miss(rate)
    place = misses(stream, log_miss)
    while place < len(code) * bits:
        j, bit = divmod(place, bits)
        code[j] ^= 1 << bit
        place += 1 + misses(stream, log_miss)


@kernel
def binary_children(
    X: Floats,
    parents: Ints,
    lower: Floats,
    upper: Floats,
    bits: int,
    crossover: float,
    flip_rate: float,
    stream: Stream,
) -> Floats:
    """Two children from each pair of parents, by uniform crossover and bit flips.

    A variable's code is a whole number of steps across its range. A parent's is that of the
    nearest step, so nothing but X need be kept.
    """
    n_var = X.shape[1]
    steps = (1 << bits) - 1
    codes = np.zeros((len(parents), n_var), np.int64)
    for i in range(len(parents)):
        for j in range(n_var):
            if upper[j] > lower[j]:
                codes[i, j] = round((X[parents[i], j] - lower[j]) / (upper[j] - lower[j]) * steps)
    for i in range(1, len(parents), 2):
        if uniform(stream) < crossover:
            _uniform_crossover(codes[i - 1], codes[i], bits, stream)
    children = np.empty((len(parents), n_var))
    for i in range(len(parents)):
        _flip_bits(codes[i], bits, flip_rate, stream)
        for j in range(n_var):
            children[i, j] = min(lower[j] + codes[i, j] / steps * (upper[j] - lower[j]), upper[j])
    return children


@dataclass
class Spea2State:
    points: Points
    fitness: Floats


@dataclass(frozen=True, kw_only=True)
class SPEA2(Algorithm):
    """SPEA2 (Zitzler, Laumanns and Thiele, 2001), with SBX and polynomial mutation."""

    population: SmallPopulation = 100
    crossover: Probability = 0.9
    crossover_index: NonNegative = 20.0
    mutation: Probability | None = None  # for each variable; None is 1 / n_var
    mutation_index: NonNegative = 20.0
    # With so many bits a variable, uniform crossover and bit flips replace SBX and mutation.
    bits: Annotated[int, Between(1, 32)] | None = None

    def start(self, run: Run, points: Points) -> Spea2State:
        rows, fitness = strength_survival(points.F, points.violation, self.population)
        return Spea2State(points.take(rows), fitness)

    def ask(self, run: Run, state: Spea2State) -> Floats:
        check_rows(self, 2, points=state.points.X, fitness=state.fitness)
        equal_ranks = np.zeros(state.points.size, np.int64)  # so that fitness alone decides
        parents = tournaments(equal_ranks, -state.fitness, run.stream)
        X = state.points.X
        box = run.lower, run.upper
        rate = run.per_variable(self.mutation)
        if self.bits:
            flip_rate = rate / self.bits
            return binary_children(
                X, parents, *box, self.bits, self.crossover, flip_rate, run.stream
            )
        X = sbx_children(X, parents, *box, self.crossover, self.crossover_index, run.stream)
        mutate_all(X, *box, rate, self.mutation_index, run.stream)
        return X

    def tell(self, run: Run, state: Spea2State, children: Points) -> None:
        pool = state.points.join(children)
        rows, state.fitness = strength_survival(pool.F, pool.violation, self.population)
        state.points = pool.take(rows)
