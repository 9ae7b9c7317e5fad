"""The block diagram: the stage graph with each stage's own figures, folded into bands as text is into lines."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rfcascade.analyses.budget import Result
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.own import own_figures
from rfcascade.errors import InputError
from rfcascade.reporting.figures import canvas, header_footer
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.header_footer import Footer
from rfcascade.reporting.figures.lettering import NOTE, SMALL, Pen
from rfcascade.reporting.figures.palette import GREY, INK, STRONG, fills
from rfcascade.reporting.figures.sheet import Sheet
from rfcascade.reporting.layout import captions
from rfcascade.reporting.layout.blocks import Block, BlockDiagram, block_diagram
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.layout.symbols import Point
from rfcascade.reporting.views.budget import conditions, title
from rfcascade.reporting.wording import frequency_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RADIUS, _MARGIN, _WIDEST_COLUMN = 14.0, 12.0, 120.0
_MOST_COLUMNS = 8
#: The rows that a page holds with figures under each symbol, and with names alone.
_DETAILED_ROWS, _MOST_ROWS = 6, 12
_Caption = list[tuple[str, Pen]]


class _Band(NamedTuple):
    """The part of the grid that is drawn across the page once."""

    columns: range
    blocks: list[Block]
    rows: int


@canvas.styled()
def plot_blocks(result: Result) -> Figure:
    """The block diagram of the chain behind a result of `analyze`, with all its branches."""
    require_budget(result)
    grid, sheet = block_diagram(result), Sheet()
    top = header_footer.heading(sheet, title(result), conditions(result))
    top = header_footer.headline(sheet, top + 6, captions.headline(result)) + 14
    bands = _bands(grid)
    shown = _within_page(bands)
    detailed = sum(band.rows for band in bands) <= _DETAILED_ROWS
    painter = _Painter(sheet, result, grid, len(bands[0].columns), detailed=detailed)
    for earlier, band in pairwise([shown[0], *shown]):
        if band.columns.start > earlier.columns.stop:
            top = sheet.paragraph(sheet.width / 2, top - 6, ["· · ·"], Pen(12, bold=True), "center") + 6
        top = painter.draw(band, top)
    footer = Footer(sheet, (), list(_notes(result, grid, shown, detailed=detailed)))
    footer.draw(top - 8)
    sheet.frame_plain(top - 8 + footer.height)
    return sheet.figure


def _bands(grid: BlockDiagram) -> list[_Band]:
    across = math.ceil(grid.columns / math.ceil(grid.columns / _MOST_COLUMNS))
    members: list[list[Block]] = [[] for _ in range(0, grid.columns, across)]
    rows = [1] * len(members)
    for block in grid.blocks:
        if block.row < _MOST_ROWS:
            members[block.column // across].append(block)
    for wire in grid.wires:
        lowest = min(int(max(row for _, row in wire.points)) + 1, _MOST_ROWS)
        for count in range(int(wire.points[0][0]) // across, int(wire.points[-1][0]) // across + 1):
            rows[count] = max(rows[count], lowest)
    starts = range(0, grid.columns, across)
    return [
        _Band(range(start, min(start + across, grid.columns)), blocks, count)
        for start, blocks, count in zip(starts, members, rows, strict=True)
    ]


def _within_page(bands: Sequence[_Band]) -> list[_Band]:
    """As many bands from the start as a page holds, and the last."""
    shown = [bands[0]]
    for band in bands[1:-1]:
        if sum(each.rows for each in (*shown, band, bands[-1])) > _MOST_ROWS:
            break
        shown.append(band)
    return [*shown, *bands[1:][-1:]]


class _Painter:
    def __init__(self, sheet: Sheet, result: Result, grid: BlockDiagram, across: int, *, detailed: bool) -> None:
        self._sheet, self._result, self._grid, self._detailed = sheet, result, grid, detailed
        self._pitch = min((sheet.width - 2 * _MARGIN) / across, _WIDEST_COLUMN)
        self._left = (sheet.width - across * self._pitch) / 2
        self._radius = _RADIUS if detailed else 0.75 * _RADIUS
        self._marks = captions.marks(result)

    def draw(self, band: _Band, top: float) -> float:
        """Draw one band, and return where the next may start."""
        sheet, texts = self._sheet, {block: self._caption(block) for block in band.blocks}
        heights = [0.0] * band.rows
        for block, caption in texts.items():
            heights[block.row] = max(heights[block.row], sum(pen.leading for _, pen in caption))
        tops = list(accumulate((2 * self._radius + 14 + height for height in heights), initial=top))

        def place(column: float, row: float) -> Point:
            y = float(np.interp(row, range(len(tops)), tops))
            return self._left + (column - band.columns.start + 0.5) * self._pitch, y + self._radius

        self._wires(band, place)
        tints = fills(self._marks)
        for on_path, colour in ((True, INK), (False, GREY)):
            blocks = [block for block in band.blocks if block.on_path == on_path]
            if placed := [
                (each.symbol, place(each.column, each.row), tints.get(each.name, "white")) for each in blocks
            ]:
                sheet.symbols(placed, self._radius, colour)
        for block, caption in texts.items():
            x, y = place(block.column, block.row)
            y += self._radius + 3
            for text, pen in caption:
                y = sheet.paragraph(x, y, [text], pen, "center")
        return tops[-1]

    def _wires(self, band: _Band, place: Callable[[float, float], Point]) -> None:
        """The wires, cut at the band's ends. One that goes on in the next band ends in a ring, and starts in one."""
        first, last, lowest = band.columns.start - 0.5, band.columns.stop - 0.5, band.rows - 0.5
        overhang = 0.7 * _MARGIN / self._pitch

        def cut(x: float, y: float) -> Point:
            return first - overhang if x < first else last + overhang if x > last else x, min(y, lowest)

        segments = dict.fromkeys(
            (cut(*start), cut(*end))
            for wire in self._grid.wires
            for start, end in pairwise(wire.points)
            if start[0] < last and end[0] > first and min(start[1], end[1]) < lowest
        )
        rings = dict.fromkeys(point for pair in segments for point in pair if not first < point[0] < last)
        outputs = [(block.column, block.row) for block in band.blocks if block.is_output]
        ends = [((x, y), (x + 0.4, y)) for x, y in outputs]
        starts = [((-0.5, 0), (0, 0))] if band.columns.start == 0 else []
        self._sheet.wires([[place(*point) for point in pair] for pair in (*segments, *starts, *ends)])
        for points, marker, fill in ((rings, "o", "white"), ([end for _, end in ends], ">", INK)):
            if points:
                style = {"linestyle": "none", "marker": marker, "color": INK, "markerfacecolor": fill}
                self._sheet.stroke([place(*point) for point in points], **style)

    def _caption(self, block: Block) -> _Caption:
        room = self._pitch - 4 if self._grid.rows == 1 else 0.9 * self._pitch
        name = Pen(9.0, INK if block.on_path else GREY, bold=self._detailed)
        caption = [(line, name) for line in name.wrapped(block.name, room, 2)]
        if self._detailed:
            caption += [(NOTE.fitted(line, room), NOTE) for line in _figures(self._result, block)]
        for mark in self._marks:
            if mark.stage == block.name:
                pen = Pen(SMALL, STRONG[mark.kind], bold=mark.kind != "compression")
                caption += [(line, pen) for line in pen.wrapped(mark.label, room, 2)]
        return caption


def _figures(result: Result, block: Block) -> Iterator[str]:
    """A stage's own figures, with its intercept and compression point at the port that the file gives them for."""
    position = result._chain.wiring.index[block.name]
    try:
        evaluation = result._single() if block.on_path else Evaluation(result._chain, block.name)
    except InputError:
        # The path that was asked for is sound, and `--at` this stage tells what is wrong here.
        yield "not evaluated"
        return
    stage, own = result._chain.stages[position], own_figures(evaluation, position)
    if (full_scale_dbm := evaluation.signal.responses[position].full_scale_dbm) is None:
        yield f"{number(own.gain_db, signed=abs(own.gain_db) >= 0.05)} dB"
    else:
        yield f"FS {number(full_scale_dbm)} dBm"
    if stage.active or abs(own.nf_db + own.gain_db) > 0.05 or math.isnan(own.nf_db):
        yield f"NF {number(own.nf_db)} dB" if math.isfinite(own.nf_db) else "NF unknown"
    for key, label in (("iip3", "IIP3"), ("oip3", "OIP3"), ("ip1db", "IP1dB"), ("op1db", "OP1dB")):
        if stage.has(key) and math.isfinite(level_dbm := getattr(own, f"{key}_dbm")):
            yield f"{label} {number(level_dbm).removesuffix('.0')}"
    if position in evaluation.tuning.conversions and (hz := evaluation.tuning.output_hz[position]) is not None:
        yield f"to {frequency_text(hz)}"
    if stage.has("phase"):
        yield f"phase {number(math.degrees(evaluation.signal.responses[position].phase_rad), 0)}°"


def _notes(result: Result, grid: BlockDiagram, shown: Sequence[_Band], *, detailed: bool) -> Iterator[str]:
    if detailed and (math.isfinite(result.system.iip3_dbm) or math.isfinite(result.system.ip1db_dbm)):
        yield "Intercepts and compression points are in dBm."
    if len(shown) > 1:
        yield "A wire that ends in a ring goes on below."
    if not all(block.on_path for block in grid.blocks):
        yield f"Grey stages are not on the way to {result.at}, which the figures at the top are for."
    if left_out := len(grid.blocks) - sum(len(band.blocks) for band in shown):
        yield f"{left_out:,} of the {len(grid.blocks):,} stages are left out, to fit the page."
