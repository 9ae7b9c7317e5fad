"""Amplifiers."""

from __future__ import annotations

from rfcascade.stages.measured import TwoPort


class Amplifier(TwoPort):
    types = ("amplifier",)
    active = True
