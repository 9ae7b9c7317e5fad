import pytest


@pytest.fixture
def file(tmp_path, request):
    """The test module's `TEXT` as a chain file."""
    path = tmp_path / "rx.yaml"
    path.write_text(request.module.TEXT, encoding="utf-8")
    return path
