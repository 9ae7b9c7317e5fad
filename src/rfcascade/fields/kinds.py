"""Single values: text, choices and numbers with units."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import hint, quoted
from rfcascade.fields.node import Node
from rfcascade.fields.site import Site
from rfcascade.physics.decibels import Array

Schema = dict[str, Any]

#: Beyond any physical quantity, and small enough that products of a few such values stay finite.
_LARGEST = 1e32
_QUANTITY_PATTERN = r"^\s*[-+−–]?\s*([.,]?[0-9]|\.?[Ii][Nn][Ff]|∞)"


class Kind(ABC):
    """One kind of value."""

    #: The unit of its numbers, if it has any. A key of this kind may carry that unit as a suffix.
    unit: units.Unit | None = None
    #: Whether a key of this kind with nothing after it counts as left out.
    optional = False

    @abstractmethod
    def read(self, node: Node, site: Site) -> Any:
        """The value. A mistake is logged at `site`, and raises `RejectedError`."""

    @abstractmethod
    def schema(self) -> Schema: ...


class Raw(Kind):
    """A node that is read later, when more is known."""

    def __init__(self, schema: Schema, *, optional: bool = True) -> None:
        self._schema, self.optional = schema, optional

    def read(self, node: Node, site: Site) -> Node:
        return node

    def schema(self) -> Schema:
        return self._schema


class Text(Kind):
    def __init__(self, *, optional: bool = False) -> None:
        self.optional = optional

    def read(self, node: Node, site: Site) -> str:
        if not node.is_scalar or isinstance(node.value, np.ndarray):
            raise site.reject(node.place, "this must be text; put it in quotes if it holds ':', '[' or '{'")
        if not node.text:
            raise site.reject(node.place, "this is empty; write some text")
        return node.text

    def schema(self) -> Schema:
        return {"type": ["string", "number", "boolean"]}


class Choice(Kind):
    def __init__(self, *options: str) -> None:
        self.options = options

    def read(self, node: Node, site: Site) -> str:
        word = node.text.lower()
        if word not in self.options:
            raise site.reject(node.place, f"{quoted(node.text)} is unknown; {hint(word, self.options)}")
        return word

    def schema(self) -> Schema:
        return {"enum": list(self.options)}


class Flag(Kind):
    def read(self, node: Node, site: Site) -> bool:
        word = node.text.lower()
        if word not in ("true", "yes", "on", "false", "no", "off"):
            raise site.reject(node.place, f"{quoted(node.text)} is unknown; write true or false")
        return word in ("true", "yes", "on")

    def schema(self) -> Schema:
        return {"type": "boolean"}


class Number(Kind):
    """A number in a unit's base.

    `least` is inclusive; `positive` excludes zero. A bare number below `suspect_below` draws a warning. With
    `needs_unit` a bare number is refused, except from Python at or above `plain_from`, where it has only one meaning.
    """

    unit: units.Unit

    def __init__(
        self,
        unit: units.Unit,
        *,
        least: float = -math.inf,
        most: float = math.inf,
        positive: bool = False,
        whole: bool = False,
        infinite: bool = False,
        needs_unit: bool = False,
        plain_from: float = math.inf,
        suspect_below: float = 0,
        if_negative: str = "write zero or more",
    ) -> None:
        self.unit, self.least, self.most = unit, 0.0 if positive else least, most
        self.positive, self.whole, self.infinite = positive, whole, infinite
        self.needs_unit, self.plain_from = needs_unit, plain_from
        self.suspect_below, self.if_negative = suspect_below, if_negative

    def read(self, node: Node, site: Site) -> Array:
        if node.items and site.arrays:
            return np.array([self.read(item, site._replace(arrays=False)) for item in node.items])
        if self.infinite and node.is_scalar and units.is_infinite(node.text):
            return math.inf
        number, spelling = self._split(node, site)
        value = self._convert(number, spelling or site.spelling, node, site)
        if not (spelling or site.spelling):
            self._doubt_bare(value, node, site)
        self._check_range(value, node, site)
        return value

    def _split(self, node: Node, site: Site) -> tuple[Array, str]:
        raw, remedy = node.value, f"write {self.unit.kind}, such as {self.unit.example}"
        if node.is_empty:
            raise site.reject(node.place, f"this has no value; {remedy}")
        if not node.is_scalar or (isinstance(raw, np.ndarray) and not site.arrays):
            raise site.reject(node.place, f"this must be a single number; {remedy}")
        if isinstance(raw, np.ndarray):
            if raw.dtype.kind not in "fiu" or not raw.size or not np.isfinite(raw).all():
                raise site.reject(node.place, "an array must hold finite real numbers, and at least one")
            return raw.astype(float), ""
        try:
            return units.split_quantity(raw if isinstance(raw, str) else _as_text(raw))
        except units.UnitError as error:
            raise site.reject(node.place, str(error) if "write" in str(error) else f"{error}; {remedy}") from None

    def _convert(self, number: Array, spelling: str, node: Node, site: Site) -> Array:
        try:
            if isinstance(number, float):
                value = units.convert(number, spelling, self.unit)
            elif spelling in ("", self.unit.symbol):
                value = number
            else:
                value = np.vectorize(lambda item: units.convert(item, spelling, self.unit))(number)
        except units.UnitError as error:
            raise site.reject(node.place, str(error)) from None
        if value is None:
            remedy = f"write {self.unit.kind}, such as {self.unit.example}"
            raise site.reject(node.place, f"{quoted(node.text)} has the wrong unit; {remedy}")
        return value

    def _doubt_bare(self, value: Array, node: Node, site: Site) -> None:
        if self.needs_unit and not (site.arrays and np.max(value) >= self.plain_from):
            if isinstance(value, float):
                raise site.reject(node.place, f"{quoted(node.text)} needs its unit, as in {self.unit.example}")
            remedy = f"end the path with _{self.unit.symbol.lower()} to say so"
            site.warn(node.place, "unit-assumed", f"the numbers are taken as {self.unit.symbol}; {remedy}")
        if self.suspect_below and 0 < (size := float(np.max(np.abs(value)))) < self.suspect_below:
            symbol = self.unit.symbol
            message = f"{size:g} with no unit means {size:g} {symbol}, which looks too small; write the unit meant"
            site.warn(node.place, "unit-forgotten", message)

    def _check_range(self, value: Array, node: Node, site: Site) -> None:
        low, high = (value, value) if isinstance(value, float) else (float(value.min()), float(value.max()))
        symbol = f" {self.unit.symbol}".rstrip()
        largest = caps.DECIBELS if self.unit.symbol.startswith("dB") else _LARGEST
        if max(-low, high) > largest:
            message = f"{max(low, high, key=abs):g}{symbol} is beyond the limit of ±{largest:g}{symbol} for one value"
            raise site.reject(node.place, f"{message}; check the number and its unit")
        if self.positive and low < 1 / _LARGEST:
            raise site.reject(node.place, f"{low:g}{symbol} is not possible; write a value above zero")
        if low < 0 and self.least == 0:
            raise site.reject(node.place, f"{low:g}{symbol} is negative; {self.if_negative}")
        if low < self.least:
            raise site.reject(node.place, f"{low:g}{symbol} is too low; write {self.least:g} or more")
        if high > self.most:
            raise site.reject(node.place, f"{high:g}{symbol} is too high; write {self.most:g} or less")
        if self.whole and np.any(value % 1):
            raise site.reject(node.place, "this must be a whole number")

    def schema(self) -> Schema:
        if self.needs_unit:
            return {"type": "string", "pattern": r"[0-9.]\s*[^0-9\s.,]"}
        schema: Schema = {"type": ["integer" if self.whole else "number", "string"], "pattern": _QUANTITY_PATTERN}
        largest = caps.DECIBELS if self.unit.symbol.startswith("dB") else math.inf
        if math.isfinite(least := max(self.least, -largest)):
            schema["exclusiveMinimum" if self.positive else "minimum"] = least
        if math.isfinite(most := min(self.most, largest)):
            schema["maximum"] = most
        return schema


def _as_text(number: Any) -> str:
    """A Python number as it would be typed, so that one set of rules covers both."""
    try:
        return str(number) if isinstance(number, bool) else repr(float(number))
    except OverflowError:
        return "1e999"


FREQUENCY = Number(units.HZ, positive=True, suspect_below=1e5)
LOSS = Number(units.DB, least=0, if_negative="write it positive")
LEVEL = Number(units.DBM)
TEMPERATURE = Number(units.AMBIENT, least=0, most=1e4, needs_unit=True, plain_from=200, if_negative="that is below 0 K")
NOISE_TEMPERATURE = Number(units.KELVIN, least=0)
