"""Frequency conversion.

A mixer's output at one frequency comes from two input frequencies: the wanted one and its image. A single-sideband
noise figure counts a 290 K termination in the image band, so it is twice the double-sideband one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rfcascade.physics.decibels import Array
from rfcascade.physics.noise import T0

#: F_ssb = 2 F_dsb, in dB.
SIDEBANDS_DB = 10 * math.log10(2)


class Conversion(NamedTuple):
    """A mixer as tuned for the wanted signal. A frequency of None is unknown."""

    input_hz: Array | None
    lo_hz: Array | None
    output_hz: Array | None
    #: Whether the wanted product is the sum, not the difference.
    adds: bool
    #: `filtered`, `computed` or `wanted`.
    image: str

    def convert(self, input_hz: Array | None) -> Array | None:
        """Where a tone comes out. Of its two products, this is the one nearer to the wanted output."""
        if input_hz is None or self.lo_hz is None:
            return None
        difference, total = np.abs(input_hz - self.lo_hz), input_hz + self.lo_hz
        if self.output_hz is None:
            return total if self.adds else difference
        return np.where(np.abs(total - self.output_hz) < np.abs(difference - self.output_hz), total, difference)[()]

    def wanted_input(self, output_hz: Array | None) -> Array | None:
        """The input on the signal's side of the LO that comes out at `output_hz`."""
        return self._input(output_hz, image=False)

    def image_input(self, output_hz: Array | None) -> Array | None:
        """The other input that comes out at `output_hz`."""
        return self._input(output_hz, image=True)

    @property
    def image_hz(self) -> Array | None:
        return self.image_input(self.output_hz)

    @property
    def half_if_hz(self) -> Array | None:
        """The input whose second harmonic mixes with the LO's into the channel."""
        return None if self.output_hz is None else self.wanted_input(self.output_hz / 2)

    def _input(self, output_hz: Array | None, *, image: bool) -> Array | None:
        if output_hz is None or self.lo_hz is None or self.input_hz is None:
            return None
        above = np.logical_and(not self.adds, self.input_hz > self.lo_hz)
        return np.where(above != image, self.lo_hz + output_hz, np.abs(self.lo_hz - output_hz))[()]


def within(frequency_hz: Array, low_hz: float, high_hz: float) -> Array:
    """Whether each frequency lies in a range of data, allowing for the rounding that one behind a mixer carries."""
    return np.greater_equal(frequency_hz, low_hz * (1 - 1e-9)) & np.less_equal(frequency_hz, high_hz * (1 + 1e-9))


def with_image_noise_k(mixer_k: Array, image_k: Array, image_gain: Array) -> Array:
    """A mixer's noise temperature when its image band is fed `image_k` instead of 290 K.

    `image_gain` is the mixer's own gain for the image over its gain for the signal.
    """
    return np.maximum(mixer_k + image_gain * (image_k - T0), 0)
