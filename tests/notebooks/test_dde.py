import dataclasses

import numpy as np
import pytest

import modo
from modo.algorithms.dde.method import by_contribution, contributions
from modo.algorithms.dde.reference_set import reference_cells
from tests.helpers import on_sphere
from tests.notebooks.harness import algorithm_of, definitions, factor_apart

MARGIN = 1.15  # between the median IGDs
EVALUATIONS = 8_100
SEEDS = 1, 2, 3


@pytest.mark.parametrize("problem", ["zdt6", "dtlz2", "dtlz4"])
def test_the_notebooks_dde_scores_as_the_librarys(problem):
    assert factor_apart(algorithm_of("dde")(), modo.DDE(), problem, EVALUATIONS, SEEDS) < MARGIN


@pytest.mark.parametrize(
    "broken",
    [
        ("np.lexsort((gd, -igd))", "np.lexsort((gd, igd))"),
        ("b + F * (c - d)", "b + F * (c + d)"),
    ],
    ids=["ranking", "mutation"],
)
def test_a_broken_operator_exceeds_the_margin(broken):
    algorithm = algorithm_of("dde", broken)()
    assert factor_apart(algorithm, modo.DDE(), "dtlz2", EVALUATIONS, SEEDS) > MARGIN


def test_a_front_of_one_point_is_its_own_reference_set_whatever_the_rounding():
    plain = definitions("dde")
    Q = np.zeros((1, 3))
    nadir = np.array([1 + 1e-11, 1 + 1e-11, 1])  # the last grid line lies a hair above the point
    frame = plain["new_frame"](Q, Q[0], nadir, 10)
    np.testing.assert_allclose(plain["fitted"](frame, Q, "cells"), Q, atol=1e-9)


def test_it_has_the_librarys_defaults():
    assert dataclasses.asdict(algorithm_of("dde")()).items() <= vars(modo.DDE()).items()


@pytest.mark.parametrize("fit", ["cells", "values"])
@pytest.mark.parametrize("n_obj", [2, 3, 4])
def test_both_build_one_reference_set_and_rank_alike(n_obj, fit):
    plain = definitions("dde")
    rng = np.random.default_rng(n_obj)
    earlier, front = on_sphere(rng, 20, n_obj), on_sphere(rng, 40, n_obj)
    ideal = np.vstack([earlier, front]).min(axis=0)
    nadir = earlier.max(axis=0)
    frame = plain["new_frame"](earlier, ideal, nadir, 6)
    R = plain["fitted"](frame, front, fit)
    cells = reference_cells(earlier, front, ideal, nadir, frame.s, fit == "cells")
    np.testing.assert_array_equal(R, np.unique(nadir - frame.s * cells, axis=0))

    pool = np.vstack([front, 1.2 * earlier])
    gd, igd = plain["contributions"](pool, R, 2.0)
    compiled = contributions(pool, cells, nadir, frame.s, 2.0)
    np.testing.assert_allclose([igd, gd], compiled)
    np.testing.assert_array_equal(plain["best_first"](gd, igd), by_contribution(*compiled))
