"""The figures of one interferer scenario: what its tones put into the channel, all referred to the chain's input.

A level is minus infinity in a case where nothing of its kind lands, and the effective IIP3 is then infinite.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from rfcascade.chain.model import Chain, Scenario
from rfcascade.engine.cut import Cut
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference.products import Product, products
from rfcascade.engine.interference.tones import Tones
from rfcascade.engine.metrics import SCENARIO_METRICS, cut
from rfcascade.errors import hint, quoted
from rfcascade.physics import interference
from rfcascade.physics.decibels import Array
from rfcascade.physics.noise import in_bandwidth_db

#: The figures that add up to the interference in the channel.
CONTRIBUTIONS = (
    "im3_input_dbm",
    "im2_input_dbm",
    "half_if_dbm",
    "reciprocal_mixing_dbm",
    "image_dbm",
    "co_channel_dbm",
)

_THIRD_ORDER = "two tones whose third-order product lands in the channel, and 'iip3' or 'oip3' on a stage"
_PLACED = "'lo' or 'if' on that mixer"
_NEEDS = {
    "effective_iip3_dbm": _THIRD_ORDER,
    "im3_input_dbm": _THIRD_ORDER,
    "im2_input_dbm": "two tones whose sum or difference lands in the channel, and 'iip2' or 'oip2' on a stage there",
    "half_if_dbm": f"a tone at a mixer's half-IF frequency, and 'iip2' or 'oip2' and {_PLACED}",
    "image_dbm": f"a tone in a mixer's image band, and {_PLACED}",
    "co_channel_dbm": "a tone inside the channel",
}


def figures(evaluation: Evaluation, scenario: str | None) -> Figures:
    """The figures of a scenario, or with None those of the system: `[key]` and `.lacking(key)` work on both."""
    return cut(evaluation) if scenario is None else Interference(evaluation, find_scenario(evaluation.chain, scenario))


def find_scenario(chain: Chain, name: str) -> Scenario:
    scenarios = {scenario.name: scenario for scenario in chain.scenarios}
    if name not in scenarios:
        remedy = hint(str(name), scenarios) if scenarios else "add it under 'interferers'"
        raise chain.place.error(f"there is no scenario {quoted(name)}; {remedy}")
    return scenarios[name]


class Spur(NamedTuple):
    """What one tone puts into the channel, and at which stage."""

    tone: int
    position: int
    level_dbm: Array


class Interference:
    """`[key]` is a figure of `SCENARIO_METRICS`, computed once. Everything broadcasts, as the evaluation does."""

    def __init__(self, evaluation: Evaluation, scenario: Scenario) -> None:
        self.evaluation, self.scenario = evaluation, scenario
        self.tones, self.system = Tones(evaluation, scenario), cut(evaluation)

    def __getitem__(self, key: str) -> Array:
        if key not in SCENARIO_METRICS:
            raise KeyError(key)
        with np.errstate(invalid="ignore", over="ignore"):
            return getattr(self, key)

    def lacking(self, key: str) -> list[str]:
        """What the chain would have to give for a figure that is not finite, in words that name the keys."""
        if np.all(np.isfinite(self[key])):
            return []
        if key in ("desense_db", "sinr_db"):
            return self.system.lacking("snr_db" if key == "sinr_db" else "noise_floor_dbm")
        if key == "headroom_db":
            return self.system.lacking(key)
        if key != "reciprocal_mixing_dbm":
            return [_NEEDS[key]]
        given = {
            "'phase_noise' on a mixer": any(self.reciprocal_mixing()),
            "input.bandwidth": self.system.has("input.bandwidth"),
        }
        return [needs for needs, present in given.items() if not present]

    # What lands, one by one

    @cached_property
    def third_order(self) -> list[Product]:
        return list(products(self.tones, 3))

    @cached_property
    def second_order(self) -> list[Product]:
        return list(products(self.tones, 2))

    def half_if_spurs(self) -> Iterator[Spur]:
        signal = self.evaluation.signal
        for tone, mixer in self._at_mixers():
            iip2_dbm = signal.responses[mixer].iip2_dbm
            if iip2_dbm is not None and np.any(lands := self.tones.at_half_if(tone, mixer)):
                level_dbm = interference.product_dbm([self.tones.drive_dbm(tone, mixer)] * 2, iip2_dbm)
                yield Spur(tone, mixer, self._where(lands, level_dbm - signal.drive_db[mixer]))

    def images(self) -> Iterator[Spur]:
        for tone, mixer in self._at_mixers():
            if np.any(lands := self.tones.in_image_band(tone, mixer)):
                rejection_db = self.evaluation.signal.gain_db[mixer] - self.tones.passages[tone].gain_db[mixer]
                yield Spur(tone, mixer, self._where(lands, self.tones.powers_dbm[tone] - rejection_db))

    def reciprocal_mixing(self) -> Iterator[Spur]:
        tones, bandwidth_hz = self.tones, self.system.setting("input.bandwidth")
        for tone, mixer in self._at_mixers():
            if (curve := self.evaluation.chain.stages[mixer].values.get("phase_noise")) is None:
                continue
            # A tone beside the image is as near to the channel as one beside the signal. One on the image is counted
            # whole as an image response, close-in noise and all.
            before_hz, after_hz = (side[mixer].offsets_hz[tone] for side in (tones.entering, tones.leaving))
            offset_hz = np.where(tones.in_image_band(tone, mixer), before_hz, after_hz)
            noise_dbc_hz = interference.phase_noise_dbc_hz(offset_hz, curve.frequency_hz, curve.values)
            tone_dbm = tones.powers_dbm[tone] - tones.selectivity_db(tone, mixer)
            yield Spur(tone, mixer, in_bandwidth_db(tone_dbm + self.evaluation.cast(noise_dbc_hz), bandwidth_hz))

    def co_channel(self) -> Iterator[Spur]:
        for tone, offset_hz in enumerate(self.tones.antenna.offsets_hz):
            if np.any(lands := self.tones.in_channel(offset_hz)):
                yield Spur(tone, self.evaluation.plan.order[0], self._where(lands, self.tones.powers_dbm[tone]))

    # The figures

    @cached_property
    def effective_iip3_dbm(self) -> Array:
        intercept_dbm: Array = self.evaluation.cast(math.inf)
        strongest_dbm = -intercept_dbm
        for product in self.third_order:
            intercept_dbm = np.where(product.level_dbm > strongest_dbm, product.intercept_dbm, intercept_dbm)
            strongest_dbm = np.maximum(strongest_dbm, product.level_dbm)
        return intercept_dbm[()]

    @cached_property
    def im3_input_dbm(self) -> Array:
        return self._total(self.third_order)

    @cached_property
    def im2_input_dbm(self) -> Array:
        return self._total(self.second_order)

    @cached_property
    def half_if_dbm(self) -> Array:
        return self._total(self.half_if_spurs())

    @cached_property
    def reciprocal_mixing_dbm(self) -> Array:
        return self._total(self.reciprocal_mixing())

    @cached_property
    def image_dbm(self) -> Array:
        return self._total(self.images())

    @cached_property
    def co_channel_dbm(self) -> Array:
        return self._total(self.co_channel())

    @cached_property
    def interference_dbm(self) -> Array:
        return interference.power_sum_dbm(self[key] for key in CONTRIBUTIONS)

    @cached_property
    def desense_db(self) -> Array:
        return interference.desense_db(self.system["noise_floor_dbm"], self.interference_dbm)

    @cached_property
    def sinr_db(self) -> Array:
        return self.system["snr_db"] - self["desense_db"]

    @cached_property
    def headroom_db(self) -> Array:
        if self.evaluation.source.power_dbm is None:
            return self.evaluation.cast(math.nan)
        return reduce(np.minimum, self.stage_headroom_db.values(), self.evaluation.cast(math.inf))

    # Overload

    def drives_dbm(self, position: int) -> list[Array]:
        """The levels at a stage's input: each tone's, and the signal's if the chain gives it."""
        levels_dbm = [self.tones.drive_dbm(tone, position) for tone in self.tones.numbers]
        if self.evaluation.source.power_dbm is not None:
            levels_dbm.append(self.system["input_power_dbm"] + self.evaluation.signal.drive_db[position])
        return levels_dbm

    @cached_property
    def stage_headroom_db(self) -> dict[int, Array]:
        """For each stage with a ceiling, how far all that drives it stays below."""
        headroom_db = {}
        for position, response in self.evaluation.signal.responses.items():
            ceilings = (
                (response.ip1db_dbm, interference.power_sum_dbm),
                (response.full_scale_dbm, interference.peak_sum_dbm),
            )
            if gaps := [dbm - total(self.drives_dbm(position)) for dbm, total in ceilings if dbm is not None]:
                headroom_db[position] = reduce(np.minimum, gaps)
        return headroom_db

    @cached_property
    def limiting_position(self) -> Array:
        """The stage with the least headroom, the first among equals; -1 where the headroom is unknown."""
        limiting: Array = -1
        for position, headroom_db in reversed(self.stage_headroom_db.items()):
            limiting = np.where(headroom_db == self["headroom_db"], position, limiting)
        return limiting

    def _at_mixers(self) -> Iterator[tuple[int, int]]:
        return ((tone, mixer) for mixer in self.evaluation.tuning.conversions for tone in self.tones.numbers)

    def _where(self, lands: Array, level_dbm: Array) -> Array:
        levels_dbm: Array = np.where(lands, level_dbm, self.evaluation.cast(-math.inf))
        return levels_dbm[()]

    def _total(self, parts: Iterable[Product | Spur]) -> Array:
        return interference.power_sum_dbm([self.evaluation.cast(-math.inf), *(part.level_dbm for part in parts)])


#: What `figures` gives.
Figures = Cut | Interference
