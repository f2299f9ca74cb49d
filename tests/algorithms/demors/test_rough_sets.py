from collections import deque

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from modo.algorithms.demors.rough_sets import (
    FROZEN,
    KEPT,
    MERGED,
    RECENT,
    TRIES,
    atom,
    new_picks,
    pick_unselected,
)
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


def test_atoms_end_halfway_to_the_next_value_or_at_the_bound():
    items = np.array([[0.5, 0], [0.25, 0], [0.75, 0], [0.875, 0]])
    assert [atom(items, i, 0, 0.0, 1.0, MERGED) for i in (0, 1, 3)] == [
        (0.375, 0.625),
        (0, 0.375),
        (0.8125, 1),
    ]
    assert [atom(items, 0, 1, 0.0, 1.0, ties) for ties in (MERGED, KEPT, FROZEN)] == [
        (0, 1),
        (0, 0),
        (0, 0),
    ]
