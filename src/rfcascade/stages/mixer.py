"""Mixers: with a fixed or a tracking LO, up or down, or straight to baseband."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfcascade import units
from rfcascade.errors import Notice, Problem, quoted
from rfcascade.fields.containers import Curve
from rfcascade.fields.kinds import FREQUENCY, LOSS, Choice, Number
from rfcascade.fields.record import Entries, Key
from rfcascade.physics.decibels import Array
from rfcascade.physics.mixing import SIDEBANDS_DB, Conversion
from rfcascade.physics.noise import noise_temperature
from rfcascade.stages import keys
from rfcascade.stages.base import Stage
from rfcascade.stages.response import Operating, Response

_IF = Number(units.HZ, least=0, suspect_below=1e4)
_PHASE_NOISE = Curve(Number(units.HZ, positive=True), Number(units.DBC_HZ, most=0), "{10 kHz: -100, 1 MHz: -140}")


class Mixer(Stage):
    types = ("mixer",)
    active = True
    own_keys = (
        *keys.GAIN,
        *keys.NOISE,
        Key("nf_dsb", keys.NOISE_FIGURE, "Double-sideband noise figure, in dB.", ("noise_figure_dsb",)),
        *keys.DISTORTION,
        Key("lo", FREQUENCY, "A fixed LO frequency."),
        Key("if", _IF, "A fixed output frequency; the LO then tracks the input."),
        Key("lo_side", Choice("low", "high"), "With 'if': whether the LO lies below or above the input."),
        Key("product", Choice("difference", "sum"), "The wanted product; difference if left out."),
        Key(
            "image",
            Choice("filtered", "computed", "wanted"),
            "filtered (the default): the image band is terminated at 290 K. computed: its noise follows from the "
            "stages ahead. wanted: direct conversion.",
        ),
        Key("image_rejection", LOSS, "The mixer's own rejection of its image, in dB."),
        Key("phase_noise", _PHASE_NOISE, "The LO's phase noise in dBc/Hz, by offset."),
    )
    exclusive = (("nf", "nf_dsb"), ("noise_temperature", "nf_dsb"), ("lo", "if"))

    @classmethod
    def displaced(cls, earlier: Entries, later: Entries) -> set[str]:
        return super().displaced(earlier, later) | ({"lo_side"} if "lo" in later.places else set())

    @property
    def _direct(self) -> bool:
        return self.values.get("image") == "wanted"

    @property
    def _adds(self) -> bool:
        return self.values.get("product") == "sum"

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self._direct:
            unwanted = [key for key in ("lo_side", "image_rejection") if key in self.values]
            unwanted += ["product"] * self._adds + ["if"] * bool(np.any(self.values.get("if", 0)))
            for key in unwanted:
                yield self.problem(key, f"'image: wanted' puts the LO on the signal, so drop {quoted(key)}")
        elif "if" in self.values:
            if not np.all(self.values["if"]):
                yield self.problem("if", "an IF of 0 Hz is direct conversion; write 'image: wanted'")
            elif "lo_side" not in self.values and not self._adds:
                yield self.problem("if", "'if' needs 'lo_side' beside it; add 'lo_side: low' or 'lo_side: high'")

    def tune(self, input_hz: Array | None) -> Conversion:
        lo_hz, output_hz = self.values.get("lo"), self.values.get("if")
        high = self.values.get("lo_side") == "high"
        if self._direct:
            if lo_hz is not None and input_hz is not None and not np.allclose(lo_hz, input_hz, rtol=1e-9, atol=0):
                raise self.error("lo", "'image: wanted' puts the LO on the signal, but 'lo' is elsewhere; drop 'lo'")
            lo_hz, output_hz = input_hz, 0.0
        elif input_hz is not None and output_hz is not None:
            lo_hz = output_hz - input_hz if self._adds else input_hz + output_hz if high else input_hz - output_hz
            if np.any(lo_hz <= 0):
                remedy = "use 'product: difference'" if self._adds else "use 'lo_side: high' or 'product: sum'"
                raise self.error("if", f"no LO gives this IF from the signal's frequency here; {remedy}")
        elif input_hz is not None and lo_hz is not None:
            output_hz = input_hz + lo_hz if self._adds else np.abs(input_hz - lo_hz)
            if np.any(output_hz == 0):
                raise self.error("lo", "the LO lies on the signal; write 'image: wanted' for direct conversion")
            if "lo_side" in self.values and np.any((lo_hz > input_hz) != high):
                raise self.error("lo_side", "'lo' lies on the other side of the signal; drop 'lo_side'")
        return Conversion(input_hz, lo_hz, output_hz, self._adds, self.values.get("image", "filtered"))

    def gain_db(self, at: Operating) -> Array:
        if at.on_signal:
            return super().gain_db(at)
        return super().gain_db(at) - at.cast(self.values.get("image_rejection", 0.0) * at.image)

    def typed_noise_k(self, at: Operating) -> Array | None:
        if "nf_dsb" not in self.values:
            return super().typed_noise_k(at)
        return noise_temperature(self.number("nf_dsb", at) + (0 if self._direct else SIDEBANDS_DB))

    def advice(self, response: Response) -> Iterator[Notice]:
        yield from self.missing_gain()
