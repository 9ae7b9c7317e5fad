"""Corners and yield: how far the headline figures can move, and how many boards pass."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rfcascade.analyses.budget import Result
from rfcascade.analyses.extremes import SpreadError, extreme
from rfcascade.analyses.margins import condition_blocks
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.spread import toleranced
from rfcascade.analyses.tolerance import ToleranceResult, tolerance
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE, METRICS, cut
from rfcascade.errors import InputError
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, words
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.modes import news
from rfcascade.reporting.report.subject import Subject
from rfcascade.reporting.views import tolerance as tolerance_view

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TRIALS = 100_000
#: The figures that get a histogram, unless others fail a requirement.
_MAIN = ("gain_db", "nf_db", "iip3_dbm", "sfdr_db")
_SEARCHED = Paragraph("~ From a heuristic search: the true extremes may lie further out.", "quiet")


def corners_and_yield(subject: Subject) -> Iterator[Item]:
    corners = {each.mode: _corners(each) for each in subject.budgets if _has_conditions(each)}
    boards = {each.mode: list(_population(subject, each)) for each in subject.budgets if toleranced(each._chain)}
    for title, by_mode in (("Over all conditions", corners), ("Over a population of boards", boards)):
        first = next(iter(by_mode), "")
        for mode, items in by_mode.items():
            yield Heading(title + f", mode {mode}" * (len(subject.budgets) > 1))
            table, earlier = _figures(items), _figures(by_mode[first])
            for item in items:
                yield from news(table, earlier, first) if mode != first and earlier and item is table else [item]


def _figures(items: Sequence[Item]) -> Table | None:
    return next((item for item in items if isinstance(item, Table)), None)


def _has_conditions(result: Result) -> bool:
    return any(key.startswith("conditions.") for key in result._chain.settings)


def _corners(result: Result) -> list[Block]:
    keys = [key for key in HEADLINE if math.isfinite(result.system[key])]
    spreads = bool(toleranced(result._chain))
    found: dict[str, list[list[float]]] = {key: [] for key in keys}
    searched: set[str] = set()
    try:
        for block in condition_blocks(result._chain):
            typical = cut(Evaluation(block, result.at))
            for key in keys:
                ends = [extreme(block, key, highest=side, at=result.at) for side in (False, True) if spreads]
                searched.update(key for end in ends if not end.exact)
                values = [typical[key], typical[key], *(end.value for end in ends)]
                found[key].append([pick(each) for pick, each in zip((np.min, np.max) * 2, values, strict=False)])
    except InputError as error:
        return [Paragraph(f"The corners cannot be evaluated: {error.problems[0].message}.", "bad")]
    groups = ("Typical parts", "Worst-case parts")[: 1 + spreads]
    columns = [Column(title, group=group) for group in groups for title in ("Min", "Max")]
    rows: list[list[Cell]] = [
        [
            f"{METRICS[key].label} ({METRICS[key].unit.symbol}){' ~' * (key in searched)}",
            result.system[key],
            *(float(pick(each)) for pick, each in zip((np.min, np.max) * 2, np.transpose(blocks), strict=False)),
        ]
        for key, blocks in found.items()
    ]
    note = [_SEARCHED] if searched else []
    return [Table([words("Figure"), Column("Nominal"), *columns], rows), *note]


def _population(subject: Subject, result: Result) -> Iterator[Item]:
    try:
        found = tolerance(result._chain, trials=_TRIALS, at=subject.at)
    except SpreadError as error:
        yield Paragraph(f"Some boards cannot be evaluated: {error.problems[0].message}.", "bad")
        return
    subject.warn(found.warnings, result.mode)
    nominal = " at the nominal temperature and frequency" * _has_conditions(result)
    basis = f"{found.trials:,} boards{nominal}, seed {found.seed}. The extremes are over every possible board."
    yield from (Paragraph(basis, "quiet"), tolerance_view.statistics_table(found))
    if not all(each.exact for each in found.metrics.values()):
        yield _SEARCHED
    yield from _yields(found, nominal)
    if result is subject.first and (probes := _worth_drawing(found)):
        yield from _causes(found)
        caption = f"How the trials spread{subject.in_first_mode}."
        yield Picture("histograms", caption, partial(_draw, found, probes))


def _yields(found: ToleranceResult, nominal: str) -> Iterator[Block]:
    """The yield of all requirements together, after that of each one unless they are all 100%."""
    if found.pass_rate is None:
        return
    *details, verdict = tolerance_view.yield_blocks(found)
    yield from details if found.pass_rate < 1 else ()
    yield verdict
    if nominal:
        yield Paragraph(f"That is{nominal}. Under Compliance, each is held to every condition.", "quiet")


def _causes(found: ToleranceResult) -> Iterator[Table]:
    """What spreads each figure, with the figures that have the same causes in one row."""
    for table in tolerance_view.cause_blocks(found):
        assert isinstance(table, Table)
        figures: dict[Cell, list[str]] = {}
        for label, causes in table.rows:
            figures.setdefault(causes, []).append(str(label))
        yield table._replace(rows=[[", ".join(labels), causes] for causes, labels in figures.items()])


def _worth_drawing(found: ToleranceResult) -> list[Probe]:
    failing = [
        each.metric for each in sorted(found.requirements, key=lambda each: each.pass_rate) if each.pass_rate < 1
    ]
    varying = {probe.name: probe for probe, each in tolerance_view.known(found).items() if each.max > each.min}
    return [varying[name] for name in dict.fromkeys((*failing, *_MAIN, *varying)) if name in varying][: len(_MAIN)]


def _draw(found: ToleranceResult, probes: list[Probe]) -> Figure:
    from rfcascade.reporting.figures.histograms import histograms_of

    return histograms_of(found, probes)
