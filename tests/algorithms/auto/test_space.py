import numpy as np
import pytest

import modo
from modo.algorithms.auto import space


def points_evaluated(bounds, evaluations, integers=()):
    seen = []

    def function(x):
        seen.append(tuple(x))
        return x.sum(), ((x - 1) ** 2).sum() + x[0]

    problem = modo.Problem(function, bounds, integers=integers)
    result = modo.minimize(problem, evaluations=evaluations, seed=1)
    assert result.evaluations == len(seen)
    return seen


@pytest.mark.parametrize(
    ("bounds", "integers"),
    [([(0, 29)] * 2, [0, 1]), ([(0, 1)] * 10, range(10)), ([(0, 1)] * 2, [])],
    ids=["grid", "binary", "piled on a bound"],
)
def test_no_point_is_evaluated_twice(bounds, integers):
    assert len(set(points_evaluated(bounds, 800, integers))) == 800


@pytest.mark.parametrize("sample", [1, space.SAMPLE])  # with 1, the last points have to be listed
def test_a_small_space_is_searched_to_its_last_point(monkeypatch, sample):
    monkeypatch.setattr(space, "SAMPLE", sample)
    with pytest.warns(UserWarning, match="no point that is left"):
        seen = points_evaluated([(-3, 3), (0.5, 0.5), (0, 9)], 200, integers=[0, 2])
    assert sorted(seen) == [(a, 0.5, b) for a in range(-3, 4) for b in range(10)]


def test_used_keys_are_found_in_packed_blocks_until_the_oldest_is_forgotten(monkeypatch):
    monkeypatch.setattr(space, "BLOCK", 10)
    monkeypatch.setattr(space, "MAX_BLOCKS", 3)
    keys = space.keys_of(np.arange(50.0)[:, None])
    used = space.Used()
    for key in keys[:45]:
        used.add([key])
    assert used.are_new(keys + keys[-1:]).tolist() == [True] * 10 + [False] * 35 + [True] * 5 + [
        False
    ]


def test_the_sign_of_zero_makes_no_other_point():
    assert space.keys_of(np.array([[0.0, 1.0]])) == space.keys_of(np.array([[-0.0, 1.0]]))
