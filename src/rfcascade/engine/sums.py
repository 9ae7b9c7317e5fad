"""The cascade sums: noise, third order, second order and compression, all referred to the chain's input."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from rfcascade.engine.passage import CANCELLED, Passage
from rfcascade.engine.tuning import Tuning
from rfcascade.physics.decibels import Array, from_db, power
from rfcascade.physics.mixing import with_image_noise_k
from rfcascade.physics.noise import T0

#: A stage's term, by position. Stages that add nothing are left out.
Terms = Mapping[int, Array]


class Sum:
    """The running total of the stages' terms at every cut.

    Within a section each term is multiplied by `weight(combiner, stage)`, and they add as voltages. Elements add
    likewise, or with `in_power` as the root of the sum of squares. A stage in `restarts` discards what came before it.
    """

    def __init__(
        self,
        passage: Passage,
        terms: Terms,
        weight: Callable[[int, int], Array],
        *,
        in_power: bool = False,
        restarts: frozenset[int] = frozenset(),
    ) -> None:
        self._plan, self.terms, self._weight, self._in_power = passage.plan, terms, weight, in_power
        self._totals: dict[int | None, Array | None] = {None: None}
        for position in self._plan.order:
            earlier = None if position in restarts else self._totals[self._plan.before(position)]
            own = self.element(position)
            if own is not None and in_power:
                own = np.abs(own) if earlier is None else np.hypot(earlier, np.abs(own))
            elif own is not None and earlier is not None:
                own = earlier + own
            self._totals[position] = earlier if own is None else own

    def total(self, position: int) -> Array | None:
        """The magnitude of the sum for the chain cut after a stage; None if no stage up to there has a term."""
        total = self._totals[position]
        return np.abs(total) if total is not None and self._plan.sections else total

    def shares(self) -> dict[int, Array]:
        """Each stage's share of the total at the target. They add up to 1.

        A complex term counts by its part along the total, so one that cancels others has a negative share.
        """
        total = self._totals[self._plan.target]
        if total is None:
            return dict.fromkeys(self._plan.order, np.nan)
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = dict.fromkeys(self._plan.order, np.real(total * 0 / total))
            for end in self._plan.trunk(self._plan.target):
                parts = self._parts(end)
                along = np.conj(sum(parts.values()) / total) if self._in_power else 1
                shares |= {member: np.real(part / total * along) for member, part in parts.items()}
        return shares

    def _parts(self, end: int) -> dict[int, Array]:
        if end not in self._plan.sections:
            return {end: self.terms[end]} if end in self.terms else {}
        return {member: self._weighted(end, member) for member in self._plan.sections[end] if member in self.terms}

    def _weighted(self, combiner: int, member: int) -> Array:
        return self.terms[member] * self._weight(combiner, member)

    def element(self, end: int) -> Array | None:
        """The term of the stage, or of the whole recombined section, that ends at `end`; None if it has none."""
        if end not in self._plan.sections:
            return self.terms.get(end)
        if not (parts := self._parts(end).values()):
            return None
        total = sum(parts)
        return np.where(np.abs(total) < CANCELLED**2 * sum(np.abs(part) for part in parts), 0, total)[()]


def _driven(passage: Passage, point: str) -> dict[int, Array]:
    """Each stage's drive over one of its input-referred points, in dB for 1 mW at the chain's input."""
    points = {position: getattr(response, point) for position, response in passage.responses.items()}
    return {position: passage.drive_db[position] - dbm for position, dbm in points.items() if dbm is not None}


def reciprocal_sum(passage: Passage, point: str, *, in_power: bool = False) -> Sum:
    """1 / IIP3 or 1 / IP1dB, in 1/mW, for the response's attribute `point`."""
    terms = {position: from_db(ratio_db) for position, ratio_db in _driven(passage, point).items()}
    return Sum(passage, terms, lambda combiner, member: passage.weights[combiner].shares[member], in_power=in_power)


def second_order_sums(passage: Passage, tuning: Tuning, *, in_power: bool) -> list[Sum]:
    """1 / sqrt(IIP2), for the sum and for the difference product where paths recombine, or else once for both."""
    terms = {position: from_db(ratio_db / 2) for position, ratio_db in _driven(passage, "iip2_dbm").items()}
    restarts = frozenset(filter(tuning.is_direct, passage.plan.order))
    if not passage.plan.sections:
        return [Sum(passage, terms, lambda combiner, member: 1, in_power=in_power, restarts=restarts)]

    # Against the signal, a sum product carries the phase ahead of its stage once more and a difference product once
    # less. Only recombined sections count towards that phase, so that a series chain stays the worst case.
    plan = passage.plan
    turned: dict[int | None, Array] = {None: 1.0}
    for position in plan.order:
        section = direction(passage.weights[position].gain) if position in plan.sections else 1.0
        turned[position] = turned[plan.before(position)] * section

    def product(sense: Callable[[Array], Array]) -> Sum:
        def ahead(position: int) -> Array:
            return sense(turned[plan.before(position)])

        def weight(combiner: int, member: int) -> Array:
            weights = passage.weights[combiner]
            return weights.shares[member] * sense(direction(weights.inputs[member])) * ahead(combiner) / ahead(member)

        rotated = {position: term * ahead(position) for position, term in terms.items()}
        return Sum(passage, rotated, weight, in_power=in_power, restarts=restarts)

    return [product(np.positive), product(np.conj)]


def direction(voltage: Array) -> Array:
    return np.exp(1j * np.angle(voltage))


class Noise(Sum):
    """The noise temperature, in K. `image_passage` gives the image band of a mixer, up to the mixer's input."""

    def __init__(
        self, passage: Passage, tuning: Tuning, image_passage: Callable[[Passage, int], Passage | None]
    ) -> None:
        self._passage = passage
        #: What each computed image adds to its mixer's noise temperature, at the mixer's input.
        self.image_k: dict[int, Array] = {}
        #: Those mixers' own gain for the image over that for the signal, and any reflection that they see there.
        self.image_admitted: dict[int, Array] = {}
        self.image_reflection: dict[int, Array] = {}
        #: For each cut, the gain of all image bands over the signal's: the source's noise comes in there too.
        self.image_gain: dict[int | None, Array] = {None: 0.0}
        terms = {}
        for position in passage.plan.order:
            response, ahead_db = passage.responses[position], passage.ahead_db[position]
            source = passage.source.get(position)
            noise_k = response.noise_k if source is None else response.noise_behind_k(source)
            self.image_gain[position] = self.image_gain[passage.plan.before(position)]
            if position in tuning.conversions and tuning.conversions[position].image == "computed":
                image_k, image_gain = T0, 1.0
                if (image := image_passage(passage, position)) is not None:
                    noise, end = Noise(image, tuning, image_passage), image.plan.target
                    gain = from_db(image.gain_db[end])
                    image_k, image_gain = gain * (T0 + noise.temperature_k(end)), gain * (1 + noise.image_gain[end])
                    if end in image.reflection:
                        self.image_reflection[position] = image.reflection[end]
                admitted = from_db(-response.at.cast(response.stage.values.get("image_rejection", 0.0)))
                self.image_admitted[position] = admitted
                alone_k, noise_k = noise_k, with_image_noise_k(noise_k, image_k, admitted)
                self.image_k[position] = noise_k - alone_k
                self.image_gain[position] = self.image_gain[position] + admitted * image_gain * from_db(-ahead_db)
            term = noise_k * from_db(-ahead_db)
            terms[position] = term / 2 if position in tuning.folded else term
        self._folded = tuning.folded
        super().__init__(passage, terms, lambda combiner, member: passage.weights[combiner].port_powers[member])

    def temperature_k(self, position: int) -> Array:
        """Te of the chain cut after a stage; NaN if a stage's noise is unknown."""
        return self.total(position)

    def _weighted(self, combiner: int, member: int) -> Array:
        weighted = super()._weighted(combiner, member)
        if len(self._plan.wiring.outputs[member]) < 2:
            return weighted
        # Bosma's theorem: a splitter's noise is correlated between its ports, and what they share cancels.
        weights, response = self._passage.weights[combiner], self._passage.responses[member]
        shared = (weights.port_powers[member] - power(weights.shares[member])) * response.at.physical_k
        shared = shared * from_db(-self._passage.ahead_db[member]) / (2 if member in self._folded else 1)
        return np.maximum(weighted + shared, 0)
