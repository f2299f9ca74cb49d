import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.auto import hypervolume_truncation
from modo.algorithms.auto.hypervolume_truncation import best_by_hypervolume
from tests.helpers import on_sphere, plain_contributions, seeds


def thinned(F, keep, reference, contributions=plain_contributions):
    """Drop the least contributor again and again, but never the best in an objective."""
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    rows = list(range(len(F)))
    while len(rows) > keep:
        volumes = contributions(unit[rows], np.full(F.shape[1], reference))
        volumes[unit[rows].argmin(axis=0)] = np.inf
        del rows[volumes.argmin()]
    return rows


@given(seeds, st.sampled_from([(2, 8), (3, 14)]))  # in three objectives, more would go at once
def test_the_least_contributors_of_the_last_front_are_dropped_whatever_the_units(seed, sizes):
    n_obj, keep = sizes
    F = on_sphere(np.random.default_rng(seed), 16, n_obj)
    pool = np.vstack([F, F + 1, F - 1]) * [1e-6, 1e6, 1][:n_obj]
    violation = np.repeat([0.0, 0.0, 1.0], 16)
    assert set(best_by_hypervolume(pool, violation, keep)) == set(thinned(F, keep, 1.2))


@pytest.mark.parametrize(("n_obj", "share"), [(3, 0.999), (4, 0.99)])
def test_it_keeps_nearly_as_much_volume_as_exact_contributions_one_at_a_time(n_obj, share):
    F = on_sphere(np.random.default_rng(0), 60, n_obj)
    exact = thinned(F, 25, 1.2, lambda F, reference: moocore.hv_contributions(F, ref=reference))
    kept = best_by_hypervolume(F, np.zeros(60), 25)
    volumes = [moocore.hypervolume(F[rows], ref=1.2) for rows in (kept, exact)]
    assert len(kept) == 25 and volumes[0] > share * volumes[1]


def test_a_front_thinned_in_parts_is_still_even(monkeypatch):
    monkeypatch.setattr(hypervolume_truncation, "MAX_OFFERED", 50)
    x = np.random.default_rng(0).permutation(np.linspace(0, 1, 500))
    kept = np.sort(x[best_by_hypervolume(np.column_stack([x, 1 - x]), np.zeros(500), 11)])
    assert (kept[0], kept[-1]) == (0, 1) and np.diff(kept).max() < 0.15
