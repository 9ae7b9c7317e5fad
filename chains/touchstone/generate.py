"""Write the Touchstone files here from small circuit models. They describe no real part."""

from pathlib import Path

import numpy as np

GHZ = np.linspace(1.0, 2.0, 101)
OMEGA = 2 * np.pi * GHZ * 1e9


def from_chain_matrix(abcd):
    (a, b), (c, d) = abcd.transpose(1, 2, 0)
    total = a + b / 50 + c * 50 + d
    return (a + b / 50 - c * 50 - d) / total, 2 / total, 2 / total, (-a + b / 50 - c * 50 + d) / total


def bandpass(centre_hz=1.5e9, fraction=0.2, q=120):
    """A third-order 0.1 dB Chebyshev ladder of lossy resonators."""
    detuning = (1j * (OMEGA / (2 * np.pi * centre_hz) - 2 * np.pi * centre_hz / OMEGA) + 1 / q) / fraction
    abcd = np.tile(np.eye(2, dtype=complex), (len(GHZ), 1, 1))
    for number, g in enumerate((1.0316, 1.1474, 1.0316)):
        arm = np.tile(np.eye(2, dtype=complex), (len(GHZ), 1, 1))
        if number % 2:
            arm[:, 0, 1] = 50 * g * detuning
        else:
            arm[:, 1, 0] = g * detuning / 50
        abcd = abcd @ arm
    return from_chain_matrix(abcd)


def cable(ohms=52, delay_s=2.5e-9):
    """Half a metre of line that is slightly off 50 ohms, with skin-effect loss."""
    angle = 0.06 * np.sqrt(GHZ) + 1j * OMEGA * delay_s
    abcd = np.array([[np.cosh(angle), ohms * np.sinh(angle)], [np.sinh(angle) / ohms, np.cosh(angle)]])
    return from_chain_matrix(abcd.transpose(2, 0, 1))


def polar(magnitude, degrees):
    return magnitude * np.exp(1j * np.radians(degrees))


def lna():
    gain = polar(10 ** ((24 - 3 * GHZ) / 20), 160 - 65 * GHZ)
    return polar(0.42 - 0.06 * GHZ, -40 - 55 * GHZ), gain, polar(0.02, 40 - 15 * GHZ), polar(0.25, -20 - 45 * GHZ)


def write(name, title, s, noise=()):
    rows = [f"! {title}. Illustrative; written by generate.py.", "# GHz S MA R 50"]
    for index, ghz in enumerate(GHZ):
        pairs = (f"{abs(part[index]):.6f} {np.degrees(np.angle(part[index])):.3f}" for part in s)
        rows.append(f"{ghz:.2f} {' '.join(pairs)}")
    Path(__file__).with_name(name).write_text("\n".join([*rows, *noise]) + "\n", encoding="ascii")


if __name__ == "__main__":
    write("filter.s2p", "Band-pass filter, 1.35 to 1.65 GHz", bandpass())
    write("cable.s2p", "Cable", cable())
    noise = [f"{ghz:.2f} {0.45 + 0.15 * ghz:.3f} 0.30 {20 + 45 * ghz:.1f} 0.12" for ghz in GHZ[::25]]
    write("lna.s2p", "Low-noise amplifier", lna(), ["! GHz, NFmin in dB, optimum source, Rn / 50", *noise])
