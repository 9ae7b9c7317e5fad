"""The words and figures that stand beside the diagrams."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from rfcascade import units
from rfcascade.analyses.budget import Result
from rfcascade.engine.metrics import METRICS
from rfcascade.errors import listed
from rfcascade.physics import noise
from rfcascade.reporting.wording import known_facts

#: What each kind of share is a share of.
SHARE_OF = {"noise": "noise", "linearity": "IM3", "compression": "compression"}
#: A share that rounds to 0.0%.
NEGLIGIBLE = 5e-4
_HEADLINE = ("gain_db", "nf_db", "iip3_dbm", "ip1db_dbm", "noise_floor_dbm", "sfdr_db", "snr_db", "margin_db")
_MOST_NAMED = 3


@dataclass(frozen=True)
class Mark:
    """The stage with the largest share of one kind, a key of `SHARE_OF`."""

    kind: str
    stage: str
    share: float
    label: str


def number(value: float, digits: int = 1, *, signed: bool = False) -> str:
    """A number with a true minus sign, as on the axes."""
    return units.fixed(float(value), digits, signed=signed).replace("-", "−")


def percent(share: float) -> str:
    """A share in whole per cent, unless that would show it as nothing."""
    if abs(share) < NEGLIGIBLE:
        return "<0.1%"
    return f"{number(100 * share, 0 if abs(share) >= 0.0095 else 1)}%"


def figure(result: Result, key: str) -> str:
    """One of the system's figures in decibels, with its unit."""
    value = result.system[key]
    return f"{number(value, 2)} {METRICS[key].unit.symbol}" if math.isfinite(value) else "unknown"


def headline(result: Result) -> tuple[tuple[str, str], ...]:
    """The figures above a diagram. A margin takes the SNR's place."""
    keys = [key for key in _HEADLINE if key != "snr_db" or not math.isfinite(result.system.margin_db)]
    return tuple((label, text.replace("-", "−")) for label, text in known_facts(result.system._some(keys)))


def marks(result: Result) -> tuple[Mark, ...]:
    found = []
    for kind, what in SHARE_OF.items():
        if (name := getattr(result.dominant, kind)) is not None:
            share = float(result[name].share[kind])
            found.append(Mark(kind, name, share, f"{percent(share)} of {what}"))
    return tuple(found)


def noise_key(result: Result) -> str:
    """The figure that holds the noise at the input: the floor, or without a bandwidth the density."""
    return "noise_floor_dbm" if "input.bandwidth" in result._chain.settings else "noise_density_dbm_hz"


def _bandwidth_hz(result: Result) -> float:
    return float(result._chain.settings.get("input.bandwidth", 1.0))


def noise_label(result: Result) -> str:
    return f"Noise in {units.show(_bandwidth_hz(result), 'Hz')}"


def source_noise_dbm(result: Result) -> float:
    density_dbm_hz = noise.noise_density_dbm_hz(result._single().source.temperature_k)
    return float(noise.in_bandwidth_db(density_dbm_hz, _bandwidth_hz(result)))


def headroom_label(headroom_db: float, *, clips: bool) -> str:
    ceiling = "full scale" if clips else "P1dB"
    return f"{number(abs(headroom_db))} dB {'past' if headroom_db < 0 else 'below'} {ceiling}"


def comparisons(result: Result, others: Mapping[str, Result]) -> Iterator[str]:
    """The figures of each compared mode, in a sentence each."""
    labels = {"gain_db": "gain", "nf_db": "NF", "iip3_dbm": "IIP3", "sfdr_db": "SFDR", "headroom_db": "headroom"}
    if others:
        yield f"Limits, tags and the figures above are those of mode {result.mode}."
    for name, other in others.items():
        known = (key for key in labels if key == "nf_db" or math.isfinite(other.system[key]))
        parts = [f"{labels[key]} {figure(other, key)}" for key in known]
        if _bandwidth_hz(other) != _bandwidth_hz(result):
            parts.append(f"noise in {units.show(_bandwidth_hz(other), 'Hz')}")
        yield f"{name}: {', '.join(parts)}."


def noise_notes(result: Result) -> Iterator[str]:
    """Why the noise is missing, or is not the noise in a channel."""
    if math.isnan(result.system.nf_db):
        first = next(stage.name for stage in result.stages if math.isnan(stage.cumulative.nf_db))
        yield f"The noise is unknown from {first} on, which has no noise figure."
    if "input.bandwidth" not in result._chain.settings:
        yield "No input.bandwidth is given, so the noise is that in 1 Hz."


def level_notes(
    result: Result, *, input_dbm: float, im3_on_scale: bool, output_range_dbm: tuple[float, float] | None
) -> Iterator[str]:
    """What the lines of the level diagram cannot show, the most pressing first."""
    system = result.system
    if math.isnan(system.input_power_dbm):
        yield f"No input.power is given: {number(input_dbm, 0)} dBm is only an example, to show the gains."
    if system.headroom_db < 0:
        yield (
            f"The chain is driven {number(-system.headroom_db)} dB past its ceiling."
            " The lines are small-signal levels, which it will not reach."
        )
    elif math.isfinite(system.headroom_db):
        yield f"The whole chain has {number(system.headroom_db)} dB of headroom."
    if math.isfinite(system.im3_dbm) and not im3_on_scale:
        yield _im3_note(result)
    yield from noise_notes(result)
    if output_range_dbm and not all(map(math.isfinite, output_range_dbm)):
        yield "Within the tolerances the paths can cancel, so the band ends where they meet."
    elif output_range_dbm:
        yield "Over all tolerances the output lies between {} and {} dBm.".format(*map(number, output_range_dbm))
    if math.isfinite(system.path_loss_db):
        eirp, loss = figure(result, "eirp_dbm"), figure(result, "path_loss_db")
        yield f"The input comes from the link: EIRP {eirp}, path loss {loss}."
    if result.other_outputs:
        yield f"Other outputs, not drawn: {listed(result.other_outputs, most=_MOST_NAMED)}."


def _im3_note(result: Result) -> str:
    system = result.system
    note = f"IM3 is off the scale: {number(system.im3_dbm)} dBm at the output"
    below_db = system.output_noise_dbm - system.im3_dbm
    return f"{note}, {number(below_db, 0)} dB below the noise." if below_db > 0 else f"{note}."
