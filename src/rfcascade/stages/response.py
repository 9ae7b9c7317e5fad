"""A stage's own figures under one set of conditions, each worked out when it is first asked for."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rfcascade.errors import Notice
from rfcascade.physics.decibels import Array
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.physics.noise import T0

if TYPE_CHECKING:
    from rfcascade.physics.network import SMatrix
    from rfcascade.stages.base import Stage


class Operating(NamedTuple):
    """The conditions that one stage works under. Any number may be an array of cases."""

    #: At the stage's input; None where it is unknown.
    frequency_hz: Array | None
    #: The stage's own ambient, or else the chain's; None where neither is given.
    ambient_k: Array | None
    #: What to add to each of the stage's values, by key: a tolerance corner, or a Monte Carlo draw.
    shifts: Mapping[str, Array]
    #: Turns a number into the precision of this evaluation.
    cast: Callable[[Array], Array]
    mismatch: bool = True
    #: Whether the frequency is an interferer's, outside the channel.
    interferer: Array = False
    #: Whether the frequency lies in the image band of the next mixer, or for a mixer in its own.
    image: Array = False
    #: What is at this frequency, for messages.
    band: str = "the signal"

    @property
    def physical_k(self) -> Array:
        return self.cast(T0 if self.ambient_k is None else self.ambient_k)

    @property
    def on_signal(self) -> bool:
        return self.band == "the signal"


class Response:
    """A matched stage that passes nothing backwards. An intercept of None means that it adds no such distortion."""

    #: Its S-parameters, where it interacts with its neighbours.
    scattering: SMatrix | None = None

    def __init__(self, stage: Stage, at: Operating) -> None:
        self.stage, self.at = stage, at
        self.gain_db: Array = self._gain_db()

    def _gain_db(self) -> Array:
        return self.stage.gain_db(self.at)

    @cached_property
    def noise_k(self) -> Array:
        """Input-referred noise temperature from a matched source."""
        return self._noise_k()

    def _noise_k(self) -> Array:
        return self.stage.noise_k(self)

    def noise_behind_k(self, source: Array) -> Array:
        """Its noise behind a source reflection, against the power that the source gives a matched load."""
        return self.noise_k

    @property
    def phase_rad(self) -> Array:
        return self.at.cast(np.multiply(self.stage.values.get("phase", 0.0), math.pi / 180))

    @cached_property
    def iip3_dbm(self) -> Array | None:
        return self._at_input("iip3", "oip3", self.gain_db)

    @cached_property
    def iip2_dbm(self) -> Array | None:
        return self._at_input("iip2", "oip2", self.gain_db)

    @cached_property
    def ip1db_dbm(self) -> Array | None:
        return self._at_input("ip1db", "op1db", p1db_gain_db(self.gain_db) if "op1db" in self.stage.values else 0)

    @cached_property
    def full_scale_dbm(self) -> Array | None:
        return self.stage.full_scale_dbm(self.at)

    @property
    def ceiling_dbm(self) -> Array:
        """The input level at which it compresses by 1 dB or clips, whichever comes first; infinite with neither."""
        limits = [limit for limit in (self.ip1db_dbm, self.full_scale_dbm) if limit is not None]
        return np.minimum(limits[0], limits[-1]) if limits else self.at.cast(math.inf)

    def advice(self) -> Iterator[Notice]:
        yield from self.stage.advice(self)

    def _at_input(self, input_key: str, output_key: str, gain_db: Array) -> Array | None:
        key = self.stage.has(input_key, output_key)
        if key is None or self.stage.values[key].ideal:
            return None
        point_dbm = self.stage.number(key, self.at)
        return point_dbm if key == input_key else point_dbm - gain_db
