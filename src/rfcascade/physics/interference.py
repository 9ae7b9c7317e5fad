"""What strong tones beside the channel put into it.

A stage's intermodulation products lie at whole-number combinations of the tones' frequencies. Levels and intercepts in
one call must be referred to the same port.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from rfcascade.physics.decibels import Array, from_db, to_db

#: A product of three different tones arises in twice as many ways as one of two, so it has twice the voltage.
TRIPLE_BEAT_DB = 20 * math.log10(2)
#: For the same reason, a tone's second harmonic has half the voltage of the sum of two tones of its level.
HARMONIC_DB = -TRIPLE_BEAT_DB


def product_dbm(tones_dbm: Sequence[Array], intercept_dbm: Array) -> Array:
    """Level of a product with one factor for each entry: a tone that enters twice, as in 2 f1 - f2, stands twice."""
    return sum(tones_dbm) - (len(tones_dbm) - 1) * intercept_dbm


def phase_noise_dbc_hz(offset_hz: Array, offsets_hz: Array, levels_dbc_hz: Array) -> Array:
    """An LO's phase noise: straight between the points against log offset, and flat beyond the ends."""
    return np.interp(np.log(np.maximum(np.abs(offset_hz), offsets_hz[0])), np.log(offsets_hz), levels_dbc_hz)


def power_sum_dbm(levels_dbm: Iterable[Array]) -> Array:
    """The level of unrelated signals together. There must be at least one; minus infinity stands for none."""
    return reduce(_add_powers, levels_dbm)


def peak_sum_dbm(levels_dbm: Iterable[Array]) -> Array:
    """The level of one sine wave whose peak is that of these together, which is what clips a converter."""
    return 2 * power_sum_dbm(level_dbm / 2 for level_dbm in levels_dbm)


def desense_db(floor_dbm: Array, interference_dbm: Array) -> Array:
    """How far interference raises the noise floor."""
    return _add_powers(floor_dbm, interference_dbm) - floor_dbm


def _add_powers(first_dbm: Array, second_dbm: Array) -> Array:
    # Against the larger of the two, so that a deeply rejected tone does not underflow in single precision.
    with np.errstate(invalid="ignore"):
        gap_db = np.fmin(-np.abs(first_dbm - second_dbm), 0)
    return np.maximum(first_dbm, second_dbm) + to_db(1 + from_db(gap_db))
