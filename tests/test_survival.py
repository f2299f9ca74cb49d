"""Each fast survival kernel against a plain version, with ties and repeated points."""

import itertools

import moocore
import numpy as np
import pytest
from conftest import plain_dominance, plain_ranks, points_of, random_set
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from modo.algorithms.pde import thin_by_two_neighbours
from modo.operators import contributions, reference_set
from modo.operators.decomposition import choose_replaced, new_subproblems
from modo.operators.hypervolume_selection import new_selection, select
from modo.operators.hypervolume_truncation import best_by_hypervolume
from modo.operators.randomness import new_stream
from modo.operators.ranking import rank_and_crowd, sorted_by
from modo.operators.truncation import strength_survival, thin
from modo.problems.fronts import non_dominated

seeds, objectives = st.integers(0, 10_000), st.integers(2, 5)


def on_sphere(rng, n, n_obj):
    F = np.abs(rng.standard_normal((n, n_obj)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


def plain_contributions(F, reference):
    whole = moocore.hypervolume(F, ref=reference)
    return np.array(
        [whole - moocore.hypervolume(np.delete(F, i, 0), ref=reference) for i in range(len(F))]
    )


@given(seeds, st.integers(0, 300))
def test_sorting_is_stable(seed, n):
    values = np.random.default_rng(seed).choice([0, 1, 2.5, -3, np.inf], n)
    np.testing.assert_array_equal(
        sorted_by(values, np.arange(n)), np.argsort(values, kind="stable")
    )


@given(seeds, objectives, st.floats(0, 1))
def test_nsga2_keeps_the_best_fronts(seed, n_obj, share):
    F, violation = random_set(seed, n_obj)
    keep, expected = max(1, int(share * len(F))), plain_ranks(F, violation)
    rows, rank, _ = rank_and_crowd(F, violation, keep)
    assert len(set(rows)) == keep
    np.testing.assert_array_equal(rank, expected[rows])
    np.testing.assert_array_equal(rank, np.sort(expected)[:keep])


@given(seeds, objectives)
def test_nsga2_keeps_the_least_crowded(seed, n_obj):
    F, expected = on_sphere(np.random.default_rng(seed), 40, n_obj), np.zeros(40)
    for column in F.T:
        order = np.argsort(column)
        expected[order] += np.r_[np.inf, column[order[2:]] - column[order[:-2]], np.inf] / np.ptp(
            column
        )
    rows, _, crowding = rank_and_crowd(F, np.zeros(40), 25)
    np.testing.assert_allclose(crowding, expected[rows])
    assert set(rows) == set(np.argsort(expected)[15:])


def test_a_constant_objective_leaves_crowding_finite():
    rows, _, crowding = rank_and_crowd(
        np.array([(0, 1, 5), (0.5, 0.5, 5), (1, 0, 5)]), np.zeros(3), 3
    )
    assert crowding[list(rows).index(1)] == 2


@given(seeds, objectives)
def test_spea2_truncation(seed, n_obj):
    F, _ = random_set(seed, n_obj, 30)
    rows = list(range(30))
    while len(rows) > 10:
        lists = np.sort(cdist(F[rows], F[rows], "sqeuclidean")).tolist()
        del rows[lists.index(min(lists))]
    assert list(thin(F, np.arange(30), 10)) == rows


@given(seeds, objectives)
def test_spea2_fitness(seed, n_obj):
    F, violation = random_set(seed, n_obj, 50)
    beats = plain_dominance(F, violation)
    expected = beats.sum(axis=1) @ beats + 1 / (2 + np.sort(cdist(F, F))[:, 7])
    rows, fitness = strength_survival(F, violation, 25)
    np.testing.assert_allclose(fitness, expected[rows])
    np.testing.assert_allclose(
        *((fitness, np.sort(expected)[:25]) if (expected < 1).sum() <= 25 else (fitness // 1, 0))
    )


@given(seeds)
def test_pde_thinning(seed):
    F, rows = random_set(seed, 2, 30)[0], list(range(30))
    while len(rows) > 10:
        del rows[np.sort(cdist(F[rows], F[rows]))[:, 1:3].sum(axis=1).argmin()]
    assert list(np.flatnonzero(thin_by_two_neighbours(F, 10))) == rows


@given(seeds, objectives, st.sampled_from([2, 99]))
def test_moead_replaces_only_what_the_child_improves(seed, n_obj, most):
    F, violation = random_set(seed, n_obj, 31)
    state = new_subproblems(points_of(F[1:], violation[1:]), 5)
    pool = np.arange(30)
    violation[0] = 0
    ideal = F[violation == 0].min(axis=0)
    old, new = ((state.weights * (f - ideal)).max(axis=1) for f in (F[1:], F[0]))
    improved = set(np.flatnonzero((new < old) | (violation[1:] > 0)))
    count = choose_replaced(state, F[1:], violation[1:], F[0], 0.0, pool, most, new_stream(seed))
    assert len(set(state.chosen[:count]) & improved) == count == min(most, len(improved))


@given(seeds, st.integers(2, 6))
def test_exact_contributions(seed, n_obj):
    F, reference = random_set(seed, n_obj, 25)[0], np.full(n_obj, 7.0)
    found = contributions.exact_contributions(F, reference, np.arange(25))
    np.testing.assert_allclose(found, plain_contributions(F, reference), atol=1e-8)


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
            reference = np.minimum(state.frame[int(rank.max() > 0), 2], 1e3)
            shares = plain_contributions(F[worst], reference)
            assert (
                shares[worst.index(state.vacant[0])] <= shares.min() + 1e-9 or shares.min() > 50
            )  # both are ends


def test_the_updated_estimate_equals_a_fresh_one_and_follows_the_exact_contributions():
    rng, reference, ideal = np.random.default_rng(0), np.full(5, 1.1), np.zeros(5)
    F = on_sphere(rng, 30, 5)
    (kept, fresh) = (
        contributions.new_estimate(30, 5, 20_000, np.random.default_rng(1)) for _ in range(2)
    )
    for step, f in enumerate(on_sphere(rng, 60, 5)):
        least = contributions.least_estimated(kept, F, reference, ideal, step == 0)
        assert least == contributions.least_estimated(fresh, F, reference, ideal, True)
        np.testing.assert_allclose(kept.volume, fresh.volume, atol=1e-9)
        assert np.corrcoef(kept.volume, plain_contributions(F, reference))[0, 1] > 0.95
        F[least] = f


@given(seeds, st.integers(2, 3))
def test_batch_truncation_drops_least_contributors(seed, n_obj):
    F = on_sphere(np.random.default_rng(seed), 25, n_obj)
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    rows, waiting = (list(range(25)), []) if n_obj == 2 else (list(range(11)), list(range(11, 25)))
    while len(rows) > 10:
        del rows[
            plain_contributions(unit[rows], np.full(n_obj, 1e3 if n_obj == 2 else 1.2)).argmin()
        ]
        rows += [waiting.pop(0)] if waiting else []
    pool = np.vstack([F, F + 1]) * [1e-6, 1e6, 1][:n_obj]
    assert set(best_by_hypervolume(pool, np.zeros(50), 10, 0.2)) == set(rows)


@given(seeds, st.integers(2, 4), st.booleans())
def test_ddes_pruned_reference_set_equals_the_whole_frame_filtered(seed, k, by_cell):
    rng = np.random.default_rng(seed)
    shapers, front = (non_dominated(on_sphere(rng, n, k).round(1 + seed % 3)) for n in (9, 90))
    ideal, nadir = np.vstack([front, shapers]).min(axis=0), shapers.max(axis=0)
    s = (nadir - ideal).mean() / 4
    axes, expected = [range(int(np.ceil(d / s - 1e-9)) + 1) for d in nadir - ideal], set()
    for wall in range(k):
        rest = np.arange(k) != wall
        for cell in map(
            np.array, itertools.product(*[[0] if j == wall else axes[j] for j in range(k)])
        ):
            x = nadir - cell * s
            if (x <= shapers + 1e-9 * s)[:, rest].all(axis=1).any():  # equation 19
                reach = front < x + s * (1 - 1e-9) if by_cell else front <= x + 1e-9 * s
                lowest = front[reach[:, rest].all(axis=1), wall].min(initial=nadir[wall])
                cell[wall] = np.ceil((nadir[wall] - lowest) / s - 1e-9)
                expected.add(tuple(cell))
    found = reference_set.reference_cells(shapers, front, ideal, nadir, s, by_cell)
    assert sorted(map(tuple, found)) == sorted(expected)


@given(seeds, objectives, st.sampled_from([1.0, 2.0]))
def test_delta_p_contributions(seed, n_obj, p):
    F, nadir = random_set(seed, n_obj, 30)[0], np.full(n_obj, 3.0)
    cells = np.random.default_rng(seed).integers(0, 7, (20, n_obj), np.int32)
    distances = cdist(nadir - 0.5 * cells, F)
    owned = np.bincount(owners := distances.argmin(axis=1), distances.min(axis=1) ** p, 30) ** (
        1 / p
    )
    igd, gd = reference_set.contributions(F, cells, nadir, 0.5, p)
    np.testing.assert_allclose(igd, np.where(np.isin(range(30), owners), owned, -1))
    np.testing.assert_allclose(gd, distances.min(axis=0))
    np.testing.assert_array_equal(reference_set.by_contribution(igd, gd), np.lexsort((gd, -igd)))
