"""Analogue-to-digital converters: 0 dB of gain, a noise figure from the data sheet, and a hard ceiling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.errors import Problem
from rfcascade.fields.kinds import LEVEL, Kind, Number, Schema
from rfcascade.fields.node import Node
from rfcascade.fields.record import Key
from rfcascade.fields.site import Site
from rfcascade.fields.value import Varying
from rfcascade.physics import converters
from rfcascade.physics.decibels import Array
from rfcascade.physics.noise import T0, noise_density_dbm_hz, noise_temperature
from rfcascade.stages import keys
from rfcascade.stages.base import Stage
from rfcascade.stages.response import Operating, Response

_NOISE_KEYS = ("snr", "enob", "nsd", "nf", "noise_temperature")
_VOLTS = Number(units.VPP, positive=True, most=1e4)
_KT0_DBM_HZ = float(noise_density_dbm_hz(T0))


class Volts(NamedTuple):
    peak_to_peak: Array


class _FullScale(Kind):
    unit = units.Unit("a full scale", "dBm", "4 dBm or 2 Vpp", {**units.DBM.spellings, **units.VPP.spellings})

    def read(self, node: Node, site: Site) -> Any:
        written = node.text if isinstance(node.value, str) else ""
        if "v" in (written if written[-1:].isalpha() else site.spelling).lower():
            return Volts(_VOLTS.read(node, site))
        return LEVEL.read(node, site)

    def schema(self) -> Schema:
        return LEVEL.schema()


class Adc(Stage):
    types = ("adc",)
    own_keys = (
        Key("full_scale", _FullScale(), "The largest sine wave that it converts: in dBm, or in Vpp."),
        Key("impedance", Number(units.OHM, least=1e-3, most=1e9), "What a full scale in Vpp is across; 50 ohms."),
        Key("sample_rate", Number(units.SAMPLE_RATE, positive=True, suspect_below=1e4), "Samples a second."),
        Key("snr", Varying(Number(units.DBFS, positive=True)), "SNR over the Nyquist band, in dBFS."),
        Key("enob", Varying(Number(units.BITS, positive=True, most=40)), "Effective number of bits."),
        Key("nsd", Varying(Number(units.DBFS_HZ, most=0)), "Noise density, in dBFS/Hz."),
        *keys.NOISE,
        *keys.DISTORTION,
    )
    exclusive = (_NOISE_KEYS,)
    required = (("full_scale",), _NOISE_KEYS)
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {"snr": ("sample_rate",), "enob": ("sample_rate",)}

    @classmethod
    def explain(cls, key: str) -> str | None:
        if key.removesuffix("_db") in ("gain", "loss"):
            return "an ADC's gain is 0 dB, so drop it; put any gain in a stage of its own"
        return super().explain(key)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        key = self.has("snr", "enob", "nsd")
        if key and not self.values[key].table and np.any(self._nf_db(Operating(None, None, {}, np.asarray)) < 0):
            yield self.problem(key, "these figures put its noise below kT0; check 'full_scale' and the units")

    def full_scale_dbm(self, at: Operating) -> Array:
        level = self.values["full_scale"]
        if isinstance(level, Volts):
            level = converters.sine_power_dbm(level.peak_to_peak, self.values.get("impedance", 50.0))
        return at.cast(level)

    def noise_k(self, response: Response) -> Array:
        typed = self.typed_noise_k(response.at)
        return noise_temperature(np.maximum(self._nf_db(response.at), 0)) if typed is None else typed

    def _nf_db(self, at: Operating) -> Array:
        if "nsd" in self.values:
            density_dbfs_hz = self.number("nsd", at)
        else:
            snr_db = self.number("snr", at) if "snr" in self.values else converters.enob_snr_db(self.number("enob", at))
            density_dbfs_hz = converters.density_dbfs_hz(snr_db, at.cast(self.values["sample_rate"]))
        return self.full_scale_dbm(at) + density_dbfs_hz - _KT0_DBM_HZ
