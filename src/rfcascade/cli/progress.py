"""Progress on standard error, for runs that last long enough to wonder about."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

from rfcascade.cli import console

_Report = Callable[[int, int], None]

_QUIET_S = 2.0
_BETWEEN_LINES_S = 5.0


@contextmanager
def progress_line(what: str) -> Iterator[_Report]:
    """Gives `report(done, total)`. A terminal gets a bar that goes away at the end, and a log a line now and then."""
    start = monotonic()
    due = start + _QUIET_S
    bar: _Report | None = None

    def report(done: int, total: int) -> None:
        nonlocal due, bar
        now = monotonic()
        if bar is not None:
            bar(done, total)
        elif now < due or done == total:
            return
        elif sys.stderr is not None and sys.stderr.isatty():
            bar = stack.enter_context(_bar(what, done, total))
        else:
            left_s = (now - start) * (total - done) / done
            console.note(f"{done:,} of {total:,} {what} ({done / total:.0%}), about {max(left_s, 1):.0f} s left")
            due = now + _BETWEEN_LINES_S

    with ExitStack() as stack:
        yield report


@contextmanager
def _bar(what: str, done: int, total: int) -> Iterator[_Report]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=4) as progress:
        task = progress.add_task(f"{total:,} {what}", total=total, completed=done)
        yield lambda done, total: progress.update(task, completed=done)
