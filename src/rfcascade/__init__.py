"""RF cascade and link-budget analysis.

Only the names in `__all__` here and in `rfcascade.physics.__all__` are public. They are imported on first use, so that
the command line starts without NumPy or matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from rfcascade.errors import InputError

__all__ = [
    "InputError",
]

_HOMES = {
    "InputError": "errors",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "physics":
            return import_module("rfcascade.physics")
        if name not in _HOMES:
            raise AttributeError(f"module 'rfcascade' has no attribute {name!r}")
        return getattr(import_module(f"rfcascade.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "physics"]
