"""A chain's values as words and as plain data, for whatever lists or compares its inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from rfcascade import units
from rfcascade.analyses.probes import probe_of
from rfcascade.chain.model import Chain, Requirement, Scenario, Tone
from rfcascade.chain.settings import SETTINGS, Span, Transmitter
from rfcascade.fields.containers import Points
from rfcascade.fields.kinds import Kind
from rfcascade.fields.record import Named, Record
from rfcascade.fields.value import SIGMAS, Value
from rfcascade.physics.network import Network
from rfcascade.stages.adc import Volts
from rfcascade.stages.base import Stage

#: A stage's keys that are words for the reader, and change no figure.
NOTES = ("description", "source", "part")


def unit_of(stage: Stage | None, key: str) -> units.Unit:
    """The unit of a stage's key, or with no stage of a setting's."""
    kind: Kind = SETTINGS if stage is None else stage.record()
    for word in key.split("."):
        if isinstance(kind, Record):
            kind = kind.keys[word].kind
        elif isinstance(kind, Named):
            break
    return kind.unit or units.PLAIN


def as_text(value: Any, unit: units.Unit) -> str:
    """A value with its unit, and with every digit that was given."""
    match value:
        case Value():
            return _varying(value, unit)
        case Points():
            return ", ".join(f"{as_text(y, unit)} at {as_text(hz, units.HZ)}" for hz, y in zip(*value, strict=True))
        case Span(points=None):
            return ", ".join(as_text(each, unit) for each in value.values)
        case Span():
            return f"{as_text(value.values, unit)}, {value.points} points"
        case Network():
            return f"{PurePath(value.file).name} (data {value.digest[:7]})"
        case Transmitter():
            sent_at = "" if value.frequency_hz is None else f" at {as_text(value.frequency_hz, units.HZ)}"
            return f"{PurePath(value.file).name} ({value.power_dbm:.3f} dBm{sent_at})"
        case Volts():
            return as_text(value.peak_to_peak, units.VPP)
        case tuple():
            return " to ".join(as_text(each, unit) for each in value)
        case bool():
            return str(value).lower()
        case float():
            return _number(value, unit)
    return str(value)


def as_data(value: Any, unit: units.Unit) -> Any:
    """A single number in its base unit, a flag as it is, and anything else as text."""
    if isinstance(value, Value) and value.table is None and not value.relative:
        return value.typ
    return value if value is None or isinstance(value, float | bool) else as_text(value, unit)


def _number(number: float, unit: units.Unit) -> str:
    if math.isinf(number):
        return "infinite"
    if unit is units.AMBIENT:
        return units.show_ambient(number)
    factor, symbol = units.scale_for(number, unit.symbol)
    digits = 12 if unit.symbol == "Hz" else 6
    return f"{number / factor:z.{digits}g}{'' if symbol in ('', '°') else ' '}{symbol}"


def _varying(value: Value, unit: units.Unit) -> str:
    if value.ideal:
        return "none"
    typical = "as in the file" if value.relative else as_text(value.table or float(value.typ), unit)
    parts = [spread_text(value, unit)] * value.spreads + [drift_text(value, unit)] * value.drifts
    return f"{typical} ({', '.join(parts)})" if parts else typical


def spread_text(value: Value, unit: units.Unit) -> str:
    if not value.spreads:
        return "none"
    if value.normal:
        return f"σ {value.above / SIGMAS:g} {_step(unit)}"
    if math.isclose(value.below, value.above):
        return f"±{value.above:g} {_step(unit)}"
    return f"-{value.below:g}/+{value.above:g} {_step(unit)}"


def drift_text(value: Value, unit: units.Unit) -> str:
    return f"{value.tempco:+g} {_step(unit)}/K" if value.drifts else "none"


def _step(unit: units.Unit) -> str:
    return "dB" if unit.symbol.startswith("dB") else unit.symbol


def stage_text(stage: Stage) -> str:
    """A stage's type and values on one line."""
    values = (f"{key} {as_text(value, unit_of(stage, key))}" for key, value in stage.values.items() if key not in NOTES)
    return ", ".join((stage.type, *values))


def mode_values(chain: Chain, mode: str) -> Iterator[tuple[str, str, str]]:
    """What a mode sets: each value's path, its text and its source."""
    patch = chain.modes[mode]
    for key, value in patch.settings.values.items():
        yield key, as_text(value, unit_of(None, key)), ""
    for name, entries in patch.stages.items():
        stage = chain.stages[chain.position(name)]
        for key, value in entries.values.items():
            if key not in NOTES:
                source = getattr(value, "source", "") or entries.values.get("source", "")
                yield f"{name}.{key}", as_text(value, unit_of(stage, key)), source


def requirement_text(requirement: Requirement, mode_names: tuple[str, ...] | None = None) -> str:
    """All that a requirement asks, on one line. Its modes are named only if they are not all of `mode_names`."""
    parts = [f"{probe_of(requirement).short_label} {limits_text(requirement)}"]
    if mode_names is not None and set(requirement.modes) != set(mode_names):
        parts.append(f"in {' and '.join(requirement.modes)}")
    parts += ["typical"] if requirement.typical else []
    parts += [f"yield {100 * requirement.yield_:.10g}%"] if requirement.yield_ else []
    return ", ".join(parts)


def limits_text(requirement: Requirement) -> str:
    """As in "≤ 7.5 dB" and "23 to 31 dB"."""
    unit = probe_of(requirement).metric.unit

    def text(limit: float) -> str:
        # One that was given in watts has endless decimals.
        converted = unit is units.DBM and round(limit, 6) != round(limit, 12)
        return _number(round(limit, 2) if converted else limit, unit)

    low, high = (None if limit is None else text(limit) for limit in (requirement.min, requirement.max))
    if low and high:
        return f"{low.removesuffix(' ' + high.rpartition(' ')[2])} to {high}"
    return f"≥ {low}" if low else f"≤ {high}"


def scenario_text(scenario: Scenario) -> str:
    return ", ".join(map(_tone, scenario.tones))


def _tone(tone: Tone) -> str:
    if tone.offset_hz is None:
        return f"{as_text(tone.power_dbm, units.DBM)} at {as_text(tone.frequency_hz, units.HZ)}"
    return f"{as_text(tone.power_dbm, units.DBM)} at {'+' * (tone.offset_hz > 0)}{as_text(tone.offset_hz, units.HZ)}"
