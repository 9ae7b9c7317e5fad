"""A diff: the figures before and after, each change with its effects, and the requirements' margins."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from rfcascade import units
from rfcascade.analyses.diff.edits import Edit
from rfcascade.analyses.diff.result import Change, DiffResult, Margins
from rfcascade.engine.metrics import HEADLINE, METRICS, SCENARIO_METRICS
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.views.check import margin_text
from rfcascade.reporting.wording import ABBREVIATED, chain_title, counted

#: The figures that may head a column of effects, most wanted first. The others follow from these.
_EFFECTS = (
    "gain_db",
    "nf_db",
    "iip3_dbm",
    "ip1db_dbm",
    "sfdr_db",
    "margin_db",
    "oip3_dbm",
    "op1db_dbm",
    "noise_floor_dbm",
    "snr_db",
    "iip2_dbm",
)
_MOST_EFFECTS = 6
#: Figures beyond the headline that are listed when they moved.
_ALSO = (
    "iip2_dbm",
    "sensitivity_dbm",
    "dynamic_range_db",
    "output_power_dbm",
    "snr_db",
    "margin_db",
    "headroom_db",
    "g_over_t_db",
    "frequency_hz",
    "dc_power_w",
)


def view(result: DiffResult) -> View:
    title = chain_title(result._chains[1], result.at)
    return View([Heading(f"{title}: what changed"), *body(result)], partial(data, result))


def body(result: DiffResult) -> list[Block]:
    """All but the title."""
    old, new = result._labels
    count = len(result.changes)
    if not count:
        but = " Only the words below differ." if result.notes else ""
        return [Paragraph(f"No changes from {old} to {new}.{but}", "strong"), *_notes(result)]
    basis = f" The figures are typical ones, in mode {result.mode}." if result._chains[1].modes else ""
    return [
        Paragraph(f"{counted(count, 'change')} from {old} to {new}.{basis}", "quiet"),
        *_verdict(result),
        *_changes(result),
        *map(Paragraph, result._remarks),
        _figures(result),
        *([_requirements(result)] if result.requirements else []),
        *_notes(result),
    ]


def _verdict(result: DiffResult) -> Iterator[Paragraph]:
    broken = [each.id for each in result.requirements if each.new_passed is False and each.old_passed is not False]
    mended = [each.id for each in result.requirements if each.new_passed and each.old_passed is False]
    if broken:
        yield Paragraph(f"Now failing: {', '.join(broken)}.", "bad")
    if mended:
        yield Paragraph(f"Now passing: {', '.join(mended)}.", "good")


def _sentence(edit: Edit) -> str:
    if edit.kind == "added":
        return f"added: {edit.new_text}"
    if edit.kind == "removed":
        return f"removed: {edit.old_text}"
    if edit.kind == "renamed":
        return f"renamed from {edit.old_text}"
    return f"{'moved: ' * (edit.kind == 'moved')}{edit.old_text} → {edit.new_text}"


def _moves(change: Change) -> bool:
    return change.group is not None or any(effect for effect in change.effect.values() if not math.isnan(effect))


def _changes(result: DiffResult) -> Iterator[Block]:
    """The changes that move a figure, with their effects, and then the others."""
    pairs = list(zip(result.changes, result._edits, strict=True))
    keys = [key for key in _EFFECTS if any(abs(change.effect[key]) >= 0.005 for change, _ in pairs)][:_MOST_EFFECTS]
    acting = [(change, edit) for change, edit in pairs if keys and _moves(change)]
    if acting:
        yield _effects(result, acting, keys)
    if any(change.group for change, _ in acting):
        yield Paragraph("A change marked + works only together with the one above it, which shows their joint effect.")
    if others := [[edit.what, _sentence(edit)] for change, edit in pairs if not (keys and _moves(change))]:
        yield Table([words("Also changed" if acting else "What"), words("Change")], others)


def _effects(result: DiffResult, acting: list[tuple[Change, Edit]], keys: list[str]) -> Table:
    together: dict[object, list[tuple[Change, Edit]]] = {}
    for change, edit in acting:
        together.setdefault(change.group or object(), []).append((change, edit))
    rows: list[list[Cell]] = []
    for members in together.values():
        first, *others = (edit for _, edit in members)
        rows.append([first.what, _sentence(first), *(sum(c.effect[key] for c, _ in members) for key in keys)])
        rows += [[f"+ {edit.what}", _sentence(edit), *[""] * len(keys)] for edit in others]
    columns = [Column(ABBREVIATED[key], "dB", signed=True, group="Effect on") for key in keys]
    total: list[Cell] = ["Total", "", *(result.system[key].change for key in keys)]
    tones: list[Tone] = ["plain"] * len(rows)
    return Table([words("What"), words("Change"), *columns], [*rows, total], [*tones, "strong"])


def _figures(result: DiffResult) -> Table:
    rows: list[list[Cell]] = []
    for key in (*HEADLINE, *_ALSO):
        metric, (old, new, change) = METRICS[key], result.system[key]
        known = [abs(value) for value in (old, new) if math.isfinite(value)]
        factor, symbol = units.scale_for(max(known, default=0), metric.unit.symbol)
        if known and (key in HEADLINE or not abs(change) < 1e-9 * factor):
            noticeable = metric.better and abs(change / factor) >= 0.005
            verdict = ("better" if (change > 0) == (metric.better == "higher") else "worse") if noticeable else ""
            rows.append([f"{metric.label} ({symbol})", old / factor, new / factor, change / factor, verdict])
    return Table([words("Figure"), Column("Old"), Column("New"), Column("Change", signed=True), words("")], rows)


def _requirements(result: DiffResult) -> Table:
    rows: list[list[Cell]] = []
    for each in result.requirements:
        metric = METRICS.get(each.metric) or SCENARIO_METRICS[each.metric]
        margins = (each.old_margin, each.new_margin)
        texts = (margin_text(margin, metric.unit.symbol) if math.isfinite(margin) else None for margin in margins)
        rows.append([each.id, metric.label, *texts, _status(each)])
    margin = [Column(f"{side} margin") for side in ("Old", "New")]
    tones: list[Tone] = ["bad" if each.new_passed is False else "plain" for each in result.requirements]
    return Table([words("Requirement"), words("Figure"), *margin, words("Result")], rows, tones)


def _status(each: Margins) -> str:
    was, now = ({True: "pass", False: "FAIL", None: "none"}[passed] for passed in (each.old_passed, each.new_passed))
    return now if was == now else f"{was} → {now}"


def _notes(result: DiffResult) -> list[Table]:
    rows = [[note.what, note.old or "", note.new or ""] for note in result.notes]
    return [Table([words("Reworded"), words("Old"), words("New")], rows)] if rows else []


def data(result: DiffResult) -> Table:
    """Each change with its effect on every figure, under the JSON keys."""

    def cell(value: Cell) -> Cell:
        return str(value).lower() if isinstance(value, bool) else value

    rows: list[list[Cell]] = [
        [c.what, c.kind, cell(c.old), cell(c.new), c.group, *c.effect.values()] for c in result.changes
    ]
    heads = [words(name) for name in ("what", "kind", "old", "new", "group")]
    return Table([*heads, *(Column(f"effect_{key}") for key in METRICS)], rows)
