"""The output options that commands share, and the one place where a result leaves."""

from __future__ import annotations

import functools
import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from rfcascade.cli import console
from rfcascade.cli.options import Command, Option, together
from rfcascade.errors import Notice, Place, listed
from rfcascade.io import files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rfcascade.analyses.outcome import Outcome

#: Makes a file's content, with any warnings that arise on the way.
Maker = Callable[[], tuple[files.Content, Sequence[Notice]]]

_PICTURES = (".png", ".svg", ".pdf")
_TABLES = {".txt": "table", ".json": "json", ".csv": "csv", ".md": "markdown"}
_FAILED = 1
_HELD_CHARACTERS = 10**7


class Output(NamedTuple):
    """Where and how the user asked for a result."""

    #: What `--json` or `--format` asked for, if anything.
    format: str | None = None
    path: str | None = None
    strict: bool = False
    plot: str | None = None

    def emit(
        self,
        result: Outcome,
        *,
        inputs: Iterable[files.PathLike] = (),
        figure: Callable[[], Figure] | None = None,
        kinds: Mapping[str, Maker] | None = None,
        extra: Mapping[str, bytes | str] | None = None,
        failed: bool = False,
    ) -> None:
        """Write the files, print the result and its warnings, and exit with the right code.

        `figure` draws the picture for `--plot`, and for `-o` with a picture's extension. `kinds` adds or replaces
        extensions of `-o`, and `extra` holds further files by path.
        """
        tables = {suffix: functools.partial(_table_file, result, kind) for suffix, kind in _TABLES.items()}
        notices = self.write(inputs=inputs, figure=figure, kinds=kinds, extra=extra, tables=tables)
        if self.format or not self.path or Path(self.path).suffix.lower() not in _TABLES:
            _show(_as_text(result, self.format or "table", notices, console.width(), colour=console.wants_colour()))
        self.finish([*result.warnings, *notices], failed=failed)

    def write(
        self,
        *,
        inputs: Iterable[files.PathLike],
        figure: Callable[[], Figure] | None,
        kinds: Mapping[str, Maker] | None = None,
        extra: Mapping[str, bytes | str] | None = None,
        tables: Mapping[str, Maker] | None = None,
    ) -> list[Notice]:
        """Write the files of `-o` and `--plot` and print no result. Returns the warnings that arose."""
        pictures = picture_makers(figure) if figure else {}
        wanted = [(self.path, {**(tables or {}), **pictures, **(kinds or {})}), (self.plot, pictures)]
        return write_files([(path, makers) for path, makers in wanted if path], inputs, extra)

    def finish(self, warnings: Sequence[Notice], *, failed: bool = False) -> None:
        for warning in warnings:
            console.note(str(warning))
        if failed or (self.strict and warnings):
            raise click.exceptions.Exit(_FAILED)


def write_files(
    wanted: Sequence[tuple[str, Mapping[str, Maker]]],
    inputs: Iterable[files.PathLike],
    extra: Mapping[str, bytes | str] | None = None,
) -> list[Notice]:
    """Write each path as the kind that its extension names, all or none, and return the warnings that arose."""
    paths = [*(path for path, _ in wanted), *(extra or {})]
    if len({Path(path).absolute() for path in paths}) < len(paths):
        raise click.UsageError("two outputs have the same file name; give each its own")
    contents: dict[files.PathLike, files.Content] = dict(iter((extra or {}).items()))
    inputs = list(inputs)
    notices: list[Notice] = []
    for path, makers in wanted:
        files.refuse_inputs(path, inputs)
        if (maker := makers.get(Path(path).suffix.lower())) is None:
            raise Place(path).error(f"the extension names no kind of file written here; use {listed(makers, 'or')}")
        contents[path], arisen = maker()
        notices.extend(arisen)
    files.write_all(contents, inputs=inputs)
    for path in paths:
        console.note(f"Wrote {path}")
    return list(dict.fromkeys(notices))


def json_text(data: Mapping[str, Any]) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def _as_text(
    result: Outcome, kind: str, more_warnings: Sequence[Notice] = (), width: int = 100, *, colour: bool = False
) -> Iterable[str]:
    from rfcascade.reporting.render.csv import pieces as csv_pieces
    from rfcascade.reporting.render.json import pieces as json_pieces

    if kind == "json":
        return json_pieces(result, more_warnings)
    view = result._view()
    if kind == "csv":
        return csv_pieces(view.data())
    return [view.markdown() if kind == "markdown" else view.text(width, colour=colour)]


def _show(pieces: Iterable[str]) -> None:
    """Text of an ordinary size is printed only once it is whole."""
    held = io.StringIO()
    for piece in pieces:
        held.write(piece)
        if held.tell() > _HELD_CHARACTERS:
            console.show(held.getvalue())
            held = io.StringIO()
    console.show(held.getvalue())


def _table_file(result: Outcome, kind: str) -> tuple[files.Content, Sequence[Notice]]:
    return _as_text(result, kind), ()


def picture_makers(figure: Callable[[], Figure]) -> dict[str, Maker]:
    def make(suffix: str) -> tuple[bytes, Sequence[Notice]]:
        from rfcascade.reporting.figures.canvas import render

        return render(figure(), suffix[1:])

    return {suffix: functools.partial(make, suffix) for suffix in _PICTURES}


strict_option = click.option("--strict", is_flag=True, help="Exit with 1 if there is any warning.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def output_options(plot: str | None = None) -> Option:
    """Give a command `--json`, `--format`, `-o` and `--strict`, as its argument `output`; `plot` is `--plot`'s help."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(
            *, as_json: bool, kind: str | None, path: str | None, strict: bool, plot: str | None = None, **rest: Any
        ) -> None:
            if as_json and kind not in (None, "json"):
                raise click.UsageError(f"--json and --format {kind} ask for different things; drop one")
            command(output=Output("json" if as_json else kind, path, strict, plot), **rest)

        choices = click.Choice(list(_TABLES.values()), case_sensitive=False)
        return together(
            json_option,
            click.option("--format", "kind", type=choices, help="What to print; a table by default."),
            click.option("-o", "--output", "path", metavar="FILE", help="Write the kind that the extension names."),
            *([click.option("--plot", metavar="FILE", help=f"{plot} (PNG, SVG or PDF).")] if plot else []),
            strict_option,
        )(run)

    return decorate


def file_options(what: str) -> Option:
    """For a command whose result is a file: a required `-o` with `what` as its help, `--json` and `--strict`.

    Its arguments are `path` and `output`.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(*, as_json: bool, path: str, strict: bool, **rest: Any) -> None:
            command(path=path, output=Output("json" if as_json else None, strict=strict), **rest)

        path_option = click.option("-o", "--output", "path", metavar="FILE", required=True, help=what)
        return together(path_option, json_option, strict_option)(run)

    return decorate
