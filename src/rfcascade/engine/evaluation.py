"""One evaluation of a chain, for any number of cases at once."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from rfcascade.chain.model import Chain
from rfcascade.engine import sums
from rfcascade.engine.passage import Passage
from rfcascade.engine.plan import Plan, plan_for
from rfcascade.engine.source import Source
from rfcascade.engine.tuning import Frequencies, Tuning
from rfcascade.errors import InputError, Problem
from rfcascade.physics.decibels import Array
from rfcascade.stages.response import Operating

#: What to add to stages' values, by stage position and key.
Shifts = Mapping[int, Mapping[str, Array]]


def _cast(dtype: type[Any], number: Array) -> Array:
    return number.astype(dtype, copy=False) if isinstance(number, np.ndarray) else dtype(number)


class Evaluation:
    """A chain up to the stage `at`. Its values and `shifts` may be arrays, which broadcast as in NumPy.

    The signal's gains are worked out at once, so a chain that cannot be evaluated raises `InputError` here. Every other
    pass runs when it is first needed. `dtype` may be single precision where levels stay within about ±300 dB.
    """

    def __init__(
        self, chain: Chain, at: str | None = None, shifts: Shifts | None = None, dtype: type[Any] = np.float64
    ) -> None:
        self.chain, self.shifts, self.dtype = chain, shifts or {}, dtype
        # Not a method: every response holds it, and that cycle would keep each chunk's arrays until a collection.
        self.cast = partial(_cast, dtype)
        self.plan = plan_for(chain.wiring, chain.position(at))
        self.source = Source(chain)
        self.tuning = Tuning(chain.stages, self.plan, self.source.frequency_hz)
        self.in_power = chain.settings.get("intermod") == "power"
        self.signal = self._passage(self.tuning.input_hz)

    def _passage(
        self,
        frequencies: Frequencies,
        band: str = "the signal",
        *,
        plan: Plan | None = None,
        images: Collection[int] = (),
        image_hz: Array | None = None,
    ) -> Passage:
        """The linear response at these frequencies. The stages in `images` see the next mixer's image band."""
        plan, given = plan or self.plan, self.chain.settings
        ambient_k, mismatch = given.get("ambient"), given.get("mismatch", True)
        responses = {}
        problems: list[Problem] = []
        for position in plan.order:
            stage = self.chain.stages[position]
            at = Operating(
                frequencies[position],
                stage.values.get("ambient", ambient_k),
                self.shifts.get(position, {}),
                self.cast,
                mismatch,
                image=position in images,
                band=band,
            )
            try:
                responses[position] = stage.respond(at)
            except InputError as error:
                problems.extend(error.problems)
        if problems:
            raise InputError(problems)
        return Passage(plan, responses, image_hz=image_hz)

    def ahead_of(self, mixer: int) -> set[int]:
        """The stages whose next mixer is this one."""
        found: set[int] = set()
        waiting = [mixer]
        while waiting:
            fresh = set(self.plan.inputs[waiting.pop()]) - found - self.tuning.conversions.keys()
            found |= fresh
            waiting.extend(fresh)
        return found

    def image_passage(self, wanted: Passage, mixer: int) -> Passage | None:
        """The stages ahead of a mixer, at the image of the frequency that `wanted` follows; None if there are none."""
        if not (feeds := self.plan.inputs[mixer]):
            return None
        conversion, plan = self.tuning.conversions[mixer], plan_for(self.chain.wiring, feeds[0])
        image_hz = conversion.image_input(self._leaving_hz(wanted, mixer))
        band = f"the image of {self.chain.stages[mixer].name}"
        frequencies = self.tuning.backward(plan, image_hz)
        return self._passage(frequencies, band, plan=plan, images=self.ahead_of(mixer), image_hz=image_hz)

    def _leaving_hz(self, passage: Passage, mixer: int) -> Array | None:
        """A mixer's output frequency. Its input does not tell: a later mixer's image may be either product."""
        if passage.image_hz is None:
            return self.tuning.output_hz[mixer]
        fed = [passage.responses[stage] for stage in self.chain.wiring.outputs[mixer] if stage in passage.responses]
        return fed[0].at.frequency_hz if fed else passage.image_hz

    @cached_property
    def matched(self) -> Passage:
        """The signal's passage if no stage reflected into another."""
        return Passage(self.plan, self.signal.responses, interact=False) if self.signal.source else self.signal

    @cached_property
    def noise(self) -> sums.Noise:
        return sums.Noise(self.signal, self.tuning, self.image_passage)

    @cached_property
    def third_order(self) -> sums.Sum:
        return sums.reciprocal_sum(self.signal, "iip3_dbm", in_power=self.in_power)

    @cached_property
    def second_order(self) -> list[sums.Sum]:
        return sums.second_order_sums(self.signal, self.tuning, in_power=self.in_power)

    @cached_property
    def compression(self) -> sums.Sum:
        return sums.reciprocal_sum(self.signal, "ip1db_dbm")

    @cached_property
    def full_scale_dbm(self) -> dict[int, Array]:
        """For each cut with a converter ahead of it, the level at the chain's input that first clips one."""
        levels: dict[int, Array] = {}
        for position, response in self.signal.responses.items():
            limits = [levels[feed] for feed in self.plan.inputs[position] if feed in levels]
            if response.full_scale_dbm is not None:
                limits.append(response.full_scale_dbm - self.signal.drive_db[position])
            for limit in limits:
                levels[position] = np.minimum(levels.get(position, limit), limit)
        return levels

    @cached_property
    def last_converter(self) -> dict[int | None, int | None]:
        """For each cut, the last converter that the whole signal passes on its way there."""
        last: dict[int | None, int | None] = {None: None}
        for position, response in self.signal.responses.items():
            last[position] = last[self.plan.before(position)] if response.full_scale_dbm is None else position
        return last

    def dc_power_w(self, position: int) -> Array | None:
        """What the chain draws without the stages behind `position`. Side branches stay powered, and count."""
        wiring = self.chain.wiring
        if wiring.is_series or not self._dc_totals:
            return self._dc_totals.get(position)
        powered, watts = self._dc_powers
        counted = ~wiring.behind(position)[powered]
        return watts[counted].sum(axis=0) if counted.any() else None

    @cached_property
    def _dc_powers(self) -> tuple[Array, Array]:
        """The positions of the stages that draw power, and along the first axis what each draws."""
        stages = enumerate(self.chain.stages)
        drawn = {position: stage.values["dc_power"] for position, stage in stages if "dc_power" in stage.values}
        return np.array(list(drawn)), np.array(np.broadcast_arrays(*drawn.values()))

    @cached_property
    def _dc_totals(self) -> dict[int, Array]:
        totals, total = {}, None
        for position in self.chain.wiring.order:
            if (watts := self.chain.stages[position].values.get("dc_power")) is not None:
                total = watts if total is None else total + watts
            if total is not None:
                totals[position] = total
        return totals
