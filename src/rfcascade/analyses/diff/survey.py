"""Everything that differs between two chains, in every mode."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from rfcascade.analyses import written
from rfcascade.analyses.diff import edits, goals, identity
from rfcascade.analyses.diff.edits import Edit, worded
from rfcascade.analyses.diff.layout import Layout
from rfcascade.chain.model import Chain
from rfcascade.errors import InputError
from rfcascade.io.chains.overrides import Overrides, locate, resolve
from rfcascade.io.git import own_file


class Survey:
    """`old` and `new` are in one mode, with the overrides, and call each stage by its new name."""

    def __init__(self, old: Chain, new: Chain, mode: str | None, at: str | None, overrides: Overrides | None) -> None:
        self._names = identity.renames(old, new)
        #: Both chains as their files have them, but for the stages' names.
        self.files = identity.renamed(old, self._names), new
        self.overrides = _applicable(self.files[0], overrides or {}), overrides or {}
        self.new = resolve(new, mode, self.overrides[1])
        self.old = resolve(self.files[0], mode, self.overrides[0])
        self.layout = Layout(self.old, self.new, at)
        #: The differences in this mode.
        self.shown = [
            *(worded(now, was, now, "renamed") for was, now in self._names.items()),
            *self.layout.edits,
            *_values(self.old, self.new),
        ]
        was, now = (chain.in_mode(mode) for chain in self.files)
        self._unforced = list(_values(was, now)) if overrides else self.shown
        told = {edit.what for edit in self.shown}
        #: The differences between the files that an override hides.
        self.hidden = [edit for edit in self._unforced if edit.what not in told]

    def elsewhere(self) -> Iterator[Edit]:
        """The differences that no typical figure of this mode shows: in other modes, requirements and interferers."""
        old, new = self.files
        for mode in dict.fromkeys((*new.mode_names, *old.mode_names)):
            if mode not in old.mode_names or mode not in new.mode_names:
                was, now = (_mode_text(chain, mode) if mode in chain.modes else None for chain in self.files)
                yield worded(f"modes.{mode}", was, now)
            elif mode != self.new.mode:
                found = _besides(list(_values(old.in_mode(mode), new.in_mode(mode))), self._unforced)
                yield from (edit._replace(what=f"modes.{mode}.{edit.what}", swap=None) for edit in found)
        yield from goals.requirement_edits(old, new)
        yield from goals.scenario_edits(old, new)

    def notes(self) -> Iterator[Edit]:
        """The differences in names, descriptions and sources, which change no figure."""
        old, new = (chain.in_mode(self.new.mode) for chain in self.files)
        if old.name != new.name and not all(map(_is_named_after_file, self.files)):
            yield worded("name", old.name, new.name)
        yield from goals.note_edits(old, new)
        for stage in new.stages:
            if stage.name in old.wiring.index:
                yield from edits.note_edits(old.stages[old.wiring.index[stage.name]], stage)


def _applicable(chain: Chain, overrides: Overrides) -> Overrides:
    """The overrides, without those of stages that the chain does not have yet."""
    kept = {}
    for path, value in overrides.items():
        with contextlib.suppress(InputError):
            locate(chain, str(path))
            kept[path] = value
    return kept


def _values(old: Chain, new: Chain) -> Iterator[Edit]:
    yield from edits.setting_edits(old, new)
    for stage in new.stages:
        if stage.name in old.wiring.index:
            yield from edits.stage_edits(old.stages[old.wiring.index[stage.name]], stage)


def _besides(found: list[Edit], known: list[Edit]) -> Iterator[Edit]:
    told = {(edit.what, edit.old_text, edit.new_text) for edit in known}
    return (edit for edit in found if (edit.what, edit.old_text, edit.new_text) not in told)


def _mode_text(chain: Chain, mode: str) -> str:
    return ", ".join(f"{path} {text}" for path, text, _ in written.mode_values(chain, mode)) or "as the default"


def _is_named_after_file(chain: Chain) -> bool:
    return chain.name == (path.stem if (path := own_file(chain)) else "chain")
