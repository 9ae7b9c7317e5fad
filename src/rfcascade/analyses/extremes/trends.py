"""What is known beforehand of how a figure follows each value, so that most values need no search.

A gain that the whole signal passes, as a ratio g, leaves the noise sum as `a + b / g` and a distortion sum as
`c + d * g`, with b, c and d not negative. So the noise never rises with it, and 1 / IIP3 rises at most in proportion.
The directions in `TRENDS` follow from that; `Bearings` says for which values of a chain it holds.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from rfcascade.analyses.extremes.box import Axis, Box, Goal
from rfcascade.engine.interference import Interference, find_scenario
from rfcascade.engine.passage import Passage
from rfcascade.fields.value import DRIFT_ORIGIN_K
from rfcascade.physics.decibels import Array, from_db
from rfcascade.physics.noise import T0
from rfcascade.stages import keys

Limit = Literal["third_order", "second_order", "compression", "ceiling", "converter", "gain", "converter_noise"]


class Trend(NamedTuple):
    """Which way a figure moves with more gain, a noisier stage and a less linear one: 1, -1, or 0 for not at all."""

    #: None where it can go either way.
    gain: int | None
    noise: int = 0
    distortion: int = 0
    #: The sum that grows with the gain.
    limit: Limit | None = None


def _each(names: str, trend: Trend) -> dict[str, Trend]:
    return dict.fromkeys(names.split(), trend)


#: A figure that is missing here is searched in general. With no `gain`, it follows the noise times its `limit`.
TRENDS = {
    **_each("gain_db output_power_dbm", Trend(1)),
    **_each("frequency_hz dc_power_w input_power_dbm eirp_dbm path_loss_db", Trend(0)),
    **_each("nf_db noise_temperature_k system_temperature_k", Trend(-1, noise=1)),
    **_each("noise_density_dbm_hz noise_floor_dbm sensitivity_dbm", Trend(-1, noise=1)),
    **_each("snr_db margin_db g_over_t_db cn0_dbhz ebn0_db range_m", Trend(1, noise=-1)),
    **_each("iip3_dbm im3_dbc", Trend(-1, 0, -1, "third_order")),
    **_each("sfdr_db sfdr_1hz_db", Trend(None, -1, -1, "third_order")),
    "oip3_dbm": Trend(1, 0, -1, "third_order"),
    "im3_dbm": Trend(1, 0, 1, "third_order"),
    "iip2_dbm": Trend(-1, 0, -1, "second_order"),
    "oip2_dbm": Trend(1, 0, -1, "second_order"),
    "sfdr2_db": Trend(None, -1, -1, "second_order"),
    "ip1db_dbm": Trend(-1, 0, -1, "compression"),
    **_each("op1db_dbm compressed_output_dbm", Trend(1, 0, -1, "compression")),
    "compression_db": Trend(1, 0, 1, "compression"),
    "headroom_db": Trend(-1, 0, -1, "ceiling"),
    "adc_headroom_db": Trend(-1, 0, -1, "converter"),
    "dynamic_range_db": Trend(None, -1, -1, "ceiling"),
    "output_noise_dbm": Trend(None, 1, 0, "gain"),
    "adc_noise_margin_db": Trend(None, 1, 0, "converter_noise"),
}
SCENARIO_TRENDS = {
    **_each("im3_input_dbm im2_input_dbm half_if_dbm", Trend(1, 0, 1)),
    **_each("reciprocal_mixing_dbm image_dbm co_channel_dbm", Trend(0)),
    "desense_db": Trend(1, -1, 1),
    "sinr_db": Trend(None, -1, -1),
    **_each("headroom_db effective_iip3_dbm", Trend(-1, 0, -1)),
}

#: Which way each key moves for more gain, and for more noise.
MORE_GAIN = {"gain": 1, "loss": -1}
MORE_NOISE = {"nf": 1, "nf_dsb": 1, "noise_temperature": 1, "nsd": 1, "snr": -1, "enob": -1}
POINTS = frozenset(key.name for key in keys.DISTORTION)
_IN_PHASE_RAD = 1e-9


def trend_of(goal: Goal) -> Trend | None:
    return (TRENDS if goal.scenario is None else SCENARIO_TRENDS).get(goal.key)


def trend_in(box: Box) -> Trend | None:
    """The same, knowing what the interferers of this chain put into the channel."""
    goal, trend = box.goal, trend_of(box.goal)
    if goal.scenario is None or goal.key not in ("sinr_db", "desense_db", "effective_iip3_dbm"):
        return trend
    landed = Interference(box.typical, find_scenario(box.chain, goal.scenario))
    if goal.key != "effective_iip3_dbm":
        if landed.third_order or landed.second_order or any(landed.half_if_spurs()):
            return trend
        # All that lands scales with the signal, so the figure follows the noise alone.
        return Trend(1, noise=-1)
    # It is the intercept of the strongest product. Unless all are driven alike, it jumps where another takes over.
    with np.errstate(invalid="ignore"):
        drives = np.concatenate([np.ravel(each.level_dbm + 2 * each.intercept_dbm) for each in landed.third_order])
    return trend if np.ptp(drives[np.isfinite(drives)]) < 1e-9 else None


class Bearings:
    """Sorts the axes of a box into those whose best end is known (`pinned`) and the rest (`free`)."""

    def __init__(self, box: Box, trend: Trend | None) -> None:
        self._box, self._trend = box, trend
        self._plan, self._signal = box.typical.plan, box.typical.signal
        directions = {axis: self.direction(axis) for axis in box.ends}
        self.pinned = {axis: box.end(axis, way * box.goal.sign) for axis, way in directions.items() if way}
        self.free = [axis for axis, way in directions.items() if way is None]

    @property
    def is_ladder(self) -> bool:
        """Whether the figure follows noise times distortion, and only gains in series are left to choose."""
        trend = self._trend
        if trend is None or trend.gain is not None or trend.limit is None:
            return False
        if self._plan.sections and trend.distortion and self._fan_rad > _IN_PHASE_RAD:
            return False
        return all(axis[1] in MORE_GAIN and self._in_series(axis, trend) for axis in self.free)

    @property
    def is_at_corner(self) -> bool:
        """Whether the goal is the most noise plus distortion. That is convex in each gain in series."""
        trend = self._trend
        if trend is None or trend.gain is not None or trend.noise * self._box.goal.sign < 0:
            return False
        return not self._plan.sections and all(
            axis[1] in MORE_GAIN and self._in_series(axis, trend) for axis in self.free
        )

    def direction(self, axis: Axis) -> int | None:
        """Which way the figure moves as a value rises, wherever the others lie; None if that is not known."""
        key, trend = axis[1], self._trend
        if trend is None:
            return None
        if key in MORE_NOISE:
            own = trend.limit == "converter_noise" and axis[0] == self._plan.target
            return MORE_NOISE[key] * trend.noise * (-1 if own else 1)
        if key in POINTS:
            return -trend.distortion if self._products_add else None
        if key not in MORE_GAIN or trend.gain is None:
            return None
        # A path within a right angle of all the others adds to their sum.
        adds = trend == Trend(1) and not self._reflects(axis[0]) and self._fan_rad <= math.pi / 2
        idle = trend == Trend(0) and self._box.goal.scenario is None
        return MORE_GAIN[key] * trend.gain if adds or idle or self._in_series(axis, trend) else None

    def _in_series(self, axis: Axis, trend: Trend) -> bool:
        """Whether a gain does nothing but scale all that follows it, in every band that the figure depends on."""
        other_bands = self._box.goal.scenario is not None or (trend.noise and self._computed_mixers)
        return not (
            axis[0] in self._branched
            or self._reflects(axis[0])
            or (trend.distortion and not self._products_add)
            or (trend.noise and axis[0] in self._ahead_of_quiet_mixer)
            or (other_bands and self._clips_in_some_band(axis))
        )

    def _reflects(self, position: int) -> bool:
        """Whether a change of its transmission changes a reflection, or noise that follows from its S-parameters."""
        stage = self._box.chain.stages[position]
        return "touchstone" in stage.values and (position in self._signal.source or not stage.active)

    @cached_property
    def _branched(self) -> frozenset[int]:
        if self._box.typical.in_power:
            return self._plan.in_section
        return frozenset(member for members in self._plan.sections.values() for member in members[1:-1])

    @cached_property
    def _products_add(self) -> bool:
        """Whether all terms of the distortion sum lie within a right angle, so that none can cancel another."""
        if not self._plan.sections:
            return True
        return self._turn_with_signal and self._fan_rad <= math.pi / 4

    @property
    def _turn_with_signal(self) -> bool:
        """Whether each product takes the phase of the path that it is made in. A second-order product does not."""
        typical, goal = self._box.typical, self._box.goal
        if goal.scenario is None:
            return self._trend is not None and self._trend.limit not in (None, "second_order")
        # An interferer's products have the signal's phases, unless a file or a mixer gives them others.
        if typical.tuning.folded or any("touchstone" in each.stage.values for each in self._signal.responses.values()):
            return False
        third_order_only = (
            goal.key in ("im3_input_dbm", "effective_iip3_dbm", "headroom_db") or not typical.second_order[0].terms
        )
        return third_order_only and self._plan.in_section.isdisjoint(typical.tuning.conversions)

    @cached_property
    def _fan_rad(self) -> float:
        """The widest angle between two paths that recombine."""
        turning = (position for position, key in self._box.ends if key in MORE_GAIN and position in self._signal.source)
        if not self._plan.in_section.isdisjoint(turning):
            return math.inf
        return max((_fan_rad(self._signal, combiner) for combiner in self._plan.sections), default=0.0)

    @cached_property
    def _computed_mixers(self) -> list[int]:
        return [
            position for position, mixer in self._box.typical.tuning.conversions.items() if mixer.image == "computed"
        ]

    @cached_property
    def _ahead_of_quiet_mixer(self) -> set[int]:
        """The stages ahead of a mixer whose computed image can take more noise from it than it has."""
        if not self._computed_mixers:
            return set()
        box = self._box
        quietest = box.evaluate(
            {axis: box.end(axis, -MORE_NOISE[axis[1]]) for axis in box.ends if axis[1] in MORE_NOISE}
        )
        for position in reversed(self._computed_mixers):
            mixer = quietest.signal.responses[position]
            if np.any(mixer.noise_k < T0 * from_db(-mixer.stage.values.get("image_rejection", 0.0))):
                return set(self._plan.order[: self._plan.order.index(position)])
        return set()

    def _clips_in_some_band(self, axis: Axis) -> bool:
        """Whether a loss from a table may stop at zero, which it would then do at some frequencies only."""
        response = self._signal.responses[axis[0]]
        value, ambient_k = response.stage.values[axis[1]], response.at.ambient_k
        if value.table is None or not (axis[1] == "loss" or response.stage.reciprocal):
            return False
        way = MORE_GAIN[axis[1]]
        drift_db = 0.0 if ambient_k is None else value.tempco * (ambient_k - DRIFT_ORIGIN_K)
        most_db = max(way * entry for entry in value.table.values) + way * (drift_db + self._box.end(axis, way))
        return bool(np.any(most_db > 0))


def _fan_rad(signal: Passage, combiner: int) -> float:
    members, inputs = signal.plan.sections[combiner], signal.weights[combiner].inputs
    # The earliest and the latest phase of any path into a stage, against the phase of their sum.
    behind: dict[int, Array] = {members[0]: 0.0}
    ahead = dict(behind)
    for member in members[1:]:
        feeds = signal.plan.inputs[member]
        turns = {feed: np.angle(inputs[feed] * signal.voltage_gain(feed) * np.conj(inputs[member])) for feed in feeds}
        behind[member] = np.min(np.broadcast_arrays(*(behind[feed] + turn for feed, turn in turns.items())), axis=0)
        ahead[member] = np.max(np.broadcast_arrays(*(ahead[feed] + turn for feed, turn in turns.items())), axis=0)
    return float(np.max(ahead[combiner] - behind[combiner]))
