import numpy as np

from modo.algorithms.baselines.estimated_contributions import least_estimated, new_estimate
from tests.helpers import on_sphere, plain_contributions


def test_the_updated_estimate_equals_a_fresh_one_and_follows_the_exact_contributions():
    rng, reference, ideal = np.random.default_rng(0), np.full(5, 1.1), np.zeros(5)
    F = on_sphere(rng, 30, 5)
    (kept, fresh) = (new_estimate(30, 5, 20_000, np.random.default_rng(1)) for _ in range(2))
    for step, f in enumerate(on_sphere(rng, 60, 5)):
        least = least_estimated(kept, F, reference, ideal, step == 0)
        assert least == least_estimated(fresh, F, reference, ideal, True)
        np.testing.assert_allclose(kept.volume, fresh.volume, atol=1e-9)
        assert np.corrcoef(kept.volume, plain_contributions(F, reference))[0, 1] > 0.95
        F[least] = f
