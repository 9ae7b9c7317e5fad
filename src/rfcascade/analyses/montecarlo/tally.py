"""The statistics of one figure, gathered in constant memory however many trials there are."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from rfcascade.physics.decibels import Array

#: A percentile is found to within one bin, which is about a thousandth of a standard deviation.
_BINS = 16_384
#: Two-sided 95% of a normal distribution.
_Z = 1.959963984540054


class Tally:
    """Moments and a fine histogram. `pilot` holds figures of some trials, which set the histogram's range.

    The range is twice the pilot's, so that only a sliver of the trials, far beyond any percentile reported, falls
    outside. Those count in the end bins.
    """

    def __init__(self, pilot: Array) -> None:
        low, high = float(pilot.min()), float(pilot.max())
        # A centre that single precision holds exactly, so that subtracting it adds no error.
        self._centre = float(np.float32((low + high) / 2)) if abs(low) + abs(high) < 1e30 else (low + high) / 2
        self._bin = 4 * max(high - self._centre, self._centre - low, 1e-12) / _BINS
        self._counts = np.zeros(_BINS, np.int64)
        self._sum = self._squares = 0.0
        self.trials, self.least, self.most = 0, math.inf, -math.inf

    def add(self, figures: Array) -> None:
        low, high = float(figures.min()), float(figures.max())
        self.least, self.most = min(self.least, low), max(self.most, high)
        self.trials += len(figures)
        steps = figures - self._centre
        steps *= 1 / self._bin
        self._sum += float(steps.sum())
        self._squares += float(np.square(steps).sum())
        steps += _BINS / 2
        if max(high - self._centre, self._centre - low) > self._bin * (_BINS / 2 - 1):
            np.clip(steps, 0, _BINS - 1, out=steps)
        np.add.at(self._counts, steps.astype(np.intp), 1)

    @property
    def mean(self) -> float:
        return min(max(self._centre + self._bin * self._sum / self.trials, self.least), self.most)

    @property
    def std(self) -> float:
        """The sample's standard deviation, which one trial does not have."""
        if self.trials < 2:
            return math.nan
        if self.least == self.most:
            return 0.0
        return self._bin * math.sqrt(max(self._squares - self._sum**2 / self.trials, 0) / (self.trials - 1))

    def percentiles(self, percents: Sequence[float]) -> list[float]:
        """Interpolated between neighbouring trials, as `numpy.percentile` does."""
        ranks = np.array(percents) / 100 * (self.trials - 1)
        lower, upper = self._ranked(np.floor(ranks)), self._ranked(np.ceil(ranks))
        return [float(value) for value in lower + (upper - lower) * (ranks % 1)]

    def histogram(self, bars: int) -> tuple[Array, Array]:
        """The edges of about this many equal bars, and the share of the trials in each."""
        used = np.flatnonzero(self._counts)
        first, end = used[0], used[-1] + 1
        width = -(-(end - first) // bars)
        starts = np.arange(first, end, width)
        return self._level(np.append(starts, starts[-1] + width)), np.add.reduceat(self._counts, starts) / self.trials

    def _ranked(self, ranks: Array) -> Array:
        """The figures of the trials with these ranks, counted from 0, each bin's trials being spread evenly in it."""
        totals = np.cumsum(self._counts)
        bins = np.searchsorted(totals, ranks, side="right")
        within = 1 - (totals[bins] - ranks - 0.5) / self._counts[bins]
        return np.clip(self._level(bins + within), self.least, self.most)

    def _level(self, bins: Array) -> Array:
        return self._centre + (bins - _BINS / 2) * self._bin


def wilson_interval(passed: int, trials: int) -> tuple[float, float]:
    """The 95% confidence interval of a share (Wilson, JASA 22, 1927), which stays sound near 0 and 1."""
    centre = (passed + _Z**2 / 2) / (trials + _Z**2)
    half = _Z * math.sqrt(passed * (trials - passed) / trials + _Z**2 / 4) / (trials + _Z**2)
    return 0.0 if passed == 0 else centre - half, 1.0 if passed == trials else centre + half
