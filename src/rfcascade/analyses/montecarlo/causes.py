"""Which toleranced values cause a figure's spread."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.montecarlo.draws import scaled
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.spread import Parameter
from rfcascade.physics.decibels import Array

#: Shares come from the first trials: so many give them to half a percent, and under the fewest they are only noise.
_FEWEST, _MOST = 1000, 32_768
#: Beyond the first few, a cause is named only if it has this share.
_FIRST_FEW, _SMALLEST_SHARE = 3, 0.01


class Cause(NamedTuple):
    stage: str
    key: str
    #: The share of the figure's variance that this value explains alone, from 0 to 1.
    share: float


class Correlation:
    """The squared correlation of each figure with each value. Values are independent, so these are variance shares."""

    def __init__(self, moved: Sequence[Parameter], typical: Mapping[Probe, float]) -> None:
        self._moved, self._typical = moved, typical
        self._trials = 0
        self._products = np.zeros((len(typical), len(moved)))
        #: The sums, then the sums of squares.
        self._figures, self._values = np.zeros((2, len(typical))), np.zeros((2, len(moved)))

    def add(self, figures: Mapping[Probe, Array], drawn: Sequence[Array], count: int) -> None:
        count = min(count, _MOST - self._trials)
        if count <= 0 or not self._typical:
            return
        self._trials += count
        y = np.stack([figures[probe][:count] - typical for probe, typical in self._typical.items()])
        x = np.stack(
            [scaled(each.value, unit[:count], y.dtype.type) for each, unit in zip(self._moved, drawn, strict=True)]
        )
        # Not `@`: a threaded BLAS would make the last digits depend on the number of cores.
        with np.errstate(invalid="ignore", over="ignore"):
            self._products += np.einsum("in,jn->ij", y, x)
            self._figures += y.sum(axis=1), np.einsum("in,in->i", y, y)
        self._values += x.sum(axis=1), np.einsum("in,in->i", x, x)

    def causes(self, probe: Probe) -> tuple[Cause, ...]:
        """The values that explain most of the variance, the largest first. What chance could give is left out."""
        if self._trials < _FEWEST or probe not in self._typical:
            return ()
        row, trials = list(self._typical).index(probe), self._trials
        (y, yy), (x, xx) = self._figures[:, row], self._values
        with np.errstate(all="ignore"):
            shares = (self._products[row] - x * y / trials) ** 2 / ((xx - x**2 / trials) * (yy - y**2 / trials))
        found = (
            Cause(each.stage, each.key, min(round(float(share), 4), 1.0))
            for each, share in zip(self._moved, shares, strict=True)
            if 20 / trials <= share < np.inf
        )
        ranked = enumerate(sorted(found, key=lambda cause: -cause.share))
        return tuple(cause for rank, cause in ranked if rank < _FIRST_FEW or cause.share >= _SMALLEST_SHARE)
