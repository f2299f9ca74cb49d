"""Distances and dominance between sets of two objectives, in n log n.

A staircase is a non-dominated set without repeats, sorted so that f1 rises and f2 falls.
"""

import numpy as np

from modo.core.arrays import Flags, Floats


def staircase_of(F: Floats) -> Floats:
    ordered = F[np.lexsort((F[:, 1], F[:, 0]))]
    lowest = np.minimum.accumulate(ordered[:, 1])
    return ordered[np.diff(lowest, prepend=np.inf) < 0]


def tree_distances(points: Floats, others: Floats) -> Floats:
    """From each point to the nearest of the others, in any number of objectives."""
    from scipy.spatial import KDTree

    distinct = np.unique(others, axis=0)  # repeats slow a tree
    # With SciPy's defaults, points that lie well off a curve take ten times as long.
    tree = KDTree(distinct, compact_nodes=False, balanced_tree=False)
    return np.asarray(tree.query(points)[0])


def shortfalls(targets: Floats, F: Floats) -> Floats:
    """From each target to the region that F dominates: the distances of IGD+, in any order."""
    targets = targets[np.argsort(targets[:, 0], kind="stable")]  # sorted keys are found far faster
    stairs = staircase_of(F)
    found = tree_distances(targets, stairs)  # to a corner of that region
    for j, ordered in enumerate([stairs, stairs[::-1]]):  # or straight to one of its edges
        last = np.searchsorted(ordered[:, j], targets[:, j], side="right") - 1
        to_edge = np.maximum(ordered[last, 1 - j] - targets[:, 1 - j], 0)
        found = np.where(last >= 0, np.minimum(found, to_edge), found)
    return found


def shifts(targets: Floats, F: Floats) -> Floats:
    """The least amount to subtract from F so that it weakly dominates each target."""
    stairs = staircase_of(F)
    # The best step is one of the two beside the diagonal through the target.
    after = np.searchsorted(stairs[:, 0] - stairs[:, 1], targets[:, 0] - targets[:, 1])
    beside = np.clip([after - 1, after], 0, len(stairs) - 1)
    return (stairs[beside] - targets).max(axis=2).min(axis=0)


def is_beaten(points: Floats, others: Floats, or_equalled: bool) -> Flags:
    """Whether one of the others dominates each point."""
    stairs = staircase_of(others)
    last = np.searchsorted(stairs[:, 0], points[:, 0], side="right") - 1
    covered = (last >= 0) & (stairs[last, 1] <= points[:, 1])
    return covered if or_equalled else covered & (stairs[last] != points).any(axis=1)
