"""The lines of the two-tone plots as plain data, for matplotlib and for the browser to draw alike."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from rfcascade.analyses.outcome import strict
from rfcascade.analyses.twotone import slopes
from rfcascade.analyses.twotone.options import first_known, known, mean
from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.physics import im3_dbm
from rfcascade.physics.twotone import suppression_dbc
from rfcascade.reporting.views.twotone import figure
from rfcascade.units import fixed, scale_for

#: What a series shows, which settles its colour. Each `device` takes the next colour.
Role = Literal["fundamental", "im3", "floor", "intercept", "limit", "trace", "device"]
#: `stems` rise from the bottom of the plot to each point, and `hollow` points are left out or only bounds.
Style = Literal["line", "dashed", "points", "hollow", "stems"]
Range = tuple[float, float]

_MOST_TRACE_POINTS, _MOST_SWEEP_POINTS = 1500, 200
_MOST_DEVICE_LINES, _MOST_DEVICES = 6, 18
_LINE_NAMES = ("2f1 − f2", "f1", "f2", "2f2 − f1")


class Series(NamedTuple):
    #: For the legend; "" leaves it out.
    label: str
    role: Role
    style: Style
    x: Sequence[float]
    y: Sequence[float]
    #: Text beside each point, if any.
    notes: Sequence[str] = ()


class Plot(NamedTuple):
    """Lines may run past the ranges, and are to be clipped."""

    key: Literal["spectrum", "intercept", "suppression", "devices"]
    title: str
    x_label: str
    y_label: str
    x_range: Range
    y_range: Range
    series: Sequence[Series]
    #: Named positions that replace the numbers along x, if any.
    x_ticks: Sequence[tuple[float, str]] = ()

    def to_dict(self) -> dict[str, Any]:
        """Ready for strict JSON."""
        data: dict[str, Any] = strict({**self._asdict(), "series": [series._asdict() for series in self.series]})
        return data


def plots(result: TwoToneResult) -> list[Plot]:
    """Those of the spectrum, the intercept lines and the suppression that the result has the figures for."""
    makers = (_ranking, _compared) if result.devices else (_spectrum, _intercept, _suppression)
    return [plot for make in makers if (plot := make(result))]


def _around(values: Iterable[float], below: float, above: float) -> Range:
    """A range that holds the known values with room to spare, in steps of 5 dB so that a live plot keeps still."""
    finite = list(filter(known, values))
    return 5.0 * math.floor((min(finite) - below) / 5), 5.0 * math.ceil((max(finite) + above) / 5)


def _level(label: str, role: Role, x_range: Range, level: float) -> Series:
    return Series(label, role, "dashed", x_range, (level, level))


def _drawable(series: Iterable[Series]) -> list[Series]:
    """The series without their unknown points, and without those that have no others."""
    kept = []
    for each in series:
        at = [i for i, (x, y) in enumerate(zip(each.x, each.y, strict=True)) if known(x + y)]
        if at:
            notes = [each.notes[i] for i in at] if each.notes else ()
            kept.append(each._replace(x=[each.x[i] for i in at], y=[each.y[i] for i in at], notes=notes))
    return kept


def _floors(result: TwoToneResult, x_range: Range) -> list[Series]:
    return [
        _level("Output noise", "floor", x_range, result.noise_floor_dbm + result.gain_db),
        _level("Analyser floor", "limit", x_range, result.analyzer_floor_dbm),
    ]


def _spectrum(result: TwoToneResult) -> Plot | None:
    levels = (result.im3_low_dbm, result.fundamental_low_dbm, result.fundamental_high_dbm, result.im3_high_dbm)
    if not known(levels[1]):
        return None
    trace, (lost_low, lost_high) = result._evidence.trace, result._evidence.lost
    notes = [f"{'≤ ' * gone}{fixed(dbm, 1)}" for dbm, gone in zip(levels, (lost_low, 0, 0, lost_high), strict=True)]
    at: Sequence[float] = (-1.5, -0.5, 0.5, 1.5)
    style: Style = "stems"
    series, ticks, x_range, x_label = [], [], (-2.2, 2.2), "Frequency"
    if trace is None:
        hertz = (result.im3_low_hz, result.fundamental_low_hz, result.fundamental_high_hz, result.im3_high_hz)
        factor, unit = scale_for(hertz[1], "Hz")
        names = [
            f"{name}\n{hz / factor:.9g}" if known(hz) else name for name, hz in zip(_LINE_NAMES, hertz, strict=True)
        ]
        ticks, x_label = list(zip(at, names, strict=True)), f"Frequency ({unit})" if known(hertz[1]) else x_label
    else:
        lines = result._evidence.lines_at
        centre, spacing = (lines[1] + lines[2]) / 2, lines[2] - lines[1]
        factor, unit = scale_for(2 * spacing, "Hz") if trace.in_hertz else (1.0, "")
        scale, centre_unit = scale_for(centre, "Hz") if trace.in_hertz else (1.0, "")
        x_label = f"Offset from {centre / scale:.7g} {centre_unit} ({unit})".replace("  ()", "")
        near = abs(trace.frequency - centre) <= 4 * spacing
        offsets, dbm = (trace.frequency[near] - centre) / factor, trace.level_dbm[near]
        starts = np.arange(0, len(dbm), -(-len(dbm) // _MOST_TRACE_POINTS))
        series = [Series("", "trace", "line", offsets[starts].tolist(), np.maximum.reduceat(dbm, starts).tolist())]
        at, style, x_range = [(hz - centre) / factor for hz in lines], "points", (offsets[0], offsets[-1])
    series += [
        Series("Fundamental", "fundamental", style, at[1:3], levels[1:3], notes[1:3]),
        Series("IM3", "im3", style, at[::3], levels[::3], notes[::3]),
    ]
    floors = _floors(result, x_range)
    y_range = _around((*levels, *(floor.y[0] for floor in floors)), 12, 12)
    labels = "Output spectrum", x_label, f"Level ({result._evidence.output_unit})"
    return Plot("spectrum", *labels, x_range, y_range, _drawable(series + floors), ticks)


class _Axis(NamedTuple):
    """The drive axis: the input level, or the output level where the gain is unknown."""

    label: str
    intercept_dbm: float
    present_dbm: float
    #: What to add to a level on this axis for the output level.
    gain_db: float
    range: Range


def _axis(result: TwoToneResult) -> _Axis | None:
    sweep, options = result._evidence.sweep, result._evidence.options
    if known(result.iip3_dbm) or sweep:
        port, intercept_dbm, present_dbm, gain_db = "Input", result.iip3_dbm, result.input_dbm, result.gain_db
    elif known(result.oip3_dbm):
        present_dbm = mean((result.fundamental_low_dbm, result.fundamental_high_dbm))
        port, intercept_dbm, gain_db = "Output", result.oip3_dbm, 0.0
    else:
        return None
    shown = [intercept_dbm, present_dbm, options.target - gain_db, result.max_output_dbm - gain_db]
    if sweep:
        shown += [float(sweep.input_dbm.min()), float(sweep.input_dbm.max())]
    else:
        # Far enough down to show IM3 meeting the noise, which is where the SFDR is read.
        shown += [intercept_dbm - 30, intercept_dbm - result.sfdr_db / 2 - 5]
    unit = "dBm" if port == "Input" else result._evidence.output_unit
    return _Axis(f"{port} per tone ({unit})", intercept_dbm, present_dbm, gain_db, _around(shown, 3, 3))


def _swept(result: TwoToneResult, role: Role, levels: slopes.Floats, *, labelled: bool) -> Iterator[Series]:
    """A sweep's readings, one row of `levels` a side: filled where they were used."""
    at = slopes.thinned(len(result.points), _MOST_SWEEP_POINTS)
    styles: tuple[tuple[Style, str, bool], ...] = (("points", "Used", True), ("hollow", "Left out", False))
    for style, label, used in styles:
        picked = [i for i in at.tolist() if result.points[i].used == used]
        x = [result.points[i].input_dbm for i in picked]
        yield Series(label * labelled, role, style, x * len(levels), levels[:, picked].ravel().tolist())


def _intercept(result: TwoToneResult) -> Plot | None:
    axis, sweep = _axis(result), result._evidence.sweep
    if axis is None or not (sweep or known(axis.gain_db)):
        return None
    tones = [level + axis.gain_db for level in axis.range]
    products = [im3_dbm(tone, result.oip3_dbm) for tone in tones]
    series = [
        Series("Fundamental, 1:1", "fundamental", "line", axis.range, tones),
        Series("IM3, 3:1", "im3", "line", axis.range, products),
        *_floors(result, axis.range),
    ]
    if sweep:
        sides = slice(2 if sweep.two_sided else 1)
        series += _swept(result, "fundamental", sweep.tones_dbm[sides], labelled=False)
        series += _swept(result, "im3", sweep.im3_dbm[sides], labelled=True)
    else:
        # Unequal tones act as two equal ones at their mean.
        tone = mean((result.fundamental_low_dbm, result.fundamental_high_dbm))
        style: Style = "hollow" if result.basis == "lower bound" else "points"
        series.append(Series("", "fundamental", "points", [axis.present_dbm], [tone]))
        series.append(Series("", "im3", style, [axis.present_dbm], [tone - result.im3_dbc]))
    note = "\n".join(f"{key[:4].upper()} {text}" for key in ("oip3_dbm", "iip3_dbm") if (text := figure(result, key)))
    series.append(Series("", "intercept", "points", [axis.intercept_dbm], [result.oip3_dbm], [note]))
    series = _drawable(series)
    shown = [y for each in series if each.style != "line" for y in each.y] + ([] if sweep else products[:1])
    title = "Intercept" if known(result.oip3_dbm) else "No 3:1 range, so no intercept"
    x_label = axis.label.replace("Output", "Input plus gain,")
    y_label = f"Output per tone ({result._evidence.output_unit})"
    return Plot("intercept", title, x_label, y_label, axis.range, _around(shown, 5, 25), series)


def _suppression(result: TwoToneResult) -> Plot | None:
    axis, sweep, options = _axis(result), result._evidence.sweep, result._evidence.options
    if axis is None:
        return None
    line = [suppression_dbc(level, axis.intercept_dbm) for level in axis.range]
    series = [
        Series("2 dB per dB", "im3", "line", axis.range, line),
        _level(f"Wanted, {options.want_dbc:g} dBc", "limit", axis.range, options.want_dbc),
    ]
    if sweep:
        dbc = (sweep.tones_dbm - sweep.im3_dbm)[: 2 if sweep.two_sided else 1]
        series += _swept(result, "im3", dbc, labelled=True)
    else:
        style: Style = "hollow" if result.basis == "lower bound" else "points"
        series.append(Series("", "im3", style, [axis.present_dbm], [result.im3_dbc], [figure(result, "im3_dbc")]))
    label = f"Target, {figure(result, 'target_im3_dbc')}"
    series.append(Series(label, "intercept", "points", [options.target - axis.gain_db], [result.target_im3_dbc]))
    series = _drawable(series)
    shown = [0.0, *(y for each in series if not sweep or each.style != "line" for y in each.y if y > 0)]
    y_range = _around([*shown, first_known(result.im3_dbc, 0.0)], 0, 8)
    return Plot("suppression", "IM3 suppression", axis.label, "C/IM3 (dBc)", axis.range, y_range, series)


def _ranking(result: TwoToneResult) -> Plot | None:
    devices = result.devices[:_MOST_DEVICES]
    at = [float(index) for index in range(len(devices))]
    ports: tuple[tuple[str, Role], ...] = (("oip3_dbm", "fundamental"), ("iip3_dbm", "im3"))
    series = _drawable(
        Series(
            key[:4].upper(),
            role,
            "points",
            at,
            [getattr(device, key) for device in devices],
            [figure(device, key).removesuffix(" dBm") for device in devices] if len(devices) <= 10 else (),
        )
        for key, role in ports
    )
    if not series:
        return None
    y_range = _around((y for each in series for y in each.y), 3, 5)
    ticks = [(x, device.name or "") for x, device in zip(at, devices, strict=True)]
    title = "Intercepts" if len(devices) == len(result.devices) else f"First {len(devices)}"
    return Plot("devices", title, "", "Intercept (dBm)", (-0.6, len(devices) - 0.4), y_range, series, ticks)


def _compared(result: TwoToneResult) -> Plot | None:
    rated = [device for device in result.devices if known(device.oip3_dbm)]
    best = sorted(rated, key=lambda device: -device.oip3_dbm)[:_MOST_DEVICE_LINES]
    if not best:
        return None
    x_range = _around([device.oip3_dbm for device in best], 35, -10)
    series = [
        Series(device.name or "", "device", "line", x_range, [suppression_dbc(x, device.oip3_dbm) for x in x_range])
        for device in best
    ]
    wanted = result._evidence.options.want_dbc
    series = _drawable([*series, _level(f"Wanted, {wanted:g} dBc", "limit", x_range, wanted)])
    y_range = (0.0, _around((y for each in series for y in each.y), 0, 3)[1])
    title = "IM3 suppression" if len(best) == len(rated) else f"IM3 suppression, best {len(best)}"
    return Plot("suppression", title, "Output per tone (dBm)", "C/IM3 (dBc)", x_range, y_range, series)
