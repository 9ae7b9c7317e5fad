"""Intermodulation and compression of weakly nonlinear stages.

A product of order n grows n dB for each dB of drive, and the intercept is where its line would meet the fundamental's.
Levels and intercepts in one call must be referred to the same port.
"""

from __future__ import annotations

from rfcascade.physics.decibels import Array, from_db, to_db

_ONE_DB_EXCESS = 10**0.1 - 1


def im3_dbm(tone_dbm: Array, ip3_dbm: Array, other_dbm: Array | None = None) -> Array:
    """Level of the third-order product beside a tone, 2 f_tone - f_other. The tones are equal unless both are given."""
    return 2 * tone_dbm + (tone_dbm if other_dbm is None else other_dbm) - 2 * ip3_dbm


def sfdr_db(intercept_dbm: Array, floor_dbm: Array, order: int = 3) -> Array:
    """Spur-free dynamic range: from the floor up to the tone level whose product of that order reaches the floor."""
    return (order - 1) / order * (intercept_dbm - floor_dbm)


def compression_db(level_dbm: Array, ip1db_dbm: Array) -> Array:
    """Gain lost at an input level by the soft limiter for which compression points add as reciprocals."""
    return to_db(1 + _ONE_DB_EXCESS * from_db(level_dbm - ip1db_dbm))


def p1db_gain_db(gain_db: Array) -> Array:
    """The gain that links the two compression points: OP1dB = IP1dB + this."""
    return gain_db - 1
