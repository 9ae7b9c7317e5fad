"""The frequency plan of a budget: each conversion, and what else it responds to."""

from __future__ import annotations

from rfcascade.analyses.budget import Result
from rfcascade.engine.interference.selectivity import Step, steps
from rfcascade.reporting.document import Block, Cell, Column, Paragraph, Table, words
from rfcascade.reporting.wording import frequency_text


def frequency_blocks(result: Result) -> list[Block]:
    """The plan as a table with its note; nothing for a chain with no conversion at a known frequency."""
    rows = [row for step in steps(result._single()) for row in _rows(result, step)]
    if not rows:
        return []
    columns = [words("Stage"), words("Line"), words("Frequency"), Column("Rejection", "dB")]
    note = "Rejection is against the signal: by the stages ahead, and for an image by the mixer itself too."
    return [Table(columns, rows, ["strong" if row[0] else "plain" for row in rows]), Paragraph(note, "quiet")]


def _rows(result: Result, step: Step) -> list[list[Cell]]:
    spurious: list[list[Cell]] = [
        ["", each.kind, frequency_text(each.frequency_hz), each.selectivity_db + each.own_db] for each in step.responses
    ]
    return [
        [result._chain.stages[step.position].name, "Signal", frequency_text(step.signal_hz), ""],
        ["", oscillator_name(result, step), frequency_text(step.oscillator_hz), ""],
        *spurious,
        ["", "Output", frequency_text(step.output_hz), ""],
    ]


def oscillator_name(result: Result, step: Step) -> str:
    return "LO" if step.position in result._single().tuning.conversions else "Sample clock"
