"""The two-tone view: its controls, and what `twotone` makes of their values."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from rfcascade.analyses.twotone import TwoToneResult, options, twotone
from rfcascade.errors import InputError
from rfcascade.reporting import twotone_curves
from rfcascade.reporting.document import Paragraph
from rfcascade.reporting.views import twotone as view
from rfcascade.web import frames
from rfcascade.web.controls import Json, Travel, control


class _Field(NamedTuple):
    group: str
    label: str
    #: The option of `twotone`. Two fields with one option are its low and its high side.
    option: str
    travel: Travel
    #: What it starts at.
    start: float = math.nan
    #: Whether it may be left empty.
    optional: bool = False


_INPUT, _OUTPUT, _PRODUCT = Travel(-80, 20), Travel(-60, 40), Travel(-130, 10)
_FIELDS = {
    "iip3": _Field("Device", "IIP3", "iip3", Travel(-30, 50), 10),
    "gain": _Field("Device", "Gain", "gain", Travel(-20, 50), 15, optional=True),
    "input_low": _Field("Input tones", "Tone f1", "input", _INPUT, -20),
    "input_high": _Field("Input tones", "Tone f2", "input", _INPUT, -20),
    "fundamental_low": _Field("Measured at the output", "Tone f1", "fundamental", _OUTPUT, -5),
    "fundamental_high": _Field("Measured at the output", "Tone f2", "fundamental", _OUTPUT, -5),
    "im3_low": _Field("Measured at the output", "IM3 low", "im3", _PRODUCT, -55),
    "im3_high": _Field("Measured at the output", "IM3 high", "im3", _PRODUCT, -55),
    "target": _Field("Planning", "Target output", "target", _OUTPUT, 0, optional=True),
    "want_dbc": _Field("Planning", "Wanted C/IM3", "want_dbc", Travel(10, 120, 0.5), 60, optional=True),
    "nf": _Field("Noise at the input", "NF", "nf", Travel(0, 30), 3, optional=True),
    "bandwidth": _Field("Noise at the input", "Bandwidth", "bandwidth", Travel(1, 1e9, 0), 1e6, optional=True),
    "noise_floor": _Field("Noise at the input", "Noise floor", "noise_floor", Travel(-170, -40), -111, optional=True),
    "frequency": _Field("Frequencies", "Centre", "frequency", Travel(1e6, 1e11, 0), optional=True),
    "spacing": _Field("Frequencies", "Spacing", "spacing", Travel(1e2, 1e8, 0), optional=True),
}
_ONLY_PREDICTED = ("iip3", "input")
_ONLY_MEASURED = ("fundamental", "im3", "target", "want_dbc")
_HEADLINE = {
    "oip3_dbm": "OIP3",
    "iip3_dbm": "IIP3",
    "fundamental": "Fundamental",
    "im3": "IM3",
    "im3_dbc": "Suppression",
    "sfdr_db": "SFDR",
}
#: The analysis names the command's options, which the page knows by their labels.
_LABELS = {field.option: field.label for field in _FIELDS.values()} | {
    "input": "the input tones",
    "fundamental": "the output tones",
    "im3": "IM3",
}
_FLAG = re.compile(r"--([a-z][a-z0-9-]*)")


@dataclass(frozen=True)
class BenchQuery:
    #: What has been set, by field: a number in its base unit, or text as typed.
    values: dict[str, Any]
    measured: bool = False
    #: Whether the noise is given as a floor, rather than as NF and bandwidth.
    by_floor: bool = False
    name: str = ""


def result(query: BenchQuery) -> TwoToneResult:
    given: dict[str, Any] = {}
    for key, number in _numbers(query).items():
        if math.isfinite(number):
            given.setdefault(_FIELDS[key].option, []).append(number)
    return twotone(**given, name=query.name.strip()[:200] or None)


def _numbers(query: BenchQuery) -> dict[str, float]:
    hidden = {*(_ONLY_PREDICTED if query.measured else _ONLY_MEASURED)}
    hidden |= {"nf", "bandwidth"} if query.by_floor else {"noise_floor"}
    return {key: _number(field, query.values.get(key)) for key, field in _FIELDS.items() if field.option not in hidden}


def _number(field: _Field, given: object) -> float:
    if given is None:
        return field.start
    if field.optional and isinstance(given, str) and not given.strip():
        return math.nan
    value = getattr(options.parse({field.option: [given]}), field.option)
    return float(value[0] if field.option in options.PAIRED else value)


def frame(query: BenchQuery) -> Json:
    try:
        found = result(query)
    except InputError as error:
        return {"refused": _in_page_words(error.problems[0].message)}
    summary = view.summary(found)
    return {
        "controls": [_control(key, number) for key, number in _numbers(query).items()],
        "figures": list(_figures(found)),
        "verdict": found.verdict,
        "sentences": [block._asdict() for block in summary if isinstance(block, Paragraph)],
        "details": list(frames.blocks(summary)),
        "plots": [plot.to_dict() for plot in twotone_curves.plots(found)],
        "warnings": [{**each._asdict(), "message": _in_page_words(each.message)} for each in found.warnings],
    }


def _control(key: str, number: float) -> Json:
    field = _FIELDS[key]
    unit = options.UNITS[field.option]
    return control(field.label, number, unit, field.travel, key=key, group=field.group, placeholder="not given")


def _figures(found: TwoToneResult) -> Iterator[Json]:
    for key, label in _HEADLINE.items():
        if key in options.PAIRED:
            sides = f"{key}_low_dbm", f"{key}_high_dbm"
            key = max(sides, key=lambda side: getattr(found, side))
            label += "" if getattr(found, sides[0]) == getattr(found, sides[1]) else ", the higher"
        text, _, unit = view.figure(found, key).rpartition(" ")
        yield {"key": key, "label": label, "text": text.replace("-", "−") or "−", "unit": unit}


def _in_page_words(message: str) -> str:
    return _FLAG.sub(lambda flag: _LABELS.get(flag[1].replace("-", "_"), flag[0]), message)
