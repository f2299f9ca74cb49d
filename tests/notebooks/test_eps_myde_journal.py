"""The notebook's NumPy eps-MyDE and the library's were written apart, to check each other."""

import itertools
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings

import modo
from modo.algorithms.eps_myde.method import closeness_radius, compete
from modo.operators.archive import new_archive, offer_all
from modo.operators.points import Points
from modo.operators.randomness import new_stream
from tests.helpers import points_of, random_set, seeds
from tests.notebooks.harness import algorithm_of, definitions, factor_apart

NOTEBOOK = "eps_myde_journal"
# The most that the median IGD+ of seven runs may differ, as a factor. Kursawe's runs vary most.
MARGIN = {"kursawe": 1.6, "kita": 1.1, "tamaki": 1.1, "dtlz2": 1.15}
EPSILON = {"kursawe": 0.03, "kita": 0.0096, "tamaki": 0.05, "dtlz2": None}


@cache
def written():
    return definitions(NOTEBOOK)


def apart(kind, problem, **readings):
    pair = (each(epsilon=EPSILON[problem], **readings) for each in (kind, modo.EpsMyDE))
    return factor_apart(*pair, problem, 4000, range(7), modo.indicators.igd_plus)


def copies(row, mark):
    F = np.tile(row[:2], (1000, 1))
    G = np.full((1000, 1), row[2])
    return Points(X=np.full((1000, 1), mark), F=F, G=G, violation=G[:, 0].copy())


def library_chance(parent, child, dominating_child_wins=True):
    """That a child replaces its parent. Both are (f1, f2, distance to the feasible region)."""
    parents = copies(parent, 0.0)
    rules = np.ones(1), (0.0, 0.1), dominating_child_wins
    compete(parents, copies(child, 1.0), *rules, new_stream(1))
    return round(2 * parents.X.mean()) / 2


def written_chance(child_wins, parent, child):
    parents, children = np.tile(parent, (1000, 1)), np.tile(child, (1000, 1))
    values = parents[:, :2], children[:, :2], parents[:, 2], children[:, 2]
    return round(2 * child_wins(*values, np.random.default_rng(1)).mean()) / 2


def every_kind_of_pair():
    points = [(*f, d) for f in [(0.0, 1.0), (1.0, 0.0), (1.0, 1.0)] for d in (0.0, 0.09, 0.11)]
    return itertools.product(points, repeat=2)


@pytest.mark.parametrize("problem", EPSILON)
def test_it_scores_as_the_library_does(problem):
    assert apart(algorithm_of(NOTEBOOK), problem) < MARGIN[problem]


@pytest.mark.parametrize(
    "broken",
    [("(r2 - r3)", "(r2 + r3)"), ("> radius", "> 4 * radius"), ("shape[1] ** 2", "shape[1]")],
    ids=["recombination", "elitist selection", "mutation"],
)
def test_a_broken_operator_is_noticed(broken):
    assert apart(algorithm_of(NOTEBOOK, broken), "kursawe") > MARGIN["kursawe"]


def test_its_defaults_are_those_of_the_library():
    assert vars(algorithm_of(NOTEBOOK)()).items() <= vars(modo.EpsMyDE()).items()


@settings(max_examples=15)
@given(seeds)
def test_its_archive_and_radius_are_those_of_the_library(seed):
    F = random_set(2 * seed + 1, 2 + seed % 3)[0]
    archive = new_archive(points_of(F), len(F), 0.13, -0.2)
    offer_all(archive, points_of(F))
    kept = F[written()["archived"](F, 0.13, -0.2)]
    assert sorted(kept.tolist()) == sorted(archive.points.F.tolist())
    assert written()["f_near"](F) == pytest.approx(closeness_radius(F, False))


def test_a_child_has_the_same_chance_as_in_the_library():
    for pair in every_kind_of_pair():
        assert written_chance(written()["child_wins"], *pair) == library_chance(*pair)
