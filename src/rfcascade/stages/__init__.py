"""The stage types. Each module here that subclasses `Stage` and names its `types` is found by itself."""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module

from rfcascade.stages.base import Stage


@cache
def stage_types() -> dict[str, type[Stage]]:
    """The class for each value of a stage's `type` key."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return dict(sorted(Stage.registry.items()))
