"""Warnings about what is legal but probably wrong. A sound chain gives none; with many cases, the worst one speaks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from rfcascade import units
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.engine.own import own_headroom_db
from rfcascade.errors import InputError, Notice
from rfcascade.physics import twoport
from rfcascade.physics.decibels import Array, to_db

_NEAR_COMPRESSION_DB = 3.0
_OPPOSED_PATHS_DB = 3.0
#: An image that a filter or the mixer is meant to reject is worth a warning when it costs this much noise figure.
_LEAKING_IMAGE_DB = 0.5
#: Each of these evaluates the chain again.
_MOST_IMAGE_CHECKS = 8
_NEAR_OSCILLATION = 0.9


def advice(evaluation: Evaluation) -> list[Notice]:
    rules = (_stages, _missing_figures, _overload, _bandwidth, _images, _reflections, _opposed_paths)
    found = [notice for rule in rules for notice in rule(evaluation)]
    return [*evaluation.chain.warnings, *evaluation.source.advice(), *found]


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The first of the warnings that say the same thing of one place, as several modes or chunks of cases give them."""
    first: dict[object, Notice] = {}
    for notice in notices:
        first.setdefault(notice._replace(message=notice.message.partition(" ")[0]), notice)
    return tuple(first.values())


def _stages(evaluation: Evaluation) -> Iterator[Notice]:
    for response in evaluation.signal.responses.values():
        stage = response.stage
        yield from response.advice()
        if "touchstone" not in stage.values and np.isnan(response.noise_k).any():
            message = "it has no noise figure, so every noise figure from here on is unknown; give it an 'nf'"
            yield stage.warning(None, "missing-nf", message)
        ip1db_dbm, iip3_dbm = response.ip1db_dbm, response.iip3_dbm
        if ip1db_dbm is not None and iip3_dbm is not None and (excess_db := np.max(ip1db_dbm - iip3_dbm)) > 0:
            message = f"its P1dB lies {excess_db:.1f} dB above its IP3 at the same port, not some 10 dB below"
            remedy = "check which of the two is input-referred and which output-referred"
            yield stage.warning(stage.has("ip1db", "op1db"), "p1db-above-ip3", f"{message}; {remedy}")
    for mixer in evaluation.noise.image_k:
        known = not any(np.isnan(response.noise_k).any() for response in evaluation.signal.responses.values())
        if known and np.isnan(evaluation.noise.image_k[mixer]).any():
            message = (
                "the noise of a stage ahead is unknown in its image band, and so is every noise figure from here on"
            )
            yield evaluation.chain.stages[mixer].warning("image", "missing-nf", f"{message}; give that stage an 'nf'")


def _missing_figures(evaluation: Evaluation) -> Iterator[Notice]:
    stages = [response.stage for response in evaluation.signal.responses.values()]
    intercepts, compresses = bool(evaluation.third_order.terms), bool(evaluation.compression.terms)
    powered = any("dc_power" in stage.values for stage in stages)
    for stage in (stage for stage in stages if stage.active):
        if intercepts and not stage.has("iip3", "oip3"):
            message = "it has no intercept though others do, and counts as perfectly linear"
            yield stage.warning(None, "missing-ip3", f"{message}; give 'iip3' or 'oip3', or write 'iip3: none'")
        elif compresses and not stage.has("ip1db", "op1db"):
            message = "it has no compression point though others do, and counts as never compressing"
            yield stage.warning(None, "missing-p1db", f"{message}; give 'ip1db' or 'op1db', or write 'ip1db: none'")
        if powered and stage.type == "amplifier" and "dc_power" not in stage.values:
            message = "it has no 'dc_power' though others do, so the total leaves it out; give one, even if 0"
            yield stage.warning(None, "missing-dc-power", message)


def _overload(evaluation: Evaluation) -> Iterator[Notice]:
    worst_db = np.inf
    for position, response in evaluation.signal.responses.items():
        if response.ip1db_dbm is None and response.full_scale_dbm is None:
            continue
        if (headroom_db := np.min(own_headroom_db(evaluation, position))) <= _NEAR_COMPRESSION_DB:
            key = response.stage.has("full_scale", "ip1db", "op1db")
            limit = "its full scale" if key == "full_scale" else "its compression point"
            yield response.stage.warning(key, *_overloaded(headroom_db, limit))
            worst_db = min(worst_db, headroom_db)
    system, chain = cut(evaluation), evaluation.chain
    headroom_db = np.min(system["headroom_db"])
    if headroom_db <= _NEAR_COMPRESSION_DB < worst_db or headroom_db < 0 <= worst_db:
        yield chain.where("input.power").warning(*_overloaded(headroom_db, "the whole chain's compression point"))
    if np.any(system["dynamic_range_db"] <= _NEAR_COMPRESSION_DB):
        message = (
            "noise alone drives the chain to within 3 dB of its ceiling, or past it; lower the gain or the bandwidth"
        )
        yield chain.where("input.bandwidth").warning("noise-overload", message)


def _overloaded(headroom_db: float, limit: str) -> tuple[str, str]:
    remedy = "lower the input power or the gain ahead"
    if headroom_db < 0:
        return (
            "compressed",
            f"the signal is {-headroom_db:.1f} dB past {limit}, so the levels shown do not hold; {remedy}",
        )
    return "near-compression", f"the signal is only {headroom_db:.1f} dB below {limit}; {remedy}"


def _bandwidth(evaluation: Evaluation) -> Iterator[Notice]:
    chain, frequency_hz = evaluation.chain, evaluation.source.frequency_hz
    if (bandwidth_hz := chain.settings.get("input.bandwidth")) is None:
        return
    if frequency_hz is not None and np.any(bandwidth_hz > 2 * frequency_hz):
        message = "input.bandwidth is more than twice the frequency; check both units"
        yield chain.where("input.bandwidth").warning("bandwidth-too-wide", message)
    for position, response in evaluation.signal.responses.items():
        rate_hz = response.stage.values.get("sample_rate")
        # Behind a direct conversion, each of I and Q carries half the RF width.
        if rate_hz is not None and np.any(
            bandwidth_hz > (rate_hz if position in evaluation.tuning.folded else rate_hz / 2)
        ):
            message = "input.bandwidth is wider than its Nyquist band, so the signal aliases; raise 'sample_rate'"
            yield response.stage.warning("sample_rate", "bandwidth-too-wide", message)


def _images(evaluation: Evaluation) -> Iterator[Notice]:
    stages = evaluation.chain.stages
    mixers = (position for position, mixer in evaluation.tuning.conversions.items() if mixer.image == "filtered")
    exposed = ((mixer, *found) for mixer in mixers if (found := _amplifier_ahead(evaluation, mixer)))
    for mixer, amplifier, filters in islice(exposed, _MOST_IMAGE_CHECKS):
        nf_db, real_db = _nf_with_image(evaluation, mixer)
        if (filters or "image_rejection" in stages[mixer].values) and not real_db > nf_db + _LEAKING_IMAGE_DB:
            continue
        cause = "too little rejects the image" if filters else "no filter stands"
        real = f": with it the NF is {units.show(real_db, 'dB')}, not {nf_db:.2f}" if np.isfinite(real_db) else ""
        message = f"{cause} between {stages[amplifier].name} and this mixer, so image noise is left out{real}"
        remedy = "write 'image: computed', or put a stage with 'type: filter' there"
        yield stages[mixer].warning("image", "unfiltered-image", f"{message}; {remedy}")


def _amplifier_ahead(evaluation: Evaluation, mixer: int) -> tuple[int, bool] | None:
    """The last amplifier ahead of a mixer, and whether filters stand between; None if one has to be taken on trust."""
    waiting, seen = [(feed, False) for feed in evaluation.plan.inputs[mixer]], set()
    while waiting:
        position, filtered = waiting.pop()
        stage = evaluation.chain.stages[position]
        if stage.type == "amplifier":
            return position, filtered
        described = stage.has("passband", "touchstone", "image_rejection")
        if position not in seen and (described or not stage.selective):
            seen.add(position)
            waiting.extend((feed, filtered or stage.selective) for feed in evaluation.plan.inputs[position])
    return None


def _nf_with_image(evaluation: Evaluation, mixer: int) -> tuple[float, float]:
    """The system's noise figure as it stands and with this mixer's image computed, where they differ most."""
    chain, target = evaluation.chain, evaluation.chain.stages[evaluation.plan.target].name
    try:
        computed = Evaluation(chain.with_values({(mixer, "image"): "computed"}), target, evaluation.shifts)
        nf_db, real_db = np.broadcast_arrays(cut(evaluation)["nf_db"], cut(computed)["nf_db"])
    except InputError:
        return np.nan, np.nan
    worst = np.argmax(real_db - nf_db)
    return float(nf_db.flat[worst]), float(real_db.flat[worst])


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
