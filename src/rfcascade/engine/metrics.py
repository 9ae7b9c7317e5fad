"""The table of figures. A function with its `@_metric` row shows in JSON, tables, requirements, sweeps and diffs."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce

import numpy as np

from rfcascade import units
from rfcascade.engine.cut import Better, Cut, Metric
from rfcascade.engine.evaluation import Evaluation
from rfcascade.physics import linearity, link, noise
from rfcascade.physics.decibels import Array, to_db

Formula = Callable[[Cut], Array]

METRICS: dict[str, Metric] = {}
_FORMULAS: dict[str, Formula] = {}
#: The figures that stand for a chain in summaries.
HEADLINE = ("gain_db", "nf_db", "iip3_dbm", "oip3_dbm", "ip1db_dbm", "op1db_dbm", "noise_floor_dbm", "sfdr_db")


def cut(evaluation: Evaluation, position: int | None = None) -> Cut:
    """The figures of the chain cut after a stage; with no position, those of the system."""
    return Cut(evaluation, evaluation.plan.target if position is None else position, _FORMULAS)


def _metric(label: str, unit: units.Unit, better: Better = None) -> Callable[[Formula], Formula]:
    def register(formula: Formula) -> Formula:
        key = formula.__name__
        METRICS[key], _FORMULAS[key] = Metric(key, label, unit, better), formula
        return formula

    return register


@_metric("Gain", units.DB)
def gain_db(c: Cut) -> Array:
    return c.evaluation.signal.gain_db[c.position]


@_metric("Gain due to mismatch", units.DB)
def mismatch_db(c: Cut) -> Array:
    return c["gain_db"] - c.evaluation.matched.gain_db[c.position]


@_metric("Output frequency", units.HZ)
def frequency_hz(c: Cut) -> Array:
    output_hz = c.evaluation.tuning.output_hz[c.position]
    return c.known(None, "input.frequency, and 'lo' or 'if' on each mixer") if output_hz is None else output_hz


@_metric("DC power", units.WATT, "lower")
def dc_power_w(c: Cut) -> Array:
    return c.known(c.evaluation.dc_power_w(c.position), "'dc_power' on a stage")


@_metric("Noise figure", units.DB, "lower")
def nf_db(c: Cut) -> Array:
    return noise.noise_figure_db(c["noise_temperature_k"])


@_metric("Noise temperature", units.KELVIN, "lower")
def noise_temperature_k(c: Cut) -> Array:
    return c.evaluation.noise.temperature_k(c.position)


@_metric("System temperature", units.KELVIN, "lower")
def system_temperature_k(c: Cut) -> Array:
    evaluation = c.evaluation
    source_k = evaluation.cast(evaluation.source.temperature_k)
    system_k = source_k + c["noise_temperature_k"]
    if evaluation.noise.image_k:
        system_k = system_k + (source_k - noise.T0) * evaluation.noise.image_gain[c.position]
        if np.any(system_k < 0):
            mixer = evaluation.chain.stages[next(iter(evaluation.noise.image_k))]
            message = "a single-sideband noise figure under 3 dB needs image rejection, or the noise comes out negative"
            raise mixer.error("image", f"{message}; write 'nf_dsb' if that is meant, or add 'image_rejection'")
    return system_k


@_metric("Noise density", units.DBM_HZ, "lower")
def noise_density_dbm_hz(c: Cut) -> Array:
    return noise.noise_density_dbm_hz(c["system_temperature_k"])


@_metric("Noise floor", units.DBM, "lower")
def noise_floor_dbm(c: Cut) -> Array:
    return noise.in_bandwidth_db(c["noise_density_dbm_hz"], c.setting("input.bandwidth"))


@_metric("Sensitivity", units.DBM, "lower")
def sensitivity_dbm(c: Cut) -> Array:
    if c.has("link.required_ebn0"):
        per_bit_dbm = noise.in_bandwidth_db(c["noise_density_dbm_hz"], c.setting("link.data_rate"))
        return per_bit_dbm + c.setting("link.required_ebn0")
    return c["noise_floor_dbm"] + c.setting("input.required_snr")


@_metric("Output noise", units.DBM)
def output_noise_dbm(c: Cut) -> Array:
    return c["noise_floor_dbm"] + c["gain_db"]


@_metric("Noise above the ADC's", units.DB, "higher")
def adc_noise_margin_db(c: Cut) -> Array:
    evaluation = c.evaluation
    if (converter := evaluation.last_converter[c.position]) is None:
        return c.known(None, "a stage with 'type: adc'")
    own_k = evaluation.noise.terms[converter]
    return to_db(np.maximum(cut(evaluation, converter)["system_temperature_k"] - own_k, 0)) - to_db(own_k)


@_metric("IIP3", units.DBM, "higher")
def iip3_dbm(c: Cut) -> Array:
    return c.point_dbm(c.evaluation.third_order.total(c.position), "'iip3' or 'oip3'")


@_metric("OIP3", units.DBM, "higher")
def oip3_dbm(c: Cut) -> Array:
    return c["iip3_dbm"] + c["gain_db"]


@_metric("IIP2", units.DBM, "higher")
def iip2_dbm(c: Cut) -> Array:
    products = [total for each in c.evaluation.second_order if (total := each.total(c.position)) is not None]
    return 2 * c.point_dbm(reduce(np.maximum, products) if products else None, "'iip2' or 'oip2'")


@_metric("OIP2", units.DBM, "higher")
def oip2_dbm(c: Cut) -> Array:
    return c["iip2_dbm"] + c["gain_db"]


@_metric("Input P1dB", units.DBM, "higher")
def ip1db_dbm(c: Cut) -> Array:
    return c.point_dbm(c.evaluation.compression.total(c.position), "'ip1db' or 'op1db'")


@_metric("Output P1dB", units.DBM, "higher")
def op1db_dbm(c: Cut) -> Array:
    return c["ip1db_dbm"] + linearity.p1db_gain_db(c["gain_db"])


@_metric("SFDR", units.DB, "higher")
def sfdr_db(c: Cut) -> Array:
    return linearity.sfdr_db(c["iip3_dbm"], c["noise_floor_dbm"])


@_metric("SFDR in 1 Hz", units.DB, "higher")
def sfdr_1hz_db(c: Cut) -> Array:
    return linearity.sfdr_db(c["iip3_dbm"], c["noise_density_dbm_hz"])


@_metric("Second-order SFDR", units.DB, "higher")
def sfdr2_db(c: Cut) -> Array:
    return linearity.sfdr_db(c["iip2_dbm"], c["noise_floor_dbm"], order=2)


def ceiling_dbm(c: Cut) -> Array:
    """The input level at which the chain compresses by 1 dB or a converter clips, whichever comes first."""
    full_scale_dbm = c.evaluation.full_scale_dbm.get(c.position)
    if full_scale_dbm is None:
        return c["ip1db_dbm"]
    if c.evaluation.compression.total(c.position) is None:
        return full_scale_dbm
    return np.minimum(c["ip1db_dbm"], full_scale_dbm)


@_metric("Dynamic range", units.DB, "higher")
def dynamic_range_db(c: Cut) -> Array:
    return ceiling_dbm(c) - c["noise_floor_dbm"]


@_metric("Input power", units.DBM)
def input_power_dbm(c: Cut) -> Array:
    return c.known(c.evaluation.source.power_dbm, "input.power")


@_metric("Output power", units.DBM)
def output_power_dbm(c: Cut) -> Array:
    return c["input_power_dbm"] + c["gain_db"]


@_metric("Compressed output", units.DBM)
def compressed_output_dbm(c: Cut) -> Array:
    return c["output_power_dbm"] - c["compression_db"]


@_metric("SNR", units.DB, "higher")
def snr_db(c: Cut) -> Array:
    return c["input_power_dbm"] - c["noise_floor_dbm"]


@_metric("Margin", units.DB, "higher")
def margin_db(c: Cut) -> Array:
    return c["input_power_dbm"] - c["sensitivity_dbm"]


@_metric("IM3 at the output", units.DBM, "lower")
def im3_dbm(c: Cut) -> Array:
    return linearity.im3_dbm(c["output_power_dbm"], c["oip3_dbm"])


@_metric("IM3 suppression", units.DBC, "higher")
def im3_dbc(c: Cut) -> Array:
    return c["output_power_dbm"] - c["im3_dbm"]


@_metric("Headroom", units.DB, "higher")
def headroom_db(c: Cut) -> Array:
    return ceiling_dbm(c) - c["input_power_dbm"]


@_metric("Compression", units.DB, "lower")
def compression_db(c: Cut) -> Array:
    return linearity.compression_db(c["input_power_dbm"], c["ip1db_dbm"])


@_metric("ADC headroom", units.DB, "higher")
def adc_headroom_db(c: Cut) -> Array:
    full_scale_dbm = c.known(c.evaluation.full_scale_dbm.get(c.position), "a stage with 'type: adc'", math.inf)
    return full_scale_dbm - c["input_power_dbm"]


@_metric("EIRP", units.DBM)
def eirp_dbm(c: Cut) -> Array:
    return c.known(c.evaluation.source.eirp_dbm, "link.transmitter")


@_metric("Path loss", units.DB, "lower")
def path_loss_db(c: Cut) -> Array:
    return c.known(c.evaluation.source.path_loss_db, "link.distance or link.path_loss")


@_metric("G/T", units.DB_K, "higher")
def g_over_t_db(c: Cut) -> Array:
    return c.setting("link.antenna.gain") - to_db(c["system_temperature_k"])


@_metric("C/N0", units.DB_HZ, "higher")
def cn0_dbhz(c: Cut) -> Array:
    return c["input_power_dbm"] - c["noise_density_dbm_hz"]


@_metric("Eb/N0", units.DB, "higher")
def ebn0_db(c: Cut) -> Array:
    return c["cn0_dbhz"] - to_db(c.setting("link.data_rate"))


@_metric("Range", units.METRE, "higher")
def range_m(c: Cut) -> Array:
    return link.range_m(c.setting("link.distance"), c["margin_db"])


#: The figures of one interferer scenario.
SCENARIO_METRICS = {
    metric.key: metric
    for metric in (
        Metric("effective_iip3_dbm", "Effective IIP3", units.DBM, "higher"),
        Metric("im3_input_dbm", "IM3 in the channel", units.DBM, "lower"),
        Metric("im2_input_dbm", "IM2 in the channel", units.DBM, "lower"),
        Metric("half_if_dbm", "Half-IF spur", units.DBM, "lower"),
        Metric("reciprocal_mixing_dbm", "Reciprocal mixing", units.DBM, "lower"),
        Metric("image_dbm", "Image response", units.DBM, "lower"),
        Metric("co_channel_dbm", "Tones in the channel", units.DBM, "lower"),
        Metric("desense_db", "Desense", units.DB, "lower"),
        Metric("sinr_db", "SINR", units.DB, "higher"),
        Metric("headroom_db", "Headroom", units.DB, "higher"),
    )
}
