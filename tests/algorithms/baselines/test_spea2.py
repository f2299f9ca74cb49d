import numpy as np
import pytest

import modo
from modo.algorithms.baselines.spea2 import binary_children
from modo.operators.randomness import new_stream

BITS = 8
TOP = 2**BITS - 1  # with this upper bound, a variable is its own code


def children(X, crossover=0.0, flip_rate=0.0):
    box = np.zeros(X.shape[1]), np.full(X.shape[1], float(TOP))
    return binary_children(X, np.arange(len(X)), *box, BITS, crossover, flip_rate, new_stream(1))


def bits_of(X):
    return np.unpackbits(X.round().astype(np.uint8), axis=1).astype(int)


@pytest.fixture
def X():
    return np.random.default_rng(0).uniform(0, TOP, (2001, 6))


def test_with_no_variation_a_child_is_the_nearest_step_to_its_parent(X):
    np.testing.assert_allclose(children(X), X.round())


def test_a_crossed_pair_exchanges_half_of_its_bits_and_loses_none(X):
    before, after = bits_of(X), bits_of(children(X, crossover=0.8))
    np.testing.assert_array_equal(before[:-1:2] + before[1::2], after[:-1:2] + after[1::2])
    np.testing.assert_array_equal(before[-1], after[-1])  # it has no mate
    changed = before[1::2] != after[1::2]
    crossed = changed.any(axis=1)
    differing = before[:-1:2] != before[1::2]
    assert crossed.mean() == pytest.approx(0.8, abs=0.04)
    assert changed[crossed].sum() / differing[crossed].sum() == pytest.approx(0.5, abs=0.02)


def test_every_bit_flips_at_the_rate(X):
    flipped = bits_of(X) != bits_of(children(X, flip_rate=0.1))
    np.testing.assert_allclose(flipped.mean(axis=0), 0.1, atol=0.03)


pytestmark = pytest.mark.xdist_group("spea2")


def test_binary_coded_children_lie_on_the_grid_and_a_fixed_variable_stays():
    seen = []

    def function(x):
        seen.append(x.copy())
        return x[0], x[1] - x[0]

    problem = modo.Problem(function, [(0, 7), (-7, 7), (2, 2)])
    modo.minimize(problem, modo.SPEA2(population=21, bits=3), evaluations=400, seed=1)
    values = [set(column) for column in np.round(seen[21:], 9).T]
    assert values == [set(range(8)), set(range(-7, 8, 2)), {2}]
