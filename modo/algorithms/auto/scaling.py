"""Objectives in units of a front, distances, and how far a point leads a front."""

import numpy as np

from modo.core.arrays import Flags, Floats

MIN_PENALTY = 1e6
PENALTY_FACTOR = 10  # a penalty is so many times the size of the value below it
PENALTY_GAP = 1e4  # and so many times as far from the least value
FAR = 1e3  # no scaled objective is further than this from 0


def is_penalty(F: Floats) -> Flags:
    """Whether each value is huge, and parted by a wide gap from at least three below it."""
    if len(F) < 4 or F.max() < MIN_PENALTY:
        return np.zeros(F.shape, bool)
    ordered = np.sort(F, axis=0)
    excess = ordered - ordered[0]
    below, above = excess[2:-1], excess[3:]
    wide = (below > 0) & (above / PENALTY_GAP > below)
    huge = (ordered[3:] >= MIN_PENALTY) & (ordered[3:] / PENALTY_FACTOR > np.abs(ordered[2:-1]))
    return np.where(wide & huge, ordered[3:], np.inf).min(axis=0) <= F


def scaled(F: Floats, front: Floats) -> Floats:
    """F in units in which the front, less its penalties, spans 0 to 1."""
    low = front.min(axis=0)
    span = np.where(is_penalty(front), low, front).max(axis=0) - low
    with np.errstate(over="ignore"):
        unit: Floats = (F - low) / np.where(span > 0, span, 1)
    return np.minimum(np.maximum(unit, -FAR), FAR)


def squared_distances(A: Floats, B: Floats) -> Floats:
    squares = A @ (-2 * B.T)
    squares += np.einsum("ij,ij->i", A, A)[:, None]
    squares += np.einsum("ij,ij->i", B, B)
    return np.maximum(squares, 0, out=squares)


def leads(F: Floats, front: Floats) -> Floats:
    """How much worse each row could be in every objective before the front dominated it.

    >>> leads(np.array([[0.25, 0.5], [1.5, 1.5]]), np.array([[0.0, 1.0], [1.0, 0.0]]))
    array([ 0.5, -0.5])
    """
    columns = F.T.copy()
    margins = front[:, 0, None] - columns[0]
    for j in range(1, len(columns)):
        np.maximum(margins, front[:, j, None] - columns[j], out=margins)
    return margins.min(axis=0, initial=FAR)
