import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import ks_2samp

from modo.operators import powers, variation
from modo.operators.mating import mutate_all, sbx_children
from modo.operators.randomness import new_stream, uniform

N = 4000


def box(n):
    return np.zeros(n), np.ones(n)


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


def sbx_value(a, b, bound, u, eta):
    """Deb's bounded simulated binary crossover: the child of a and b on the side of `bound`."""
    alpha = 2 - powers.power(variation.sbx_inverse_beta(a, b, bound), eta + 1)
    beta_q = powers.exp(powers.log(variation.sbx_raised_spread(u, alpha)) * (1 / (eta + 1)))
    return variation.sbx_at_spread(a, b, bound, beta_q)


@pytest.mark.parametrize("eta", [20.0, 2.5])
@pytest.mark.parametrize("n_var", [1, 31, 32, 33, 100])
def test_the_staged_sbx_child_has_the_digits_of_the_formula(eta, n_var):
    parent, mate = np.random.default_rng(n_var).uniform(-1, 3, (2, n_var))
    bounds = np.full(n_var, -1.0), np.full(n_var, 3.0)
    for seed in range(10):
        expected, stream = parent.copy(), new_stream(seed)
        for j in range(n_var):
            offset = j % variation.SBX_BLOCK
            if offset == 0:
                crossed, sides = variation.sbx_coins(stream, n_var - j)
            if crossed >> offset & 1:
                bound = bounds[sides >> offset & 1][j]
                expected[j] = sbx_value(parent[j], mate[j], bound, uniform(stream), eta)
        child = np.empty(n_var)
        variation.sbx_child(child, parent, mate, *bounds, eta, new_stream(seed))
        assert child.tolist() == expected.tolist()
