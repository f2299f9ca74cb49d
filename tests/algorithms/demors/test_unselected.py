from collections import deque

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.demors.unselected import RECENT, TRIES, new_picks, pick_unselected
from modo.operators.randomness import below, new_stream
from tests.helpers import seeds


@given(seeds, st.integers(1, 2 * RECENT))
def test_picks_are_those_of_a_plain_list_of_recent_points(seed, count):
    rng = np.random.default_rng(seed)
    X = rng.random((count, 3))
    picks, stream = new_picks(), new_stream(seed)
    recent, plain_stream = deque(maxlen=RECENT), new_stream(seed)
    for turn in range(2 * RECENT):
        if turn % 100 == 0:
            rng.shuffle(X)  # an archive moves its members
        for _ in range(TRIES):
            row = below(plain_stream, count)
            if tuple(X[row]) not in recent:
                break
        recent.append(tuple(X[row]))
        assert pick_unselected(picks, X, count, stream) == row
