"""A new number, written as the old one was: in its unit, with its spacing, its sign and its spread."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from rfcascade import units
from rfcascade.fields.value import Varying
from rfcascade.io.chains.editing.mappings import Route
from rfcascade.io.chains.editing.spans import Name, Span

_NUMBER = re.compile(r"\s*([-+−–—‐‑‒－]?)\s?([.,]?[0-9][0-9.,_]*(?:\s[0-9]{3}(?![0-9])[0-9.,]*)*)([eE][-+]?[0-9]+)?")
_SPREAD = re.compile(r"(?:±|\+\s?/\s?[-−]|\+[-−])(.*)", re.S)
#: A level in watts has no short exact form, so it is cut to the fewest digits that come this close.
_CLOSE_DB = 5e-5


def read(written: str, unit: units.Unit, spelling: str) -> float:
    """The number that a scalar starts with, in the unit's base. `spelling` is the unit that its key carries."""
    value = units.convert(units.split_quantity(_SPREAD.sub("", written))[0], _spelling(written, unit, spelling), unit)
    assert value is not None
    return value


def _spelling(written: str, unit: units.Unit, of_key: str) -> str:
    spread = _SPREAD.search(written)
    shared = units.split_quantity(spread[1])[1] if spread else ""
    own = units.split_quantity(_SPREAD.sub("", written))[1]
    return own or (shared if shared.lower() in unit.spellings else of_key)


def rewritten(written: str, value: float, unit: units.Unit, spelling: str = "") -> str:
    """A scalar such as `+12 dBm`, `100 mW` or `18 ± 1` with `value`, in the unit's base, in place of its number."""
    old = _NUMBER.match(written)
    if old is None:
        return _digits(value, unit, spelling, 1)
    sign, digits, exponent = old[1], old[2], old[3] or ""
    new = _digits(value, unit, _spelling(written, unit, spelling), float(f"1{exponent}"))
    if "," in digits and "." not in digits and digits.count(",") == 1:
        # Three digits after a comma could be thousands, which the loader refuses to guess.
        new = re.sub(r"(?<=,[0-9]{3})$", "0", new.replace(".", ","))
    if new.startswith("-"):
        new = f"{sign if sign not in ('', '+') else '-'}{new[1:]}"
    elif sign == "+":
        new = f"+{new}"
    return f"{new}{exponent}{written[old.end() :]}"


def _digits(value: float, unit: units.Unit, spelling: str, scale: float) -> str:
    def base(number: float) -> float:
        converted = units.convert(number, spelling, unit)
        assert converted is not None
        return converted

    in_db = unit.symbol.startswith("dB")
    if in_db and base(2) - base(1) > 3:  # watts, where doubling adds 3 dB
        exact = 10 ** ((value - base(1)) / 10)
    else:
        exact = round((value - base(0)) / round(base(1) - base(0), 9), 12)
    close = _CLOSE_DB if in_db else 1e-11 * abs(value)
    candidates = [float(f"{exact / scale:.{places}g}") for places in range(1, 17)]
    number = next((each for each in candidates if abs(base(each * scale) - value) <= close), candidates[-1])
    return np.format_float_positional(number + 0.0, trim="-")


def moved(node: Span, kind: Varying, spelling: str, value: float, change: float) -> Iterator[tuple[Route, str]]:
    """The scalars to write below a value whose typical figure becomes `value`, which is `change` more than it was.

    Its bounds and its table go with it.
    """
    if node.kind != "mapping":
        yield (), rewritten(node.value, value, kind.unit, spelling)
        return
    for pair in node.pairs:
        key, own_spelling = kind.record.find(pair.name) or (None, "")
        if key is None or key.name not in ("typ", "min", "max", "table"):
            continue
        inner = own_spelling or spelling
        for point in pair.value.meant.pairs or [pair]:
            written = point.value.meant.value
            where = (Name(pair.name),) if point is pair else (Name(pair.name), Name(point.name))
            number = value if key.name == "typ" else read(written, kind.unit, inner) + change
            yield where, rewritten(written, number, kind.unit, inner)
