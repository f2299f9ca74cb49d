import numpy as np
import pytest

import modo

pytestmark = pytest.mark.xdist_group("cgde")


@pytest.mark.parametrize(("previous_generation", "lag"), [(True, 1), (False, 0)])
def test_which_generation_stands_for_the_previous_one(previous_generation, lag):
    current, previous = [], []

    class Watched(modo.CGDE):
        def ask(self, run, state):
            current.append(np.vstack([state.points.X.T, state.places]))
            previous.append(np.vstack([state.previous.X.T, state.previous_places]))
            return super().ask(run, state)

    modo.minimize("zdt1", Watched(previous_generation=previous_generation), evaluations=600, seed=1)
    assert not np.array_equal(current[1], current[2])
    np.testing.assert_array_equal(previous[lag:], current[: len(current) - lag])
