"""Two-port parameters of every kind, in any real reference impedance, as S-parameters in 50 ohms.

Matrices have the shape (frequencies, 2, 2). Where no S-parameters exist the result is not finite.
"""

from __future__ import annotations

import numpy as np

from rfcascade.physics.decibels import Array
from rfcascade.physics.network import REFERENCE_OHM, NoiseParameters, SMatrix

#: For each port: +1 where the matrix takes its current and gives its voltage, and -1 the other way round.
_PORT_SIGNS = {"Z": (1, 1), "Y": (-1, -1), "H": (1, -1), "G": (-1, 1)}


def s_from_immittance(kind: str, matrix: Array, unit_ohm: tuple[float, float]) -> SMatrix:
    """S from Z, Y, H or G parameters that are normalised to `unit_ohm` at each port (1 for ohms and siemens).

    With voltage and current normalised to 50 ohms, a = (v + i) / 2 and b = (v - i) / 2. So for each of the four kinds
    S = D (P - 1) (P + 1)^-1, where the diagonal D holds the ports' signs.
    """
    signs = np.array(_PORT_SIGNS[kind])
    scale = (np.array(unit_ohm) / REFERENCE_OHM) ** (signs / 2)
    normalised = matrix * np.outer(scale, scale)
    return _quotient(signs[:, None] * (normalised - np.eye(2)), normalised + np.eye(2))


def renormalised_s(matrix: Array, reference_ohm: tuple[float, float]) -> SMatrix:
    """S in 50 ohms, from S in `reference_ohm` at each port.

    The new waves are a' = c (a - r b) and b' = c (b - r a), where r is the reflection of 50 ohms in the old reference
    and c = 1 / sqrt(1 - r^2).
    """
    r = _reflection_of_50_ohm(np.array(reference_ohm))
    c = 1 / np.sqrt(1 - r[:, None] ** 2)
    return _quotient(c * (matrix - np.diag(r)), c * (np.eye(2) - r[:, None] * matrix))


def renormalised_noise(fmin: Array, gamma_opt: Array, rn_ohm: Array, reference_ohm: float) -> NoiseParameters:
    """Noise parameters in 50 ohms. The best source impedance stays the same; only its reflection changes."""
    r = _reflection_of_50_ohm(reference_ohm)
    return NoiseParameters(fmin, (gamma_opt - r) / (1 - r * gamma_opt), rn_ohm / REFERENCE_OHM)


def is_realisable(noise: NoiseParameters) -> Array:
    """Whether two noise sources correlated by at most 1 can give these parameters: Fmin - 1 <= 4 Rn Gopt."""
    return (noise.fmin - 1) * np.abs(1 + noise.gamma_opt) ** 2 <= 4 * noise.rn * (1 - np.abs(noise.gamma_opt) ** 2)


def _reflection_of_50_ohm(reference_ohm: Array) -> Array:
    return (REFERENCE_OHM - reference_ohm) / (REFERENCE_OHM + reference_ohm)


def _quotient(reflected: Array, incident: Array) -> SMatrix:
    """B A^-1, written out so that one singular matrix spoils only its own frequency."""
    (a11, a12), (a21, a22) = incident.transpose(1, 2, 0)
    (b11, b12), (b21, b22) = reflected.transpose(1, 2, 0)
    determinant = a11 * a22 - a12 * a21
    return SMatrix(
        (b11 * a22 - b12 * a21) / determinant,
        (b12 * a11 - b11 * a12) / determinant,
        (b21 * a22 - b22 * a21) / determinant,
        (b22 * a11 - b21 * a12) / determinant,
    )
