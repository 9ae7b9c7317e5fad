"""An axes used as a sheet of paper, on which labels find room for themselves.

Everything but the axis labels lies inside the one axes: its limits are stretched so that the data fills only a part of
it, and headings and notes take the rest. So a picture fits a caller's axes under any layout, needs no layout engine of
its own, and leaves data coordinates to whoever wants to draw more.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.canvas import WIDTH_PT
from rfcascade.reporting.figures.lettering import Pen
from rfcascade.reporting.figures.palette import FAINT, INK
from rfcascade.reporting.layout.symbols import SYMBOLS, Point

Align = Literal["left", "center", "right"]

_EDGE_PT = 12.0
#: In a caller's axes smaller than this, everything shrinks, but no further than stays readable.
_ROOMY_PT, _LEAST_SCALE = (540.0, 350.0), 0.7
_ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: Box) -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def holds(self, other: Box) -> bool:
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top <= other.bottom <= self.bottom
        )


class Spot(NamedTuple):
    """A place for a label. `lift` is 1 if it stands on the point, 0 if it hangs from it, and a half for beside it."""

    x: float
    y: float
    align: Align = "center"
    lift: float = 0.5


class Sheet:
    """Lengths are points, from the top left corner, before `scale` shrinks them for a small axes."""

    def __init__(self, ax: Axes | None = None, *, left_pt: float = _EDGE_PT, bottom_pt: float = _EDGE_PT) -> None:
        self._margins_pt = (left_pt, bottom_pt)
        self.ax = ax or canvas.new_figure(WIDTH_PT / 72, 1, constrained=False).add_axes((0, 0, 1, 1))
        #: None while the sheet has a figure of its own, which grows to hold what is drawn.
        self.height: float | None = None
        self.scale, self.width = 1.0, WIDTH_PT - left_pt - _EDGE_PT
        if ax is not None:
            width_pt, height_pt = (dots * 72 / self.figure.dpi for dots in ax.bbox.size)
            self.scale = max(min(width_pt / _ROOMY_PT[0], height_pt / _ROOMY_PT[1], 1.0), _LEAST_SCALE)
            self.width, self.height = width_pt / self.scale, height_pt / self.scale
        #: The part that the data fills, once `frame` has set it.
        self.area = Box(0, 0, self.width, 0)
        self._to_data = Affine2D()
        self._transform = self._to_data + self.ax.transData
        self._taken: list[Box] = []
        self._segments = np.empty((0, 2, 2))

    @property
    def figure(self) -> Figure:
        figure = self.ax.figure
        while not isinstance(figure, Figure):
            figure = figure.figure
        return figure

    # The frame

    def frame(self, area: Box, height: float, x_range: Point, y_range: Point) -> None:
        """Fix the sheet's height, and let these ranges of data fill `area`."""
        if self.height is None:
            left_pt, bottom_pt = self._margins_pt
            total_pt = height + bottom_pt + _EDGE_PT
            self.figure.set_size_inches(WIDTH_PT / 72, total_pt / 72)
            self.ax.set_position((left_pt / WIDTH_PT, bottom_pt / total_pt, self.width / WIDTH_PT, height / total_pt))
        self.height, self.area = height, area
        across = (x_range[1] - x_range[0]) / (area.right - area.left)
        down = (y_range[0] - y_range[1]) / (area.bottom - area.top)
        self._to_data.translate(-area.left, -area.top).scale(across, down).translate(x_range[0], y_range[1])
        (left, top), (right, bottom) = self._to_data.transform([(0, 0), (self.width, height)])
        self.ax.set(xlim=(left, right), ylim=(bottom, top), facecolor="white")

    def frame_plain(self, height: float) -> None:
        """Fix the height of a sheet that has no axis."""
        self.frame(Box(0, 0, self.width, height), height, (0, self.width), (height, 0))
        self.ax.set_axis_off()

    def level_axis(self, label: str, y_range: Point) -> None:
        """The y axis, beside the data alone."""
        ax, area, (low, high) = self.ax, self.area, y_range
        locator = MaxNLocator(max(int((area.bottom - area.top) / 20), 2), steps=[1, 2, 5, 10])
        ax.set_yticks([tick for tick in locator.tick_values(low, high) if low <= tick <= high])
        ax.set_ylabel(label, y=1 - (area.top + area.bottom) / 2 / (self.height or 1), fontsize=9.5 * self.scale)
        ax.tick_params(labelsize=9 * self.scale, length=3)
        ax.minorticks_off()
        ax.grid(visible=False)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines["left"].set_bounds(low, high)

    def grid(self, *, vertical: bool = False) -> None:
        """Lines across `area` from the ticks. They break for the labels that are there, so they come last."""
        lines: list[list[Point]] = []
        for _, y in self.at([(0, tick) for tick in self.ax.get_yticks()] or np.empty((0, 2))):
            gaps = [(box.left, box.right) for box in self._taken if box.top < y < box.bottom]
            lines += [[(start, y), (end, y)] for start, end in _between(0, self.width, gaps)]
        for x, _ in self.at([(tick, 0) for tick in self.ax.get_xticks()]) if vertical else ():
            gaps = [(box.top, box.bottom) for box in self._taken if box.left < x < box.right]
            lines += [[(x, start), (x, end)] for start, end in _between(self.area.top, self.area.bottom, gaps)]
        self.lines(lines, FAINT, 0.7, zorder=0.5)

    def at(self, points: Any) -> Any:
        """Where data lies on the sheet."""
        return self._to_data.inverted().transform(points)

    # Drawing

    def text(self, spot: Spot, text: str, pen: Pen, **style: Any) -> None:
        box = _box_at(spot, pen.width(text), pen.leading)
        self._taken.append(box)
        self._set(spot.x, box.top + pen.size, text, pen, ha=spot.align, **style)

    def upright(self, x: float, top: float, text: str, pen: Pen) -> None:
        """Text that reads upwards and ends at `top`."""
        self._set(x + 0.35 * pen.size, top, text, pen, ha="right", rotation=90, rotation_mode="anchor")

    def paragraph(self, x: float, top: float, lines: Iterable[str], pen: Pen, align: Align = "left") -> float:
        """Set lines downwards, and return where they end."""
        for line in lines:
            self.text(Spot(x, top, align, 0), line, pen)
            top += pen.leading
        return top

    def _set(self, x: float, baseline: float, text: str, pen: Pen, **style: Any) -> None:
        artist = Text(x, baseline, text, color=pen.colour, size=pen.size * self.scale, weight=pen.weight, **style)
        artist.set(transform=self._transform, zorder=6, clip_on=False)
        canvas.use_fallback_fonts(artist)
        self.ax.add_artist(artist)

    def lines(self, lines: Sequence[Any], colour: str, width: float, *, zorder: float = 2, **style: Any) -> None:
        collection = LineCollection(lines, colors=colour, linewidths=width * self.scale, zorder=zorder, **style)
        collection.set(transform=self._transform, clip_on=False)
        self.ax.add_collection(collection, autolim=False)

    def boxes(self, boxes: Iterable[Box], colour: str, *, zorder: float = 0.2) -> None:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in boxes]
        collection = PolyCollection(corners, facecolors=colour, linewidths=0, zorder=zorder, transform=self._transform)
        self.ax.add_collection(collection, autolim=False)

    def stroke(self, points: Sequence[Point], **style: Any) -> None:
        """One line with its markers, on the sheet."""
        x, y = zip(*points, strict=True)
        self.ax.add_artist(Line2D(x, y, transform=self._transform, clip_on=False, **self._scaled(style)))

    def wires(self, lines: Iterable[Sequence[Point]], width: float = 1.0) -> None:
        """Level and upright lines. A stretch that several share is drawn once, or it would look heavier."""
        spans: dict[tuple[bool, float], list[Point]] = {}
        for (x0, y0), (x1, y1) in (sorted(pair) for line in lines for pair in pairwise(line)):
            spans.setdefault((x0 == x1, x0 if x0 == x1 else y0), []).append((y0, y1) if x0 == x1 else (x0, x1))
        segments = [
            [(across, end) if upright else (end, across) for end in span]
            for (upright, across), each in spans.items()
            for span in _merged(each)
        ]
        self.lines(segments, INK, width, zorder=2.8, capstyle="projecting")

    def plot(self, lines: Iterable[Sequence[Point]], **style: Any) -> None:
        """Lines in data coordinates, cut off at the edge of `area`. Labels keep clear of them."""
        lines = list(lines)
        (artist,) = self.ax.plot(*zip(*_joined(lines), strict=True), scalex=False, scaley=False, **self._scaled(style))
        artist.set_clip_box(
            TransformedBbox(Bbox.from_extents(0, self.area.top, self.width, self.area.bottom), self._transform)
        )
        if style.get("linestyle") != "none":
            self.avoid(map(self.at, lines))

    def _scaled(self, style: dict[str, Any]) -> dict[str, Any]:
        sizes = {"linewidth": 1.5, "markersize": 5.0, "markeredgewidth": 1.0}
        return {"zorder": 3, **style, **{key: style.get(key, size) * self.scale for key, size in sizes.items()}}

    def symbols(self, placed: Sequence[tuple[str, Point, str]], radius: float, colour: str = INK) -> None:
        """Block symbols, each with its centre and its fill. They keep their shape if the axes is resized."""
        outlines = [Path(SYMBOLS[name].outline, closed=True) for name, _, _ in placed]
        strokes = [Path.make_compound_path(*map(Path, SYMBOLS[name].strokes)) for name, _, _ in placed]
        line_width = min(0.085 * radius + 0.2, 1.2) * self.scale
        for paths, fills in ((outlines, [fill for _, _, fill in placed]), (strokes, "none")):
            collection = PathCollection(paths, [(radius * self.scale) ** 2], facecolors=fills, edgecolors=colour)
            collection.set(offsets=[centre for _, centre, _ in placed], offset_transform=self._transform)
            collection.set(transform=Affine2D(), linewidth=line_width, zorder=4, clip_on=False, joinstyle="round")
            self.ax.add_collection(collection, autolim=False)

    def arrow(self, start: Point, end: Point, colour: str) -> None:
        """A span with a head at each end."""
        tail, tip = np.array(start), np.array(end)
        lines = [[tail, tip]]
        if (length := float(np.hypot(*(tip - tail)))) > 4:
            along = (tip - tail) / length * min(5, length / 3)
            across = along[::-1] * (0.55, -0.55)
            lines += [
                [point + back + across, point, point + back - across] for point, back in ((tail, along), (tip, -along))
            ]
        self.lines(lines, colour, 1.3, zorder=5)
        self.avoid(lines)

    # Finding room

    def avoid(self, lines: Iterable[Iterable[Any]]) -> None:
        segments = np.array([pair for line in lines for pair in pairwise(line)]).reshape(-1, 2, 2)
        self._segments = np.concatenate([self._segments, segments])

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def label(self, lines: Sequence[tuple[str, Pen]], spots: Iterable[Spot], *, needed: bool = False) -> bool:
        """Set a label at the first free spot in `area`. One that is `needed` may cover lines, but never text."""
        width, height = max(pen.width(text) for text, pen in lines), sum(pen.leading for _, pen in lines)
        inside = self.area._replace(left=2, right=self.width)
        boxes = ((spot, _box_at(spot, width, height)) for spot in spots)
        free = [(spot, box) for spot, box in boxes if inside.holds(box) and self.is_free(box)]
        found = next((place for place in free if not self._crossed(place[1])), None)
        if found is None and needed and free:
            found = free[0]
            self.boxes([found[1]], "#FFFFFFE6", zorder=4.5)
        if found is None:
            return False
        spot, top = found[0], found[1].top
        for text, pen in lines:
            top = self.paragraph(spot.x, top, [text], pen, spot.align)
        return True

    def is_free(self, box: Box) -> bool:
        return not any(map(box._replace(left=box.left - 2, right=box.right + 2).meets, self._taken))

    def _crossed(self, box: Box) -> bool:
        """Whether a line passes through a box: the stretches of it within the box's width and height then overlap."""
        start, step = self._segments[:, 0], self._segments[:, 1] - self._segments[:, 0]
        step = np.where(step == 0, 1e-9, step)
        near, far = (np.array(box[:2]) - start) / step, (np.array(box[2:]) - start) / step
        enters, leaves = np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)
        return bool(np.any(np.maximum(enters, 0) <= np.minimum(leaves, 1)))


def _box_at(spot: Spot, width: float, height: float) -> Box:
    left, top = spot.x - _ANCHORS[spot.align] * width, spot.y - spot.lift * height
    return Box(left, top, left + width, top + height)


def _joined(lines: Iterable[Sequence[Point]]) -> list[Point]:
    """Several lines as one, with a break between each two."""
    return [point for line in lines for point in (*line, (np.nan, np.nan))][:-1]


def _merged(spans: Iterable[Point]) -> list[Point]:
    merged: list[Point] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], high))
        else:
            merged.append((low, high))
    return merged


def _between(start: float, end: float, gaps: Iterable[Point]) -> list[Point]:
    """What is left of a span without its gaps."""
    merged = _merged([(-np.inf, start), *gaps, (end, np.inf)])
    return [(before[1], after[0]) for before, after in pairwise(merged)]


def around(x: float, y: float, gap: float = 6.0) -> list[Spot]:
    """The places beside a point."""
    return [
        Spot(x - gap, y - gap / 2, "right", 1),
        Spot(x + gap, y + gap / 2, "left", 0),
        Spot(x, y - gap, "center", 1),
        Spot(x, y + gap, "center", 0),
        Spot(x - 1.5 * gap, y, "right"),
        Spot(x + 1.5 * gap, y, "left"),
        Spot(x + gap, y - gap / 2, "left", 1),
        Spot(x - gap, y + gap / 2, "right", 0),
    ]
