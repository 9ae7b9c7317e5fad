import pytest

import rfcascade as rf


@pytest.fixture
def imported(tmp_path):
    """Import a table given as text."""

    def read(text, name="table.csv", encoding="utf-8", **options):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return rf.import_lineup(path, **options)

    return read
