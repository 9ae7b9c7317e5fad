"""A receiver made of sampled voltages, measured by FFT.

A block is a function from one record of samples to another. Records are periodic, with every tone on a bin, so no
window is needed. Samples are in root milliwatts: their mean square is the power.
"""

import math
from functools import reduce

import numpy as np
from proof.comparison import db

MHZ = 1e6
#: Boltzmann's constant, in mW per hertz and kelvin.
_BOLTZMANN = 1.380649e-20


def in_series(blocks):
    return lambda samples: reduce(lambda passed, block: block(passed), blocks, samples)


def poles(order, ripple_db=None):
    """A low-pass prototype as poles and a gain at DC: on a circle for Butterworth, on an ellipse for Chebyshev."""
    circle = 1j * np.exp(1j * math.pi * (np.arange(order) + 0.5) / order)
    if ripple_db is None:
        return circle, 1.0
    spread = math.asinh((10 ** (ripple_db / 10) - 1) ** -0.5) / order
    ellipse = circle.real * math.sinh(spread) + 1j * circle.imag * math.cosh(spread)
    return ellipse, 1.0 if order % 2 else 10 ** (-ripple_db / 20)


class Bench:
    """Sources, blocks and meters at one sample rate. With no seed, nothing makes noise."""

    def __init__(self, rate_mhz, samples, seed=None):
        self.rate_mhz, self.samples = rate_mhz, samples
        self.mhz = np.fft.rfftfreq(samples, 1 / rate_mhz)
        self._rng = None if seed is None else np.random.default_rng(seed)

    # Sources

    def angle(self, mhz):
        turns = round(mhz / self.mhz[1])
        assert math.isclose(turns * self.mhz[1], mhz), "a tone must lie on a bin"
        return 2 * math.pi / self.samples * (turns * np.arange(self.samples) % self.samples)

    def tones(self, *tones):
        """Each is a frequency in MHz and a level in dBm."""
        return sum(math.sqrt(2 * 10 ** (dbm / 10)) * np.cos(self.angle(mhz)) for mhz, dbm in tones)

    def white(self, per_hz):
        if self._rng is None or not per_hz:
            return np.zeros(self.samples)
        return self._rng.normal(0, math.sqrt(per_hz * self.rate_mhz * MHZ / 2), self.samples)

    def thermal(self, kelvin):
        return self.white(_BOLTZMANN * kelvin)

    def wander(self, dbc_hz_at_1_mhz, up_to_mhz):
        """The phase, in radians, of an oscillator whose frequency is white noise."""
        slope = np.where((self.mhz >= 1) & (self.mhz < up_to_mhz), 1 / np.maximum(self.mhz, 1), 0)
        return self.shaped(self.white(2 * 10 ** (dbc_hz_at_1_mhz / 10)), slope)

    # Blocks

    def shaped(self, samples, response):
        return np.fft.irfft(np.fft.rfft(samples) * response)

    def shifter(self, degrees):
        return lambda samples: self.shaped(samples, np.exp(1j * math.radians(degrees)))

    def amplifier(self, gain_db, *, kelvin=0, square=0, cube=0):
        def block(samples):
            x = samples + self.thermal(kelvin)
            return 10 ** (gain_db / 20) * x * (1 + x * (square - cube * x))

        return block

    def passive(self, response, kelvin=290):
        """A matched network in thermal equilibrium: what it absorbs, it emits."""
        emission = np.sqrt(np.maximum(1 - np.abs(response) ** 2, 0))
        return lambda samples: self.shaped(samples, response) + self.shaped(self.thermal(kelvin), emission)

    def response(self, low_mhz, high_mhz, order, ripple_db=None):
        """The complex response of a filter, from its poles."""
        s = 1j * np.maximum(self.mhz, 1e-9)
        s = low_mhz / s if math.isinf(high_mhz) else (s**2 + low_mhz * high_mhz) / (s * (high_mhz - low_mhz))
        roots, gain = poles(order, ripple_db)
        return gain * math.prod(root / (root - s) for root in roots)

    def mixer(self, lo_mhz, gain_db, *, below_mhz=None, wander=0):
        """A multiplier, which converts both sidebands alike. `below_mhz` is the edge of an ideal filter behind it."""
        lo = 2 * 10 ** (gain_db / 20) * np.cos(self.angle(lo_mhz) + wander)
        return lambda samples: self.shaped(samples * lo, self.mhz < below_mhz) if below_mhz else samples * lo

    def hartley_mixer(self, lo_mhz, error_degrees):
        """Two multipliers in quadrature, which pass the upper sideband and nearly cancel the lower."""
        in_phase, quadrature = np.cos(self.angle(lo_mhz)), np.sin(self.angle(lo_mhz) + math.radians(error_degrees))
        return lambda samples: samples * in_phase + self.shifter(90)(samples * -quadrature)

    def quantiser(self, bits, peak_to_peak_volts):
        step = peak_to_peak_volts / 2**bits * math.sqrt(1e3 / 50)
        return lambda samples: step * np.round(samples / step)

    def recombined(self, paths, kelvin=290):
        """Paths between two lossless hybrids. The first one's other inputs end in resistors, which make noise."""
        ways = len(paths)
        # Hartley's transform is a real orthogonal matrix whose first row and column divide equally.
        angles = 2 * math.pi / ways * np.outer(range(ways), range(ways))
        hybrid = (np.cos(angles) + np.sin(angles)) / math.sqrt(ways)

        def block(samples):
            ports = hybrid @ np.array([samples, *(self.thermal(kelvin) for _ in paths[1:])])
            return hybrid[0] @ np.array([path(port) for path, port in zip(paths, ports, strict=True)])

        return block

    # Meters

    def level_dbm(self, samples, mhz, width_mhz=0, *, without_mhz=None):
        """The power in one bin, or in a band, from which the bin of a tone may be left out."""
        half_bin = self.mhz[1] / 2
        counted = (np.abs(self.mhz - mhz) < width_mhz / 2 + half_bin) & (self.mhz > 0)
        if without_mhz is not None:
            counted &= np.abs(self.mhz - without_mhz) > half_bin
        return db(2 * np.sum(np.abs(np.fft.rfft(samples)[counted] / self.samples) ** 2))

    def gain_db(self, block, in_mhz, out_mhz=None, dbm=-100):
        return self.level_dbm(block(self.tones((in_mhz, dbm))), out_mhz or in_mhz) - dbm
