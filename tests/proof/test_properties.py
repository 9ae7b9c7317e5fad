"""What must hold whatever the formulas are, on seeded random chains with stages of every kind."""

import numpy as np
import pytest
from proof.chains import GRID_HZ, KINDS, RandomChains
from proof.comparison import scenario, system

import rfcascade as rf

pytestmark = pytest.mark.parametrize("seed", range(20))


@pytest.fixture
def random(seed, tmp_path):
    return RandomChains(seed, tmp_path)


def figures(chain):
    """Those of the system, and those of its interferers."""
    blocked = {f"blocked {key}": value for key, value in scenario(chain).items() if not isinstance(value, str | None)}
    return dict(system(chain)) | blocked


def same(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9, nan_ok=True)


def test_an_ideal_stage_changes_nothing(random):
    chain = random.chain()
    through = random.file(np.tile([[0, 1], [1, 0]], (len(GRID_HZ), 1, 1)))
    padded = [random.named(loss=0)]
    for stage in chain["stages"]:
        if "from" not in stage:
            # A stage of plain numbers passes nothing backwards, so ahead of a file the ideal stage is a file too.
            padded.append(random.named(touchstone=through) if "touchstone" in stage else random.named(gain=0))
        padded.append(stage)
    padded.append(random.named(type="amplifier", gain=0, nf=0))
    assert figures(chain | {"stages": padded}) == same(figures(chain))


def test_a_chain_equals_its_two_halves_cascaded(random):
    # A row of figures has no phase, which the coherent sum would carry from one recombined section to the next.
    intermod = random.pick("coherent", "power")
    kinds = [kind for kind in KINDS if kind != "section" or intermod == "power"]
    top = {"ambient": "330 K", "intermod": intermod}
    first, middle_hz = random.stages(2e9, kinds)
    second, _ = random.stages(middle_hz, kinds)
    # Nor does it have a reflection or an image band, which the second half must therefore not depend on.
    second = [random.named(loss=1), *(stage | {"image": "filtered"} if "image" in stage else stage for stage in second)]
    keys = ["gain_db", "nf_db", "iip3_dbm", "iip2_dbm", *["ip1db_dbm"] * ("section" not in kinds)]

    def row(stages, hz):
        found = system({"input": {"frequency": hz}, "stages": stages, **top})
        return {key: found[key] for key in keys}

    halves = [random.named(type="amplifier", **row(*half)) for half in ((first, 2e9), (second, middle_hz))]
    assert row(halves, 2e9) == same(row(first + second, 2e9))


def test_input_and_output_spellings_agree(random):
    chain = random.chain()
    result, respelled = rf.analyze(rf.from_dict(chain)), []
    for stage in map(dict, chain["stages"]):
        gain_db = result[stage["name"]].own.gain_db
        for key, step_db in [("iip3", gain_db), ("iip2", gain_db), ("ip1db", gain_db - 1)]:
            if key in stage:
                stage["o" + key[1:]] = stage.pop(key) + step_db
        if "nf" in stage:
            stage["noise_temperature"] = 290 * (10 ** (stage.pop("nf") / 10) - 1)
        if "loss" in stage and "ways" not in stage:
            stage["gain"] = -stage.pop("loss")
        respelled.append(stage)
    assert figures(chain | {"stages": respelled}) == same(figures(chain))


def test_shares_sum_to_one(random):
    chain = random.chain()
    chain["stages"].append(random.named(gain=3, nf=3, iip3=30, ip1db=20))
    result = rf.analyze(rf.from_dict(chain))
    for kind in ("noise", "linearity", "compression"):
        assert sum(stage.share[kind] for stage in result) == same(1)
    assert all(stage.share.noise >= 0 for stage in result)


def test_a_batch_equals_its_cases_one_at_a_time(random):
    data = random.chain()
    data["stages"].insert(0, {"name": "First", "gain": 10, "nf": 2, "oip3": 25})
    chain = rf.from_dict(data)
    axes = {
        "input.frequency": data["input"]["frequency"] * np.array([[0.999], [1.001]]),
        "ambient": np.array([[250.0], [340.0]]),
        "First.gain": np.array([6.0, 14.0]),
    }

    def evaluated(overrides):
        result, blocked = rf.analyze(chain, overrides=overrides), rf.blockers(chain, overrides=overrides)["Tones"]
        return [*result.system.values(), *result["First"].share.values(), blocked.im3_input_dbm, blocked.desense_db]

    batch = np.array(evaluated(axes))
    for index in [(0, 1), (1, 0)]:
        one = {path: float(np.broadcast_to(values, (2, 2))[index]) for path, values in axes.items()}
        assert batch[:, *index] == same(evaluated(one | {"ambient": f"{one['ambient']} K"}))


def test_loss_in_front_never_improves_the_noise_figure(random):
    chain, loss_db = random.chain(), random.rng.uniform(0.01, 6)

    def nf_behind_pad_db(kelvin):
        pad = random.named(loss=loss_db, ambient=f"{kelvin} K")
        return system(chain | {"stages": [pad, *chain["stages"]]}).nf_db

    bare_db, cold_db, room_db = system(chain).nf_db, nf_behind_pad_db(4), nf_behind_pad_db(290)
    assert bare_db < cold_db < room_db
    assert room_db == same(bare_db + loss_db)
