import pytest

from mdd.analysis.formats.registry import read_models
from tests.analysis.formats.openpsa.support import document


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xml"


@pytest.fixture
def load(path):
    """Write the parts of a document to `path`, and read them back."""

    def write_and_read(*parts, **options):
        path.write_text(document(*parts), encoding="utf-8")
        return read_models(path, **options)

    return write_and_read
