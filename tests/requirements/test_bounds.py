"""`limits`: against arithmetic, and against `check` on either side of every bound."""

import math

import pytest
from random_chains import random_data
from support import CASES, CHAINS, codes, run, run_json

import rfcascade as rf

PAIR = """
stages:
  - {name: Pad, loss: 1}
  - {name: LNA, gain: 18 ± 1, nf: 1, iip3: 30}
  - {name: Amp, gain: 10, nf: 5, iip3: 20}
requirements:
  - {id: RX-1, metric: gain, min: 24}
  - {id: RX-3, metric: gain, max: 32}
"""


def words(result):
    return " ".join(str(result).split())


def assert_flips(chain, result, step=1e-4):
    def failing(limit, value):
        modes = [None] if len(limit.modes) == len(chain.mode_names) else limit.modes
        checks = [rf.check(chain, mode=mode, overrides={limit.path: value}) for mode in modes]
        return {each.id for checked in checks for each in checked if not each.passed}

    bounds = [(limit, limit.min, limit.min_by, -1) for limit in result if limit.min_by]
    bounds += [(limit, limit.max, limit.max_by, 1) for limit in result if limit.max_by]
    assert bounds
    for limit, bound, by, outwards in bounds:
        assert not failing(limit, bound), limit
        assert by in failing(limit, bound + outwards * step * max(1, abs(bound) / 10)), limit
    for limit in result:
        if limit.feasible and limit.key.endswith(("ip3", "p1db", "nf")) and not limit.max_by:
            assert not failing(limit, max(limit.typical, limit.min) + 50), limit


def test_a_gain_window():
    result = rf.limits(rf.loads(PAIR))
    gain = result["LNA.gain"]
    assert (gain.min, gain.max) == pytest.approx((16, 22), abs=2e-6)
    assert (gain.typical, gain.min_by, gain.max_by) == (18, "RX-1", "RX-3")
    assert "LNA gain may lie between 16.0 and 22.0 dB: below, RX-1 fails; above, RX-3" in words(result)


def test_no_bound_is_null_and_a_loss_stops_at_zero():
    found = {(each["stage"], each["key"]): each for each in run_json("limits", "-", stdin=PAIR)["limits"]}
    assert [found["LNA", "nf"][key] for key in ("min", "max", "min_by", "max_by")] == [None] * 4
    assert (found["Pad", "loss"]["min"], found["Pad", "loss"]["max"]) == (None, pytest.approx(3, abs=2e-6))
    as_gain = rf.limits(rf.loads(PAIR.replace("loss: 1", "gain: -1")))["Pad.gain"]
    assert (as_gain.min, as_gain.max) == (pytest.approx(-3, abs=2e-6), math.inf)


def test_sensitivities_are_the_derivatives_of_friis_and_are_ranked():
    result = rf.limits(rf.loads(PAIR), overrides={"Pad.loss": 0})
    second = (10**0.5 - 1) / 10**1.8
    factor = 10**0.1 + second
    slopes = {limit.path: limit.sensitivity["nf_db"] for limit in result}
    assert slopes["Pad.loss"] == pytest.approx(1)
    assert slopes["LNA.nf"] == pytest.approx(10**0.1 / factor)
    assert slopes["LNA.gain"] == pytest.approx(-second / factor, abs=1e-7)
    assert result.ranking["nf_db"] == ("Pad.loss", "LNA.nf", "Amp.nf", "LNA.gain")
    assert "NF less LNA NF buys most" in words(result)


def test_a_better_part_is_told_from_a_trade():
    advice = words(rf.limits(rf.loads(PAIR.replace("18 ± 1", "8").replace("min: 24", "min: 0"))))
    assert "more Amp IIP3 buys most, then more LNA IIP3. As a trade, less LNA gain, which costs NF." in advice
    assert "more Pad loss" not in advice


@pytest.mark.parametrize(("kind", "seed"), [("series", 1), ("image", 0), ("adc", 2), ("mismatch", 1)])
def test_check_flips_at_each_bound(kind, seed):
    data = random_data(kind, seed) | {"conditions": {"ambient": ["-40 C", "25 C", "85 C"]}}
    sides = [("nf", "max"), ("gain", "min"), ("gain", "max"), ("dynamic_range", "min"), ("oip3", "min")]
    sides = sides[:2] if kind in ("image", "mismatch") else sides
    data["requirements"] = [{"metric": metric, side: 0} for metric, side in sides]
    worst = rf.check(rf.from_dict(data)).requirements
    for requirement, (_, side), found in zip(data["requirements"], sides, worst, strict=True):
        requirement[side] = found.value + (0.8 if side == "max" else -0.8)
    chain = rf.from_dict(data)
    assert_flips(chain, rf.limits(chain))


def test_the_example():
    chain = rf.load(CHAINS / "lna-bypass.yaml")
    result = rf.limits(chain)
    assert_flips(chain, result)
    assert (result["LNA.gain"].modes, result["LNA.nf"].modes) == (("default",), ("default", "bypass"))
    assert "LNA gain, in the file" in words(result)


def test_the_file_and_set_are_told_apart_where_a_mode_has_its_own_value():
    # The gain is 9 dB above the LNA's, and the mode's own LNA has no tolerance.
    source = PAIR + "  - {id: LOW, metric: gain, max: 29, modes: [low]}\nmodes: {low: {LNA: {gain: 16}}}"
    result = rf.limits(rf.loads(source))
    assert_flips(rf.loads(source), result)
    assert (result["LNA.gain"].reading, result["Amp.gain"].reading) == ("set", "both")
    assert "LNA gain, in the file 18.00 16.00 22.00 dB RX-1 RX-3" in words(result)
    assert "LNA gain, with --set 18.00 16.00 20.00 dB RX-1 LOW" in words(result)

    source = source.replace("max: 29", "max: 26")
    gain = rf.limits(rf.loads(source))["LNA.gain"]
    assert (gain.reading, gain.modes, gain.max) == ("file", ("default",), pytest.approx(22, abs=2e-6))
    typed = [rf.check(rf.loads(source.replace("18 ±", f"{value} ±"))).passed for value in (15.99, 16, 22, 22.01)]
    assert typed == [False, True, True, False]


def test_tables_that_share_an_evaluation_keep_their_slopes():
    source = PAIR.replace("loss: 1", "loss: {table: {1 GHz: 1, 3 GHz: 2}}")
    source = source.replace("gain: 10", "gain: {table: {1 GHz: 11, 3 GHz: 10}}")
    chain = rf.loads(source + "conditions: {frequency: [1 GHz, 2 GHz, 3 GHz]}")
    result = rf.limits(chain)
    assert (result["LNA.gain"].min, result["LNA.gain"].max) == pytest.approx((17, 21), abs=2e-6)
    assert_flips(chain, result)


def test_a_mode_with_the_other_key_of_a_pair():
    chain = rf.loads(PAIR + "modes: {low: {Pad: {gain: -2 ± 0.5}}}")
    result = rf.limits(chain)
    assert result["Pad.loss"].max == pytest.approx(2.5, abs=2e-6)
    assert result["LNA.gain"].min == pytest.approx(17.5, abs=2e-6)
    assert_flips(chain, result)
    assert rf.limits(chain, mode="low")["Pad.gain"].typical == -2


def test_a_table_is_replaced_by_one_value():
    table = PAIR.replace("loss: 1", "loss: {table: {1 GHz: 1, 3 GHz: 2}, tol: 0.25}")
    result = rf.limits(rf.loads(table + "conditions: {frequency: [1 GHz, 2 GHz, 3 GHz]}"))
    assert (result["Pad.loss"].typical, result["Pad.loss"].max) == pytest.approx((1.5, 2.75), abs=2e-6)
    assert "in place of its table" in words(result)


def test_a_failing_chain_is_told_what_would_mend_it():
    chain = rf.loads(PAIR.replace("min: 24", "min: 28"))
    result = rf.limits(chain)
    assert (result.passed, result.failing) == (False, ("RX-1",))
    assert (result["LNA.gain"].min, result["LNA.gain"].max) == pytest.approx((20, 22), abs=2e-6)
    assert not result["Pad.loss"].feasible
    assert_flips(chain, result)
    assert "already fails RX-1" in words(result)
    assert "LNA gain must lie between 20.0 and 22.0 dB" in words(result)
    hopeless = run("limits", "-", stdin=PAIR.replace("min: 24", "min: 31"), code=1)
    assert "No change of one value" in " ".join(hopeless.stdout.split())


def test_without_requirements_there_are_still_sensitivities():
    found = run_json("limits", CASES / "superhet.yaml")
    assert codes(found) == ["no-requirements"]
    assert found["limits"][0]["sensitivity"]["gain_db"] == -1
    assert "sensitivity_nf_db" in run("limits", CASES / "superhet.yaml", "--format", "csv").stdout
