import io
import math
import subprocess

import openpyxl
import pytest
from support import CASES, CHAINS, HOSTILE_NAMES, program

import rfcascade as rf
from rfcascade.engine.metrics import METRICS
from rfcascade.reporting import workbook
from rfcascade.reporting.document import Column, Facts, Heading, Paragraph, Table, words

# openpyxl drops the bars in the share columns.
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

LABELS = {f"{metric.label} ({metric.unit.symbol})": key for key, metric in METRICS.items()}
RUNNING = {"Gain": "gain_db", "NF": "nf_db", "Te": "noise_temperature_k", "IIP3": "iip3_dbm", "IIP2": "iip2_dbm"}
RUNNING |= {"IP1dB": "ip1db_dbm", "Signal": "output_power_dbm"}
MIXED = """
input: {power: -60, bandwidth: 2 MHz, noise_temperature: 40, required_snr: 10}
ambient: 60 C
stages:
  - {name: Feed, loss: 1, ambient: 100 K}
  - {name: LNA, gain: 18, noise_temperature: 60, oip3: 30, op1db: 18, oip2: 55}
  - {name: Pad, loss: 3}
  - {name: Mixer, type: mixer, gain: -7, nf_dsb: 5, iip3: 20, ip1db: 10, iip2: 50}
  - {name: Amp, gain: 20, nf: 4, iip3: 15}
"""
DIRECT = """
input: {power: -70, bandwidth: 1 MHz}
stages:
  - {name: LNA, gain: 15, nf: 2, iip3: 0, iip2: 20}
  - {name: Mixer, type: mixer, image: wanted, gain: 5, nf: 10, iip3: 10, iip2: 60}
  - {name: Baseband, gain: 30, nf: 20, oip3: 40, iip2: 65}
"""
BALANCED = """
input: {power: -40, bandwidth: 1 MHz}
stages:
  - {name: Driver, gain: 10, nf: 3, oip3: 25}
  - {name: Split, type: splitter, ways: 2, loss: 0.2}
  - {name: A, gain: 15, nf: 5, oip3: 35, op1db: 24}
  - {name: B, from: Split, gain: 12, nf: 4, oip3: 30, phase: %d}
  - {name: Join, type: combiner, ways: 2, from: [A, B]}
  - {name: Pad, loss: 1, iip3: 30}
"""
IMAGE = """
input: {power: -70, bandwidth: 1 MHz}
stages:
  - {name: LNA, gain: 20, nf: 1, iip3: 5}
  - {name: Mixer, type: mixer, image: computed, gain: -7, nf: 8, iip3: 15}
  - {name: ADC, type: adc, full_scale: -10, snr: 70, sample_rate: 100 MHz}
"""
UNKNOWN = "stages: [{name: Pad, loss: 2}, {name: Amp, gain: 10}, {name: Last, gain: 5, nf: 3}]"

#: A chain, what is typed over in its workbook, the same as overrides, and figures that must stay live.
CHANGES = {
    "superhet": (CHAINS / "superhet.yaml", {("LNA", "Gain"): 12}, {"LNA.gain": 12}, "sfdr_db"),
    "held ports": (
        MIXED,
        {("LNA", "Gain"): 25, ("Pad", "Gain"): -6, ("Pad", "IIP3"): 28, ("Feed", "Ambient"): 20, "Ambient (K)": 250},
        {"LNA.gain": 25, "Pad.loss": 6, "Pad.iip3": 28, "Feed.ambient": "20 K", "ambient": "250 K"},
        "sfdr2_db",
    ),
    "conditions": (
        MIXED,
        {"Intermod": "power", "Source temperature (K)": 500, "Bandwidth (Hz)": 1e4, "Input power (dBm)": -30},
        {"intermod": "power", "input.noise_temperature": 500, "input.bandwidth": 1e4, "input.power": -30},
        "margin_db",
    ),
    "direct conversion": (DIRECT, {("Mixer", "Gain"): -2}, {"Mixer.gain": -2}, "sfdr2_db"),
    "branches": (BALANCED % 0, {("Driver", "Gain"): 4}, {"Driver.gain": 4}, "sfdr_db"),
    "branches out of phase": (BALANCED % 60, {("Driver", "Gain"): 4}, {"Driver.gain": 4}, "nf_db"),
    "computed image": (IMAGE, {("LNA", "Gain"): 12}, {"LNA.gain": 12}, "iip3_dbm"),
    "unknown noise": (UNKNOWN, {("Pad", "Gain"): -4}, {"Pad.loss": 4}, "nf_db"),
    "noise filled in": (UNKNOWN, {("Amp", "NF"): 2}, {"Amp.nf": 2}, "nf_db"),
    **{path.stem: (path, {}, {}, "gain_db") for path in sorted(CASES.glob("*.yaml"))},
}


def loaded(source):
    return rf.loads(source) if isinstance(source, str) else rf.load(source)


class Cascade:
    """The live sheet, read by its labels."""

    def __init__(self, source, *, values):
        self.book = openpyxl.load_workbook(source, data_only=values)
        self.sheet = self.book["Cascade"]
        header = next(row for row in self.sheet.iter_rows() if row[0].value == "Stage")
        top = self.sheet.iter_rows(min_row=6, max_row=header[0].row - 2)
        self.labelled = {}
        for row in top:
            self.labelled |= {row[at].value: row[to] for at, to in ((0, 1), (3, 6), (8, 11), (13, 16)) if row[at].value}
        self.titles = [str(cell.value).split(" (")[0] for cell in header]
        self.rows = {row[0].value: row for row in self.sheet.iter_rows(min_row=header[0].row + 1) if row[1].value}

    def cell(self, where):
        return self.labelled[where] if isinstance(where, str) else self.rows[where[0]][self.titles.index(where[1])]

    def figures(self, result):
        """Each system and cumulative cell, with the engine's value for it."""
        for label, cell in self.labelled.items():
            if label in LABELS and cell.column > 2:
                yield cell, result.system[LABELS[label]]
        start = self.titles.index("Gain", 3)
        for name, row in self.rows.items():
            whole = name in result._chain.stage_names
            stage = result[name if whole else name.split(" to ")[-1]]
            for title, cell in zip(self.titles[start:], row[start:], strict=True):
                if title in RUNNING:
                    yield cell, stage.cumulative[RUNNING[title]]
                elif title in ("Noise", "IM3") and whole:
                    yield cell, stage.share["noise" if title == "Noise" else "linearity"]


def is_formula(cell):
    return cell.data_type == "f"


def assert_shows(cell, value):
    if math.isfinite(value):
        assert cell.value == pytest.approx(value, rel=1e-9, abs=1e-9), cell.coordinate
    else:
        assert cell.value in ("-", "unknown"), cell.coordinate


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Each workbook with its changes typed in and no saved results, and the same after LibreOffice has opened it."""
    soffice, folder = program("soffice", "libreoffice"), tmp_path_factory.mktemp("books")
    for name, (source, typed, _, _) in CHANGES.items():
        cascade = Cascade(io.BytesIO(workbook.render(loaded(source))), values=False)
        for where, value in typed.items():
            assert cascade.cell(where).fill.fgColor.rgb == "FFFFF8D6", f"{where} does not look like an input"
            cascade.cell(where).value = value
        cascade.book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return folder


@pytest.mark.parametrize("name", CHANGES)
def test_every_formula_follows_the_engine(recalculated, name):
    source, _, overrides, live = CHANGES[name]
    written = Cascade(recalculated / f"{name}.xlsx", values=False)
    shown = Cascade(recalculated / "done" / f"{name}.xlsx", values=True)
    for cell, value in shown.figures(rf.analyze(loaded(source), overrides=overrides)):
        if is_formula(written.sheet[cell.coordinate]):
            assert_shows(cell, value)
        else:
            assert written.sheet[cell.coordinate].font.italic, f"{cell.coordinate} is not marked as fixed"
    assert is_formula(written.cell(next(label for label, key in LABELS.items() if key == live)))


def test_a_changed_workbook_imports_with_its_changes(recalculated):
    imported = rf.import_lineup(recalculated / "done" / "held ports.xlsx")
    changed = rf.analyze(rf.loads(MIXED), overrides=CHANGES["held ports"][2]).system
    assert imported.system == pytest.approx({key: changed[key] for key in imported.system})


@pytest.mark.parametrize("name", CHANGES)
def test_a_viewer_that_does_not_recalculate_shows_the_budget(name):
    chain = loaded(CHANGES[name][0])
    for cell, value in Cascade(io.BytesIO(workbook.render(chain)), values=True).figures(rf.analyze(chain)):
        assert_shows(cell, value)


def test_it_stops_at_a_stage_and_is_repeatable():
    data = workbook.render(rf.loads(MIXED), at="Pad")
    assert list(Cascade(io.BytesIO(data), values=True).rows) == ["Feed", "LNA", "Pad"]
    assert data == workbook.render(rf.loads(MIXED), at="Pad")


def test_names_stay_text_on_every_sheet():
    names = [*HOSTILE_NAMES, "{=1+1}", "https://example.com", "<r>x</r>", "007"]
    chain = rf.from_dict({"name": names[0], "stages": [{"name": name, "loss": 1} for name in names]})
    table = Table([words("Name"), Column("Gain", "dB")], [*([name, -1.234] for name in names), ["None", None]])
    blocks = [Heading(names[0]), Paragraph(names[0]), Facts([(names[0], names[0])]), table]
    titles = ["a/b: [c]?" * 9, "a/b: [c]?" * 9, "cascade", "'", "History"]
    book = openpyxl.load_workbook(io.BytesIO(workbook.render(chain, sections=[(title, blocks) for title in titles])))
    assert len(book.sheetnames) == 6
    for sheet in book:
        texts = {cell.value.strip() for cell in sheet["A"] if cell.data_type == "s" and not cell.hyperlink}
        assert texts >= set(names)
    fixed = [cell for row in book.worksheets[1].iter_rows() for cell in row]
    assert not any(map(is_formula, fixed))
    assert sum(cell.value == -1.234 for cell in fixed) == len(names)
