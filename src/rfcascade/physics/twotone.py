"""Two tones on one device, all in decibels.

A cubic term turns tones at f1 and f2 into products at 2 f1 - f2 and 2 f2 - f1. Each product grows with the square of
the tone beside it and in proportion to the other; `linearity.im3_dbm` is that rule, and these are its inverses.
"""

from __future__ import annotations

import math

import numpy as np

from rfcascade.physics.decibels import Array, from_db, to_db

# A cubic's third harmonic has a third of the voltage of its two-tone product: 9.54 dB, or half that in the intercept.
_HARMONIC_OFFSET_DB = 10 * math.log10(3)


def intercept_dbm(tone_dbm: Array, im3_dbm: Array, other_dbm: Array | None = None) -> Array:
    """Third-order intercept from a tone and the product beside it. The tones are equal unless both are given."""
    return tone_dbm + ((tone_dbm if other_dbm is None else other_dbm) - im3_dbm) / 2


def tone_for_im3_dbm(im3_dbm: Array, other_im3_dbm: Array, ip3_dbm: Array) -> Array:
    """The tone beside a product, from both products and the intercept."""
    return (2 * im3_dbm - other_im3_dbm + 2 * ip3_dbm) / 3


def suppression_dbc(tone_dbm: Array, ip3_dbm: Array) -> Array:
    """C/IM3 for two equal tones, positive below the carrier. For unequal tones, give their mean in dBm."""
    return 2 * (ip3_dbm - tone_dbm)


def highest_tone_dbm(ip3_dbm: Array, wanted_dbc: Array) -> Array:
    """The level of each tone at which C/IM3 has fallen to a wanted value."""
    return ip3_dbm - wanted_dbc / 2


def harmonic_intercept_dbm(tone_dbm: Array, harmonic_dbm: Array) -> Array:
    """Third-order intercept estimated from one tone and its third harmonic, for a cubic device of flat response."""
    return intercept_dbm(tone_dbm, harmonic_dbm) - _HARMONIC_OFFSET_DB


def product_frequencies_hz(low_hz: Array, high_hz: Array) -> tuple[Array, Array]:
    """Where the two close third-order products fall."""
    return abs(2 * low_hz - high_hz), 2 * high_hz - low_hz


def level_uncertainty_db(error_db: Array) -> Array:
    """What independent errors of one size in the tone's and the product's level do to the intercept."""
    return error_db * math.hypot(1.5, 0.5)


def floor_uncertainty_db(margin_db: Array) -> Array:
    """How far noise, which adds in power, lowers the intercept from a reading this far above it."""
    return -to_db(1 - from_db(-np.maximum(margin_db, 0))) / 2


def generator_uncertainty_db(margin_db: Array) -> Array:
    """The most that the generators' own product, which adds in voltage, moves the intercept from this far below."""
    return -to_db(1 - from_db(-np.maximum(margin_db, 0) / 2))


def reading_dbm(im3_dbm: Array, floor_dbm: Array, generator_dbm: Array, cosine: Array) -> Array:
    """What an analyser reads: the device's product, the generators' at a phase with this cosine, and noise."""
    device, generator = from_db(im3_dbm), from_db(generator_dbm)
    return to_db(abs(device + generator + 2 * cosine * np.sqrt(device * generator)) + from_db(floor_dbm))
