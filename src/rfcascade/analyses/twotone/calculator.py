"""Every figure that the options, and any measured intercept, determine."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from math import nan

from rfcascade.analyses.twotone import trust
from rfcascade.analyses.twotone.options import Once, Options, Pair, first_known, flag, known, mean
from rfcascade.analyses.twotone.result import Basis, Evidence, TwoToneResult
from rfcascade.analyses.twotone.trust import Measured
from rfcascade.errors import Notice, Place, listed
from rfcascade.physics import linearity, noise
from rfcascade.physics import twotone as physics

#: Two statements of one figure may differ by this much, since people round what they type.
_AGREEMENT_DB = 0.2
#: Tones further apart than this make products too unlike for one level to stand for both.
_EQUAL_TONES_DB = 1.0
#: The figure that merely repeats each option.
_ECHOES = {
    "fundamental": ("fundamental_low_dbm", "fundamental_high_dbm"),
    "im3": ("im3_low_dbm", "im3_high_dbm"),
    "gain": ("gain_db",),
    "oip3": ("oip3_dbm", "oip3_low_dbm", "oip3_high_dbm"),
    **{key: (f"{key}_dbm",) for key in ("input", "iip3", "ip1db", "op1db", "noise_floor", "analyzer_floor")},
    "generator_dbc": ("generator_dbc",),
}
_FOR_INTERCEPT = "--fundamental and --im3 for a measurement, or --oip3, or --iip3 and --gain"


def calculate(options: Options, place: Place, measured: Measured | None = None) -> TwoToneResult:
    """`measured` is the intercept of a trace or a sweep; without it, the levels among the options give one."""
    gain_db = _gain_db(options, place)
    tones = _tones_dbm(options, gain_db)
    measured = measured or _from_levels(options, tones, place)
    gain_db = first_known(gain_db, measured.oip3_dbm - options.iip3 if measured else nan)
    result = _intercepts(options, gain_db, tones, measured, place)
    result = _with_frequencies(_with_noise(_with_plan(result, options), options, place), options, place)
    warnings = (
        *_gain_warning(options, gain_db, place),
        *(measured.warnings if measured else ()),
        *trust.drive_warnings(result, options, place),
        *(_idle_options(result, options, place) if result.basis or not measured else ()),
    )
    return replace(
        result,
        verdict=trust.verdict(result.im3_dbc),
        warnings=warnings,
        _evidence=Evidence(options, lost=measured.lost if measured else (False, False)),
    )


def require_something(result: TwoToneResult, options: Options, place: Place) -> TwoToneResult:
    """Refuse a result that only repeats its options."""
    echoes = {name for key, names in _ECHOES.items() if options.has(key) for name in names}
    if options.has("iip3") and options.has("oip3"):
        # They give the gain, so a gain beside them has been checked, not repeated.
        echoes.discard("gain_db")
    if any(isinstance(value, float) and known(value) for key, value in result._fields().items() if key not in echoes):
        return result
    given = [flag(key) for key in options._fields if options.has(key)]
    if options.has("fundamental"):
        remedy = "add --im3 to find the intercept, --oip3 to predict IM3, or --input to find the gain"
    elif options.has("im3") or options.has("harmonic"):
        remedy = "add --fundamental, or --input and --gain"
    elif options.has("iip3") or options.has("oip3"):
        remedy = "add --gain, or a level such as " + ("--input" if options.has("iip3") else "--fundamental")
    elif options.has("frequency") or options.has("spacing"):
        remedy = "the products' frequencies need both --frequency and --spacing"
    else:
        remedy = f"name a measurement file, or give {_FOR_INTERCEPT}"
    raise place.error(f"too little to compute anything{' from ' + listed(given) if given else ''}; {remedy}")


def _agreed(what: str, unit: str, claims: dict[str, float], place: Place) -> float:
    """The first of several statements of one figure, which must not contradict each other."""
    stated = [(source, value) for source, value in claims.items() if known(value)]
    for source, value in stated[1:]:
        if abs(value - stated[0][1]) > _AGREEMENT_DB:
            raise place.error(
                f"the options contradict each other: {what} is {stated[0][1]:.2f} {unit} from {stated[0][0]}, "
                f"but {value:.2f} {unit} from {source}; drop one of them"
            )
    return first_known(*claims.values())


def _gain_db(options: Options, place: Place) -> float:
    stated = {
        "--gain": options.gain,
        "--oip3 and --iip3": options.oip3 - options.iip3,
        "--op1db and --ip1db": options.op1db - options.ip1db - linearity.p1db_gain_db(0.0),
    }
    drive = mean(options.input)
    return first_known(
        _agreed("the gain", "dB", stated, place),
        mean(options.fundamental) - drive,
        mean(options.im3) - linearity.im3_dbm(drive, options.iip3),
        physics.tone_for_im3_dbm(mean(options.im3), mean(options.im3), options.oip3) - drive,
    )


def _gain_warning(options: Options, gain_db: float, place: Place) -> Iterator[Notice]:
    seen_db = mean(options.fundamental) - mean(options.input)
    if abs(seen_db - gain_db) > _AGREEMENT_DB:
        yield place.warning(
            "gain-mismatch",
            f"the given gain, {gain_db:.2f} dB, is used, but output less input is {seen_db:.2f} dB; look for cable "
            "loss, compression, or an input stated for both tones together (3 dB more than each)",
        )
    low_db, high_db = (out - drive for out, drive in zip(options.fundamental, options.input, strict=True))
    if abs(low_db - high_db) > _EQUAL_TONES_DB and not options.has("gain"):
        yield place.warning(
            "gain-mismatch",
            f"output less input is {low_db:.2f} dB for the low tone and {high_db:.2f} dB for the high one, and "
            f"{gain_db:.2f} dB is used; give the level of each tone at both ports, or --gain",
        )


def _tones_dbm(options: Options, gain_db: float) -> Pair:
    if options.has("fundamental"):
        return options.fundamental
    return options.input[0] + gain_db, options.input[1] + gain_db


def _from_levels(options: Options, tones: Pair, place: Place) -> Measured | None:
    if not known(tones[0]):
        return None
    for key, levels in (("im3", options.im3), ("harmonic", (options.harmonic,) * 2)):
        if any(level >= tone for level, tone in zip(levels, tones, strict=True)):
            raise place.error(
                f"{flag(key)} is not below the fundamental; give it as a level in dBm, not in dBc, "
                "and check that the two are not swapped"
            )
    if options.has("im3"):
        if isinstance(options.im3, Once) and abs(tones[0] - tones[1]) > _EQUAL_TONES_DB:
            raise place.error(
                "unequal tones make unequal products; give --im3 twice, or in a table both IM3 low and IM3 high"
            )
        return trust.measure(tones, options.im3, (options.analyzer_floor,) * 2, options.generator_dbc, place)
    if not options.has("harmonic"):
        return None
    if tones[0] != tones[1]:
        raise place.error("a harmonic is measured with one tone; give --fundamental or --input once")
    oip3_dbm = physics.harmonic_intercept_dbm(tones[0], options.harmonic)
    warning = place.warning(
        "harmonic-estimate",
        "the intercept is only an estimate from the third harmonic; it holds for a cubic device whose gain is the "
        "same at three times the frequency, and any roll-off makes it too high",
    )
    im3_dbm, dbc = linearity.im3_dbm(tones[0], oip3_dbm), physics.suppression_dbc(tones[0], oip3_dbm)
    return Measured((oip3_dbm,) * 2, oip3_dbm, "estimate", (im3_dbm,) * 2, dbc, warnings=(warning,))


def _intercepts(
    options: Options, gain_db: float, tones: Pair, measured: Measured | None, place: Place
) -> TwoToneResult:
    levels = "--harmonic" if measured and measured.basis == "estimate" else "--im3"
    claims = {
        f"the fundamental and {levels}": measured.oip3_dbm if measured else nan,
        "--oip3": options.oip3,
        "--iip3 and the gain": options.iip3 + gain_db,
    }
    oip3_dbm = _agreed("OIP3", "dBm", claims, place)
    iip3_dbm = first_known(oip3_dbm - gain_db, options.iip3)
    if not known(tones[0]):
        low, high = options.im3
        tones = physics.tone_for_im3_dbm(low, high, oip3_dbm), physics.tone_for_im3_dbm(high, low, oip3_dbm)
    input_dbm = first_known(mean(options.input), mean(tones) - gain_db)
    found = measured or _predicted(options, tones, input_dbm, oip3_dbm, iip3_dbm)
    errors = [error for error in (*found.errors_db, physics.level_uncertainty_db(options.level_error)) if known(error)]
    p1db_gain_db = linearity.p1db_gain_db(gain_db)
    return TwoToneResult(
        gain_db=gain_db,
        oip3_dbm=oip3_dbm,
        oip3_low_dbm=found.sides_dbm[0],
        oip3_high_dbm=found.sides_dbm[1],
        iip3_dbm=iip3_dbm,
        basis=found.basis,
        uncertainty_db=math.hypot(*errors) if errors and found.basis == "measured" else nan,
        ip1db_dbm=first_known(options.ip1db, options.op1db - p1db_gain_db),
        op1db_dbm=first_known(options.op1db, options.ip1db + p1db_gain_db),
        input_dbm=input_dbm,
        fundamental_low_dbm=tones[0],
        fundamental_high_dbm=tones[1],
        im3_low_dbm=found.im3_dbm[0],
        im3_high_dbm=found.im3_dbm[1],
        im3_dbc=found.im3_dbc,
        analyzer_floor_dbm=options.analyzer_floor,
        generator_dbc=options.generator_dbc,
    )


def _predicted(options: Options, tones: Pair, input_dbm: float, oip3_dbm: float, iip3_dbm: float) -> Measured:
    im3 = linearity.im3_dbm(tones[0], oip3_dbm, tones[1]), linearity.im3_dbm(tones[1], oip3_dbm, tones[0])
    dbc = first_known(physics.suppression_dbc(mean(tones), oip3_dbm), physics.suppression_dbc(input_dbm, iip3_dbm))
    basis: Basis | None = "given" if known(oip3_dbm) or known(iip3_dbm) else None
    return Measured((oip3_dbm,) * 2, oip3_dbm, basis, options.im3 if options.has("im3") else im3, dbc)


def _with_plan(result: TwoToneResult, options: Options) -> TwoToneResult:
    highest_dbm = physics.highest_tone_dbm(result.oip3_dbm, options.want_dbc)
    present_dbm = mean((result.fundamental_low_dbm, result.fundamental_high_dbm))
    at_input_db = result.input_dbm - physics.highest_tone_dbm(result.iip3_dbm, options.want_dbc)
    return replace(
        result,
        target_im3_dbm=linearity.im3_dbm(options.target, result.oip3_dbm),
        target_im3_dbc=physics.suppression_dbc(options.target, result.oip3_dbm),
        max_output_dbm=highest_dbm,
        backoff_db=first_known(present_dbm - highest_dbm, at_input_db),
    )


def _with_noise(result: TwoToneResult, options: Options, place: Place) -> TwoToneResult:
    bandwidth_db = float(noise.in_bandwidth_db(0.0, options.bandwidth))
    claims = {
        "--noise-density": options.noise_density,
        "--nf": float(noise.noise_density_dbm_hz(noise.T0)) + options.nf,
        "--noise-floor and --bandwidth": options.noise_floor - bandwidth_db,
    }
    density_dbm_hz = _agreed("the noise density", "dBm/Hz", claims, place)
    floor_dbm = first_known(options.noise_floor, density_dbm_hz + bandwidth_db)
    return replace(
        result,
        noise_floor_dbm=floor_dbm,
        sfdr_db=linearity.sfdr_db(result.iip3_dbm, floor_dbm),
        sfdr_1hz_db=linearity.sfdr_db(result.iip3_dbm, density_dbm_hz),
    )


def _with_frequencies(result: TwoToneResult, options: Options, place: Place) -> TwoToneResult:
    low_hz, high_hz = options.frequency - options.spacing / 2, options.frequency + options.spacing / 2
    if low_hz <= 0:
        raise place.error("--spacing puts the low tone at or below 0 Hz; check its unit and that of --frequency")
    below, above = physics.product_frequencies_hz(low_hz, high_hz)
    return replace(result, fundamental_low_hz=low_hz, fundamental_high_hz=high_hz, im3_low_hz=below, im3_high_hz=above)


def _idle_options(result: TwoToneResult, options: Options, place: Place) -> Iterator[Notice]:
    """Options that changed nothing, each with what it lacks."""
    for_oip3 = "add --gain" if known(result.iip3_dbm) else f"add {_FOR_INTERCEPT}"
    for_sfdr = "SFDR needs IIP3, so add " + ("--gain or --input" if known(result.oip3_dbm) else "--iip3")
    noise_figure = first_known(result.noise_floor_dbm, result.sfdr_1hz_db)
    measured = result.basis in ("measured", "lower bound")
    needs = {
        "im3": (known(result.im3_dbc), "add --fundamental, or --input and --gain"),
        "harmonic": (result.basis == "estimate", "it needs --fundamental, and gives way to --im3"),
        "target": (known(result.target_im3_dbm), for_oip3),
        "want_dbc": (known(first_known(result.max_output_dbm, result.backoff_db)), for_oip3),
        "nf": (known(noise_figure), for_sfdr),
        "noise_density": (known(noise_figure), for_sfdr),
        "noise_floor": (known(result.sfdr_db), for_sfdr),
        "bandwidth": (known(result.noise_floor_dbm), "add --nf or --noise-density"),
        "spacing": (known(result.im3_low_hz), "add --frequency"),
        **dict.fromkeys(("level_error", "generator_dbc"), (measured, "it bears only on a measured IM3 level")),
    }
    for key, (used, remedy) in needs.items():
        if options.has(key) and not used:
            yield place.warning("unused-option", f"{flag(key)} has no effect; {remedy}")
