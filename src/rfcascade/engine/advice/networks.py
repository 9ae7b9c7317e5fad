"""Warnings about reflections between stages, and about paths that recombine."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

import numpy as np

from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.errors import Notice
from rfcascade.physics import twoport
from rfcascade.physics.decibels import Array, to_db

_OPPOSED_PATHS_DB = 3.0
_NEAR_OSCILLATION = 0.9
#: An IIP2 that owes more than this to phase between separate parts of the chain is worth a warning.
_LUCKY_PHASE_DB = 1.0


def advice(evaluation: Evaluation) -> Iterator[Notice]:
    yield from _reflections(evaluation)
    if evaluation.plan.sections:
        for rule in (_opposed_paths, _mirrored_phase, _lucky_second_order):
            yield from rule(evaluation)


def _reflections(evaluation: Evaluation) -> Iterator[Notice]:
    signal, plan = evaluation.signal, evaluation.plan
    loads: dict[int, Array] = {}
    for position in reversed(plan.order):
        response, feeds = signal.responses[position], plan.inputs[position]
        if response.scattering is None:
            continue
        looking_in = twoport.input_reflection(response.scattering, loads.get(position, 0.0))
        loop = float(np.max(np.abs(looking_in * signal.source.get(position, 0.0))))
        amplified = response.stage.active or any(signal.responses[feed].stage.active for feed in feeds)
        size = float(np.max(np.abs(looking_in)))
        if (size >= 1 and response.stage.active) or loop >= (_NEAR_OSCILLATION if amplified else 1):
            message = f"its input reflects |Γ| = {size:.2f}, with a round trip of {loop:.2f}, so it may oscillate"
            yield response.stage.warning("touchstone", "may-oscillate", f"{message}; check its stability, or add a pad")
        loads.update(dict.fromkeys(feeds, looking_in))
        yield from _hidden_interaction(evaluation, position)


def _hidden_interaction(evaluation: Evaluation, position: int) -> Iterator[Notice]:
    responses = evaluation.signal.responses
    between: list[int] = []
    while len(feeds := evaluation.plan.inputs[between[-1] if between else position]) == 1:
        response = responses[feeds[0]]
        if response.scattering is not None:
            if between:
                pair = f"{response.stage.name} and {responses[position].stage.name}"
                message = f"it counts as matched and one-way, which hides the mismatch between {pair}"
                remedy = "give it a Touchstone file too, unless it is an isolator or a large pad"
                yield responses[between[-1]].stage.warning(None, "hidden-mismatch", f"{message}; {remedy}")
            return
        if not response.stage.reciprocal:
            return
        between.append(feeds[0])


def _opposed_paths(evaluation: Evaluation) -> Iterator[Notice]:
    for combiner, weights in evaluation.signal.weights.items():
        if (lost_db := -np.min(to_db(weights.efficiency))) > _OPPOSED_PATHS_DB + 0.02:
            message = f"its paths partly cancel, which costs {lost_db:.1f} dB; check 'phase'"
            yield evaluation.chain.stages[combiner].warning("from", "paths-oppose", message)


def _mirrored_phase(evaluation: Evaluation) -> Iterator[Notice]:
    for mixer, conversion in evaluation.tuning.conversions.items():
        sections = [weights for weights in evaluation.signal.weights.values() if mixer in weights.inputs]
        if not sections or conversion.adds or conversion.lo_hz is None or conversion.input_hz is None:
            continue
        turned = any(np.any(np.abs(np.sin(np.angle(weights.inputs[mixer]))) > 1e-3) for weights in sections)
        if turned and np.any(conversion.lo_hz > conversion.input_hz):
            message = "a high-side LO reverses the phase ahead of it in this path, which is left out"
            yield evaluation.chain.stages[mixer].warning(
                None, "mirrored-phase", f"{message}; write that 'phase' negated"
            )


def _lucky_second_order(evaluation: Evaluation) -> Iterator[Notice]:
    if evaluation.in_power:
        return
    counted = evaluation.tuning.since_direct_conversion()
    ends = [end for end in evaluation.plan.trunk(evaluation.plan.target) if end in counted]
    terms = ([term for end in ends if (term := each.element(end)) is not None] for each in evaluation.second_order)
    in_phase_dbm = -2 * to_db(reduce(np.maximum, (sum(map(np.abs, product)) for product in terms)))
    if np.any(lucky := cut(evaluation)["iip2_dbm"] > in_phase_dbm + _LUCKY_PHASE_DB):
        lowest_dbm = np.min(np.where(lucky, in_phase_dbm, np.inf))
        message = "the phase of its paths makes second-order products of other stages cancel, which real parts may not"
        stage = evaluation.chain.stages[next(end for end in ends if end in evaluation.plan.sections)]
        yield stage.warning("from", "im2-cancels", f"{message}; count on an IIP2 of {lowest_dbm:.2f} dBm")
