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
from rfcascade.reporting.figures import canvas, panels
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.limit_lines import draw_limits
from rfcascade.reporting.figures.palette import BLUE, GREY, INK, SKY, VERMILION
from rfcascade.reporting.views.tolerance import known, scale_for, yield_text
from rfcascade.reporting.wording import chain_title, counted

_MOST_BARS = 60


def plot_histograms(result: ToleranceResult) -> Figure:
    """A histogram of the trials for each figure that is known."""
    return histograms_of(result, list(known(result)))


@canvas.styled()
def histograms_of(result: ToleranceResult, probes: list[Probe]) -> Figure:
    rows, columns = panels.grid_shape(len(probes))
    figure = panels.titled_figure(_title(result), 0.7 + 2.4 * rows, width_in=max(7.5, 2.9 * columns))
    for number, (ax, probe) in enumerate(zip(panels.add_grid(figure, len(probes)), probes, strict=True)):
        _histogram(ax, result, probe)
        ax.set_ylabel("" if number % columns else "Trials (%)")
    exact = all(each.exact for each in result.metrics.values())
    handles = [
        Patch(color=SKY, label="Trials"),
        Line2D([], [], color=INK, linewidth=1, label="Typical"),
        Line2D([], [], color=GREY, linestyle=":", label="Extremes" if exact else "Extremes (some from a heuristic)"),
        *([Line2D([], [], color=VERMILION, linestyle="--", label="Limit")] if result.requirements else []),
    ]
    panels.legend_below(figure, handles)
    return figure


def _title(result: ToleranceResult) -> str:
    overall = "" if result.pass_rate is None else f", yield {yield_text(result.pass_rate)}"
    return f"{shorten(chain_title(result._chain, result.at), 40)}: {counted(result.trials, 'trial')}{overall}"


def _histogram(ax: Axes, result: ToleranceResult, probe: Probe) -> None:
    each, scale, tally = result.metrics[probe.name], scale_for(result, probe), result._run.tallies.get(probe)
    if tally is not None and each.max - each.min > 1e-9:
        edges, shares = tally.histogram(min(_MOST_BARS, math.isqrt(result.trials) + 1))
        ax.stairs(100 * shares, scale(edges), fill=True, facecolor=SKY, edgecolor=BLUE, linewidth=0.8)
        for end in filter(math.isfinite, (each.min, each.max)):
            ax.axvline(scale(end), color=GREY, linestyle=":")
    else:
        ax.set(xlim=scale(each.typical) + np.array([-1, 1]), yticks=[])
        panels.explain_empty(ax, "no spread" if math.isfinite(each.mean) else "null in some trials")
    if any(named == probe for named in result._required.values()):
        # Room above the bars for the limits' labels.
        ax.set_ylim(0, 1.45 * ax.get_ylim()[1])
    ax.axvline(scale(each.typical), color=INK, linewidth=1)
    pairs = zip(result._required.items(), result.requirements, strict=True)
    rates = {requirement: found.pass_rate for (requirement, named), found in pairs if named == probe}
    draw_limits(ax, rates, scale, along_x=True)
    ax.set_xlabel(scale.titled(shorten(probe.label, 32)))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    yields = [
        f"{shorten(each.id, 12)}: {yield_text(rate)}{' (typical)' * each.typical}" for each, rate in rates.items()
    ]
    ax.set_title(shorten(", ".join(yields), 38), fontsize=9, fontweight="normal")
