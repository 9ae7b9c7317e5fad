"""Lines of numbers, joined into network rows and noise rows.

A line of five numbers may be a noise row, the first part of a wrapped row, or a row that was cut short. Version 1
marks none of these, so they are told apart by the lines around them, and refused where those leave a doubt.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfcascade.errors import InputError
from rfcascade.io.touchstone.header import Header, not_a_two_port
from rfcascade.io.touchstone.scan import Lines
from rfcascade.physics.decibels import Array

_NOISE_WIDTH = 5
#: How many numbers the first lines of other networks' files hold.
_OTHER_SHAPES = {(7, 6, 6): "3 ports", (9, 8, 8, 8): "4 ports", (9, 2, 8, 2): "5 ports"}


class Rows(NamedTuple):
    """A table whose first column is frequency, and the line on which each row starts."""

    values: Array
    lines: Array


def split_rows(header: Header, lines: Lines) -> tuple[Rows, Rows]:
    """The network rows and the noise rows, in the file's order."""
    _refuse_other_networks(header, lines)
    width = 7 if header.triangular else 9
    if marker := header.keywords.get("Noise Data"):
        end = int(np.searchsorted(lines.numbers, marker.place.line or 0))
        if end == 0:
            raise marker.place.error("no network data comes before [Noise Data]; export the file again")
    else:
        end = _start_of_unmarked_noise(lines, width)
    size = lines.counts[:end].sum()
    network = _network_rows(header, Lines(lines.values[:size], lines.counts[:end], lines.numbers[:end]), width)
    noise = _noise_rows(header, Lines(lines.values[size:], lines.counts[end:], lines.numbers[end:]))
    _check_count(header, "Number of Frequencies", network)
    _check_count(header, "Number of Noise Frequencies", noise)
    return network, noise


def cut_short(count: int, width: int) -> str:
    return (
        f"this row is truncated: it has {count} of the {width} numbers of a two-port's row (a frequency and "
        f"{width // 2} pairs); complete it, or delete it"
    )


def _offsets(lines: Lines) -> Array:
    """Where each line's first number stands among the values."""
    return np.cumsum(lines.counts) - lines.counts


def _refuse_other_networks(header: Header, lines: Lines) -> None:
    if "Number of Ports" in header.keywords:
        return
    ports = next((ports for shape, ports in _OTHER_SHAPES.items() if tuple(lines.counts[: len(shape)]) == shape), None)
    # Three rows of a one-port would add up to one of a two-port, but each of them starts with a frequency.
    if (lines.counts == 3).all():
        rises = lines.values[3::3] >= lines.values[:-3:3]
        if len(lines.counts) % 3 or rises.mean() > 2 / 3 or not rises.any():
            ports = "1 port"
    if ports:
        raise header.at(lines.numbers[0]).error(not_a_two_port(f"its rows have the shape of a network with {ports}"))


def _start_of_unmarked_noise(lines: Lines, width: int) -> int:
    """The index of the first noise line: five numbers, after whole rows, at a frequency that those have reached."""
    offsets = _offsets(lines)
    starts = np.flatnonzero(offsets % width == 0)
    frequencies = lines.values[offsets[starts]]
    counts = lines.counts[starts]
    following = np.append(lines.counts, 0)[starts + 1]
    reached = frequencies[1:] <= np.maximum.accumulate(frequencies)[:-1]
    wrapped_as_before = (counts[:-1] == _NOISE_WIDTH) & (following[1:] == following[:-1])
    found = starts[1:][(counts[1:] == _NOISE_WIDTH) & reached & ~wrapped_as_before]
    return int(found[0]) if len(found) else len(lines.counts)


def _network_rows(header: Header, lines: Lines, width: int) -> Rows:
    offsets = _offsets(lines)
    filled = offsets % width
    overfull = np.flatnonzero(filled + lines.counts > width)
    if len(overfull) or len(lines.values) % width:
        raise _misshapen(header, lines, filled, int(overfull[0]) if len(overfull) else len(filled), width)
    starts = np.flatnonzero(filled == 0)
    if len(starts) < len(filled) and "Number of Frequencies" not in header.keywords:
        _check_wrapping(header, lines, starts, width)
    return Rows(lines.values.reshape(-1, width), lines.numbers[starts])


def _misshapen(header: Header, lines: Lines, filled: Array, index: int, width: int) -> InputError:
    """The error for line `index`, or the end of the data, not fitting into the row that was being read."""
    if index < len(filled) and lines.counts[index] > width and not filled[index]:
        return header.at(lines.numbers[index]).error(
            f"this row has {lines.counts[index]} numbers, where a two-port's has {width}; give each frequency a line "
            "of its own, and check that the file is a two-port"
        )
    start = np.flatnonzero(filled[:index] == 0)[-1]
    return header.at(lines.numbers[start]).error(cut_short(lines.counts[start:index].sum(), width))


def _check_wrapping(header: Header, lines: Lines, starts: Array, width: int) -> None:
    """Refuse short rows that only happen to add up to a whole one."""
    firsts = lines.values[_offsets(lines)]
    frequencies = firsts[starts]
    spans = np.diff(starts, append=len(firsts))
    wrapped = spans > 1
    second = np.minimum(starts + 1, len(firsts) - 1)
    falls = frequencies[1:] <= frequencies[:-1]
    falling = 2 * falls.sum() > len(falls)
    following = np.append(frequencies[1:], 0 if falling else np.inf)
    like_a_frequency = (firsts[second] > frequencies) == (firsts[second] < following)
    like_noise = (starts + 2 == len(firsts)) & (lines.counts[second] == _NOISE_WIDTH)
    doubtful = wrapped & (like_a_frequency | like_noise)
    if wrapped.all():
        # Here wrapping is the file's habit, so only a row that breaks the pattern is in doubt.
        turns_at_the_end = np.append(False, falls != falling) & (starts + 2 == len(firsts))
        shapes, uses = np.unique(lines.counts[starts], return_counts=True)
        unusual = lines.counts[starts] != shapes[uses.argmax()]
        doubtful &= turns_at_the_end | (unusual & (uses.max() >= len(starts) - 1))
    if doubtful.any():
        start = starts[doubtful.argmax()]
        raise header.at(lines.numbers[start]).error(cut_short(lines.counts[start], width))


def _noise_rows(header: Header, lines: Lines) -> Rows:
    wrong = np.flatnonzero(lines.counts != _NOISE_WIDTH)
    if not len(wrong):
        return Rows(lines.values.reshape(-1, _NOISE_WIDTH), lines.numbers)
    count = lines.counts[wrong[0]]
    if wrong[0] == 1 and count == 9 and "Noise Data" not in header.keywords:
        raise header.at(lines.numbers[0]).error(cut_short(_NOISE_WIDTH, 9))
    raise header.at(lines.numbers[wrong[0]]).error(
        f"this noise row {'is truncated: it ' if count < _NOISE_WIDTH else ''}has {count} numbers, where it needs 5 "
        "(frequency, minimum noise figure, magnitude and angle of the best source reflection, and noise resistance); "
        f"correct it, or delete it. The noise data starts on line {lines.numbers[0]}"
    )


def _check_count(header: Header, keyword: str, rows: Rows) -> None:
    stated = header.keywords.get(keyword)
    if stated and int(stated.argument) != len(rows.lines):
        cause = "the file may be truncated" if len(rows.lines) < int(stated.argument) else "rows may have been added"
        raise stated.place.error(
            f"[{keyword}] is {int(stated.argument)}, but the file holds {len(rows.lines)}, so {cause}; "
            "export it again, or correct the count"
        )
