import numpy as np
import pytest

from modo.algorithms.eps_myde.method import close_parents, closeness_radius, compete
from modo.operators.points import Points
from modo.operators.randomness import new_stream


def test_close_parents_lie_within_the_radius():
    F, stream = np.c_[np.linspace(0, 3, 60), np.linspace(4, 0, 60)], new_stream(1)
    assert (closeness_radius(F, False), closeness_radius(F, True)) == (5 / 4, 5 / 2)
    for radius in (1.25, 0.0):
        for _ in range(200):
            a, b, c = close_parents(F, radius, True, stream)
            assert len({a, b, c}) == 3
            assert radius == 0 or np.linalg.norm(F[[b, c]] - F[a], axis=1).max() <= radius


@pytest.mark.parametrize(
    ("parent", "child", "chance"),  # (f1, f2, g), where the worst g so far is 10
    [
        ((1, 1, 0), (0, 0, 0), 1),
        ((0, 0, 0), (1, 1, 0), 0),
        ((0, 1, 0), (1, 0, 0), 0.5),
        ((0, 0, 5), (1, 1, 4), 1),
        ((1, 1, 4), (0, 0, 5), 0),
        ((1, 1, 0), (0, 0, 0.9), 0.5),
        ((1, 1, 0), (0, 0, 1.1), 0),
        ((0, 0, 0.9), (1, 1, 0), 0.5),
        ((0, 0, 1.1), (1, 1, 0), 1),
    ],
)
def test_the_chance_that_a_child_replaces_its_parent(parent, child, chance):
    def copies(row, mark):
        values = np.tile(np.array(row, float), (2000, 1))
        return Points(
            np.full((2000, 1), mark),
            values[:, :2].copy(),
            values[:, 2:].copy(),
            values[:, 2].copy(),
        )

    compete(
        parents := copies(parent, 0.0),
        copies(child, 1.0),
        np.array([10.0]),
        (0.0, 0.1),
        True,
        new_stream(1),
    )
    assert parents.X.mean() == pytest.approx(chance, abs=0.04 * (chance == 0.5))
