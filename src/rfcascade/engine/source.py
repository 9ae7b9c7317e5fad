"""What feeds the first stage: the `input` as written, or the far end of a link."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.chain.model import Chain
from rfcascade.chain.settings import SENDERS, Transmitter
from rfcascade.errors import Notice
from rfcascade.physics import link
from rfcascade.physics.decibels import Array
from rfcascade.physics.noise import T0


class LinkItem(NamedTuple):
    """One line of a link budget: the first is a power in dBm, and each later one a change in dB."""

    label: str
    change_db: Array
    #: The level after it.
    level_dbm: Array


class Source:
    """Each figure is None where the chain does not determine it."""

    def __init__(self, chain: Chain) -> None:
        self._chain, given = chain, chain.settings
        self._transmitter: Transmitter | None = given.get("link.transmitter.chain")
        sent_hz = self._transmitter.frequency_hz if self._transmitter else None
        self.frequency_hz: Array | None = given.get("input.frequency", sent_hz)
        self.temperature_k: Array = given.get(
            "link.antenna.noise_temperature", given.get("input.noise_temperature", T0)
        )
        if "link.absorption" in given:
            self.temperature_k = self.temperature_k + link.absorption_noise_temperature(given["link.absorption"])
        self.power_dbm: Array | None = given.get("input.power")
        self.eirp_dbm: Array | None = None
        self.path_loss_db: Array | None = None
        self.items: list[LinkItem] = []
        if any(key in given for key in SENDERS):
            self._follow_link()

    def _follow_link(self) -> None:
        given = self._chain.settings
        if "link.transmitter.eirp" in given:
            self._add("EIRP", given["link.transmitter.eirp"])
        else:
            sent = self._transmitter
            self._add("Transmitter power", sent.power_dbm if sent else given["link.transmitter.power"])
            if "link.transmitter.loss" in given:
                self._add("Transmitter loss", -given["link.transmitter.loss"])
            self._add("Transmit antenna", given.get("link.transmitter.antenna_gain", 0.0))
        self.eirp_dbm = self.items[-1].level_dbm
        self.path_loss_db = given["link.path_loss"] if "link.path_loss" in given else self._free_space_db()
        self._add("Path loss", -self.path_loss_db)
        for key, loss_db in given.items():
            if key.startswith("link.losses."):
                self._add(key.removeprefix("link.losses."), -loss_db)
        if "link.absorption" in given:
            self._add("Absorption", -given["link.absorption"])
        self._add("Receive antenna", given.get("link.antenna.gain", 0.0))
        self.power_dbm = self.items[-1].level_dbm

    def _add(self, label: str, change_db: Array) -> None:
        self.items.append(LinkItem(label, change_db, change_db + (self.items[-1].level_dbm if self.items else 0)))

    def _free_space_db(self) -> Array:
        place = self._chain.where("link.distance")
        if self.frequency_hz is None:
            raise place.error("link.distance needs a frequency; give input.frequency, or link.path_loss instead")
        loss_db = link.path_loss_db(self._chain.settings["link.distance"], self.frequency_hz)
        if np.any(loss_db < 0):
            raise place.error("the link is much shorter than a wavelength; check the units of distance and frequency")
        return loss_db

    def advice(self) -> Iterator[Notice]:
        chain, given = self._chain, self._chain.settings
        linked = next((key for key in given if key.startswith(("link.transmitter.", "link.antenna."))), None)
        if linked is None:
            return
        assumed = {}
        if self.items and "link.transmitter.eirp" not in given:
            assumed["link.transmitter.antenna_gain"] = "0 dBi"
        if self.items:
            assumed["link.antenna.gain"] = "0 dBi"
        if "input.noise_temperature" not in given:
            assumed["link.antenna.noise_temperature"] = "290 K"
        for key, value in assumed.items():
            if key not in given:
                yield chain.where(linked).warning("link-default", f"{key} is not given, and counts as {value}; give it")
        # 22 dB of free-space loss is one wavelength.
        if "link.distance" in given and self.path_loss_db is not None and np.any(self.path_loss_db < 28):
            message = "the link is under two wavelengths long, where free-space loss does not hold; check its units"
            yield chain.where("link.distance").warning("near-field", message)
        if sent := self._transmitter:
            yield from sent.warnings
            if sent.frequency_hz and np.any(
                np.abs(given.get("input.frequency", sent.frequency_hz) - sent.frequency_hz) > 1
            ):
                message = f"{sent.file} sends at {units.show(sent.frequency_hz, 'Hz')}, but input.frequency is used"
                yield chain.where("input.frequency").warning("link-frequency", f"{message}; make them agree")
