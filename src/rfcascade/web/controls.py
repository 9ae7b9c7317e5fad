"""The slider and the number field of each value: what they show, and how far they reach."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from rfcascade import units
from rfcascade.analyses.budget import Result
from rfcascade.analyses.written import drift_text, spread_text, unit_of
from rfcascade.chain.settings import SENDERS
from rfcascade.fields.value import DRIFT_ORIGIN_K, Value
from rfcascade.io.chains.editing.draft import Draft
from rfcascade.io.chains.editing.values import home, shown, typical
from rfcascade.stages.base import Stage
from rfcascade.stages.junction import Junction

Json = dict[str, Any]


class Travel(NamedTuple):
    """A slider's ends in the value's base unit. A step of 0 makes it logarithmic."""

    low: float
    high: float
    step: float = 0.1

    def holding(self, value: float) -> Travel:
        """The same, stretched to leave room on both sides of `value`."""
        if not math.isfinite(value) or self.low <= value <= self.high:
            return self
        low, high = (value - 100 * self.step, value + 100 * self.step) if self.step else (value / 10, value * 10)
        if value > self.high:
            return self._replace(high=math.ceil(high))
        return self._replace(low=self.low - math.ceil(self.low - low) if self.step else low)


_INTERCEPT, _COMPRESSION = Travel(-20, 60), Travel(-30, 50)
_NOISE = Travel(0, 20, 0.05)
#: For each of a stage's four controls, the keys that it may stand for. The first that the type has is the default.
_SLOTS: tuple[dict[str, tuple[str, Travel]], ...] = (
    {"gain": ("Gain", Travel(-20, 40)), "loss": ("Loss", Travel(0, 20))},
    {
        "nf": ("NF", _NOISE),
        "nf_dsb": ("NF DSB", _NOISE),
        "noise_temperature": ("Te", Travel(0, 500, 1)),
        "snr": ("SNR", Travel(30, 100)),
        "enob": ("ENOB", Travel(4, 18)),
        "nsd": ("NSD", Travel(-170, -130)),
    },
    {"iip3": ("IIP3", _INTERCEPT), "oip3": ("OIP3", _INTERCEPT)},
    {"ip1db": ("IP1dB", _COMPRESSION), "op1db": ("OP1dB", _COMPRESSION)},
)
_ZERO_C = units.ZERO_CELSIUS_K
_SETTINGS = {
    "input.power": ("Input power", Travel(-130, 30, 0.5)),
    "link.distance": ("Distance", Travel(1, 1e8, 0)),
    "input.bandwidth": ("Bandwidth", Travel(1e3, 1e9, 0)),
    "input.frequency": ("Frequency", Travel(1e6, 1e11, 0)),
    "ambient": ("Ambient", Travel(_ZERO_C - 55, _ZERO_C + 125, 1)),
}


def control(label: str, number: float, unit: units.Unit, travel: Travel, **more: Any) -> Json:
    """`number` is NaN or infinite where there is none. A unit that takes prefixes is part of the text."""
    known, inside = math.isfinite(number), not travel.step or unit in (units.HZ, units.AMBIENT)
    text = shown(number, unit) if known else ""
    return {
        "label": label,
        "value": number if known else None,
        "text": text if inside else text.partition(" ")[0],
        "unit": "" if inside else unit.symbol,
        "travel": travel.holding(number),
        **more,
    }


def settings(draft: Draft, result: Result, file: Result | None) -> list[Json]:
    chain, source = result._chain, result._single().source
    linked = any(key in chain.settings for key in SENDERS)
    controls = []
    for key, (label, travel) in _SETTINGS.items():
        if key == "link.distance" and key not in chain.settings:
            continue
        number, unit = float(chain.settings.get(key, math.nan)), unit_of(None, key)
        old = float(file._chain.settings.get(key, math.nan)) if file else number
        more: Json = {"placeholder": "not given", "home": home(draft, chain, None, key), **_against(number, old, unit)}
        if key == "ambient":
            more["rest"] = DRIFT_ORIGIN_K
        if key == "input.power" and linked:
            number, more["locked"] = round(float(source.power_dbm or 0), 2), "The link sets the input power."
        if key == "input.frequency":
            number = float(source.frequency_hz or math.nan)
            travel = _near(old if math.isfinite(old) else number) or travel
        controls.append(control(label, number, unit, travel.holding(old), key=key, **more))
    return controls


def _near(frequency_hz: float) -> Travel | None:
    """A tenth to either side of a frequency, in round steps that meet it."""
    if not math.isfinite(frequency_hz):
        return None
    step_hz = 10.0 ** math.floor(math.log10(frequency_hz) - 3)
    reach_hz = step_hz * round(frequency_hz / 10 / step_hz)
    return Travel(frequency_hz - reach_hz, frequency_hz + reach_hz, step_hz)


def _against(number: float, old: float, unit: units.Unit) -> Json:
    """The file's own value, where this one differs."""
    same = math.isclose(number, old, rel_tol=1e-12) or not (math.isfinite(number) or math.isfinite(old))
    return {} if same else {"was": shown(old, unit)}


def of_stage(draft: Draft, result: Result, file: Result | None, position: int) -> list[Json | None]:
    """Gain, noise, intercept and compression, each by the key that is written; None where the type has no such key."""
    stage = result._chain.stages[position]
    known = stage.record().keys
    old = (
        file._chain.stages[file._chain.wiring.index[stage.name]]
        if file and stage.name in file._chain.wiring.index
        else None
    )
    keys = (stage.has(*slot) or next((key for key in slot if key in known), None) for slot in _SLOTS)
    return [
        _of_key(draft, result, stage, old or stage, key, *slot[key]) if key else None
        for key, slot in zip(keys, _SLOTS, strict=True)
    ]


def _of_key(draft: Draft, result: Result, stage: Stage, old: Stage, key: str, label: str, travel: Travel) -> Json:
    response = result._single().signal.responses.get(result._chain.wiring.index[stage.name])
    frequency_hz = float(response.at.frequency_hz) if response and response.at.frequency_hz is not None else None
    value: Value | None = stage.values.get(key)
    unit = unit_of(stage, key)
    number, was = (typical(each.values[key], frequency_hz) if key in each.values else math.nan for each in (stage, old))
    more: Json = {"key": key, "home": home(draft, result._chain, stage, key), "placeholder": "none"}
    if stage.takes_relative(key):
        gain_db = round(float(response.gain_db), 2) if response else math.nan
        return control(
            "|S21|", gain_db, unit, _SLOTS[0]["gain"][1], **more, locked="A Touchstone file gives this gain."
        )
    if value is None and key in ("gain", "loss"):
        more |= {"placeholder": "0", "rest": 0}
    if value is None and key == "nf":
        more |= _implied_nf(result[stage.name].own.nf_db) if response else {"placeholder": ""}
    if key == "loss" and isinstance(stage, Junction):
        label = "Excess"
    if key == "gain" and not stage.active and not stage.has(*_SLOTS[1]):
        travel = travel._replace(high=0)
    if value is not None:
        more["note"] = ", ".join(_remarks(value, unit))
        more["spread"] = spread_text(value, unit).rpartition(" ")[0]
        if value.table:
            more["frequency_hz"] = frequency_hz
    if key in ("iip3", "oip3", "ip1db", "op1db"):
        more["rest"] = travel.high
    return control(label, number, unit, travel.holding(was), **more, **_against(number, was, unit))


def _implied_nf(nf_db: float) -> Json:
    return {"placeholder": units.fixed(nf_db), "rest": nf_db} if math.isfinite(nf_db) else {"placeholder": "unknown"}


def _remarks(value: Value, unit: units.Unit) -> list[str]:
    return [
        *(["from a table, which moves as a whole"] if value.table else []),
        *([spread_text(value, unit)] if value.spreads else []),
        *([f"at 25 °C, drifting {drift_text(value, unit)}"] if value.drifts else []),
    ]
