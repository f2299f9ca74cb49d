import math

import numpy as np
import pytest

from modo.operators import powers


def test_powers_agree_with_the_standard_library():
    for x in np.r_[np.geomspace(1e-300, 1e300, 500), np.linspace(0.5, 2, 500)]:
        assert powers.log(x) == pytest.approx(math.log(x), rel=1e-14, abs=1e-15)
        assert powers.exp(math.log(x)) == pytest.approx(x, rel=1e-12)
    for x in np.linspace(0, 1, 50):
        for exponent in (1.0, 16.0, 21.0, 2.5, 101.0):
            assert powers.power(x, exponent) == pytest.approx(x**exponent, abs=1.1e-9)


@pytest.mark.parametrize("exponent", [1.0, 21.0, 31.0, 32.0, 2.5])
def test_a_whole_array_gets_the_same_digits_as_each_number(exponent):
    values = np.linspace(0, 1, 51)
    raised, roots = values.copy(), values.copy()
    powers.raise_all(raised, exponent)
    powers.root_all(roots, exponent)
    assert raised.tolist() == [powers.power(x, exponent) for x in values]
    assert roots.tolist() == [powers.exp(powers.log(x) * (1 / exponent)) for x in values]
    np.testing.assert_allclose(roots[1:], values[1:] ** (1 / exponent), rtol=1e-12)
