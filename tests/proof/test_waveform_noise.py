"""The engine against Gaussian noise sent through sampled stages.

A channel holds 41,000 bins, so a measured noise power has a standard deviation of 0.02 dB.
"""

from proof.comparison import Case, agree, chain_of, db, scenario
from proof.waveform import MHZ, Bench, in_series

WITHIN_DB = 0.1
RF, LO, IF, WIDTH = 150, 110, 40, 10
SIGNAL_DBM = -45


def noisy_bench(seed):
    return Bench(rate_mhz=512, samples=2**21, seed=seed)


def figure_db(kelvin):
    """The definition of a noise figure, for a stage that adds white noise of this temperature at its input."""
    return db((290 + kelvin) / 290)


def amplifier(bench, gain_db, kelvin):
    """A block and its stage, as are the two below."""
    return bench.amplifier(gain_db, kelvin=kelvin), {"gain": gain_db, "nf": figure_db(kelvin)}


def mixer(bench, lo_mhz, kelvin, image="computed", wander=0):
    """Its own noise enters in both sidebands, which is what a double-sideband figure states."""
    block = in_series([bench.amplifier(0, kelvin=kelvin), bench.mixer(lo_mhz, -6, wander=wander)])
    return block, {"type": "mixer", "loss": 6, "nf_dsb": figure_db(kelvin), "lo": lo_mhz * MHZ, "image": image}


def filter_(bench, low_mhz, high_mhz, order, kelvin=290):
    block = bench.passive(bench.response(low_mhz, high_mhz, order) * 10 ** (-2 / 20), kelvin)
    stage = {"type": "filter", "loss": 2, "passband": [low_mhz * MHZ, high_mhz * MHZ], "order": order}
    return block, stage | {"ambient": f"{kelvin} K"}


def snr_case(bench, pairs, out_mhz, source_k=290, *, in_mhz=RF):
    """A tone and the source's noise go in together. An output at 0 MHz is one of I and Q, and half as wide."""
    blocks, stages = zip(*pairs, strict=True)
    offset_mhz = 0 if out_mhz else 1
    output = in_series(blocks)(bench.tones((in_mhz + offset_mhz, SIGNAL_DBM)) + bench.thermal(source_k))
    noise_dbm = bench.level_dbm(output, out_mhz, WIDTH, without_mhz=out_mhz + offset_mhz)
    source = {"frequency": in_mhz * MHZ, "bandwidth": WIDTH * MHZ, "power": SIGNAL_DBM, "noise_temperature": source_k}
    measured = {"snr_db": bench.level_dbm(output, out_mhz + offset_mhz) - noise_dbm, "output_noise_dbm": noise_dbm}
    return Case(chain_of(stages, input=source), measured)


def test_image_noise():
    bench = noisy_bench(1)
    lna = amplifier(bench, 15, 80)
    cases = [
        snr_case(bench, [lna, mixer(bench, LO, 600)], IF),
        snr_case(bench, [lna, filter_(bench, 90, 250, 2, 350), mixer(bench, LO, 600)], IF, source_k=30),
        # Behind a steep filter the image band is a termination at 290 K, as the single-sideband figure assumes.
        snr_case(bench, [filter_(bench, 130, 173, 5), mixer(bench, LO, 200, "filtered")], IF, source_k=30),
    ]
    agree("Waveform, image noise", cases, within_db=WITHIN_DB)


def test_image_noise_of_an_up_conversion_and_of_two_conversions():
    bench = noisy_bench(2)
    lna, (block, stage) = amplifier(bench, 12, 80), mixer(bench, 50, 400)
    upwards = [lna, filter_(bench, 0, 130, 2), (block, stage | {"product": "sum"})]
    twice = [lna, filter_(bench, 85, 250, 2), mixer(bench, LO, 400), filter_(bench, 24, 66, 2)]
    twice += [amplifier(bench, 10, 300), mixer(bench, 55, 900)]
    cases = [snr_case(bench, upwards, 90, 2000, in_mhz=40), snr_case(bench, twice, 15, 50)]
    agree("Waveform, image noise of a sum and of two mixers", cases, within_db=WITHIN_DB)


def test_direct_conversion_halves_the_noise_of_later_stages():
    bench = noisy_bench(3)
    pairs = [amplifier(bench, 10, 80), mixer(bench, RF, 900, "wanted"), amplifier(bench, 20, 3000)]
    agree("Waveform, direct conversion's noise", [snr_case(bench, pairs, 0, 100)], within_db=WITHIN_DB)


def test_a_quantiser_is_an_adc_with_as_many_effective_bits():
    bench = noisy_bench(4)
    stage = {"type": "adc", "full_scale": "2 Vpp", "enob": 10, "sample_rate": bench.rate_mhz * MHZ}
    # The amplifier's noise is a third of a step, enough to make the rounding error white.
    case = snr_case(bench, [amplifier(bench, 37, 200), (bench.quantiser(10, 2), stage)], RF)
    agree("Waveform, quantiser", [case], within_db=WITHIN_DB)


def test_noise_of_three_unequal_paths_recombined():
    bench = noisy_bench(5)
    paths, stages = [], [{"name": "Split", "type": "splitter", "ways": 3}]
    for name, gain_db, kelvin, degrees in [("A", 12, 60, 0), ("B", 6, 200, 70), ("C", 15, 100, -50)]:
        block, stage = amplifier(bench, gain_db, kelvin)
        paths.append(in_series([block, bench.shifter(degrees)]))
        stages.append(stage | {"name": name, "from": "Split", "phase": degrees})
    stages.append({"type": "combiner", "ways": 3, "from": ["A", "B", "C"]})
    chain, measured = snr_case(bench, [(bench.recombined(paths, 400), {})], RF, 100)
    case = Case(chain | chain_of(stages, ambient="400 K"), measured)
    agree("Waveform, noise of recombined paths", [case], within_db=WITHIN_DB)


def test_reciprocal_mixing_and_desense():
    bench, blocker = noisy_bench(6), (RF + 60, -16)
    block, stage = mixer(bench, LO, 600, wander=bench.wander(-105, up_to_mhz=70))
    stage["phase_noise"] = {1 * MHZ: -105, 100 * MHZ: -145}
    blocks, stages = zip(filter_(bench, 115, 195, 2), amplifier(bench, 12, 80), (block, stage), strict=True)
    receiver = in_series(blocks)
    floor_dbm = bench.level_dbm(receiver(bench.thermal(290)), IF, WIDTH)
    raised_dbm = bench.level_dbm(receiver(bench.tones(blocker) + bench.thermal(290)), IF, WIDTH)
    added_dbm = db(10 ** (raised_dbm / 10) - 10 ** (floor_dbm / 10))
    measured = {
        "desense_db": raised_dbm - floor_dbm,
        "reciprocal_mixing_dbm": added_dbm - bench.gain_db(receiver, RF, IF, SIGNAL_DBM),
    }
    interferers = [{"name": "Blocker", "tones": [{"frequency": blocker[0] * MHZ, "power": blocker[1]}]}]
    chain = chain_of(stages, input={"frequency": RF * MHZ, "bandwidth": WIDTH * MHZ}, interferers=interferers)
    agree("Waveform, reciprocal mixing", [Case(chain, measured)], within_db=WITHIN_DB, figures=scenario)


def test_a_second_mixers_image_may_be_the_first_ones_other_product():
    """The first IF is a sum, at 130 MHz. The second image, at 30 MHz, is a difference: of 70 MHz and of 130 MHz."""
    bench = noisy_bench(7)
    block, stage = mixer(bench, 100, 300)
    pairs = [amplifier(bench, 15, 80), filter_(bench, 0, 180, 8), (block, stage | {"product": "sum"})]
    case = snr_case(bench, [*pairs, mixer(bench, 80, 300)], 50, in_mhz=30)
    agree("Waveform, image noise through the other product", [case], within_db=WITHIN_DB)
