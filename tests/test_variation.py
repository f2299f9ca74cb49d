"""Random numbers and variation, against NumPy, the formulas and pymoo's distributions."""

import math

import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import chisquare, ks_2samp, rankdata

from modo.operators import powers, variation
from modo.operators.cross_generation import cross_generation, neighbour, subranks
from modo.operators.mating import mutate_all, sbx_children, tournaments
from modo.operators.randomness import new_stream, three_below, uniform

N = 4000


def box(n):
    return np.zeros(n), np.ones(n)


def test_the_stream_is_numpys_sfc64():
    stream = new_stream(7)
    assert [uniform(stream) for _ in range(50)] == list(
        np.random.Generator(np.random.SFC64(7)).random(50)
    )


def test_three_distinct_numbers_come_in_every_order_as_often():
    stream = new_stream(1)
    triples, counts = np.unique(
        [three_below(stream, 4) for _ in range(N)], axis=0, return_counts=True
    )
    assert (
        len(triples) == 24
        and all(len(set(t)) == 3 for t in triples)
        and chisquare(counts).pvalue > 0.001
    )


def test_powers_agree_with_the_standard_library():
    for x in np.r_[np.geomspace(1e-300, 1e300, 500), np.linspace(0.5, 2, 500)]:
        assert powers.log(x) == pytest.approx(math.log(x), rel=1e-14, abs=1e-15)
        assert powers.exp(math.log(x)) == pytest.approx(x, rel=1e-12)
    for x in np.linspace(0, 1, 50):
        for exponent in (1.0, 16.0, 21.0, 2.5, 101.0):
            assert powers.power(x, exponent) == pytest.approx(x**exponent, abs=1.1e-9)


@pytest.mark.parametrize("eta", [2.0, 20.0])
@pytest.mark.parametrize("n_var", [3, 40])
def test_sbx_has_pymoos_distribution(eta, n_var):
    parents, stream = np.array([np.full(n_var, 0.05), np.full(n_var, 0.4)]), new_stream(1)
    pairs = sbx_children(parents, np.arange(2 * N) % 2, *box(n_var), 1.0, eta, stream)
    single = np.empty((N, n_var))
    for child in single:
        variation.sbx_child(child, *parents, *box(n_var), eta, stream)
    rates = (np.full((N, 1), value) for value in (eta, 0.5, 0.5))
    theirs = cross_sbx(
        np.repeat(parents[:, None], N, 1),
        *box(n_var),
        *rates,
        random_state=np.random.default_rng(1),
    )
    for ours, side in ((pairs[::2], 0), (pairs[1::2], 1), (single, 0)):
        assert ks_2samp(ours[:, -1], theirs[side, :, -1]).pvalue > 0.001


def test_polynomial_mutation_has_pymoos_distribution():
    X, stream = np.full((N, 4), 0.1), new_stream(1)
    theirs = mut_pm(
        X, *box(4), np.full(N, 5.0), np.full(N, 0.6), False, random_state=np.random.default_rng(1)
    )
    together, apart = X.copy(), X.copy()
    mutate_all(together, *box(4), 0.6, 5.0, stream)
    for x in apart:
        variation.polynomial_mutation(x, *box(4), 0.6, 5.0, stream)
    assert min(ks_2samp(ours.ravel(), theirs.ravel()).pvalue for ours in (together, apart)) > 0.001


@pytest.mark.parametrize("rate", [0.0, 0.3, 1.0])
def test_crossover_and_uniform_mutation_hit_their_rates(rate):
    crossed, mutated, stream = np.ones((N, 10)), np.full((N, 10), 2.0), new_stream(1)
    for child, x in zip(crossed, mutated, strict=True):
        variation.binomial(child, np.zeros(10), rate, True, stream)
        variation.uniform_mutation(x, *box(10), rate, stream)
    assert crossed.sum(axis=1).min() >= 1
    np.testing.assert_allclose(crossed.mean(axis=0), 0.1 + 0.9 * rate, atol=0.03)
    np.testing.assert_allclose((mutated < 2).mean(axis=0), rate, atol=0.03)


@pytest.mark.parametrize(
    ("rule", "means"),
    [
        ("clip", (0, 1)),
        ("reflect", (0.2, 0.7)),
        ("wrap", (0.2, 0.3)),
        ("random", (0.5, 0.5)),
        ("between", (0.2, 0.7)),
    ],
)
def test_each_repair(rule, means):
    X, stream = np.tile([-0.2, 1.3, 0.6], (N, 1)), new_stream(1)
    for x in X:
        variation.repair(x, np.full(3, 0.4), *box(3), variation.REPAIRS[rule], stream)
    np.testing.assert_allclose(X.mean(axis=0), (*means, 0.6), atol=0.02)
    assert (X[:, 0].std() > 0.05) == (rule in ("random", "between"))


def test_the_best_point_wins_both_its_tournaments_and_the_worst_none():
    winners = list(tournaments(np.arange(10) // 2, np.arange(10.0), new_stream(1)))
    assert (winners.count(1), winners.count(8)) == (2, 0)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_subrank_neighbours_match_a_full_sort(n_obj):
    F = np.random.default_rng(0).integers(0, 9, (40, n_obj)).astype(float)
    places = subranks(F)
    np.testing.assert_array_equal(places.T, rankdata(F, "ordinal", axis=0) - 1)
    for i in range(40):
        order = np.argsort(((places.T - places[:, i]) ** 2).sum(axis=1), kind="stable")
        found = [neighbour(places[:, i], places, k, i, np.empty(40, np.int64)) for k in range(5)]
        assert found == list(order[1:6])


def test_cross_generation_children_follow_equations_7_and_8():
    X, before = np.array([[1.0], [10], [100]]), np.array([[0.5], [7], [60]])
    places = np.array([[0, 1, 9]] * 2)
    scale = np.array([0.5, 1, 2])
    wide = (np.array([-1e3]), np.array([1e3]))

    def children(share, seed):
        return cross_generation(
            X, places, before, places, scale, (1.0, 1.0), 1, share, *wide, 0, new_stream(seed)
        )[:, 0]

    assert list(children(1.0, 0)) == [10 + 0.5 * (10 - 0.5), 1 + 1 * (1 - 7), 10 + 2 * (10 - 60)]
    assert {children(0.0, seed)[0] for seed in range(200)} == set(
        (1 + 0.5 * (X - before.T)).ravel()
    )
