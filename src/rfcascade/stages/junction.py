"""Splitters and combiners. Each port of an N-way junction with excess loss L passes 1/sqrt(N L) of the voltage."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import Notice
from rfcascade.fields.kinds import LOSS, Number
from rfcascade.fields.record import Key
from rfcascade.fields.value import Varying
from rfcascade.physics.decibels import Array, from_db, to_db
from rfcascade.physics.noise import passive_noise_temperature
from rfcascade.stages import keys
from rfcascade.stages.base import Stage
from rfcascade.stages.response import Operating, Response


class Junction(Stage):
    """A splitter's gain is to one of its outputs. A combiner's is from all its fed ports, driven equally in phase."""

    types = ("splitter", "combiner")
    own_keys = (
        Key("ways", Number(units.PLAIN, least=2, most=caps.STAGES, whole=True), "How many ports it has on one side."),
        Key("loss", Varying(LOSS), "Excess loss over the ideal division, in dB; 0 if left out.", ("insertion_loss",)),
        *keys.DISTORTION,
    )
    required = (("ways",),)

    @classmethod
    def explain(cls, key: str) -> str | None:
        if key.removesuffix("_db") == "gain":
            return "write 'loss', the excess over the ideal division"
        if key.removesuffix("_db") in ("nf", "noise_figure", "noise_temperature", "touchstone"):
            return "a splitter or combiner is an ideal passive here; put measured figures in a stage beside it"
        return super().explain(key)

    @property
    def input_ports(self) -> int:
        return int(np.min(self.values["ways"])) if self.type == "combiner" else 1

    @property
    def output_ports(self) -> int:
        return int(np.min(self.values["ways"])) if self.type == "splitter" else 1

    def gain_db(self, at: Operating) -> Array:
        return super().gain_db(at) - at.cast(to_db(self.values["ways"] / max(len(self.feeds), 1)))

    def noise_k(self, response: Response) -> Array:
        return passive_noise_temperature(from_db(-response.gain_db), response.at.physical_k)

    def advice(self, response: Response) -> Iterator[Notice]:
        if self.type == "combiner" and "from" not in self.places:
            message = "it has no 'from', so only the stage above feeds it; list its inputs, even a single one"
            yield self.warning(None, "combiner-one-input", message)
        ideal_db = to_db(self.values["ways"])
        if np.all(-super().gain_db(response.at) >= ideal_db - 0.05):
            message = f"'loss' is only the excess over the ideal {np.min(ideal_db):.2f} dB, but it looks like the total"
            yield self.warning("loss", "excess-loss", f"{message}; subtract the division")
