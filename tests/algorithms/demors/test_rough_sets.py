import numpy as np

from modo.algorithms.demors.rough_sets import FROZEN, KEPT, MERGED, atom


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
