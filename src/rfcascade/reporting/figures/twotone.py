"""The two-tone plots: the output spectrum, the intercept lines, and IM3 suppression against drive."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.errors import InputError
from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import BLUE, CYCLE, GREEN, GREY, INK, VERMILION
from rfcascade.reporting.figures.panels import titled_figure
from rfcascade.reporting.twotone_curves import Plot, Series, plots
from rfcascade.reporting.views.twotone import title

_COLOURS = {
    "fundamental": BLUE,
    "im3": VERMILION,
    "floor": GREEN,
    "intercept": INK,
    "limit": GREY,
    "trace": "#8A949E",
}
_DASHES = ("-", "--", "-.", ":")


@canvas.styled()
def plot_twotone(result: TwoToneResult) -> Figure:
    """A matplotlib figure of a two-tone result: the output spectrum, the intercept lines and IM3 suppression."""
    shown = plots(result)
    if not shown:
        raise InputError("there is nothing to plot; give levels or an intercept, or drop --plot")
    figure = titled_figure(title(result), 7.7 if len(shown) == 3 else 4.9, width_in=10.0)
    draw_panels(figure, shown)
    return figure


def draw_panels(figure: FigureBase, panels: Sequence[Plot]) -> None:
    """Side by side, or the first of three above the other two."""
    stacked = len(panels) == 3
    layout = "AA;BC" if stacked else "AB"[: len(panels)]
    axes = figure.subplot_mosaic(layout, height_ratios=(3, 4) if stacked else None)
    for letter, panel in zip("ABC", panels, strict=False):
        _draw(axes[letter], panel, wide=stacked and letter == "A")


def _draw(ax: Axes, plot: Plot, *, wide: bool) -> None:
    ax.set(xlabel=plot.x_label, ylabel=plot.y_label, xlim=plot.x_range, ylim=plot.y_range)
    ax.set_title(plot.title)
    ax.grid(axis="y" if plot.x_ticks else "both")
    if plot.x_ticks:
        slanted = plot.key == "devices" and sum(len(name) + 2 for _, name in plot.x_ticks) > 36
        names = [shorten(name, 15) if plot.key == "devices" else name for _, name in plot.x_ticks]
        ax.set_xticks([x for x, _ in plot.x_ticks], names)
        if slanted:
            for label in ax.get_xticklabels():
                label.set_fontsize(8)
                label.set(rotation=45 if len(names) <= 10 else 90, ha="right", va="center", rotation_mode="anchor")
    drawn = [(_draw_series(ax, series, index, plot), series.label) for index, series in enumerate(plot.series)]
    if labelled := [(artist, shorten(label, 20)) for artist, label in drawn if label]:
        artists, labels = zip(*labelled, strict=True)
        # Outside the axes, where it can hide no reading: beside the title, or else below the axis label.
        beside_title = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 4, "borderaxespad": 0.1}
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 2, "borderaxespad": 4.4}
        where: dict[str, Any] = beside_title if plot.key == "devices" or wide else below
        ax.legend(artists, labels, fontsize=8, columnspacing=1.2, handletextpad=0.5, **where)


def _draw_series(ax: Axes, series: Series, index: int, plot: Plot) -> Artist:
    is_device = series.role == "device"
    colour = CYCLE[index % len(CYCLE)] if is_device else _COLOURS[series.role]
    if series.style in ("line", "dashed"):
        dashes = _DASHES[index % len(_DASHES)] if is_device else "-" if series.style == "line" else "--"
        width = 0.8 if series.role == "trace" else 1.5 if series.style == "line" else 1.1
        (artist,) = ax.plot(series.x, series.y, color=colour, linestyle=dashes, linewidth=width)
    else:
        if series.style == "stems":
            ax.vlines(series.x, plot.y_range[0], series.y, color=colour, linewidth=2.5)
        marker = {"intercept": "D", "im3": "s"}.get(series.role, "o")
        face = "white" if series.style == "hollow" else colour
        size = 5.5 if len(series.x) < 5 else 3.8
        (artist,) = ax.plot(series.x, series.y, marker, color=colour, markerfacecolor=face, markersize=size, mew=0.9)
    # Each note goes to the side that its plot's lines leave free.
    side = {"intercept": "right", "suppression": "left"}.get(plot.key, "center")
    offset = {"right": (-7, 3), "left": (6, 4), "center": (0, 6)}[side]
    for x, y, note in zip(series.x, series.y, series.notes, strict=False):
        ax.annotate(note, (x, y), offset, textcoords="offset points", ha=side, va="bottom", fontsize=8.5)
    return artist
