"""The compliance table, and the verdict."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from rfcascade import units
from rfcascade.analyses.check import ChainCheck, CheckResult, RequirementResult, Where
from rfcascade.analyses.probes import probe_of
from rfcascade.analyses.written import limits_text, requirement_text
from rfcascade.chain.model import Requirement
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.render import junit
from rfcascade.reporting.scales import scale_of
from rfcascade.reporting.wording import counted, plural


def view(result: CheckResult) -> View:
    blocks: list[Block] = []
    several = len(result._checked) > 1
    for each in result._checked:
        blocks += [Heading(each.chain.name + (f" ({each.chain.place.file})" if several else "")), *compliance(each)]
        blocks += [Paragraph("Nothing is checked here.", "quiet")] if several and not each.results else []
    tone: Tone = "plain" if not result.requirements else "good" if result.passed else "bad"
    return View([*blocks, Paragraph(verdict(result), tone)], partial(data, result))


def compliance(checked: ChainCheck) -> list[Block]:
    """What one chain was held against, its table, and a note on each row that needs one."""
    if not checked.results:
        return []
    notes = [Paragraph(note, "plain" if each.passed else "bad") for each in checked.results for note in _notes(each)]
    return [Paragraph(_coverage(checked), "quiet"), _table(checked), *left_out(checked.left_out), *notes]


def left_out(requirements: Iterable[Requirement]) -> list[Block]:
    names = [each.id for each in requirements]
    return [Paragraph(f"For other modes only: {listed(names)}.", "quiet")] if names else []


def _table(checked: ChainCheck) -> Table:
    """Units stand once, in the requirement or the heading, so that a row fits a terminal."""
    results = checked.results
    columns = {
        words("ID"): [each.id for each in results],
        words("Requirement"): [requirement_text(each._requirement) for each in results],
        Column("Worst"): [_bare(_shown(each)) + " ~" * each._searched for each in results],
        Column("Margin"): [_bare(_margin(each)) for each in results],
        words("Result"): ["pass" if each.passed else "FAIL" for each in results],
        words("Mode"): [each.where.mode if len(checked.modes) > 1 else "" for each in results],
        **_condition([each.where.ambient_k for each in results], units.AMBIENT, digits=4),
        **_condition([each.where.frequency_hz for each in results], units.HZ, digits=7),
        words("Blame"): [each.stage or "" for each in results],
    }
    shown = {column: cells for column, cells in columns.items() if any(cells)}
    rows = [list(row) for row in zip(*shown.values(), strict=True)]
    return Table(list(shown), rows, ["plain" if each.passed else "bad" for each in results])


def _bare(text: str) -> str:
    return text.partition(" dB")[0]


def _condition(values: Sequence[float | None], unit: units.Unit, digits: int) -> dict[Column, list[str]]:
    if not (given := [value for value in values if value is not None]):
        return {}
    scale = scale_of(given, unit)
    return {Column(scale.symbol): ["" if value is None else f"{scale(value):z.{digits}g}" for value in values]}


def verdict(result: CheckResult) -> str:
    total, failed = len(result.requirements), [each.id for each in result.requirements if not each.passed]
    if not total:
        return "There is nothing to check."
    if failed:
        verb = "fails" if len(failed) == 1 else "fail"
        return f"{len(failed)} of {counted(total, 'requirement')} {verb}: {listed(failed)}."
    return {1: "The requirement is met.", 2: "Both requirements are met."}.get(
        total, f"All {total} requirements are met."
    )


def _shown(result: RequirementResult) -> str:
    return units.show(result.value, probe_of(result._requirement).metric.unit.symbol)


def _margin(result: RequirementResult) -> str:
    return margin_text(result.margin, probe_of(result._requirement).metric.unit.symbol)


def margin_text(margin: float, symbol: str) -> str:
    """A margin too small for two decimals keeps its sign and its first digit, or a failure would read as 0.00."""
    symbol = "dB" if symbol.startswith("dB") else symbol
    if symbol in ("dB", "K") and 0 < abs(margin) < (0.005 if symbol == "dB" else 0.05):
        return f"{margin:+.1g} {symbol}"
    return "+" * (margin > 0) + units.show(margin, symbol)


def _where(where: Where) -> str:
    parts = [f"in mode {where.mode}"]
    parts += [] if where.ambient_k is None else [units.show_ambient(where.ambient_k)]
    parts += [] if where.frequency_hz is None else [units.show(float(f"{where.frequency_hz:.7g}"), "Hz")]
    return ", ".join(parts)


def _coverage(checked: ChainCheck) -> str:
    modes = list(checked.modes)
    parts = [f"{plural('Mode', len(modes))} {listed(modes)}"]
    parts += [f"output at {checked.at}"] if checked.at else []
    for key, noun, show in (
        ("conditions.ambient", "temperatures", units.show_ambient),
        ("conditions.frequency", "frequencies", partial(units.show, symbol="Hz")),
    ):
        spans = {chain.settings.get(key) for chain in checked.modes.values()}
        if len(spans) > 1:
            parts.append(f"{noun} as each mode gives them")
        elif (span := spans.pop()) and len(span) > 1:
            parts.append(f"{len(span):,} {noun} from {show(min(span.values))} to {show(max(span.values))}")
    return "; ".join(parts) + "."


def _notes(result: RequirementResult) -> Iterator[str]:
    name = f"{result.id} ({result.text})" if result.text else result.id
    if not result.passed:
        yield f"{name} fails: {account(result)}."
    elif result.pass_rate is not None:
        yield f"{name}: {_rate(result)}."
    if result._searched:
        yield f"~ {result.id}: a heuristic search found this value, and the true worst may lie further out."


def _rate(result: RequirementResult) -> str:
    # Rounded down, so that a yield just short of the one required does not read as reaching it.
    percent = math.floor((result.pass_rate or 0) * 1e6 + 1e-6) / 1e4
    return f"{percent:g}% of {result.trials:,} trials pass at the worst condition"


def account(result: RequirementResult) -> str:
    """How a requirement stands, as one clause."""
    where, requirement = _where(result.where), result._requirement
    if result.reason:
        return f"{result.reason} ({where})"
    figure = f"{probe_of(requirement).label} is {_shown(result)} against {limits_text(requirement)}"
    parts = [f"{figure}, a margin of {_margin(result)}, {where}"]
    parts += [_rate(result)] if result.pass_rate is not None else []
    parts += [f"{result.stage} is most to blame"] if result.stage else []
    parts += ["found by a heuristic search"] if result._searched else []
    return "; ".join(parts)


def as_junit(result: CheckResult) -> str:
    """A suite for each chain, and a test for each requirement."""

    def case(each: RequirementResult) -> junit.Case:
        name = f"{each.id}: {each.text}" if each.text else each.id
        return junit.Case(name, each._requirement.place, each.passed, account(each))

    return junit.render(
        [
            junit.Suite(each.chain.name, [*map(case, each.results)], [str(notice) for notice in each.warnings])
            for each in result._checked
        ]
    )


def data(result: CheckResult) -> Table:
    texts = ("file", "id", "text", "metric", "at", "scenario", "basis")
    numbers = ("min", "max", "value", "margin", "required_rate", "pass_rate")
    rows: list[list[Cell]] = [
        [
            *(getattr(each, key) for key in (*texts, *numbers)),
            *(str(flag).lower() for flag in (each.passed, each.exact)),
            *each.where,
            each.stage,
            each.reason,
        ]
        for each in result.requirements
    ]
    columns = [*map(words, texts), *map(Column, numbers), *map(words, ("passed", "exact", "mode"))]
    return Table([*columns, Column("ambient_k"), Column("frequency_hz"), words("stage"), words("reason")], rows)
