"""What every result has in common: warnings, strict JSON, and a table in notebooks."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from rfcascade.errors import Notice

if TYPE_CHECKING:
    from rfcascade.reporting.document import View

JSON_FORMAT = 1


class Outcome(ABC):
    """The result of an analysis."""

    #: The module in `rfcascade.reporting.views` whose `view(result)` presents this result.
    _view_name: ClassVar[str]
    warnings: tuple[Notice, ...]

    @abstractmethod
    def _fields(self) -> Mapping[str, Any]:
        """The JSON keys of this result, besides `format` and `warnings`."""

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: plain data, with None for what is infinite or unknown."""
        return envelope(self._fields(), self.warnings)

    def _view(self) -> View:
        # By name and on demand: presentation sits above the analyses, and most callers never need it.
        view: View = import_module(f"rfcascade.reporting.views.{self._view_name}").view(self)
        return view

    def _repr_html_(self) -> str:
        return self._view().html(self.warnings)

    def __str__(self) -> str:
        return self._view().text()


def envelope(fields: Mapping[str, Any], warnings: Iterable[Notice]) -> dict[str, Any]:
    """The JSON object of a command, with the keys that all of them have."""
    return {"format": JSON_FORMAT, **strict(fields), "warnings": [warning._asdict() for warning in warnings]}


def strict(data: Any) -> Any:
    """`data` as plain Python that strict JSON can hold."""
    if isinstance(data, float):
        return float(data) + 0.0 if math.isfinite(data) else None
    if isinstance(data, Mapping):
        return {key: strict(item) for key, item in data.items()}
    if isinstance(data, list | tuple):
        return [strict(item) for item in data]
    if isinstance(data, np.ndarray) and data.ndim and data.dtype.kind == "f":
        finite = np.isfinite(data)
        return (data if finite.all() else np.where(finite, data, np.array(None))).tolist()
    if isinstance(data, np.ndarray | np.generic):
        return strict(data.tolist())
    return data
