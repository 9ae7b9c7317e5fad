"""The axes of a sweep, from `FROM:TO:POINTS` text or from a list of values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from rfcascade import caps, units
from rfcascade.chain.model import Chain
from rfcascade.errors import InputError, Notice, Place, quoted
from rfcascade.fields.node import from_data
from rfcascade.fields.site import Log, Site
from rfcascade.fields.value import Varying
from rfcascade.io.chains.overrides import Address, locate
from rfcascade.physics.decibels import Array

_EXAMPLE = "as in LNA.gain=10:20:11 or input.frequency=1.9GHz:2.1GHz:21"


class Axis(NamedTuple):
    path: str
    address: Address
    unit: units.Unit
    #: In the base unit.
    values: Array
    log: bool

    @property
    def key(self) -> str:
        """What is swept, without its stage: `gain`, `nf.max`, `input.power`."""
        return ".".join(self.address.keys).removesuffix(".typ" if self.address.stage is not None else "")


class _Request(NamedTuple):
    """An axis whose size is known, before any memory is spent on it."""

    points: int
    make: Callable[[], Axis]


def read_axes(chain: Chain, over: Mapping[str, Any], *, log: bool) -> tuple[list[Axis], list[Notice]]:
    """The axes, and the warnings about how they were written. `log` applies to each span that is not in decibels."""
    if not isinstance(over, Mapping):
        raise InputError("'over' must map each path to its values, as in {'LNA.gain': '10:20:11'}")
    if not 1 <= len(over) <= 2:
        raise InputError(f"a sweep has one or two axes, not {len(over)}; give one or two, {_EXAMPLE}")
    notes = Log()
    requests = []
    for path, given in over.items():
        with notes.collecting():
            requests.append(_Reader(chain, str(path), notes).request(given, log=log))
    notes.raise_problems()
    if (points := math.prod(request.points for request in requests)) > caps.SWEEP_POINTS:
        raise InputError(f"{points:,} sweep points are more than the limit of {caps.SWEEP_POINTS:,}; ask for fewer")
    axes = [request.make() for request in requests]
    if log and not any(axis.log for axis in axes):
        raise InputError("no axis can be spaced by ratio: that takes FROM:TO:POINTS in a unit other than dB; drop it")
    for first, second in combinations(axes, 2):
        if _compete(chain, first, second):
            raise InputError(f"{quoted(first.path)} and {quoted(second.path)} set the same thing; sweep one of them")
    return axes, list(notes.warnings)


def _compete(chain: Chain, first: Axis, second: Axis) -> bool:
    if (position := first.address.stage) != second.address.stage:
        return False
    if position is None:
        return first.key == second.key
    return first.key == second.key or first.key in chain.stages[position].record().rivals(second.address.keys[0])


class _Reader:
    def __init__(self, chain: Chain, path: str, log: Log) -> None:
        self._path, self._address, self._log = path, locate(chain, path), log
        self._place = Place(f"axis {quoted(path)}")
        if self._address.unit is None:
            raise self._not_a_number()
        self._unit = self._address.unit

    def request(self, given: Any, *, log: bool) -> _Request:
        return self._span(given, log=log) if isinstance(given, str) else self._listed(given)

    def _span(self, text: str, *, log: bool) -> _Request:
        parts = [part.strip() for part in text.split(":")]
        asked_log = len(parts) == 4 and parts[3].lower() == "log"
        if len(parts) != 3 + asked_log:
            raise self._place.error(f"{quoted(text)} is not FROM:TO:POINTS; write it {_EXAMPLE}")
        first, last = (self._numbers(part, float) for part in parts[:2])
        if math.isinf(first) or math.isinf(last):
            raise self._place.error("a sweep cannot reach infinity; write finite ends")
        points = self._points(parts[2], least=1 if first == last else 2)
        in_db = self._unit.symbol.startswith("dB")
        if asked_log and in_db:
            raise self._place.error("decibels are spaced by ratio already; drop ':log'")
        log = asked_log or (log and not in_db)
        if log and min(first, last) <= 0:
            raise self._place.error("spacing by ratio needs both ends above zero; raise the lower one")
        spaced = np.geomspace if log else np.linspace
        return _Request(points, lambda: self._axis(spaced(first, last, points), log=log))

    def _points(self, text: str, least: int) -> int:
        try:
            points = units.parse(text, units.PLAIN)
        except units.UnitError:
            points = math.nan
        if not (points >= least and points.is_integer()):
            message = f"{quoted(text)} is not a number of points; write a whole number, 2 or more (not a step)"
            raise self._place.error(message)
        if points > caps.SWEEP_POINTS:
            message = f"{quoted(text)} sweep points are more than the limit of {caps.SWEEP_POINTS:,}; ask for fewer"
            raise self._place.error(message)
        return int(points)

    def _listed(self, given: Any) -> _Request:
        remedy = "give a flat list of values, or 'FROM:TO:POINTS'"
        if isinstance(given, Mapping) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) != 1:
            raise self._place.error(f"this is not an axis; {remedy}")
        if len(given) == 0:
            raise self._place.error(f"this axis is empty; {remedy}")

        def make() -> Axis:
            try:
                array = np.asarray(given)
            except ValueError:
                array = np.empty(())
            if array.ndim != 1:
                raise self._place.error(f"this is not an axis; {remedy}")
            return self._axis(self._numbers(array if array.dtype.kind in "fiu" else list(given), np.ndarray), log=False)

        return _Request(len(given), make)

    def _numbers(self, given: Any, expected: type) -> Array:
        kind = self._address.kind.number if isinstance(self._address.kind, Varying) else self._address.kind
        site, numbers = Site(self._log, spelling=self._address.spelling, arrays=expected is not float), None
        with self._log.collecting():
            numbers = kind.read(from_data(given, self._place), site)
        self._log.raise_problems()
        if not isinstance(numbers, expected):
            raise self._not_a_number()
        return numbers

    def _not_a_number(self) -> InputError:
        remedy = "name a value such as LNA.gain, input.power, input.frequency or ambient"
        return self._place.error(f"this does not hold a single number, so it cannot be swept; {remedy}")

    def _axis(self, values: Array, *, log: bool) -> Axis:
        values.flags.writeable = False
        return Axis(self._path, self._address, self._unit, values, log)
