"""The two-tone bench: intercepts from levels, power sweeps, spectrum traces and tables of devices."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rfcascade.analyses.twotone import power_sweep, spectrum
from rfcascade.analyses.twotone.calculator import calculate, require_something
from rfcascade.analyses.twotone.options import Options, Sides, Value, flag, parse
from rfcascade.analyses.twotone.result import Evidence, TwoToneResult
from rfcascade.errors import NOWHERE, InputError, Problem, listed, quoted
from rfcascade.io import measurements
from rfcascade.io.files import PathLike
from rfcascade.io.measurements import Devices, Measurement, Sweep, Trace

__all__ = ["TwoToneResult", "twotone"]

_FROM_ANY_FILE = ("fundamental", "im3", "harmonic", "iip3", "oip3")


def twotone(
    *files: PathLike,
    fundamental: Sides = None,
    im3: Sides = None,
    harmonic: Value = None,
    input: Sides = None,
    gain: Value = None,
    iip3: Value = None,
    oip3: Value = None,
    ip1db: Value = None,
    op1db: Value = None,
    name: str | None = None,
    nf: Value = None,
    noise_density: Value = None,
    noise_floor: Value = None,
    bandwidth: Value = None,
    target: Value = None,
    want_dbc: Value = None,
    frequency: Value = None,
    spacing: Value = None,
    analyzer_floor: Value = None,
    generator_dbc: Value = None,
    level_error: Value = None,
    sheet: str | None = None,
) -> TwoToneResult:
    """Compute whatever the measurement files and the options determine about a device's third-order intercept.

    A file is a power sweep, a spectrum trace or a table of devices. Two files of two columns each are one sweep, the
    fundamental and then IM3; other files are compared as devices. The options are those of `rfcascade twotone`: numbers
    in dB, dBm and Hz, or text with a unit. Levels are per tone, and `fundamental`, `im3` and `input` also take a pair,
    for the low and the high side.
    """
    arguments = locals()
    options = parse({key: arguments[key] for key in Options._fields})
    if not files:
        if sheet is not None:
            raise InputError("--sheet chooses a table in a file; name the file, or drop --sheet")
        return replace(require_something(calculate(options, NOWHERE), options, NOWHERE), name=name)
    found = measurements.read(files, sheet)
    results = [_analyse(measurement, options) for measurement in found]
    if len(results) == 1:
        result = results[0]
    else:
        named = (each.devices or [replace(each, name=Path(each._evidence.files[0]).stem)] for each in results)
        result = _side_by_side((device for devices in named for device in devices), options)
        lone = (warning for each in results if each.devices for warning in each.warnings if warning.stage is None)
        result = replace(result, warnings=(*lone, *result.warnings))
    return replace(result, name=name, _evidence=result._evidence._replace(files=tuple(map(str, files))))


def _analyse(measurement: Measurement, options: Options) -> TwoToneResult:
    supplied = (*_FROM_ANY_FILE, "input") if isinstance(measurement, Sweep) else _FROM_ANY_FILE
    if clashing := [flag(key) for key in supplied if options.has(key)]:
        raise measurement.place.error(f"the file gives the levels and the intercept; drop {listed(clashing)}")
    match measurement:
        case Sweep():
            result = power_sweep.analyse(measurement, options)
        case Trace():
            result = spectrum.analyse(measurement, options)
        case Devices():
            result = _side_by_side(_rows(measurement, options), options)
    evidence = result._evidence._replace(files=(str(measurement.place.file),))
    return replace(result, warnings=(*measurement.warnings, *result.warnings), _evidence=evidence)


def _rows(table: Devices, shared: Options) -> list[TwoToneResult]:
    """Each row's result. The options stand in for what a row leaves out."""
    results: list[TwoToneResult] = []
    problems: list[Problem] = []
    for row in table.rows:
        try:
            options = parse(row.values, shared, row.place)
            result = calculate(options, row.place)
            if result.basis is None:
                raise row.place.error(f"{quoted(row.name)} has no intercept; fill in its fundamental and IM3")
        except InputError as error:
            problems += error.problems
        else:
            evidence = result._evidence._replace(files=(str(row.place.file),))
            results.append(replace(result, name=row.name, _evidence=evidence))
    if problems:
        raise InputError(problems)
    return results


def _side_by_side(devices: Iterable[TwoToneResult], options: Options) -> TwoToneResult:
    every = tuple(devices)
    warnings = tuple(
        warning._replace(stage=device.name, message=f"{quoted(device.name)}: {warning.message}")
        for device in every
        for warning in device.warnings
    )
    return TwoToneResult(devices=every, warnings=warnings, _evidence=Evidence(options))
