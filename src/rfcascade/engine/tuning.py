"""The frequency plan: where the wanted signal is at each stage, and where any other tone then goes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from rfcascade.engine.plan import Plan
from rfcascade.physics.decibels import Array
from rfcascade.physics.mixing import Conversion
from rfcascade.stages.base import Stage

#: The frequency at each stage's input, by position; None where it is unknown.
Frequencies = Mapping[int, Array | None]

#: Each computed image doubles the number of frequencies to follow.
_MOST_COMPUTED_IMAGES = 8


class Tuning:
    """The LOs, as the wanted signal sets them."""

    def __init__(self, stages: Sequence[Stage], plan: Plan, frequency_hz: Array | None) -> None:
        self._stages, self._plan = stages, plan
        self.input_hz: dict[int, Array | None] = {}
        self.output_hz: dict[int, Array | None] = {}
        self.conversions: dict[int, Conversion] = {}
        #: The stages behind a direct conversion, where both sidebands lie on top of each other.
        self.folded: set[int] = set()
        for position in plan.order:
            feeds = plan.inputs[position]
            arriving = [self.output_hz[feed] for feed in feeds] or [frequency_hz]
            if position in plan.sections:
                self._check_meeting(position, arriving)
            self.input_hz[position] = self.output_hz[position] = arriving[0]
            if feeds and (feeds[0] in self.folded or self.is_direct(feeds[0])):
                self.folded.add(position)
            if (conversion := stages[position].tune(arriving[0])) is not None:
                self._check_mixer(position, conversion)
                self.conversions[position], self.output_hz[position] = conversion, conversion.output_hz

    def is_direct(self, position: int) -> bool:
        return position in self.conversions and self.conversions[position].image == "wanted"

    def since_direct_conversion(self) -> set[int]:
        """The stages whose second-order products reach the output: all of them, where there is no such conversion."""
        order = self._plan.order
        restarts = [place for place, position in enumerate(order) if self.is_direct(position)]
        return set(order[max(restarts, default=0) :])

    def backward(self, plan: Plan, frequency_hz: Array | None) -> Frequencies:
        """Where a tone is at each stage's input, if it leaves `plan`'s target at `frequency_hz`."""
        inputs: dict[int, Array | None] = {}
        outputs = {plan.target: frequency_hz}
        for position in reversed(plan.order):
            conversion = self.conversions.get(position)
            inputs[position] = conversion.wanted_input(outputs[position]) if conversion else outputs[position]
            outputs.update(dict.fromkeys(plan.inputs[position], inputs[position]))
        return inputs

    def _check_meeting(self, combiner: int, arriving: Sequence[Array | None]) -> None:
        first, stage = arriving[0], self._stages[combiner]
        converted = any(member in self.conversions for member in self._plan.sections[combiner])
        if converted and any(hz is None for hz in arriving):
            message = "paths that hold a mixer recombine here at an unknown frequency"
            raise stage.error("from", f"{message}; give input.frequency, and 'lo' or 'if' on each mixer")
        if converted and not all(np.allclose(hz, first, rtol=1e-9, atol=0) for hz in arriving):  # type: ignore[arg-type]
            raise stage.error("from", "its inputs carry the signal at different frequencies; check the LOs")

    def _check_mixer(self, position: int, conversion: Conversion) -> None:
        stage, in_section = self._stages[position], self._plan.in_section
        if conversion.image == "filtered":
            return
        unsupported = None
        if position in in_section:
            unsupported = "between a splitter and its combiner; model the pair as one mixer"
        elif position in self.folded:
            unsupported = "after a direct conversion; use 'image: filtered'"
        elif conversion.image == "computed" and not in_section.isdisjoint(self.conversions):
            unsupported = "after mixers in recombined paths; use 'image: filtered'"
        elif sum(other.image == "computed" for other in self.conversions.values()) >= _MOST_COMPUTED_IMAGES:
            unsupported = f"beyond the limit of {_MOST_COMPUTED_IMAGES} computed images; use 'image: filtered'"
        if unsupported:
            raise stage.error("image", f"'image: {conversion.image}' is not supported {unsupported}")
