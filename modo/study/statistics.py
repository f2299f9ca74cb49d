"""Rank tests and effect sizes."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from modo.core.arrays import Floats

ALPHA = 0.05
MIN_FOR_NORMAL = 20  # runs in each sample, from which the normal approximation is usual
MAX_COUNTED = 20_000  # the smaller sample's size times both: 100 runs each, in half a second
BATCH = 100  # permutations at a time, which bounds the memory


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's step-down correction."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p, kind="stable")
    tests_left = np.arange(len(p), 0, -1)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * tests_left)
    return adjusted.clip(max=1)


def _tied_p(ranks: Floats, size: int) -> float:
    """Of all ways to choose `size` of these ranks, twice the share that is as extreme as the first.

    SciPy's permutation test gives the same, but it lists the ways, of which 30 of 60 has 1e17.
    """
    doubled = (2 * ranks).astype(int)  # tied values share a rank that may end in a half
    ways = np.zeros((size + 1, np.sort(doubled)[-size:].sum() + 1))  # [how many are chosen, sum]
    ways[0, 0] = 1
    for rank in doubled:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    observed = doubled[:size].sum()
    tail = min(ways[size, : observed + 1].sum(), ways[size, observed:].sum())
    return min(1.0, float(2 * tail / ways[size].sum()))


def rank_sum(losses: Floats, others: Floats) -> tuple[float, float]:
    """The two-sided Mann-Whitney p, and Vargha and Delaney's A: the chance of a lower loss."""
    return _rank_sum(tuple(losses), tuple(others))


@lru_cache(maxsize=4096)  # a paper's claims and tables ask for the same tests again and again
def _rank_sum(losses: tuple[float, ...], others: tuple[float, ...]) -> tuple[float, float]:
    from scipy.stats import PermutationMethod, mannwhitneyu, rankdata

    ranks = rankdata(np.r_[losses, others])  # infinities become ranks
    ours, theirs = np.split(ranks, [len(losses)])
    smaller, larger = sorted((ours, theirs), key=len)
    is_tied = len(np.unique(ranks)) < len(ranks)
    method: Any = "exact" if len(smaller) < MIN_FOR_NORMAL and not is_tied else "asymptotic"
    can_count = len(smaller) * len(ranks) <= MAX_COUNTED
    if is_tied and not can_count:
        method = PermutationMethod(batch=BATCH, random_state=0)
    test = mannwhitneyu(theirs, ours, method=method)
    p = _tied_p(np.r_[smaller, larger], len(smaller)) if is_tied and can_count else test.pvalue
    return float(p), float(test.statistic) / (len(losses) * len(others))


def too_few(sizes: Sequence[tuple[int, int]], tests: int | None = None) -> bool:
    """Whether no samples of these sizes could differ, with Holm's correction for so many tests."""
    least_p = min(2 / math.comb(n + m, n) for n, m in sizes)
    return least_p * (tests or len(sizes)) >= ALPHA


def friedman(losses: Floats) -> tuple[Floats, float, float]:
    """For [problem, algorithm]: mean ranks, Friedman's p, and Nemenyi's critical difference."""
    from scipy.stats import permutation_test, rankdata, studentized_range

    def spread(*columns: Floats, axis: int) -> Floats:
        """Friedman's statistic grows with this, and with nothing else that a permutation moves."""
        return np.square([column.sum(axis=axis) for column in columns]).sum(axis=0)

    n, k = losses.shape
    ranks = rankdata(losses, axis=1)
    p = 1.0
    if n > 1:  # exact up to SciPy's 9,999 permutations, and above that from so many at random
        options = {"permutation_type": "samples", "alternative": "greater", "random_state": 0}
        p = permutation_test(ranks.T, spread, batch=BATCH, **options).pvalue
    critical = studentized_range.ppf(1 - ALPHA, k, np.inf) * math.sqrt(k * (k + 1) / (12 * n))
    return ranks.mean(axis=0), float(p), float(critical)
