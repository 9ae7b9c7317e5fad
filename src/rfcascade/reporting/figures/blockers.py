"""Each interferer scenario: its tones and the signal down the chain, beside what they leave in the channel."""

from __future__ import annotations

import math
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.lines import Line2D

from rfcascade.analyses.blockers import BlockersResult
from rfcascade.engine.advice.interferers import scenario_advice
from rfcascade.engine.interference import CONTRIBUTIONS, Interference
from rfcascade.engine.metrics import cut
from rfcascade.engine.passage import Passage
from rfcascade.errors import listed
from rfcascade.physics.noise import in_bandwidth_db, noise_density_dbm_hz
from rfcascade.reporting.figures import canvas, panels
from rfcascade.reporting.figures.arguments import require_result
from rfcascade.reporting.figures.lettering import shorten, true_minus
from rfcascade.reporting.figures.palette import BLUE, GREY, INK, ORANGE, PURPLE, VERMILION
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.views.blockers import title, tone_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIGNAL: dict[str, Any] = {"color": BLUE, "linewidth": 2.2, "label": "Signal"}
_NOISE: dict[str, Any] = {"color": GREY, "linewidth": 1.2, "linestyle": (0, (4, 2)), "label": "Noise"}
_CEILING: dict[str, Any] = {"color": INK, "linewidth": 2, "label": "Stage's input P1dB or full scale"}
_TONES = ((VERMILION, "-"), (ORANGE, (0, (5, 1.5))), (PURPLE, (0, (1.5, 1.2))))
_CAUSES = dict(zip(CONTRIBUTIONS, ("IM3", "IM2", "Half-IF", "Recip. mixing", "Image", "Co-channel"), strict=True))
_MOST_SCENARIOS, _MOST_NAMES = 8, 28
#: How far below the noise, or the lowest level at the input, each picture reaches.
_BELOW_DB = 30.0


@canvas.styled()
def plot_blockers(result: BlockersResult) -> Figure:
    """A result of `blockers` as a matplotlib figure, with one row for each scenario."""
    require_result(result, BlockersResult, "blockers")
    workings = result._single()
    shown = workings[:_MOST_SCENARIOS]
    notes = ["Left: the levels at each stage's input. Right: what lies in the channel, referred to the chain's input."]
    if len(workings) > len(shown):
        notes.append(f"These are the first {len(shown)} of {len(workings)} scenarios; --scenario picks any one.")
    if shown[0].evaluation.plan.sections:
        notes.append("Of parallel paths, the one with the least headroom is drawn.")
    codes = dict.fromkeys(notice.code for found in shown for notice in scenario_advice(found))
    if codes:
        notes.append(f"Read the desense with these warnings: {listed(codes)}.")
    body_in = 0.3 + (3.9 if len(shown) == 1 else 2.9 * len(shown))
    figure = panels.titled_figure(title(result), body_in, note=" ".join(notes))
    rows = figure.subplots(len(shown), 2, squeeze=False, width_ratios=(3.1, 1))
    for found, (levels, channel) in zip(shown, rows, strict=True):
        _draw_levels(levels, found)
        _draw_channel(channel, found)
    drawn = {line.get_label() for line in rows[0, 0].lines}
    keys = [Line2D([], [], **style) for style in (_SIGNAL, _NOISE, _CEILING) if style["label"] in drawn]
    panels.legend_below(figure, keys)
    return figure


def _path(found: Interference) -> list[int]:
    """The stages from the input to the target, through the most overloaded of any parallel ones."""
    plan, headroom_db = found.evaluation.plan, found.stage_headroom_db
    least_db: dict[int, list[float]] = {}
    feed: dict[int, int | None] = {}
    for position in plan.order:
        best = feed[position] = min(plan.inputs[position], key=least_db.__getitem__, default=None)
        earlier = [] if best is None else least_db[best]
        least_db[position] = sorted([*earlier, float(headroom_db.get(position, math.inf))])[:3]
    path = [plan.target]
    while (before := feed[path[-1]]) is not None:
        path.append(before)
    return path[::-1]


def _draw_levels(ax: Axes, found: Interference) -> None:
    evaluation, tones, path = found.evaluation, found.tones, _path(found)

    def trace(input_dbm: float, passage: Passage) -> list[float]:
        return [
            input_dbm + gain_db for gain_db in (*map(passage.drive_db.__getitem__, path), passage.gain_db[path[-1]])
        ]

    if evaluation.source.power_dbm is not None:
        ax.plot(trace(evaluation.source.power_dbm, evaluation.signal), **_SIGNAL)
    source_dbm_hz = noise_density_dbm_hz(evaluation.source.temperature_k)
    noise_dbm = [in_bandwidth_db(source_dbm_hz, found.system.setting("input.bandwidth"))]
    noise_dbm += [cut(evaluation, position)["output_noise_dbm"] for position in path]
    if np.isfinite(noise_dbm).any():
        ax.plot(noise_dbm, **_NOISE)
    lowest_dbm = min([ax.dataLim.ymin, *(power_dbm - _BELOW_DB for power_dbm in tones.powers_dbm)])
    lines = []
    for tone, (colour, dashes) in zip(tones.numbers, cycle(_TONES)):
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "label": true_minus(tone_text(found, tone))}
        if len(tones.numbers) > len(_TONES):
            style = {"color": VERMILION, "linewidth": 0.7, "label": f"{len(tones.numbers)} tones"}
        lines += ax.plot(trace(tones.powers_dbm[tone], tones.passages[tone]), **style)
    ceilings_dbm = [float(evaluation.signal.responses[position].ceiling_dbm) for position in path]
    # Each bar starts at its stage's input and reaches into that stage's column.
    bars = [
        (x + reach, dbm) for x, dbm in enumerate(ceilings_dbm) if math.isfinite(dbm) for reach in (0, 0.55, math.nan)
    ]
    if bars:
        ax.plot(*zip(*bars, strict=True), solid_capstyle="butt", **_CEILING)
    low_dbm, high_dbm = max(ax.dataLim.ymin, lowest_dbm - _BELOW_DB), ax.dataLim.ymax
    span_db = max(high_dbm - low_dbm, 20)
    ax.set(
        xlim=(-0.3, len(path) + 0.1), ylim=(low_dbm - 0.05 * span_db, high_dbm + 0.2 * span_db), ylabel="Level (dBm)"
    )
    ax.set_title(shorten(found.scenario.name, 46), pad=19)
    keys = lines if len(lines) <= len(_TONES) else lines[:1]
    spacing: dict[str, Any] = {"borderaxespad": 0, "borderpad": 0.1, "columnspacing": 1, "handletextpad": 0.4}
    size = 8.5 if len(keys) < len(_TONES) else 7
    ax.legend(handles=keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=len(keys), fontsize=size, **spacing)
    _name_stages(ax, [evaluation.chain.stages[position].name for position in path])
    _mark_headroom(ax, found, path, ceilings_dbm)


def _name_stages(ax: Axes, names: list[str]) -> None:
    step = math.ceil(len(names) / _MOST_NAMES)
    labels = [shorten(name, 16) for name in names[::step]]
    slanted = len(labels) * max(map(len, labels)) > 64
    slant: dict[str, Any] = {"rotation": 28 if len(labels) <= 14 else 60, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(np.arange(0, len(names), step) + 0.5, labels, fontsize=8.5, **(slant if slanted else {}))
    ax.tick_params(axis="x", length=2)
    ax.grid(axis="y")
    for start in range(0, len(names), 2) if step == 1 else ():
        ax.axvspan(start, start + 1, color="#F3F5F7", linewidth=0, zorder=0)


def _mark_headroom(ax: Axes, found: Interference, path: list[int], ceilings_dbm: list[float]) -> None:
    if (position := int(found.limiting_position)) not in path:
        return
    x, headroom_db = path.index(position), float(found["headroom_db"])
    colour = VERMILION if headroom_db < 0 else INK
    ax.plot([x, x], [ceilings_dbm[x] - headroom_db, ceilings_dbm[x]], color=colour, linewidth=0.9, marker="_")
    words = f"overloaded by {number(-headroom_db)} dB" if headroom_db < 0 else f"{number(headroom_db)} dB of headroom"
    name = shorten(found.evaluation.chain.stages[position].name, 20)
    # In the strip that is kept free above all the lines, with a leader down to the stage.
    ax.plot([x, x], [ceilings_dbm[x], ax.get_ylim()[1]], color=colour, linewidth=0.7, linestyle=":")
    leftwards = x > len(path) / 2
    ax.annotate(
        f"{name}: {words}",
        (x, ax.get_ylim()[1]),
        (-4 if leftwards else 4, -3),
        textcoords="offset points",
        ha="right" if leftwards else "left",
        va="top",
        fontsize=8.5,
        color=colour,
    )


def _draw_channel(ax: Axes, found: Interference) -> None:
    system = found.system
    known = [
        f"{name} {number(found[key])}"
        for name, key in (("Desense", "desense_db"), ("SINR", "sinr_db"))
        if math.isfinite(found[key])
    ]
    ax.set_title("\n".join(f"{text} dB" for text in known) or "Desense unknown", fontsize=9.5)
    rows = [
        ("Signal", system["input_power_dbm"], BLUE),
        ("Noise", system["noise_floor_dbm"], GREY),
        *((label, found[key], VERMILION) for key, label in _CAUSES.items()),
    ]
    if not (rows := [row for row in rows if math.isfinite(row[1])]):
        ax.set_axis_off()
        return
    labels, levels_dbm, colours = zip(*rows, strict=True)
    low_dbm = np.nanmin([system["noise_floor_dbm"], max(levels_dbm)]) - _BELOW_DB
    # Points, not bars: a level in dBm has no zero to grow from. One below the scale points off its edge.
    for place, (level_dbm, colour) in enumerate(zip(levels_dbm, colours, strict=True)):
        shown_dbm = max(level_dbm, low_dbm)
        ax.plot([low_dbm, shown_dbm], [place] * 2, color=colour, linewidth=1, alpha=0.5)
        ax.plot([shown_dbm], [place], "o" if level_dbm >= low_dbm else "<", color=colour, clip_on=False, zorder=3)
        ax.annotate(
            number(level_dbm), (shown_dbm, place), (6, 0), textcoords="offset points", va="center", fontsize=8.5
        )
    ax.set(xlim=(low_dbm, low_dbm + 1.6 * (max(levels_dbm) - low_dbm)), ylim=(max(len(rows), 4) - 0.4, -0.6))
    ax.set_yticks(range(len(rows)), labels, fontsize=8.5)
    ax.set_xlabel("dBm")
    ax.locator_params(axis="x", nbins=3)
    ax.tick_params(axis="y", length=0, pad=6)
