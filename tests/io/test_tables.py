"""The table reader, on files as people save them and on files that would exhaust a careless reader."""

import contextlib
import io
import random
import zipfile

import pytest
import xlsxwriter
from support import DATA, needs_data

from rfcascade import InputError, units
from rfcascade.io import tables

GRID = [["Stage", "Gain (dB)", "NF (dB)"], ["Préampli 1", "18.5", "0.9"], ["2.4 GHz filter", "-1.25", "1.25"]]


def sheet_of(text, encoding="utf-8"):
    (sheet,) = tables.sheets_of(text.encode(encoding), "t.csv")
    return sheet


def cells(sheet):
    return [list(row.cells) for row in sheet.rows]


def xlsx(filled):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet("Rx")
        for address, value in filled.items():
            sheet.write(address, value)
        book.add_worksheet("Empty")
    return out.getvalue()


def ods(rows):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Rx">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    return out.getvalue()


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " , ", " ; ", "   ", ":"])
@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
def test_separators_and_encodings(separator, encoding, end):
    assert cells(sheet_of(end.join(map(separator.join, GRID)), encoding)) == GRID


@pytest.mark.parametrize("separator", [";", "\t", " ", "|"])
def test_decimal_commas(separator):
    sheet = sheet_of(f"-10,5{separator}1,500\n-9,25{separator}2,750\n")
    assert [[sheet.number(cell) for cell in row.cells] for row in sheet.rows] == [[-10.5, 1.5], [-9.25, 2.75]]
    assert sheet.matrix(0, 2, [0, 1]).tolist() == [[-10.5, 1.5], [-9.25, 2.75]]


def test_the_rest_of_the_sheet_settles_a_comma_before_three_digits():
    assert sheet_of("1,500;0.25").number("1,500") == 1500
    assert sheet_of("1,500;2").number("1,500", units.DB) == 1.5
    for text, cell in (("1,500;2", "1,500"), ("1.500;2,5", "1.500")):
        with pytest.raises(units.UnitError, match="ambiguous"):
            sheet_of(text).number(cell, units.HZ)


def test_a_cells_unit_beats_its_columns():
    sheet = sheet_of("a,1")
    assert sheet.number("2.4", units.HZ, "MHz") == 2.4e6
    assert sheet.number("2.4 GHz", units.HZ, "MHz") == 2.4e9
    assert sheet.number(100.0, units.DBM, "mW") == pytest.approx(20)
    with pytest.raises(units.UnitError, match="wrong unit"):
        sheet.number("3 dBm", units.DB)


def test_rows_keep_their_line_numbers():
    sheet = sheet_of('sep=;\nBench, day 2\n\n;;\n"Gain\n(dB)";"a;""b"""\n1;2;;\n"open;3\n4;5\n')
    assert [row.line for row in sheet.rows] == [2, 5, 7, 8, 9]
    assert cells(sheet)[:3] == [["Bench, day 2"], ["Gain (dB)", 'a;"b"'], ["1", "2"]]
    assert sheet.numeric_rows().tolist() == [False, False, True, False, True]
    assert sheet.matrix(1, 3, [0]) is None


def test_single_spaces_keep_units_with_their_cells():
    assert cells(sheet_of("# Pin (dBm) Pout [dBm]\n-10 dBm 5\n-9 dBm 6")) == [
        ["Pin (dBm)", "Pout [dBm]"],
        ["-10 dBm", "5"],
        ["-9 dBm", "6"],
    ]


def test_single_spaces_keep_titles_whole():
    sheet = sheet_of("Input power (dBm) IM3 low IM3 high\n1 2 3\n4 5 6")
    assert cells(sheet)[0] == ["Input power (dBm)", "IM3 low", "IM3 high"]


def test_damaged_workbooks_raise_only_input_errors():
    rng = random.Random(2)
    with zipfile.ZipFile(io.BytesIO(xlsx({"A1": "Gain", "B2": 18}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name in ("xl/workbook.xml", "xl/sharedStrings.xml", "xl/worksheets/sheet1.xml") * 3:
        out, cut = io.BytesIO(), rng.randrange(len(parts[name]))
        with zipfile.ZipFile(out, "w") as archive:
            for part, data in parts.items():
                archive.writestr(part, data[:cut] + data[cut + 40 :] if part == name else data)
        with contextlib.suppress(InputError):
            assert tables.sheets_of(out.getvalue(), "t.xlsx")[0].rows


def test_empty_cells_keep_their_column():
    assert cells(sheet_of("a\tb\tc\td\nx\t\t2\t3\ny\t1\t\t3"))[1:] == [["x", "", "2", "3"], ["y", "1", "", "3"]]


def test_markdown_tables_are_named_by_their_heading():
    table = "| Part | Gain |\n|:--|--:|\n| **LNA** \\| [a](b) \\*x\\* | `18` |\n"
    found = tables.sheets_of(f"# Rx\n\n{table}\n{table}\n```\n{table}```\nTx\n==\n{table}".encode(), "t.md")
    assert [sheet.name for sheet in found] == ["Rx", "Rx (2)", "Tx"]
    assert found[0].rows == [(3, ("Part", "Gain")), (5, ("LNA | a *x*", "18"))]


@pytest.mark.parametrize(
    ("title", "words", "unit"),
    [
        ("Noise Fig. (dB)", "noise fig", "dB"),
        ("Noise Power \n[dBm/Hz] ", "noise power", "dBm/Hz"),
        ("im3_low_dbm", "im3 low", "dbm"),
        ("Freq/MHz", "freq", "MHz"),
        ("OIP3 (typ, dBm)", "oip3 typ", "dBm"),
        ("InputPower", "input power", ""),
        ("P1dB (out)", "p1db out", ""),
        ("dBm", "", "dBm"),
    ],
)
def test_headers(title, words, unit):
    assert tables.split_header(title) == (tuple(words.split()), unit)


def test_a_workbook_keeps_rows_and_columns():
    (sheet,) = tables.sheets_of(xlsx({"B3": " Gain ", "C5": 18, "D5": True}), "named.csv")
    assert (sheet.name, sheet.rows) == ("Rx", [(3, ("", "Gain")), (5, ("", "", 18.0, "True"))])


def test_workbooks_that_would_explode_are_refused():
    cell = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'
    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
    assert cells(tables.sheets_of(ods(row.format(2, cell.format(2))), "t.ods")[0]) == [[1, 1], [1, 1]]
    packed = io.BytesIO(xlsx({"A1": 1}))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("x", "w") as part:
        for _ in range(101):
            part.write(bytes(10**6))
    for data in (packed.getvalue(), xlsx({"A1": 1, "XFD1048576": 2}), ods(row.format(90_000, cell.format(1000)))):
        with pytest.raises(InputError, match="limit of 100 MB"):
            tables.sheets_of(data, "t.xlsx")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\n;;\n", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"<html><table>", "web page"),
        (b"1," * 60_000, "limit"),
    ],
    ids=range(7),
)
def test_what_is_no_table_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        tables.sheets_of(data, "t")


def test_fuzzed_text_raises_only_input_errors():
    rng = random.Random(1)
    pieces = [*'\n\n\n,;|\t "-.#*\\', "1", "2,5", "1e999", "dB", "sep=", "|---|\n", "−", "\u2003", "\x0c", "(", "a"]
    for _ in range(1500):
        with contextlib.suppress(InputError):
            for sheet in tables.sheets_of("".join(rng.choices(pieces, k=rng.randrange(40))).encode(), "t"):
                assert len(sheet.numeric_rows()) == len(sheet.rows)
                sheet.matrix(0, len(sheet.rows), [0, 1])
                for cell in (cell for row in sheet.rows for cell in row.cells):
                    tables.split_header(cell)
                    with contextlib.suppress(units.UnitError):
                        sheet.number(cell, units.DBM)


@needs_data
def test_real_line_ups():
    names = {path.suffix: [sheet.name for sheet in tables.read(path)] for path in (DATA / "lineups").iterdir()}
    assert names[".xlsx"] == ["General", "SME", "King", "Subtotal"]
    assert names[".ods"][0] == "Transmit Path"
    assert "Datasheet Reference Values" in names[".md"]


@pytest.mark.parametrize("passives", [1, 3])
def test_an_empty_cell_in_lined_up_text_keeps_its_column(tmp_path, passives):
    path = tmp_path / "lineup.txt"
    path.write_text(
        "Stage        Gain    NF   IIP3\n"
        + "RF switch    -0.5           55\n" * passives
        + "LNA            18   0.9     12\n"
    )
    rows = [row.cells for row in tables.read(path)[0].rows]
    assert rows[-2:] == [("RF switch", "-0.5", "", "55"), ("LNA", "18", "0.9", "12")]
    assert rows[0] == ("Stage", "Gain", "NF", "IIP3")
