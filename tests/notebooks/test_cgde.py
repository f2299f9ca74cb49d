"""The notebook's NumPy CGDE and the library's compiled one check each other."""

from dataclasses import asdict, replace

import numpy as np
import pytest

import modo
from modo.algorithms.cgde import NOBODY, neighbour, subranks
from modo.operators.ranking import rank_and_crowd
from tests.helpers import points_of
from tests.notebooks.harness import algorithm_of, definitions, factor_apart

pytestmark = pytest.mark.xdist_group("cgde")

MARGIN = 1.15  # between the two median IGDs
TRIAL = {"evaluations": 8000, "seeds": range(7)}


@pytest.fixture(scope="module")
def notebook():
    return definitions("cgde")


def test_its_settings_are_the_librarys_defaults():
    assert asdict(algorithm_of("cgde")()).items() <= asdict(modo.CGDE()).items()


@pytest.mark.parametrize("problem", ["zdt1", "uf4", "wfg4", "dtlz2"])
def test_it_scores_as_the_library_does(problem):
    assert factor_apart(algorithm_of("cgde")(), modo.CGDE(), problem, **TRIAL) < MARGIN


@pytest.mark.parametrize(
    "broken",
    [
        ("current.X[rn1] + scale", "current.X[rn1] - scale"),
        ("<= Cr)", "<= 1)"),
        ("(-distance, rank)", "(distance, rank)"),
    ],
    ids=["equation 7", "crossover", "crowding"],
)
def test_a_broken_operator_is_noticed(broken):
    assert factor_apart(algorithm_of("cgde", broken)(), modo.CGDE(), "zdt1", **TRIAL) > MARGIN


def test_its_neighbours_are_as_near_as_the_librarys(notebook):
    """Which of two equally near points is taken may differ."""
    rng = np.random.default_rng(0)
    current, previous = points_of(rng.random((30, 2))), points_of(rng.random((30, 2)))
    near_now, near_before = notebook["neighbourhoods"](current, previous, 5)
    scratch = np.empty(30, np.int64)
    for i, own in enumerate(subranks(current.F).T):
        for generation, found, skip in (current, near_now, i), (previous, near_before, NOBODY):
            places = subranks(generation.F)
            expected = [neighbour(own, places, k, skip, scratch) for k in range(5)]
            squares = ((places.T - own) ** 2).sum(axis=1)
            np.testing.assert_array_equal(squares[found[i]], squares[expected])


@pytest.mark.parametrize("n_obj", [2, 3])
def test_its_survivors_are_the_librarys(notebook, n_obj):
    F = np.random.default_rng(0).random((200, n_obj))
    assert set(notebook["survivors"](F, 100)) == set(rank_and_crowd(F, np.zeros(200), 100)[0])


def test_its_differences_reach_back_one_generation(notebook):
    """No score could show this, as the previous generation hardly changes the scores."""
    seen = []

    class Watched(notebook["CGDE"]):
        def ask(self, run, state):
            seen.append((state.previous.X, state.points.X))
            old = state.previous._replace(X=np.full_like(state.previous.X, 1))
            new = state.points._replace(X=np.full_like(state.points.X, 3))
            made_up = replace(state, points=new, previous=old)
            for mutants in self.neighbourhood_mutants, self.population_mutants:
                np.testing.assert_allclose(mutants(run, made_up)[:, :1], 3 + 2 * state.scale)
            return super().ask(run, state)

    modo.minimize("zdt1", Watched(), evaluations=500, seed=1)
    previous, current = zip(*seen, strict=True)
    np.testing.assert_array_equal(previous[1:], current[:-1])
