"""The engine against phased-array-systems and scikit-rf on seeded random chains, where they model the same thing."""

import numpy as np
import skrf
from phased_array_systems.models.comms.link_budget import compute_link_margin
from phased_array_systems.models.comms.propagation import compute_fspl
from phased_array_systems.models.digital.converters import quantization_noise_floor
from phased_array_systems.models.rf import cascade
from proof.chains import GRID_HZ, RandomChains
from proof.comparison import Case, agree, chain_of, db

import rfcascade as rf

WITHIN_DB = 1e-9
#: Our keys, and those of `cascade_analysis`.
KEYS = {
    "gain_db": "total_gain_db",
    "nf_db": "total_nf_db",
    **{key: key for key in ("iip3_dbm", "oip3_dbm", "ip1db_dbm", "op1db_dbm", "sfdr_db")},
    **{key: key for key in ("noise_floor_dbm", "output_power_dbm")},
}


def random_rows(rng):
    """Gain, noise figure, IIP3 and input P1dB of some stages."""
    return rng.uniform([-10, 0.3, -5, -20], [20, 12, 40, 25], (rng.integers(1, 13), 4)).tolist()


def stages_of(rows):
    return [dict(zip(("gain", "nf", "iip3", "ip1db"), row, strict=True)) for row in rows]


def test_cascades_against_phased_array_systems():
    rng, cases = np.random.default_rng(1), []
    for _ in range(100):
        rows, bandwidth_hz, power_dbm = random_rows(rng), 10 ** rng.uniform(3, 9), rng.uniform(-120, -40)
        theirs = cascade.cascade_analysis([cascade.RFStage("", *row) for row in rows], bandwidth_hz, power_dbm)
        measured = {ours: theirs[key] for ours, key in KEYS.items()}
        measured["im3_dbc"] = cascade.sndr_with_imd3(0, power_dbm, theirs["iip3_dbm"])["imd3_dbc"]
        # Rapp's limiter with a smoothness of 1 is ours.
        measured["compression_db"] = cascade.rapp_compression_db(power_dbm, theirs["ip1db_dbm"], smoothness=1)
        cases.append(Case(chain_of(stages_of(rows), input={"bandwidth": bandwidth_hz, "power": power_dbm}), measured))
        shares = [100 * stage.share.noise for stage in rf.analyze(rf.from_dict(cases[-1].chain))]
        np.testing.assert_allclose(shares, theirs["stage_nf_contribution_pct"], rtol=1e-9)
    agree("phased-array-systems, cascades", cases, within_db=WITHIN_DB)


def test_links_against_phased_array_systems():
    rng, cases = np.random.default_rng(2), []
    for _ in range(30):
        rows, (hz, metres, bandwidth_hz) = random_rows(rng), 10 ** rng.uniform([8, 2, 3], [10.5, 8, 7])
        eirp_dbw, gain_db, kelvin, snr_db = rng.uniform([0, 0, 10, 0], [60, 45, 500, 20])
        nf_db = cascade.friis_noise_figure([row[:2] for row in rows])["total_nf_db"]
        theirs = compute_link_margin(eirp_dbw, compute_fspl(hz, metres), gain_db, kelvin, bandwidth_hz, nf_db, snr_db)
        antenna = {"gain": gain_db, "noise_temperature": kelvin}
        link = {"transmitter": {"eirp": f"{eirp_dbw} dBW"}, "distance": metres, "antenna": antenna}
        source = {"frequency": hz, "bandwidth": bandwidth_hz, "required_snr": snr_db}
        measured = {"input_power_dbm": theirs["rx_power_dbw"] + 30} | {
            key: theirs[key] for key in ("snr_db", "margin_db")
        }
        cases.append(Case(chain_of(stages_of(rows), input=source, link=link), measured))
    agree("phased-array-systems, links", cases, within_db=WITHIN_DB)


def test_converters_against_phased_array_systems():
    rng, cases = np.random.default_rng(3), []
    for bits, full_scale_dbm, rate_hz in rng.uniform([6, -2, 1e7], [13, 12, 1e9], (20, 3)):
        stage = {"type": "adc", "enob": bits, "full_scale": full_scale_dbm, "sample_rate": rate_hz}
        measured = {"noise_density_dbm_hz": quantization_noise_floor(bits, full_scale_dbm, 1, rate_hz)}
        cases.append(Case(chain_of([stage]), measured))
    agree("phased-array-systems, converters", cases, within_db=WITHIN_DB)


def network(s, noise_rows=None):
    """Made from the numbers, so that only our side reads the file."""
    made = skrf.Network(frequency=skrf.Frequency.from_f(GRID_HZ, unit="Hz"), s=s, z0=50)
    if noise_rows:
        _, least_db, magnitude, degrees, rn = np.transpose(noise_rows)
        made.set_noise_a(made.frequency, least_db, magnitude * np.exp(1j * np.radians(degrees)), 50 * rn)
    return made


def test_noisy_two_ports_against_scikit_rf(tmp_path):
    random, cases = RandomChains(4, tmp_path), []
    for _ in range(20):
        parts = [(random.matrices(active=True), random.noise_rows()) for _ in range(random.rng.integers(2, 5))]
        whole = skrf.network.cascade_list([network(*part) for part in parts])
        point = random.rng.integers(1, len(GRID_HZ))
        measured = {"gain_db": whole.s_db[point, 1, 0], "nf_db": db(whole.nf(50)[point])}
        stages = [{"touchstone": random.file(*part)} for part in parts]
        cases.append(Case(chain_of([{"loss": 0}, *stages], input={"frequency": GRID_HZ[point]}), measured))
    agree("scikit-rf, noisy two-ports", cases, within_db=WITHIN_DB)


def test_mismatched_gain_between_the_files_points_against_scikit_rf(tmp_path):
    """scikit-rf takes a passive as noiseless, so there is only the gain to compare."""
    random, cases = RandomChains(5, tmp_path), []
    for _ in range(20):
        parts = [random.matrices(active=random.chance(0.3)) for _ in range(random.rng.integers(2, 7))]
        at = skrf.Frequency.from_f([random.rng.uniform(3e8, 4e9)], unit="Hz")
        whole = skrf.network.cascade_list([network(s).interpolate(at, coords="polar") for s in parts])
        stages = [{"loss": 0}, *({"touchstone": random.file(s)} for s in parts)]
        cases.append(Case(chain_of(stages, input={"frequency": at.f[0]}), {"gain_db": whole.s_db[0, 1, 0]}))
    agree("scikit-rf, interpolated and mismatched gain", cases, within_db=WITHIN_DB)
