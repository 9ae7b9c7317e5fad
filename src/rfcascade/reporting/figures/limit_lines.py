"""The requirements' limits, drawn into a panel."""

from __future__ import annotations

from collections.abc import Iterable

from matplotlib.axes import Axes

from rfcascade.analyses.requirements import each_limit
from rfcascade.analyses.written import limits_text
from rfcascade.chain.model import Requirement
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import VERMILION
from rfcascade.reporting.figures.panels import HALO
from rfcascade.reporting.scales import Scale


def draw_limits(
    ax: Axes,
    requirements: Iterable[Requirement],
    scale: Scale,
    *,
    along_x: bool = False,
    ends: tuple[float, float] = (0, 0),
) -> None:
    """Each limit as a labelled line, with its failing side shaded.

    A limit so far off that it would squash the data is only named, at the edge that it lies beyond. `ends` are a
    curve's left and right values: a label goes to the end that is further from its line.
    """
    get_range, set_range = (ax.get_xlim, ax.set_xlim) if along_x else (ax.get_ylim, ax.set_ylim)
    line, shade = (ax.axvline, ax.axvspan) if along_x else (ax.axhline, ax.axhspan)
    limits = {side: float(scale(limit)) for each in requirements for side, limit in each_limit(each).items()}
    low, high = get_range()
    reach = max(2 * (high - low), 1.0 if scale.symbol.startswith("dB") and not along_x else 0.0)
    near = [limit for limit in limits.values() if low - reach <= limit <= high + reach]
    if near:
        # A scale that is stretched for one limit has room for its neighbours.
        near = [limit for limit in limits.values() if min(low, *near) - reach <= limit <= max(high, *near) + reach]
    pad = 0.12 * (max([high, *near]) - min([low, *near]))
    low, high = min([low, *(limit - pad for limit in near)]), max([high, *(limit + pad for limit in near)])
    # The others are named in a margin of their own.
    low -= pad * any(limit < low for limit in limits.values())
    high += pad * any(limit > high for limit in limits.values())
    labels: dict[tuple[float, bool], list[str]] = {}
    for side, limit in limits.items():
        position = min(max(limit, low), high)
        shade(low if side.max is None else high, position, color=VERMILION, alpha=0.08, linewidth=0, zorder=0)
        text = f"{shorten(side.id, 16)} {limits_text(side)}"
        if position == limit:
            line(limit, color=VERMILION, linestyle="--", linewidth=1.3)
        # A label stands on the failing side, which the data is least likely to fill.
        upward = side.min is None if position == limit else position == low
        labels.setdefault((position, upward), []).append(text if position == limit else f"{text} (off scale)")
    for (position, upward), texts in labels.items():
        left = abs(ends[0] - position) > abs(ends[1] - position)
        _label(ax, ", ".join(texts), position, upward=upward, along_x=along_x, left=left)
    set_range(low, high)


def _label(ax: Axes, text: str, position: float, *, upward: bool, along_x: bool, left: bool) -> None:
    offset = 3 if upward else -3
    label = ax.annotate(
        text,
        (position, 0.98) if along_x else (0.02 if left else 0.99, position),
        xycoords=ax.get_xaxis_transform() if along_x else ax.get_yaxis_transform(),
        xytext=(offset, 0) if along_x else (0, offset),
        textcoords="offset points",
        ha="left" if (upward if along_x else left) else "right",
        va="bottom" if upward and not along_x else "top",
        rotation=90 if along_x else 0,
        color=VERMILION,
        fontsize=8,
        bbox=HALO,
        annotation_clip=False,
    )
    label.set_in_layout(False)
