"""Attenuation of classical filters, from their low-pass prototypes.

A frequency maps to the prototype's normalised frequency, which is 1 at the passband's edges. The attenuation there is
3 dB for a Butterworth response and the ripple for a Chebyshev one.
"""

from __future__ import annotations

import math

import numpy as np

from rfcascade.physics.decibels import Array, from_db

_DB_PER_NEPER = 10 / math.log(10)


def prototype_frequency(frequency_hz: Array, low_hz: float, high_hz: float) -> Array:
    """The normalised frequency for a passband; `low_hz` is 0 for a low-pass, `high_hz` infinite for a high-pass."""
    frequency_hz = np.asarray(frequency_hz, dtype=float)
    with np.errstate(divide="ignore"):
        if low_hz == 0:
            return frequency_hz / high_hz
        if math.isinf(high_hz):
            return low_hz / frequency_hz
        return np.abs(frequency_hz**2 - low_hz * high_hz) / (frequency_hz * (high_hz - low_hz))


def butterworth_db(omega: Array, order: Array) -> Array:
    """10 log(1 + omega^2n)."""
    with np.errstate(divide="ignore"):
        return _one_plus_db(2 * order * np.log(omega))


def chebyshev_db(omega: Array, order: Array, ripple_db: Array) -> Array:
    """10 log(1 + eps^2 Cn(omega)^2), with eps^2 = 10^(ripple/10) - 1."""
    with np.errstate(divide="ignore"):
        inside = np.log(np.abs(np.cos(order * np.arccos(np.minimum(omega, 1)))))
        angle = order * np.arccosh(np.maximum(omega, 1))
        outside = np.logaddexp(angle, -angle) - math.log(2)
        return _one_plus_db(np.log(from_db(ripple_db) - 1) + 2 * np.where(omega <= 1, inside, outside))


def _one_plus_db(log_term: Array) -> Array:
    # In logarithms, because omega^2n overflows far down the skirt of a steep filter.
    with np.errstate(invalid="ignore"):
        return _DB_PER_NEPER * np.logaddexp(0, log_term)
