"""What the public plot functions accept."""

from __future__ import annotations

from rfcascade.analyses.budget import Result
from rfcascade.errors import InputError


def require_result(result: object, kind: type, analysis: str) -> None:
    """Refuse anything but a `kind`, which the public function `analysis` returns."""
    if not isinstance(result, kind):
        raise InputError(f"this picture draws a result, not a {type(result).__name__}; pass it rf.{analysis}(chain)")


def require_budget(result: Result) -> None:
    """Refuse anything but the budget of a single case."""
    require_result(result, Result, "analyze")
    result._single()
