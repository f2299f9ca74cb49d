import moocore
import numpy as np
import pytest

import modo
from modo.algorithms.demors.adaptive_grid import fit_grid
from modo.algorithms.demors.rough_sets import MERGED, atom
from modo.operators.archive import new_archive, offer_all
from tests.helpers import points_of
from tests.notebooks.harness import algorithm_of, definitions, median_score

# The factor within which the median IGD of 5 plain runs must be of that of 30 compiled ones. Each
# is three standard errors, from the spread of 100 or more compiled runs on that problem.
MARGINS = {"zdt1": 2.0, "dtlz1": 1.45, "dtlz2": 1.3}


def is_within_margin(plain, problem):
    compiled = median_score(modo.DEMORS(fallback="conference"), problem, 3000, range(30))
    ratio = median_score(plain(), problem, 3000, range(5)) / compiled
    return 1 / MARGINS[problem] < ratio < MARGINS[problem]


@pytest.mark.parametrize("problem", MARGINS)
def test_the_notebooks_demors_scores_as_the_compiled_one(problem):
    assert is_within_margin(algorithm_of("demors"), problem)


def test_a_broken_equation_1_does_not():
    broken = algorithm_of("demors", broken=("r1 + scale * (r2 - r3)", "r1 + scale * (r2 + r3)"))
    assert not is_within_margin(broken, "zdt1")


def atoms_agree(notebook):
    """Phase II moves the scores too little for them to check it."""
    items = np.random.default_rng(0).uniform(-0.3, 1.3, (12, 40)).clip(0, 1)  # with ties
    return all(
        np.array_equal(
            np.transpose(notebook["atom"](x, items, 0.0, 1.0)),
            [atom(items, own, j, 0.0, 1.0, MERGED) for j in range(len(x))],
        )
        for own, x in enumerate(items)
    )


def test_its_atoms_are_the_compiled_ones_and_broken_ones_are_not():
    assert atoms_agree(definitions("demors"))
    assert not atoms_agree(definitions("demors", broken=("(items < x", "(items <= x")))


@pytest.mark.parametrize(("n_obj", "boxes"), [(2, 100), (3, 14)])
@pytest.mark.parametrize("p", [0.5, 2.0])
def test_its_grid_keeps_the_points_that_the_compiled_one_keeps(n_obj, boxes, p):
    F = np.random.default_rng(0).dirichlet(np.ones(n_obj), 150) ** (1 / p)
    assert moocore.is_nondominated(F).all()
    archive = new_archive(points_of(F), len(F))
    offer_all(archive, points_of(F))
    fit_grid(archive, 100)

    notebook = definitions("demors")
    kept = F[notebook["survivors"](F, notebook["fit_grid"](F, boxes))]
    ours, theirs = set(map(tuple, kept)), set(map(tuple, archive.points.F))
    assert len(ours) < 100
    assert len(ours ^ theirs) <= 4  # its p is interpolated, which can move a point across an edge
