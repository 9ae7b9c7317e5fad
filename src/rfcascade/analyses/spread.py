"""What varies from one board or moment to the next: toleranced values, and the file's conditions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rfcascade.chain.model import Chain
from rfcascade.engine.evaluation import Shifts
from rfcascade.fields.value import Value
from rfcascade.physics.decibels import Array


class Parameter(NamedTuple):
    """One value of one stage."""

    position: int
    stage: str
    key: str
    value: Value

    @property
    def path(self) -> str:
        return f"{self.stage}.{self.key}"


def parameters(chain: Chain) -> list[Parameter]:
    """Every stage value that can spread, whether it does or not, in file order. Ideal intercepts are left out."""
    return [
        Parameter(position, stage.name, key, value)
        for position, stage in enumerate(chain.stages)
        for key, value in stage.values.items()
        if isinstance(value, Value) and not value.ideal
    ]


def toleranced(chain: Chain) -> list[Parameter]:
    return [parameter for parameter in parameters(chain) if parameter.value.spreads]


def shifts(moved: Sequence[Parameter], amounts: Iterable[Array]) -> Shifts:
    """The engine's `shifts` that move each parameter from its typical value by its amount."""
    by_stage: dict[int, dict[str, Array]] = {}
    for parameter, amount in zip(moved, amounts, strict=True):
        by_stage.setdefault(parameter.position, {})[parameter.key] = amount
    return by_stage


def over_conditions(chain: Chain) -> Chain:
    """The chain with its conditions as arrays: ambient down the first axis, and frequency along the second."""
    values: dict[tuple[int | None, str], Array] = {}
    if ambient := chain.settings.get("conditions.ambient"):
        values[None, "ambient"] = ambient.array()[:, None]
    if frequency := chain.settings.get("conditions.frequency"):
        values[None, "input.frequency"] = frequency.array()[None, :]
    return chain.with_values(values)
