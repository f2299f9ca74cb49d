"""Linear equalities: recognised from evaluated points, and met by projection."""

import numpy as np

from modo.core.arrays import Flags, Floats

SPARE_POINTS = 3  # beyond those that any plane would fit
FLATNESS = 1e-5  # the most that a linear equality misses its fit by, as a part of its range
MAX_VARIABLES = 1000  # the fit takes time in the cube of their number
MAX_PASSES = 50


class Planes:
    """The equalities that look linear, as `X @ normals + offsets == 0` in the unit box."""

    def __init__(self, free: Flags) -> None:
        self.known = False
        self._free = free
        self._sample: list[tuple[Floats, Floats]] = []
        self._fitted = free.sum() > MAX_VARIABLES
        self._linear = np.zeros(0, bool)

    def learn(self, X: Floats, H: Floats) -> None:
        """Take in points of the unit box, and the signed values of the equalities there."""
        usable = np.isfinite(H).all(axis=1)
        X, H = X[usable], H[usable]
        if self.known:  # an equality that was linear only in the sample is given up
            self._check(X, H)
        elif not self._fitted and len(X):
            self._sample.append((X, H))
            self._fit()

    def _fit(self) -> None:
        unknowns = self._free.sum() + 1
        X, H = (np.concatenate(parts) for parts in zip(*self._sample, strict=True))
        if len(X) < unknowns + SPARE_POINTS:
            return
        terms = np.column_stack([X * self._free, np.ones(len(X))])
        weights, _, rank, _ = np.linalg.lstsq(terms, H, rcond=None)
        if rank < unknowns and len(X) < 10 * unknowns:
            return  # some variable has not yet moved by itself
        self._normals = weights[:-1]
        self._offsets = weights[-1]
        self._slack = FLATNESS * np.ptp(H, axis=0)
        self._linear = self._slack > 0
        self._fitted = True
        self._sample = []
        self._check(X, H)

    def _check(self, X: Floats, H: Floats) -> None:
        misses = np.abs(X @ self._normals + self._offsets - H)
        self._linear &= (misses <= self._slack).all(axis=0)
        self.known = bool(self._linear.any())

    def project(self, X: Floats, movable: Flags) -> Floats:
        """Move each row straight onto the planes, within the box.

        A variable that crosses a bound is held there, and the others move again (Michelot's
        method for the simplex). So weights can become exactly 0, as at the ends of a front.
        """
        lengths = np.linalg.norm(self._normals[:, self._linear], axis=0)
        normals = self._normals[:, self._linear] / lengths
        offsets = self._offsets[self._linear] / lengths
        damping = 1e-12 * np.eye(len(offsets))  # for planes that repeat, or that nothing can move
        moving = np.tile(movable, (len(X), 1))
        for _ in range(MAX_PASSES):
            directions = moving[:, :, None] * normals
            misses = (X @ normals + offsets)[:, :, None]
            X = X - (directions @ np.linalg.solve(normals.T @ directions + damping, misses))[..., 0]
            outside = (X < 0) | (X > 1)
            if not outside.any():
                break
            X = X.clip(0, 1)
            moving &= ~outside
        return X
