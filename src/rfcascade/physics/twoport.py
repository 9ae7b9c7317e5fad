"""A two-port behind a mismatched source, in travelling waves on 50 ohms.

Noise is stated here against the power that the source gives a matched load, which is its available power times
1 - |source|^2. That equals Friis on available gain, and stays finite behind a total reflection.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rfcascade.physics.decibels import Array, power
from rfcascade.physics.noise import T0

if TYPE_CHECKING:
    from rfcascade.physics.network import NoiseParameters, SMatrix


def buildup(s: SMatrix, source: Array) -> Array:
    """The wave that reaches the input, over the wave that the source would send into a matched load."""
    return 1 / (1 - s.s11 * source)


def output_reflection(s: SMatrix, source: Array) -> Array:
    return s.s22 + s.s12 * s.s21 * source * buildup(s, source)


def input_reflection(s: SMatrix, load: Array) -> Array:
    return output_reflection(type(s)(s11=s.s22, s12=s.s21, s21=s.s12, s22=s.s11), load)


def largest_gain(s: SMatrix) -> Array:
    """The most power out per power in, over every way to drive both ports. It is at most 1 for a passive."""
    total = power(s.s11) + power(s.s12) + power(s.s21) + power(s.s22)
    determinant = power(s.s11 * s.s22 - s.s12 * s.s21)
    return (total + np.sqrt(np.maximum(total**2 - 4 * determinant, 0))) / 2


def thermal_noise_k(s: SMatrix, source: Array, ambient_k: Array) -> Array:
    """Noise of a passive, from Te = (1 / Ga - 1) T. Data that is slightly non-passive gives zero, not less."""
    emitted = (1 - power(output_reflection(s, source))) / power(s.s21 * buildup(s, source))
    return np.maximum(emitted - (1 - power(source)), 0) * ambient_k


def parameter_noise_k(noise: NoiseParameters, source: Array) -> Array:
    """Noise from F = Fmin + 4 rn |source - opt|^2 / ((1 - |source|^2) |1 + opt|^2)."""
    detuning = 4 * noise.rn * power(source - noise.gamma_opt) / power(1 + noise.gamma_opt)
    return T0 * ((noise.fmin - 1) * (1 - power(source)) + detuning)
