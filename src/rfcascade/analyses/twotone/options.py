"""The options of a two-tone analysis, as checked numbers. NaN stands for what was not given, and spreads by itself."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from math import nan
from typing import NamedTuple

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import InputError, Place, Problem, quoted

#: A number in the option's base unit, or text with a unit.
Value = float | str | None
#: One value for both sides, or the low side's and the high side's.
Sides = Value | Sequence[float | str]
Pair = tuple[float, float]

UNKNOWN: Pair = (nan, nan)
_HIGHEST_HZ = 1e15


class Once(NamedTuple):
    """A pair that was given as one value."""

    low: float
    high: float


class Options(NamedTuple):
    fundamental: Pair = UNKNOWN
    im3: Pair = UNKNOWN
    input: Pair = UNKNOWN
    harmonic: float = nan
    gain: float = nan
    iip3: float = nan
    oip3: float = nan
    ip1db: float = nan
    op1db: float = nan
    nf: float = nan
    noise_density: float = nan
    noise_floor: float = nan
    bandwidth: float = nan
    target: float = nan
    want_dbc: float = nan
    frequency: float = nan
    spacing: float = nan
    analyzer_floor: float = nan
    generator_dbc: float = nan
    level_error: float = nan

    def has(self, key: str) -> bool:
        value = getattr(self, key)
        return any(map(known, value)) if isinstance(value, tuple) else known(value)


PAIRED = ("fundamental", "im3", "input")
UNITS = {
    **dict.fromkeys(Options._fields, units.DBM),
    **dict.fromkeys(("gain", "nf", "level_error"), units.DB),
    **dict.fromkeys(("want_dbc", "generator_dbc"), units.DBC),
    **dict.fromkeys(("bandwidth", "frequency", "spacing"), units.HZ),
    "noise_density": units.DBM_HZ,
}


def known(value: float) -> bool:
    return not math.isnan(value)


def first_known(*values: float) -> float:
    return next(filter(known, values), nan)


def mean(pair: Pair) -> float:
    return (pair[0] + pair[1]) / 2


def flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def parse(given: Mapping[str, object], base: Options | None = None, place: Place | None = None) -> Options:
    """`base` with the given options. Every bad one is listed, at `place` or else under the option's name."""
    values = (base or Options())._asdict()
    problems: list[Problem] = []
    for key, raw in given.items():
        value = raw.tolist() if isinstance(raw, np.ndarray) else raw
        items = list(value) if isinstance(value, list | tuple) else [value]
        if value is None or not items:
            continue
        try:
            if len(items) > (2 if key in PAIRED else 1):
                most = "once, or twice for the low and the high side" if key in PAIRED else "once"
                raise units.UnitError(f"given {len(items)} times; give it {most}")
            numbers = [_number(key, item) for item in items]
            pair = tuple(numbers) if len(numbers) == 2 else Once(numbers[0], numbers[0])
            values[key] = pair if key in PAIRED else numbers[0]
        except units.UnitError as error:
            problems.append(place.problem(f"{key}: {error}") if place else Place(flag(key)).problem(str(error)))
    if problems:
        raise InputError(problems)
    return Options(**values)


def _number(key: str, value: object) -> float:
    unit = UNITS[key]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str):
        number = units.parse(value, unit)
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        number = float(value)
    else:
        raise units.UnitError(f"{quoted(value)} is not a number; write {unit.kind}, such as {unit.example}")
    if unit is units.HZ:
        if not 0 < number <= _HIGHEST_HZ:
            raise units.UnitError(f"{quoted(value)} must be above zero, and at most {_HIGHEST_HZ:g} Hz")
    elif abs(number) > caps.DECIBELS:
        raise units.UnitError(f"{quoted(value)} is beyond the limit of ±{caps.DECIBELS:g} dB")
    elif key in ("nf", "level_error") and number < 0:
        raise units.UnitError(f"{quoted(value)} is negative; write 0 dB or more")
    # Data sheets write a suppression with either sign.
    return abs(number) if unit is units.DBC else number
