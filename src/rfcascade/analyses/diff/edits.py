"""The differences between two chains' settings and stage values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from rfcascade.analyses import written
from rfcascade.analyses.diff.meaning import DEFAULTS, aligned, same, same_bounds, same_spread, same_typical
from rfcascade.chain.model import Chain
from rfcascade.fields.value import SIGMAS, Value
from rfcascade.stages.base import Stage
from rfcascade.units import Unit

Kind = Literal["changed", "added", "removed", "renamed", "moved"]

_GAIN = ("touchstone", "gain", "loss")


class Swap(NamedTuple):
    """Values that give way to others. With `fields`, only those parts of one `Value` do."""

    #: The stage's name; None for a setting.
    owner: str | None
    before: Mapping[str, Any]
    after: Mapping[str, Any]
    fields: tuple[str, ...] = ()
    #: Whether the stage's type changes with them.
    retypes: bool = False


class Edit(NamedTuple):
    """One difference, as data and in words."""

    what: str
    kind: Kind
    old: Any
    new: Any
    old_text: str
    new_text: str
    #: What it does to the values; None if it leaves the typical figures alone, or is a matter of `wiring`.
    swap: Swap | None = None
    wiring: bool = False


def worded(what: str, old: str | None, new: str | None, kind: Kind | None = None, *, wiring: bool = False) -> Edit:
    """A difference whose two sides are text. None is a side that is not there."""
    return Edit(what, kind or _kind(old, new), old, new, old or "", new or "", wiring=wiring)


def _kind(old: Any, new: Any) -> Kind:
    return "added" if old is None else "removed" if new is None else "changed"


def _plain(what: str, old: Any, new: Any, unit: Unit, swap: Swap | None) -> Edit:
    old_text, new_text = ("" if value is None else written.as_text(value, unit) for value in (old, new))
    return Edit(what, _kind(old, new), written.as_data(old, unit), written.as_data(new, unit), old_text, new_text, swap)


def _only(values: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: values[key] for key in keys if key in values}


def setting_edits(old: Chain, new: Chain) -> Iterator[Edit]:
    for key in dict.fromkeys((*new.settings, *old.settings)):
        was, now = (chain.settings.get(key, DEFAULTS.get(key)) for chain in (old, new))
        if not same(was, now):
            swap = Swap(None, _only(old.settings, key), _only(new.settings, key))
            yield _plain(key, was, now, written.unit_of(None, key), None if key.startswith("conditions.") else swap)


def stage_edits(old: Stage, new: Stage) -> list[Edit]:
    """What differs between two versions of one stage."""
    old, new = aligned(old, new)
    edits: list[Edit] = []
    seen: set[str] = set()
    for key in (*new.values, *old.values):
        if key not in seen:
            keys = _slot(old, new, key)
            seen.update(keys)
            edits.extend(_slot_edits(old, new, keys))
    if old.type == new.type:
        return edits
    for number, edit in enumerate(edits):
        swap = edit.swap
        # Left out, the type follows from the gain, so it is no change of its own.
        if {old.type, new.type} == {"amplifier", "passive"} and swap and _only({**swap.before, **swap.after}, *_GAIN):
            was, now = f"{edit.old_text}, {old.type}", f"{edit.new_text}, {new.type}"
            edits[number] = edit._replace(swap=swap._replace(retypes=True), old_text=was, new_text=now)
            return edits
    retyped = worded(f"{new.name}.type", old.type, new.type)
    return [retyped._replace(swap=Swap(new.name, {}, {}, retypes=True)), *edits]


def _slot(old: Stage, new: Stage, key: str) -> tuple[str, ...]:
    """The keys that say the same thing as `key`, so that one may have replaced another."""
    if key in _GAIN and old.has("touchstone") != new.has("touchstone"):
        return _GAIN
    return tuple(sorted({key, *old.record().rivals(key), *new.record().rivals(key)}))


def _slot_edits(old: Stage, new: Stage, keys: tuple[str, ...]) -> Iterator[Edit]:
    before, after = _only(old.values, *keys), _only(new.values, *keys)
    swap, key = Swap(new.name, before, after), next(iter(after or before))
    what, unit = f"{new.name}.{key}", written.unit_of(new if after else old, key)
    was, now = (values.get(key, DEFAULTS.get(key)) for values in (before, after))
    if before and after and before.keys() != after.keys():
        yield worded(what, _keyed(old, before), _keyed(new, after))._replace(swap=swap)
    elif isinstance(was, Value) and isinstance(now, Value):
        yield from _value_edits(what, was, now, unit, swap)
    elif not same(was, now):
        yield _plain(what, was, now, unit, swap)


def _keyed(stage: Stage, values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} {written.as_text(value, written.unit_of(stage, key))}" for key, value in values.items())


def _value_edits(what: str, old: Value, new: Value, unit: Unit, swap: Swap) -> Iterator[Edit]:
    if not same_typical(old, new):
        # The spread is shown only where it did not simply move along.
        bare = [value._replace(tempco=0.0) for value in (old, new)]
        if same_spread(old, new) or not same_bounds(old, new):
            bare = [value._replace(below=0.0, above=0.0) for value in bare]
        yield _plain(what, bare[0], bare[1], unit, swap._replace(fields=("typ", "table")))
    if not (same_spread(old, new) or same_bounds(old, new)):
        yield from _spread_edits(what, old, new, unit)
    if not same(old.tempco, new.tempco):
        texts = written.drift_text(old, unit), written.drift_text(new, unit)
        yield Edit(f"{what}.tempco", "changed", old.tempco, new.tempco, *texts, swap._replace(fields=("tempco",)))


def _spread_edits(what: str, old: Value, new: Value, unit: Unit) -> Iterator[Edit]:
    if all(same(value.below, value.above) for value in (old, new)):
        was, now = (value.above / (SIGMAS if value.normal else 1) for value in (old, new))
        field = "sigma" if (new if new.spreads else old).normal else "tol"
        texts = written.spread_text(old, unit), written.spread_text(new, unit)
        yield Edit(f"{what}.{field}", "changed", was, now, *texts)
        return
    sides = (("min", -old.below, -new.below), ("max", old.above, new.above))
    for field, was, now in sides:
        if old.normal != new.normal or not (same(was, now) or same(old.typ + was, new.typ + now)):
            yield _plain(f"{what}.{field}", old.typ + was, new.typ + now, unit, None)


def note_edits(old: Stage, new: Stage) -> Iterator[Edit]:
    """Differences in a stage's description, part number and sources."""
    before, after = _notes(old), _notes(new)
    for key in dict.fromkeys((*after, *before)):
        if before.get(key, "").split() != after.get(key, "").split():
            yield worded(f"{new.name}.{key}", before.get(key), after.get(key))


def _notes(stage: Stage) -> dict[str, str]:
    values = ((key, value) for key, value in stage.values.items() if isinstance(value, Value) and value.source)
    return _only(stage.values, *written.NOTES) | {f"{key}.source": value.source for key, value in values}
