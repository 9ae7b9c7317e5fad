"""What the rows of a Touchstone file mean: a network in 50 ohms, at rising frequencies in hertz."""

from __future__ import annotations

import numpy as np

from rfcascade import caps
from rfcascade.io.touchstone.header import Header
from rfcascade.io.touchstone.rows import Rows, cut_short
from rfcascade.physics import parameters
from rfcascade.physics.decibels import Array, from_db
from rfcascade.physics.network import Network, NoiseParameters, SMatrix
from rfcascade.units import HZ, show

_LARGEST_WAVE = 10 ** (caps.DECIBELS / 20)
#: Instruments write an unmeasured value in dB as -200 or less.
_NOTHING = 1.001e-10
#: Simulators put a noiseless part a rounding error below 0 dB.
_ROUNDING = 1e-6


def build_network(header: Header, rows: Rows, noise_rows: Rows) -> Network:
    # Whatever overflows is refused below, with its line.
    with np.errstate(all="ignore"):
        _check_first_noise_row(header, rows, noise_rows)
        _check_version(header, noise_rows)
        _check_finite(header, rows, in_db=header.options.form == "DB")
        _check_finite(header, noise_rows, in_db=False)
        frequency_hz, rows = _in_order(header, rows, "row")
        noise_frequency_hz, noise_rows = _in_order(header, noise_rows, "noise row")
        s = _s_matrix(header, rows)
        noise = _noise(header, noise_rows) if len(noise_frequency_hz) else None
    return Network(header.file, frequency_hz, s, noise_frequency_hz, noise, tuple(header.warnings))


def _refuse(header: Header, rows: Rows, wrong: Array, message: str) -> None:
    """Raise `message` at the first line where `wrong` holds, for a row or for any value in it."""
    if wrong.any():
        raise header.at(rows.lines[np.nonzero(wrong)[0]].min()).error(message)


def _check_first_noise_row(header: Header, rows: Rows, noise_rows: Rows) -> None:
    """With no marker above it, the first noise row might be a last network row that is out of order and cut short."""
    if not len(noise_rows.lines) or header.keywords.keys() & {"Noise Data", "Number of Noise Frequencies"}:
        return
    _, fmin_db, magnitude, _, _ = row = noise_rows.values[0]
    alone = len(noise_rows.lines) == 1
    unordered = (np.diff(rows.values[:, 0]) < 0).any()
    # Vendors' fitted parameters often break this bound a little, so it decides only where there is other doubt.
    realisable = parameters.is_realisable(_converted_noise(header, noise_rows))[0]
    if fmin_db < -_ROUNDING or not 0 <= magnitude <= 1 or ((alone or unordered) and not realisable):
        reason = "its values would be impossible"
    elif (rows.values[:, : len(row)] == row).all(axis=1).any():
        reason = "it repeats the start of an earlier row"
    elif alone and unordered:
        reason = "a single noise row must follow rising frequencies"
    else:
        return
    raise header.at(noise_rows.lines[0]).error(
        f"{cut_short(len(row), rows.values.shape[1])}. It cannot be read as noise data: {reason}"
    )


def _check_version(header: Header, noise_rows: Rows) -> None:
    if header.keywords and "Version" not in header.keywords and (header.options.kind != "S" or len(noise_rows.lines)):
        raise next(iter(header.keywords.values())).place.error(
            "this file has keywords but no [Version], so its impedances may be normalised or in ohms; "
            "start it with '[Version] 2.0' if they are in ohms, or else delete the keywords"
        )


def _check_finite(header: Header, rows: Rows, *, in_db: bool) -> None:
    wrong = ~np.isfinite(rows.values)
    if in_db:
        wrong[:, 1::2] &= rows.values[:, 1::2] != -np.inf
    _refuse(header, rows, wrong, "this row holds NaN or an infinite value; correct it, or delete the row")


def _in_hertz(frequencies: Array, unit: str) -> Array:
    """Each as the float that the same frequency is in a chain file. Only a product that is not whole can differ."""
    convert = HZ.spellings[unit]
    frequency_hz = frequencies * convert(1.0)
    inexact = frequency_hz % 1 != 0
    frequency_hz[inexact] = list(map(convert, frequencies[inexact].tolist()))
    return frequency_hz


def _in_order(header: Header, rows: Rows, what: str) -> tuple[Array, Rows]:
    """The rising frequencies and their rows, without the rows that only repeat another."""
    frequency_hz = _in_hertz(rows.values[:, 0], header.options.unit)
    outside = (frequency_hz < 0) | (frequency_hz > 1e21)
    _refuse(header, rows, outside, "this row's frequency is negative or too large; check it and the option line's unit")
    back = np.flatnonzero(np.diff(frequency_hz) <= 0) + 1
    if not len(back):
        return frequency_hz, rows
    message = (
        f"the {what}s are out of order: {show(frequency_hz[back[0]], 'Hz')} follows "
        f"{show(frequency_hz[back[0] - 1], 'Hz')}. They were sorted, each frequency once; check that they are one sweep"
    )
    header.warnings.append(header.at(rows.lines[back[0]]).warning("touchstone-unordered", message))
    order = np.argsort(frequency_hz, kind="stable")
    frequency_hz, values, lines = frequency_hz[order], rows.values[order], rows.lines[order]
    repeated = np.diff(frequency_hz) == 0
    conflicts = np.flatnonzero(repeated & (values[1:, 1:] != values[:-1, 1:]).any(axis=1))
    if len(conflicts):
        first = conflicts[0]
        raise header.at(lines[first + 1]).error(
            f"{show(frequency_hz[first], 'Hz')} is on line {lines[first]} too, with other values; keep one of the "
            f"two {what}s, or give each sweep a file of its own"
        )
    kept = np.append(True, ~repeated)
    return frequency_hz[kept], Rows(values[kept], lines[kept])


def _s_matrix(header: Header, rows: Rows) -> SMatrix:
    kind = header.options.kind
    matrix = _matrix(header, rows)
    if kind == "S":
        _mark_one_path(header, rows, matrix)
        s = parameters.renormalised_s(matrix, header.reference_ohm)
    else:
        s = parameters.s_from_immittance(kind, matrix, (1.0, 1.0) if header.version_2 else header.reference_ohm)
    _refuse(
        header,
        rows,
        ~(np.abs(s).T <= _LARGEST_WAVE),
        f"in 50 ohms this row's S-parameters are infinite or beyond the limit of {caps.DECIBELS:g} dB; "
        "check it and the option line's format",
    )
    return s


def _matrix(header: Header, rows: Rows) -> Array:
    """The file's own parameters, shaped (frequencies, 2, 2)."""
    first, second = rows.values[:, 1::2], rows.values[:, 2::2]
    form = header.options.form
    if form == "MA":
        message = "this row has a negative magnitude; if the data is in DB or RI, write that on the option line for MA"
        _refuse(header, rows, first < 0, message)
    pairs = first + 1j * second if form == "RI" else _polar(from_db(first / 2) if form == "DB" else first, second)
    if header.triangular:
        return pairs[:, [[0, 1], [1, 2]]]
    order = header.argument("Two-Port Data Order")
    if header.version_2 and not order and (pairs[:, 1] != pairs[:, 2]).any():
        raise header.keywords["Version"].place.error(
            "a version 2 file must say which direction comes first in its rows; add '[Two-Port Data Order] 21_12' "
            "if that is S21, or '[Two-Port Data Order] 12_21' if it is S12"
        )
    return pairs[:, [[0, 1], [2, 3]] if order == "12_21" else [[0, 2], [1, 3]]]


def _polar(magnitude: Array, angle_deg: Array) -> Array:
    return magnitude * np.exp(1j * np.radians(angle_deg))


def _mark_one_path(header: Header, rows: Rows, matrix: Array) -> None:
    """Warn if port 2 was never driven. Columns of zeros in a file in dB mean that too, and not total reflection."""
    reverse = matrix[:, :, 1]
    if header.options.form == "DB" and (reverse == 1).all():
        reverse[:] = 0
    ideal_amplifier = (np.abs(matrix[:, 0, 0]) <= _NOTHING).all() and (np.abs(matrix[:, 1, 0]) > 1).any()
    if (np.abs(reverse) <= _NOTHING).all() and not ideal_amplifier:
        message = (
            "S12 and S22 are zero in every row, as in a one-path measurement, so the output counts as matched and "
            "nothing passes backwards; measure both directions for the true mismatch and noise"
        )
        header.warnings.append(header.at(rows.lines.min()).warning("touchstone-one-path", message))


def _noise(header: Header, rows: Rows) -> NoiseParameters:
    _, fmin_db, magnitude, _, rn = rows.values.T
    noise = _converted_noise(header, rows)
    impossible = {
        f"the minimum noise figure must be from 0 to {caps.DECIBELS:g} dB": (
            (fmin_db < -_ROUNDING) | (fmin_db > caps.DECIBELS)
        ),
        "the best source reflection, always a magnitude and an angle, must be from 0 to 1 and not a short circuit": (
            (magnitude < 0) | (magnitude > 1) | ~(np.abs(1 + noise.gamma_opt) > 1e-12)
        ),
        "the noise resistance is negative or too large": (rn < 0) | (noise.rn > _LARGEST_WAVE**2),
    }
    for reason, wrong in impossible.items():
        _refuse(header, rows, wrong, f"these noise parameters are impossible: {reason}; correct the row, or delete it")
    option_ohm, port_ohm = header.options.resistance_ohm[0], header.reference_ohm[0]
    if option_ohm != port_ohm:
        message = (
            f"the noise data is read in the option line's {option_ohm:g} ohms, but some programs write it in port 1's "
            f"{port_ohm:g} ohms; if yours does, write 'R {port_ohm:g}' on the option line"
        )
        header.warnings.append(header.keywords["Reference"].place.warning("touchstone-noise-reference", message))
    return noise


def _converted_noise(header: Header, rows: Rows) -> NoiseParameters:
    """Noise rows refer to the option line's resistance, whatever [Reference] says."""
    _, fmin_db, magnitude, angle_deg, rn = rows.values.T
    reference_ohm = header.options.resistance_ohm[0]
    rn_ohm = rn if header.version_2 else rn * reference_ohm
    fmin = from_db(np.maximum(fmin_db, 0))
    return parameters.renormalised_noise(fmin, _polar(magnitude, angle_deg), rn_ohm, reference_ohm)
