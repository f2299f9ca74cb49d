import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from modo.study.statistics import friedman, holm, rank_sum


def test_holm_rank_sum_and_friedman():
    np.testing.assert_allclose(holm([0.04, 0.01, 0.03, 0.6]), [0.09, 0.04, 0.09, 0.6])
    assert rank_sum(np.arange(4.0), np.r_[4, 5, 6, 7.0]) == (pytest.approx(2 / math.comb(8, 4)), 1)
    assert rank_sum(np.r_[np.inf, 1], np.r_[np.inf, 0])[1] == 1.5 / 4
    losses = np.random.default_rng(0).integers(0, 5, (14, 4)) + np.arange(4) / 2
    _, p, critical = friedman(losses)
    assert p == pytest.approx(stats.friedmanchisquare(*losses.T).pvalue, abs=0.01)
    assert critical == pytest.approx(2.569 * math.sqrt(4 * 5 / (6 * 14)), rel=1e-3)


def test_small_and_tied_samples_get_their_exact_p():
    assert rank_sum(np.ones(1), np.zeros(30))[0] == pytest.approx(2 / 31)
    assert rank_sum(np.ones(3), np.zeros(3))[0] == pytest.approx(0.1)
    assert rank_sum(np.ones(30), np.zeros(30))[0] == pytest.approx(2 / math.comb(60, 30))
    assert rank_sum(np.ones(5), np.ones(7)) == (1, 0.5)
    assert friedman(np.array([[0, 1.0]] * 4))[1] == pytest.approx(2 / 2**4)


@settings(max_examples=25)
@given(*[st.lists(st.integers(0, 4), min_size=2, max_size=6)] * 2)
def test_with_ties_p_is_that_of_listing_every_permutation(first, second):
    listed = stats.mannwhitneyu(first, second, method=stats.PermutationMethod(n_resamples=np.inf))
    assert rank_sum(np.array(first), np.array(second))[0] == pytest.approx(listed.pvalue)


def test_a_sample_too_large_to_count_is_permuted():
    rare = np.r_[np.ones(3), np.zeros(147)]
    exact = 2 * stats.hypergeom.pmf(3, 300, 3, 150)
    assert rank_sum(rare, np.zeros(150))[0] == pytest.approx(exact, abs=0.02)
