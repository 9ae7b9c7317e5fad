"""The plain cascade in a spreadsheet's language.

A formula names its cells in braces: `{gain_db}` is a stage's own gain, `{cum_gain_db}` the gain up to it,
`{prev_gain_db}` the gain ahead of it, and `{sys_gain_db}` the system's. A test recalculates them against the engine.
"""

from __future__ import annotations

import re

from rfcascade.physics.noise import BOLTZMANN, T0
from rfcascade.reporting.workbook.cells import NOTHING, UNKNOWN

_NAMED = re.compile(r"\{(\w+)\}")
#: Products add as voltages, or as their squares.
_EXPONENT = 'IF({intermod}="power",2,1)'


def names_in(formula: str) -> list[str]:
    return list(dict.fromkeys(_NAMED.findall(formula)))


def _given(formula: str, otherwise: str = NOTHING) -> str:
    """The formula where every cell that it needs holds a number. An empty gain is 0 dB, as in a chain file."""
    needed = [f"{{{name}}}" for name in names_in(formula) if name not in ("gain_db", "prev_gain_db", "intermod")]
    test = f"ISNUMBER({needed[0]})" if len(needed) == 1 else f"COUNT({','.join(needed)})={len(needed)}"
    return f'IF({test},{formula},"{otherwise}")'


def _noise_figure(temperature: str) -> str:
    return _given(f"10*LOG10(1+{{{temperature}}}/{T0:g})", UNKNOWN)


#: Each of a stage's own figures from the other of its pair.
OWN = {
    "nf_db": _noise_figure("noise_temperature_k"),
    "noise_temperature_k": _given(f"{T0:g}*(10^({{nf_db}}/10)-1)", UNKNOWN),
    "iip3_dbm": _given("{oip3_dbm}-{gain_db}"),
    "oip3_dbm": _given("{iip3_dbm}+{gain_db}"),
    "iip2_dbm": _given("{oip2_dbm}-{gain_db}"),
    "oip2_dbm": _given("{iip2_dbm}+{gain_db}"),
    "ip1db_dbm": _given("{op1db_dbm}-{gain_db}+1"),
    "op1db_dbm": _given("{ip1db_dbm}+{gain_db}-1"),
}
THERMAL_NOISE = (
    f'IF({{gain_db}}>0,"{UNKNOWN}",(10^(-{{gain_db}}/10)-1)*IF(ISNUMBER({{physical_k}}),{{physical_k}},{T0:g}))'
)


def _noise_term(*, folded: bool) -> str:
    return "{noise_temperature_k}/10^({prev_gain_db}/10)" + ("/2" if folded else "")


def _reciprocal_sum(key: str, exponent: str, *, afresh: bool) -> str:
    own, before = f"{{{key}}}", f"{{prev_{key}}}"
    if afresh:
        return _given(f"{own}-{{prev_gain_db}}")
    terms = f"10^(-{exponent}*{before}/10)+10^(-{exponent}*({own}-{{prev_gain_db}})/10)"
    both = f"-10*LOG10({terms})/({exponent})".replace("-1*", "-").removesuffix("/(1)")
    return f"IF(ISNUMBER({own}),IF(ISNUMBER({before}),{both},{own}-{{prev_gain_db}}),{before})"


def cumulative(*, first: bool, folded: bool, direct: bool) -> dict[str, str]:
    """The figures of the chain cut after a row. `direct` marks a direct conversion, and `folded` what is behind it."""
    noise = _noise_term(folded=folded)
    return {
        "gain_db": "{prev_gain_db}+{gain_db}",
        "nf_db": _noise_figure("cum_noise_temperature_k"),
        "noise_temperature_k": _given(noise if first else f"{{prev_noise_temperature_k}}+{noise}", UNKNOWN),
        "iip3_dbm": _reciprocal_sum("iip3_dbm", _EXPONENT, afresh=first),
        "iip2_dbm": _reciprocal_sum("iip2_dbm", f"{_EXPONENT}/2", afresh=first or direct),
        "ip1db_dbm": _reciprocal_sum("ip1db_dbm", "1", afresh=first),
        "output_power_dbm": _given("{power_dbm}+{cum_gain_db}"),
    }


def shares(*, folded: bool) -> dict[str, str]:
    noise = f"{_noise_term(folded=folded)}/{{sys_noise_temperature_k}}"
    linearity = f"10^({_EXPONENT}*({{sys_iip3_dbm}}+{{prev_gain_db}}-{{iip3_dbm}})/10)"
    return {
        "noise": f'IF(N({{sys_noise_temperature_k}})>0,{noise},"{NOTHING}")',
        "linearity": f'IF(ISNUMBER({{sys_iip3_dbm}}),IF(ISNUMBER({{iip3_dbm}}),{linearity},0),"{NOTHING}")',
    }


_SOURCE_K = f"IF(ISNUMBER({{source_k}}),{{source_k}},{T0:g})"
#: The system's figures, each after those that it needs. `{cum_...}` is the last row here.
SYSTEM = {
    "gain_db": "{cum_gain_db}",
    "nf_db": "{cum_nf_db}",
    "noise_temperature_k": "{cum_noise_temperature_k}",
    "system_temperature_k": (
        f'IF(ISNUMBER({{sys_noise_temperature_k}}),{_SOURCE_K}+{{sys_noise_temperature_k}},"{UNKNOWN}")'
    ),
    "noise_density_dbm_hz": (
        f'IF(N({{sys_system_temperature_k}})>0,10*LOG10({BOLTZMANN:.6E}*{{sys_system_temperature_k}})+30,"{NOTHING}")'
    ),
    "noise_floor_dbm": _given("{sys_noise_density_dbm_hz}+10*LOG10({bandwidth_hz})"),
    "sensitivity_dbm": _given("{sys_noise_floor_dbm}+{required_snr_db}"),
    "output_noise_dbm": _given("{sys_noise_floor_dbm}+{sys_gain_db}"),
    "iip3_dbm": "{cum_iip3_dbm}",
    "oip3_dbm": _given("{sys_iip3_dbm}+{sys_gain_db}"),
    "iip2_dbm": "{cum_iip2_dbm}",
    "oip2_dbm": _given("{sys_iip2_dbm}+{sys_gain_db}"),
    "ip1db_dbm": "{cum_ip1db_dbm}",
    "op1db_dbm": _given("{sys_ip1db_dbm}+{sys_gain_db}-1"),
    "sfdr_db": _given("2/3*({sys_iip3_dbm}-{sys_noise_floor_dbm})"),
    "sfdr_1hz_db": _given("2/3*({sys_iip3_dbm}-{sys_noise_density_dbm_hz})"),
    "sfdr2_db": _given("({sys_iip2_dbm}-{sys_noise_floor_dbm})/2"),
    "dynamic_range_db": _given("{sys_ip1db_dbm}-{sys_noise_floor_dbm}"),
    "output_power_dbm": "{cum_output_power_dbm}",
    "snr_db": _given("{power_dbm}-{sys_noise_floor_dbm}"),
    "margin_db": _given("{power_dbm}-{sys_sensitivity_dbm}"),
    "im3_dbm": _given("3*{sys_output_power_dbm}-2*{sys_oip3_dbm}"),
    "im3_dbc": _given("{sys_output_power_dbm}-{sys_im3_dbm}"),
    "cn0_dbhz": _given("{power_dbm}-{sys_noise_density_dbm_hz}"),
    "headroom_db": _given("{sys_ip1db_dbm}-{power_dbm}"),
}
