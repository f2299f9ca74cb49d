"""Variation on binary codes: each variable is a whole number of steps across its range."""

import math

import numpy as np

from modo.compiled import kernel, lean_kernel
from modo.core.arrays import Floats, Ints
from modo.operators.randomness import Stream, below, misses, uniform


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
    log_miss = math.log(1 - rate)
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

    A parent's code is that of the nearest step, so nothing but X need be kept.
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
