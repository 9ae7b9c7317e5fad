"""Straight stretches in noisy curves. Every `x` here is in rising order."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

#: The standard deviation of normal noise, over the median of its magnitude.
_SIGMA_PER_MEDIAN = 1.4826


class Slope(NamedTuple):
    value: float
    #: Its standard error.
    error: float
    #: The scatter of the points about the line.
    rms: float


def slope(x: Floats, y: Floats) -> Slope:
    """The least-squares slope through the finite points."""
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    if len(x) < 2 or x[0] == x[-1]:
        return Slope(math.nan, math.nan, math.nan)
    dx, dy = x - x.mean(), y - y.mean()
    spread = max(float(dx @ dx), 1e-300)
    value = float(dx @ dy) / spread
    rms = math.sqrt(np.sum((dy - value * dx) ** 2) / max(len(x) - 2, 1))
    return Slope(value, rms / math.sqrt(spread), rms)


def scatter(x: Floats, y: Floats) -> float:
    """The noise on a smooth curve, from how far each point lies off the line through its neighbours."""
    if len(x) < 5:
        return 0.0
    share = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], 1e-9)
    off = y[1:-1] - (y[:-2] + share * (y[2:] - y[:-2]))
    return float(np.median(abs(off))) * _SIGMA_PER_MEDIAN / math.sqrt(1.5)


def thinned(count: int, most: int) -> NDArray[np.intp]:
    """At most so many indices, spread evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def level_stretches(x: Floats, y: Floats, most_slope: float, most_rms: float) -> Mask:
    """For each first and last index, whether `y` stays level from the one to the other."""

    def mean(values: Floats) -> Floats:
        sums = np.concatenate(([0.0], np.cumsum(values)))
        return np.asarray((sums[None, 1:] - sums[:-1, None]) / np.maximum(count, 1))

    index = np.arange(len(x))
    count = index[None, :] - index[:, None] + 1
    mean_x, mean_y = mean(x), mean(y)
    tilt = (mean(x * y) - mean_x * mean_y) / np.maximum(mean(x * x) - mean_x**2, 1e-9)
    return np.asarray((count >= 3) & (abs(tilt) <= most_slope) & (mean(y * y) - mean_y**2 <= most_rms**2))


def longest(x: Floats, stretches: Mask) -> Mask:
    """The points of the widest of the stretches; none if there is none."""
    widths = np.where(stretches, x[None, :] - x[:, None], 0)
    first, last = np.unravel_index(widths.argmax(), widths.shape)
    return np.asarray((x >= x[first]) & (x <= x[last]) & (widths.max() > 0))
