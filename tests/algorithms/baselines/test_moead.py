import numpy as np
import pytest

import modo

pytestmark = pytest.mark.xdist_group("moead")


def most_copies(**settings):
    """Every variable mutates, so copies come from replacement alone."""
    algorithm = modo.MOEAD(mutation=1, **settings)
    X = modo.minimize("zdt1", algorithm, evaluations=500, seed=1).population.X
    return np.unique(X, axis=0, return_counts=True)[1].max()


def test_a_child_replaces_no_more_points_than_its_limit():
    assert most_copies(replacements=2) == 2 < most_copies()


def test_only_a_child_bred_among_all_can_replace_more_than_a_neighbourhood():
    assert most_copies(neighbours=3) <= 3 < most_copies(neighbours=3, local_mating=0)
