"""Stages that may take their gain, match and noise from a Touchstone file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import Notice, Problem, quoted
from rfcascade.fields.record import Entries, Key
from rfcascade.fields.value import Value
from rfcascade.physics import twoport
from rfcascade.physics.decibels import Array, from_db, power, to_db
from rfcascade.stages import keys
from rfcascade.stages.base import Stage
from rfcascade.stages.response import Operating, Response

if TYPE_CHECKING:
    from rfcascade.physics.network import Network, SMatrix

#: Calibration error can show this much gain in a passive. A file with more, at any frequency, is an amplifier's.
_PASSIVE_GAIN_DB = 0.5
#: Rounding alone stays under the first excess over passivity. Past the second, the data gives no thermal noise.
_ROUNDING_DB, _NOT_PASSIVE_DB = 0.002, 1.5


def amplifies(network: Network) -> bool:
    return bool(np.max(power(network.s.s21)) > from_db(_PASSIVE_GAIN_DB))


class TwoPort(Stage):
    """An amplifier or a passive: a stage given by plain numbers or by a file."""

    own_keys: ClassVar[tuple[Key, ...]] = (*keys.GAIN, *keys.NOISE, *keys.DISTORTION, keys.TOUCHSTONE)

    @classmethod
    def displaced(cls, earlier: Entries, later: Entries) -> set[str]:
        # A file and a typical gain replace each other. A spread or a drift alone goes with either file.
        gone = super().displaced(earlier, later)
        if _typed_gain(later) and "touchstone" not in later.places:
            gone.add("touchstone")
        if "touchstone" in later.places and _typed_gain(earlier) and "touchstone" not in earlier.places:
            gone.update(("gain", "loss"))
        return gone

    def takes_relative(self, key: str) -> bool:
        return key in ("gain", "loss") and "touchstone" in self.values

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if "touchstone" in self.values and (key := self.has("gain", "loss")):
            value: Value = self.values[key]
            if value.table or np.any(value.typ) or not (value.relative or value.spreads or value.drifts):
                remedy = f"drop it, or keep only a spread and a drift, as in '{key}: {{tol: 0.5, tempco: -0.01}}'"
                yield self.problem(key, f"both 'touchstone' and {quoted(key)} give the gain; {remedy}")

    def respond(self, at: Operating) -> Response:
        return Measured(self, at) if "touchstone" in self.values else Response(self, at)

    def advice(self, response: Response) -> Iterator[Notice]:
        yield from self.missing_gain()


def _typed_gain(entries: Entries) -> bool:
    return any(not entries.values[key].relative for key in ("gain", "loss") if key in entries.values)


class Measured(Response):
    """The response of a stage from a file. Its own `gain` or `loss`, if any, scales the file's transmission."""

    def _gain_db(self) -> Array:
        stage, at = self.stage, self.at
        self._network: Network = stage.values["touchstone"]
        self._thermal = not (stage.active or amplifies(self._network))
        grid_hz = self._network.frequency_hz
        self._frequency_hz = stage.frequency_within("touchstone", self._network.file, grid_hz[0], grid_hz[-1], at)
        self._data = self._network.at(self._frequency_hz)
        self._s = self._scaled(self._data)
        if not at.on_signal:
            # An interferer or an image may sit in a perfect null, which is no mistake.
            least = from_db(-caps.DECIBELS / 2)
            self._s = self._s._replace(s21=np.where(np.abs(self._s.s21) < least, least, self._s.s21))
        if at.mismatch:
            self.scattering = self._s
        return at.cast(to_db(power(self._s.s21)))

    def _scaled(self, s: SMatrix) -> SMatrix:
        if not self.stage.has("gain", "loss"):
            return s
        change_db = Stage.gain_db(self.stage, self.at)
        if not self._thermal:
            return s._replace(s21=s.s21 * from_db(change_db / 2))
        # A passive stays reciprocal, and its loss stops at zero.
        scale = from_db(np.minimum(change_db, np.maximum(-to_db(power(s.s21)), 0)) / 2)
        return s._replace(s21=s.s21 * scale, s12=s.s12 * scale)

    @property
    def phase_rad(self) -> Array:
        return super().phase_rad + (np.angle(self._s.s21) if self.at.mismatch else 0)

    def _noise_k(self) -> Array:
        return self.at.cast(self.noise_behind_k(0.0))

    def noise_behind_k(self, source: Array) -> Array:
        if (typed := self.stage.typed_noise_k(self.at)) is not None:
            return typed
        noise_k: Array = math.nan
        if self._thermal:
            noise_k = twoport.thermal_noise_k(self._s, source, self.at.physical_k)
            noise_k = np.where(self._excess_db > _NOT_PASSIVE_DB, math.nan, noise_k)
        if self._network.noise is not None:
            with np.errstate(invalid="ignore"):
                measured_k = twoport.parameter_noise_k(self._network.noise_at(self._frequency_hz), source)
            noise_k = np.where(np.isnan(measured_k), noise_k, measured_k)
        return noise_k

    @cached_property
    def _excess_db(self) -> Array:
        return to_db(twoport.largest_gain(self._data))

    def advice(self) -> Iterator[Notice]:
        stage, network = self.stage, self._network
        for notice in network.warnings:
            yield notice._replace(stage=stage.name, message=f"{stage.name}: {notice.message}")
        if self._thermal and (excess_db := float(np.max(self._excess_db))) > _ROUNDING_DB:
            message = f"{network.file} gives out up to {excess_db:.3f} dB more than it takes in, which no passive can"
            yield stage.warning("touchstone", "touchstone-non-passive", f"{message}; check its calibration")
        if np.isnan(self.noise_k).any():
            if network.noise is None:
                cause = f"{network.file} has no noise data and the stage is not passive"
            else:
                low, high = (units.show(float(hz), "Hz") for hz in network.noise_frequency_hz[[0, -1]])
                cause = f"the noise data of {network.file} covers only {low} to {high}"
            message = f"{cause}, so every noise figure from here on is unknown; give the stage an 'nf'"
            yield stage.warning("touchstone", "missing-nf", message)
