"""The points of a sweep that are drawn."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from rfcascade.analyses.probes import Probe
from rfcascade.analyses.sweep import SweepResult, spaced
from rfcascade.chain.model import Requirement
from rfcascade.physics.decibels import Array
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import INK, ORANGE
from rfcascade.reporting.views.sweep import axis_scale

#: For one axis and for two: far more than a picture resolves.
_MOST_POINTS = (20_001, 301)


class Points:
    """Each axis in rising order without repeats, in the unit shown."""

    def __init__(self, result: SweepResult) -> None:
        self.result = result
        rising = [np.unique(axis.values, return_index=True)[1] for axis in result._axes]
        picks = [order[spaced(len(order), _MOST_POINTS[len(rising) - 1])] for order in rising]
        self.along = [axis_scale(a)(a.values[some]) for a, some in zip(result._axes, picks, strict=True)]
        self._figures = result._sample(result._shown, picks)

    def __getitem__(self, probe: Probe) -> Array:
        """A figure that is shown, in its base unit; NaN, which is not drawn, where it is null."""
        values = self._figures[probe]
        return np.where(np.isfinite(values), values, np.nan)

    def position(self, index: tuple[int, ...]) -> list[float]:
        """Where the result's point with this index is drawn."""
        return [float(axis_scale(axis)(axis.values[i])) for axis, i in zip(self.result._axes, index, strict=True)]

    def requirements(self, probe: Probe) -> list[Requirement]:
        return [requirement for requirement, named in self.result._required.items() if named == probe]

    def label_axes(self, ax: Axes) -> None:
        sides = ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale))
        for axis, (side, set_scale) in zip(self.result._axes, sides, strict=False):
            side.set_label_text(axis_scale(axis).titled(shorten(axis.path, 32)))
            if axis.log and axis.values.max() >= 10 * axis.values.min():
                set_scale("log")
                # The default labels are math text, which the house style leaves unparsed.
                side.set_major_formatter(StrMethodFormatter("{x:g}"))
                side.set_minor_formatter(NullFormatter())


def star(ax: Axes, x: float, y: float, label: str = "") -> None:
    ax.plot(x, y, "*", color=ORANGE, markeredgecolor=INK, markersize=14, zorder=5, clip_on=False, label=label)
