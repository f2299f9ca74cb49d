"""The search space: its unit box, its linear equalities, and which points have been used."""

import math
from collections import deque
from hashlib import blake2b

import numpy as np
from numpy.random import Generator

from modo.algorithms.base import Run
from modo.core.arrays import Flags, Floats

SPARE_POINTS = 3  # beyond those that any plane would fit
FLATNESS = 1e-5  # the most that a linear equality misses its fit by, as a part of its range
MAX_VARIABLES = 1000  # the fit takes time in the cube of their number
MAX_PASSES = 50
BLOCK = 2**16  # so many keys are packed into a sorted array, at 8 bytes each
MAX_BLOCKS = 64  # after which the oldest block is forgotten: 4 million points, in 32 MB
SHORTEST_NUDGE = 0.01  # of a variable's range
SAMPLE = 1000  # of points in which a free one is sought
MAX_LISTED = 2**22  # the largest grid that is searched to its last point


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


def keys_of(X: Floats) -> list[int]:
    """A 64-bit digest of each row."""
    rows = np.ascontiguousarray(X + 0.0)  # -0.0 becomes 0.0
    return [int.from_bytes(blake2b(x, digest_size=8).digest()) for x in rows]


class Used:
    """A set of keys in bounded memory."""

    def __init__(self) -> None:
        self._recent: set[int] = set()
        self._blocks: deque[np.ndarray] = deque(maxlen=MAX_BLOCKS)

    def add(self, keys: list[int]) -> None:
        self._recent.update(keys)
        if len(self._recent) >= BLOCK:
            self._blocks.append(np.array(sorted(self._recent), np.uint64))
            self._recent = set()

    def are_new(self, keys: list[int]) -> Flags:
        """Whether each key is neither in the set nor earlier in the list."""
        first = {key: i for i, key in reversed(list(enumerate(keys))) if key not in self._recent}
        new = np.zeros(len(keys), bool)
        new[list(first.values())] = True
        for block in self._blocks:
            wanted = np.array(keys, np.uint64)
            new &= block.take(block.searchsorted(wanted), mode="clip") != wanted
        return new


class Space:
    def __init__(self, run: Run) -> None:
        self.n_var = len(run.lower)
        self.integer = run.integer
        self.lower = run.lower
        self.span = run.upper - run.lower
        self.least = run.lower + run.integer / 2  # the run's bounds are wider for integers
        self.most = run.upper - run.integer / 2
        self.free = self.most > self.least
        self.planes = Planes(self.free)
        self.used = Used()
        self._divisor = np.where(self.span > 0, self.span, 1)
        self._listed = 0  # all of a grid's points before this one are used

    def to_unit(self, X: Floats) -> Floats:
        return (X - self.lower) / self._divisor

    def rounded(self, X: Floats) -> Floats:
        if self.integer.any():
            X = np.where(self.integer, np.rint(X), X)
        return np.minimum(np.maximum(X, self.least), self.most)

    def from_unit(self, unit: Floats) -> Floats:
        """The nearest points that are within the bounds, whole, and on the known planes."""
        if self.planes.known:
            unit = self.planes.project(unit, self.free)
            if self.integer.any():  # the real variables make up for the rounding
                unit = self.to_unit(self.rounded(self.lower + unit * self.span))
                unit = self.planes.project(unit, self.free & ~self.integer)
        return self.rounded(self.lower + unit * self.span)

    def claim(self, unit: Floats, rng: Generator) -> dict[int, tuple[int, Floats]]:
        """An unused point for each row, while there are any. Gives {key: (row, point)}.

        A row that has been used is nudged, and if that does not help it is replaced.
        """
        claimed: dict[int, tuple[int, Floats]] = {}
        rows = np.arange(len(unit))
        X = self.from_unit(unit)
        for remedy in (self._nudged, self._nudged, self._nudged, self._unused, None):
            keys = keys_of(X)
            new = self.used.are_new(keys)
            found = {keys[i]: (rows[i], X[i]) for i in np.flatnonzero(new).tolist()}
            self.used.add(list(found))
            claimed |= found
            if new.all() or remedy is None:
                break
            X = remedy(X[~new], rng)
            rows = rows[~new][: len(X)]
        return claimed

    def _nudged(self, X: Floats, rng: Generator) -> Floats:
        """One variable of each row is moved, by at least 1 if it is an integer."""
        moved = (rng.random(X.shape) * self.free).argmax(axis=1)
        steps = rng.uniform(-1, 1, len(X)) * SHORTEST_NUDGE ** (rng.random(len(X)) ** 2)
        X = X.copy()
        X[np.arange(len(X)), moved] += (
            steps * self.span[moved] + np.sign(steps) * self.integer[moved] / 2
        )
        return self.from_unit(self.to_unit(X))

    def _unused(self, X: Floats, rng: Generator) -> Floats:
        """As many unused points as X has rows, from anywhere. Fewer if no more can be found."""
        for size in (2 * len(X), SAMPLE):
            unit = rng.random((size, self.n_var))
            # The planes may hold no more points, so those off them come next.
            sample = np.vstack([self.from_unit(unit), self.rounded(self.lower + unit * self.span)])
            sample = sample[self.used.are_new(keys_of(sample))]
            if len(sample):
                return sample[: len(X)]
        return self._next_of_grid(len(X))

    def _next_of_grid(self, count: int) -> Floats:
        """The first unused points in the order of a grid of integers, if the space is one."""
        sides = [int(side) for side in (self.most - self.least + 1)[self.free]]
        size = math.prod(sides)
        is_grid = self.integer[self.free].all() and size <= MAX_LISTED
        while is_grid and sides and self._listed < size:
            places = np.arange(self._listed, min(self._listed + SAMPLE, size))
            X = np.tile(self.least, (len(places), 1))
            X[:, self.free] += np.transpose(np.unravel_index(places, sides))
            X = X[self.used.are_new(keys_of(X))]
            if len(X):
                return X[:count]
            self._listed += SAMPLE
        return np.empty((0, self.n_var))
