"""Warnings about one interferer scenario: what its figures leave out, and where they stop holding."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfcascade.engine.advice.levels import NEAR_COMPRESSION_DB
from rfcascade.engine.interference import Interference
from rfcascade.engine.interference.products import Mix, landing_mixes, lands_in
from rfcascade.engine.own import own_headroom_db
from rfcascade.errors import Notice, listed, quoted
from rfcascade.physics import converters, interference
from rfcascade.physics.decibels import Array

#: Tones that take less of a stage's headroom than this are not what overloads it.
_TONES_SHARE_DB = 1.0
#: A spur that the figures leave out is worth a warning when it would add this much desense.
_NOTICEABLE_DB = 0.1
_LEFT_OUT = "so the desense leaves it out"


def scenario_advice(found: Interference) -> list[Notice]:
    rules = (_bandwidth, _in_channel, _phase_noise, _half_if, _intercepts, _unplaced, _harmonics, _aliases, _overload)
    return [notice for rule in rules for notice in rule(found)]


def _bandwidth(found: Interference) -> Iterator[Notice]:
    if not found.system.has("input.bandwidth"):
        message = "with no channel width the desense is unknown, and only what falls exactly on the signal counts"
        yield found.evaluation.chain.where("input.bandwidth").warning(
            "missing-bandwidth", f"{message}; give input.bandwidth"
        )


def _in_channel(found: Interference) -> Iterator[Notice]:
    for spur in found.co_channel():
        message = f"{found.tones.label(spur.tone)} lies inside the channel, and counts in full; check its frequency"
        yield found.scenario.tones[spur.tone].place.warning("tone-in-channel", message)


def _phase_noise(found: Interference) -> Iterator[Notice]:
    for mixer in found.evaluation.tuning.conversions:
        stage = found.evaluation.chain.stages[mixer]
        if "phase_noise" not in stage.values:
            message = f"its reciprocal mixing is unknown, {_LEFT_OUT}; give its LO's 'phase_noise'"
            yield stage.warning(None, "missing-phase-noise", message)


def _half_if(found: Interference) -> Iterator[Notice]:
    tones = found.tones
    for mixer in found.evaluation.tuning.conversions:
        stage = found.evaluation.chain.stages[mixer]
        landing = [tones.label(tone) for tone in tones.numbers if np.any(tones.at_half_if(tone, mixer))]
        if landing and not stage.has("iip2", "oip2"):
            message = f"the half-IF spur of {listed(landing)} is unknown, {_LEFT_OUT}; give the mixer's 'iip2'"
            yield stage.warning(None, "missing-ip2", message)


def _intercepts(found: Interference) -> Iterator[Notice]:
    evaluation = found.evaluation
    stages = evaluation.chain.stages
    # Where some stage has a third-order intercept, the chain's own warnings name the stages that lack one.
    for order in (2,) if evaluation.third_order.terms else (2, 3):
        keys = f"iip{order}", f"oip{order}"
        silent = [at for at in evaluation.plan.order if stages[at].active and not stages[at].has(*keys)]
        first: dict[int, Mix] = {}
        for mix, landings in landing_mixes(found.tones, order, silent):
            first = dict.fromkeys(landings, mix) | first
        for position, mix in first.items():
            message = f"{mix} of {quoted(found.scenario.name)} lands in the channel here at an unknown level"
            remedy = f"give '{keys[0]}' or '{keys[1]}', or write '{keys[0]}: none'"
            yield stages[position].warning(None, f"missing-ip{order}", f"{message}, {_LEFT_OUT}; {remedy}")


def _unplaced(found: Interference) -> Iterator[Notice]:
    """Figures that the chain gives for spurs which offsets alone cannot place."""
    tones, evaluation = found.tones, found.evaluation
    far = any(tone.offset_hz is None for tone in found.scenario.tones)
    for position, response in evaluation.signal.responses.items():
        stage, converts = response.stage, position in evaluation.tuning.conversions
        if tones.leaving[position].wanted_hz is not None:
            continue
        if converts and (far or response.iip2_dbm is not None or _rejects_image(found, position)):
            message = "with no frequency plan here, no tone counts as on its image or its half-IF"
        elif response.iip2_dbm is not None and len(tones.numbers) > 1:
            message = "with no frequency plan here, no second-order product counts as in the channel"
        else:
            continue
        yield stage.warning(None, "unplaced-tones", f"{message}; give input.frequency, and 'lo' or 'if' on each mixer")
        return


def _rejects_image(found: Interference, mixer: int) -> bool:
    stages = found.evaluation.chain.stages
    return any("image_rejection" in stages[position].values for position in (*found.evaluation.ahead_of(mixer), mixer))


def _harmonics(found: Interference) -> Iterator[Notice]:
    tones, signal = found.tones, found.evaluation.signal
    for position, response in signal.responses.items():
        for tone in tones.numbers if response.iip2_dbm is not None else ():
            if np.any(lands := lands_in(tones, tones.entering[position], Mix((tone, tone), (1, 1)))):
                level_dbm = interference.product_dbm([tones.drive_dbm(tone, position)] * 2, response.iip2_dbm)
                level_dbm = level_dbm + interference.HARMONIC_DB - signal.drive_db[position]
                what = f"the second harmonic of {tones.label(tone)} lands in the channel"
                yield from _uncounted(found, position, "harmonic-in-channel", what, np.where(lands, level_dbm, -np.inf))


def _aliases(found: Interference) -> Iterator[Notice]:
    tones = found.tones
    for position, response in found.evaluation.signal.responses.items():
        rate_hz, spectrum = response.stage.values.get("sample_rate"), tones.entering[position]
        if rate_hz is None or spectrum.wanted_hz is None:
            continue
        for tone, offset_hz in enumerate(spectrum.offsets_hz):
            tone_hz, wanted_hz = (converters.alias_hz(spectrum.wanted_hz + hz, rate_hz) for hz in (offset_hz, 0))
            if np.any(lands := tones.in_channel(tone_hz - wanted_hz) & ~tones.in_channel(offset_hz)):
                level_dbm = np.where(lands, tones.powers_dbm[tone] - tones.selectivity_db(tone, position), -np.inf)
                what = f"{tones.label(tone)} aliases into the channel"
                yield from _uncounted(found, position, "alias-in-channel", what, level_dbm)


def _uncounted(found: Interference, position: int, code: str, what: str, level_dbm: Array) -> Iterator[Notice]:
    with np.errstate(invalid="ignore"):
        counted_dbm = found.system["noise_floor_dbm"] + found["desense_db"]
        if np.all(interference.desense_db(counted_dbm, level_dbm) < _NOTICEABLE_DB):
            return
    message = f"{what} at {np.max(level_dbm):.1f} dBm, referred to the input, and the desense leaves that out"
    yield found.evaluation.chain.stages[position].warning(None, code, f"{message}; filter the tone ahead of here")


def _overload(found: Interference) -> Iterator[Notice]:
    least_db = {}
    for position, headroom_db in found.stage_headroom_db.items():
        # Where the signal takes the headroom and the tones add little, the chain's own warnings say so.
        alone_db = own_headroom_db(found.evaluation, position)
        by_signal = alone_db <= np.minimum(headroom_db + _TONES_SHARE_DB, NEAR_COMPRESSION_DB)
        least_db[position] = float(np.min(np.where(by_signal, np.inf, headroom_db)))
    if not least_db or least_db[position := min(least_db, key=least_db.__getitem__)] > NEAR_COMPRESSION_DB:
        return
    stage, headroom_db = found.evaluation.chain.stages[position], least_db[position]
    how_far = f"{-headroom_db:.1f} dB past" if headroom_db < 0 else f"to within {headroom_db:.1f} dB of"
    limit = "full scale" if "full_scale" in stage.values else "compression point"
    message = f"{quoted(found.scenario.name)} drives {stage.name} {how_far} its {limit}, so the real desense is worse"
    yield found.scenario.place.warning(
        "interferer-overload", f"{message}; filter the tones, or lower the gain ahead", stage.name
    )
