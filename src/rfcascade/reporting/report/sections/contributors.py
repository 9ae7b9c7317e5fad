"""Which stages limit the chain, and what improving each of them would bring."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import rfcascade
from rfcascade.analyses.budget import Result
from rfcascade.analyses.written import unit_of
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import METRICS, cut
from rfcascade.errors import InputError, listed
from rfcascade.reporting.document import Block, Cell, Column, Paragraph, Table, words
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.subject import Subject, is_driven
from rfcascade.reporting.wording import ABBREVIATED
from rfcascade.stages.keys import NEVER_NEGATIVE

_RANKS, _TRIED = 5, 2
_LEAST_SHARE, _NOTICEABLE_DB = 0.005, 0.005
#: A requirement with less margin than this decides what to improve first.
_LITTLE_DB = 1.0
_TITLES = {"noise": "Noise", "linearity": "IM3", "compression": "Compression"}
#: For each kind of share, the keys that set a stage's part in it, with a step that improves each. The first one counts.
_STEPS: dict[str, dict[str, float]] = {
    "noise": {
        "nf": -1,
        "nf_dsb": -1,
        "noise_temperature": -100,
        "snr": 1,
        "enob": 0.2,
        "nsd": -1,
        "loss": -1,
        "gain": 1,
    },
    "linearity": {"iip3": 1, "oip3": 1},
    "compression": {"ip1db": 1, "op1db": 1},
}
_FIGURES = ("nf_db", "iip3_dbm", "ip1db_dbm", "sfdr_db")


class _Step(NamedTuple):
    text: str
    #: What it changes in each figure, in dB.
    effects: dict[str, float]

    def benefit_db(self, *keys: str) -> float:
        """The most good that it does to any of these figures."""
        return max(self.effects[key] * (1 if METRICS[key].better == "higher" else -1) for key in keys)


def contributors(subject: Subject) -> Iterator[Item]:
    if any(stage is not None for stage in subject.first.dominant):
        caption = f"Each stage's share of the noise, the IM3 and the compression{subject.in_first_mode}."
        yield Picture("shares", caption, lambda: rfcascade.plot_shares(subject.first))
    yield from subject.by_mode(lambda result: _blocks(result, _aims(subject, result)))


def _blocks(result: Result, aims: dict[str, str]) -> list[Block]:
    ranked = {kind: _ranked(result, kind) for kind in _TITLES if getattr(result.dominant, kind) is not None}
    if not ranked:
        return []
    columns = [
        column for kind in ranked for column in (words("Stage")._replace(group=_TITLES[kind]), _share_column(kind))
    ]
    rows: list[list[Cell]] = [[str(rank + 1)] for rank in range(max(map(len, ranked.values())))]
    for stages in ranked.values():
        for rank, row in enumerate(rows):
            row.extend(stages[rank] if rank < len(stages) else ("", ""))
    return [Table([words("Rank"), *columns], rows), *_advice(result, ranked, aims), *_untried(result, ranked)]


def _untried(result: Result, ranked: dict[str, list[tuple[str, float]]]) -> list[Block]:
    stages = (result._chain.stages[result._chain.position(name)] for name, _ in ranked.get("noise", [])[:_TRIED])
    names = [stage.name for stage in stages if stage.has("touchstone") and not stage.has("nf", "noise_temperature")]
    remark = f"The noise of {listed(names)} ranks high, but comes from Touchstone data, so no step is tried on it."
    return [Paragraph(remark)] if names else []


def _share_column(kind: str) -> Column:
    return Column("Share", "%", 1, group=_TITLES[kind])


def _ranked(result: Result, kind: str) -> list[tuple[str, float]]:
    shares = [(stage.name, 100 * stage.share[kind]) for stage in result.stages if stage.share[kind] >= _LEAST_SHARE]
    return sorted(shares, key=lambda pair: -pair[1])[:_RANKS]


def _aims(subject: Subject, result: Result) -> dict[str, str]:
    """The figures to rank the steps by, most pressing first, each with the reason for it.

    These are the system's figures in decibels that a requirement wants better in this mode, by their margins.
    """
    aims: dict[str, str] = {}
    held = () if subject.checked is None else subject.checked.requirements
    for each in sorted((each for each in held if math.isfinite(each.margin)), key=lambda each: each.margin):
        if each.where.mode == result.mode and not (each.scenario or each.at):
            metric = METRICS[each.metric]
            from_below = each.max is None or (each.min is not None and each.value < (each.min + each.max) / 2)
            if metric.unit.symbol.startswith("dB") and metric.better == ("higher" if from_below else "lower"):
                reason = f"only just meets {each.id}" if each.passed else f"fails {each.id}"
                if not each.passed or each.margin < _LITTLE_DB:
                    aims.setdefault(each.metric, f", which {reason}")
    linked = ("margin_db", "g_over_t_db") if math.isfinite(result.system.g_over_t_db) else ()
    driven = ("im3_dbc",) if is_driven(result) else ()
    for key in (*linked, *driven, "sfdr_db", "sfdr_1hz_db", *_FIGURES):
        aims.setdefault(key, "")
    return aims


def _advice(result: Result, ranked: dict[str, list[tuple[str, float]]], aims: dict[str, str]) -> list[Block]:
    keys = [key for key in dict.fromkeys((*_FIGURES, *aims)) if math.isfinite(result.system[key])]
    tried = (_try(result, position, key, step, keys) for position, key, step in _candidates(result, ranked))
    steps = [step for step in tried if step and step.benefit_db(*keys) >= _NOTICEABLE_DB]
    if not steps:
        return []
    aim = next(key for key in aims if key in keys and any(step.benefit_db(key) >= _NOTICEABLE_DB for step in steps))
    steps.sort(key=lambda step: (-round(step.benefit_db(aim), 2), -step.benefit_db(*keys)))
    shown = {key: ABBREVIATED[key] for key in _FIGURES if key in keys}
    shown.setdefault(aim, METRICS[aim].label)
    columns = [Column(title, "dB", signed=True, group="Effect on") for title in shown.values()]
    return [
        Paragraph(f"Improve first: {steps[0].text}.", "strong"),
        Paragraph(f"Each step alone, on typical parts, ranked by {METRICS[aim].label}{aims[aim]}.", "quiet"),
        Table([words("Step"), *columns], [[step.text, *(step.effects[key] for key in shown)] for step in steps]),
    ]


def _candidates(result: Result, ranked: dict[str, list[tuple[str, float]]]) -> Iterator[tuple[int, str, float]]:
    """The steps worth trying, each as a stage's position, its key, and how far that moves."""
    chain = result._chain
    for kind, stages in ranked.items():
        for position in (chain.position(name) for name, _ in stages[:_TRIED]):
            if key := chain.stages[position].has(*_STEPS[kind]):
                yield position, key, _STEPS[kind][key]
    # Where the noise comes from further down, the usual cure is more gain in the first amplifier.
    first = next((each for each in chain.wiring.order if chain.stages[each].type == "amplifier"), None)
    noisiest = result.dominant.noise
    if first is None or noisiest is None or "gain" not in chain.stages[first].values:
        return
    if chain.wiring.behind(first)[chain.position(noisiest)]:
        yield first, "gain", 1.0


def _try(result: Result, position: int, key: str, step: float, keys: list[str]) -> _Step | None:
    """One stage made a little better. None if the figure comes from a Touchstone file, or cannot get better."""
    chain = result._chain
    stage, response = chain.stages[position], result._single().signal.responses[position]
    if stage.takes_relative(key):
        return None
    value = float(stage.number(key, response.at))
    if key in NEVER_NEGATIVE or (key == "gain" and value <= 0):
        # Nobody sells a part without loss or noise, so no more than a third of either is taken away.
        step = math.copysign(min(abs(step), abs(value) / 3), step)
    try:
        better = cut(Evaluation(chain, result.at, {position: {key: step}}))
        effects = {figure: float(better[figure]) - result.system[figure] for figure in keys}
    except InputError:
        return None
    text = f"{stage.name}.{key} from {value:.2f} to {value + step:.2f} {unit_of(stage, key).symbol}"
    return _Step(text, effects)
