"""Crossover, mutation and bound repair. Each writes into the rows that it is given."""

import math
from typing import Literal, NamedTuple, get_args

import numpy as np

from modo.compiled import lean_kernel, trailing_zeros
from modo.core.arrays import Floats
from modo.operators.powers import power, root_all
from modo.operators.randomness import Stream, below, log_of_miss, misses, random_bits, uniform

Repair = Literal["clip", "reflect", "random", "between", "wrap"]
REPAIRS = {name: code for code, name in enumerate(get_args(Repair))}
CLIP, REFLECT, RANDOM, BETWEEN, WRAP = range(5)

# A random word is the dearest part of crossover, so each is shared among several variables.
DRAWS_A_WORD = 4  # in binomial crossover
DRAW_BITS = 64 // DRAWS_A_WORD
DRAW_VALUES = 1 << DRAW_BITS  # so a crossover rate is rounded to a multiple of 1 / 65,536
SBX_BLOCK = 32  # variables a word in SBX, which tosses two coins for each

TINY = 1e-300  # keeps 0 / 0 away where both parents lie on a bound


class DESettings(NamedTuple):
    """How `de_child` makes a child."""

    lower: Floats
    upper: Floats
    scale: float  # F
    crossover: float  # Cr
    repair: int  # a value of REPAIRS
    at_least_one: bool = True  # whether one variable always comes from the mutant


@lean_kernel
def clip(x: Floats, lower: Floats, upper: Floats) -> None:
    for j in range(len(x)):
        x[j] = min(max(x[j], lower[j]), upper[j])


@lean_kernel
def repair(
    x: Floats, base: Floats, lower: Floats, upper: Floats, rule: int, stream: Stream
) -> None:
    """Bring x back within the bounds. "between" redraws between the bound and `base`."""
    if rule == CLIP:
        clip(x, lower, upper)
        return
    for j in range(len(x)):
        low, high = lower[j], upper[j]
        if low <= x[j] <= high or low == high:
            continue
        bound = low if x[j] < low else high
        if rule == REFLECT:
            x[j] = 2 * bound - x[j]
        elif rule == RANDOM:
            x[j] = low + uniform(stream) * (high - low)
        elif rule == BETWEEN:
            x[j] = bound + uniform(stream) * (base[j] - bound)
        else:  # WRAP mirrors an undershoot, and sends an overshoot round to the lower end
            x[j] = low + abs(x[j] - low) % (high - low)
    clip(x, lower, upper)  # a reflection may overshoot the other bound


@lean_kernel
def differential(child: Floats, base: Floats, plus: Floats, minus: Floats, scale: float) -> None:
    """The DE mutant, base + scale (plus - minus)."""
    for j in range(len(child)):
        child[j] = base[j] + scale * (plus[j] - minus[j])


@lean_kernel
def binomial(
    child: Floats, target: Floats, rate: float, at_least_one: bool, stream: Stream
) -> None:
    """Each variable of the mutant stays with probability `rate`, or becomes the target's."""
    if rate >= 1:
        return
    forced = below(stream, len(child)) if at_least_one else -1
    threshold = np.uint64(rate * DRAW_VALUES + 0.5)
    bits = np.uint64(0)
    for j in range(len(child)):
        if j % DRAWS_A_WORD == 0:
            bits = random_bits(stream)
        draw = bits & np.uint64(DRAW_VALUES - 1)
        bits >>= np.uint64(DRAW_BITS)
        stays = (draw < threshold) | (j == forced)
        child[j] = child[j] * stays + target[j] * (not stays)  # exact, and needs no branch


@lean_kernel
def de_child(
    child: Floats, target: Floats, donors: tuple[Floats, ...], de: DESettings, stream: Stream
) -> None:
    """The mutant of three donors, crossed with the target and brought within the bounds."""
    base, plus, minus = donors
    differential(child, base, plus, minus, de.scale)
    binomial(child, target, de.crossover, de.at_least_one, stream)
    repair(child, base, de.lower, de.upper, de.repair, stream)


@lean_kernel
def uniform_mutation(x: Floats, lower: Floats, upper: Floats, rate: float, stream: Stream) -> None:
    """Redraw each variable with probability `rate`."""
    log_miss = log_of_miss(rate)
    j = misses(stream, log_miss)
    while j < len(x):
        x[j] = min(lower[j] + uniform(stream) * (upper[j] - lower[j]), upper[j])
        j += 1 + misses(stream, log_miss)


@lean_kernel
def polynomial_step(x: float, low: float, high: float, u: float, eta: float) -> float:
    """Deb's bounded polynomial mutation of one variable, for a uniform number u."""
    span = high - low
    side = 2 * u - 1  # below 0 the step is downwards
    distance = x - low if side < 0 else high - x
    delta = distance / span if span > 0 else 0.0  # Deb's delta_1 or delta_2
    within_bound = 1 - power(1 - delta, eta + 1)
    delta_q = 1 - math.pow(1 - abs(side) * within_bound, 1 / (eta + 1))
    return min(max(x + math.copysign(delta_q * span, side), low), high)


@lean_kernel
def polynomial_mutation(
    x: Floats, lower: Floats, upper: Floats, rate: float, eta: float, stream: Stream
) -> None:
    """Mutate each variable with probability `rate`, skipping ahead from one to the next."""
    log_miss = log_of_miss(rate)
    j = misses(stream, log_miss)
    while j < len(x):
        x[j] = polynomial_step(x[j], lower[j], upper[j], uniform(stream), eta)
        j += 1 + misses(stream, log_miss)


@lean_kernel
def sbx_inverse_beta(a: float, b: float, bound: float) -> float:
    """1 / beta, where beta is the spread at which a child of a and b would reach the bound."""
    half_gap = abs(a - b) / 2
    room = abs(bound - (a + b) / 2)
    return half_gap / max(room, half_gap, TINY)


@lean_kernel
def sbx_raised_spread(u: float, alpha: float) -> float:
    """beta_q ** (eta + 1), which is u alpha up to 1, and 1 / (2 - u alpha) above."""
    return min(u * alpha, 1.0) / min(2 - u * alpha, 1.0)


@lean_kernel
def sbx_at_spread(a: float, b: float, bound: float, beta_q: float) -> float:
    """The child of a and b on the side of `bound`."""
    middle = (a + b) / 2
    half_gap = abs(a - b) / 2
    child = middle + math.copysign(beta_q * half_gap, bound - middle)
    return min(child, bound) if bound >= middle else max(child, bound)


@lean_kernel
def sbx_coins(stream: Stream, remaining: int) -> tuple[int, int]:
    """Two coins for each variable of the next block, as bits: is it crossed, and to which side?"""
    bits = int(np.int64(random_bits(stream)))
    in_block = (1 << min(SBX_BLOCK, remaining)) - 1
    return bits & in_block, bits >> SBX_BLOCK


@lean_kernel
def _bound(low: float, high: float, upwards: int) -> float:
    return high * upwards + low * (1 - upwards)  # needs no branch


@lean_kernel
def sbx_child(
    child: Floats,
    parent: Floats,
    mate: Floats,
    lower: Floats,
    upper: Floats,
    eta: float,
    stream: Stream,
) -> None:
    """One child by Deb's bounded simulated binary crossover.

    Each variable is crossed with probability 1/2, towards a random side. It goes in stages: a
    block's spreads wait at its start, and share a loop of roots.
    """
    for start in range(0, len(child), SBX_BLOCK):
        crossed, sides = sbx_coins(stream, len(child) - start)
        block = child[start : start + SBX_BLOCK]
        count = 0
        left = crossed
        while left:
            offset = trailing_zeros(left)
            left &= left - 1  # clears that bit
            j = start + offset
            bound = _bound(lower[j], upper[j], (sides >> offset) & 1)
            alpha = 2 - power(sbx_inverse_beta(parent[j], mate[j], bound), eta + 1)
            block[count] = sbx_raised_spread(uniform(stream), alpha)
            count += 1
        root_all(block[:count], eta + 1)
        for offset in range(len(block) - 1, -1, -1):  # backwards, to overwrite no waiting spread
            j = start + offset
            is_crossed = (crossed >> offset) & 1
            count -= is_crossed
            bound = _bound(lower[j], upper[j], (sides >> offset) & 1)
            value = sbx_at_spread(parent[j], mate[j], bound, block[count])
            block[offset] = value if is_crossed else parent[j]
