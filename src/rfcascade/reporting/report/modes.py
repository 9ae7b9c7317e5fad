"""Several modes in one section: what they share is said once, and what differs stands side by side where it can."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Facts, Heading, Paragraph, Table, words
from rfcascade.reporting.wording import plural

#: The most columns that a table of several modes may grow to.
_MOST_COLUMNS = 9
#: Fewer rows than this take no more room than their names would.
_FEWEST_REPEATS = 3


def combined(blocks: Mapping[str, Sequence[Block]]) -> list[Block]:
    """Each mode's blocks as one list. From the first that cannot be merged, the modes follow each other."""
    merged: list[Block] = []
    for peers in zip(*blocks.values(), strict=False):
        if (block := _merged(dict(zip(blocks, peers, strict=True)))) is None:
            break
        merged.append(block)
    rest: dict[str, tuple[Sequence[Block], list[str]]] = {}
    for mode, own in blocks.items():
        if left := own[len(merged) :]:
            rest.setdefault(repr(left), (left, []))[1].append(mode)
    for left, modes in rest.values():
        merged += [Heading(f"{plural('Mode', len(modes))} {', '.join(modes)}"), *left]
    return merged


def _alike(things: Iterable[object]) -> bool:
    # By their text, in which an unknown figure equals another.
    return len(set(map(repr, things))) == 1


def _merged(peers: Mapping[str, Block]) -> Block | None:
    if _alike(peers.values()):
        return next(iter(peers.values()))
    tables = {mode: block for mode, block in peers.items() if isinstance(block, Table)}
    if len(tables) == len(peers):
        return _side_by_side(tables)
    facts = {mode: dict(block.pairs) for mode, block in peers.items() if isinstance(block, Facts)}
    if len(facts) == len(peers) < _MOST_COLUMNS:
        labels = dict.fromkeys(label for pairs in facts.values() for label in pairs)
        rows = [[label, *(pairs.get(label) for pairs in facts.values())] for label in labels]
        return Table([words("Figure"), *map(Column, facts)], rows)
    return None


def _side_by_side(tables: Mapping[str, Table]) -> Table | None:
    """Tables with the same rows as one, in which each column that differs stands once for each mode."""
    first = next(iter(tables.values()))
    if any(column.group for column in first.columns) or not _alike(map(_outline, tables.values())):
        return None
    split = {mode: _columns(table) for mode, table in tables.items()}
    shared = [_alike(peers) for peers in zip(*split.values(), strict=True)]
    columns = [each for each, same in zip(_columns(first), shared, strict=True) if same]
    for mode, own in split.items():
        columns += [(c._replace(group=mode), cells) for (c, cells), same in zip(own, shared, strict=True) if not same]
    if len(columns) > _MOST_COLUMNS:
        return None
    heads, cells = zip(*columns, strict=True)
    return Table(heads, [list(row) for row in zip(*cells, strict=True)], first.tones)


def _outline(table: Table) -> object:
    return [column.title for column in table.columns], [row[0] for row in table.rows], table.tones


def _columns(table: Table) -> list[tuple[Column, list[Cell]]]:
    return [(column, [row[number] for row in table.rows]) for number, column in enumerate(table.columns)]


def news(table: Table, earlier: Table, mode: str) -> list[Block]:
    """A later mode's table, in which the rows that read as in that of `mode` are only named."""
    said = {tuple(cells) for cells, _ in earlier.toned_rows()}
    repeats = [tuple(cells) in said for cells, _ in table.toned_rows()]
    names = [row[0] for row, repeated in zip(table.rows, repeats, strict=True) if repeated]
    rows = [row for row, repeated in zip(table.rows, repeats, strict=True) if not repeated]
    if len(names) < _FEWEST_REPEATS:
        return [table]
    note = Paragraph(f"As in mode {mode}: {listed(names, most=len(names))}.", "quiet")
    return [note, Table(table.columns, rows)] if rows else [note]
