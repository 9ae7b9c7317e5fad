"""The intermodulation products of a scenario's tones that land in the channel.

Each is the cascade sum of the wanted signal's own terms, over the stages at whose output it lands, with every term
lowered by the selectivity ahead of its stage.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import combinations, combinations_with_replacement
from typing import NamedTuple

import numpy as np

from rfcascade import caps
from rfcascade.engine.interference.tones import Spectrum, Tones
from rfcascade.engine.sums import Sum, direction
from rfcascade.errors import quoted
from rfcascade.physics import interference
from rfcascade.physics.decibels import Array, from_db, to_db


class Mix(NamedTuple):
    """A combination of tones. 2 f1 - f2 has the tones (0, 0, 1) and the signs (1, 1, -1)."""

    tones: tuple[int, ...]
    signs: tuple[int, ...]

    def __str__(self) -> str:
        counts = Counter(zip(self.tones, self.signs, strict=True))
        parts = (f"{'+' if sign > 0 else '-'} {n if n > 1 else ''}f{tone + 1}" for (tone, sign), n in counts.items())
        return " ".join(parts).removeprefix("+ ")


class Product(NamedTuple):
    """Referred to the chain's input. In a case where it does not land, its intercept is infinite."""

    mix: Mix
    intercept_dbm: Array
    level_dbm: Array
    stages: Sum


def products(tones: Tones, order: int) -> Iterator[Product]:
    """The products of the second or third order that land in some case."""
    signal = tones.evaluation.signal
    points = {position: getattr(response, f"iip{order}_dbm") for position, response in signal.responses.items()}
    points_dbm = {position: point for position, point in points.items() if point is not None}
    for mix, landings in landing_mixes(tones, order, list(points_dbm)):
        terms = {}
        for position, lands in landings.items():
            selectivity_db = sum(tones.selectivity_db(tone, position) for tone in mix.tones)
            intercept_dbm = points_dbm[position] - signal.drive_db[position] + selectivity_db / (order - 1)
            terms[position] = from_db(-intercept_dbm * (order - 1) / 2) * lands
        stages = _cascade(tones, mix, terms)
        intercept_dbm = -2 / (order - 1) * to_db(stages.total(signal.plan.target))
        level_dbm = interference.product_dbm([tones.powers_dbm[tone] for tone in mix.tones], intercept_dbm)
        extra_db = interference.TRIPLE_BEAT_DB if len(set(mix.tones)) == 3 else 0
        yield Product(mix, intercept_dbm, level_dbm + extra_db, stages)


def landing_mixes(tones: Tones, order: int, positions: list[int]) -> Iterator[tuple[Mix, dict[int, Array]]]:
    """Each mix that lands at any of these stages, and by position the cases in which it does.

    A mixer distorts on both sides of its conversion, so a mix counts there if it lands on either.
    """
    sides = {position: (id(tones.entering[position]), id(tones.leaving[position])) for position in positions}
    spectra = {id(side[position]): side[position] for position in positions for side in (tones.entering, tones.leaving)}
    for mix in _candidates(tones, order, list(spectra.values())):
        cases = {key: lands_in(tones, spectrum, mix) for key, spectrum in spectra.items()}
        if somewhere := {key for key, lands in cases.items() if lands.any()}:
            yield mix, {at: cases[one] | cases[other] for at, (one, other) in sides.items() if {one, other} & somewhere}


def lands_in(tones: Tones, spectrum: Spectrum, mix: Mix) -> Array:
    """Whether a mix of the tones in this spectrum lies in its channel."""
    if not _decidable(spectrum, mix.signs):
        return np.False_
    offset_hz = sum(sign * spectrum.offsets_hz[tone] for tone, sign in zip(*mix, strict=True))
    if spectrum.wanted_hz is None:
        return tones.in_channel(offset_hz)
    return tones.in_channel(np.abs(sum(mix.signs) * spectrum.wanted_hz + offset_hz) - spectrum.wanted_hz)


def _decidable(spectrum: Spectrum, signs: tuple[int, ...]) -> bool:
    # I and Q each see a tone below the LO as one above it, which turns a difference of three tones into their sum.
    if sum(signs) == 3:
        return spectrum.baseband
    return sum(signs) == 1 or spectrum.wanted_hz is not None


def _candidates(tones: Tones, order: int, spectra: list[Spectrum]) -> list[Mix]:
    """The mixes that may land, by the range of each frequency over all cases. Most are ruled out here at once."""
    found: list[Mix] = []
    for signs in ((1, 1), (1, -1)) if order == 2 else ((1, 1, -1), (1, 1, 1)):
        if usable := [spectrum for spectrum in spectra if _decidable(spectrum, signs)]:
            rows = _choices(len(tones.numbers), signs)
            near = reduce(np.logical_or, (_near_channel(tones, spectrum, rows, signs) for spectrum in usable))
            if (len(found) + np.count_nonzero(near)) * len(tones.entering) > caps.PRODUCTS:
                limit = f"the limit of {caps.PRODUCTS:,} products times stages"
                message = f"the tones of {quoted(tones.scenario.name)} make more than {limit}; split the scenario"
                raise tones.scenario.place.error(message)
            found.extend(Mix(tuple(row), signs) for row in rows[near].tolist())
    return found


def _near_channel(tones: Tones, spectrum: Spectrum, rows: Array, signs: tuple[int, ...]) -> Array:
    ranges = np.array([(np.min(offset_hz), np.max(offset_hz)) for offset_hz in spectrum.offsets_hz])
    centre_hz = ranges.mean(axis=1)[rows] @ signs
    slack_hz = (ranges[:, 1] - ranges[:, 0])[rows].sum(axis=1) / 2 + np.max(tones.reach_hz)
    wanted_hz = 0.0 if spectrum.wanted_hz is None else spectrum.wanted_hz
    low_hz, high_hz = np.min(wanted_hz), np.max(wanted_hz)
    above, below = (
        np.abs(centre_hz + carriers * (low_hz + high_hz) / 2) <= slack_hz + abs(carriers) * (high_hz - low_hz) / 2
        for carriers in (sum(signs) - 1, sum(signs) + 1)
    )
    return above | below


@lru_cache(maxsize=8)
def _choices(count: int, signs: tuple[int, ...]) -> Array:
    """One row of tone numbers for each distinct mix with these signs."""
    numbers = range(count)
    rows: list[tuple[int, ...]]
    if len(signs) == 2:
        rows = list(combinations(numbers, 2))
    elif signs[-1] > 0:
        rows = [row for row in combinations_with_replacement(numbers, 3) if row[0] != row[2]]
    else:
        rows = [
            (*pair, last) for pair in combinations_with_replacement(numbers, 2) for last in numbers if last not in pair
        ]
    return np.array(rows, dtype=np.intp).reshape(-1, len(signs))


def _cascade(tones: Tones, mix: Mix, terms: dict[int, Array]) -> Sum:
    """The sum of one product's terms. It holds at the evaluation's target only."""
    signal, in_power = tones.evaluation.signal, tones.evaluation.in_power
    plan = signal.plan
    if not plan.sections:
        return Sum(signal, terms, lambda combiner, member: 1, in_power=in_power)

    def turn(combiner: int, member: int | None) -> Array:
        """The product's phase against the signal's, at a member's input or else at the section's output."""
        weights = [passage.weights[combiner] for passage in (signal, *(tones.passages[tone] for tone in mix.tones))]
        wanted, *own = (direction(each.gain if member is None else each.inputs[member]) for each in weights)
        phase = math.prod(each if sign > 0 else np.conj(each) for each, sign in zip(own, mix.signs, strict=True))
        return np.where(_is_mirrored(tones.entering[combiner], mix), np.conj(phase), phase) / wanted

    # As in the cascade's own sums, only the second order carries a section's phase on to the stages behind it.
    ahead: dict[int, Array] = {}
    carried: Array = 1
    for end in reversed(list(plan.trunk(plan.target))):
        ahead |= dict.fromkeys(plan.element(end), carried)
        if end in plan.sections and len(mix.tones) == 2:
            carried = carried * turn(end, None)
    return Sum(
        signal,
        {position: term * ahead[position] for position, term in terms.items()},
        lambda combiner, member: signal.weights[combiner].shares[member] * turn(combiner, member),
        in_power=in_power,
    )


def _is_mirrored(spectrum: Spectrum, mix: Mix) -> Array:
    """Whether the mix comes to a negative frequency, so that the real product has the opposite phase."""
    if spectrum.wanted_hz is None:
        return False
    tones_hz: list[Array] = [spectrum.frequency_hz(tone) for tone in mix.tones]
    return sum(sign * tone_hz for tone_hz, sign in zip(tones_hz, mix.signs, strict=True)) < 0
