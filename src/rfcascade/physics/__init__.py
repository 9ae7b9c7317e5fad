"""The formulas, as plain functions of numbers or NumPy arrays. Only the names in `__all__` are public.

Quantities are linear (power ratios, milliwatts, kelvin) unless a name ends in a decibel unit.
"""

from rfcascade.physics.decibels import from_db, to_db
from rfcascade.physics.linearity import compression_db, im3_dbm, sfdr_db
from rfcascade.physics.link import path_loss_db
from rfcascade.physics.noise import (
    BOLTZMANN,
    T0,
    noise_density_dbm_hz,
    noise_figure_db,
    noise_temperature,
    passive_noise_temperature,
)

__all__ = [
    "BOLTZMANN",
    "T0",
    "compression_db",
    "from_db",
    "im3_dbm",
    "noise_density_dbm_hz",
    "noise_figure_db",
    "noise_temperature",
    "passive_noise_temperature",
    "path_loss_db",
    "sfdr_db",
    "to_db",
]
