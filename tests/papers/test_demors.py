import numpy as np
import pytest

import modo
from modo.papers.demors.protocol import TABLE, without_rough_sets
from modo.papers.demors.scale import FITTED_TO_SSC, OTHER_UPPER, REFERENCE, UPPER, Scale
from modo.papers.paper import published
from modo.study.metrics import true_front


@pytest.fixture(scope="module")
def paper():
    return modo.replicate("demors")


def test_the_highest_ssc_on_zdt1_is_that_of_its_integral():
    scale = Scale(true_front(modo.get_problem("zdt1")), upper=2.0, reference=1.1)
    assert scale.highest_ssc() == pytest.approx(1 - (1 / 3) / 2.0 / 1.1**2, abs=1e-3)


@pytest.mark.parametrize("problem", UPPER)
def test_every_published_ssc_is_possible_on_our_scale(problem):
    highest = Scale(true_front(modo.get_problem(problem)), UPPER[problem], REFERENCE).highest_ssc()
    assert all(published("demors")[problem, a, "ssc"]["mean"] < highest for a in TABLE)


def test_the_bounds_are_the_fitted_ones_and_the_fitted_cells_are_no_evidence(paper):
    fits = {
        (fit["problem"], fit["fitted_to"], fit["reference"]): fit["upper"]
        for fit in paper.probes["calibration"]
    }
    for problem in UPPER:
        metric = "ssc" if problem in FITTED_TO_SSC else "epsilon"
        assert UPPER[problem] == pytest.approx(fits[problem, metric, REFERENCE], rel=0.005)
        assert OTHER_UPPER[problem] == pytest.approx(fits[problem, "ssc", 1.0], rel=0.005)
        assert paper.judge((problem, "nsga2", metric))["verdict"] == "calibrated"


def test_a_mean_of_too_few_runs_is_no_win(paper):
    assert len(paper.comparison.values("zdt4", "demors", "sdc")) < 10
    assert paper.mean("zdt4", "demors", "sdc") < paper.mean("zdt4", "nsga2", "sdc")
    (claim,) = (claim for claim in paper.claims if "in SDC" in claim.claim)
    assert " of 8," in claim.evidence and "ZDT4: no win" in claim.evidence


def test_taking_out_the_rough_sets_leaves_the_first_2000_evaluations_alone():
    hybrid = modo.DEMORS()
    with_them, without = (
        dict(modo.minimize("zdt1", algorithm, evaluations=3000, seed=1, history=1000).history)
        for algorithm in (hybrid, without_rough_sets(hybrid, 3000))
    )
    np.testing.assert_array_equal(with_them[2000], without[2000])
    assert not np.array_equal(with_them[3000], without[3000])


def test_the_panels_of_a_problem_share_their_axes(paper):
    for name in ("figure-1", "figure-2"):
        limits = {}
        for ax in paper.show(name).axes:
            problem, _, _ = ax.get_title().partition(":")
            depth = ax.get_zlim() if ax.name == "3d" else None
            limits.setdefault(problem, []).append((ax.get_xlim(), ax.get_ylim(), depth))
        assert all(first == second for first, second in limits.values())
