"""A sweep as curves along one axis, or as contours over two."""

from __future__ import annotations

from matplotlib.figure import Figure

from rfcascade.analyses.sweep import SweepResult
from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.sweep.contours import contours
from rfcascade.reporting.figures.sweep.curves import curves


@canvas.styled()
def plot_sweep(result: SweepResult) -> Figure:
    """Curves or contours of a sweep's figures, with the requirements' limits drawn in."""
    return curves(result) if len(result.axes) == 1 else contours(result)
