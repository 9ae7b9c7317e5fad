"""A full report of the largest example costs a few level diagrams."""

import tempfile
from pathlib import Path

from timing import ROOT, Ratio, command, side_by_side


def measure():
    chain = max((ROOT / "chains").glob("*.yaml"), key=lambda path: path.stat().st_size)
    kinds = ("html", "pdf", "md", "xlsx")
    with tempfile.TemporaryDirectory() as folder:
        plot = command("analyze", chain, "--plot", Path(folder, "levels.png"))
        reports = [command("report", chain, "-o", Path(folder, f"review.{kind}")) for kind in kinds]
        plotted, *reported = side_by_side(plot, *reports, rounds=3)
    for kind, taken in zip(kinds, reported, strict=True):
        what = f"Report of {chain.name} as .{kind}, over one analyze --plot"
        yield Ratio(what, taken / plotted, at_most=5, detail=f"{taken:.2f} s and {plotted:.2f} s")
