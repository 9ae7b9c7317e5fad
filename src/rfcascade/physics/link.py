"""Free-space propagation and the noise of an absorbing sky."""

from __future__ import annotations

import math

from rfcascade.physics.decibels import Array, from_db, to_db

SPEED_OF_LIGHT = 299_792_458.0
#: Mean radiating temperature of rain and gas, in K.
MEDIUM_K = 275.0


def path_loss_db(distance_m: Array, frequency_hz: Array) -> Array:
    """Free-space loss between isotropic antennas, 20 log(4 pi d f / c), valid in the far field."""
    return 2 * to_db(4 * math.pi / SPEED_OF_LIGHT * distance_m * frequency_hz)


def absorption_noise_temperature(absorption_db: Array) -> Array:
    """What an absorbing path adds to the antenna's noise temperature, in K."""
    return MEDIUM_K * (1 - from_db(-absorption_db))


def range_m(distance_m: Array, margin_db: Array) -> Array:
    """The distance at which free-space spreading has used up the margin."""
    return distance_m * from_db(margin_db / 2)
