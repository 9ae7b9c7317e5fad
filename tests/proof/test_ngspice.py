"""The engine against ngspice. Each part is measured alone for its data sheet, and then the whole circuit is."""

import numpy as np
import pytest
from proof import spice
from proof.comparison import Case, agree, chain_of

WITHIN_DB = 0.01
TONE_DBM = -43


def random_pad(rng, kelvin):
    """A part, and its stage. The engine is told a pad's loss, but never its noise."""
    part = spice.pad(rng.uniform(2, 25), kelvin)
    return part, {"loss": -spice.gain_db(part)}


def random_amplifier(rng):
    part = spice.amplifier(rng.uniform(3, 9), rng.uniform(2, 60))
    return part, {"gain": spice.gain_db(part), "nf": spice.noise_figure_db(part)}


def noise_case(parts, stages, source_k=290, **top):
    circuit = spice.in_series(parts)
    measured = {
        "gain_db": spice.gain_db(circuit),
        "nf_db": spice.noise_figure_db(circuit),
        "output_noise_dbm": spice.output_noise_dbm_hz(circuit, source_k),
    }
    source = {"frequency": spice.HZ, "bandwidth": "1 Hz", "noise_temperature": source_k}
    return Case(chain_of(stages, input=source, **top), measured)


def test_pads_and_amplifiers_at_290_k():
    rng, cases = np.random.default_rng(1), []
    for layout in ("pp", "pap", "apa", "papapa"):
        pairs = [random_pad(rng, 290) if kind == "p" else random_amplifier(rng) for kind in layout]
        cases.append(noise_case(*zip(*pairs, strict=True)))
    agree("ngspice, noise at 290 K", cases, within_db=WITHIN_DB)


def test_hot_and_cold_pads_and_sources():
    rng, cases = np.random.default_rng(2), []
    for ambient_k, own_k, source_k in [(358.15, 358.15, 290), (233.15, 400, 50), (77, 4, 10), (300, 20, 5000)]:
        first, stage = random_pad(rng, own_k)
        pairs = [(first, stage | {"ambient": f"{own_k} K"}), random_pad(rng, ambient_k), random_amplifier(rng)]
        pairs += [random_pad(rng, ambient_k), random_amplifier(rng)]
        cases.append(noise_case(*zip(*pairs, strict=True), source_k, ambient=f"{ambient_k} K"))
    agree("ngspice, noise away from 290 K", cases, within_db=WITHIN_DB)


@pytest.mark.parametrize(("order", "term", "products_mhz"), [(3, "cube", (3, 6)), (2, "square", (1, 9))])
def test_two_tones_through_polynomial_stages(order, term, products_mhz):
    def measure(part):
        levels_dbm = spice.two_tone_dbm(part, TONE_DBM)
        tone_dbm, product_dbm = levels_dbm[4], max(levels_dbm[mhz] for mhz in products_mhz)
        # Where the two lines meet, with slopes of 1 and `order`.
        rise_db = (tone_dbm - product_dbm) / (order - 1)
        found = {f"iip{order}_dbm": TONE_DBM + rise_db, f"oip{order}_dbm": tone_dbm + rise_db}
        return found | {"gain_db": tone_dbm - TONE_DBM} | ({"im3_dbm": product_dbm} if order == 3 else {})

    rng, cases = np.random.default_rng(order), []
    for amplifiers in (1, 2, 3, 3):
        pairs = []
        for _ in range(amplifiers):
            part = spice.amplifier(rng.uniform(3, 7), 10, **{term: rng.uniform(0.02, 0.5)})
            alone = measure(part)
            pairs += [(part, {"gain": alone["gain_db"], f"iip{order}": alone[f"iip{order}_dbm"]}), random_pad(rng, 290)]
        parts, stages = zip(*pairs, strict=True)
        cases.append(Case(chain_of(stages, input={"power": TONE_DBM}), measure(spice.in_series(parts))))
    agree(f"ngspice, two tones, order {order}", cases, within_db=WITHIN_DB)


def test_mismatched_circuits_from_their_touchstone_files(tmp_path):
    rng, cases = np.random.default_rng(4), []

    def random_part(kind, kelvin):
        if kind == "a":
            return random_amplifier(rng)
        if kind == "t":
            part = spice.transistor(*rng.uniform([0.04, 300, 0.5e-12], [0.12, 900, 2e-12]))
        else:
            part = spice.lossy_section(*rng.uniform([2e-9, 1e-12, 1, 200], [12e-9, 5e-12, 15, 2000]), kelvin)
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.s2p"
        path.write_text(spice.touchstone(part, noisy=kind == "t"), encoding="ascii")
        return part, {"touchstone": str(path)}

    for layout, kelvin in [("lll", 290), ("lla", 77), ("ltla", 358), ("alttl", 233)]:
        pairs = [random_part(kind, kelvin) for kind in layout]
        cases.append(noise_case(*zip(*pairs, strict=True), 100, ambient=f"{kelvin} K"))
    agree("ngspice, mismatched circuits", cases, within_db=WITHIN_DB)


def test_unequal_paths_between_wilkinson_dividers():
    rng, cases = np.random.default_rng(5), []

    def random_path(name, kelvin):
        (pad, loss), (amplifier, figures) = random_pad(rng, kelvin), random_amplifier(rng)
        degrees = rng.uniform(10, 100)
        stages = [{"name": f"{name} pad", "from": "Split", "phase": -degrees, **loss}, {"name": name, **figures}]
        return spice.in_series([pad, spice.line(degrees), amplifier]), stages

    for kelvin, names in [(290, "AB"), (77, "AB"), (400, "AB"), (350, "A")]:
        paths = [random_path(name, kelvin) for name in names]
        arms = [part for part, _ in paths] + [spice.termination(kelvin)] * (2 - len(paths))
        last, last_stage = random_amplifier(rng)
        stages = [
            {"name": "Split", "type": "splitter", "ways": 2},
            *(stage for _, path in paths for stage in path),
            {"type": "combiner", "ways": 2, "from": list(names)},
            last_stage,
        ]
        cases.append(noise_case([spice.between_wilkinsons(*arms, kelvin), last], stages, ambient=f"{kelvin} K"))
    agree("ngspice, Wilkinson split and recombine", cases, within_db=WITHIN_DB)
