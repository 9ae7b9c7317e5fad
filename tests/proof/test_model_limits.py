"""Where a simulation and the engine part ways, and by how much. docs/verification.md quotes these figures."""

import numpy as np
import pytest
from proof import spice
from proof.comparison import chain_of, scenario, system
from proof.two_tone import BENCH, IF, LO, RF, compression_point_dbm, intercept_dbm, interferer_case, superhet
from proof.waveform import in_series


def about(value_db):
    return pytest.approx(value_db, abs=0.05)


def test_the_filters_own_phases_put_im3_below_the_coherent_sum():
    rng, gaps_db = np.random.default_rng(5), []
    for offset_mhz in (-13, -9, -5, 5, 9, 13):
        tones = [(RF + offset_mhz, -50), (RF + 2 * offset_mhz, -50)]
        chain, measured = interferer_case(superhet(rng, LO, phase=True), tones, "im3_input_dbm", IF)
        gaps_db.append(scenario(chain)["im3_input_dbm"] - measured["im3_input_dbm"])
    assert min(gaps_db) > 0
    assert max(gaps_db) == about(2.4)


def test_second_order_products_mix_again_into_third_order():
    block = BENCH.amplifier(10, square=(2 * 10**3) ** -0.5, cube=1 / (1.5 * 10**2))
    stage = {"gain": 10, "iip3": intercept_dbm(block, 3), "iip2": intercept_dbm(block, 2)}
    assert (stage["iip3"], stage["iip2"]) == about((20, 30))
    inverted = BENCH.amplifier(10, square=-((2 * 10**3) ** -0.5), cube=1 / (1.5 * 10**2))
    errors_db = [
        system(chain_of([stage, stage])).iip3_dbm - intercept_dbm(in_series([block, last]), 3)
        for last in (block, inverted)
    ]
    assert errors_db == about([-0.2, 0.2])


@pytest.mark.parametrize(("shape", "error_db"), [(np.tanh, 0.1), (lambda samples: np.clip(samples, -1, 1), 3.0)])
def test_stages_with_a_sharper_knee_compress_later_than_the_sum(shape, error_db):
    stage = {"gain": 0, "ip1db": compression_point_dbm(shape)}
    assert compression_point_dbm(in_series([shape, shape])) - system(chain_of([stage, stage])).ip1db_dbm == about(
        error_db
    )


@pytest.mark.parametrize(("backoff_db", "error_db"), [(20, 0.1), (10, 0.7), (3, 3.2)])
def test_im3_leaves_its_line_near_compression(backoff_db, error_db):
    tone_dbm = compression_point_dbm(np.tanh) - backoff_db
    chain = chain_of([{"gain": 0, "iip3": intercept_dbm(np.tanh, 3)}], input={"power": tone_dbm})
    measured_dbm = BENCH.level_dbm(np.tanh(BENCH.tones((RF, tone_dbm), (RF + 7, tone_dbm))), RF - 7)
    assert system(chain).im3_dbm - measured_dbm == about(error_db)


def test_a_pad_of_plain_numbers_hides_the_mismatch_around_it(tmp_path):
    section, pad = spice.lossy_section(12e-9, 5e-12, 2, 2000, 290), spice.pad(3, 290)
    (tmp_path / "section.s2p").write_text(spice.touchstone(section, noisy=False), encoding="ascii")
    measured = {"touchstone": str(tmp_path / "section.s2p")}
    chain = chain_of([measured, {"loss": -spice.gain_db(pad)}, measured], input={"frequency": spice.HZ})
    assert spice.gain_db(pad) == about(-1.0)
    assert system(chain).gain_db - spice.gain_db(spice.in_series([section, pad, section])) == about(-4.5)
