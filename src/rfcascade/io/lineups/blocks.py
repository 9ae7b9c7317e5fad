"""Finding the tables on a sheet: the lines that hold titles, and what each title says."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from rfcascade.io import tables
from rfcascade.io.lineups import cells, titles
from rfcascade.io.lineups.grid import Grid, Line, is_word
from rfcascade.io.lineups.model import Block, Column
from rfcascade.io.lineups.titles import Title, classify

#: A gain's first number stands within this many lines of its title.
_REACH = 8
_PER_STAGE = (*titles.FIGURES, *titles.TEXTS, "dc_power", "bypassed", "enabled", "quantity")


def find(grid: Grid, chosen: Mapping[str, str]) -> Iterator[Block]:
    """Every table with a gain or a loss among its titles. `chosen` holds the keys that options give to columns."""
    lines, headers = grid.lines, deque(_headers(grid, chosen))
    while headers:
        header, body = headers.popleft(), list[Line]()
        start = header.stop
        # Titles that come again with no break head the next page of the same table.
        while headers and _continues(lines, header, headers[0]):
            body += lines[start : headers[0].start]
            start = headers.popleft().stop
        body += lines[start : headers[0].start if headers else len(lines)]
        own = tuple(lines[header.start : header.stop])
        columns = _columns(grid, own, body, chosen)
        for some in _side_by_side(_without_lone_values(columns, body) if grid.transposed else columns):
            yield Block(grid, own, some, tuple(body))


def _headers(grid: Grid, chosen: Mapping[str, str]) -> Iterator[range]:
    taken, gains_at, figures_at = 0, None, list[int]()
    for index, numbered in enumerate(grid.numbered):
        # A line with a gain in it is a stage, whatever its other cells say.
        if index < taken or gains_at in numbered or not (anchor := _anchor(grid, index, chosen)):
            continue
        line = grid.lines[index]
        # So is one with words for a gain, such as `loss 7 dB`, if it is like a stage in other ways.
        if anchor == gains_at and (numbered.intersection(figures_at) or _runs_on(grid, index, anchor)):
            continue
        figures_at = [at for at in line.cells if classify(line.text(at)).key in titles.FIGURES] or [anchor]
        header = _header(grid.lines, index, anchor, figures_at, taken)
        taken, gains_at = header.stop, anchor
        yield header


def _runs_on(grid: Grid, index: int, position: int) -> bool:
    """Whether a cell holds digits among its words, and stands right under another of its column."""
    above, line = grid.lines[index - 1], grid.lines[index]
    text = line.text(position)
    return above.number + 1 == line.number and not classify(text).certain and any(map(str.isdigit, text))


def _continues(lines: Sequence[Line], header: range, later: range) -> bool:
    above = lines[later.start - 1]
    same = [lines[index].cells for index in header] == [lines[index].cells for index in later]
    summed = any(isinstance(cell, str) and titles.is_total(cell) for cell in above.cells.values())
    return same and not summed and above.number + 1 == lines[later.start].number and len(above.cells) > 1


def folded(text: str) -> str:
    return " ".join(text.lower().split())


def aliases(grid: Grid, header: Sequence[Line], position: int, text: str) -> list[str]:
    """What an option may call a column: its whole title, a cell of that, or its letter."""
    return [text, *(line.text(position) for line in header), grid.position_label(position)]


def _chosen(names: Sequence[str], chosen: Mapping[str, str]) -> str | None:
    return next((chosen[key] for name in names if (key := folded(name)) in chosen), None)


def _anchor(grid: Grid, index: int, chosen: Mapping[str, str]) -> int | None:
    """The position of a line's first gain or loss title that has numbers under it."""
    line, below = grid.lines[index], grid.lines[index + 1 : index + 1 + _REACH]
    numbers = Counter(position for other in grid.numbered[index + 1 : index + 1 + _REACH] for position in other)
    for position, cell in line.cells.items():
        if position not in numbers or position in grid.numbered[index] or not is_word(cell):
            continue
        key, title = _chosen(aliases(grid, (), position, str(cell)), chosen), classify(str(cell))
        # A column's letter fits every line, so it marks only one that holds no numbers.
        if (key or title.key) not in titles.GAINS or (not title.key and grid.numbered[index]):
            continue
        under = (other.cells[position] for other in below if position in other.cells)
        first = next((each for each in under if not _qualifies(each) and not tables.is_blank(each)), "")
        if cells.starts_with_number(first) or (
            title.certain and numbers[position] > 1 and not classify(str(first)).key
        ):
            return position
    return None


def _qualifies(cell: tables.Cell) -> bool:
    """Whether a cell could be the rest of a title, as `(dB)`, `typ` and `Figure` could."""
    if not isinstance(cell, str) or not is_word(cell) or cells.starts_with_number(cell):
        return False
    return classify(cell).certain or classify(f"noise {cell}").certain


def _header(lines: Sequence[Line], index: int, anchor: int, figures: Sequence[int], taken: int) -> range:
    """The lines of the titles: any line of groups above, and any of units or bounds below."""
    start, stop = index, index + 1
    if index > taken and _heads(lines[index - 1], lines[index], figures):
        start -= 1
    while stop < min(index + 3, len(lines)):
        under = [lines[stop].cells[at] for at in figures if at in lines[stop].cells]
        has_gain = cells.starts_with_number(lines[stop].cells.get(anchor, ""))
        if has_gain or sum(map(_qualifies, under)) <= sum(map(cells.starts_with_number, under)):
            break
        stop += 1
    return range(start, stop)


def _heads(above: Line, line: Line, figures: Sequence[int]) -> bool:
    """Whether the line above the titles is a part of them. It is not if it would leave them without their gain."""
    if any(cells.starts_with_number(above.cells.get(at, "")) for at in figures):
        return False
    gains = [at for at in figures if classify(line.text(at)).key == "gain"]
    spoilt = [at for at in gains if _qualifies(above.text(at)) and not classify(f"{above.text(at)} gain").key]
    return any(map(_qualifies, above.cells.values())) and (not gains or spoilt != gains)


def _columns(grid: Grid, header: Sequence[Line], body: Sequence[Line], chosen: Mapping[str, str]) -> list[Column]:
    filled = {position for line in body for position in line.cells}
    numbered = {at for line in body[:_REACH] for at, cell in line.cells.items() if cells.starts_with_number(cell)}
    positions = sorted(filled.union(*(line.cells for line in header)))
    texts = _texts(header, positions)
    groups = _groups(header, positions, filled, texts)
    columns = []
    for position in (position for position in positions if position in filled):
        text, lowest = texts[position], header[-1].text(position)
        if position not in numbered and classify(lowest).key in titles.TEXTS:
            # A heading such as `Noise figure` may stand right above the title of the names.
            text = text if classify(text).key in titles.TEXTS else lowest
        title, group = classify(text), classify(groups.get(position, ""))
        if title.key in (*titles.FIGURES, "temperature", "dc_power", "frequency") and group.total and not title.own:
            title, text = title._replace(total=True), text if title.total else f"{groups[position]} {text}"
        elif group.certain and not group.total and "share" in groups.get(position, "").lower():
            title = Title()
        key = _chosen(aliases(grid, header, position, text), chosen)
        columns.append(Column(position, text, Title(key, title.unit, certain=True) if key else title, bool(key)))
    return columns


def _texts(header: Sequence[Line], positions: Sequence[int]) -> dict[int, str]:
    """Each title in one piece. A merged cell stands only at its first position, and is carried on from there."""
    texts = {}
    carried, previous = [""] * len(header), ""
    for position in positions:
        parts = [" ".join(line.text(position).split()) for line in header]
        parts = [part if is_word(part) else "" for part in parts]
        first = next((level for level, part in enumerate(parts) if part), len(parts))
        text = " ".join(filter(None, parts))
        # `Input` above the gains marks what is typed in, and is no port for a bare `IP3` further on.
        ports = titles.PORTS if classify(previous).key in titles.POINTS else ()
        if classify(text).key in ("", "type", "name", *ports) and first and classify(text).certain and text:
            joined = " ".join(filter(None, (*carried[:first], text)))
            text = joined if classify(joined).certain and classify(joined).key in titles.FIGURES else text
        elif not classify(text).certain:
            # A note or a heading that happens to stand above a title is no part of it.
            lower = " ".join(filter(None, parts[first + 1 :]))
            text = lower if classify(lower).key and not _qualifies(parts[first]) else text
        carried[first:] = parts[first:] if first < len(parts) else []
        texts[position] = previous = text
    return texts


def _groups(
    header: Sequence[Line], positions: Sequence[int], filled: set[int], texts: Mapping[int, str]
) -> dict[int, str]:
    """The word that stands over each column: in the line above the titles, or among them with nothing under it."""
    gains = [at for at in positions if at in filled and classify(texts[at]).key in titles.GAINS]
    grouped = len(header) > 1 and any(classify(str(cell)).key in titles.GAINS for cell in header[1].cells.values())
    starts = {at: header[0].text(at) for at in header[0].cells} if grouped else {}
    starts |= {at: texts[at] for at in positions if at not in filled and classify(texts[at]).key not in titles.FIGURES}
    says_own = any(classify(text).own for text in starts.values())
    groups, group = {}, ""
    for position in positions:
        if position in starts:
            title = classify(starts[position])
            # `Cascade` in the corner is the table's own title.
            heads_all = position <= min(gains, default=0) and not (says_own and len(gains) > 1)
            group = starts[position] if title.certain and title.key in ("", "name") and not heads_all else ""
        groups[position] = group
    return groups


def _without_lone_values(columns: Sequence[Column], body: Sequence[Line]) -> list[Column]:
    """Where stages run across, settings and totals stand above and below the table as rows with one value."""
    counts = {
        each.position: sum(cells.starts_with_number(line.cells.get(each.position, "")) for line in body)
        for each in columns
    }
    full = [each for each in columns if counts[each.position] > 1]
    if not full:
        return list(columns)
    keys = {each.title.key for each in full}
    worded = [each.position for each in columns if sum(each.position in line.cells for line in body) > 2]
    top = min([full[0].position, *worded])

    def is_lone(column: Column) -> bool:
        title = column.title
        repeats = title.key in keys and title.key in titles.FIGURES and not title.bound
        leads = any(column.position in line.cells for line in body[:1])
        apart = column.position < top or (leads and (title.total or repeats or title.key not in _PER_STAGE))
        return counts[column.position] == 1 and bool(title.key) and apart and not column.chosen

    return [each for each in columns if not is_lone(each)]


def _side_by_side(columns: Sequence[Column]) -> Iterator[tuple[Column, ...]]:
    """A new table starts where the title of the names comes again, with a gain of its own behind it."""
    gains = [index for index, each in enumerate(columns) if each.title.key in titles.GAINS and not each.title.total]
    starts = [0]
    for earlier, later in pairwise(gains):
        seen = {each.text for each in columns[starts[-1] : earlier] if each.title.key in titles.TEXTS}
        again = next((index for index in range(earlier, later) if columns[index].text in seen), None)
        starts += [] if again is None else [again]
    for start, stop in pairwise([*starts, len(columns)]):
        yield tuple(columns[start:stop])
