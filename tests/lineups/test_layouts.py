"""One chain in many layouts. Its budget is worked out here, from Friis and the reciprocal sum."""

import csv
import io
import math

import pytest
import xlsxwriter
from support import codes

import rfcascade as rf

STAGES = [(-2, 2, math.inf), (20, 1.5, 10), (-7, 8, 15), (15, 4, 20)]


def by_hand():
    gain, factor, reciprocal = 1.0, 1.0, 0.0
    for gain_db, nf_db, iip3_dbm in STAGES:
        factor += (10 ** (nf_db / 10) - 1) / gain
        reciprocal += gain / 10 ** (iip3_dbm / 10)
        gain *= 10 ** (gain_db / 10)
    return [10 * math.log10(each) for each in (gain, factor, 1 / reciprocal)]


BODY = "Filter,-2,2,\nLNA,20,1.5,10\nMixer,-7,8,15\nIF amp,15,4,20\n"
OUTPUT_BODY = "Filter,-2,2,\nLNA,20,1.5,30\nMixer,-7,8,8\nIF amp,15,4,35\n"
PLAIN = "Stage,Gain (dB),NF (dB),IIP3 (dBm)\n" + BODY
RUNNING = "Filter,-2,2,,-2,2,\nLNA,20,1.5,10,18,3.5,12\nMixer,-7,8,15,11,3.66,-3.14\nIF amp,15,4,20,26,3.88,-3.39\n"
HEADERS = [
    "name,gain,nf,iip3",
    "Stage,$G_i$ (dB),$NF_i$ (dB),I/P IP3",
    "Block,GaindB,NF¹,IIP3dBm",
    "COMPONENT,G [dB],F [dB],IP3in [dBm]",
    "Block,Gain_dB,NF_dB,IIP3_dBm",
    "Device,Gain/Loss (dB),Noise Fig. (dB),Input IP3 (dBm)",
    ",Gain dB,Noise Figure dB,IP3 (input)",
    "Part Name,Small-signal gain @ 2.4 GHz,NF typ.,Input TOI",
    "Element,S21 (dB),N.F.,Input third-order intercept point (dBm)",
    "Description,Power gain in dB,Noise figure in dB,IIP3 in dBm",
    "Stufe,Verstärkung (dB),Rauschzahl (dB),Eingangs-IP3 (dBm)",
    "Baugruppe,Gewinn / dB,Rauschmaß / dB,IIP3 / dBm",
    "Étage,Gain (dB),Facteur de bruit (dB),IP3 en entrée (dBm)",
    "Etapa,Ganancia (dB),Figura de ruido (dB),IP3 entrada (dBm)",
    "StageName,StageGain,NoiseFigure,InputIP3",
    "Item,Gain or loss (dB),NF or IL (dB),IIP₃ (dBm)",
    "Part,Stage gain (dB),Stage NF (dB),Stage IIP3 (dBm)",
    "Stage,Gt (dB) [1],Fn (dB),I.I.P.3 (dBm/tone)",
    "Stage,G/L (dB),NF50,Input IP 3rd order",
    "Stadio,Guadagno (dB),Cifra di rumore (dB),InIP3",
    "名称,增益 (dB),噪声系数 (dB),IIP3 (dBm)",
]
LAYOUTS = {
    **{header: f"{header}\n{BODY}" for header in HEADERS},
    "output intercepts": "Stage,Gain,NF,IP3 out (dBm)\n" + OUTPUT_BODY,
    "titles above": "Cascade analysis\nAuthor:,A. N. Other,Rev,3\n\nGain and noise budget\n" + PLAIN,
    "a title that sounds cumulative": "Cascade\n" + PLAIN,
    "a note just above": "Project,Apollo,Date,today\n" + PLAIN,
    "units below": "Stage,Gain,NF,IIP3\n,(dB),(dB),(dBm)\n" + BODY,
    "bare units below": "Stage,Gain,NF,IIP3\n-,dB,dB,dBm\n" + BODY,
    "titles over three rows": ",,Noise,Input\nStage,Gain,Figure,IP3\n,dB,dB,dBm\n" + BODY,
    "groups": ",Stage,,,Cascaded,,\nName,Gain,NF,IIP3,Gain,NF,IIP3\n" + RUNNING,
    "one group": ",,,,Cumulative,,\nName,Gain,NF,IIP3,Gain,NF,IIP3\n,dB,dB,dBm,dB,dB,dBm\n" + RUNNING,
    "centred groups": ",,Component,,,System,\nName,Gain,NF,IIP3,Gain,NF,IIP3\n" + RUNNING,
    "same titles twice": "Name,Gain,NF,IIP3,Gain,NF,IIP3\n" + RUNNING,
    "cumulative from the gain on": "Name,Gain,NF,IIP3,Total gain,NF,IIP3\n" + RUNNING,
    "cumulative by name": "Name,Gain,NF,IIP3,Cum. Gain,NFtot,Casc IIP3\n" + RUNNING,
    "cumulative in German": "Stufe,Verstärkung,Rauschzahl,IIP3,Gesamtverstärkung,Gesamtrauschzahl,IIP3 ges.\n"
    + RUNNING,
    "another port among the cumulative": "Name,Gain,NF,OIP3,Gain,NF,IIP3\n"
    "Filter,-2,2,,-2,2,\nLNA,20,1.5,30,18,3.5,12\nMixer,-7,8,8,11,3.66,-3.14\nIF amp,15,4,35,26,3.88,-3.39\n",
    "each beside its cumulative": "Name,Gain,,NF,,IIP3,\n,stage,cum,stage,cum,stage,cum\n"
    "Filter,-2,-2,2,2,,\nLNA,20,18,1.5,3.5,10,12\nMixer,-7,11,8,3.66,15,-3.14\nIF amp,15,26,4,3.88,20,-3.39\n",
    "each twice in a row": "Name,Gain,Gain,NF,NF,IIP3,IIP3\n"
    "Filter,-2,-2,2,2,,\nLNA,20,18,1.5,3.5,10,12\nMixer,-7,11,8,3.66,15,-3.14\nIF amp,15,26,4,3.88,20,-3.39\n",
    "results in a table below": PLAIN
    + "\nStage,Cum gain,Cum NF\nFilter,-2,2\nLNA,18,3.5\nMixer,11,3.66\nIF amp,26,3.88\n",
    "gain and loss apart": "Stage,Gain,Insertion loss,NF,IIP3\nFilter,,2,,\nLNA,20,,1.5,10\nMixer,0,7,8,15\n"
    "IF amp,15,0,4,20\n",
    "negative losses": "Stage,Gain,Loss,NF,IIP3\nFilter,,-2,,\nLNA,20,,1.5,10\nMixer,,-7,8,15\nIF amp,15,,4,20\n",
    "ratios": "Stage,Gain (linear),Noise factor,IIP3 (mW)\n"
    "Filter,0.63096,1.5849,\nLNA,100,1.4125,10\nMixer,0.19953,6.3096,31.623\nIF amp,31.623,2.5119,100\n",
    "ratios beside dB": "Stage,Gain (dB),Gain,NF (dB),F,IIP3 (dBm),IIP3 (mW)\nFilter,-2,0.63,2,1.58,,\n"
    "LNA,20,100,1.5,1.41,10,10\nMixer,-7,0.2,8,6.31,15,31.62\nIF amp,15,31.62,4,2.51,20,100\n",
    "noise temperatures": "Stage,Gain,Te (K),IIP3\nFilter,-2,169.6,\nLNA,20,119.6,10\nMixer,-7,1539.8,15\n"
    "IF amp,15,438.4,20\n",
    **{
        f"placeholder {word}": PLAIN.replace("2,2,", f"2,2,{word}")
        for word in ["99", "100", "999", "1e6", "N/A", "∞", "inf", "-", "—", "none"]
    },
    **{
        f"placeholder {words}": PLAIN.replace("2,2,", f"2,2,{words}")
        for words in ["N/A*", "n. a.", "Very high (passive)", "n/a - passive", "not specified", "…"]
    },
    **{
        f"a loss written {cell}": PLAIN.replace("-7", cell)
        for cell in ["-7 dB conv. loss", "7 dB (CL)", "loss 7 dB", "IL = 7", "-7 conversion gain", "-7 measured"]
    },
    **{
        f"an intercept written {cell}": PLAIN.replace("8,15", f"8,{cell}")
        for cell in ["8 (OIP3)", "8 dBm out", "OIP3 = +8", "IIP3 +15"]
    },
    **{f"totals called {name}": f"{PLAIN}{name},26,3.88,-3.39\n" for name in ["Full chain", "End-to-end", "Net"]},
    **{f"totals of {cell}": f"{PLAIN}Total,{cell},{cell}\n" for cell in ["#REF!", "TBD"]},
    **{f"the heading {text}": f"{text}\n{PLAIN}" for text in ["Noise figure", "Gain, NF and IP3", "# Gain in dB"]},
    "noise that is the loss": PLAIN.replace("2,2,", "2,= loss,"),
    "a loss named with its unit": PLAIN.replace("Filter", "Insertion loss (dB)"),
    "results below": PLAIN + "Total gain,26,dB\nMDS,-110\nOutput power,-64\nBlocker,-30,dBm\n\nSNR,20\nk,1.38e-23\n",
    "extremes below": PLAIN + "\nMin,-7,1.5,10\nMax,20,8,20\n",
    "shares and slopes": "Stage,Gain,NF,IIP3,% of NF,Gain +/-,d NF/d NF (dB/dB)\n" + BODY.replace("\n", ",25,1,0.5\n"),
    "a port worked out from a placeholder": "Stage,Gain,NF,IIP3,OIP3\n"
    "Filter,-2,2,99,97\nLNA,20,1.5,10,30\nMixer,-7,8,15,8\nIF amp,15,4,20,35\n",
    "either port": "Stage,Gain,NF,IIP3,OIP3\nFilter,-2,2,,\nLNA,20,1.5,,30\nMixer,-7,8,15,\nIF amp,15,4,100,35\n",
    "ports under one title": "Stage,Gain,NF,IP3,\n,dB,dB,in,out\nFilter,-2,2,,\nLNA,20,1.5,,30\nMixer,-7,8,15,\n"
    "IF amp,15,4,,35\n",
    "ports in the cells": "Stage,Gain,NF,IP3\nFilter,-2,2,\nLNA,20,1.5,30 (OIP3)\nMixer,-7,8,15 (IIP3)\n"
    "IF amp,15,4,35 dBm OIP3\n",
    "remarks in the cells": "Stage,Gain,NF,IIP3\nFilter,-2 dB (IL),= IL,N/A (passive)\nLNA,~20,1.5 dB typ,+10 @ 2 GHz\n"
    "Mixer,7 (conversion loss),8*,15dBm\nIF amp,+15.0,≈ 4,100 mW\n",
    "totals": PLAIN + "Total,26,3.88,-3.39\n",
    "totals apart": PLAIN + "\nCascaded:,26.0,3.9,-3.4\nSpec,25,5,-5\nMargin,1,0.9,1.6\n",
    "totals named in the column of numbers": "Stage,Component,Gain,NF,IIP3\n"
    + "".join(f"{n},{row}\n" for n, row in enumerate(BODY.splitlines(), 1))
    + "Cascade,Filter to IF amp,26 (meas.),3.88,-3.39\n",
    "totals under the name of the whole": PLAIN + "Receiver,26,3.88,-3.39\n",
    "totals under their own titles": PLAIN + "\nResults\nGain (dB),NF (dB),IIP3 (dBm)\n26,3.88,-3.39\n",
    "units behind the numbers": "Stage,Gain,,NF,,IIP3,\nFilter,-2,dB,2,dB\nLNA,20,dB,1.5,dB,10,dBm\n"
    "Mixer,-7,dB,8,dB,15,dBm\nIF amp,15,dB,4,dB,0.1,W\n",
    "ports behind the numbers": "Stage,Gain,NF,IP3,At\nFilter,-2,2\nLNA,20,1.5,30,out\n"
    "Mixer,-7,8,15,Input\nIF amp,15,4,35,OIP3\n",
    "levels at the ends": "Stage,Gain,NF,IIP3,Level\nInput,,,,-90\n" + BODY + "Output,,,,-64\n",
    "totals first": PLAIN.replace("Filter", "System,26,3.88,-3.39\nFilter"),
    "subtotals": PLAIN.replace("Mixer", "Front-end total,18,3.5,12\nMixer") + "Receiver total,26,3.88,-3.39\n",
    "labelled totals": PLAIN + "\nTotal gain (dB),26\nSystem NF,3.88,dB\nCascaded IIP3:,,,-3.39\n",
    "bare labels": PLAIN + "\nResults\nGain,26\nNoise figure,3.88\nIIP3,-3.39\n",
    "constants below": PLAIN + "\nT0 (K),290\nk (J/K),1.38e-23\nBandwidth (MHz),20\nG/T (dB/K),12\n",
    "numbered": "Stage,Component,Gain,NF,IIP3\n"
    + "".join(f"{n},{row}\n" for n, row in enumerate(BODY.splitlines(), 1))
    + "5\n6\n",
    "columns that are something else": "Stage,Gain flatness,Return loss,Gain,NF,IIP3,Noise power,Pout,Loss (dB/m)\n"
    + "".join(row.replace(",", ",0.5,14,", 1) + ",-100,-70,0.3\n" for row in BODY.splitlines()),
    "names that sound like titles": PLAIN.replace("Filter", "Total cable loss").replace("IF amp", "Gain block"),
    "a stage named Gain": PLAIN.replace("Filter", "Loss").replace("IF amp", "Gain stage"),
    "no names": "Gain,NF,IIP3\n" + "".join(row.partition(",")[2] + "\n" for row in BODY.splitlines()),
    "empty rows": PLAIN.replace("\n", "\n,,,\n"),
    "titles on each page": PLAIN.replace("Mixer", "Stage,Gain (dB),NF (dB),IIP3 (dBm)\nMixer"),
    "set in from the corner": "\n\n" + "".join(f",,{row}\n" for row in PLAIN.splitlines()),
    "settings beside": "Stage,Gain,NF,IIP3,,Bandwidth (MHz),20\nFilter,-2,2,,,Total gain,26\nLNA,20,1.5,10,,NF,3.88\n"
    "Mixer,-7,8,15\nIF amp,15,4,20\n",
}


def transposed(text):
    rows = list(csv.reader(io.StringIO(text)))
    width = max(map(len, rows))
    out = io.StringIO()
    csv.writer(out).writerows(zip(*(row + [""] * (width - len(row)) for row in rows), strict=True))
    return out.getvalue()


def assert_is_the_chain(result):
    system = rf.analyze(rf.loads(result.text)).system
    assert len(result.chain.stage_names) == 4, result.text
    assert [system.gain_db, system.nf_db, system.iip3_dbm] == pytest.approx(by_hand(), abs=0.002), result.text


@pytest.mark.parametrize("turn", [str, transposed], ids=["rows", "columns"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_chain_without_a_doubt(imported, layout, turn):
    result = imported(turn(LAYOUTS[layout]))
    assert_is_the_chain(result)
    assert set(codes(result)) <= {"unfiltered-image"}, result.warnings
    assert result.stages_in == ("rows" if turn is str else "columns")
    assert bool(result.totals) >= ("3.88" in LAYOUTS[layout])


DOUBTFUL = {
    "a switch column": (
        "Stage,Gain,NF,IIP3,Enabled\n" + BODY.replace("\n", ",yes\n") + "PA,30,6,5,no\n",
        "row-skipped",
    ),
    "a bypass column": ("Stage,Gain,NF,IIP3,Bypass\nPreamp,12,1,0,x\n" + BODY, "row-skipped"),
    "a bypassed gain": (PLAIN.replace("LNA", "Preamp,bypass,1,0\nLNA"), "row-skipped"),
    "section headings": (
        PLAIN.replace("Filter", "RF section\nFilter").replace("IF amp", "IF section\nIF amp"),
        "row-skipped",
    ),
    "unnamed totals": (PLAIN + ",26,3.88,-3.39\n", "row-skipped"),
    "spare parts after the totals": (PLAIN + "Total,26\nOther LNA,17,0.8,12\n", "row-skipped"),
    "a second table": (PLAIN + "\nStage,Gain (dB),NF (dB)\nPad,-3,3\nPA,30,6\n", "other-tables"),
    "an unknown word in a title": (PLAIN.replace("Gain", "Midband gain"), "column-guessed"),
    "noise factors in dB": ("Stage,Gain,F,IIP3\n" + BODY, "column-guessed"),
    "a title that is not understood": (
        "Stage,Gain,NF,IIP3,P1dB limit\n" + BODY.replace("\n", ",5\n"),
        "column-skipped",
    ),
    "ratios with no unit": (
        "Stage,Gain,NF,IIP3\nFilter,0.63096,1.5849,\nLNA,100,1.4125,10\n"
        "Mixer,0.19953,6.3096,15\nIF amp,31.623,2.5119,20\n",
        "column-guessed",
    ),
    "an unknown figure among the results": (PLAIN + "\nTotal gain,26\nProcessing,12\n", "row-skipped"),
    "a margin between stages": (PLAIN.replace("LNA", "Margin,-1,1\nLNA"), "row-skipped"),
    "a loss that is not understood": ("Stage,Gain,NF,IIP3,Cable loss\n" + BODY.replace("\n", ",1\n"), "column-skipped"),
    "a remark on the number of parts": (PLAIN.replace("-2,", "-2 (x2),"), "cell-doubtful"),
    "a remark that may mean a loss": (PLAIN.replace("20,1.5", "20 (after its loss),1.5"), "cell-doubtful"),
    "a stage that is commented out": (PLAIN.replace("LNA", "# LNA"), "row-doubtful"),
    "a stage with no name": (PLAIN.replace("LNA", ""), "row-doubtful"),
    **{
        name: (
            f"{title},{PLAIN.splitlines()[0]}\n" + "".join(map("{},{}\n".format, cells, BODY.splitlines())),
            "row-doubtful",
        )
        for name, title, cells in [("stages out of order", "Order", "2134"), ("two chains", "Chain", "AABB")]
    },
    "a bound": (PLAIN.replace("8,15", "8,>15"), "cell-doubtful"),
    "a loss in brackets": (PLAIN.replace("-7", "(7)"), "cell-doubtful"),
}


@pytest.mark.parametrize("turn", [str, transposed], ids=["rows", "columns"])
@pytest.mark.parametrize("layout", DOUBTFUL)
def test_what_is_guessed_is_said(imported, layout, turn):
    text, code = DOUBTFUL[layout]
    result = imported(turn(text))
    assert_is_the_chain(result)
    assert set(codes(result)) - {"unfiltered-image"} == {code}


def test_settings_and_results_around_a_table_in_columns(imported):
    result = imported(
        "Noise temperature (K),290\nInput power,-80,dBm\nBandwidth: 200 kHz\n\n"
        "Parameter,Unit,Filter,LNA,Mixer,IF amp,Total\nGain,dB,-2,20,-7,15,26\nNF,dB,2,1.5,8,4,3.88\n"
        "IIP3,dBm,,10,15,20,\n\n"
        "Cumulative\nGain,dB,-2,18,11,26\nIIP3,dBm,,12,-3.14,-3.39\n\nSFDR (dB),75.79\n"
    )
    assert_is_the_chain(result)
    assert result.chain.stage_names == ("Filter", "LNA", "Mixer", "IF amp")
    assert rf.analyze(result.chain).system.snr_db == pytest.approx(-80 + 173.975 - 53.010 - by_hand()[1], abs=0.002)
    assert len(result.totals) == 5
    assert all(total.agrees for total in result.totals)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_european_export(imported, encoding, separator):
    text = PLAIN.replace(",", separator).replace(".", ",").replace("\n", "\r\n").replace("Filter", "Présélecteur")
    result = imported(text, "line up é.txt", encoding)
    assert_is_the_chain(result)
    assert result.chain.stage_names[0] == "Présélecteur"


def test_markdown_among_other_tables(imported):
    rows = [f"| {' | '.join(row.split(','))} |" for row in PLAIN.splitlines()]
    table = "\n".join([rows[0], "|--|--|--|--|", *rows[1:], "| **Total** | **26** | | |"])
    result = imported(
        f"# Parts\n\n| Item | Price |\n|--|--|\n| LNA | 4 |\n\n# Budget\n\n{table}\n\n- Total NF: 5.2 dB\n", "a.md"
    )
    assert_is_the_chain(result)
    assert {(total.key, total.agrees) for total in result.totals} == {("gain_db", True), ("nf_db", False)}


def test_several_sheets_need_a_choice(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        for name, text in (
            ("Notes", "Nothing here"),
            ("Tx", "Stage,Gain,OIP3\nDriver,15,30\nPA,20,45"),
            ("Rx path", PLAIN),
        ):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(text.splitlines()):
                sheet.write_row(number, 0, row.split(","))
    with pytest.raises(rf.InputError, match='add --sheet "Tx" or --sheet "Rx path"'):
        rf.import_lineup(path)
    with pytest.raises(rf.InputError, match="did you mean 'Rx path'"):
        rf.import_lineup(path, sheet="Rx pth")
    assert_is_the_chain(rf.import_lineup(path, sheet="rx PATH"))
