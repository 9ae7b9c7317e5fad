"""Passives, whose noise follows from their loss and temperature unless it is given."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from rfcascade.errors import Notice, Problem
from rfcascade.fields.value import Value
from rfcascade.physics.decibels import Array, from_db
from rfcascade.physics.noise import T0, noise_figure_db, passive_noise_temperature
from rfcascade.stages.measured import TwoPort
from rfcascade.stages.response import Operating, Response

#: A typed noise figure may lie this far below the loss by rounding.
_ROUNDING_DB = 0.1


class Passive(TwoPort):
    types: ClassVar[tuple[str, ...]] = ("passive", "attenuator", "cable", "switch")
    reciprocal = True

    @property
    def _noise_key(self) -> str | None:
        return self.has("nf", "noise_temperature")

    @property
    def selective(self) -> bool:
        return self.type == "passive" and "touchstone" in self.values

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        gain: Value | None = self.values.get("gain")
        if gain is None or self._noise_key or "touchstone" in self.values:
            return
        if np.max(gain.table.values if gain.table else gain.typ) > 0:
            remedy = "write 'loss' for a loss, or give it an 'nf' if it amplifies"
            yield self.problem("gain", f"a stage of type {self.type} cannot have gain above 0 dB; {remedy}")

    def gain_db(self, at: Operating) -> Array:
        gain_db = super().gain_db(at)
        return np.minimum(gain_db, 0) if "gain" in self.values and not self._noise_key else gain_db

    def noise_k(self, response: Response) -> Array:
        typed = self.typed_noise_k(response.at)
        return passive_noise_temperature(from_db(-response.gain_db), response.at.physical_k) if typed is None else typed

    def advice(self, response: Response) -> Iterator[Notice]:
        yield from super().advice(response)
        if key := self._noise_key:
            least_k = passive_noise_temperature(from_db(-response.gain_db), np.minimum(response.at.physical_k, T0))
            if np.any(noise_figure_db(response.noise_k) < noise_figure_db(least_k) - _ROUNDING_DB):
                remedy = f"drop '{key}' and its noise follows from its loss; if it is active, set its 'type'"
                yield self.warning(key, "nf-below-loss", f"a passive cannot be quieter than its loss; {remedy}")
