"""A model of some values as functions of the variables: cubic radial basis functions.

Each column of values gets the shape and the warp that best predict each point from all the others.
SciPy's `RBFInterpolator` would need a fit for each point to tell that; here one inverse does
(Rippa's formula). Importing it would also take longer than a whole small run.
"""

from typing import NamedTuple

import numpy as np

from modo.algorithms.auto.scaling import squared_distances
from modo.core.arrays import Floats


class Shape(NamedTuple):
    quadratic: float  # the weight of a full quadratic trend
    smoothing: float  # near 0 the model goes through the points


# Set by trial on the development problems, and not finely tuned.
SHAPES = (
    Shape(quadratic=0, smoothing=1e-8),
    Shape(quadratic=100, smoothing=1e-8),
    Shape(quadratic=0.1, smoothing=0.1),  # for noise and ripples
)
LINEAR = 1e3  # the weight of the linear trend, which is as good as free
# A value y is modelled as asinh(y / bend): linear below the bend, and logarithmic above.
BENDS = np.array([1e3, 1.0, 0.1])  # in units of a typical y
NEGLIGIBLE = 1e-30
MAX_WARPED = 50  # so that sinh stays finite


def typical_sizes(Y: Floats) -> Floats:
    """The median size in each column. If that is as good as 0, the largest, or else 1."""
    sizes = np.sort(np.abs(Y), axis=0)
    median, largest = sizes[len(Y) // 2], sizes[-1]
    return np.where(median > NEGLIGIBLE * largest, median, largest + (largest == 0))


class Model:
    """The warps are about 0, so Y should be measured from what matters: a limit, or the best."""

    def __init__(self, X: Floats, Y: Floats) -> None:
        self._centre = X.mean(axis=0)
        self._radius = max(np.sqrt(X.var(axis=0).sum()), NEGLIGIBLE)
        self._points = (X - self._centre) / self._radius
        typical = typical_sizes(Y)
        relative = (Y / typical)[:, None]
        warped = np.arcsinh(relative / BENDS[:, None])  # by point, bend and column
        means = warped.mean(axis=0)
        common, quadratic = self._kernels(self._points)
        weights, errors = [], []
        for shape in SHAPES:
            inverse = np.linalg.inv(
                common + shape.quadratic * quadratic + shape.smoothing * np.eye(len(X))
            )
            weights.append((inverse @ (warped - means).reshape(len(X), -1)).reshape(warped.shape))
            left_out = warped - weights[-1] / inverse.diagonal()[:, None, None]
            predicted = BENDS[:, None] * _unwarped(left_out)
            errors.append(np.abs(np.arcsinh(predicted) - np.arcsinh(relative)).mean(axis=0))
        chosen, bends = np.divmod(np.concatenate(errors).argmin(axis=0), len(BENDS))
        values = np.arcsinh(relative[:, 0])
        spread = np.abs(values - np.median(values, axis=0)).mean(axis=0)
        # Each column's leave-one-out error, where 1 is that of always predicting the median.
        self.errors: Floats = np.concatenate(errors).min(axis=0) / np.maximum(spread, NEGLIGIBLE)
        columns = np.arange(Y.shape[1])
        self._weights = np.array(weights)[chosen, :, bends, columns].T
        self._quadratic_weights = self._weights * [SHAPES[k].quadratic for k in chosen]
        self._means = means[bends, columns]
        self._units = typical * BENDS[bends]

    def _kernels(self, Z: Floats) -> tuple[Floats, Floats]:
        """The cubic with the trends that every shape has, and the full quadratic trend."""
        common = squared_distances(Z, self._points)
        common *= np.sqrt(common)
        products = Z @ self._points.T
        common += LINEAR * (1 + products)
        common += Z**2 @ (Z.shape[1] * self._points**2).T  # a trend in each variable's square
        return common, products**2

    def __call__(self, X: Floats) -> Floats:
        common, quadratic = self._kernels((X - self._centre) / self._radius)
        warped = self._means + common @ self._weights + quadratic @ self._quadratic_weights
        return self._units * _unwarped(warped)


def _unwarped(warped: Floats) -> Floats:
    return np.sinh(warped.clip(-MAX_WARPED, MAX_WARPED))
