"""The intercept diagram: the 1:1 and 3:1 lines of the whole chain, its noise floor, and the range between them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from rfcascade.analyses.budget import Result
from rfcascade.engine.metrics import METRICS, cut
from rfcascade.physics import linearity
from rfcascade.reporting.figures import canvas, header_footer
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.header_footer import Entry, Footer
from rfcascade.reporting.figures.lettering import SMALL, Pen
from rfcascade.reporting.figures.palette import BLUE, INK, STRONG, TRACES
from rfcascade.reporting.figures.sheet import Box, Sheet, Spot, around
from rfcascade.reporting.layout import captions
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.layout.symbols import Point
from rfcascade.reporting.views.budget import conditions, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOT_HEIGHT = 270.0
#: How far below the intercept the lines start when there is no noise floor to start from.
_SPAN_DB = 60.0
#: The part of a line that lies beyond the chain's ceiling, where it is only a construction.
_EXTENDED = {"linewidth": 0.8, "linestyle": "-", "alpha": 0.65}
_COMPRESSED = {"color": STRONG["compression"], "linewidth": 1.5, "linestyle": (0, (5, 1.5, 1, 1.5))}


class _Levels(NamedTuple):
    """Levels at the input. Each is NaN where the chain has no such point."""

    intercept_dbm: float
    floor_dbm: float
    p1db_dbm: float
    full_scale_dbm: float
    input_dbm: float


@canvas.styled()
def plot_intercept(result: Result) -> Figure:
    """Output against input for a result of `analyze`: the fundamental, IM3, the noise and the SFDR."""
    require_budget(result)
    levels, system = _levels(result), result.system
    known = [level for level in levels if math.isfinite(level)]
    low, high = min(*known, levels.intercept_dbm - _SPAN_DB), max(known)
    x_range = (low - 0.07 * (high - low), high + 0.1 * (high - low))
    y_range = (low + system.gain_db - 0.16 * (high - low), x_range[1] + system.gain_db)
    sheet = Sheet(left_pt=52, bottom_pt=42)
    _frame(sheet, result, levels, x_range, y_range)
    _lines(sheet, result, levels, x_range)
    _points(sheet, result, levels)
    if math.isfinite(levels.floor_dbm):
        _range(sheet, result, levels)
    sheet.grid(vertical=True)
    return sheet.figure


def _levels(result: Result) -> _Levels:
    evaluation, system = result._single(), result.system
    if not math.isfinite(system.iip3_dbm):
        if cut(evaluation).lacking("iip3_dbm"):
            cause = "no stage has a third-order intercept; give one 'iip3' or 'oip3'"
        else:
            cause = "the third-order products cancel; check the stages' 'phase'"
        raise result._chain.place.error(f"the intercept diagram cannot be drawn: {cause}")
    full_scale_dbm = evaluation.full_scale_dbm.get(evaluation.plan.target, math.nan)
    levels = system.iip3_dbm, system[captions.noise_key(result)], system.ip1db_dbm, full_scale_dbm
    return _Levels(*(float(dbm) if math.isfinite(dbm) else math.nan for dbm in (*levels, system.input_power_dbm)))


def _sfdr_key(result: Result) -> str:
    return "sfdr_db" if captions.noise_key(result) == "noise_floor_dbm" else "sfdr_1hz_db"


def _frame(sheet: Sheet, result: Result, levels: _Levels, x_range: Point, y_range: Point) -> None:
    keys = ("gain_db", "iip3_dbm", "oip3_dbm", "ip1db_dbm", captions.noise_key(result), _sfdr_key(result), "im3_dbc")
    figures = [(METRICS[key].label, captions.figure(result, key)) for key in keys if math.isfinite(result.system[key])]
    top = (
        header_footer.headline(sheet, header_footer.heading(sheet, title(result), conditions(result)) + 6, figures) + 4
    )
    key = Footer(sheet, _legend(result, levels), list(_notes(result, levels)))
    key.draw(top)
    area = Box(0, top + key.height + 8, sheet.width, top + key.height + 8 + _PLOT_HEIGHT)
    sheet.frame(area, area.bottom, x_range, y_range)
    sheet.level_axis("Output per tone (dBm)", y_range)
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(*x_range)
    sheet.ax.set_xticks([tick for tick in ticks if x_range[0] <= tick <= x_range[1]])
    sheet.ax.set_xlabel("Input per tone (dBm)")


def _legend(result: Result, levels: _Levels) -> Iterator[Entry]:
    yield Entry("Fundamental, 1:1", TRACES["signal"])
    yield Entry("IM3, 3:1", TRACES["im3"])
    if math.isfinite(levels.floor_dbm):
        yield Entry(captions.noise_label(result), TRACES["noise"])
    if math.isfinite(levels.p1db_dbm):
        yield Entry("One tone, compressed", _COMPRESSED)


def _ceiling_dbm(levels: _Levels) -> float:
    """Where the straight lines stop being true."""
    return float(np.nanmin([levels.intercept_dbm, levels.p1db_dbm, levels.full_scale_dbm]))


def _notes(result: Result, levels: _Levels) -> Iterator[str]:
    yield from captions.noise_notes(result)
    if _ceiling_dbm(levels) < levels.intercept_dbm:
        yield "Thin lines are extrapolated beyond the chain's ceiling."
    if levels.input_dbm > _ceiling_dbm(levels):
        yield "The signal is past the ceiling, and will not reach the output level shown."
    if result.system[_sfdr_key(result)] <= 0:
        yield "The noise lies above the intercept, so there is no spur-free range."
    elif levels.floor_dbm + result.system[_sfdr_key(result)] > _ceiling_dbm(levels):
        yield "The chain reaches its ceiling before IM3 reaches the noise."


def _lines(sheet: Sheet, result: Result, levels: _Levels, x_range: Point) -> None:
    gain_db, oip3_dbm, ceiling_dbm = result.system.gain_db, result.system.oip3_dbm, _ceiling_dbm(levels)
    for span, change in (((x_range[0], ceiling_dbm), {}), ((ceiling_dbm, levels.intercept_dbm), _EXTENDED)):
        sheet.plot([[(dbm, dbm + gain_db) for dbm in span]], **TRACES["signal"] | change)
        sheet.plot([[(dbm, linearity.im3_dbm(dbm + gain_db, oip3_dbm)) for dbm in span]], **TRACES["im3"] | change)
    if math.isfinite(levels.floor_dbm):
        sheet.plot([[(dbm, levels.floor_dbm + gain_db) for dbm in x_range]], **TRACES["noise"])
    if math.isfinite(levels.p1db_dbm):
        drive_dbm = np.linspace(levels.p1db_dbm - 12, min(levels.p1db_dbm + 15, x_range[1]), 28)
        output_dbm = drive_dbm + gain_db - linearity.compression_db(drive_dbm, levels.p1db_dbm)
        sheet.plot([list(zip(drive_dbm, output_dbm, strict=True))], **_COMPRESSED)


def _points(sheet: Sheet, result: Result, levels: _Levels) -> None:
    gain_db = result.system.gain_db
    points = [
        (name, (input_dbm, input_dbm + change_db), marker, colour)
        for name, input_dbm, change_db, marker, colour in (
            ("IP3", levels.intercept_dbm, gain_db, "D", STRONG["linearity"]),
            ("P1dB", levels.p1db_dbm, linearity.p1db_gain_db(gain_db), "v", STRONG["compression"]),
            ("ADC full scale", levels.full_scale_dbm, gain_db, "s", INK),
            ("Signal", levels.input_dbm, gain_db, "o", BLUE),
        )
        if math.isfinite(input_dbm)
    ]
    for _, point, marker, colour in points:
        style = {
            "marker": marker,
            "color": colour,
            "markersize": 10 if marker == "v" else 7.5,
            "markeredgecolor": "white",
            "zorder": 5,
        }
        sheet.plot([[point]], linestyle="none", **style)
        x, y = sheet.at(point)
        sheet.reserve(Box(x - 3, y - 3, x + 3, y + 3))
    for name, point, _, colour in points:
        x, y = sheet.at(point)
        text = f"{name}: {number(point[0])} dBm in, {number(point[1])} out"
        further = [Spot(x - gap, y - lift, "right", 1) for lift in (3, 14, 26, -12, -24) for gap in (7, 20, 45)]
        pen = Pen(SMALL, colour, bold=name == "IP3")
        if not sheet.label([(text, pen)], [*around(x, y, 7), *further], needed=True):
            sheet.label([(name, pen)], around(x, y, 9), needed=True)


def _range(sheet: Sheet, result: Result, levels: _Levels) -> None:
    """The SFDR, where IM3 comes out of the noise, and the noise floor's level."""
    key, noise_dbm = _sfdr_key(result), levels.floor_dbm + result.system.gain_db
    sfdr_db = result.system[key]
    start, y = sheet.at((levels.floor_dbm, noise_dbm))
    if sfdr_db > 0:
        x, top = sheet.at((levels.floor_dbm + sfdr_db, noise_dbm + sfdr_db))
        sheet.arrow((x, y), (x, top), INK)
        lines = [
            (f"{METRICS[key].label}: {number(sfdr_db)} dB", Pen(9.5, bold=True)),
            (f"up to {number(levels.floor_dbm + sfdr_db)} dBm in", Pen(SMALL)),
        ]
        heights = [y + share * (top - y) for share in (0.45, 0.3, 0.15, 0.6)]
        spots = [Spot(x - 7, at, "right") for at in heights] + [Spot(x + 7, at, "left") for at in heights]
        sheet.label(lines, spots, needed=True)
    text = f"Noise: {number(levels.floor_dbm)} dBm in, {number(noise_dbm)} out"
    spots = [Spot(start + 4, y + 4, "left", 0), *around(start, y, 7)]
    sheet.label([(text, Pen(SMALL, STRONG["noise"]))], spots, needed=True)
