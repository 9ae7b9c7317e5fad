"""The engine against tones sent through sampled stages. Each stage's intercept is measured on that stage alone."""

import math

import numpy as np
import pytest
from proof.comparison import Case, agree, chain_of, db, scenario
from proof.two_tone import (
    BENCH,
    IF,
    LO,
    RF,
    TONE_DBM,
    amplifier,
    compression_point_dbm,
    filter_,
    intercept_dbm,
    interferer_case,
    mixer,
    superhet,
)
from proof.waveform import MHZ, in_series

WITHIN_DB = 0.01


@pytest.mark.parametrize("order", [3, 2])
def test_polynomial_stages_in_series(order):
    rng, cases = np.random.default_rng(order), []
    for length in (2, 3, 4, 4):
        blocks, stages = zip(*(amplifier(rng, order) for _ in range(length)), strict=True)
        cases.append(Case(chain_of(stages), {f"iip{order}_dbm": intercept_dbm(in_series(blocks), order)}))
    agree(f"Waveform, IM{order} in series", cases, within_db=WITHIN_DB)


@pytest.mark.parametrize(("order", "product_mhz"), [(3, RF - 7), (2, 7)])
def test_the_power_sum_is_the_mean_over_the_phase_between_products(order, product_mhz):
    rng = np.random.default_rng(20 + order)
    (first, ahead), (last, behind) = amplifier(rng, order), amplifier(rng, order)
    all_passes = [BENCH.passive(np.where(BENCH.mhz == product_mhz, turn, 1)) for turn in (1, 1j, -1, -1j)]
    points_dbm = [intercept_dbm(in_series([first, each, last]), order, product_mhz=product_mhz) for each in all_passes]
    # A product's power falls by `order` - 1 dB for each dB of intercept.
    mean_dbm = -db(np.mean(10 ** (-np.array(points_dbm) * (order - 1) / 10))) / (order - 1)
    case = Case(chain_of([ahead, behind], intermod="power"), {f"iip{order}_dbm": mean_dbm})
    agree(f"Waveform, IM{order} as a power sum", [case], within_db=WITHIN_DB)


def test_filters_from_their_poles():
    cases = []
    for edges_mhz in [(380, 420), (100, 700), (0, 410), (390, math.inf)]:
        for order, ripple_db in [(1, None), (4, None), (3, 0.1), (4, 1.0)]:
            block, stage = filter_(*edges_mhz, order, ripple_db, phase=True)
            for mhz in (90, 380, 404, 470):
                measured = {"gain_db": BENCH.gain_db(block, mhz)}
                cases.append(Case(chain_of([stage], input={"frequency": mhz * MHZ}), measured))
    agree("Waveform, filter responses", cases, within_db=WITHIN_DB)


def test_selectivity_ahead_of_each_stage_lowers_im3():
    rng, cases = np.random.default_rng(4), []
    for lo_mhz in (LO, RF + IF):
        for tones in ([(411, -52), (422, -45)], [(391, -55), (382, -50)], [(409, -55), (414, -50), (423, -48)]):
            cases.append(interferer_case(superhet(rng, lo_mhz), tones, "im3_input_dbm", IF))
    agree("Waveform, IM3 behind filters and a mixer", cases, within_db=WITHIN_DB, figures=scenario)


def test_selectivity_lowers_im2_and_only_products_in_the_channel_count():
    rng, cases = np.random.default_rng(6), []
    for tones in ([(170, -40), (230, -45)], [(250, -45), (650, -40)]):
        pairs = [amplifier(rng, 2), filter_(250, 640, 1), amplifier(rng, 2), filter_(300, math.inf, 2)]
        cases.append(interferer_case([*pairs, amplifier(rng, 2)], tones, "im2_input_dbm", RF))
    # Tones one IF apart: the amplifier ahead of the mixer makes their difference too, but that is not converted.
    pairs = [amplifier(rng, 2), filter_(350, 460, 1), mixer(rng, LO, 2), amplifier(rng, 2)]
    cases.append(interferer_case(pairs, [(420, -50), (490, -50)], "im2_input_dbm", IF))
    agree("Waveform, IM2 behind filters and a mixer", cases, within_db=WITHIN_DB, figures=scenario)


def test_direct_conversion_starts_the_second_order_afresh():
    rng, in_band, blocked = np.random.default_rng(7), [], []
    for _ in range(3):
        pairs = [amplifier(rng, 2), mixer(rng, RF, 2, image="wanted"), amplifier(rng, 2)]
        blocked.append(interferer_case(pairs, [(420, -50), (421, -55)], "im2_input_dbm", 1, RF + 1))
        output = in_series([block for block, _ in pairs])(BENCH.tones((RF + 5, TONE_DBM), (RF + 6, TONE_DBM)))
        iip2_dbm = TONE_DBM + BENCH.level_dbm(output, 5) - BENCH.level_dbm(output, 1)
        in_band.append(Case(blocked[-1].chain, {"iip2_dbm": iip2_dbm}))
    agree("Waveform, direct conversion's IIP2", in_band, within_db=WITHIN_DB)
    agree("Waveform, direct conversion's IM2", blocked, within_db=WITHIN_DB, figures=scenario)


def test_tones_on_the_image_and_at_half_the_if():
    rng, half_if = np.random.default_rng(8), RF - IF // 2
    front = [filter_(370, 430, 2), amplifier(rng, 3)]
    hartley = BENCH.hartley_mixer(LO, error_degrees=4)
    gain_db, image_db = (BENCH.gain_db(hartley, mhz, IF) for mhz in (RF, LO - IF))
    rejecting = hartley, {"type": "mixer", "lo": LO * MHZ, "gain": gain_db, "image_rejection": gain_db - image_db}
    # A mixer's data sheet gives the intercept of this very spur.
    squaring, stage = mixer(rng, LO, 2)
    spur_dbm = BENCH.level_dbm(squaring(BENCH.tones((half_if, TONE_DBM))), IF) - stage["gain"]
    second = [filter_(60, 82, 2), mixer(rng, 60, 3)]
    cases = [
        interferer_case([*front, mixer(rng, LO, 3)], [(LO - IF, -50)], "image_dbm", IF),
        interferer_case([*front, mixer(rng, RF + IF, 3)], [(RF + 2 * IF, -50)], "image_dbm", IF),
        interferer_case([*front, rejecting], [(LO - IF, -50)], "image_dbm", IF),
        interferer_case([*front, mixer(rng, LO, 3), *second], [(RF - 20, -60)], "image_dbm", 10),
        interferer_case(
            [*front, (squaring, stage | {"iip2": 2 * TONE_DBM - spur_dbm})], [(half_if, -50)], "half_if_dbm", IF
        ),
    ]
    agree("Waveform, image and half-IF responses", cases, within_db=WITHIN_DB, figures=scenario)


def section(rng, order, name, ways, *, nested=False, filtered=False):
    """Unequal amplifiers, each between two phase shifts that do not quite undo each other."""
    paths, ends, stages = [], [], [{"name": name, "type": "splitter", "ways": ways}]
    for way in range(ways):
        label, ahead = f"{name}{way}", rng.uniform(-180, 180)
        behind = rng.uniform(-40, 40) - ahead
        blocks = [BENCH.shifter(ahead)]
        stages.append({"name": f"{label} in", "from": name, "loss": 0, "phase": ahead})
        if filtered:
            block, stage = filter_(380 + 5 * way, 420, 1 + way)
            blocks, stages = [*blocks, block], [*stages, stage]
        block, stage = amplifier(rng, order, name=f"{label} amplifier")
        blocks, stages = [*blocks, block], [*stages, stage]
        if nested and not way:
            block, inner = section(rng, order, f"{label} inner", 2)
            blocks, stages = [*blocks, block], [*stages, *inner]
        stages.append({"name": label, "loss": 0, "phase": behind})
        paths.append(in_series([*blocks, BENCH.shifter(behind)]))
        ends.append(label)
    return BENCH.recombined(paths), [*stages, {"type": "combiner", "ways": ways, "from": ends}]


@pytest.mark.parametrize("order", [3, 2])
def test_split_and_recombine_with_unequal_gains_and_phases(order):
    rng, cases = np.random.default_rng(10 + order), []
    for ways, nested in [(2, False), (3, False), (4, False), (2, True), (3, True)]:
        (first, ahead), (last, behind) = amplifier(rng, order), amplifier(rng, order)
        middle, stages = section(rng, order, "Split", ways, nested=nested)
        whole = in_series([first, middle, last])
        measured = {"gain_db": BENCH.gain_db(whole, RF), f"iip{order}_dbm": intercept_dbm(whole, order)}
        cases.append(Case(chain_of([ahead, *stages, behind]), measured))
    agree(f"Waveform, IM{order} of recombined paths", cases, within_db=WITHIN_DB)


def test_interferers_through_recombined_paths_with_unequal_filters():
    rng, cases = np.random.default_rng(14), []
    for order, tones in [(3, [(415, -50), (430, -45)]), (2, [(170, -40), (230, -45)]), (2, [(250, -45), (650, -40)])]:
        (first, ahead), (last, behind) = amplifier(rng, order), amplifier(rng, order)
        middle, stages = section(rng, order, "Split", 2, filtered=True)
        blocks = [first, middle, last]
        chain, measured = interferer_case([(in_series(blocks), {})], tones, f"im{order}_input_dbm", RF)
        cases.append(Case(chain | chain_of([ahead, *stages, behind]), measured))
    agree("Waveform, interferers through recombined paths", cases, within_db=WITHIN_DB, figures=scenario)


def limiter(gain_db, saturation_dbm):
    """A stage whose gain falls smoothly with the power that drives it."""
    return lambda samples: (
        samples / math.sqrt(10 ** (-gain_db / 10) + np.mean(samples**2) / 10 ** (saturation_dbm / 10))
    )


def test_soft_limiters_compress_as_the_engine_says():
    rng, cases = np.random.default_rng(15), []
    for length in (1, 2, 4):
        gains_db = rng.uniform(3, 12, length)
        blocks = [limiter(gain_db, rng.uniform(10, 25)) for gain_db in gains_db]
        stages = [{"gain": BENCH.gain_db(block, RF), "ip1db": compression_point_dbm(block)} for block in blocks]
        whole = in_series(blocks)
        point_dbm = compression_point_dbm(whole)
        measured = {
            "ip1db_dbm": point_dbm,
            "op1db_dbm": point_dbm + BENCH.gain_db(whole, RF, dbm=point_dbm),
            "compressed_output_dbm": point_dbm - 4 + BENCH.gain_db(whole, RF, dbm=point_dbm - 4),
        }
        cases.append(Case(chain_of(stages, input={"power": point_dbm - 4}), measured))
    agree("Waveform, compression", cases, within_db=WITHIN_DB)
