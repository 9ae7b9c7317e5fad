"""Words that tables, pictures and reports all say in the same way."""

from __future__ import annotations

import math
from collections.abc import Mapping

from rfcascade import units
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.engine.metrics import METRICS

#: The figures as a narrow column heads them.
ABBREVIATED = {
    "gain_db": "Gain",
    "nf_db": "NF",
    "iip3_dbm": "IIP3",
    "oip3_dbm": "OIP3",
    "iip2_dbm": "IIP2",
    "ip1db_dbm": "IP1dB",
    "op1db_dbm": "OP1dB",
    "output_power_dbm": "Signal",
    "output_noise_dbm": "Noise",
    "noise_floor_dbm": "Floor",
    "snr_db": "SNR",
    "sfdr_db": "SFDR",
    "margin_db": "Margin",
    "headroom_db": "Headroom",
}


def chain_title(chain: Chain, at: str, *, always_at: bool = False) -> str:
    """The chain's name, with its mode and output where they are not the usual ones."""
    parts = [chain.name]
    if chain.mode != DEFAULT_MODE:
        parts.append(f"mode {chain.mode}")
    if always_at or at != chain.stages[-1].name:
        parts.append(f"at {at}")
    return ", ".join(parts)


def fact(key: str, value: float) -> tuple[str, str]:
    """A figure's label, and its value with the unit."""
    metric = METRICS[key]
    return metric.label, units.show(value, metric.unit.symbol) if math.isfinite(value) else "unknown"


def known_facts(figures: Mapping[str, float]) -> list[tuple[str, str]]:
    """The figures that are known. An unknown noise figure is worth saying too."""
    return [fact(key, value) for key, value in figures.items() if math.isfinite(value) or key == "nf_db"]


def frequency_text(frequency_hz: float) -> str:
    return units.show(float(frequency_hz), "Hz") if frequency_hz else "baseband"


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """As in "1 trial" and "2,000 trials"."""
    return f"{count:,} {plural(noun, count)}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the other letters alone, as in "dBm"."""
    return text[:1].upper() + text[1:]
