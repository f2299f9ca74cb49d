import numpy as np
import pytest

from modo.algorithms.baselines.sms_emoa import new_selection, select
from tests.helpers import on_sphere, plain_contributions, plain_ranks, points_of


@pytest.mark.parametrize("n_obj", [2, 3, 4])
@pytest.mark.parametrize("kind", ["front", "rounded", "mixed"])
def test_sms_emoa_drops_the_least_contributor_of_the_worst_front_at_every_step(n_obj, kind):
    rng = np.random.default_rng(n_obj)
    offers, excess = on_sphere(rng, 300, n_obj), (rng.random(300) < 0.2 * (kind == "mixed")) * 1.0
    offers = {"front": offers, "rounded": offers.round(1), "mixed": offers + rng.random((300, 1))}[
        kind
    ]
    state = new_selection(points_of(offers[:20], excess[:20]), 0.1, 0, rng)
    F, violation = offers[:21].copy(), excess[:21].copy()
    for f, v in zip(offers[20:], excess[20:], strict=True):
        F[state.vacant[0]], violation[state.vacant[0]] = f, v
        select(state, F, violation)
        np.testing.assert_array_equal(state.rank, rank := plain_ranks(F, violation))
        worst = list(np.flatnonzero(rank == rank.max()))
        assert state.vacant[0] in worst
        if len(worst) > 1 and not violation.any():
            frame = state.part_frame if rank.max() > 0 else state.frame_of_all
            reference = np.minimum(frame.reference, 1e3)
            shares = plain_contributions(F[worst], reference)
            assert (
                shares[worst.index(state.vacant[0])] <= shares.min() + 1e-9 or shares.min() > 50
            )  # both are ends
