"""A chain with changes that are not saved yet. Its figures always come from loading the text that would be saved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from rfcascade.chain.model import Chain
from rfcascade.fields.containers import Frozen
from rfcascade.io.chains import layout
from rfcascade.io.chains.editing import spans
from rfcascade.io.chains.editing.mappings import Route, follow
from rfcascade.io.chains.editing.sources import Sources
from rfcascade.io.chains.editing.spans import Name, Span
from rfcascade.io.chains.overrides import resolve
from rfcascade.stages.base import Stage

STAGES: Route = (Name("stages", layout.CHAIN),)


class Change(NamedTuple):
    """One change in words."""

    what: str
    old: str = ""
    new: str = ""
    note: str = ""
    #: Whether it is in the text. The others can only be tried.
    saved: bool = True


@dataclass(frozen=True, eq=False)
class Draft:
    sources: Sources
    text: str
    #: What `text` loads to.
    written: Chain
    #: Values for the stages of spliced files, which are never written: an override's path and text by stage and key.
    tried: Mapping[tuple[str, str], tuple[str, str]] = field(default_factory=Frozen)
    changes: tuple[Change, ...] = ()
    #: `entries`, where an earlier draft had the same, which spares a drag one parse.
    known_entries: Mapping[str, bool] | None = None

    @cached_property
    def chain(self) -> Chain:
        return resolve(self.written, None, dict(self.tried.values()))

    @cached_property
    def root(self) -> Span:
        return spans.parse(self.text)

    @cached_property
    def entries(self) -> Mapping[str, bool]:
        """The names of the items of `stages`, each with whether it has a `from`. A spliced chain is one item."""
        if self.known_entries:
            return self.known_entries
        listed, record = follow(self.root, STAGES), Stage.record()
        names = ((follow(item, (Name("name", record),)), item) for item in listed.children) if listed else ()
        return {name.value.strip(): item.find(Name("from", record)) is not None for name, item in names if name}

    def entry_of(self, stage: str) -> str:
        """The name of the item that is this stage, or that splices it in."""
        if stage in self.entries:
            return stage
        return max(name for name in self.entries if name in self.written.aliases and stage.startswith(f"{name}/"))

    def with_text(self, text: str, change: Change, *, same_entries: bool = False) -> Draft:
        written, known = self.sources.load(text), self.entries if same_entries else None
        return replace(self, text=text, written=written, changes=(*self.changes, change), known_entries=known)
