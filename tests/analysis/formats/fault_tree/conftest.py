import pytest


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trees")

    def written(name, text):
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    return written
