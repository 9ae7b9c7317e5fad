"""A sweep as curves along one axis, or as contours over two."""

from __future__ import annotations

from matplotlib.figure import Figure

from rfcascade.analyses.sweep import SweepResult
from rfcascade.reporting.figures import tiles
from rfcascade.reporting.figures.canvas import styled
from rfcascade.reporting.figures.sweep.contours import contours
from rfcascade.reporting.figures.sweep.curves import curves
from rfcascade.reporting.views.sweep import title


@styled()
def plot_sweep(result: SweepResult) -> Figure:
    """Curves or contours of a sweep's figures, with the requirements' limits drawn in."""
    figure = curves(result) if len(result.axes) == 1 else contours(result)
    tiles.set_title(figure, title(result))
    return figure
