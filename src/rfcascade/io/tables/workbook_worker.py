"""The script behind `workbooks`: a workbook on standard input, and as JSON its sheets or one word of refusal."""

from __future__ import annotations

import contextlib
import io
import json
import sys
import zipfile

_LEAST_CPU_S = 3
_BYTES_PER_CPU_S = 2_000_000


def _cap(kind: str, most: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(getattr(resource, kind), (most, most))


def _unpacked_bytes(data: bytes) -> int:
    if not data.startswith(b"PK"):
        return len(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())


def _cells(values: list[object]) -> list[str | float]:
    while values and values[-1] == "":
        values.pop()
    return [float(value) if type(value) in (int, float) else str(value).strip() for value in values]  # type: ignore[arg-type]


def _sheets(data: bytes, most_bytes: int) -> object:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    size = _unpacked_bytes(data)
    if size > most_bytes:
        return "unpacked"
    _cap("RLIMIT_CPU", _LEAST_CPU_S + size // _BYTES_PER_CPU_S)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "password"
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            grid = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
            rows = [(line, cells) for line, values in enumerate(grid, 1) if set(cells := _cells([*values])) - {""}]
            sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return sheets


def main() -> None:
    most_bytes, memory_bytes, sys.path[:] = map(json.loads, sys.argv[1:])
    _cap("RLIMIT_CORE", 0)
    _cap("RLIMIT_AS", memory_bytes)
    try:
        answer = json.dumps(_sheets(sys.stdin.buffer.read(), most_bytes))
    except MemoryError:
        answer = '"exhausted"'
    except Exception as error:
        answer = '"exhausted"' if "exceed" in str(error) else '"damaged"'
    sys.stdout.write(answer if len(answer) <= most_bytes else '"exhausted"')


if __name__ == "__main__":
    main()
