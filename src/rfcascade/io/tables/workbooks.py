"""The cells of an xlsx, xls or ods workbook.

calamine lays a sheet out densely, so a file of two distant cells, or of one repeated cell, can ask for terabytes, and
native code that runs out of memory ends its process. The reading is therefore done by `workbook_worker`, in a process
of its own with capped memory and time.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from rfcascade import caps
from rfcascade.errors import Place

#: A sheet's name, whether it is hidden, and its filled rows by number.
RawSheet = tuple[str, bool, list[tuple[int, list[str | float]]]]

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MEMORY_BYTES = 450_000_000
_PATIENCE_S = 120
_SAVE_AGAIN = "save it again as xlsx, ods or CSV"
_REFUSALS = {
    "unpacked": f"the workbook unpacks to more than the limit of {caps.DATA_BYTES // 10**6} MB; save the table alone",
    "password": "the workbook has a password; save a copy without one",
    "damaged": f"this is not a workbook, or it is damaged; {_SAVE_AGAIN}",
    "exhausted": (
        f"the workbook is damaged, or its cells unpack beyond the limit of {caps.DATA_BYTES // 10**6} MB; "
        f"delete any cells far outside the table, and {_SAVE_AGAIN}"
    ),
}


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read(data: bytes, file: str) -> list[RawSheet]:
    """Formulas give the value that was saved with them; dates and truth values come as text, errors as empty cells."""
    import subprocess

    worker = Path(__file__).with_name("workbook_worker.py")
    # -P keeps the worker's own folder off its import path.
    command = [sys.executable, "-P", str(worker), str(caps.DATA_BYTES), str(_MEMORY_BYTES), json.dumps(sys.path)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_PATIENCE_S, check=True)
    except subprocess.SubprocessError:
        raise Place(file).error(_REFUSALS["exhausted"]) from None
    except OSError as error:
        raise Place(file).error(f"the workbook reader cannot start ({error.strerror}); save the table as CSV") from None
    answer: str | list[RawSheet] = json.loads(done.stdout)
    if isinstance(answer, str):
        raise Place(file).error(_REFUSALS[answer])
    return answer
