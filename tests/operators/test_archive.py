import numpy as np
import platypus
import pytest
from hypothesis import given
from hypothesis import strategies as st

import modo
from modo.algorithms.demors.rough_sets import offer_both
from modo.operators.archive import new_archive, offer_all
from tests.helpers import plain_dominance, points_of, random_set


def archive_of(F, epsilon, violation=None):
    archive = new_archive(points := points_of(F, violation), len(F) + 9, epsilon)
    offer_all(archive, points)
    return archive


@given(st.integers(0, 10_000), st.integers(2, 4), st.sampled_from([0.03, 0.2, 1.5]))
def test_one_point_a_box_no_box_dominated_and_every_offer_covered(seed, n_obj, epsilon):
    F, violation = random_set(seed, n_obj)
    kept = archive_of(F, epsilon, violation).points
    boxes = np.floor(kept.F / epsilon)
    assert len(np.unique(boxes, axis=0)) == len(boxes) and not plain_dominance(boxes).any()
    assert (kept.F[:, None] < F[violation == 0] + epsilon).all(axis=2).any(axis=0).all()
    assert not kept.violation.any()


@given(st.integers(0, 10_000), st.integers(2, 4))
def test_the_archive_keeps_what_platypus_keeps(seed, n_obj):
    F, theirs = random_set(2 * seed + 1, n_obj)[0], platypus.EpsilonBoxArchive([0.125])
    for f in F:
        solution = platypus.Solution(platypus.Problem(1, n_obj))
        solution.objectives[:], solution.constraint_violation = list(f), 0.0
        theirs.add(solution)
    assert sorted(archive_of(F, 0.125).points.F.tolist()) == sorted(
        list(s.objectives) for s in theirs
    )


def test_in_one_box_the_point_nearer_the_corner_stays():
    assert archive_of([(0.11, 0.11), (0.12, 0.105)], 0.1).points.F.tolist() == [[0.11, 0.11]]


def test_displaced_points_go_to_the_third_population():
    efficient = archive_of([(1, 5), (2, 4), (3, 3), (9, 0)], 0.0)
    dominated = archive_of([(8, 8)], 0.0)
    offer_both(efficient, dominated, points_of([(2, 2), (7, 7)]))
    assert sorted(efficient.points.F.tolist()) == [[1, 5], [2, 2], [9, 0]]
    assert sorted(dominated.points.F.tolist()) == [[2, 4], [3, 3]]


@pytest.mark.parametrize("kind", [modo.EpsMyDE, modo.EpsMOEA])
@pytest.mark.parametrize(("problem", "size"), [("kursawe", 30), ("dtlz2", 100), ("kita", 200)])
def test_with_no_epsilon_the_archive_has_about_the_wanted_size(kind, problem, size):
    result = modo.minimize(problem, kind(archive_size=size), evaluations=20_000, seed=1)
    assert 0.75 * size <= len(result.F) <= 1.25 * size
