"""The Touchstone reader, against circuit theory, scikit-rf and third-party files."""

import random
import tracemalloc

import numpy as np
import pytest
import skrf
from support import DATA, manifest, needs_data

from rfcascade.errors import InputError
from rfcascade.io.touchstone import parse_touchstone
from rfcascade.physics.mixing import within

OPTIONS = "# GHz S MA R 50"
ROWS = [
    "1.1 0.5 -30 4.5 120 0.05 60 0.4 -20",
    "2.2 0.45 -60 3.5 90 0.06 50 0.35 -40",
    "3.3 0.4 -90 2.5 60 0.07 40 0.3 -60",
]
NOISE = ["1.1 0.8 0.4 40 0.3", "2.2 1.2 0.3 80 0.2"]
NOISE_IN_OHMS = ["1.1 0.8 0.4 40 15", "2.2 1.2 0.3 80 10"]
V2 = ["[Version] 2.0", OPTIONS, "[Number of Ports] 2", "[Two-Port Data Order] 21_12"]
CLEAN = "\n".join([OPTIONS, *ROWS, *NOISE]) + "\n"
CLEAN_V2 = "\n".join(
    [
        *V2,
        "[Number of Frequencies] 3",
        "[Number of Noise Frequencies] 2",
        "[Reference] 50.0 50.0",
        "[Network Data]",
        *ROWS,
        "[Noise Data]",
        *NOISE_IN_OHMS,
        "[End]",
    ]
)


def read(*lines, name="part.s2p"):
    return parse_touchstone("\n".join(lines).encode(), name)


def refusal(*lines, name="part.s2p"):
    with pytest.raises(InputError) as caught:
        read(*lines, name=name)
    (problem,) = caught.value.problems
    assert problem.file == name
    return problem


def warnings_of(network):
    return [(warning.code, warning.file, warning.line) for warning in network.warnings]


def cut(row, count):
    return " ".join(row.split()[:count])


def wrap(row, *counts):
    words = iter(row.split())
    return "\n  ".join(" ".join(next(words) for _ in range(count)) for count in counts)


def matrices(s):
    return np.stack(s, axis=-1).reshape(-1, 2, 2)


def s_from_z(z, reference_ohm):
    """Pozar, Microwave Engineering: S = (z - 1) (z + 1)^-1, with z normalised at each port."""
    z = z / np.sqrt(np.outer(reference_ohm, reference_ohm))
    return (z - np.eye(2)) @ np.linalg.inv(z + np.eye(2))


def z_from_s(s):
    return 50 * (np.eye(2) + s) @ np.linalg.inv(np.eye(2) - s)


def noise_figure_db(noise, source_ohm):
    """The admittance form: F = Fmin + Rn / Gs |Ys - Yopt|^2."""
    best_siemens = (1 - noise.gamma_opt) / (1 + noise.gamma_opt) / 50
    return 10 * np.log10(noise.fmin + noise.rn * 50 * source_ohm * abs(1 / source_ohm - best_siemens) ** 2)


def data_row(frequency, matrix, form):
    values = matrix.T.ravel()
    first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
    second = values.imag if form == "RI" else np.angle(values, deg=True)
    return " ".join(map(str, [frequency, *np.column_stack([first, second]).ravel()]))


@needs_data
@pytest.mark.parametrize("entry", manifest("touchstone"), ids=lambda entry: entry["file"])
def test_third_party_files(entry):
    network = parse_touchstone((DATA / entry["file"]).read_bytes(), entry["file"])
    expect = entry["expect"]
    z0_ohm = expect["z0_ohm"]
    assert len(network.frequency_hz) == expect["points"]
    assert len(network.noise_frequency_hz) == expect.get("noise_points", 0)
    assert within(expect["frequency_hz"], *network.frequency_hz[[0, -1]])
    z = z_from_s(matrices(network.at(expect["frequency_hz"])))
    s21 = s_from_z(z, [z0_ohm, expect.get("z0_port2_ohm", z0_ohm)])[0, 1, 0]
    assert 20 * np.log10(abs(s21)) == pytest.approx(expect["s21_db"], abs=1e-4)
    for row in filter(None, [expect, expect.get("noise_only_row")]):
        noise = network.noise_at(row["frequency_hz"])
        if row["nf_db"] is None:
            assert np.isnan(noise).all()
        else:
            assert noise_figure_db(noise, z0_ohm) == pytest.approx(row["nf_db"], abs=1e-4)
    expected = {"touchstone-one-path", "touchstone-unordered"} if "onepath" in entry["file"] else set()
    assert {warning.code for warning in network.warnings} == expected


@pytest.mark.parametrize("kind", "SZYHG")
@pytest.mark.parametrize("form", ["MA", "DB", "RI"])
@pytest.mark.parametrize(("version", "ohms"), [(1, (75, 75)), (1, (30, 110)), (2, (30, 110))])
def test_every_kind_of_parameter_describes_the_same_circuit(kind, form, version, ohms):
    z_ohm = np.array([[40 + 25j, 3 - 2j], [-310 + 90j, 85 - 60j]])
    z = z_ohm / np.sqrt(np.outer(ohms, ohms)) if version == 1 else z_ohm
    h = np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]
    matrix = {"S": s_from_z(z_ohm, ohms), "Z": z, "Y": np.linalg.inv(z), "H": h, "G": np.linalg.inv(h)}[kind]
    if version == 1:
        header = [f"# MHz {kind} {form} R " + " ".join(map(str, dict.fromkeys(ohms)))]
    else:
        header = [V2[0], f"# MHz {kind} {form} R 60", *V2[2:], f"[Reference] {ohms[0]}", str(ohms[1]), "[Network Data]"]
    network = read(*header, data_row(900, matrix, form))
    assert network.frequency_hz.tolist() == [900e6]
    np.testing.assert_allclose(matrices(network.s)[0], s_from_z(z_ohm, (50, 50)), rtol=1e-10)


def test_a_through_line_has_no_z_matrix_and_is_one_in_any_impedance():
    for lines in (["# S RI R 75", "1 0 0 1 0 1 0 0 0"], ["# H RI R 75", "1 0 0 -1 0 1 0 0 0"]):
        np.testing.assert_allclose(read(*lines).at(1e9), [0, 1, 1, 0], atol=1e-15)


@pytest.mark.parametrize("form", ["MA", "DB", "RI"])
def test_scikit_rf_reads_the_same(tmp_path, form):
    rng = np.random.default_rng(1)
    s = rng.normal(size=(20, 2, 2)) + 1j * rng.normal(size=(20, 2, 2))
    noise = [f"{k} {rng.uniform(0.5, 1)} {rng.uniform(0.1, 0.5)} {rng.uniform(-180, 180)} 0.6" for k in range(1, 21)]
    path = tmp_path / "part.s2p"
    path.write_text("\n".join([f"# kHz S {form} R 75", *(data_row(k + 1, s[k], form) for k in range(20)), *noise]))
    ours = parse_touchstone(path.read_bytes(), path.name)
    theirs = skrf.Network()
    theirs.read_touchstone(str(path))
    for source_ohm in (20, 50, 75):
        np.testing.assert_allclose(noise_figure_db(ours.noise, source_ohm), 10 * np.log10(theirs.nf(source_ohm)))
    theirs.renormalize(50)
    np.testing.assert_allclose(ours.frequency_hz, theirs.f)
    np.testing.assert_allclose(matrices(ours.s), theirs.s, rtol=1e-7)


@pytest.mark.parametrize(
    "lines",
    [
        ["# R 75", *ROWS, "1.1 3 0 0 0.4"],
        ["# R 75 25", *ROWS, "1.1 3 0 0 0.4"],
        [V2[0], "# R 75", *V2[2:], "[Network Data]", *ROWS, "[Noise Data]", "1.1 3 0 0 30"],
    ],
)
def test_noise_is_renormalised(lines):
    # The best source is 75 ohms, which reflects 25 / 125 in 50 ohms, and Rn is 30 ohms.
    network = read(*lines)
    np.testing.assert_allclose(network.noise_at(1.1e9), [10**0.3, 0.2, 0.6])
    assert not network.warnings


def test_the_reference_keyword_does_not_reach_the_noise_data():
    network = read(CLEAN_V2.replace("50.0 50.0", "75 75"))
    np.testing.assert_allclose(network.noise, read(CLEAN).noise)
    assert warnings_of(network) == [("touchstone-noise-reference", "part.s2p", 7)]


@pytest.mark.parametrize(
    ("keyword", "row", "expected"),
    [
        ("[Two-Port Data Order] 12_21", "1 1 0 2 0 3 0 4 0", [1, 2, 3, 4]),
        ("[Two-Port Data Order] 21_12", "1 1 0 2 0 3 0 4 0", [1, 3, 2, 4]),
        ("[Matrix Format] Lower", "1 1 0 2 0 4 0", [1, 2, 2, 4]),
        ("[Matrix Format] Upper", "1 1 0 2 0 4 0", [1, 2, 2, 4]),
    ],
)
def test_the_order_within_a_row(keyword, row, expected):
    assert list(read(*V2[:3], keyword, "[Network Data]", row).at(1e9)) == expected


def wrapped(*counts):
    return "\n".join([OPTIONS, *(wrap(row, *counts) for row in ROWS), *NOISE])


SAME_TEXT = {
    "version 2": CLEAN_V2,
    "a real resistance written as complex": CLEAN.replace("R 50", "R (50+0j)"),
    "an end-of-file mark on a line of its own": CLEAN + "\x1a\n",
    "version 2 in capitals": CLEAN_V2.upper(),
    "version 2 with information": CLEAN_V2.replace("[Net", "[Begin Information]\n[A] b\n1 2\n[End Information]\n[Net"),
    "version 2 with references below": CLEAN_V2.replace("] 50.0 50.0", "]\n50 ! port 1\n50 ! port 2"),
    "version 2 with decimal commas": CLEAN_V2.replace(".", ","),
    "bare options": CLEAN.replace(OPTIONS, "#"),
    "unspaced options": CLEAN.replace(OPTIONS, "#GHz R50"),
    "indented options in another order": CLEAN.replace(OPTIONS, " \t# r 50.00 ma s ghz ! note"),
    "repeated options": CLEAN.replace(NOISE[0], f"{OPTIONS}\n{NOISE[0]}"),
    "megahertz": CLEAN.replace("GHz", "MHz").replace("1.1", "1100").replace("2.2", "2200").replace("3.3", "3300"),
    "comments and empty rows": CLEAN.replace("\n", " ! 1 2 # [End]\n\n \t\n;;;\n!\n"),
    "titles": "LNA 7, 25 C\n" + CLEAN.replace(OPTIONS, OPTIONS + "\nfreq S11 ang S21 ang S12 ang S22 ang"),
    "tabs": CLEAN.replace(" ", "\t"),
    "no-break spaces and minus signs": CLEAN.replace(" ", "\xa0").replace("-", "−"),
    "commas": CLEAN.replace(" ", ",").replace("\n", ",,\n"),
    "commas and spaces": CLEAN.replace(" ", ", "),
    "semicolons": CLEAN.replace(" ", ";"),
    "decimal commas": CLEAN.replace(".", ","),
    "decimal commas and semicolons": CLEAN.replace(".", ",").replace(" ", ";"),
    "quoted cells": "\n".join('"' + line.replace(".", ",").replace(" ", '","') + '"' for line in CLEAN.splitlines()),
    "Fortran exponents": CLEAN.replace("4.5", "0.45D+01").replace("0.05", "+5.d-2"),
    "solver comments": CLEAN.replace("\n", "\n! Port Impedance50 0 50 0\n"),
    "one wrapped row": CLEAN.replace(ROWS[1], wrap(ROWS[1], 5, 4)),
    **{f"wrapped {counts}": wrapped(*counts) for counts in [(5, 4), (4, 5), (1, 8), (3, 2, 2, 2), (3, 3, 3), (1,) * 9]},
}


@pytest.mark.parametrize("form", SAME_TEXT)
def test_layout_does_not_change_the_network(form):
    network = read(SAME_TEXT[form], name="other.ts")
    assert network == read(CLEAN)
    assert not network.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings(encoding, ending):
    data = ("! 25 °C … mesuré\n" + CLEAN).replace("\n", ending).encode(encoding)
    assert parse_touchstone(data, "PART.S2P") == read(CLEAN)


def test_a_network_is_its_numbers():
    network = read(CLEAN)
    assert len({network, read(CLEAN_V2), read(CLEAN.replace("4.5", "4.6")), read(CLEAN.replace("0.8", "0.9"))}) == 3
    arrays = [network.frequency_hz, *network.s, network.noise_frequency_hz, *network.noise]
    assert not any(array.flags.writeable for array in arrays)


def test_magnitude_and_phase_are_interpolated():
    s21 = read("#", "1 0 0 0.9 0 0.9 0 0 0", "2 0 0 0.9 -120 0.9 -120 0 0").at(1.5e9).s21
    assert 20 * np.log10(abs(s21)) == pytest.approx(-0.915, abs=1e-3)
    assert np.angle(s21, deg=True) == pytest.approx(-60)


def test_phase_is_unwrapped_and_a_zero_has_none():
    s = read("#", "1 0 0 1 -170 1 0 0 0", "2 0.4 90 3 170 1 0 0 0").at(1.5e9)
    assert (s.s11, s.s21) == pytest.approx((0.2j, -2))


def test_shapes_and_the_ends_of_the_data():
    network = read(CLEAN)
    grid_hz = np.array([[1.1e9 * (1 - 1e-8), 1.1e9 * (1 - 1e-10)], [3.3e9 * (1 + 1e-10), 3.3e9 * (1 + 1e-8)]])
    assert within(grid_hz, *network.frequency_hz[[0, -1]]).tolist() == [[False, True], [True, False]]
    for source in (network, read(OPTIONS, *ROWS)):
        assert {np.shape(part) for part in (*source.at(grid_hz), *source.noise_at(grid_hz))} == {(2, 2)}
        assert {np.shape(part) for part in (*source.at(2e9), *source.noise_at(2e9))} == {()}


def test_noise_is_interpolated_and_never_extrapolated():
    noise = np.array(read(CLEAN).noise_at(np.array([1.65e9, 1e9, 2.3e9])))
    np.testing.assert_allclose(noise[:, 0], [(10**0.08 + 10**0.12) / 2, 0.35 * np.exp(1j * np.pi / 3), 0.25])
    assert np.isnan(noise[:, 1:]).all()
    assert np.isnan(read(OPTIONS, *ROWS).noise_at(2e9)).all()


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ([*ROWS[::-1], *NOISE], 3),
        ([ROWS[0], ROWS[2], ROWS[1], *NOISE], 4),
        ([*ROWS, ROWS[2], *NOISE], 5),
        ([*ROWS, *NOISE[::-1]], 6),
        ([*(wrap(row, 5, 4) for row in ROWS[::-1]), *NOISE], 4),
    ],
)
def test_rows_out_of_order_are_sorted(rows, line):
    network = read(OPTIONS, *rows)
    assert network == read(CLEAN)
    assert warnings_of(network) == [("touchstone-unordered", "part.s2p", line)]


def test_a_fault_deep_in_a_long_file_is_found_on_its_line():
    rows = [f"  {number + 1}.5 {ROWS[0][4:]}" for number in range(9000)]
    assert len(read(OPTIONS, *rows).frequency_hz) == 9000
    for damaged, cause in (("1.2.3", "not a number"), ("1 " * 1500, "too long"), ("7 1 1", "truncated")):
        problem = refusal(OPTIONS, *rows[:5000], "! A comment", "", *rows[5000:6000], damaged, *rows[6000:])
        assert (problem.line, cause in problem.message) == (6004, True)


def test_a_complex_reference_is_refused():
    assert "option line" in refusal("# GHz S MA R (50+0.5j)", *ROWS).message


def test_a_huge_line_is_refused_without_being_copied():
    data = f"{OPTIONS}\n{'x' * 5_000_000} ".encode()
    tracemalloc.start()
    with pytest.raises(InputError, match="too long"):
        parse_touchstone(data, "part.s2p")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * len(data)


@pytest.mark.parametrize(("form", "zero"), [("RI", "0"), ("MA", "0"), ("DB", "0"), ("DB", "-inf"), ("DB", "-200")])
def test_one_path_measurements(form, zero):
    network = read(f"# {form}", *(f"{cut(row, 5)} {zero} 0 {zero} 0" for row in ROWS))
    assert warnings_of(network) == [("touchstone-one-path", "part.s2p", 2)]
    np.testing.assert_allclose([network.s.s12, network.s.s22], 0, atol=1e-9)


def test_one_path_is_judged_before_renormalising_and_spares_an_ideal_amplifier():
    assert read("# R 75", "1 0.1 0 5 0 0 0 0 0").warnings
    assert not read("#", "1 0 0 5 0 0 0 0 0").warnings


def test_only_the_first_option_line_counts():
    network = read(CLEAN.replace(OPTIONS, OPTIONS + "\n# MHz RI"))
    assert network == read(CLEAN)
    assert warnings_of(network) == [("touchstone-options", "part.s2p", 2)]


@pytest.mark.parametrize("noise", [[], NOISE[:1], NOISE])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 2, 1)])
def test_a_row_cut_anywhere_is_refused_on_its_line(order, noise):
    for index in range(3):
        for count in range(1, 9):
            rows = [ROWS[k] for k in order]
            rows[index] = cut(rows[index], count)
            problem = refusal(OPTIONS, *rows, *noise)
            assert problem.line == index + 2, (rows, problem)
            assert "truncated" in problem.message


@pytest.mark.parametrize("count", range(1, 9))
@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1]])
def test_two_short_rows_do_not_make_a_whole_one(rows, count):
    assert refusal(OPTIONS, cut(rows[0], count), cut(rows[1], 9 - count), rows[2]).line == 2
    assert "truncated" in refusal(OPTIONS, rows[0], cut(rows[1], count), cut(rows[2], 9 - count)).message


def test_a_wrapped_file_that_loses_a_line_is_refused():
    lines = wrapped(5, 4).splitlines()
    for index in range(1, 7):
        refusal(*lines[:index], *lines[index + 1 :])


ONE_PORT = [cut(row, 3) for row in ROWS]
REFUSED = [
    ([""], None, "not a Touchstone file"),
    (["<html>", "<p>Not found</p>"], None, "not a Touchstone file"),
    (["! only", OPTIONS], 2, "no data"),
    (["! note", *ROWS], 2, "no option line"),
    (["# GHz S XY R 50", *ROWS], 1, "cannot be read"),
    (["# GHz MAG R 50", *ROWS], 1, "cannot be read"),
    (["# GHz S MA R", *ROWS], 1, "cannot be read"),
    (["# GHz MHz", *ROWS], 1, "contradicts"),
    (["# R 0", *ROWS], 1, "reference impedance"),
    (["# R 50 50 50", *ROWS], 1, "not a two-port"),
    ([OPTIONS, ROWS[0], "# MHz", ROWS[1]], 3, "differs"),
    ([OPTIONS, *ONE_PORT], 2, "not a two-port"),
    ([OPTIONS, ONE_PORT[0]], 2, "not a two-port"),
    ([OPTIONS, "1" + " 0" * 6, "0 " * 6, "0 " * 6], 2, "3 ports"),
    ([OPTIONS, ROWS[0], *["0 " * 8] * 3], 2, "4 ports"),
    ([OPTIONS, ROWS[0], ROWS[1] + " 7"], 3, "10 numbers"),
    ([OPTIONS, "1 " * 5000], 2, "too long"),
    ([CLEAN.replace("3.5", "NaN")], 3, "NaN"),
    ([CLEAN.replace("3.5", "1e999")], 3, "infinite"),
    ([CLEAN.replace("3.5", "1e200")], 3, "300 dB"),
    ([CLEAN.replace("3.5", "3_5")], 3, "'3_5' is not a number"),
    ([CLEAN.replace("4.5", "4.S")], 2, "'4.S' is not a number"),
    ([CLEAN.replace("3.5", "-3.5")], 3, "negative magnitude"),
    ([CLEAN.replace("3.3", "-3.3")], 4, "frequency"),
    ([CLEAN.replace("3.3", "3,300")], 4, "thousands"),
    ([CLEAN.replace(" ", ";").replace("3.3", "3,300")], 4, "thousands"),
    ([CLEAN.replace(" ", ",").replace("3.5", "")], 3, "missing"),
    ([CLEAN.replace("3.3", "2.2")], 4, "line 3 too"),
    (["# Z RI", "1 -1 0 0 0 0 0 1 0"], 2, "infinite"),
    ([CLEAN, "! Port Impedance 48 -1 50 0"], 8, "renormalised"),
    ([CLEAN.replace("1.2 0.3 80 0.2", "-1 0.3 80 0.2")], 6, "noise figure"),
    ([CLEAN.replace("1.2 0.3 80 0.2", "1.2 1.3 80 0.2")], 6, "reflection"),
    ([CLEAN.replace("1.2 0.3 80 0.2", "1.2 1 180 0.2")], 6, "short circuit"),
    ([CLEAN.replace("1.2 0.3 80 0.2", "1.2 0.3 80 -0.2")], 6, "resistance"),
    ([CLEAN.replace("1.2 0.3 80 0.2", "1.2 0.3 80")], 6, "truncated"),
    ([wrapped(5, 4).replace("1.2 0.3 80 0.2", "1.2 0.3 80")], 8, "truncated"),
    (["# RI", "1" + " 0.1" * 8, "2" + " 0.1" * 8, "3 0.1 0.1 0.1 0.1"], 4, "truncated"),
    (["# RI", "3" + " 0.2" * 8, "2" + " 0.2" * 8, "1 0.1 0.1 0.1 0.1"], 4, "truncated"),
    (["# RI", "1" + " 0.1" * 8, "2" + " 0.1" * 8, "2 0.1 0.1 0.1 0.1"], 4, "truncated"),
    ([CLEAN_V2.replace("] 2.0", "] 3.0")], 1, "[Version]"),
    ([CLEAN_V2.replace("[Version] 2.0", "")], 3, "no [Version]"),
    ([CLEAN_V2.replace("Ports] 2", "Ports] 4")], 3, "not a two-port"),
    ([CLEAN_V2.replace(V2[3], "")], 1, "[Two-Port Data Order]"),
    ([CLEAN_V2.replace(V2[3], "[Mixed-Mode Order] D1,2 C1,2")], 4, "mixed-mode"),
    ([CLEAN_V2.replace(V2[3], "[Begin Information]")], 4, "never ends"),
    ([CLEAN_V2.replace(V2[3], V2[2])], 4, "line 3 too"),
    ([CLEAN_V2.replace("[Reference]", "[Referense]")], 7, "did you mean 'Reference'"),
    ([CLEAN_V2.replace("50.0 50.0", "50")], 7, "each of the two ports"),
    ([CLEAN_V2.replace("50.0 50.0", "50 50 50")], 7, "two impedances"),
    ([CLEAN_V2.replace(ROWS[2], "")], 5, "is 3, but the file holds 2"),
    ([CLEAN_V2.replace(NOISE_IN_OHMS[1], "")], 6, "is 2, but the file holds 1"),
    ([CLEAN_V2, ROWS[0]], 16, "after [End]"),
]


@pytest.mark.parametrize(("lines", "line", "words"), REFUSED, ids=[words for *_, words in REFUSED])
def test_refusals(lines, line, words):
    problem = refusal(*lines)
    assert words in problem.message
    assert problem.line == line


@pytest.mark.parametrize("name", ["antenna.s1p", "hybrid.S4P", "bus.s12p"])
def test_the_extension_of_another_network(name):
    assert "not a two-port" in refusal(CLEAN, name=name).message


def test_damaged_files_give_a_sound_network_or_an_input_error():
    rng = random.Random(6)
    pieces = [
        *'\n\n ,;."!#[]-_0R\0é²',
        "nan",
        "-inf",
        "1e308",
        "1e-320",
        " Z ",
        " DB ",
        "[Noise Data]\n",
        "[Reference]",
    ]
    seeds = list(SAME_TEXT.values())
    accepted = 0
    for _ in range(3000):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(text) + 1)
            piece = rng.choice([rng.choice(pieces), "", rng.choice(text.split("\n")) + "\n"])
            text = text[:start] + piece + text[start + rng.choice([0, 1, 3, 40]) :]
        try:
            network = read(text)
        except InputError:
            continue
        accepted += 1
        assert (np.diff(network.frequency_hz) > 0).all()
        assert np.isfinite(network.at(network.frequency_hz)).all()
        assert np.isfinite(network.noise_at(network.noise_frequency_hz)).all()
    assert 100 < accepted < 2900
