"""The example chains, which ship inside the wheel and stand in `chains/` in a checkout."""

from __future__ import annotations

from pathlib import Path

from rfcascade.errors import InputError, hint, quoted

_PACKAGE = Path(__file__).parent
_FOLDER = _PACKAGE / "chains" if (_PACKAGE / "chains").is_dir() else _PACKAGE.parent.parent / "chains"

#: What `rfcascade new` writes when no example is named.
STARTER = _PACKAGE / "starter.yaml"


def names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.yaml"))


def path(name: str) -> Path:
    stem = Path(name).name.lower().removesuffix(".yaml")
    if stem not in names():
        raise InputError(f"there is no example {quoted(name)}; {hint(stem, names())}")
    return _FOLDER / f"{stem}.yaml"
