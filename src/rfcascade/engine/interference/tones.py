"""The tones of one scenario, each followed through the chain at its own frequency.

A tone is held as its offset from the wanted signal, so that whatever offsets decide needs no frequency plan.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfcascade import caps, units
from rfcascade.chain.model import Chain, Scenario, Tone
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.passage import Passage
from rfcascade.errors import quoted
from rfcascade.physics.decibels import Array

#: Rounding in sums of frequencies stays below this, so what lies on the channel's very edge counts.
_ROUNDING_HZ = 1e-3


def channel_reach_hz(chain: Chain) -> Array:
    """Half the channel's width. With no bandwidth, only its centre is known to belong to it."""
    return chain.settings.get("input.bandwidth", 0.0) / 2 + _ROUNDING_HZ


class Spectrum(NamedTuple):
    """Where the tones lie in one stretch of the chain between mixers."""

    #: The wanted signal's frequency; None where the tones cannot be placed against it.
    wanted_hz: Array | None
    #: Each tone's offset from it. At baseband these keep the sign that they had at the mixer's input.
    offsets_hz: tuple[Array, ...]
    #: False behind a mixer that may or may not have mirrored the spectrum.
    oriented: bool = True
    baseband: bool = False

    def frequency_hz(self, tone: int) -> Array | None:
        return None if self.wanted_hz is None else np.abs(self.wanted_hz + self.offsets_hz[tone])


class Tones:
    """Tones are known by their place in the scenario, counted from 0, and stages by their position."""

    def __init__(self, evaluation: Evaluation, scenario: Scenario) -> None:
        self.evaluation, self.scenario = evaluation, scenario
        self._check_supported()
        self.numbers = range(len(scenario.tones))
        self.powers_dbm = [evaluation.cast(tone.power_dbm) for tone in scenario.tones]
        self.reach_hz = channel_reach_hz(evaluation.chain)
        self.antenna = Spectrum(evaluation.source.frequency_hz, tuple(map(self._offset_hz, scenario.tones)))
        #: The spectrum at each stage's input and output. Stages between two mixers share one object.
        self.entering: dict[int, Spectrum] = {}
        self.leaving: dict[int, Spectrum] = {}
        for position in evaluation.plan.order:
            feeds = evaluation.plan.inputs[position]
            arriving = self.entering[position] = self.leaving[feeds[0]] if feeds else self.antenna
            converts = position in evaluation.tuning.conversions
            self.leaving[position] = self._converted(position, arriving) if converts else arriving
        self.passages = [self._passage(tone) for tone in self.numbers]

    def in_channel(self, offset_hz: Array) -> Array:
        return np.abs(offset_hz) <= self.reach_hz

    def in_image_band(self, tone: int, mixer: int) -> Array:
        """Whether a mixer brings a tone into the channel from outside it."""
        before, after = (self.in_channel(side[mixer].offsets_hz[tone]) for side in (self.entering, self.leaving))
        return after & ~before

    def at_half_if(self, tone: int, mixer: int) -> Array:
        """Whether a tone's second harmonic mixes with the LO's into the channel."""
        after, lo_hz = self.leaving[mixer], self.evaluation.tuning.conversions[mixer].lo_hz
        if after.wanted_hz is None or after.baseband:
            return np.False_
        if lo_hz is None or (tone_hz := self.entering[mixer].frequency_hz(tone)) is None:
            return self.in_channel(after.wanted_hz + 2 * after.offsets_hz[tone])
        difference, total = (self.in_channel(2 * np.abs(tone_hz + lo) - after.wanted_hz) for lo in (-lo_hz, lo_hz))
        return difference | total

    def selectivity_db(self, tone: int, position: int) -> Array:
        """How much less gain a tone has had than the wanted signal, at a stage's input."""
        return self.evaluation.signal.drive_db[position] - self.passages[tone].drive_db[position]

    def drive_dbm(self, tone: int, position: int) -> Array:
        """A tone's level at a stage's input."""
        return self.powers_dbm[tone] + self.passages[tone].drive_db[position]

    def label(self, tone: int) -> str:
        return f"tone {tone + 1} of {quoted(self.scenario.name)}"

    def _check_supported(self) -> None:
        evaluation, scenario = self.evaluation, self.scenario
        if len(scenario.tones) > caps.TONES:
            message = f"{quoted(scenario.name)} has more than the limit of {caps.TONES} tones; split the scenario"
            raise scenario.place.error(message)
        if len(scenario.tones) * len(evaluation.plan.order) > caps.PRODUCTS:
            message = f"{quoted(scenario.name)} makes more than the limit of {caps.PRODUCTS:,} tones times stages"
            raise scenario.place.error(f"{message}; split the scenario")
        # Whether the paths' images cancel depends on the phases of the LOs, which a chain does not give.
        for mixer in sorted(evaluation.plan.in_section & evaluation.tuning.conversions.keys()):
            message = "interferers are not supported through a mixer between a splitter and its combiner"
            raise evaluation.chain.stages[mixer].error(None, f"{message}; model the pair as one mixer")

    def _offset_hz(self, tone: Tone) -> Array:
        wanted_hz = self.evaluation.source.frequency_hz
        if tone.offset_hz is None:
            if wanted_hz is None:
                raise tone.place.error("a tone's 'frequency' needs input.frequency; give that, or write 'offset'")
            return tone.frequency_hz - wanted_hz
        if wanted_hz is not None and (lowest_hz := float(np.min(wanted_hz + tone.offset_hz))) <= 0:
            raise tone.place.error(f"this 'offset' puts the tone at {units.show(lowest_hz, 'Hz')}; check its unit")
        return tone.offset_hz

    def _converted(self, mixer: int, before: Spectrum) -> Spectrum:
        conversion = self.evaluation.tuning.conversions[mixer]
        if conversion.image == "wanted":
            return Spectrum(0.0, before.offsets_hz, before.oriented, baseband=True)
        output_hz = conversion.output_hz
        if conversion.lo_hz is not None and before.wanted_hz is not None:
            converted_hz: list[Array] = [conversion.convert(before.frequency_hz(tone)) for tone in self.numbers]
            return Spectrum(output_hz, tuple(tone_hz - output_hz for tone_hz in converted_hz))
        side = "low" if conversion.adds else self.evaluation.chain.stages[mixer].values.get("lo_side")
        offsets_hz = tuple(-offset_hz if side == "high" else offset_hz for offset_hz in before.offsets_hz)
        oriented = before.oriented and side is not None
        if output_hz is None or not oriented:
            return Spectrum(None, offsets_hz, oriented)
        return Spectrum(output_hz, tuple(np.abs(output_hz + offset_hz) - output_hz for offset_hz in offsets_hz))

    def _passage(self, tone: int) -> Passage:
        evaluation, band = self.evaluation, self.label(tone)
        in_image: dict[int, Array] = {}
        for mixer in evaluation.tuning.conversions:
            if np.any(lands := self.in_image_band(tone, mixer)):
                in_image |= dict.fromkeys((*evaluation.ahead_of(mixer), mixer), lands)
        responses = {}
        for position, wanted in evaluation.signal.responses.items():
            spectrum = self.entering[position]
            at = wanted.at._replace(
                frequency_hz=spectrum.frequency_hz(tone),
                # No filter can reject a tone that has come to lie in the channel.
                interferer=~self.in_channel(spectrum.offsets_hz[tone]),
                image=in_image.get(position, False),
                band=band,
            )
            responses[position] = wanted.stage.respond(at)
        return Passage(evaluation.plan, responses)
