"""The frequencies that each conversion also responds to, and the selectivity that stands ahead of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference.tones import channel_reach_hz
from rfcascade.engine.passage import Passage
from rfcascade.engine.plan import plan_for
from rfcascade.fields.value import Value
from rfcascade.physics.converters import alias_hz
from rfcascade.physics.decibels import Array
from rfcascade.stages.base import Stage


class Spurious(NamedTuple):
    """An input frequency that comes out on top of the signal."""

    #: `Image`, `Half-IF` or `Alias`.
    kind: str
    frequency_hz: float
    #: What the stages ahead take from it, against the signal; NaN where their data does not reach.
    selectivity_db: float
    #: What the converting stage itself takes from it.
    own_db: float = 0.0


class Step(NamedTuple):
    """One conversion: by a mixer, or by a converter that samples the signal where no mixer has moved it."""

    position: int
    signal_hz: float
    #: The LO, or the sample clock.
    oscillator_hz: float
    output_hz: float
    responses: tuple[Spurious, ...]


def steps(evaluation: Evaluation) -> list[Step]:
    """The conversions whose frequencies are known, of an evaluation of one case."""
    tuning, found = evaluation.tuning, []
    for position in evaluation.plan.order:
        values, signal_hz = evaluation.chain.stages[position].values, tuning.input_hz[position]
        mixer = tuning.conversions.get(position)
        if signal_hz is None:
            continue
        spurious: list[tuple[str, Array, float]] = []
        if mixer is not None and mixer.lo_hz is not None and mixer.output_hz is not None:
            oscillator_hz, output_hz = mixer.lo_hz, mixer.output_hz
            # Straight down to baseband, or up from it, the image is the signal's own other half.
            if mixer.image != "wanted" and signal_hz > 0:
                spurious = [
                    ("Image", mixer.image_hz, values.get("image_rejection", 0.0)),
                    ("Half-IF", mixer.half_if_hz, 0),
                ]
        elif "sample_rate" in values and not tuning.conversions:
            oscillator_hz, output_hz = values["sample_rate"], alias_hz(signal_hz, values["sample_rate"])
            spurious = [("Alias", hz, 0.0) for hz in _nearest_aliases_hz(signal_hz, oscillator_hz)]
        else:
            continue
        responses = (
            Spurious(kind, float(hz), float(selectivity_db(evaluation, position, hz)), float(own_db))
            for kind, hz, own_db in spurious
        )
        found.append(Step(position, float(signal_hz), float(oscillator_hz), float(output_hz), tuple(responses)))
    return found


def _nearest_aliases_hz(signal_hz: float, rate_hz: float) -> list[float]:
    """The signal mirrored in the edges of its Nyquist zone."""
    lower_edge_hz = signal_hz // (rate_hz / 2) * rate_hz / 2
    return [hz for hz in (2 * lower_edge_hz - signal_hz, 2 * lower_edge_hz + rate_hz - signal_hz) if hz > 0]


def selectivity_db(evaluation: Evaluation, position: int, frequency_hz: Array) -> Array:
    """How much less gain than the signal a tone has had that reaches a stage at `frequency_hz`.

    It is NaN where a table or a Touchstone file ahead does not cover the tone, or a mixer ahead has no known LO.
    """
    if not (feeds := evaluation.plan.inputs[position]):
        return np.zeros_like(frequency_hz)
    tuning, signal, reach_hz = evaluation.tuning, evaluation.signal, channel_reach_hz(evaluation.chain)
    plan = plan_for(evaluation.chain.wiring, feeds[0])
    frequencies = tuning.backward(plan, frequency_hz)
    covered = np.ones_like(frequency_hz, dtype=bool)
    for ahead, hz in frequencies.items():
        covered = covered & _covers(evaluation.chain.stages[ahead], hz)
    outside = np.abs(frequency_hz - tuning.input_hz[position]) > reach_hz
    mixer = tuning.conversions.get(position)
    in_image = mixer is not None and outside & (np.abs(frequency_hz - mixer.image_hz) <= reach_hz)
    next_to_mixer = evaluation.ahead_of(position)
    responses = {}
    for ahead in plan.order:
        wanted, hz = signal.responses[ahead], frequencies[ahead]
        wanted_hz: Array = wanted.at.frequency_hz
        at = wanted.at._replace(
            frequency_hz=wanted_hz if hz is None else np.where(covered, hz, wanted_hz),
            interferer=outside,
            image=ahead in next_to_mixer and in_image,
            band="a tone",
        )
        responses[ahead] = wanted.stage.respond(at)
    return np.where(covered, signal.gain_db[feeds[0]] - Passage(plan, responses).gain_db[feeds[0]], np.nan)


def _covers(stage: Stage, frequency_hz: Array | None) -> Array:
    """Whether a stage's gain is known at a frequency, which itself may be unknown."""
    gain: Value | None = stage.values.get("gain", stage.values.get("loss"))
    if "touchstone" in stage.values:
        grid_hz = stage.values["touchstone"].frequency_hz
    elif gain is not None and gain.table is not None:
        grid_hz = gain.table.frequency_hz
    else:
        return frequency_hz is not None or "passband" not in stage.values
    return frequency_hz is not None and (frequency_hz >= grid_hz[0]) & (frequency_hz <= grid_hz[-1])
