"""The compliance table, and the verdict."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

from rfcascade import units
from rfcascade.analyses.check import ChainCheck, CheckResult, RequirementResult, Where
from rfcascade.analyses.probes import Probe
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.render import junit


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
    return [Paragraph(_coverage(checked), "quiet"), table(checked.results, modes=len(checked.modes) > 1), *notes]


def table(results: Sequence[RequirementResult], *, modes: bool = True) -> Table:
    columns = {
        words("ID"): [each.id for each in results],
        words("Figure"): [_probe(each).label + _basis(each) for each in results],
        Column("Limit"): [limit_text(each) for each in results],
        Column("Worst"): [_shown(each.value, each) + ("*" if _searched(each) else "") for each in results],
        Column("Margin"): [_margin(each) for each in results],
        words("Result"): ["pass" if each.passed else "FAIL" for each in results],
        words("Mode"): [each.where.mode if modes else "" for each in results],
        Column("Ambient"): [_ambient(each.where) for each in results],
        Column("Frequency"): [_frequency(each.where) for each in results],
        words("Blame"): [each.stage or "" for each in results],
    }
    shown = {column: cells for column, cells in columns.items() if any(cells)}
    rows = [list(row) for row in zip(*shown.values(), strict=True)]
    return Table(list(shown), rows, ["plain" if each.passed else "bad" for each in results])


def verdict(result: CheckResult) -> str:
    total, failed = len(result.requirements), [each.id for each in result.requirements if not each.passed]
    if not total:
        return "There is nothing to check."
    if failed:
        return (
            f"{len(failed)} of {total} requirement{'s' * (total > 1)} fail{'s' * (len(failed) == 1)}: {listed(failed)}."
        )
    return f"All {total} requirements are met." if total > 1 else "The requirement is met."


def _probe(result: RequirementResult) -> Probe:
    return Probe(result.metric, result.at, result.scenario)


def _searched(result: RequirementResult) -> bool:
    return not result.exact and result.basis == "worst" and result.reason is None


def _basis(result: RequirementResult) -> str:
    if result.required_rate is not None:
        return f", {100 * result.required_rate:.10g}% yield"
    return ", typical" if result.basis == "typical" else ""


def _shown(value: float, result: RequirementResult) -> str:
    return units.show(value, _probe(result).metric.unit.symbol)


def _margin(result: RequirementResult) -> str:
    return margin_text(result.margin, _probe(result).metric.unit.symbol)


def margin_text(margin: float, symbol: str) -> str:
    """A margin too small for two decimals keeps its sign and its first digit, or a failure would read as 0.00."""
    symbol = "dB" if symbol.startswith("dB") else symbol
    if symbol in ("dB", "K") and 0 < abs(margin) < (0.005 if symbol == "dB" else 0.05):
        return f"{margin:+.1g} {symbol}"
    return "+" * (margin > 0) + units.show(margin, symbol)


def limit_text(result: RequirementResult) -> str:
    symbol = _probe(result).metric.unit.symbol
    plain = symbol.startswith("dB") or symbol == "K"
    low, high = (
        None if limit is None else f"{limit:z.6g} {symbol}" if plain else units.show(limit, symbol)
        for limit in (result.min, result.max)
    )
    if low and high:
        return f"{low.removesuffix(f' {symbol}') if plain else low} to {high}"
    return f"min {low}" if low else f"max {high}"


def _ambient(where: Where) -> str:
    return "" if where.ambient_k is None else units.show_ambient(where.ambient_k)


def _frequency(where: Where) -> str:
    return "" if where.frequency_hz is None else units.show(float(f"{where.frequency_hz:.7g}"), "Hz")


def _coverage(checked: ChainCheck) -> str:
    modes = list(checked.modes)
    parts = [f"Mode{'s' * (len(modes) > 1)} {listed(modes)}"]
    for key, noun, show in (
        ("conditions.ambient", "temperatures", units.show_ambient),
        ("conditions.frequency", "frequencies", partial(units.show, symbol="Hz")),
    ):
        spans = {chain.settings.get(key) for chain in checked.modes.values()}
        if len(spans) > 1:
            parts.append(f"{noun} as each mode gives them")
        elif (span := spans.pop()) and len(span) > 1:
            parts.append(f"{len(span):,} {noun} from {show(min(span.values))} to {show(max(span.values))}")
    left_out = [each.id for each in checked.left_out]
    return "; ".join(parts) + (f". Not required in this mode: {listed(left_out)}." if left_out else ".")


def _notes(result: RequirementResult) -> Iterator[str]:
    name = f"{result.id} ({result.text})" if result.text else result.id
    if not result.passed:
        yield f"{name} fails: {account(result)}."
    elif result.pass_rate is not None:
        yield f"{name}: {_rate(result)}."
    if _searched(result):
        yield f"* {result.id}: a heuristic search found this value, and the true worst may lie further out."


def _rate(result: RequirementResult) -> str:
    # Rounded down, so that a yield just short of the one required does not read as reaching it.
    percent = math.floor((result.pass_rate or 0) * 1e6 + 1e-6) / 1e4
    return f"{percent:g}% of {result.trials:,} trials pass at the worst condition"


def account(result: RequirementResult) -> str:
    """How a requirement stands, as one clause."""
    where = ", ".join(filter(None, (f"in mode {result.where.mode}", _ambient(result.where), _frequency(result.where))))
    if result.reason:
        return f"{result.reason} ({where})"
    figure = f"{_probe(result).label} is {_shown(result.value, result)} against {limit_text(result)}"
    parts = [f"{figure}, a margin of {_margin(result)}, {where}"]
    parts += [_rate(result)] if result.pass_rate is not None else []
    parts += [f"{result.stage} is most to blame"] if result.stage else []
    parts += ["found by a heuristic search"] if _searched(result) else []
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
