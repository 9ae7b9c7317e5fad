"""The level diagram: signal, noise and IM3 along the chain, beneath each stage's limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

from matplotlib.collections import PolyCollection

from rfcascade.analyses.budget import Result
from rfcascade.reporting.figures import canvas, header_footer
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.header_footer import Entry, Footer
from rfcascade.reporting.figures.lettering import SMALL, Pen
from rfcascade.reporting.figures.palette import GREY, INK, STRIPE, STRONG, TRACES, fills
from rfcascade.reporting.figures.sheet import Box, Sheet, Spot, around
from rfcascade.reporting.figures.stage_strip import Strip
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.layout.levels import Headroom, LevelDiagram, Trace, level_diagram
from rfcascade.reporting.layout.symbols import Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Style = dict[str, Any]

_LIMITS: dict[str, Entry] = {
    "p1db": Entry(
        "Stage P1dB, in to out", {"color": STRONG["compression"], "linewidth": 1.5, "solid_capstyle": "butt"}
    ),
    "full_scale": Entry("ADC full scale", {"color": INK, "linewidth": 1.6, "marker": "s", "markersize": 4.5}),
    "ip3": Entry(
        "Stage IP3, in to out",
        {"color": STRONG["linearity"], "linewidth": 0.9, "marker": "D", "markersize": 3.6, "markerfacecolor": "white"},
    ),
}
_MODE_COLOURS, _MODE_MARKERS = ("#A87100", INK, "#B0558C", "#2F93CC"), "os^vPX*"
_BAND, _ALARM = "#B5D7EB", "#C1121F"
_PLOT_HEIGHT = 236.0
#: The room that the first and last labels need beyond the chain's ends, and a column for labels of its own.
_END_ROOM, _LABELLED_PITCH = 20.0, 40.0


@canvas.styled()
def plot_levels(result: Result, *, ax: Axes | None = None, compare: Iterable[str | Result] = ()) -> Figure:
    """The level diagram of a result of `analyze`, as a matplotlib figure; with `ax`, drawn in that axes.

    `compare` overlays other modes of the chain, given by name or as results. In the axes, y is the level in dBm, and x
    counts the stages from 0.
    """
    require_budget(result)
    diagram = level_diagram(result, [compare] if isinstance(compare, str) else list(compare))
    sheet = Sheet(ax, left_pt=52)
    pitch = _frame(sheet, diagram, result.mode)
    _columns(sheet, diagram, pitch)
    _traces(sheet, diagram, pitch)
    _limits(sheet, diagram, pitch)
    if diagram.headroom:
        sheet.arrow(*_headroom_ends(sheet, diagram.headroom), _headroom_colour(diagram.headroom))
    _labels(sheet, diagram, pitch)
    sheet.grid()
    return sheet.figure


def _frame(sheet: Sheet, diagram: LevelDiagram, mode: str) -> float:
    """Draw all that surrounds the plot, leaving out what a low axes has no room for. Return the width of a column."""
    (first, last), room = diagram.x_range, sheet.height or 600.0
    inset = max(_END_ROOM - 0.3 * sheet.width / (last - first), 0)
    pitch = (sheet.width - 2 * inset) / (last - first)
    top = header_footer.heading(sheet, diagram.title, diagram.conditions if room > 280 else "")
    if room > 320:
        top = header_footer.headline(sheet, top + 6, diagram.figures)
    top = Strip(sheet, diagram.grid, inset - first * pitch, pitch, 0.27 * room).draw(top + 9, diagram.dominant) + 4
    footer = Footer(sheet, _legend(diagram, mode), diagram.notes, max(int((0.55 * room - top) / 12), 1))
    bottom = top + _PLOT_HEIGHT if sheet.height is None else max(sheet.height - footer.height - 6, top + 20)
    area = Box(inset, top, sheet.width - inset, bottom)
    sheet.frame(area, sheet.height or bottom + 6 + footer.height, diagram.x_range, diagram.y_range)
    sheet.level_axis("Level (dBm)", diagram.y_range)
    sheet.ax.set_xticks([])
    sheet.ax.spines["bottom"].set_visible(False)
    sheet.lines([[(0, bottom), (sheet.width, bottom)]], GREY, 0.8)
    footer.draw(bottom + 6)
    return pitch


def _mode_styles(diagram: LevelDiagram) -> dict[str, Style]:
    names = dict.fromkeys(trace.compared for trace in diagram.traces if trace.compared is not None)
    return {
        name: {"color": colour, "marker": marker, "linewidth": 1.2, "markerfacecolor": "white", "markersize": 4.5}
        for name, colour, marker in zip(names, cycle(_MODE_COLOURS), cycle(_MODE_MARKERS))
    }


def _legend(diagram: LevelDiagram, mode: str) -> Iterator[Entry]:
    modes = _mode_styles(diagram)
    shown = {trace.kind: trace.label for trace in reversed(diagram.traces) if not trace.clipped}
    if modes:
        shown["signal"] += f", {mode}"
    yield from (Entry(shown[kind], style) for kind, style in TRACES.items() if kind in shown)
    if diagram.band:
        yield Entry("Tolerance", {"color": _BAND, "linewidth": 7, "solid_capstyle": "butt"})
    yield from (entry for kind, entry in _LIMITS.items() if any(limit.kind == kind for limit in diagram.limits))
    yield from (Entry(name, style) for name, style in modes.items())


def _columns(sheet: Sheet, diagram: LevelDiagram, pitch: float) -> None:
    """Stripes that lead the eye from a symbol down to its levels, tinted for the dominant stages."""

    wide = pitch >= _LABELLED_PITCH

    def stripe(column: int) -> Box:
        x, half = sheet.at((column, 0))[0], max((0.4 if wide else 0.5) * pitch, 1.5)
        return sheet.area._replace(left=x - half, right=x + half)

    tints = fills(diagram.dominant)
    tinted = {block.column: tints[block.name] for block in diagram.grid.blocks if block.name in tints}
    if pitch > 10:
        columns = range(0, diagram.grid.columns, 1 if wide else 2)
        sheet.boxes((stripe(column) for column in columns if column not in tinted), STRIPE)
    for column, tint in tinted.items():
        sheet.boxes([stripe(column)], tint + ("70" if pitch > 10 else "FF"))


def _traces(sheet: Sheet, diagram: LevelDiagram, pitch: float) -> None:
    if diagram.band:
        # The edges close the seams between the pieces.
        band = PolyCollection(diagram.band, facecolors=_BAND, edgecolors=_BAND, linewidths=0.4, zorder=1.8)
        sheet.ax.add_collection(band, autolim=False)
        sheet.avoid(map(sheet.at, diagram.band))
    modes = _mode_styles(diagram)
    for trace in diagram.traces:
        if trace.clipped:
            continue
        style = TRACES[trace.kind]
        if trace.compared is None:
            thinner = 0.6 if pitch < 5 or len(trace.lines) > 4 else 1.0
            sheet.plot(trace.lines, **style | {"linewidth": thinner * style["linewidth"]}, label=trace.label)
            continue
        mode = modes[trace.compared]
        sheet.plot(trace.lines, **style | mode | {"marker": "none", "zorder": 3.6})
        sheet.plot([trace.points[:: int(16 / pitch) + 1]], **mode, linestyle="none", zorder=3.7)


def _top_dbm(diagram: LevelDiagram) -> float:
    """Where the pointers to limits above the scale stand."""
    low, high = diagram.y_range
    return high - 0.03 * (high - low)


def _limits(sheet: Sheet, diagram: LevelDiagram, pitch: float) -> None:
    for kind, (_, style) in _LIMITS.items():
        limits = [limit for limit in diagram.limits if limit.kind == kind]
        if lines := [limit.line for limit in limits if not limit.clipped]:
            sheet.plot(lines, **style | {"marker": "none", "linewidth": style["linewidth"] * (1 if pitch > 5 else 0.4)})
            if "marker" in style and pitch > 5:
                size = style["markersize"] * min(pitch / 30, 1)
                ends = [point for line in lines for point in (line[0], line[-1])]
                sheet.plot([ends], **style | {"linestyle": "none", "markersize": size, "markeredgewidth": size / 4})
        if above := [(limit.x, _top_dbm(diagram)) for limit in limits if limit.clipped]:
            sheet.plot([above], color=style["color"], marker="^", linestyle="none")


def _headroom_ends(sheet: Sheet, headroom: Headroom) -> tuple[Point, Point]:
    return sheet.at((headroom.x, headroom.signal_dbm)), sheet.at((headroom.x, headroom.ceiling_dbm))


def _headroom_colour(headroom: Headroom) -> str:
    return _ALARM if headroom.headroom_db < 0 else INK


def _headroom_label(sheet: Sheet, headroom: Headroom) -> None:
    """In full beside the arrow, or else in brief; failing that further off, and only at last over the lines."""
    (x, signal), (_, ceiling) = _headroom_ends(sheet, headroom)
    colour, over = _headroom_colour(headroom), headroom.headroom_db < 0
    pen, bold = Pen(SMALL, colour), Pen(SMALL, colour, bold=True)
    full, brief = (
        [("Overdriven" if over else words, pen), (amount, bold), (f"at {pen.fitted(headroom.stage, room)}", pen)]
        for words, amount, room in (
            ("Tightest headroom", headroom.label, 100),
            ("Headroom", f"{number(abs(headroom.headroom_db))} dB", 60),
        )
    )

    def spots(beyond: int) -> list[Spot]:
        steps = range(0, int(abs(signal - ceiling) / 2) + beyond, 4)
        heights = ((signal + ceiling) / 2 + side * step for step in steps for side in (1, -1))
        return [spot for y in heights for spot in (Spot(x - 6, y, "right"), Spot(x + 6, y, "left"))]

    # The arrow itself points out the stage, so its name is the first thing to go.
    tries = ((full, 30), (brief, 30), (full, 64), (brief[:2], 30))
    if not any(sheet.label(lines, spots(beyond)) for lines, beyond in tries):
        sheet.label(brief[:2], spots(64), needed=True)


def _im3_pointer(sheet: Sheet, diagram: LevelDiagram) -> None:
    """Say, in the corner, where an IM3 line that ends below the scale would be."""
    for trace in diagram.traces:
        if trace.kind == "im3" and trace.compared is None and trace.points[-1][1] < diagram.y_range[0]:
            text = f"IM3 {number(trace.points[-1][1])} dBm ▼"
            spots = [Spot(sheet.width - 3, sheet.area.bottom - lift, "right", 1) for lift in (2, 16, 30)]
            sheet.label([(text, Pen(SMALL, TRACES["im3"]["color"]))], spots)


def _labels(sheet: Sheet, diagram: LevelDiagram, pitch: float) -> None:
    """Write what there is room for, the most telling first."""
    traces = [(trace, _unmistakable(trace.points)) for trace in diagram.traces if not trace.clipped]
    ends: dict[tuple[str, Point], Trace] = {}
    for trace, points in traces:
        for point in (*points[-1:], *points[:1]):
            ends.setdefault((trace.kind, point), trace)
    for (_, point), trace in ends.items():
        _value(sheet, diagram, trace, point, end=True)
    if diagram.headroom:
        _headroom_label(sheet, diagram.headroom)
    _im3_pointer(sheet, diagram)
    for kind in _LIMITS:
        _limit_values(sheet, diagram, kind, pitch)
    for trace, points in traces:
        for point in points[1:-1] if pitch >= _LABELLED_PITCH and trace.compared is None else ():
            _value(sheet, diagram, trace, point, end=False)


def _unmistakable(points: Iterable[Point]) -> list[Point]:
    """One point for each column, unless parallel stages differ there: a number could be taken for the wrong one's."""
    levels: dict[float, list[float]] = {}
    for x, y in points:
        levels.setdefault(x, []).append(y)
    return sorted((x, each[0]) for x, each in levels.items() if max(each) - min(each) < 0.05)


def _value(sheet: Sheet, diagram: LevelDiagram, trace: Trace, point: Point, *, end: bool) -> None:
    style = TRACES[trace.kind] if trace.compared is None else _mode_styles(diagram)[trace.compared]
    pen = Pen(SMALL, style["color"], bold=end and trace.kind == "signal")
    x, y = sheet.at(point)
    sides = [1, -1] if trace.kind == "signal" else [-1, 1]
    # Never beyond a neighbouring line, whose level it would seem to be.
    others = (level for other in diagram.traces if other is not trace for at, level in other.points if at == point[0])
    gaps = [y - sheet.at((point[0], level))[1] for level in others]
    sides = [side for side in sides if not any(0 < side * gap < 8 for gap in gaps)]
    shifts = (0, 4, -4, 8, -8) if end else (0, 3, -3)
    spots = [
        Spot(x + shift, y - side * gap, "center", side > 0) for side in sides for gap in (2.5, 6) for shift in shifts
    ]
    if sheet.area.top <= y <= sheet.area.bottom:
        sheet.label([(number(point[1]), pen)], [*spots, *(around(x, y, 7) if end and len(sides) == 2 else ())])


def _limit_values(sheet: Sheet, diagram: LevelDiagram, kind: str, pitch: float) -> None:
    limits = [limit for limit in diagram.limits if limit.kind == kind]
    pen = Pen(SMALL, _LIMITS[kind].style["color"])

    def write(level_dbm: float, spots: Iterable[Spot]) -> None:
        sheet.label([(number(level_dbm, signed=abs(level_dbm) >= 0.05).removesuffix(".0"), pen)], spots)

    for column, level_dbm in _unmistakable((limit.x, limit.level_dbm) for limit in limits if limit.clipped):
        x, y = sheet.at((column, _top_dbm(diagram)))
        write(level_dbm, [Spot(x + 6, y, "left"), Spot(x - 6, y, "right")] if pitch > 10 else [])
    if pitch < _LABELLED_PITCH:
        return
    # IP3 lies above P1dB, so their numbers go on the outsides of the pair.
    side = 1 if kind == "ip3" else -1
    for end, inwards in ((0, 1),) if kind == "full_scale" else ((0, 1), (-1, -1)):
        for point in _unmistakable(limit.line[end] for limit in limits if not limit.clipped):
            x, y = sheet.at(point)
            over = [Spot(x + inwards * shift, y - 3 * side, "center", side > 0) for shift in (6, 2, -2, -6, -10)]
            write(point[1], [*over, Spot(x - 4 * inwards, y, "right" if inwards > 0 else "left")])
