"""Each stage's share of the noise, the IM3 and the compression, as bars."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from rfcascade.analyses.budget import Result
from rfcascade.engine.metrics import cut
from rfcascade.errors import listed
from rfcascade.reporting.figures import canvas, header_footer
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.header_footer import Footer
from rfcascade.reporting.figures.lettering import NOTE, SMALL, Pen
from rfcascade.reporting.figures.palette import GREY, STRIPE, STRONG
from rfcascade.reporting.figures.sheet import Box, Sheet, Spot
from rfcascade.reporting.layout import captions
from rfcascade.reporting.views.budget import title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: For each kind of share: its heading, and the figure that it is a share of, with a short name.
_PANELS = {
    "noise": ("Noise", "nf_db", "NF"),
    "linearity": ("IM3", "iip3_dbm", "IIP3"),
    "compression": ("Compression", "ip1db_dbm", "input P1dB"),
}
_NAME = Pen(9.0)
_MOST_ROWS, _WIDEST_NAME, _VALUE_ROOM, _GAP = 32, 160.0, 38.0, 12.0


class _Row(NamedTuple):
    name: str
    shares: dict[str, float]
    #: The splitter that opens the section of parallel paths which the stage lies in.
    section: int | None = None


@canvas.styled()
def plot_shares(result: Result) -> Figure:
    """Which stages set the noise, the linearity and the compression of a result of `analyze`."""
    require_budget(result)
    rows = _rows(result)
    kinds = [kind for kind in _PANELS if getattr(result.dominant, kind) is not None]
    if not kinds:
        remedy = "give the stages 'nf', 'iip3' or 'ip1db'"
        raise result._chain.place.error(f"there are no shares to draw: no noise or distortion is known; {remedy}")
    sheet = Sheet()
    top = header_footer.heading(sheet, title(result), "Each stage's share of the total") + 10
    pitch = 19.0 if len(rows) <= 14 else 13.5
    body = Box(0, top + 29, sheet.width, top + 29 + pitch * len(rows))
    left = _names(sheet, rows, body, pitch) + _GAP
    width = (sheet.width - left) / len(kinds)
    for count, kind in enumerate(kinds):
        panel = body._replace(left=left + count * width, right=left + (count + 1) * width - _GAP)
        heading, key, short = _PANELS[kind]
        below = sheet.paragraph(panel.left, top, [heading], Pen(10.5, STRONG[kind], bold=True))
        sheet.paragraph(panel.left, below, [f"{short} {captions.figure(result, key)}"], NOTE)
        _bars(sheet, rows, kind, getattr(result.dominant, kind), panel)
    footer = Footer(sheet, (), list(_notes(result, rows, kinds)))
    footer.draw(body.bottom + 5)
    sheet.frame_plain(body.bottom + 5 + footer.height)
    return sheet.figure


def _rows(result: Result) -> list[_Row]:
    """The stages in order. Of a long chain, those with the largest shares, and one row for the rest."""
    plan = result._single().plan
    sections = {member: plan.element(end)[0] for end in plan.trunk(plan.target) for member in plan.element(end)[1:-1]}
    rows = [
        _Row(stage.name, {kind: float(share) for kind, share in stage.share.items()}, sections.get(position))
        for position, stage in zip(plan.order, result.stages, strict=True)
    ]
    if len(rows) <= _MOST_ROWS:
        return rows

    def weight(row: _Row) -> tuple[bool, float]:
        return row.name in result.dominant, max((abs(x) for x in row.shares.values() if not math.isnan(x)), default=0)

    kept = {row.name for row in sorted(rows, key=weight, reverse=True)[: _MOST_ROWS - 8]}
    rest = {kind: sum(row.shares[kind] for row in rows if row.name not in kept) for kind in _PANELS}
    return [*(row for row in rows if row.name in kept), _Row(f"{len(rows) - len(kept):,} other stages", rest)]


def _names(sheet: Sheet, rows: Sequence[_Row], body: Box, pitch: float) -> float:
    """Set the names, with a bracket beside those on parallel paths, and return where they end."""
    indents = [3.0 if row.section is None else 15.0 for row in rows]
    names = [_NAME.fitted(row.name, _WIDEST_NAME) for row in rows]
    tops = [body.top + count * pitch for count in range(len(rows))]
    for name, indent, top in zip(names, indents, tops, strict=True):
        sheet.text(Spot(indent, top + pitch / 2, "left"), name, _NAME)
    sheet.boxes((body._replace(top=top, bottom=top + pitch) for top in tops[::2]), STRIPE)
    for section, members in groupby(zip(rows, tops, strict=True), lambda pair: pair[0].section):
        if section is not None:
            spanned = [top for _, top in members]
            first, last = spanned[0] + 2, spanned[-1] + pitch - 2
            sheet.lines([[(11, first), (6, first), (6, last), (11, last)]], GREY, 1.0)
    return max(indent + _NAME.width(name) for name, indent in zip(names, indents, strict=True))


def _bars(sheet: Sheet, rows: Sequence[_Row], kind: str, dominant: str, panel: Box) -> None:
    shares = [row.shares[kind] for row in rows]
    # One scale for all panels.
    every = [share for row in rows for share in row.shares.values() if not math.isnan(share)]
    least, most = min(0, *every), max(every)
    per_share = (panel.right - panel.left - _VALUE_ROOM) / (most - least)
    zero, pitch = panel.left - least * per_share, (panel.bottom - panel.top) / len(rows)
    bars: dict[bool, list[Box]] = {True: [], False: []}
    for count, (row, share) in enumerate(zip(rows, shares, strict=True)):
        y, end, first = panel.top + (count + 0.5) * pitch, zero + share * per_share, row.name == dominant
        bars[first].append(Box(zero, y - 0.33 * pitch, end, y + 0.33 * pitch))
        if abs(share) > 1e-12:
            pen = Pen(SMALL, STRONG[kind], bold=True) if first else NOTE
            sheet.text(Spot(max(zero, end) + 3, y, "left"), captions.percent(share), pen)
    sheet.boxes(bars[True], STRONG[kind], zorder=2)
    sheet.boxes(bars[False], f"{STRONG[kind]}70", zorder=2)
    sheet.lines([[(zero, panel.top), (zero, panel.bottom)]], GREY, 0.8)


def _notes(result: Result, rows: Sequence[_Row], kinds: Sequence[str]) -> Iterator[str]:
    system = cut(result._single())
    for kind, (_, key, _) in _PANELS.items():
        if kind not in kinds:
            lacking = system.lacking(key)
            cause = f"they need {listed(lacking)}" if lacking else "the chain adds none"
            yield f"There are no shares of {captions.SHARE_OF[kind]}: {cause}."
    if "noise" in kinds:
        yield "The source's own noise is left out."
    if "linearity" in kinds and result._single().in_power:
        yield "IM3 products add in power."
    if any(row.section is not None for row in rows):
        yield "Bracketed stages lie on parallel paths, and count by what reaches the output through them."
    if any(row.shares[kind] < -captions.NEGLIGIBLE for row in rows for kind in kinds):
        yield "A negative share cancels part of the others."
