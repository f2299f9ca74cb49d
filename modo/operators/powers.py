"""Powers and roots in plain arithmetic, so that loops over them vectorise."""

import math

import numpy as np

from modo.compiled import lean_kernel

LN2 = math.log(2)
ATANH = tuple(2 / n for n in range(21, 0, -2))  # log m = 2 atanh((m - 1) / (m + 1))
EXP = tuple(1 / math.factorial(n) for n in range(12, -1, -1))
HALF_ROOT_2 = int(np.float64(math.sqrt(0.5)).view(np.int64))


@lean_kernel
def power(base: float, exponent: float) -> float:
    """base ** exponent, for a base in [0, 1] and an exponent of 1 or more, to within 1e-9."""
    bits = int(exponent)
    if bits != exponent or bits >= 32:
        return exp(max(exponent * log(base), -700.0))
    base, result = max(base, 1e-9), 1.0  # denormal numbers are slow
    for bit in range(5):
        result *= base if bits >> bit & 1 else 1.0
        base *= base
    return result


@lean_kernel
def log(x: float) -> float:
    """The natural logarithm, to about 1e-15. At 0 it gives -709."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - HALF_ROOT_2) >> 52
    m = np.int64(bits - (twos << 52)).view(np.float64)
    s, series = (m - 1) / (m + 1), 0.0
    for coefficient in ATANH:
        series = series * (s * s) + coefficient
    return float(twos * LN2 + s * series)


@lean_kernel
def exp(y: float) -> float:
    """e ** y for |y| up to 709."""
    twos = math.floor(y * (1 / LN2) + 0.5)
    rest, series = y - twos * LN2, 0.0
    for coefficient in EXP:
        series = series * rest + coefficient
    return float(series * np.int64((twos + 1023) << 52).view(np.float64))
