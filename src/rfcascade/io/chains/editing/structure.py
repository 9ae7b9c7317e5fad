"""Adding, removing and reordering the stages of a series chain."""

from __future__ import annotations

from dataclasses import dataclass, replace

from rfcascade.errors import InputError, hint, listed, quoted
from rfcascade.io.chains import yaml_text
from rfcascade.io.chains.editing import lists
from rfcascade.io.chains.editing.draft import STAGES, Change, Draft

#: What a new stage of each type starts with.
STARTERS = {
    "amplifier": ["gain: 15", "nf: 3", "iip3: 15", "ip1db: 3"],
    "attenuator": ["loss: 3"],
    "filter": ["loss: 2"],
    "cable": ["loss: 1"],
    "switch": ["loss: 0.5"],
    "mixer": ["loss: 7", "nf: 7.5", "iip3: 20", "ip1db: 10"],
}


@dataclass(frozen=True)
class AddStage:
    name: str
    type: str
    #: The stage that it follows; None puts it first.
    after: str | None

    def apply(self, draft: Draft) -> Draft:
        position, name = _position_after(draft, self.after), self.name.strip()
        if self.type not in STARTERS:
            raise InputError(f"a stage of type {quoted(self.type)} cannot be added here; {hint(self.type, STARTERS)}")
        if not name.isprintable() or not name:
            raise InputError("a stage needs a name, in printable characters")
        entries = [f"name: {yaml_text.scalar(name)}", f"type: {self.type}", *STARTERS[self.type]]
        change = Change(name, note=f"new {self.type}, {_where(self.after)}")
        return draft.with_text(lists.inserted(draft.text, STAGES, position, entries), change)


@dataclass(frozen=True)
class MoveStage:
    name: str
    after: str | None

    def apply(self, draft: Draft) -> Draft:
        old, new = _position_after(draft, self.name) - 1, _position_after(draft, self.after)
        if new in (old, old + 1):
            return draft
        order = [position for position in range(len(draft.entries)) if position != old]
        order.insert(new - (new > old), old)
        return draft.with_text(
            lists.moved(draft.text, STAGES, order), Change(self.name, note=f"moved {_where(self.after)}")
        )


@dataclass(frozen=True)
class RemoveStage:
    name: str

    def apply(self, draft: Draft) -> Draft:
        position, chain = _position_after(draft, self.name) - 1, draft.written
        if len(draft.entries) == 1:
            raise InputError(f"{quoted(self.name)} is the only stage, and a chain needs one; add another first")
        gone = {name for name in (*chain.stage_names, *chain.aliases) if draft.entry_of(name) == self.name}
        users = [f"mode {quoted(mode)}" for mode, patch in chain.modes.items() if not gone.isdisjoint(patch.stages)]
        users += [f"requirement {quoted(each.id)}" for each in chain.requirements if each.at in gone]
        if users:
            raise InputError(f"{quoted(self.name)} is named by {listed(users)}; change that in the file first")
        tried = {where: override for where, override in draft.tried.items() if where[0] not in gone}
        text = lists.removed(draft.text, STAGES, position)
        return replace(draft, tried=tried).with_text(text, Change(self.name, note="removed"))


def obstacle(draft: Draft) -> str | None:
    """Why the stages cannot be added to, removed or reordered, if they cannot."""
    if any(draft.entries.values()):
        return "this chain is wired with 'from', so its stages are added, removed and reordered in the file"
    return None


def _position_after(draft: Draft, name: str | None) -> int:
    if reason := obstacle(draft):
        raise InputError(reason)
    if name is not None and name not in draft.entries:
        raise InputError(f"there is no stage {quoted(name)}; {hint(name, draft.entries)}")
    return 0 if name is None else list(draft.entries).index(name) + 1


def _where(after: str | None) -> str:
    return "at the input" if after is None else f"after {after}"
