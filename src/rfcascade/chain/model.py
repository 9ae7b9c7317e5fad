"""A chain, and the changes that modes and overrides make to it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rfcascade.chain import settings
from rfcascade.chain.wiring import Wiring
from rfcascade.errors import NOWHERE, Notice, Place, Problem, hint, quoted
from rfcascade.fields.containers import Frozen
from rfcascade.fields.record import Entries
from rfcascade.stages.base import Stage

DEFAULT_MODE = "default"


class Patch(NamedTuple):
    """New values for some settings, and for some stages by name."""

    settings: Entries
    stages: Mapping[str, Entries]


class Requirement(NamedTuple):
    id: str
    #: A key of the metrics table, or with `scenario` of the scenario metrics.
    metric: str
    min: float | None
    max: float | None
    #: Every mode that it must hold in.
    modes: tuple[str, ...]
    #: Whether tolerances are left out.
    typical: bool
    #: The share of Monte Carlo trials that must pass, from 0 to 1.
    yield_: float | None
    scenario: str | None
    at: str | None
    text: str
    place: Place


class Tone(NamedTuple):
    """An interferer, placed by one of its two frequencies."""

    power_dbm: float
    offset_hz: float | None
    frequency_hz: float | None
    place: Place


class Scenario(NamedTuple):
    name: str
    tones: tuple[Tone, ...]
    description: str
    place: Place


class InputFile(NamedTuple):
    path: str
    sha256: str


@dataclass(frozen=True, eq=False, repr=False)
class Chain:
    """A validated chain, from `load`, `loads` or `from_dict`. It cannot be changed; analyses take `overrides`.

    `name`, `description`, `stage_names` and `mode_names` are public. The other attributes may change.
    """

    name: str
    description: str
    stages: tuple[Stage, ...]
    wiring: Wiring
    settings: Mapping[str, Any]
    #: Where each setting was written.
    places: Mapping[str, Place]
    modes: Mapping[str, Patch]
    requirements: tuple[Requirement, ...]
    scenarios: tuple[Scenario, ...]
    #: The last stage of each spliced chain, by the name that it was spliced in under.
    aliases: Mapping[str, str]
    #: What reading it warned of.
    warnings: tuple[Notice, ...]
    #: Every file that was read for it, its own first.
    files: tuple[InputFile, ...]
    place: Place
    #: The mode that has been applied.
    mode: str = DEFAULT_MODE

    def __repr__(self) -> str:
        return f"<Chain {self.name!r}: {len(self.stages)} stages>"

    @property
    def stage_names(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self.stages)

    @property
    def mode_names(self) -> tuple[str, ...]:
        return (DEFAULT_MODE, *self.modes)

    @property
    def paths(self) -> list[str]:
        return [file.path for file in self.files]

    def position(self, name: str | None, named_at: Place = NOWHERE) -> int:
        """Where a stage stands in `stages`. No name means the output, which is the last stage of the file."""
        if name is None:
            return len(self.stages) - 1
        position = self.wiring.index.get(self.aliases.get(name, name))
        if position is None:
            place = self.place if named_at is NOWHERE else named_at
            raise place.error(f"there is no stage {quoted(name)}; {hint(str(name), self.wiring.index)}")
        return position

    def where(self, key: str) -> Place:
        return self.places.get(key, self.place)

    def in_mode(self, mode: str | None) -> Chain:
        if mode is None or mode == self.mode:
            return self
        if mode not in self.modes:
            raise self.place.error(f"there is no mode {quoted(mode)}; {hint(str(mode), self.mode_names)}")
        return replace(self.patched(self.modes[mode]), mode=mode)

    def patched(self, patch: Patch) -> Chain:
        """The chain with a patch laid over it. `problems` says whether the result is sound."""
        stages = list(self.stages)
        for name, entries in patch.stages.items():
            stage = stages[self.wiring.index[name]]
            stages[self.wiring.index[name]] = stage.with_entries(stage.merged(stage.entries, entries))
        merged = settings.merged(Entries(dict(self.settings), dict(self.places), self.place), patch.settings)
        return replace(self, stages=tuple(stages), settings=Frozen(merged.values), places=Frozen(merged.places))

    def with_values(self, values: Mapping[tuple[int | None, str], Any]) -> Chain:
        """The chain with values that are read and checked already, by stage position (None for a setting) and key."""
        stages, changed = list(self.stages), dict(self.settings)
        for (position, key), value in values.items():
            if position is None:
                changed[key] = value
            else:
                stages[position] = replace(stages[position], values=Frozen({**stages[position].values, key: value}))
        return replace(self, stages=tuple(stages), settings=Frozen(changed))

    def problems(self, stage_names: Iterable[str]) -> Iterator[Problem]:
        """What is wrong with the settings, and with these stages, each taken as a whole."""
        yield from settings.problems(self.settings, self.places)
        for name in stage_names:
            stage = self.stages[self.wiring.index[name]]
            own = stage.all_problems()
            yield from own or self.wiring.port_problems(stage, self.stages)
