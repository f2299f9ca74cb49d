import numpy as np
import pytest

import modo
from modo.algorithms.demors.adaptive_grid import curvature, needs_grid, resize_grid, set_grid
from modo.operators.archive import coordinate, new_archive, offer_all
from modo.problems.fronts import sphere
from tests.helpers import points_of


def archive_of(F, epsilon, violation=None):
    archive = new_archive(points := points_of(F, violation), len(F) + 9, epsilon)
    offer_all(archive, points)
    return archive


@pytest.mark.parametrize(
    ("p", "ratio", "first", "boxes"),
    [
        (0.25, 1.055655, 0.000248458, (58, 87, 98)),
        (0.5, 1.022215, 0.00277693, (26, 73, 95)),
        (2, 0.982527, 0.0210918, (4, 30, 77)),
        (1, 1, 0.01, (9, 49, 89)),
    ],
)
def test_the_adaptive_grid_has_the_widths_of_its_formula(p, ratio, first, boxes):
    set_grid(archive := archive_of([(0, 1), (1, 0)], 0.0), np.zeros(2), np.ones(2), p, 100)
    np.testing.assert_allclose((archive.growth[0], archive.width[0]), (ratio, first), rtol=1e-5)
    assert [int(coordinate(archive, u, 0)) for u in (0.1, 0.5, 0.9, 1)] == [*boxes, 99]
    assert coordinate(archive, 2 ** (-1 / p), 0) == pytest.approx(50)
    assert (np.diff([coordinate(archive, u, 0) for u in np.linspace(-2, 3, 99)]) > 0).all()
    assert not needs_grid(archive, 100)
    offer_all(archive, points_of([(-0.5, 0.9)]))
    assert needs_grid(archive, 100)


def test_curvature_is_fitted_from_area_or_volume():
    for name, p in {"zdt1": 0.7209, "zdt2": 1.4355}.items():
        assert curvature(modo.get_problem(name).pareto_front()) == pytest.approx(p, abs=1e-3)
    for p in (0.5, 1, 2):
        assert curvature(sphere(3, 200) ** (2 / p)) == pytest.approx(p, rel=0.12)


@pytest.mark.parametrize("p", [0.25, 4.0])
def test_the_adaptive_grid_keeps_more_of_a_strongly_curved_front(p):
    on_grid = modo.replicate("demors").definitions.names["on_grid"]
    assert len(on_grid(p, 100, True)[0]) > 2 * len(on_grid(p, 100, False)[0])


def test_a_resized_grid_thins_a_full_archive_and_lets_a_thin_one_fill():
    archive = archive_of(sphere(3, 300), 0.0)
    resize_grid(archive, 100)
    assert 90 <= archive.size[0] <= 120 and archive.width.all()
    resize_grid(archive, 200)
    offer_all(archive, points_of(sphere(3, 300)))
    assert archive.size[0] == len(sphere(3, 300))
