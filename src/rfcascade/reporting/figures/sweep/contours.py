"""A sweep over two axes: a contour map for each figure, hatched where a requirement fails."""

from __future__ import annotations

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from rfcascade import units
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.requirements import each_limit
from rfcascade.analyses.sweep import SweepResult
from rfcascade.analyses.written import limits_text
from rfcascade.physics.decibels import Array
from rfcascade.reporting.figures import panels
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import BLUE, GREY, VERMILION
from rfcascade.reporting.figures.sweep.points import Points, star
from rfcascade.reporting.scales import Scale, scale_of
from rfcascade.reporting.views.sweep import best_sfdr, title

_SHADES = LinearSegmentedColormap.from_list("level", ["#F5FAFD", "#9CCFEE", BLUE])


def contours(result: SweepResult) -> Figure:
    points, probes = Points(result), result._shown
    if min(map(len, points.along)) < 2:
        raise result._chain.place.error("contours need two different values on each axis; add some, or drop that axis")
    rows, columns = panels.grid_shape(len(probes))
    body_in = 0.2 + (3.8 * rows if len(probes) > 1 else 5.2)
    figure = panels.titled_figure(title(result), body_in, width_in=max(7.5, 3.8 * columns))
    for ax, probe in zip(panels.add_grid(figure, len(probes)), probes, strict=True):
        _map(ax, points, probe)
    return figure


def _map(ax: Axes, points: Points, probe: Probe) -> None:
    (x, y), result = points.along, points.result
    scale = scale_of(points[probe], probe.metric.unit)
    z = scale(points[probe]).T
    points.label_axes(ax)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    panels.set_title(ax, probe.label, scale)
    if np.isnan(z).all() or np.nanmax(z) - np.nanmin(z) < 1e-9:
        note = "null at every point" if np.isnan(z).all() else f"{units.fixed(np.nanmax(z))} {scale.symbol} throughout"
        panels.explain_empty(ax, note)
    else:
        levels = MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(np.nanmin(z), np.nanmax(z))
        filled = ax.contourf(x, y, z, levels, cmap=_SHADES)
        ax.contour(x, y, z, levels, colors=GREY, linewidths=0.4, linestyles="solid")
        ax.figure.colorbar(filled, ax=ax, pad=0.02)
    handles = _limits(ax, points, probe, z, scale)
    if (best := best_sfdr(result)) and best[0] == probe:
        best_x, best_y = points.position(best[1])
        star(ax, best_x, best_y, f"Best: {units.show(result.system[probe.name][best[1]], 'dB')}")
        handles.append(ax.lines[-1])
    if handles:
        ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(0, -0.2), borderaxespad=0, fontsize=8)


def _limits(ax: Axes, points: Points, probe: Probe, z: Array, scale: Scale) -> list[Line2D]:
    """Draws each limit's contour and hatches its failing side. Returns the legend's entries."""
    x, y = points.along
    handles = []
    for requirement in points.requirements(probe):
        fails = False
        for side, limit in each_limit(requirement).items():
            excess = (z - scale(limit)) * (1 if side.min is None else -1)
            if np.any(excess > 1e-9):
                fails = True
                with matplotlib.rc_context({"hatch.color": VERMILION, "hatch.linewidth": 0.5}):
                    ax.contourf(x, y, excess, [0, np.nanmax(excess) + 1], colors="none", hatches=["///"])
                if np.any(excess < 0):
                    ax.contour(x, y, excess, [0], colors=VERMILION, linewidths=2)
        verdict = (
            "hatched fails"
            if fails
            else "null fails"
            if np.isnan(z).any() and not points.result._passed(requirement).all()
            else "met throughout"
        )
        label = f"{shorten(requirement.id, 14)} {limits_text(requirement)}: {verdict}"
        handles.append(Line2D([], [], color=VERMILION, linewidth=2 * fails, label=label))
    return handles
