"""A two-tone result as a stage to paste into a chain file."""

from __future__ import annotations

from pathlib import Path

from rfcascade.analyses.twotone.options import known
from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.errors import InputError, listed, quoted
from rfcascade.io.chains.yaml_text import scalar
from rfcascade.reporting.document import printable
from rfcascade.units import fixed, show

_DOUBTS = (
    "near-floor",
    "generator-im3",
    "near-compression",
    "uncertain-fit",
    "sideband-asymmetry",
    "gain-mismatch",
    "assumed-unit",
    "several-sweeps",
    "unfitted-sweep",
)


def stage_yaml(result: TwoToneResult) -> str:
    """One item of `stages` for each device, on one line, so that only its first spaces need fitting in."""
    if any(warning.code == "relative-levels" for warning in result.warnings):
        raise InputError("--stage needs levels in dBm; convert the file's levels first")
    lines: dict[str, str] = {}
    for device in result.devices or [result]:
        name = base = printable(device.name or "").strip() or "DUT"
        count = 1
        while name in lines:
            count += 1
            name = f"{base} ({count})"
        lines[name] = _stage(device, name)
    return "".join(lines.values())


def _stage(result: TwoToneResult, name: str) -> str:
    if result.basis is None:
        raise InputError(f"--stage needs an intercept, and there is none for {quoted(name)}; drop --stage to see why")
    if not known(result.gain_db):
        raise InputError(f"--stage needs the gain of {quoted(name)}; add --gain or --input")
    options = result._evidence.options
    # The port that is written holds still when the gain is later changed, so keep the one that was given.
    port = "iip3" if result.basis == "given" and not options.has("oip3") else "oip3"
    values = {
        "gain": result.gain_db,
        "nf": options.nf,
        port: getattr(result, f"{port}_dbm"),
        "op1db": result.op1db_dbm,
    }
    items = [
        f"name: {scalar(name)}",
        *(f"{key}: {fixed(value)}" for key, value in values.items() if known(value)),
        f"source: {scalar(_source(result))}",
    ]
    return f"  - {{{', '.join(items)}}}\n"


def _source(result: TwoToneResult) -> str:
    evidence = result._evidence
    method = {"given": "stated intercept", "estimate": "estimate from the third harmonic"}.get(
        result.basis or "", f"two-tone {'sweep' if evidence.sweep else 'trace' if evidence.trace else 'measurement'}"
    )
    parts = [method, listed(Path(file).name for file in evidence.files)]
    low_hz, high_hz = result.fundamental_low_hz, result.fundamental_high_hz
    if known(low_hz):
        parts.append(
            f"tones {show(float(f'{high_hz - low_hz:.3g}'), 'Hz')} apart at {show((low_hz + high_hz) / 2, 'Hz')}"
        )
    if result.basis != "given" and not evidence.sweep:
        parts.append(f"{show(max(result.fundamental_low_dbm, result.fundamental_high_dbm), 'dBm')} out per tone")
    if (
        evidence.sweep
        and known(result.op1db_dbm)
        and not (evidence.options.has("ip1db") or evidence.options.has("op1db"))
    ):
        parts.append("P1dB per tone with both on")
    if result.basis == "lower bound":
        parts.append("OIP3 is a lower bound")
    if result.uncertainty_db >= 0.005:
        parts.append(f"uncertainty {show(result.uncertainty_db, 'dB')}")
    if doubts := dict.fromkeys(warning.code for warning in result.warnings if warning.code in _DOUBTS):
        parts.append(f"warned of {listed(doubts)}")
    return ", ".join(filter(None, parts))
