"""Thermal noise.

A two-port's noise is stated as the temperature Te that a source would need to make the same noise at its output. The
noise figure is the same fact against a source at T0 = 290 K: F = 1 + Te / T0 (Friis, Proc. IRE 32, 1944).
"""

from __future__ import annotations

import math

from rfcascade.physics.decibels import Array, from_db, to_db

#: The reference temperature of noise figures, in K.
T0 = 290.0
#: Boltzmann's constant, in J/K.
BOLTZMANN = 1.380649e-23

_BOLTZMANN_DBM_HZ = 10 * math.log10(BOLTZMANN * 1e3)


def noise_temperature(nf_db: Array) -> Array:
    """Input-referred noise temperature, in K, for a noise figure in dB."""
    return (from_db(nf_db) - 1) * T0


def noise_figure_db(temperature_k: Array) -> Array:
    """Noise figure, in dB, for an input-referred noise temperature in K."""
    return to_db(1 + temperature_k / T0)


def passive_noise_temperature(loss: Array, ambient_k: Array) -> Array:
    """Input-referred noise temperature, in K, of a matched lossy two-port.

    `loss` is a power ratio of 1 or more. At 290 K the noise figure equals the loss.
    """
    return (loss - 1) * ambient_k


def noise_density_dbm_hz(temperature_k: Array) -> Array:
    """Available noise power per hertz, kT, in dBm/Hz: -173.975 at 290 K."""
    return to_db(temperature_k) + _BOLTZMANN_DBM_HZ


def in_bandwidth_db(density_db: Array, bandwidth_hz: Array) -> Array:
    """The power of a flat density within a bandwidth: dBm from dBm/Hz, or dBc from dBc/Hz."""
    return density_db + to_db(bandwidth_hz)
