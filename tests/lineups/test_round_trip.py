"""What we write imports back to the same budget, or says that it cannot."""

import openpyxl
import pytest
from support import CASES, CHAINS, HOSTILE_NAMES, codes

import rfcascade as rf
from rfcascade.reporting import workbook

KEYS = ("gain_db", "nf_db", "iip3_dbm", "noise_floor_dbm", "sfdr_db", "snr_db", "im3_dbc")
NAMES = [*HOSTILE_NAMES, "Total", "Gain", "-3 dB pad", "1.10", "Bandwidth"]
PLAIN = {
    "name": "Odd names",
    "input": {"power": -70, "bandwidth": "200 kHz", "noise_temperature": 50, "required_snr": 9},
    "intermod": "power",
    "ambient": "85 C",
    "stages": [
        {"name": name, **keys}
        for name, keys in zip(
            NAMES,
            [
                {"loss": 1.25},
                {"gain": 18.13, "nf": 0.9, "oip3": 31, "op1db": 19},
                {"type": "mixer", "gain": -7, "nf": 6.5, "iip3": 22, "iip2": 50},
                {"loss": 2, "ambient": "20 K"},
                {"gain": 20, "noise_temperature": 300, "iip3": 15},
                {"gain": 40, "nf": 5, "iip3": 99},
                {"loss": 0, "iip3": 100},
                {"loss": 3},
                {"type": "splitter", "ways": 2},
                {"type": "amplifier", "gain": -1, "nf": 9},
            ],
            strict=True,
        )
    ],
}


def saved(chain, kind, folder):
    view, path = rf.analyze(chain)._view(), folder / f"budget.{kind}"
    if kind == "xlsx":
        path.write_bytes(workbook.render(chain, sections=[("Budget", view.blocks)]))
    else:
        path.write_text(view.csv() if kind == "csv" else view.markdown(), encoding="utf-8")
    return path


@pytest.mark.parametrize("kind", ["csv", "md", "xlsx"])
def test_a_plain_cascade_comes_back(tmp_path, kind):
    chain = rf.from_dict(PLAIN)
    result = rf.import_lineup(saved(chain, kind, tmp_path))
    before, after = rf.analyze(chain).system, rf.analyze(result.chain).system
    assert result.chain.stage_names == tuple(NAMES)
    # Markdown has two decimals, and no column for compression or the second order.
    keys, within = (KEYS, 0.02) if kind == "md" else ((*KEYS, "ip1db_dbm", "iip2_dbm", "margin_db"), 1e-8)
    assert [after[key] for key in keys] == pytest.approx([before[key] for key in keys], abs=within)
    differing = {total.key for total in result.totals if not total.agrees}
    assert differing == ({"ip1db_dbm", "op1db_dbm", "iip2_dbm", "oip2_dbm"} if kind == "md" else set())


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_a_workbook_saved_without_its_results_comes_back(tmp_path):
    chain = rf.load(CHAINS / "superhet.yaml")
    path = saved(chain, "xlsx", tmp_path)
    openpyxl.load_workbook(path).save(path)
    assert rf.import_lineup(path).system["sfdr_db"] == pytest.approx(rf.analyze(chain).system.sfdr_db)


@pytest.mark.parametrize("kind", ["csv", "md", "xlsx"])
def test_an_unknown_noise_figure_stays_unknown(tmp_path, kind):
    chain = rf.loads("stages: [{name: A, loss: 1}, {name: B, type: mixer, gain: -7}]")
    assert "missing-nf" in codes(rf.import_lineup(saved(chain, kind, tmp_path)))


@pytest.mark.parametrize("kind", ["csv", "md", "xlsx"])
@pytest.mark.parametrize("case", ["branches-1", "mismatch", "receiver-1", "zero-if", "ad6688"])
def test_more_than_a_plain_cascade_says_that_it_differs(tmp_path, case, kind):
    found = codes(rf.import_lineup(saved(rf.load(CASES / f"{case}.yaml"), kind, tmp_path)))
    assert "not-plain" in found or (kind == "md" and "total-differs" in found)
