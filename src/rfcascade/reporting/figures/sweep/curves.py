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
from rfcascade.engine.metrics import METRICS
from rfcascade.reporting.figures import panels
from rfcascade.reporting.figures.canvas import BLUE, GREEN, GREY, INK, PURPLE, VERMILION, new_figure, shorten
from rfcascade.reporting.figures.sweep.points import Points, star
from rfcascade.reporting.scales import scale_of
from rfcascade.reporting.views.sweep import axis_scale, best_sfdr

_NF, _IIP3 = Probe("nf_db"), Probe("iip3_dbm")
_LINEAR, _COMPRESSED, _IM3 = Probe("output_power_dbm"), Probe("compressed_output_dbm"), Probe("im3_dbm")
#: Up to so many points are marked, since a line between few of them is only a guide.
_MARKED = 25


def curves(result: SweepResult) -> Figure:
    points, probes = Points(result), list(result._shown)
    result._values(probes)
    lead = _lead(result)
    if lead is _power_levels:
        probes = [probe for probe in probes if probe not in (_LINEAR, _COMPRESSED, _IM3) or points.requirements(probe)]
    rows, columns = panels.layout(len(probes)) if probes else (0, 1)
    lead_in, panels_in = 4.2 if lead else 0, rows * (2.6 if lead or rows > 1 else 3.8)
    figure = new_figure(10 if lead or columns > 1 else 7.5, 0.5 + lead_in + panels_in)
    if lead and probes:
        top, bottom = figure.subfigures(2, 1, height_ratios=[lead_in, panels_in], squeeze=False)[:, 0]
    else:
        top = bottom = figure
    if lead:
        lead(top.add_subplot(), points)
    for ax, probe in zip(panels.add_panels(bottom, len(probes), columns) if probes else [], probes, strict=True):
        _curve(ax, points, probe)
    return figure


def _lead(result: SweepResult) -> Callable[[Axes, Points], None] | None:
    if result._chosen:
        return None
    if result._axes[0].key == "input.power" and result._moves(_LINEAR):
        return _power_levels
    return _trade if best_sfdr(result) and result._moves(_NF) and result._moves(_IIP3) else None


def _curve(ax: Axes, points: Points, probe: Probe) -> None:
    (x,), values, result = points.along, points[probe], points.result
    scale = scale_of(values, probe.metric.unit)
    ax.plot(x, scale(values), color=BLUE, marker="o" if len(x) <= _MARKED else "", markersize=3)
    if np.isnan(values).all():
        ax.text(0.5, 0.5, "null at every point", transform=ax.transAxes, ha="center", color=GREY)
    elif np.nanmax(values) - np.nanmin(values) < 1e-9:
        ax.set_ylim(scale(np.nanmin(values)) - 1, scale(np.nanmin(values)) + 1)
    points.label_axes(ax)
    _span(ax, x)
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    ax.set_title(scale.titled(shorten(probe.label, 28)))
    ax.grid()
    if (best := best_sfdr(result)) and best[0] == probe:
        star(ax, *points.position(best[1]), result.system[probe.name][best[1]])
    if probe.name == "margin_db":
        _closing(ax, points)
    panels.draw_limits(ax, points.requirements(probe), scale)


def _span(ax: Axes, x: np.ndarray) -> None:
    if len(x) > 1:
        ax.set_xlim(x[0], x[-1])


def _closing(ax: Axes, points: Points) -> None:
    """Where the margin runs out."""
    (axis,), result = points.result._axes, points.result
    if ax.get_ylim()[0] < 0 < ax.get_ylim()[1]:
        ax.axhline(0, color=GREY, linewidth=1)
    if axis.key == "link.distance" and axis.values.min() <= (range_m := result.system.range_m[0]) <= axis.values.max():
        scale = axis_scale(axis)
        ax.plot(scale(range_m), 0, "o", color=INK, label=f"Range {scale.text(range_m)}")
        ax.legend(loc="upper right")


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
    panels.draw_limits(ax, points.requirements(_NF), scale_of(nf_db, units.DB))
    panels.draw_limits(ax, points.requirements(_IIP3), scale_of(iip3_dbm, units.DBM), along_x=True)


def _power_levels(ax: Axes, points: Points) -> None:
    """The signal, IM3 and noise at the output, with compression and the window that is free of spurs."""
    (x,), linear_dbm, compressed_dbm, im3_dbm = points.along, points[_LINEAR], points[_COMPRESSED], points[_IM3]
    # None of these depends on the input power, once it is added back to the converter's headroom.
    first = {key: float(points[Probe(key)][0]) for key in METRICS if key.endswith(("_db", "_dbm"))}
    p1db_dbm, clip_dbm, floor_dbm = first["ip1db_dbm"], first["adc_headroom_db"] + x[0], first["noise_floor_dbm"]
    ceiling_dbm = np.fmin(np.fmin(p1db_dbm, clip_dbm), math.inf)

    def up_to_ceiling(level_dbm: np.ndarray, colour: str, label: str) -> None:
        """Solid while the model holds, and dotted beyond."""
        held = np.append(x[x < ceiling_dbm], min(ceiling_dbm, x[-1])) if x[0] <= ceiling_dbm else x[:0]
        ax.plot(held, np.interp(held, x, level_dbm), color=colour, linewidth=2, label=label)
        ax.plot(x, level_dbm, color=colour, linewidth=1.2, linestyle=":")

    up_to_ceiling(compressed_dbm, BLUE, "Signal")
    if math.isfinite(p1db_dbm):
        ax.plot(x, linear_dbm, color=GREY, linestyle="--", linewidth=1, zorder=1.8, label="Without compression")
    if np.isfinite(im3_dbm).any():
        up_to_ceiling(im3_dbm, VERMILION, "IM3, two tones")
    if math.isfinite(noise_dbm := first["output_noise_dbm"]):
        ax.axhline(noise_dbm, color=GREY, label=f"Noise, {units.show(noise_dbm, 'dBm')}")
        bottom_dbm = max(min(noise_dbm, linear_dbm[0]) - 25, ax.get_ylim()[0])
        ax.set_ylim(bottom_dbm, max(linear_dbm[-1], noise_dbm) + 10)
    if math.isfinite(sfdr_db := first["sfdr_db"]) and sfdr_db > 0:
        # Where the chain compresses or clips before IM3 leaves the noise, that ends the window.
        top_dbm = min(floor_dbm + sfdr_db, ceiling_dbm)
        width = f"SFDR {sfdr_db:.1f} dB" if top_dbm < ceiling_dbm else f"{top_dbm - floor_dbm:.1f} dB, to the ceiling"
        label = f"Spur-free window, {width}\n({floor_dbm:.1f} to {top_dbm:.1f} dBm in)"
        ax.axvspan(floor_dbm, top_dbm, color=GREEN, alpha=0.12, linewidth=0, label=label)
    if x[0] <= p1db_dbm <= x[-1]:
        label = f"P1dB, {units.show(p1db_dbm, 'dBm')} in"
        ax.plot(p1db_dbm, first["op1db_dbm"], "o", color=INK, zorder=5, label=label)
    if x[0] <= clip_dbm <= x[-1]:
        ax.axvline(clip_dbm, color=PURPLE, linestyle="-.", label=f"ADC clips, {units.show(clip_dbm, 'dBm')} in")
    if x[-1] > ceiling_dbm:
        ax.plot([], [], color=INK, linewidth=1.2, linestyle=":", label="Past the ceiling: not reliable")
    _span(ax, x)
    ax.set(xlabel="Input power, per tone (dBm)", ylabel="Output level (dBm)")
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.9)
    ax.grid()
