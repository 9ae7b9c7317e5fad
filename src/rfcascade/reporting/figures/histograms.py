"""The Monte Carlo histograms, with the extremes and the requirements' limits drawn in."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from rfcascade.analyses.probes import Probe
from rfcascade.analyses.tolerance import ToleranceResult
from rfcascade.reporting.figures import tiles
from rfcascade.reporting.figures.canvas import BLUE, GREY, INK, SKY, VERMILION, new_figure, shorten, styled
from rfcascade.reporting.views.tolerance import known, percent, scale_for, subject

_MOST_BARS = 60


def plot_histograms(result: ToleranceResult) -> Figure:
    """A histogram of the trials for each figure that is known."""
    return histograms_of(result, list(known(result)))


@styled()
def histograms_of(result: ToleranceResult, probes: list[Probe]) -> Figure:
    rows, columns = tiles.layout(len(probes))
    figure = new_figure(max(7.5, 2.9 * columns), 1.0 + 2.4 * rows)
    for number, (ax, probe) in enumerate(zip(tiles.add_panels(figure, len(probes), columns), probes, strict=True)):
        _histogram(ax, result, probe)
        ax.set_ylabel("" if number % columns else "Trials (%)")
    overall = "" if result.pass_rate is None else f", yield {percent(result.pass_rate)}"
    name = shorten(subject(result._chain, result.at), 40)
    tiles.set_title(figure, f"{name}: {result.trials:,} trial{'s' * (result.trials != 1)}{overall}")
    exact = all(each.exact for each in result.metrics.values())
    handles = [
        Patch(color=SKY, label="Trials"),
        Line2D([], [], color=INK, linewidth=1, label="Typical"),
        Line2D([], [], color=GREY, linestyle=":", label="Extremes" if exact else "Extremes (some from a heuristic)"),
        *([Line2D([], [], color=VERMILION, linestyle="--", label="Limit")] if result.requirements else []),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def _histogram(ax: Axes, result: ToleranceResult, probe: Probe) -> None:
    each, scale, tally = result.metrics[probe.name], scale_for(result, probe), result._run.tallies.get(probe)
    if tally is not None and each.max - each.min > 1e-9:
        edges, shares = tally.histogram(min(_MOST_BARS, math.isqrt(result.trials) + 1))
        ax.stairs(100 * shares, scale(edges), fill=True, facecolor=SKY, edgecolor=BLUE, linewidth=0.8)
        for end in filter(math.isfinite, (each.min, each.max)):
            ax.axvline(scale(end), color=GREY, linestyle=":")
    else:
        ax.set(xlim=scale(each.typical) + np.array([-1, 1]), yticks=[])
        note = "no spread" if math.isfinite(each.mean) else "null in some trials"
        ax.text(0.5, 0.5, note, transform=ax.transAxes, ha="center", color=GREY, bbox=tiles.HALO)
    if any(named == probe for named in result._required.values()):
        # Room above the bars for the limits' labels.
        ax.set_ylim(0, 1.45 * ax.get_ylim()[1])
    ax.axvline(scale(each.typical), color=INK, linewidth=1)
    pairs = zip(result._required.items(), result.requirements, strict=True)
    rates = {requirement: found.pass_rate for (requirement, named), found in pairs if named == probe}
    tiles.draw_limits(ax, rates, scale, along_x=True)
    ax.set_xlabel(scale.titled(shorten(probe.label, 32)))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    yields = [f"{shorten(each.id, 12)}: {percent(rate)}{' (typical)' * each.typical}" for each, rate in rates.items()]
    ax.set_title(shorten(", ".join(yields), 38), fontsize=9, fontweight="normal")
