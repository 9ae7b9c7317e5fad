"""Warnings about the stages' figures, and the levels and bandwidth that they must handle."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.engine.own import own_headroom_db
from rfcascade.errors import Notice

NEAR_COMPRESSION_DB = 3.0
#: A bandwidth this many times a filter's width is no rounding of its edges.
_NARROW_FILTER = 2.0


def advice(evaluation: Evaluation) -> Iterator[Notice]:
    for rule in (_stages, _missing_figures, _overload, _bandwidth):
        yield from rule(evaluation)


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
        if (headroom_db := np.min(own_headroom_db(evaluation, position))) <= NEAR_COMPRESSION_DB:
            key = response.stage.has("full_scale", "ip1db", "op1db")
            limit = "its full scale" if key == "full_scale" else "its compression point"
            yield response.stage.warning(key, *_overloaded(headroom_db, limit))
            worst_db = min(worst_db, headroom_db)
    system, chain = cut(evaluation), evaluation.chain
    headroom_db = np.min(system["headroom_db"])
    if headroom_db <= NEAR_COMPRESSION_DB < worst_db or headroom_db < 0 <= worst_db:
        yield chain.where("input.power").warning(*_overloaded(headroom_db, "the whole chain's compression point"))
    if np.any(system["dynamic_range_db"] <= NEAR_COMPRESSION_DB):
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
        stage = response.stage
        # Behind a direct conversion, each of I and Q carries half the RF width.
        width_hz = bandwidth_hz / 2 if position in evaluation.tuning.folded else bandwidth_hz
        if np.any(width_hz > stage.values.get("sample_rate", np.inf) / 2):
            message = "input.bandwidth is wider than its Nyquist band, so the signal aliases; raise 'sample_rate'"
            yield stage.warning("sample_rate", "bandwidth-too-wide", message)
        low_hz, high_hz = stage.values.get("passband", (0.0, np.inf))
        if np.any(width_hz > _NARROW_FILTER * (high_hz - low_hz)):
            message = "its passband is far narrower than input.bandwidth, which the noise is counted in; check both"
            yield stage.warning("passband", "bandwidth-too-wide", message)
