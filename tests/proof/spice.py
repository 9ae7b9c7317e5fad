"""Circuits in 50 ohms, and the instruments that measure them with ngspice.

A part is a list of netlist lines between the nodes `a` and `b`. It is made of component values, and knows no gain,
noise figure or intercept: those come from measuring it.
"""

import itertools
import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from proof.comparison import db
from support import program

OHMS = 50.0
HZ = 1e9
OMEGA = 2 * math.pi * HZ

_serial = itertools.count()


def resistor(one, other, ohms, kelvin=None):
    """With no temperature it is noiseless. The circuit is at 290 K, and ngspice 39's noise heeds only `dtemp`."""
    noise = "noisy=0" if kelvin is None else f"dtemp={kelvin - 290}"
    return f"R{next(_serial)} {one} {other} {ohms} {noise}"


def pad(series_ohms, kelvin):
    """A matched T of three resistors."""
    shunt_ohms = (OHMS**2 - series_ohms**2) / (2 * series_ohms)
    arms = [("a", series_ohms), ("b", series_ohms), ("0", shunt_ohms)]
    return [resistor("mid", node, ohms, kelvin) for node, ohms in arms]


def amplifier(volts_per_volt, noise_ohms, *, square=0.0, cube=0.0):
    """A matched polynomial. Its noise is that of a resistor which carries no current."""
    polynomial = f"v(g) + {square} * v(g) * v(g) - {cube} * v(g) * v(g) * v(g)"
    return [
        resistor("a", "0", OHMS),
        resistor("a", "g", noise_ohms, 290),
        f"B1 e 0 V = {volts_per_volt} * ({polynomial})",
        resistor("e", "b", OHMS),
    ]


def transistor(siemens, feedback_ohms, gate_farads):
    """A transconductor with shunt feedback: mismatched, not one-way, and with correlated noise at its two ports."""
    return [
        resistor("a", "g", 6, 290),
        f"C1 g 0 {gate_farads}",
        resistor("g", "b", feedback_ohms, 290),
        "C2 g b 0.05p",
        f"G1 b 0 g 0 {siemens}",
        resistor("b", "0", 120, 900),
    ]


def lossy_section(henries, farads, series_ohms, shunt_ohms, kelvin):
    return [
        f"L1 a mid {henries}",
        resistor("mid", "b", series_ohms, kelvin),
        f"C1 b 0 {farads}",
        resistor("b", "0", shunt_ohms, kelvin),
    ]


def line(degrees, one="a", other="b", ohms=OHMS):
    return [f"T{next(_serial)} {one} 0 {other} 0 Z0={ohms} TD={degrees / 360 / HZ}"]


def termination(kelvin):
    """In place of a path: it ends the splitter's port and the combiner's."""
    return [resistor("a", "0", OHMS, kelvin), resistor("b", "0", OHMS, kelvin)]


def placed(part, one, other):
    name = f"part{next(_serial)}"
    return [f".subckt {name} a b", *part, ".ends", f"X{name} {one} {other} {name}"]


def in_series(parts):
    nodes = ["a", *(f"n{number}" for number in range(1, len(parts))), "b"]
    return [text for part, ends in zip(parts, itertools.pairwise(nodes), strict=True) for text in placed(part, *ends)]


def between_wilkinsons(upper, lower, kelvin):
    lines = [resistor("a1", "a2", 2 * OHMS, kelvin), resistor("b1", "b2", 2 * OHMS, kelvin)]
    for common, port in itertools.product("ab", "12"):
        lines += line(90, common, common + port, OHMS * math.sqrt(2))
    return [*lines, *placed(upper, "a1", "b1"), *placed(lower, "a2", "b2")]


def _simulate(circuit, analysis, vectors):
    """The analysis's rows: time or frequency, then the vectors."""
    control = ["set numdgt=16", "set wr_singlescale", *analysis, f"wrdata rows.txt {vectors}", "quit"]
    options = ".options reltol=1e-9 vntol=1e-15 abstol=1e-18 temp=16.85"
    with tempfile.TemporaryDirectory() as folder:
        netlist = "\n".join(["bench", *circuit, options, ".control", *control, ".endc", ".end", ""])
        Path(folder, "bench.cir").write_text(netlist, encoding="ascii")
        command = [program("ngspice"), "-n", "-b", "bench.cir"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60, check=False)
        assert Path(folder, "rows.txt").exists(), done.stdout + done.stderr
        return np.loadtxt(Path(folder, "rows.txt"), ndmin=2)


def _driven(part, ends=("in", "out"), source_k=290, source_ohms=OHMS):
    """The part between a source of 2 V, which sends a wave of 1 V into 50 ohms, and a noiseless load."""
    source_ohms = complex(source_ohms)
    return [
        "Vs emf 0 dc 0 ac 2",
        f"Rsource emf mid {source_ohms.real} dtemp={source_k - 290}",
        # At one frequency, a negative inductance serves as a capacitor.
        f"Ls mid in {source_ohms.imag / OMEGA}" if source_ohms.imag else "Vshort mid in 0",
        *placed(part, *ends),
        resistor("out", "0", OHMS),
    ]


def _waves(part, ends=("in", "out")):
    """The reflected and the transmitted wave."""
    row = _simulate(_driven(part, ends), [f"ac lin 1 {HZ} {HZ}"], "v(in) v(out)")[0]
    return complex(*row[1:3]) - 1, complex(*row[3:5])


def _noise_volts(part, **source):
    """The density at the load: all of it, and the part that comes from the source."""
    analysis = [f"noise v(out) Vs lin 2 {HZ} {2 * HZ} 1", "setplot noise1"]
    return _simulate(_driven(part, **source), analysis, "onoise_spectrum onoise_rsource")[0, 1:]


def gain_db(part):
    return db(abs(_waves(part)[1]) ** 2)


def noise_figure_db(part, source_ohms=OHMS):
    """By its definition: all the output noise, over what a source at 290 K contributes."""
    total, from_source = _noise_volts(part, source_ohms=source_ohms)
    return db((total / from_source) ** 2)


def output_noise_dbm_hz(part, source_k):
    return _dbm(_noise_volts(part, source_k=source_k)[0])


def touchstone(part, *, noisy):
    """The text of a file, as a network analyser and a source-pull bench would give it."""
    (s11, s21), (s22, s12) = _waves(part), _waves(part, ("out", "in"))
    rows = ["# Hz S RI R 50", f"{HZ} " + " ".join(f"{s.real} {s.imag}" for s in (s11, s21, s12, s22))]
    if noisy:
        rows.append(f"{HZ} " + " ".join(map(str, _noise_parameters(part))))
    return "\n".join(rows) + "\n"


def _noise_parameters(part):
    """Lane's fit to the noise figures at four source admittances (Proc. IEEE 57, 1969)."""
    sources_ohms = np.array([50, 20, 40 + 40j, 80 - 30j])
    factors = [10 ** (noise_figure_db(part, ohms) / 10) for ohms in sources_ohms]
    g, b = (OHMS / sources_ohms).real, (OHMS / sources_ohms).imag
    offset, rn, c, d = np.linalg.solve(np.column_stack([g**0, g + b**2 / g, 1 / g, b / g]), factors)
    root = math.sqrt(4 * rn * c - d**2)
    best = complex(root, -d) / (2 * rn)
    reflection = (1 - best) / (1 + best)
    return db(offset + root), abs(reflection), np.angle(reflection, deg=True), rn


def two_tone_dbm(part, tone_dbm):
    """The output's level at each whole number of MHz, for tones at 4 and 5 MHz."""
    emf = 2 * math.sqrt(2 * OHMS * 10 ** (tone_dbm / 10) / 1e3)
    sources = [f"V1 one 0 sin(0 {emf} 4e6)", f"V2 two one sin(0 {emf} 5e6)", resistor("two", "in", OHMS)]
    circuit = [*sources, *placed(part, "in", "out"), resistor("out", "0", OHMS)]
    seconds, volts = _simulate(circuit, ["tran 10n 1u"], "v(out)").T
    # A fit at the simulator's own time steps, since interpolating to even ones would bury the products.
    angles = 2e6 * math.pi * np.outer(seconds, np.arange(26))
    cosines, sines = np.split(np.linalg.lstsq(np.hstack([np.cos(angles), np.sin(angles)]), volts)[0], 2)
    return [_dbm(max(peak, 1e-30) / math.sqrt(2)) for peak in np.hypot(cosines, sines)]


def _dbm(rms_volts):
    return db(1e3 * rms_volts**2 / OHMS)
