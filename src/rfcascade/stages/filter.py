"""Filters: passives with a passband, or with flat figures for what they reject."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from rfcascade import caps, units
from rfcascade.errors import Notice, Problem, quoted
from rfcascade.fields.containers import read_each
from rfcascade.fields.kinds import LOSS, Choice, Kind, Number, Schema
from rfcascade.fields.node import Node, from_data
from rfcascade.fields.record import Key
from rfcascade.fields.site import Site
from rfcascade.physics import filters
from rfcascade.physics.decibels import Array, from_db
from rfcascade.physics.noise import passive_noise_temperature
from rfcascade.stages.passive import Passive
from rfcascade.stages.response import Operating, Response

_EDGE = Number(units.HZ, least=0, infinite=True, suspect_below=1e3)
_SKIRT_WARNING_DB = 1.0


class _Passband(Kind):
    unit = units.HZ

    def read(self, node: Node, site: Site) -> tuple[float, float]:
        edges = from_data(node.value.tolist(), node.place).items if isinstance(node.value, np.ndarray) else node.items
        if edges is None or len(edges) != 2:
            raise site.reject(node.place, "write its two edges, as in [2.11 GHz, 2.17 GHz]; 0 and inf are allowed")
        low_hz, high_hz = read_each((_EDGE, edge, site._replace(arrays=False)) for edge in edges)
        if low_hz >= high_hz:
            raise site.reject(node.place, "the passband is reversed or empty; write the low edge first, with its unit")
        if low_hz == 0 and math.isinf(high_hz):
            raise site.reject(node.place, "this passband has no edge; give one, or drop 'passband' and 'order'")
        if 0 < low_hz < 1e5 <= high_hz / 1e3 < math.inf and not site.spelling and edges[0].text[-1].isdigit():
            site.warn(node.place, "unit-forgotten", f"the low edge means {low_hz:g} Hz; give each edge its own unit")
        return low_hz, high_hz

    def schema(self) -> Schema:
        return {"type": "array", "items": _EDGE.schema(), "minItems": 2, "maxItems": 2}


class Filter(Passive):
    types = ("filter",)
    own_keys = (
        *Passive.own_keys,
        Key(
            "passband",
            _Passband(),
            "[low, high] edges: 3 dB or the ripple down. 0 for a low-pass, inf for a high-pass.",
        ),
        Key("order", Number(units.PLAIN, least=1, most=100, whole=True), "Order of the low-pass prototype."),
        Key("shape", Choice("butterworth", "chebyshev"), "The response; butterworth if left out."),
        Key("ripple", Number(units.DB, positive=True, most=20), "Passband ripple of a Chebyshev response, in dB."),
        Key("max_rejection", LOSS, "The most that the skirt adds to the loss, in dB."),
        Key("rejection", LOSS, "Without a passband: extra loss for every interferer, in dB."),
        Key("image_rejection", LOSS, "Without a passband: extra loss in the next mixer's image band, in dB."),
    )
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "passband": ("order",),
        **dict.fromkeys(("order", "shape", "ripple", "max_rejection"), ("passband",)),
    }

    @property
    def selective(self) -> bool:
        return True

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        shaped = self.has("touchstone", "passband")
        for key in ("passband", "rejection", "image_rejection"):
            if shaped and key != shaped and key in self.values:
                yield self.problem(key, f"both {quoted(shaped)} and {quoted(key)} give its selectivity; keep one")
        chebyshev = self.values.get("shape") == "chebyshev"
        if chebyshev and "ripple" not in self.values:
            yield self.problem("shape", "a Chebyshev response needs 'ripple'; add it, as in 'ripple: 0.1'")
        if "ripple" in self.values and not chebyshev:
            yield self.problem("ripple", "a Butterworth response has no ripple; add 'shape: chebyshev', or drop it")

    def skirt_db(self, at: Operating) -> Array:
        """What it adds to its loss at this frequency."""
        values = self.values
        if "passband" not in values:
            return at.cast(values.get("rejection", 0.0) * at.interferer + values.get("image_rejection", 0.0) * at.image)
        omega = filters.prototype_frequency(self.frequency("passband", at), *values["passband"])
        if "ripple" in values:
            skirt_db = filters.chebyshev_db(omega, values["order"], values["ripple"])
        else:
            skirt_db = filters.butterworth_db(omega, values["order"])
        # An interferer or an image may sit where the response is zero, which is no mistake.
        most_db = values.get("max_rejection", math.inf if at.on_signal else caps.DECIBELS)
        return at.cast(np.minimum(skirt_db, most_db))

    def _flat(self, at: Operating) -> bool:
        return at.on_signal and "passband" not in self.values

    def gain_db(self, at: Operating) -> Array:
        return super().gain_db(at) if self._flat(at) else super().gain_db(at) - self.skirt_db(at)

    def noise_k(self, response: Response) -> Array:
        at = response.at
        if self._flat(at) or not self._noise_key:
            return super().noise_k(response)
        # A typed noise figure holds in the passband. The skirt is a further loss behind it.
        skirt_db = self.skirt_db(at)
        skirt_k = passive_noise_temperature(from_db(skirt_db), at.physical_k)
        return super().noise_k(response) + skirt_k * from_db(-response.gain_db - skirt_db)

    def advice(self, response: Response) -> Iterator[Notice]:
        yield from super().advice(response)
        if "passband" in self.values and np.max(skirt_db := self.skirt_db(response.at)) > _SKIRT_WARNING_DB:
            worst_hz = np.broadcast_to(self.frequency("passband", response.at), np.shape(skirt_db)).flat
            at = units.show(float(worst_hz[np.argmax(skirt_db)]), "Hz")
            message = f"its skirt costs the signal {np.max(skirt_db):.2f} dB at {at}; check the passband and the LOs"
            yield self.warning("passband", "filter-skirt", message)
