import pytest
from support import EXAMPLES, budget, codes

import rfcascade as rf

AMP = {"gain": 10, "nf": 2, "iip3": 10, "ip1db": 0}
CRYSTAL = {"type": "filter", "loss": 3, "passband": ["10.69 MHz", "10.71 MHz"], "order": 4}


@pytest.mark.parametrize(
    ("stages", "given", "expected"),
    [
        ([{"gain": 10}], {}, ["missing-nf"]),
        ([{"type": "mixer", "loss": 7}], {}, ["missing-nf"]),
        ([{"part": "X-1"}], {}, ["missing-gain"]),
        ([AMP, {"gain": 10, "nf": 2}], {}, ["missing-ip3"]),
        ([AMP, {"gain": 10, "nf": 2, "oip3": 30}], {}, ["missing-p1db"]),
        ([AMP, {"gain": 10, "nf": 2, "iip3": "none", "ip1db": "inf"}, {"loss": 3}], {}, []),
        ([AMP | {"dc_power": 1}, AMP], {}, ["missing-dc-power"]),
        ([AMP], {"power": -3.1}, []),
        ([AMP], {"power": -2.9}, ["near-compression"]),
        ([AMP], {"power": 0.1}, ["compressed"]),
        ([AMP, AMP | {"ip1db": 10, "iip3": 20}], {"power": -4}, ["near-compression"]),
        ([AMP | {"gain": 90}, AMP], {"bandwidth": "1 GHz"}, ["noise-overload"]),
        ([{"gain": 20, "nf": 2, "oip3": 25, "ip1db": 12}], {}, ["p1db-above-ip3"]),
        ([{"loss": 3, "nf": 0}], {}, ["nf-below-loss"]),
        ([{"loss": 3, "nf": 0.3, "ambient": "20 K"}], {}, []),
        ([{"type": "mixer", "loss": 1, "nf": 2, "image": "computed"}], {}, ["ssb-nf-too-low"]),
        ([{"type": "mixer", "loss": 1, "nf": 2, "image": "computed", "image_rejection": 20}], {}, []),
        ([CRYSTAL], {"frequency": "10.7 MHz", "bandwidth": "20 kHz"}, []),
        ([CRYSTAL], {"frequency": "10.7 MHz", "bandwidth": "1 MHz"}, ["bandwidth-too-wide"]),
        ([AMP], {"frequency": 2400}, ["unit-forgotten"]),
        ([AMP], {"bandwidth": 20}, ["unit-forgotten"]),
        ([AMP], {"frequency": "2400 Hz", "bandwidth": "20 Hz"}, []),
        ([AMP], {"frequency": "2.4 MHz", "bandwidth": "20 MHz"}, ["bandwidth-too-wide"]),
    ],
)
def test_codes(stages, given, expected):
    assert codes(budget(*stages, input=given)) == expected


def test_a_warning_has_its_stage_and_line():
    [warning] = rf.analyze(rf.loads("stages:\n  - {name: Pad, loss: 1}\n  - {name: LNA, gain: 10}")).to_dict()[
        "warnings"
    ]
    assert warning | {"message": ""} == {
        "code": "missing-nf",
        "message": "",
        "stage": "LNA",
        "file": "<string>",
        "line": 3,
    }


def test_a_transmitters_tolerances_are_not_dropped_in_silence(tmp_path):
    (tmp_path / "tx.yaml").write_text("input: {power: 0}\nstages: [{name: PA, gain: 30 +/- 1}]")
    transmitter = {"chain": tmp_path / "tx.yaml", "antenna_gain": 0}
    link = {"transmitter": transmitter, "path_loss": 100, "antenna": {"gain": 0, "noise_temperature": 290}}
    assert codes(budget(AMP, link=link)) == ["transmitter-typical"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_are_sound(path):
    assert rf.validate(path).warnings == ()


@pytest.mark.parametrize("filtered", ["S1", "S2"])
def test_one_open_path_lets_the_image_noise_through(filtered):
    paths = [
        {"type": "filter", "loss": 1, "image_rejection": 60} if name == filtered else {"loss": 1}
        for name in ("S1", "S2")
    ]
    result = budget(
        {"name": "LNA", "gain": 20, "nf": 1},
        {"name": "Split", "type": "splitter", "ways": 2},
        *({**path, "name": f"S{number}", "from": "Split"} for number, path in enumerate(paths, 1)),
        {"type": "combiner", "ways": 2, "from": ["S1", "S2"]},
        {"type": "mixer", "loss": 7, "nf": 7},
    )
    assert "no filter stands between LNA" in result.warnings[0].message
