"""What every stage type shares. A type is a subclass: its keys, its checks, and its response at a frequency."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np

from rfcascade import caps, stages, units
from rfcascade.errors import InputError, Notice, Place, Problem, listed, quoted
from rfcascade.fields.containers import Frozen, Points
from rfcascade.fields.record import Entries, Key, Record
from rfcascade.fields.site import Log, Site
from rfcascade.fields.value import DRIFT_ORIGIN_K, Value
from rfcascade.physics.decibels import Array
from rfcascade.physics.mixing import Conversion, within
from rfcascade.physics.noise import noise_temperature
from rfcascade.stages import keys
from rfcascade.stages.response import Operating, Response


@dataclass(frozen=True, eq=False, repr=False)
class Stage:
    """One stage as written: `values` holds its keys under their canonical names, in base units."""

    name: str
    type: str
    values: Mapping[str, Any]
    places: Mapping[str, Place]
    place: Place
    #: The stages that feed it; none for the first.
    feeds: tuple[str, ...] = ()

    registry: ClassVar[dict[str, Any]] = {}
    #: The values of `type` that mean this class.
    types: ClassVar[tuple[str, ...]] = ()
    #: Its keys besides the common ones, and which of them exclude, require or need each other (see `Record`).
    own_keys: ClassVar[tuple[Key, ...]] = ()
    exclusive: ClassVar[tuple[tuple[str, ...], ...]] = ()
    required: ClassVar[tuple[tuple[str, ...], ...]] = ()
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    #: Whether a data sheet would give it a noise figure and intercepts, so that their absence is worth a warning.
    active: ClassVar[bool] = False
    #: Whether the real part passes reflections both ways, which a stage given by plain numbers does not.
    reciprocal: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        Stage.registry.update(dict.fromkeys(vars(cls).get("types", ()), cls))

    def __repr__(self) -> str:
        return f"<{self.type} {self.name!r}>"

    # What may be written

    @classmethod
    @cache
    def record(cls) -> Record:
        return Record(
            (*keys.COMMON, *cls.own_keys),
            required=cls.required,
            exclusive=(*keys.PAIRS, *cls.exclusive),
            needs=cls.needs,
            explain=cls.explain,
        )

    @classmethod
    def explain(cls, key: str) -> str | None:
        """The remedy for a key that this type does not have, where there is a better one than the nearest key."""
        if ports := keys.PORTLESS.get(key.removesuffix("_dbm")):
            return "it does not say which port: write '{}' for the input, or '{}' for the output".format(*ports)
        if owners := [name for name, other in stages.stage_types().items() if other.record().find(key)]:
            return f"it belongs to a stage with 'type: {listed(owners, 'or')}'; set that type, or drop the key"
        return None

    @classmethod
    def displaced(cls, earlier: Entries, later: Entries) -> set[str]:
        """The keys that give way to a later source: a part's to its stage, a stage's to a mode or an override."""
        return {rival for key in later.places for rival in cls.record().rivals(key)}

    @classmethod
    def merged(cls, earlier: Entries, later: Entries) -> Entries:
        return earlier.updated(later, cls.displaced(earlier, later))

    @property
    def entries(self) -> Entries:
        return Entries(dict(self.values), dict(self.places), self.place)

    def with_entries(self, entries: Entries) -> Self:
        return replace(self, values=Frozen(entries.values), places=Frozen(entries.places))

    def all_problems(self) -> list[Problem]:
        """What is wrong with its set of keys, or else with its values taken together."""
        site = Site(Log(), stage=self.name)
        return list(self.problems()) if self.record().check(self.entries, site) else site.log.problems

    def problems(self) -> Iterator[Problem]:
        """Mistakes that show only when its values are taken together. Any value may be an array of cases."""
        for key, value in self.values.items():
            if isinstance(value, Value) and value.relative and not self.takes_relative(key):
                yield self.problem(key, f"{quoted(key)} has no typical value; add 'typ' or 'table'")

    def takes_relative(self, key: str) -> bool:
        return False

    # How it connects

    @property
    def input_ports(self) -> int:
        return 1

    @property
    def output_ports(self) -> int:
        return 1

    @property
    def selective(self) -> bool:
        """Whether it may reject an image band."""
        return False

    def tune(self, input_hz: Array | None) -> Conversion | None:
        """How it moves the frequency of a signal at `input_hz`, if it does."""
        return None

    # How it responds

    def respond(self, at: Operating) -> Response:
        return Response(self, at)

    def gain_db(self, at: Operating) -> Array:
        if "loss" in self.values:
            return -self.number("loss", at)
        return self.number("gain", at) if "gain" in self.values else at.cast(0.0)

    def noise_k(self, response: Response) -> Array:
        """Its input-referred noise temperature from a matched source; NaN where that is unknown."""
        typed = self.typed_noise_k(response.at)
        return response.at.cast(math.nan) if typed is None else typed

    def typed_noise_k(self, at: Operating) -> Array | None:
        if "nf" in self.values:
            return noise_temperature(self.number("nf", at))
        return self.number("noise_temperature", at) if "noise_temperature" in self.values else None

    def full_scale_dbm(self, at: Operating) -> Array | None:
        """The input level at which it clips, if it is a converter."""
        return None

    def advice(self, response: Response) -> Iterator[Notice]:
        """Warnings about this stage alone."""
        yield from ()

    def number(self, key: str, at: Operating) -> Array:
        """One of its values at a frequency and temperature, moved by any shift."""
        value: Value = self.values[key]
        number = value.typ if value.table is None else self._from_table(key, value.table, at)
        if at.ambient_k is not None and value.drifts:
            number = number + value.tempco * (at.ambient_k - DRIFT_ORIGIN_K)
            if key != "noise_temperature" and np.max(np.abs(number)) > caps.DECIBELS:
                raise self.error(key, f"{quoted(key)} drifts beyond the limit of ±{caps.DECIBELS:g} dB; check 'tempco'")
        number = at.cast(number)
        if key in at.shifts:
            number = number + at.shifts[key]
        elif not value.drifts:
            return number
        return np.maximum(number, 0) if key in keys.NEVER_NEGATIVE and not self.takes_relative(key) else number

    def _from_table(self, key: str, table: Points, at: Operating) -> Array:
        frequency_hz = self.frequency_within(key, "its table", table.frequency_hz[0], table.frequency_hz[-1], at)
        return np.interp(frequency_hz, table.frequency_hz, table.values)

    def frequency(self, key: str, at: Operating) -> Array:
        """The frequency at its input, which `key` cannot do without."""
        if at.frequency_hz is None:
            remedy = "give input.frequency, and 'lo' or 'if' on each mixer"
            raise self.error(key, f"{quoted(key)} needs the frequency of {at.band} here, which is unknown; {remedy}")
        return at.frequency_hz

    def frequency_within(self, key: str, what: str, low_hz: float, high_hz: float, at: Operating) -> Array:
        """The same, which must lie within the data: nothing is extrapolated."""
        frequency_hz = np.asarray(self.frequency(key, at))
        outside = ~within(frequency_hz, low_hz, high_hz)
        if outside.any():
            asked, low, high = (units.show(float(hz), "Hz") for hz in (frequency_hz[outside][0], low_hz, high_hz))
            message = f"{at.band} is at {asked} here, outside {what} ({low} to {high}); give data that covers it"
            raise self.error(key, message)
        return frequency_hz

    # Messages

    def where(self, key: str | None) -> Place:
        return self.places.get(key or "", self.place)

    def problem(self, key: str | None, message: str) -> Problem:
        return self.where(key).problem(f"{self.name}: {message}")

    def error(self, key: str | None, message: str) -> InputError:
        return InputError([self.problem(key, message)])

    def warning(self, key: str | None, code: str, message: str) -> Notice:
        return self.where(key).warning(code, f"{self.name}: {message}", self.name)

    def has(self, *names: str) -> str | None:
        """The first of these keys that it has."""
        return next((name for name in names if name in self.values), None)

    def missing_gain(self) -> Iterator[Notice]:
        if not self.has("gain", "loss", "touchstone"):
            yield self.warning(None, "missing-gain", "it has no 'gain' or 'loss', and counts as 0 dB; give one")
