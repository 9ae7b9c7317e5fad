"""What a chain says besides its stages: the input, the surroundings, the conditions and the link.

A chain holds these flat, under dotted keys such as `input.power` and `link.antenna.gain`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import Notice, Place, Problem
from rfcascade.fields.containers import ListOf
from rfcascade.fields.kinds import (
    FREQUENCY,
    LEVEL,
    LOSS,
    NOISE_TEMPERATURE,
    TEMPERATURE,
    Choice,
    Flag,
    Kind,
    Number,
    Schema,
    Text,
)
from rfcascade.fields.node import Node
from rfcascade.fields.record import Entries, Key, Named, Record
from rfcascade.fields.site import RejectedError, Site
from rfcascade.physics.decibels import Array


@dataclass(frozen=True)
class Span:
    """The values of one condition: as listed, or `points` evenly spaced from the first to the last."""

    values: tuple[float, ...]
    points: int | None = None

    def __len__(self) -> int:
        return self.points or len(self.values)

    def array(self) -> Array:
        return np.linspace(self.values[0], self.values[1], self.points) if self.points else np.array(self.values)


@dataclass(frozen=True)
class Transmitter:
    """What a link takes from its transmitter's chain file: the typical output, worked out when that file is read."""

    file: str
    power_dbm: float
    frequency_hz: float | None
    warnings: tuple[Notice, ...]


class _SpanOf(Kind):
    optional = True

    def __init__(self, number: Number) -> None:
        self.unit, self._list = number.unit, ListOf(number)
        self._range = Record(
            [
                Key("from", number, "The first value."),
                Key("to", number, "The last value."),
                Key("points", Number(units.PLAIN, least=2, whole=True), "How many values, evenly spaced."),
            ],
            required=[("from",), ("to",), ("points",)],
        )

    def read(self, node: Node, site: Site) -> Span:
        if node.pairs is None:
            return Span(self._list.read(node, site))
        given = self._range.read(node, site._replace(arrays=False)).values
        if len(given) < 3:
            raise RejectedError
        if given["points"] > caps.SWEEP_POINTS:
            raise site.reject(node.place, f"this is more than the limit of {caps.SWEEP_POINTS:,} points; ask for fewer")
        return Span((given["from"], given["to"]), int(given["points"]))

    def schema(self) -> Schema:
        return {"anyOf": [*self._list.schema()["anyOf"], self._range.schema()]}


_TRANSMITTED = Number(units.DBM, needs_unit=True)
_ANTENNA_GAIN = Number(units.DBI)
INPUT = Record(
    [
        Key("power", LEVEL, "The wanted signal, in dBm; per tone for IM3."),
        Key("bandwidth", Number(units.HZ, positive=True, suspect_below=1e3), "Noise bandwidth, such as 200 kHz."),
        Key("frequency", FREQUENCY, "The wanted signal's frequency, such as 2.4 GHz."),
        Key("noise_temperature", NOISE_TEMPERATURE, "The source's noise temperature, in K; 290 if left out."),
        Key("required_snr", Number(units.DB), "The SNR needed, in dB. It gives the sensitivity and the margin."),
    ]
)
_CONDITIONS = Record(
    [
        Key("ambient", _SpanOf(TEMPERATURE), "Temperatures, each with its unit: a list, or from/to/points."),
        Key("frequency", _SpanOf(FREQUENCY), "Input frequencies: a list, or from/to/points."),
    ]
)
_TRANSMITTER = Record(
    [
        Key("power", _TRANSMITTED, "Output power, with its unit: 120 W, 30 dBm."),
        Key("chain", Text(), "A chain file whose output is the transmitter's, in place of 'power'."),
        Key("eirp", _TRANSMITTED, "Radiated power with its unit, in place of power, loss and antenna gain."),
        Key("loss", LOSS, "Loss between the transmitter and its antenna, in dB."),
        Key("antenna_gain", _ANTENNA_GAIN, "Gain of the transmitting antenna, in dBi."),
    ],
    exclusive=[("power", "chain", "eirp"), ("eirp", "loss"), ("eirp", "antenna_gain")],
)
_ANTENNA = Record(
    [
        Key("gain", _ANTENNA_GAIN, "Gain of the receiving antenna, in dBi."),
        Key("noise_temperature", NOISE_TEMPERATURE, "Its noise temperature without the absorption, in K."),
    ]
)
_LINK = Record(
    [
        Key("transmitter", _TRANSMITTER, "The far end."),
        Key("distance", Number(units.METRE, positive=True), "Length of the free-space path, such as 39000 km."),
        Key("path_loss", LOSS, "The path's loss in dB, in place of 'distance'."),
        Key("losses", Named(LOSS, "{pointing: 0.5}"), "Named losses that lower the signal only, in dB."),
        Key("absorption", LOSS, "Rain and gas, in dB, which also warm the antenna."),
        Key("antenna", _ANTENNA, "The receiving antenna. Alone, it gives G/T."),
        Key("data_rate", Number(units.BIT_RATE, positive=True), "Information rate, such as 10 Mbit/s."),
        Key("required_ebn0", Number(units.DB), "The Eb/N0 needed, in dB. It gives the margin and the range."),
    ],
    exclusive=[("distance", "path_loss")],
)
#: The top-level keys that a mode or an override may change.
SETTINGS = Record(
    [
        Key("input", INPUT, "The signal and its source."),
        Key("ambient", TEMPERATURE, "Physical temperature, always with its unit: 85 C, 300 K."),
        Key(
            "intermod",
            Choice("coherent", "power"),
            "How the stages' products add; coherent, the worst case, if left out.",
        ),
        Key("mismatch", Flag(), "false takes only |S21| and the 50 ohm noise figure from Touchstone files."),
        Key("conditions", _CONDITIONS, "What the requirements must hold over."),
        Key("link", _LINK, "A radio link that sets the input power and the source's temperature."),
    ]
)

SENDERS = ("link.transmitter.power", "link.transmitter.chain", "link.transmitter.eirp")
_PATHS = ("link.distance", "link.path_loss")
_RIVALS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_PATHS, _PATHS),
    **dict.fromkeys(SENDERS, SENDERS),
    "link.transmitter.eirp": (*SENDERS, "link.transmitter.loss", "link.transmitter.antenna_gain"),
    # Later wins: one temperature or frequency from a mode or an override replaces the conditions' range.
    "ambient": ("conditions.ambient",),
    "input.frequency": ("conditions.frequency",),
}


def merged(earlier: Entries, later: Entries) -> Entries:
    rivals = {rival for key in later.places for rival in _RIVALS.get(key, ())}
    # A named loss in another letter case is the same loss, and must not count twice.
    given = {key.casefold() for key in later.places}
    return earlier.updated(later, rivals | {key for key in earlier.places if key.casefold() in given})


def problems(values: Mapping[str, Any], places: Mapping[str, Place]) -> Iterator[Problem]:
    """Settings that contradict each other, or that would be ignored."""
    sender = next((key for key in SENDERS if key in places), None)
    for given, by in (("input.power", sender), ("input.noise_temperature", "link.antenna.noise_temperature")):
        if given in places and by in places:
            yield places[given].problem(f"both {given} and {by} are given, but the link sets {given}; keep one")
    if sender and not any(key in places for key in _PATHS):
        yield places[sender].problem("the link has no path; add link.distance or link.path_loss")
    for key in places:
        if not sender and (key in _PATHS or key.startswith(("link.losses.", "link.transmitter."))):
            yield places[key].problem(
                f"{key} needs a transmitter; add link.transmitter with 'power', 'chain' or 'eirp'"
            )
        if sender == "link.transmitter.eirp" and key in _RIVALS[sender] and key not in SENDERS:
            yield places[key].problem(f"link.transmitter.eirp includes {key} already; keep one")
    if "link.required_ebn0" in places and "link.data_rate" not in places:
        yield places["link.required_ebn0"].problem("link.required_ebn0 needs link.data_rate beside it; add that")
    ambients, frequencies = (values.get(f"conditions.{key}", ()) for key in _CONDITIONS.keys)
    if len(ambients) * len(frequencies) > caps.SWEEP_POINTS:
        message = f"the conditions make more than the limit of {caps.SWEEP_POINTS:,} points; ask for fewer"
        yield places["conditions.frequency"].problem(message)
