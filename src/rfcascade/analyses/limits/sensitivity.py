"""How the typical figures follow each value: decibels for each unit of it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rfcascade.analyses import spread
from rfcascade.analyses.limits.values import Knob
from rfcascade.analyses.probes import Probe, Reading
from rfcascade.chain.model import Chain
from rfcascade.engine.evaluation import Evaluation

_NUDGE = 1e-4
#: The digits of a slope that a nudge so small leaves free of rounding.
_DIGITS = 8
_TOGETHER = 128


def nominal(chain: Chain) -> Chain:
    """The chain as `analyze` takes it, but in the middle of its conditions if it has no frequency among them."""
    span, frequency_hz = chain.settings.get("conditions.frequency"), chain.settings.get("input.frequency")
    if not span or (frequency_hz is not None and min(span.values) <= frequency_hz <= max(span.values)):
        return chain
    return chain.with_values({(None, "input.frequency"): float(np.sort(span.array())[len(span) // 2])})


def sensitivities(
    chain: Chain, at: str | None, knobs: Sequence[Knob], probes: Sequence[Probe]
) -> list[dict[str, float]]:
    """Central differences, or one-sided where a value can go only one way."""
    found: list[dict[str, float]] = []
    for start in range(0, len(knobs), _TOGETHER):
        some = knobs[start : start + _TOGETHER]
        down = np.array([min(_NUDGE * knob.step, knob.typical - knob.least) for knob in some])
        up = np.array([min(_NUDGE * knob.step, knob.most - knob.typical) for knob in some])
        amounts = np.stack([-np.diag(down), np.diag(up)], axis=1)
        reading = Reading(Evaluation(chain, at, spread.shifts([knob.parameter for knob in some], amounts)))
        with np.errstate(invalid="ignore"):
            slopes = {
                probe.name: np.diff(np.broadcast_to(reading[probe], (2, len(some))), axis=0)[0] / (down + up)
                for probe in probes
            }
        found += [
            {name: round(float(each[row]), _DIGITS) + 0.0 for name, each in slopes.items()} for row in range(len(some))
        ]
    return found
