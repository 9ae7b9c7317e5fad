"""RF cascade and link-budget analysis.

Only the names in `__all__` here and in `rfcascade.physics.__all__` are public. They are imported on first use, so that
the command line starts without NumPy or matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from rfcascade.analyses.blockers import BlockersResult, blockers
    from rfcascade.analyses.budget import Result, analyze
    from rfcascade.analyses.check import CheckResult, check
    from rfcascade.analyses.diff import DiffResult, diff
    from rfcascade.analyses.limits import LimitsResult, limits
    from rfcascade.analyses.lineup import ImportResult, import_lineup
    from rfcascade.analyses.sweep import SweepResult, sweep
    from rfcascade.analyses.tolerance import ToleranceResult, tolerance
    from rfcascade.analyses.twotone import TwoToneResult, twotone
    from rfcascade.analyses.validation import ValidateResult, validate
    from rfcascade.chain.model import Chain
    from rfcascade.errors import InputError
    from rfcascade.io.chains.loader import from_dict, load, loads
    from rfcascade.reporting.figures.blockers import plot_blockers
    from rfcascade.reporting.figures.blocks import plot_blocks
    from rfcascade.reporting.figures.frequencies import plot_frequencies
    from rfcascade.reporting.figures.histograms import plot_histograms
    from rfcascade.reporting.figures.intercept import plot_intercept
    from rfcascade.reporting.figures.levels import plot_levels
    from rfcascade.reporting.figures.link import plot_link
    from rfcascade.reporting.figures.shares import plot_shares
    from rfcascade.reporting.figures.sweep import plot_sweep
    from rfcascade.reporting.figures.twotone import plot_twotone
    from rfcascade.reporting.report import ReportResult, report

__all__ = [
    "BlockersResult",
    "Chain",
    "CheckResult",
    "DiffResult",
    "ImportResult",
    "InputError",
    "LimitsResult",
    "ReportResult",
    "Result",
    "SweepResult",
    "ToleranceResult",
    "TwoToneResult",
    "ValidateResult",
    "analyze",
    "blockers",
    "check",
    "diff",
    "from_dict",
    "import_lineup",
    "limits",
    "load",
    "loads",
    "plot_blockers",
    "plot_blocks",
    "plot_frequencies",
    "plot_histograms",
    "plot_intercept",
    "plot_levels",
    "plot_link",
    "plot_shares",
    "plot_sweep",
    "plot_twotone",
    "report",
    "sweep",
    "tolerance",
    "twotone",
    "validate",
]

_HOMES = {
    "BlockersResult": "analyses.blockers",
    "Chain": "chain.model",
    "CheckResult": "analyses.check",
    "DiffResult": "analyses.diff",
    "ImportResult": "analyses.lineup",
    "InputError": "errors",
    "LimitsResult": "analyses.limits",
    "ReportResult": "reporting.report",
    "Result": "analyses.budget",
    "SweepResult": "analyses.sweep",
    "ToleranceResult": "analyses.tolerance",
    "TwoToneResult": "analyses.twotone",
    "analyze": "analyses.budget",
    "blockers": "analyses.blockers",
    "check": "analyses.check",
    "diff": "analyses.diff",
    "from_dict": "io.chains.loader",
    "import_lineup": "analyses.lineup",
    "limits": "analyses.limits",
    "load": "io.chains.loader",
    "loads": "io.chains.loader",
    "plot_blockers": "reporting.figures.blockers",
    "plot_blocks": "reporting.figures.blocks",
    "plot_frequencies": "reporting.figures.frequencies",
    "plot_histograms": "reporting.figures.histograms",
    "plot_intercept": "reporting.figures.intercept",
    "plot_levels": "reporting.figures.levels",
    "plot_link": "reporting.figures.link",
    "plot_shares": "reporting.figures.shares",
    "plot_sweep": "reporting.figures.sweep",
    "plot_twotone": "reporting.figures.twotone",
    "report": "reporting.report",
    "sweep": "analyses.sweep",
    "tolerance": "analyses.tolerance",
    "twotone": "analyses.twotone",
    "ValidateResult": "analyses.validation",
    "validate": "analyses.validation",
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
