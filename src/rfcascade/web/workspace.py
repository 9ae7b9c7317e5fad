"""The chains that one server offers, and what the page asks to see of them."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rfcascade import examples
from rfcascade.analyses.budget import Result, analyze
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.errors import InputError, quoted
from rfcascade.io.chains.editing.draft import Draft
from rfcascade.io.chains.editing.history import Edit
from rfcascade.io.chains.editing.values import SetValue
from rfcascade.io.chains.overrides import locate
from rfcascade.web.documents import Document, Version


@dataclass(frozen=True)
class Query:
    #: The name of an example; None for the chain that the command was given.
    example: str | None = None
    edits: tuple[Edit, ...] = ()
    mode: str = DEFAULT_MODE
    at: str | None = None
    #: Whether the last edit is being tried, and so is to be refused if the chain cannot be analysed with it.
    trying: bool = False
    #: The stage whose slider is being held, or "" for a setting. The answer then leaves out what is not seen to change.
    holding: str | None = None
    #: The revision of the files that the page is showing, or for a save, that the changes were shown against.
    revision: str = ""


class Scene(NamedTuple):
    """A query worked out."""

    document: Document
    version: Version
    draft: Draft
    #: The edits that were left out, by their position.
    refused: Mapping[int, InputError]
    #: The command's `--set` options that no edit has replaced.
    overrides: Mapping[str, str]
    mode: str
    at: str | None

    def analysed(self) -> Result:
        return analyze(self.draft.chain, mode=self.mode, at=self.at, overrides=self.overrides)


@dataclass
class Workspace:
    """`mode`, `at` and `overrides` are the command's options, and go with its chain."""

    document: Document | None = None
    mode: str | None = None
    at: str | None = None
    overrides: Mapping[str, str] = field(default_factory=dict)
    _examples: dict[str, Document] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if self.document:
            chain = self.document.current().history.base.chain
            analyze(chain, mode=self.mode, at=self.at, overrides=self.overrides)

    def find(self, example: str | None) -> Document:
        if example is None and self.document:
            return self.document
        if example is None or example not in examples.names():
            raise InputError(f"there is no example {quoted(example)}")
        if example not in self._examples:
            self._examples[example] = Document(examples.path(example), writable=False)
        return self._examples[example]

    def scene(self, query: Query) -> Scene:
        """A mode or an output that the chain has lost gives way to the default."""
        document = self.find(query.example)
        version = document.current()
        draft, refused = version.history.replay(query.edits)
        chain = draft.chain
        edits = [edit for position, edit in enumerate(query.edits) if position not in refused]
        return Scene(
            document,
            version,
            draft,
            refused,
            _still_set(chain, self.overrides if document is self.document else {}, edits),
            query.mode if query.mode in chain.mode_names else DEFAULT_MODE,
            query.at if query.at in chain.wiring.index or query.at in chain.aliases else None,
        )


def _still_set(chain: Chain, overrides: Mapping[str, str], edits: list[Edit]) -> dict[str, str]:
    edited = {(edit.stage, edit.key) for edit in edits if isinstance(edit, SetValue)}
    kept = {}
    for path, value in overrides.items():
        with contextlib.suppress(InputError):  # Its stage has been removed.
            address = locate(chain, path)
            stage = None if address.stage is None else chain.stages[address.stage].name
            key = ".".join(address.keys).removesuffix(".typ").removesuffix(".table")
            if not any(name == stage and f"{each}.".startswith(f"{key}." if key else "") for name, each in edited):
                kept[path] = value
    return kept
