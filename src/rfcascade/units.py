"""Numbers with units, read as people type them and written as engineers expect them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from rfcascade.errors import quoted

ZERO_CELSIUS_K = 273.15


class UnitError(ValueError):
    """Text that is not a quantity of the kind asked for. The message says what to write."""


class Unit(NamedTuple):
    """A kind of quantity: its base unit and the spellings that convert to it."""

    kind: str
    symbol: str
    example: str
    spellings: Mapping[str, Callable[[float], float]]


def _times(factor: float) -> Callable[[float], float]:
    # Through decimal text, so that 1.1 GHz and 1100 MHz are the same float.
    return lambda value: float(f"{value * factor:.15g}")


def _watts_to_dbm(factor: float) -> Callable[[float], float]:
    def convert(value: float) -> float:
        if value <= 0:
            raise UnitError("a power in watts must be above zero; write a negative level in dBm")
        return 10 * (math.log10(value) + math.log10(factor) + 3)

    return convert


def _scaled(**factors: float) -> dict[str, Callable[[float], float]]:
    return {name: _times(factor) for name, factor in factors.items()}


def _same(*names: str) -> dict[str, Callable[[float], float]]:
    return dict.fromkeys(names, float)


_WATTS = {"fw": 1e-15, "pw": 1e-12, "nw": 1e-9, "uw": 1e-6, "mw": 1e-3, "w": 1.0, "kw": 1e3, "MW": 1e6}
_RATES = {
    prefix + name: factor
    for prefix, factor in (("", 1.0), ("k", 1e3), ("m", 1e6), ("g", 1e9))
    for name in ("bit/s", "bits/s", "b/s", "bps")
}
_SAMPLES = {
    prefix + name: factor
    for prefix, factor in (("", 1.0), ("k", 1e3), ("m", 1e6), ("g", 1e9))
    for name in ("s/s", "sa/s", "sps")
}

DB = Unit("a ratio in dB", "dB", "3 dB", _same("db"))
DBC = Unit("a ratio in dB", "dBc", "60 dBc", _same("db", "dbc"))
DBI = Unit("an antenna gain", "dBi", "12 dBi", {**_same("db", "dbi", "dbic"), "dbd": lambda value: value + 2.15})
DBFS = Unit("a ratio in dBFS", "dBFS", "70 dBFS", _same("db", "dbfs"))
DBFS_HZ = Unit("a density in dBFS/Hz", "dBFS/Hz", "-153 dBFS/Hz", _same("dbfs/hz"))
DBC_HZ = Unit("a density in dBc/Hz", "dBc/Hz", "-110 dBc/Hz", _same("dbc/hz", "dbc"))
DBM_HZ = Unit("a density in dBm/Hz", "dBm/Hz", "-170 dBm/Hz", {**_same("dbm/hz"), "dbw/hz": lambda value: value + 30})
DB_HZ = Unit("a ratio in dB-Hz", "dB-Hz", "80 dB-Hz", _same("db", "dbhz", "db-hz", "db.hz", "db·hz"))
DB_K = Unit("a ratio in dB/K", "dB/K", "25 dB/K", _same("db", "db/k"))
DBM = Unit(
    "a power",
    "dBm",
    "12 dBm or 100 mW",
    {**_same("dbm"), "dbw": lambda value: value + 30, **{name: _watts_to_dbm(f) for name, f in _WATTS.items()}},
)
WATT = Unit("a power in watts", "W", "250 mW", _scaled(**_WATTS))
HZ = Unit("a frequency", "Hz", "2.4 GHz", _scaled(hz=1, khz=1e3, mhz=1e6, ghz=1e9, thz=1e12))
SAMPLE_RATE = Unit("a sample rate", "Hz", "125 MS/s", {**HZ.spellings, **_scaled(**_SAMPLES)})
BIT_RATE = Unit("a data rate", "bit/s", "10 Mbit/s", _scaled(**_RATES))
KELVIN = Unit("a noise temperature", "K", "50 K", _same("k", "°k", "kelvin"))
AMBIENT = Unit(
    "a temperature",
    "K",
    "85 C or 300 K",
    {**KELVIN.spellings, **dict.fromkeys(("c", "°c", "degc"), lambda value: round(value + ZERO_CELSIUS_K, 9))},
)
METRE = Unit("a distance", "m", "39000 km", _scaled(mm=1e-3, cm=1e-2, m=1, km=1e3, au=149_597_870_700))
OHM = Unit("an impedance", "ohm", "50 ohm", _scaled(ohm=1, ohms=1, ω=1, kohm=1e3, kohms=1e3, kω=1e3))
VPP = Unit("a peak-to-peak voltage", "Vpp", "2 Vpp", _scaled(vpp=1, mvpp=1e-3, **{"vp-p": 1, "mvp-p": 1e-3}))
DEGREE = Unit("an angle", "°", "90 deg", {**_same("°", "deg", "degree", "degrees"), "rad": math.degrees})
BITS = Unit("a number of bits", "bit", "11.5", _same("bit", "bits"))
PER_KELVIN = Unit(
    "a drift per kelvin",
    "/K",
    "-0.015",
    _same(*(f"{top}/{degree}" for top in ("", "db", "dbm", "k") for degree in ("k", "c", "°c", "degc"))),
)
PLAIN = Unit("a plain number", "", "3", {})

_TYPOGRAPHY = str.maketrans(
    {
        # Full-width digits, letters and brackets, as East Asian keyboards type them.
        **{chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)},
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"),
        **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\t", " "),
        **dict.fromkeys("\u00b5\u03bc", "u"),
        "\u00ba": "°",
        "\u2103": "°C",
        "\u200b": None,
    }
)
_QUANTITY = re.compile(r"([-+]?) ?([.,]?[0-9][0-9.,_]*(?: [0-9]{3}(?![0-9])[0-9.,]*)*)([eE][-+]?[0-9]+)? *(.*)", re.S)
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_GROUPED = re.compile(r"[0-9]{1,3}(,[0-9]{3})+(\.[0-9]*)?")
_GROUPED_BY_POINTS = re.compile(r"[0-9]{1,3}(\.[0-9]{3})+(,[0-9]*)?")
_INFINITE = re.compile(r"\+? ?(\.?inf|infinity|infinite|∞)( ?[a-z]*)", re.I)
_LONGEST = 200


def tidy(text: str) -> str:
    """Text with typographic minus signs, spaces and unit symbols replaced by their plain forms."""
    return (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip()


def is_infinite(text: str) -> bool:
    return _INFINITE.fullmatch(tidy(text)) is not None


def split_quantity(text: str) -> tuple[float, str]:
    """The number in `text`, and whatever unit follows it as typed."""
    match = _QUANTITY.fullmatch(tidy(text)) if len(text) <= _LONGEST else None
    if match is None:
        raise UnitError(f"{quoted(text)} is not a number")
    sign, digits, exponent, unit = match.groups()
    try:
        value = float(sign + _with_decimal_point(digits.replace(" ", "").replace("_", ""), text) + (exponent or ""))
    except UnitError:
        raise
    except ValueError:
        raise UnitError(f"{quoted(text)} is not a number") from None
    if math.isinf(value):
        raise UnitError(f"{quoted(text)} is too large")
    return value, unit


def _with_decimal_point(digits: str, text: str) -> str:
    if "," not in digits and digits.count(".") < 2:
        return digits
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        raise UnitError(
            f"the comma in {quoted(text)} is ambiguous: it may mark thousands or decimals, "
            f"so write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    if "." not in digits and digits.count(",") == 1:
        return digits.replace(",", ".")
    if _GROUPED.fullmatch(digits):
        return digits.replace(",", "")
    if _GROUPED_BY_POINTS.fullmatch(digits):
        return digits.replace(".", "").replace(",", ".")
    return digits


def convert(value: float, spelling: str, unit: Unit) -> float | None:
    """`value`, given in `spelling`, in the unit's base; None if that spelling is not of this kind."""
    if not spelling:
        return value
    name = spelling.replace(" ", "")
    function = unit.spellings.get(name if name == "MW" else name.lower())
    return None if function is None else function(value)


def parse(text: str, unit: Unit, *, needs_unit: bool = False) -> float:
    """`text` as a finite number in the unit's base. A bare number is already in it, unless `needs_unit`."""
    try:
        value, spelling = split_quantity(text)
    except UnitError as error:
        if str(error).endswith("not a number"):
            raise UnitError(f"{error}; write {unit.kind}, such as {unit.example}") from None
        raise
    if needs_unit and not spelling:
        raise UnitError(f"{quoted(text)} needs a unit; write {unit.kind}, such as {unit.example}")
    result = convert(value, spelling, unit)
    if result is None:
        raise UnitError(f"{quoted(text)} has the wrong unit; write {unit.kind}, such as {unit.example}")
    if math.isinf(result):
        raise UnitError(f"{quoted(text)} is too large")
    return result


_PREFIXES = {
    "Hz": ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, "")),
    "bit/s": ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, "")),
    "m": ((1e3, "k"), (1.0, "")),
    "W": ((1.0, ""), (1e-3, "m"), (1e-6, "u")),
}


def scale_for(value: float, symbol: str) -> tuple[float, str]:
    """The divisor and prefixed symbol that suit `value`: (1e9, "GHz") for 2.4e9 Hz."""
    steps = _PREFIXES.get(symbol, ())
    return next(((factor, prefix + symbol) for factor, prefix in steps if abs(value) >= factor), (1.0, symbol))


def fixed(value: float, digits: int = 2, *, signed: bool = False) -> str:
    """A number to `digits` decimals, never a negative zero; a dash for what is unknown or infinite."""
    if not math.isfinite(value):
        return "-"
    return f"{value:{'+' if signed else ''}z.{digits}f}" if abs(value) < 1e9 else f"{value:.3e}"


def show(value: float, symbol: str) -> str:
    """A figure with its unit: decibels to two decimals, the rest with a suitable prefix."""
    if not math.isfinite(value):
        return "-"
    if symbol in _PREFIXES:
        factor, prefixed = scale_for(value, symbol)
        return f"{value / factor:.{9 if symbol == 'Hz' else 6}g} {prefixed}"
    if symbol.startswith("dB") or symbol == "K":
        return f"{fixed(value, 1 if symbol == 'K' else 2)} {symbol}"
    return f"{value:g} {symbol}".rstrip()


def show_ambient(kelvin: float) -> str:
    """A physical temperature in °C, or in K where it is cryogenic."""
    return f"{kelvin - ZERO_CELSIUS_K:z.4g} °C" if kelvin > 173 else f"{kelvin:.4g} K"
