"""The linear response: one frequency followed through the chain, with mismatch and recombining paths.

The gain of the chain cut after a stage is its transducer gain into 50 ohms. The level that drives the next stage
differs from that behind a reflection: it is the wave that reaches the stage when its own output is matched, as it was
when its intercepts were measured.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rfcascade.engine.plan import Plan
from rfcascade.errors import listed, quoted
from rfcascade.physics import twoport
from rfcascade.physics.decibels import Array, from_db, power, to_db
from rfcascade.stages.response import Response

#: Beyond this the cascade sums would overflow double precision.
LARGEST_GAIN_DB = 2000.0
#: Paths whose sum is below this share of their voltages have cancelled, but for rounding.
CANCELLED = 1e-7


class Weights(NamedTuple):
    """How the stages of one section stand to its output."""

    #: The complex share of the output voltage that passes through each stage.
    shares: Mapping[int, Array]
    #: The sum, over each stage's output ports, of the squared magnitude of each port's share.
    port_powers: Mapping[int, Array]
    #: The voltage at each stage's input, against that at the section's input.
    inputs: Mapping[int, Array]
    #: The section's complex voltage gain.
    gain: Array
    #: The power at the combiner's output, over what its inputs would give in phase.
    efficiency: Array


class Passage:
    """Gains in dB from the chain's input, by stage position.

    With `interact` false, neighbours do not reflect into each other; the difference is what mismatch costs.
    """

    def __init__(
        self, plan: Plan, responses: Mapping[int, Response], *, interact: bool = True, image_hz: Array | None = None
    ) -> None:
        self.plan, self.responses = plan, responses
        #: The gain of the chain cut just ahead of each stage.
        self.ahead_db: dict[int, Array] = {}
        #: The gain up to the wave that really drives each stage.
        self.drive_db: dict[int, Array] = {}
        #: The gain of the chain cut after each stage.
        self.gain_db: dict[int, Array] = {}
        #: The reflection that each Touchstone stage sees behind it and shows ahead of it, where it is not zero.
        self.source: dict[int, Array] = {}
        self.reflection: dict[int, Array] = {}
        self.weights: dict[int, Weights] = {}
        #: For an image band, the frequency at which it leaves the last stage.
        self.image_hz = image_hz
        self._buildup: dict[int, Array] = {}
        with np.errstate(all="ignore"):
            for position in plan.order:
                self._enter(position)
                if interact:
                    self._reflect(position)
                self.gain_db[position] = self.drive_db[position] + responses[position].gain_db
                self._check_range(position)

    def _enter(self, position: int) -> None:
        inputs = self.plan.inputs[position]
        if position in self.plan.sections:
            weights = self.weights[position] = self._weigh(position)
            ahead_db = self.ahead_db[self.plan.sections[position][0]] + to_db(power(weights.inputs[position]))
        else:
            ahead_db = self.gain_db[inputs[0]] if inputs else self.responses[position].at.cast(0.0)
        self.ahead_db[position] = self.drive_db[position] = ahead_db

    def _reflect(self, position: int) -> None:
        response, inputs = self.responses[position], self.plan.inputs[position]
        if (s := response.scattering) is None:
            return
        source: Array = 0.0
        if inputs and inputs[0] in self.reflection:
            source = self.source[position] = self.reflection[inputs[0]]
            buildup = self._buildup[position] = twoport.buildup(s, source)
            self.drive_db[position] = self.ahead_db[position] + to_db(power(buildup))
        self.reflection[position] = twoport.output_reflection(s, source)
        if response.at.on_signal and not np.all((size := np.abs(self.reflection[position])) < 1):
            message = (
                f"its output reflects all or more than it receives (|Γ| = {np.max(size):.3f}), so it may oscillate"
            )
            raise response.stage.error("touchstone", f"{message}; check the file, or put a pad ahead of it")

    def voltage_gain(self, position: int) -> Array:
        """The complex gain that one stage adds to its path."""
        response = self.responses[position]
        return from_db(response.gain_db / 2) * np.exp(1j * response.phase_rad) * self._buildup.get(position, 1)

    def _weigh(self, combiner: int) -> Weights:
        members, feeds = self.plan.sections[combiner], self.plan.inputs
        steps = {member: self.voltage_gain(member) for member in members}
        # A combiner's gain counts from the total power at its ports, which is where the square root comes from.
        ports = {member: len(feeds[member]) ** -0.5 for member in members[1:]}
        inputs: dict[int, Array] = {members[0]: 1.0}
        outputs = {members[0]: steps[members[0]]}
        for member in members[1:]:
            inputs[member] = sum(outputs[feed] for feed in feeds[member]) * ports[member]
            if member == combiner:
                in_phase = sum(np.abs(outputs[feed]) for feed in feeds[member]) * ports[member]
                inputs[member] = self._uncancelled(combiner, inputs[member], in_phase)
            outputs[member] = inputs[member] * steps[member]

        onward: dict[int, Array] = dict.fromkeys(members, 0.0) | {combiner: 1 / outputs[combiner]}
        onward_power: dict[int, Array] = dict.fromkeys(members, 0.0) | {combiner: power(onward[combiner])}
        for member in reversed(members[1:]):
            through = ports[member] * steps[member] * onward[member]
            for feed in feeds[member]:
                onward[feed], onward_power[feed] = onward[feed] + through, onward_power[feed] + power(through)
        return Weights(
            {member: outputs[member] * onward[member] for member in members},
            {member: power(outputs[member]) * onward_power[member] for member in members},
            inputs,
            outputs[combiner],
            power(inputs[combiner] / in_phase),
        )

    def _uncancelled(self, combiner: int, total: Array, in_phase: Array) -> Array:
        cancelled = np.abs(total) < CANCELLED * in_phase
        response = self.responses[combiner]
        if not cancelled.any():
            return total
        if response.at.on_signal:
            paths = listed(map(quoted, response.stage.feeds))
            raise response.stage.error("from", f"the paths from {paths} cancel, so no signal is left; check 'phase'")
        return np.where(cancelled, CANCELLED * in_phase, total)

    def _check_range(self, position: int) -> None:
        response = self.responses[position]
        if _within_range(self.gain_db[position]) and _within_range(response.gain_db):
            return
        if np.any(np.isneginf(response.gain_db)):
            key = response.stage.has("passband", "touchstone")
            raise response.stage.error(
                key, "it passes nothing at the signal's frequency here; check the frequency plan"
            )
        message = f"the gain of {response.at.band} passes ±{LARGEST_GAIN_DB:g} dB here, too large a level to compute"
        raise response.stage.error(None, f"{message}; check the gains and frequencies ahead")


def _within_range(gain_db: Array) -> bool:
    if isinstance(gain_db, np.ndarray):
        return bool(gain_db.min() >= -LARGEST_GAIN_DB and gain_db.max() <= LARGEST_GAIN_DB)
    return bool(abs(gain_db) <= LARGEST_GAIN_DB)
