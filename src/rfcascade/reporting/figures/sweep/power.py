"""The large panel of a power sweep."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from rfcascade import units
from rfcascade.analyses.probes import Probe
from rfcascade.physics import linearity
from rfcascade.physics.decibels import Array
from rfcascade.reporting.figures.palette import BLUE, GREEN, GREY, INK, PURPLE, VERMILION
from rfcascade.reporting.figures.sweep.points import Points

_FOR_LEVELS = (
    "gain_db",
    "oip3_dbm",
    "ip1db_dbm",
    "op1db_dbm",
    "noise_floor_dbm",
    "output_noise_dbm",
    "sfdr_db",
    "adc_headroom_db",
    "input_power_dbm",
)


def power_levels(ax: Axes, points: Points) -> None:
    """The signal, IM3 and noise at the output, with compression and the window that is free of spurs."""
    # Drawn from the figures that power leaves alone, so that the knee is smooth however few points were asked for.
    x, result = np.linspace(points.along[0][0], points.along[0][-1], 501), points.result
    first = {key: float(np.ravel(result._coarse[Probe(key)])[0]) for key in _FOR_LEVELS}
    p1db_dbm, floor_dbm = first["ip1db_dbm"], first["noise_floor_dbm"]
    clip_dbm = first["adc_headroom_db"] + first["input_power_dbm"]
    ceiling_dbm = min(p1db_dbm, clip_dbm)
    linear_dbm = x + first["gain_db"]
    compressed_dbm = linear_dbm - linearity.compression_db(x, p1db_dbm)
    im3_dbm = linearity.im3_dbm(linear_dbm, first["oip3_dbm"])

    def up_to_ceiling(level_dbm: Array, colour: str, label: str) -> None:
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
    if x[0] < x[-1]:
        ax.set_xlim(x[0], x[-1])
    ax.set(xlabel="Input power, per tone (dBm)", ylabel="Output level (dBm)")
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.9)
    ax.grid()
