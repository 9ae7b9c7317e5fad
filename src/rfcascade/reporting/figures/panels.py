"""A picture made of ordinary matplotlib axes: the title above them, their grid, and the legend below."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy

from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.lettering import NOTE, TITLE, shorten
from rfcascade.reporting.figures.palette import GREY
from rfcascade.reporting.scales import Scale

#: Keeps a label legible where it crosses a curve.
HALO = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
_EDGE_PT = 10.0


def titled_figure(title: str, body_in: float, *, note: str = "", width_in: float = canvas.WIDTH_PT / 72) -> Figure:
    """An empty figure with a title and a note, and `body_in` inches below them for axes."""
    room_pt = 72 * width_in - 2 * _EDGE_PT
    lines = [(TITLE.fitted(title, room_pt), TITLE), *((line, NOTE) for line in NOTE.wrapped(note, room_pt, 3) if line)]
    height_in = body_in + (_EDGE_PT + sum(pen.leading + 1 for _, pen in lines)) / 72
    figure = canvas.new_figure(width_in, height_in, constrained=False)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, body_in / height_in), w_pad=0.1, h_pad=0.07))
    top_pt = _EDGE_PT
    for text, pen in lines:
        place = offset_copy(figure.transFigure, figure, _EDGE_PT, -top_pt, "points")
        # As the suptitle, a caller can read or replace it.
        artist = figure.suptitle(text, x=0, y=1) if pen is TITLE else figure.text(0, 1, text)
        artist.set(transform=place, ha="left", va="top", size=pen.size, color=pen.colour, weight=pen.weight)
        top_pt += pen.leading + 1
    return figure


def grid_shape(count: int) -> tuple[int, int]:
    """The rows and columns that hold `count` panels most evenly."""
    rows = math.ceil(count / (3 if count in (4, 9) else 4))
    return rows, math.ceil(count / rows)


def add_grid(figure: Figure | SubFigure, count: int) -> list[Axes]:
    rows, columns = grid_shape(count)
    grid = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(grid[divmod(number, columns)]) for number in range(count)]


def set_title(ax: Axes, label: str, scale: Scale) -> None:
    """A long label takes two lines, or it would run into the next panel."""
    ax.set_title(textwrap.fill(scale.titled(shorten(label, 40)), 26))


def explain_empty(ax: Axes, reason: str) -> None:
    """Say, in its middle, why a panel has nothing to show."""
    ax.text(0.5, 0.5, reason, transform=ax.transAxes, ha="center", color=GREY, bbox=HALO)


def legend_below(figure: Figure, handles: Sequence[Artist]) -> None:
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
