"""A two-port known at a list of frequencies, and its values between them."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rfcascade.errors import Notice
from rfcascade.physics.decibels import Array
from rfcascade.physics.mixing import within

#: The impedance that every `SMatrix` and `NoiseParameters` refers to.
REFERENCE_OHM = 50.0


class SMatrix(NamedTuple):
    """Complex scattering parameters in 50 ohms."""

    s11: Array
    s12: Array
    s21: Array
    s22: Array


class NoiseParameters(NamedTuple):
    """The least noise factor (a ratio), the source reflection that gives it, and the noise resistance over 50 ohms."""

    fmin: Array
    gamma_opt: Array
    rn: Array


class _Polar(NamedTuple):
    """A complex curve as magnitude and unwrapped phase.

    A straight line between two complex values cuts the corner, and shows a loss wherever the phase turns quickly.
    """

    frequency_hz: Array
    magnitude: Array
    phase_rad: Array

    @classmethod
    def of(cls, frequency_hz: Array, values: Array) -> _Polar:
        magnitude = np.abs(values)
        known = magnitude > 0
        if not known.any():
            return cls(frequency_hz, magnitude, magnitude)
        # Zero has no phase of its own, so it takes that of its neighbours.
        phase_rad = np.interp(frequency_hz, frequency_hz[known], np.unwrap(np.angle(values[known])))
        return cls(frequency_hz, magnitude, phase_rad)

    def at(self, frequency_hz: Array) -> Array:
        magnitude = np.interp(frequency_hz, self.frequency_hz, self.magnitude)
        return magnitude * np.exp(1j * np.interp(frequency_hz, self.frequency_hz, self.phase_rad))


@dataclass(frozen=True, eq=False)
class Network:
    """A two-port's data at rising frequencies. Two networks are equal if their numbers are, whatever their files."""

    file: str
    #: A hash of the numbers alone, so that comments and layout do not change it.
    digest: str = field(init=False)
    frequency_hz: Array = field(repr=False)
    s: SMatrix = field(repr=False)
    noise_frequency_hz: Array = field(default_factory=lambda: np.empty(0), repr=False)
    noise: NoiseParameters | None = field(default=None, repr=False)
    warnings: tuple[Notice, ...] = ()
    _s_curves: tuple[_Polar, ...] = field(init=False, repr=False)
    _gamma_opt_curve: _Polar | None = field(init=False, repr=False)

    def __post_init__(self) -> None:
        # np.interp copies a read-only array on every call, so the curves keep frequencies of their own.
        grid_hz = np.array(self.frequency_hz, dtype=float)
        object.__setattr__(self, "_s_curves", tuple(_Polar.of(grid_hz, values) for values in self.s))
        gamma_opt = _Polar.of(self.noise_frequency_hz, self.noise.gamma_opt) if self.noise else None
        object.__setattr__(self, "_gamma_opt_curve", gamma_opt)
        digest = hashlib.sha256(f"{len(self.frequency_hz)} {len(self.noise_frequency_hz)}".encode())
        for values in (self.frequency_hz, *self.s, self.noise_frequency_hz, *(self.noise or ())):
            values.setflags(write=False)
            digest.update((values + 0.0).tobytes())  # Adding zero makes -0.0 and 0.0 the same bytes.
        object.__setattr__(self, "digest", digest.hexdigest())

    def __eq__(self, other: object) -> bool:
        return self.digest == other.digest if isinstance(other, Network) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def at(self, frequency_hz: Array) -> SMatrix:
        """The S-parameters at frequencies of any shape. Outside the data they mean nothing."""
        return SMatrix(*(curve.at(frequency_hz) for curve in self._s_curves))

    def noise_at(self, frequency_hz: Array) -> NoiseParameters:
        """The noise parameters at frequencies of any shape: NaN wherever the noise data does not reach."""
        if self.noise is None or self._gamma_opt_curve is None:
            unknown = np.full(np.shape(frequency_hz), np.nan)
            return NoiseParameters(unknown[()], unknown + 0j, unknown.copy()[()])
        known = np.where(within(frequency_hz, *self.noise_frequency_hz[[0, -1]]), 1.0, np.nan)
        return NoiseParameters(
            known * np.interp(frequency_hz, self.noise_frequency_hz, self.noise.fmin),
            known * self._gamma_opt_curve.at(frequency_hz),
            known * np.interp(frequency_hz, self.noise_frequency_hz, self.noise.rn),
        )
