"""Setting one value: where it goes in the file, and what is written there."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.chain.settings import SETTINGS
from rfcascade.errors import NOWHERE, InputError, Place, quoted
from rfcascade.fields.kinds import Kind, Number
from rfcascade.fields.node import Node
from rfcascade.fields.record import Record
from rfcascade.fields.site import Log, Site
from rfcascade.fields.value import Value, Varying
from rfcascade.io.chains import layout
from rfcascade.io.chains.editing import mappings, numerals, spans
from rfcascade.io.chains.editing.draft import STAGES, Change, Draft
from rfcascade.io.chains.editing.mappings import Route
from rfcascade.io.chains.editing.spans import Name, Pair
from rfcascade.stages.base import Stage

#: Where a value is written: in the chain's own text, in its present mode, in a library or in a spliced file.
Home = Literal["file", "mode", "library", "splice"]

_IDEAL = "none"


@dataclass(frozen=True)
class SetValue:
    """A new typical value. It goes where the old one is written, so a value that the modes share stays shared."""

    #: None for a setting, whose key is then dotted: `input.power`.
    stage: str | None
    key: str
    #: A number in the key's base unit, or text as it would be typed in the file.
    value: float | str
    #: The mode in which the old value was seen.
    mode: str = DEFAULT_MODE
    #: Whether to write it into that mode, wherever the old one stands.
    only_mode: bool = False
    #: For a table, which moves as a whole: the frequency at which it shall have this value.
    frequency_hz: float | None = None

    def apply(self, draft: Draft) -> Draft:
        target = _Target(draft, self)
        number = _read(target.kind, self.value)
        if number == target.old or abs(number - target.old) <= 1e-12 * abs(number) < math.inf:
            return draft
        if target.home == "splice":
            return _tried(target, number)
        text = _written(target, draft.text, target.route, number)
        return _with_type_kept(draft, draft.with_text(text, target.change(number), same_entries=True), self.stage)


def home(draft: Draft, chain: Chain, stage: Stage | None, key: str) -> Home:
    """Where a value of `chain`, which is the draft's in some mode, is written. An absent one goes by its stage."""
    patch = chain.modes.get(chain.mode)
    entries = patch and (patch.stages.get(stage.name) if stage else patch.settings)
    if entries and key in entries.places:
        return "mode"
    if stage is None:
        return "file"
    if stage.name not in draft.entries:
        return "splice"
    written = draft.written.stages[draft.written.position(stage.name)]
    return "file" if written.where(key).file == chain.place.file else "library"


def typical(value: Value, frequency_hz: float | None) -> float:
    """A value as typed: without drift, and for a table at one frequency."""
    if value.table is None:
        return float(value.typ)
    return float(np.interp(frequency_hz or 0, value.table.frequency_hz, value.table.values))


def shown(number: float, unit: units.Unit) -> str:
    """A value with its unit, in as few digits as it has."""
    if not math.isfinite(number):
        return _IDEAL if number == math.inf else "not given"
    if unit is units.AMBIENT:
        return f"{number - units.ZERO_CELSIUS_K:z.6g} °C" if number > 173 else f"{number:.6g} K"
    factor, symbol = units.scale_for(number, unit.symbol)
    return f"{round(number / factor, 4 if symbol.startswith('dB') else 9):z.12g} {symbol}"


class _Source(NamedTuple):
    """A value as it is written now, in whichever file."""

    pair: Pair
    #: The unit that its key, or one above that, carries.
    spelling: str


class _Target:
    """What a `SetValue` names."""

    def __init__(self, draft: Draft, edit: SetValue) -> None:
        self.draft, self.edit = draft, edit
        self.chain = chain = draft.chain.in_mode(edit.mode)
        self.stage = None if edit.stage is None else chain.stages[chain.position(edit.stage)]
        self.names, self.kind = _descend(self.stage.record() if self.stage else SETTINGS, edit.key)
        self.found_in = home(draft, chain, self.stage, edit.key)
        self.home = "mode" if edit.only_mode and edit.mode != DEFAULT_MODE else self.found_in
        if self.stage and self.stage.takes_relative(edit.key):
            raise InputError("a Touchstone file gives this gain; add a stage beside it, or change the file")
        old = (self.stage.values if self.stage else chain.settings).get(edit.key, math.nan)
        self.old = typical(old, edit.frequency_hz) if isinstance(old, Value) else float(old)

    @property
    def route(self) -> Route:
        if self.home == "mode":
            stage = (Name(self.stage.name),) if self.stage else ()
            return Name("modes", layout.CHAIN), Name(self.edit.mode), *stage, *self.names
        return (*STAGES, list(self.draft.entries).index(self.stage.name), *self.names) if self.stage else self.names

    def source(self) -> _Source | None:
        chain = self.draft.written.in_mode(self.edit.mode)
        places = chain.stages[chain.position(self.stage.name)].places if self.stage else chain.places
        if (place := places.get(self.edit.key)) is None:
            return None
        record = self.names[-1].record
        pair = _pair_at(self.draft, place)
        found = record.find(pair.name) if record else None
        return _Source(pair, found[1] if found else "")

    def change(self, number: float) -> Change:
        edit, source = self.edit, self.source()
        file = Path(str((self.stage.where(edit.key) if self.stage else self.chain.place).file)).name
        notes = []
        if self.home == "splice":
            notes.append(f"only tried: this stage is spliced in, so change it in {file}")
        elif self.found_in in ("library", "splice") and source:
            notes.append(f"becomes the {'mode' if self.home == 'mode' else 'stage'}'s own key; {file} stays as it is")
        if self.home == "mode":
            notes.append(f"in mode {edit.mode} only")
        elif edit.mode != DEFAULT_MODE:
            notes.append("in every mode that does not set it")
        if source and source.pair.value.meant.kind == "mapping" and math.isfinite(number):
            written = {pair.name.lower()[:3] for pair in source.pair.value.meant.pairs}
            notes += ["its whole table moves"] * ("tab" in written)
            notes += ["its bounds move with it"] * bool(written & {"min", "max"})
        what = f"{self.stage.name}.{edit.key}" if self.stage else edit.key
        old, new = (shown(each, self.kind.unit) for each in (self.old, number))
        return Change(what, old, new, "; ".join(notes), saved=self.home != "splice")


def _descend(record: Record, key: str) -> tuple[tuple[Name, ...], Number | Varying]:
    names: list[Name] = []
    kind: Kind | None = record
    for word in key.split("."):
        within = kind if isinstance(kind, Record) else None
        names.append(Name(word, within))
        kind = within.keys[word].kind if within and word in within.keys else None
    if not isinstance(kind, Number | Varying):
        raise InputError(f"{quoted(key)} is not a number that can be set here; change it in the file")
    return tuple(names), kind


def _read(kind: Number | Varying, given: float | str) -> float:
    log, node = Log(), Node(*NOWHERE, given)
    if isinstance(kind, Varying) and not kind.is_bare(node):
        raise InputError("write the typical value alone: its spread goes with it, and is changed in the file")
    number = math.nan
    with log.collecting():
        value = kind.read(node, Site(log, spelling="" if isinstance(given, str) else kind.unit.symbol))
        number = float(value.typ if isinstance(value, Value) else value)
    log.raise_problems()
    if log.warnings:
        raise InputError(log.warnings[0].message)
    return number


def _pair_at(draft: Draft, place: Place) -> Pair:
    path = Path(str(place.file))
    own = path == draft.sources.path
    text = draft.text if own else draft.sources.text_of(path)
    above = text.split("\n")[: (place.line or 1) - 1]
    start = sum(map(len, above)) + len(above) + (place.column or 1) - 1
    root = draft.root if own else spans.parse(text)
    return next(pair for node in root.walk() for pair in node.written if pair.key.meant.start == start)


def _written(target: _Target, text: str, route: Route, number: float) -> str:
    """`text` with the new value at `route`, as a copy of the old one if that is written elsewhere."""
    source, kind = target.source(), target.kind
    if source is None:
        record = target.names[-1].record
        rivals = [Name(key, record) for key in record.rivals(target.names[-1].text)] if record else []
        literal = shown(number, kind.unit).replace("°", "")
        return mappings.add(text, route, literal.partition(" ")[0] if target.stage else literal, instead_of=rivals)
    if mappings.follow(spans.parse(text), route) is None:
        text = mappings.add(text, route, spans.inline(source.pair.value), key=spans.inline(source.pair.key))
    old = source.pair.value.meant
    if number == math.inf:
        return mappings.replace(text, {route: _IDEAL})
    if isinstance(kind, Varying):
        scalars = numerals.moved(old, kind, source.spelling, number, number - target.old)
        return mappings.replace(text, {(*route, *below): new for below, new in scalars})
    new = numerals.rewritten(old.value, number, kind.unit, source.spelling)
    if 0 < number < kind.suspect_below and not source.spelling and new[-1].isdigit():
        new = f"{new} {kind.unit.symbol}"
    return mappings.replace(text, {route: new})


def _tried(target: _Target, number: float) -> Draft:
    assert target.stage is not None
    draft, name = target.draft, target.stage.name
    where = name, target.edit.key
    if where in draft.tried:
        return target.edit.apply(replace(draft, tried={key: old for key, old in draft.tried.items() if key != where}))
    (pair,) = spans.parse(_written(target, "{}", target.names, number)).written
    value = spans.inline(pair.value) if pair.value.kind == "mapping" else pair.value.value
    tried = {**draft.tried, where: (f"{name}.{pair.name}", value)}
    return replace(draft, tried=tried, changes=(*draft.changes, target.change(number)))


def _with_type_kept(old: Draft, new: Draft, name: str | None) -> Draft:
    """A stage with no `type` is an amplifier only while it has gain, and a new gain must not change what it is."""
    if name is None:
        return new
    was, now = (draft.written.stages[draft.written.position(name)].type for draft in (old, new))
    if was == now:
        return new
    text = mappings.add(new.text, (*STAGES, list(new.entries).index(name), Name("type", Stage.record())), was)
    change = new.changes[-1]
    return old.with_text(text, change._replace(note="; ".join(filter(None, (change.note, f"adds 'type: {was}'")))))
