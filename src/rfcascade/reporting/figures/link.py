"""The link budget as a waterfall: from the transmitter's power down to the receiver's input, against what it needs."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from rfcascade.analyses.budget import Result
from rfcascade.engine.metrics import METRICS
from rfcascade.engine.source import LinkItem
from rfcascade.reporting.figures import canvas, panels
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.lettering import shorten, true_minus
from rfcascade.reporting.figures.palette import BLUE, GREEN, GREY, INK, VERMILION
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.views.budget import title
from rfcascade.reporting.wording import fact

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HEADLINE = ("eirp_dbm", "g_over_t_db", "cn0_dbhz", "ebn0_db", "snr_db", "margin_db", "range_m")
_LIMITS = {"sensitivity_dbm": (INK, "--"), "noise_floor_dbm": (GREY, ":")}
_MOST_ITEMS, _BAR = 24, 0.62


class _Row(NamedTuple):
    """A change from one level to another, or with no `start_dbm` a level alone."""

    label: str
    start_dbm: float | None
    end_dbm: float


@canvas.styled()
def plot_link(result: Result) -> Figure:
    """The link budget of a result of `analyze`, as a matplotlib figure."""
    require_budget(result)
    if not (items := result._single().source.items):
        raise result._chain.place.error("the chain has no link to draw; add link.transmitter and link.distance")
    rows, system = _rows(items), result.system
    if has_margin := math.isfinite(system.margin_db):
        rows.append(_Row("Margin", system.sensitivity_dbm, system.input_power_dbm))
    note = "    ".join(" ".join(fact(key, system[key])) for key in _HEADLINE if math.isfinite(system[key]))
    figure = panels.titled_figure(f"{title(result)}: link budget", 1.1 + 0.32 * len(rows), note=true_minus(note))
    ax = figure.subplots()
    limits = {key: system[key] for key in _LIMITS if math.isfinite(system[key])}
    _frame(ax, rows, list(limits.values()), len(rows) - has_margin)
    for place, row in enumerate(rows):
        _draw_row(ax, place, row, is_margin=has_margin and place == len(rows) - 1)
    for key, level_dbm in limits.items():
        colour, dashes = _LIMITS[key]
        label = f"{METRICS[key].label} {number(level_dbm, 2)} dBm"
        ax.axvline(level_dbm, color=colour, linestyle=dashes, linewidth=1.2, zorder=2.5, label=label)
    panels.legend_below(figure, ax.get_legend_handles_labels()[0])
    return figure


def _rows(items: list[LinkItem]) -> list[_Row]:
    rows = [_Row(items[0].label, None, float(items[0].level_dbm))]
    rows += [_Row(item.label, float(last.level_dbm), float(item.level_dbm)) for last, item in pairwise(items)]
    if len(rows) > _MOST_ITEMS:
        others = rows[_MOST_ITEMS - 2 : -1]
        rows[_MOST_ITEMS - 2 : -1] = [_Row(f"{len(others)} more losses", others[0].start_dbm, others[-1].end_dbm)]
    if (path := [row.label for row in rows].index("Path loss")) > 1:
        rows.insert(path, _Row("EIRP", None, rows[path - 1].end_dbm))
    return [*rows, _Row("Receiver input", None, rows[-1].end_dbm)]


def _frame(ax: Axes, rows: list[_Row], limits_dbm: list[float], levels: int) -> None:
    """The axes, with the first `levels` rows' levels in a column at the right."""
    marked_dbm = [*(row.end_dbm for row in rows), *limits_dbm]
    room_db = 0.17 * max(max(marked_dbm) - min(marked_dbm), 10)
    ax.set(xlim=(min(marked_dbm) - 0.3 * room_db, max(marked_dbm) + 1.25 * room_db), ylim=(len(rows) - 0.4, -0.6))
    ax.set_xlabel("Level (dBm)")
    ax.set_yticks(range(len(rows)), [shorten(row.label, 26) for row in rows])
    ax.grid(axis="x")
    ax.spines["left"].set_visible(False)
    column = ax.secondary_yaxis("right")
    column.set_yticks(range(levels), [f"{number(row.end_dbm, 2)} dBm" for row in rows[:levels]], ha="right")
    column.spines["right"].set_visible(False)
    column.tick_params(length=0, pad=78)
    ax.tick_params(axis="y", length=0)
    for labels in (ax.get_yticklabels(), column.get_yticklabels()):
        for label, row in zip(labels, rows, strict=False):
            label.set_fontweight("bold" if row.start_dbm is None else "normal")
    for place, row in enumerate(rows[:-1]):
        ax.plot([row.end_dbm] * 2, [place, place + 1], color=GREY, linewidth=0.7, zorder=1.5)


def _draw_row(ax: Axes, place: int, row: _Row, *, is_margin: bool) -> None:
    if row.start_dbm is None:
        ax.plot([row.end_dbm], [place], "o", color=BLUE, markersize=8, zorder=4)
        return
    change_db = row.end_dbm - row.start_dbm
    colour = VERMILION if change_db < 0 else BLUE if is_margin else GREEN
    # The edge keeps a tenth of a decibel visible on a scale of two hundred.
    ax.barh(place, change_db, _BAR, row.start_dbm, color=colour, edgecolor=colour, linewidth=0.8, zorder=2)
    ax.annotate(
        f"{number(change_db, 2, signed=True)} dB",
        (max(row.start_dbm, row.end_dbm), place),
        (6, 0),
        textcoords="offset points",
        va="center",
        fontweight="bold" if is_margin else "normal",
        bbox={"facecolor": "white", "linewidth": 0, "pad": 1.5},
    )
