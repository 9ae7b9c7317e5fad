"""An import: how each column was read, the budget that results, and the table's own totals beside ours."""

from __future__ import annotations

from functools import partial

from rfcascade import units
from rfcascade.analyses.lineup import ImportResult
from rfcascade.engine.metrics import METRICS
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Facts, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.wording import counted, known_facts


def view(result: ImportResult) -> View:
    source = f"{result.file}{f', {result.sheet}' if result.sheet else ''}"
    unused = [each.title for each in result.columns if each.read_as is None]
    blocks: list[Block] = [
        Heading(f"{source}: {counted(len(result._lineup.stages), 'stage')}, in {result.stages_in}"),
        _columns(result),
        *([Paragraph(f"Not used: {listed(unused, most=20)}.", "quiet")] if unused else []),
        *map(Paragraph, result.notes),
        _facts(result),
        *([_totals(result)] if result.totals else []),
    ]
    return View(blocks, partial(_columns, result))


def _columns(result: ImportResult) -> Table:
    titles = [words("Column" if result.stages_in == "rows" else "Row"), words("Title"), words("Read as")]
    return Table(titles, [list(each) for each in result.columns if each.read_as])


def _facts(result: ImportResult) -> Facts:
    given = result._lineup.findings.settings
    settings = (
        ("Input power", "power", "dBm"),
        ("Bandwidth", "bandwidth", "Hz"),
        ("Frequency", "frequency", "Hz"),
        ("Source", "source_temperature", "K"),
        ("Required SNR", "required_snr", "dB"),
        ("Ambient", "ambient", "K"),
    )
    pairs = [(label, units.show(float(given[key][0]), symbol)) for label, key, symbol in settings if key in given]
    return Facts([*pairs, *known_facts(result.system)])


def _totals(result: ImportResult) -> Table:
    columns = [words("Total"), words("Unit"), Column("Stated"), Column("Computed"), words("")]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    for total in result.totals:
        verdict = "agrees" if total.agrees else f"differs from {total.stage} on" if total.stage else "differs"
        rows.append([total.label, METRICS[total.key].unit.symbol, total.stated, total.computed, verdict])
        tones.append("plain" if total.agrees else "bad")
    return Table(columns, rows, tones)
