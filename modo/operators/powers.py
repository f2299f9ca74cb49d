"""Powers and roots in plain arithmetic, for SBX and polynomial mutation.

A loop that calls the C library's `pow` cannot be vectorised. A loop that calls these can.
"""

import math

import numpy as np

from modo.compiled import lean_kernel
from modo.core.arrays import Floats

LN2 = math.log(2)

# A float is 2 ** twos times a mantissa. Above the mantissa's bits it holds twos + BIAS.
MANTISSA_BITS = 52
BIAS = 1023
BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))

# Taylor coefficients, the highest first, of 2 atanh(s) / s in s ** 2 and of exp(y) in y.
ATANH_SERIES = tuple(2 / n for n in range(21, 0, -2))
EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, -1, -1))

SQUARINGS = 5  # these reach any whole exponent below 32, so the usual indices of 15 and 20
MIN_BASE = 1e-9  # its 31st power is still a normal float; smaller floats are slow
MIN_LOG = -700.0  # and so is e to this power


@lean_kernel
def _is_small_and_whole(exponent: float) -> bool:
    return int(exponent) == exponent and exponent < 1 << SQUARINGS


@lean_kernel
def _by_squaring(base: float, exponent: int) -> float:
    result = 1.0
    square = max(base, MIN_BASE)
    for bit in range(SQUARINGS):
        result *= square if (exponent >> bit) & 1 else 1.0
        square *= square
    return result


@lean_kernel
def _by_logarithm(base: float, exponent: float) -> float:
    return exp(max(exponent * log(base), MIN_LOG))


@lean_kernel
def power(base: float, exponent: float) -> float:
    """base ** exponent, for a base in [0, 1] and an exponent of 1 or more, to within 1e-9."""
    if _is_small_and_whole(exponent):
        return _by_squaring(base, int(exponent))
    return _by_logarithm(base, exponent)


@lean_kernel
def raise_all(bases: Floats, exponent: float) -> None:
    """`power` of each, in place. A vectorised loop over `power` would take both of its ways."""
    if _is_small_and_whole(exponent):
        for k in range(len(bases)):
            bases[k] = _by_squaring(bases[k], int(exponent))
    else:
        for k in range(len(bases)):
            bases[k] = _by_logarithm(bases[k], exponent)


@lean_kernel
def root_all(values: Floats, degree: float) -> None:
    """Each one's root, in place. The processor overlaps the turns of two short loops, not one."""
    for k in range(len(values)):
        values[k] = log(values[k]) * (1 / degree)
    for k in range(len(values)):
        values[k] = exp(values[k])


@lean_kernel
def log(x: float) -> float:
    """The natural logarithm, to about 1e-15. At 0 it gives -709."""
    # Split x into 2 ** twos times m, with m between sqrt(1/2) and sqrt(2).
    bits = np.float64(x).view(np.int64)
    twos = (bits - BITS_OF_ROOT_HALF) >> MANTISSA_BITS
    m = np.int64(bits - (twos << MANTISSA_BITS)).view(np.float64)
    s = (m - 1) / (m + 1)  # log m = 2 atanh(s)
    series = 0.0
    for coefficient in ATANH_SERIES:
        series = series * (s * s) + coefficient
    return float(twos * LN2 + s * series)


@lean_kernel
def exp(y: float) -> float:
    """e ** y for |y| up to 709."""
    # Split e ** y into 2 ** twos times e ** rest, with rest near 0.
    twos = np.int64(np.floor(y * (1 / LN2) + 0.5))
    rest = y - twos * LN2
    series = 0.0
    for coefficient in EXP_SERIES:
        series = series * rest + coefficient
    power_of_two = np.int64((twos + BIAS) << MANTISSA_BITS).view(np.float64)
    return float(series * power_of_two)
