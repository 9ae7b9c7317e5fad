"""A simulated bench for the two-tone tests: devices of known intercept, seen through an imperfect analyser."""

import numpy as np

GAIN, OIP3 = 15.0, 30.0


def mw(dbm):
    return 10 ** (np.asarray(dbm, dtype=float) / 10)


def dbm(milliwatts):
    return 10 * np.log10(milliwatts)


def write(path, columns, header="", separator=","):
    np.savetxt(path, np.transpose(columns), fmt="%.12g", delimiter=separator, header=header, comments="")
    return path


def sweep(inputs, *, floor=-200, generator=200, phase=0, ip1db=100, noise=0.0, slope=3, seed=0):
    """Input, fundamental and IM3. The generators' product adds in voltage, and the floor in power."""
    rng = np.random.default_rng(seed)
    inputs = np.asarray(inputs, dtype=float)
    tone = inputs + GAIN - dbm(1 + (10**0.1 - 1) * mw(inputs - ip1db))
    own = -2 * OIP3 + slope * tone
    volts = np.sqrt(mw(own)) + np.sqrt(mw(tone - generator)) * np.exp(1j * np.radians(phase))
    im3 = dbm(abs(volts) ** 2 + mw(floor))
    return [inputs, tone + rng.normal(0, noise / 3, len(inputs)), im3 + rng.normal(0, noise, len(inputs))]


def trace(lines, *, floor=-90, rbw=3e3, points=1001, span=1e6, averages=10, seed=0):
    """Frequency and level around 1 GHz, for lines given as {offset: level}, through a Gaussian filter."""
    offsets = np.linspace(-span / 2, span / 2, points)
    power = mw(floor) * np.random.default_rng(seed).gamma(averages, 1 / averages, points)
    for offset, level in lines.items():
        power += mw(level) * 0.5 ** ((2 * (offsets - offset) / rbw) ** 2)
    return [1e9 + offsets, dbm(power)]


def two_tones(low=0.0, high=0.0, oip3=OIP3, spacing=1e5):
    products = {-1.5 * spacing: 2 * low + high - 2 * oip3, 1.5 * spacing: 2 * high + low - 2 * oip3}
    return {-spacing / 2: low, spacing / 2: high, **products}
