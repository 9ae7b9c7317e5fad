"""A figure of ordinary axes under a title, as wide as the chain's other pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy

from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.furniture import NOTE
from rfcascade.reporting.figures.sheet import WIDTH_PT, Pen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLE, _EDGE_PT = Pen(13, bold=True), 10.0


def titled_figure(title: str, note: str, body_in: float) -> Figure:
    """An empty figure with a title and a note, and `body_in` inches below them for axes."""
    room_pt = WIDTH_PT - 2 * _EDGE_PT
    lines = [
        (_TITLE.fitted(title, room_pt), _TITLE),
        *((line, NOTE) for line in NOTE.wrapped(note, room_pt, 3) if line),
    ]
    height_in = body_in + (_EDGE_PT + sum(pen.leading + 1 for _, pen in lines)) / 72
    figure = canvas.new_figure(WIDTH_PT / 72, height_in, constrained=False)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, body_in / height_in), w_pad=0.1, h_pad=0.07))
    top_pt = _EDGE_PT
    for text, pen in lines:
        place = offset_copy(figure.transFigure, figure, _EDGE_PT, -top_pt, "points")
        weight = "bold" if pen.bold else "normal"
        figure.text(0, 1, text, transform=place, va="top", size=pen.size, color=pen.colour, weight=weight)
        top_pt += pen.leading + 1
    return figure
