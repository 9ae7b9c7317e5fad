"""A stage's value with its spread, its drift and its frequency table."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import Place, quoted
from rfcascade.fields.containers import Curve, Points
from rfcascade.fields.kinds import Kind, Number, Schema, Text
from rfcascade.fields.node import Node
from rfcascade.fields.record import Key, Record
from rfcascade.fields.site import RejectedError, Site
from rfcascade.physics.decibels import Array

#: A normal spread is cut off at this many standard deviations.
SIGMAS = 3.0
#: Values stand as typed at 25 °C, and drift from there.
DRIFT_ORIGIN_K = units.ZERO_CELSIUS_K + 25

_PLUS_MINUS = re.compile(r"±|\+ ?/ ?-|\+-")
_IDEAL = frozenset(("none", "n/a", "na"))
_TABLE_FREQUENCY = Number(units.HZ, least=0, suspect_below=1e5)


class Value(NamedTuple):
    """A typical value, or a table of them. The spread is kept as distances from it, so that it moves along."""

    #: Infinite for an ideal intercept. Zero where there is a table, or where a Touchstone file gives the value.
    typ: Array = 0.0
    below: Array = 0.0
    above: Array = 0.0
    #: Whether the spread is normal, with `below` and `above` at `SIGMAS`, rather than uniform on each side.
    normal: bool = False
    tempco: Array = 0.0
    table: Points | None = None
    source: str = ""
    #: Whether it was written with neither `typ` nor `table`, as the spread and drift of a Touchstone file's gain.
    relative: bool = False

    @property
    def spreads(self) -> bool:
        return bool(np.count_nonzero(self.below) or np.count_nonzero(self.above))

    @property
    def drifts(self) -> bool:
        return bool(np.count_nonzero(self.tempco))

    @property
    def ideal(self) -> bool:
        return isinstance(self.typ, float) and self.typ == math.inf

    def moved_to(self, typ: Array) -> Value:
        if isinstance(typ, float) and typ == math.inf:
            return Value(typ)
        return self._replace(typ=typ, table=None, relative=False)

    def mirrored(self) -> Value:
        """The spread and drift of a gain as those of a loss, or the reverse."""
        return self._replace(below=self.above, above=self.below, tempco=-self.tempco)


class Varying(Kind):
    """A number that may spread, drift or follow a table. With `ideal`, it may also be infinite or left empty."""

    unit: units.Unit

    def __init__(self, number: Number, *, ideal: bool = False) -> None:
        self.number, self.unit, self.ideal = number, number.unit, ideal
        in_db = self.unit.symbol.startswith("dB")
        step = units.DB._replace(spellings=dict.fromkeys(("db", "dbm", "dbw", "dbfs"), float)) if in_db else self.unit
        self._step = Number(step, least=0, if_negative="write it positive")
        # A bound is checked against `typ`; the engine stops a loss or a noise figure at zero.
        bound = Number(self.unit)
        table = Curve(_TABLE_FREQUENCY, number, "{1.8 GHz: 18.5, 2.2 GHz: 17.4}")
        sigma = Number(step, least=0, most=caps.DECIBELS / SIGMAS if in_db else math.inf)
        self.record = Record(
            [
                Key("typ", number, "The typical value.", ("typical",)),
                Key("table", table, "Typical values by the frequency at the stage's input; linear between points."),
                Key("tol", self._step, "How far it may lie on either side of the typical value.", ("tolerance",)),
                Key("min", bound, "The lowest it may be; the typical value if left out."),
                Key("max", bound, "The highest it may be; the typical value if left out."),
                Key("sigma", sigma, "Standard deviation of a normal spread, cut off at three sigma."),
                Key("tempco", Number(units.PER_KELVIN), "Drift per kelvin, counted from 25 °C."),
                Key("source", Text(optional=True), "Where the value comes from."),
            ],
            exclusive=[
                ("typ", "table"),
                ("tol", "sigma", "min"),
                ("tol", "max"),
                ("sigma", "max"),
            ],
        )

    def is_bare(self, node: Node) -> bool:
        """Whether `node` is a typical value alone."""
        return node.pairs is None and not (isinstance(node.value, str) and _PLUS_MINUS.search(units.tidy(node.value)))

    def read(self, node: Node, site: Site) -> Value:
        if self.is_bare(node):
            return Value(math.inf if self._is_ideal(node) else self.number.read(node, site))
        if node.pairs is None:
            return self._plus_minus(node, site)
        entries = self.record.read_values(node, site)
        if not (self.record.check(entries, site) and entries.complete):
            raise RejectedError
        value = Value(relative=True)
        for field in (field for field in self.record.keys if field in entries.values):
            value = self.with_field(value, field, entries.values[field], entries.places[field], site)
        return value

    def with_field(self, value: Value, field: str, given: Any, place: Place, site: Site) -> Value:
        """`value` with one of its written fields set."""
        if field == "typ":
            return value.moved_to(given)
        if field == "table":
            return value._replace(typ=0.0, table=given, relative=False)
        if field == "source":
            return value._replace(source=given)
        if value.ideal:
            raise site.reject(place, f"an infinite value cannot have {quoted(field)}; give it a number first")
        if field == "tempco":
            return value._replace(tempco=given)
        if field in ("tol", "sigma"):
            distance = given * SIGMAS if field == "sigma" else given
            return value._replace(below=distance, above=distance, normal=field == "sigma")
        if value.table:
            raise site.reject(place, f"{quoted(field)} is one number, but the table has many; use 'tol' or 'sigma'")
        distance = value.typ - given if field == "min" else given - value.typ
        if np.any(distance < 0):
            if value.relative:
                raise site.reject(place, "'typ' is missing; add the typical value")
            side = "above" if field == "min" else "below"
            raise site.reject(place, f"{quoted(field)} lies {side} the typical value; keep min <= typ <= max")
        return value._replace(normal=False, **{"below" if field == "min" else "above": distance})

    def _is_ideal(self, node: Node) -> bool:
        if not self.ideal or not node.is_scalar or isinstance(node.value, np.ndarray):
            return False
        return node.is_empty or node.text.lower() in _IDEAL or units.is_infinite(node.text)

    def _plus_minus(self, node: Node, site: Site) -> Value:
        middle, spread = _PLUS_MINUS.split(units.tidy(node.value), maxsplit=1)
        distance = self._step.read(node.with_value(spread), site._replace(spelling=""))
        # In "-10 ± 1 dBW" the one unit serves both numbers.
        spelling = units.split_quantity(spread)[1]
        if spelling.lower() in self.unit.spellings:
            site = site._replace(spelling=spelling)
        return Value(self.number.read(node.with_value(middle), site), distance, distance)

    def schema(self) -> Schema:
        ideal = [{"type": "null"}, {"type": "string", "pattern": "^([Nn]one|NONE|[Nn]/?[Aa])$"}]
        return {"anyOf": [self.number.schema(), self.record.schema(), *(ideal if self.ideal else [])]}
