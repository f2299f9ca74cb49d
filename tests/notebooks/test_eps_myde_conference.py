"""The conference notebook makes a setting of each difference from the journal's class."""

from types import SimpleNamespace

import numpy as np
import pytest

import modo
from modo.algorithms.eps_myde.method import close_parents, closeness_radius
from modo.operators.randomness import new_stream
from tests.notebooks.harness import algorithm_of, definitions
from tests.notebooks.test_eps_myde_journal import (
    MARGIN,
    apart,
    copies,
    every_kind_of_pair,
    library_chance,
)

NOTEBOOK = "eps_myde_conference"
LINE = np.column_stack([np.linspace(0, 3, 30), np.linspace(4, 0, 30)])


@pytest.mark.parametrize(
    ("problem", "settings"),
    [
        ("kursawe", {}),
        ("kursawe", {"radius": "journal"}),
        ("kita", {"fallback": "conference", "dominating_child_wins": False, "normalise": False}),
    ],
)
def test_it_scores_as_the_library_does(problem, settings):
    assert apart(algorithm_of(NOTEBOOK), problem, **settings) < MARGIN[problem]


def test_a_broken_operator_is_noticed():
    broken = algorithm_of(NOTEBOOK, ("np.sqrt(squares) / 2**M", "np.sqrt(squares)"))
    assert apart(broken, "kursawe") > MARGIN["kursawe"]


def test_its_defaults_are_those_of_the_library():
    assert vars(algorithm_of(NOTEBOOK)()).items() <= vars(modo.EpsMyDE()).items()


def test_both_radii_and_the_misprinted_rule_are_those_of_the_library():
    written = definitions(NOTEBOOK)
    for text in ("conference", "journal"):
        assert written["f_close"](LINE, text) == closeness_radius(LINE, text == "journal")
    misprinted = written["EpsMyDE"](dominating_child_wins=False)
    run, state = SimpleNamespace(rng=np.random.default_rng(1)), SimpleNamespace(worst=np.ones(1))
    for parent, child in every_kind_of_pair():
        wins = misprinted.winners(run, state, copies(parent, 0.0), copies(child, 1.0))
        assert round(2 * wins.mean()) / 2 == library_chance(parent, child, False)


@pytest.mark.parametrize("fallback", ["journal", "conference"])
def test_only_the_journal_keeps_a_single_close_parent(fallback):
    twins = np.repeat(LINE[::3], 2, axis=0)  # rows 2k and 2k + 1 are each other's only close one
    elitist_parents = definitions(NOTEBOOK)["elitist_parents"]
    stream = new_stream(1)
    written = elitist_parents(twins, 0.1, fallback, 300, np.random.default_rng(1))
    library = np.array([close_parents(twins, 0.1, fallback == "journal", stream) for _ in written])
    for parents in (written, library):
        share = np.mean(parents[:, 0] // 2 == parents[:, 1] // 2)
        assert share > 0.5 if fallback == "journal" else share < 0.15
