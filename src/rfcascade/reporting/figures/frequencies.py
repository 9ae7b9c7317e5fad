"""The frequency plan: at each conversion, the signal, LO, image and half-IF against the selectivity ahead."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from rfcascade import units
from rfcascade.analyses.budget import Result
from rfcascade.engine.interference.selectivity import Spurious, Step, selectivity_db, steps
from rfcascade.errors import listed
from rfcascade.physics.decibels import Array
from rfcascade.reporting.figures import canvas, panels
from rfcascade.reporting.figures.arguments import require_budget
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import BLUE, GREEN, INK, PURPLE, SKY, VERMILION
from rfcascade.reporting.layout.captions import number
from rfcascade.reporting.views.budget import title
from rfcascade.reporting.views.frequencies import oscillator_name
from rfcascade.reporting.wording import frequency_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STYLES: dict[str, dict[str, Any]] = {
    "Signal": {"color": BLUE, "marker": "o", "linestyle": "-"},
    "LO": {"color": GREEN, "linestyle": "--"},
    "Image": {"color": VERMILION, "marker": "s", "linestyle": "-."},
    "Half-IF": {"color": PURPLE, "marker": "D", "linestyle": ":"},
    "Alias": {"color": VERMILION, "marker": "s", "linestyle": "-."},
}
_MOST_PANELS, _POINTS = 6, 800
#: The least and the most rejection that the axis shows, unless a marked frequency needs more.
_DEPTH_DB = (20.0, 120.0)


@canvas.styled()
def plot_frequencies(result: Result) -> Figure:
    """The frequency plan of a result of `analyze`, as a matplotlib figure with one axes for each conversion."""
    require_budget(result)
    evaluation, names = result._single(), result._chain.stage_names
    if not (known := steps(evaluation)):
        remedy = "give input.frequency, and a mixer with 'lo' or 'if', or an ADC with 'sample_rate'"
        raise result._chain.place.error(f"the chain has no conversion at a known frequency to draw; {remedy}")
    shown = known[:_MOST_PANELS]
    left_out = {*evaluation.tuning.conversions, *(step.position for step in known)} - {step.position for step in shown}
    reason = "for want of room" if len(known) > len(shown) else "for want of their frequencies"
    note = f"Not drawn, {reason}: {listed((names[at] for at in sorted(left_out)), most=3)}." if left_out else ""
    figure = panels.titled_figure(f"{title(result)}: frequency plan", 2.7 * len(shown), note=note)
    for step, ax in zip(shown, figure.subplots(len(shown), squeeze=False)[:, 0], strict=True):
        _draw_step(ax, result, step)
    return figure


def _draw_step(ax: Axes, result: Result, step: Step) -> None:
    grid_hz = _grid_hz(step)
    gain_db = -selectivity_db(result._single(), step.position, grid_hz)
    scale, unit = units.scale_for(step.signal_hz or step.oscillator_hz, "Hz")
    low_db, high_db = _range_db(gain_db, step)
    name = shorten(result._chain.stages[step.position].name, 36)
    ax.set_title(f"{name}: {frequency_text(step.signal_hz)} to {frequency_text(step.output_hz)}")
    ax.set(xlim=(grid_hz[0] / scale, grid_hz[-1] / scale), ylim=(low_db, high_db))
    ax.set(xlabel=f"Frequency at its input ({unit})", ylabel="Against the signal (dB)")
    ax.grid()
    ax.plot(grid_hz / scale, gain_db, color=INK, linewidth=1.3, label="Response of the stages ahead")
    ax.fill_between(grid_hz / scale, low_db, gain_db, color=SKY, alpha=0.14, linewidth=0)
    if (unknown := np.isnan(gain_db)).any():
        shading: dict[str, Any] = {"facecolor": "none", "edgecolor": "#C5CBD1", "hatch": "///", "linewidth": 0}
        ax.fill_between(grid_hz / scale, low_db, high_db, where=unknown, label="Beyond their data", **shading)

    def mark(kind: str, frequency_hz: float, level_db: float, label: str) -> None:
        levels = [low_db, high_db if math.isnan(level_db) else level_db, high_db]
        markers = [] if math.isnan(level_db) else [1]
        ax.plot([frequency_hz / scale] * 3, levels, markevery=markers, linewidth=1.3, label=label, **_STYLES[kind])

    mark("Signal", step.signal_hz, 0.0, f"Signal {frequency_text(step.signal_hz)}")
    mark("LO", step.oscillator_hz, math.nan, f"{oscillator_name(result, step)} {frequency_text(step.oscillator_hz)}")
    for each in step.responses:
        mark(each.kind, each.frequency_hz, -each.selectivity_db, _label(each))
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0, fontsize=8.5, handlelength=2.6)


def _label(response: Spurious) -> str:
    ahead_db = response.selectivity_db
    ahead = f"{number(abs(ahead_db))} dB {'up' if ahead_db < -0.05 else 'down'}"
    own = f", and {number(response.own_db)} in the mixer" if response.own_db else ""
    return (
        f"{response.kind} {frequency_text(response.frequency_hz)}\n{'unknown' if math.isnan(ahead_db) else ahead}{own}"
    )


def _grid_hz(step: Step) -> Array:
    """Frequencies that span all the marks, and lie densely enough around the signal for the narrowest filter."""
    marks_hz = [step.signal_hz, step.oscillator_hz, *(each.frequency_hz for each in step.responses)]
    margin_hz = 0.2 * (max(marks_hz) - min(marks_hz)) or 0.12 * step.signal_hz
    low_hz, high_hz = max(min(marks_hz) - margin_hz, 0), max(marks_hz) + margin_hz
    near_hz = np.geomspace(1e-6, 1, _POINTS // 2) * (high_hz - low_hz)
    parts = np.linspace(low_hz, high_hz, _POINTS), step.signal_hz - near_hz, step.signal_hz + near_hz, marks_hz
    return np.unique(np.clip(np.concatenate(parts), low_hz, high_hz))


def _range_db(gain_db: Array, step: Step) -> tuple[float, float]:
    marked_db = [each.selectivity_db for each in step.responses if not math.isnan(each.selectivity_db)]
    depth_db = max([float(np.clip(-np.nanmin(gain_db, initial=0), *_DEPTH_DB)), *marked_db])
    return -1.1 * depth_db, float(np.nanmax(gain_db, initial=0)) + 0.1 * depth_db
