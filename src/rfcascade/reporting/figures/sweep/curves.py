"""A sweep along one axis: a panel for each figure, under a larger one that suits what is swept."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rfcascade import units
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.sweep import SweepResult
from rfcascade.reporting.figures import panels
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.limit_lines import draw_limits
from rfcascade.reporting.figures.palette import BLUE, GREY, INK
from rfcascade.reporting.figures.sweep.points import Points, star
from rfcascade.reporting.figures.sweep.power import power_levels
from rfcascade.reporting.scales import scale_of
from rfcascade.reporting.views.sweep import axis_scale, best_sfdr, title

_NF, _IIP3 = Probe("nf_db"), Probe("iip3_dbm")
_LINEAR, _COMPRESSED, _IM3 = Probe("output_power_dbm"), Probe("compressed_output_dbm"), Probe("im3_dbm")
#: Up to so many points are marked, since a line between few of them is only a guide.
_MARKED = 25


def curves(result: SweepResult) -> Figure:
    points, probes = Points(result), list(result._shown)
    lead = _lead(result)
    if lead is power_levels:
        probes = [probe for probe in probes if probe not in (_LINEAR, _COMPRESSED, _IM3) or points.requirements(probe)]
    rows, columns = panels.grid_shape(len(probes)) if probes else (0, 1)
    lead_in, panels_in = 4.2 if lead else 0, rows * (2.6 if lead or rows > 1 else 3.8)
    width_in = max(10, 2.9 * columns) if lead or columns > 1 else 7.5
    figure = panels.titled_figure(title(result), 0.2 + lead_in + panels_in, width_in=width_in)
    if lead and probes:
        top, bottom = figure.subfigures(2, 1, height_ratios=[lead_in, panels_in], squeeze=False)[:, 0]
    else:
        top = bottom = figure
    if lead:
        lead(top.add_subplot(), points)
    for ax, probe in zip(panels.add_grid(bottom, len(probes)) if probes else [], probes, strict=True):
        _curve(ax, points, probe)
    return figure


def _lead(result: SweepResult) -> Callable[[Axes, Points], None] | None:
    if result._chosen:
        return None
    if result._axes[0].key == "input.power" and result._moves(_LINEAR):
        return power_levels
    return _trade if best_sfdr(result) and {_NF, _IIP3} <= set(result._shown) else None


def _curve(ax: Axes, points: Points, probe: Probe) -> None:
    (x,), values, result = points.along, points[probe], points.result
    scale = scale_of(values, probe.metric.unit)
    ax.plot(x, scale(values), color=BLUE, marker="o" if len(x) <= _MARKED else "", markersize=3)
    if np.isnan(values).all():
        panels.explain_empty(ax, "null at every point")
    elif np.nanmax(values) - np.nanmin(values) < 1e-9:
        ax.set_ylim(scale(np.nanmin(values)) - 1, scale(np.nanmin(values)) + 1)
    points.label_axes(ax)
    ax.margins(x=0)
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    panels.set_title(ax, probe.label, scale)
    ax.grid()
    if (best := best_sfdr(result)) and best[0] == probe:
        star(ax, points.position(best[1])[0], result.system[probe.name][best[1]])
    if probe.name == "margin_db":
        _closing(ax, points)
    draw_limits(ax, points.requirements(probe), scale, ends=(scale(values[0]), scale(values[-1])))


def _closing(ax: Axes, points: Points) -> None:
    """Where the margin runs out."""
    (axis,), result = points.result._axes, points.result
    if ax.get_ylim()[0] < 0 < ax.get_ylim()[1]:
        ax.axhline(0, color=GREY, linewidth=1)
    if axis.key == "link.distance" and axis.values.min() <= (range_m := result.system.range_m[0]) <= axis.values.max():
        scale = axis_scale(axis)
        ax.plot(scale(range_m), 0, "o", color=INK)
        text, spot = f"Range\n{scale.text(range_m)}", (scale(range_m), 0)
        label = ax.annotate(text, spot, xytext=(-5, -5), textcoords="offset points", ha="right", va="top", size=8)
        label.set_in_layout(False)


def _trade(ax: Axes, points: Points) -> None:
    """Noise figure against IIP3: gain buys one with the other."""
    result, (x,), iip3_dbm, nf_db = points.result, points.along, points[_IIP3], points[_NF]
    (axis,), best = result._axes, best_sfdr(result)
    assert best is not None
    probe, index = best
    ax.plot(iip3_dbm, nf_db, color=BLUE)
    ticks = [tick for tick in MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(x[0], x[-1]) if x[0] <= tick <= x[-1]]
    last = np.array([math.inf, math.inf])
    for tick in ticks:
        spot = np.array([np.interp(tick, x, iip3_dbm), np.interp(tick, x, nf_db)])
        if np.hypot(*((spot - last) / (np.ptp(iip3_dbm), np.ptp(nf_db)))) > 0.06:
            ax.plot(*spot, "o", color=BLUE, markersize=4)
            ax.annotate(f"{tick:zg} dB", tuple(spot), xytext=(-5, 7), textcoords="offset points", ha="right", size=8)
            last = spot
    sfdr, setting = units.show(result.system[probe.name][index], "dB"), axis_scale(axis).text(axis.values[index])
    star(ax, result.system.iip3_dbm[index], result.system.nf_db[index], f"Best {probe.label}: {sfdr} at {setting}")
    ax.margins(0.07, 0.12)
    ax.set(xlabel="IIP3 (dBm)", ylabel="Noise figure (dB)")
    ax.set_title(f"Noise figure against IIP3, as {shorten(axis.path, 32)} moves", pad=10)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.99), borderaxespad=0)
    ax.grid()
    draw_limits(ax, points.requirements(_NF), scale_of(nf_db, units.DB))
    draw_limits(ax, points.requirements(_IIP3), scale_of(iip3_dbm, units.DBM), along_x=True)
