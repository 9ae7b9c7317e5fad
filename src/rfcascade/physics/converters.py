"""The noise of an analogue-to-digital converter, spread evenly over its Nyquist band."""

from __future__ import annotations

from rfcascade.physics.decibels import Array, to_db


def sine_power_dbm(peak_to_peak_v: Array, impedance_ohm: Array) -> Array:
    """Power of a sine wave, Vpp^2 / (8 R), in dBm."""
    return to_db(1e3 * peak_to_peak_v**2 / (8 * impedance_ohm))


def enob_snr_db(bits: Array) -> Array:
    """SNR of a full-scale sine for an effective number of bits."""
    return 6.02 * bits + 1.76


def density_dbfs_hz(snr_db: Array, sample_rate_hz: Array) -> Array:
    """Noise density below full scale, in dBFS/Hz."""
    return -snr_db - to_db(sample_rate_hz / 2)


def alias_hz(frequency_hz: Array, sample_rate_hz: Array) -> Array:
    """Where sampling puts a frequency, between zero and half the sample rate."""
    return abs((frequency_hz + sample_rate_hz / 2) % sample_rate_hz - sample_rate_hz / 2)
