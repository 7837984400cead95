"""The notebooks check their own results with ``assert``, so to run them is to test them."""

from pathlib import Path

import nbclient
import nbformat
import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_pictures(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store it without outputs"
    nbclient.execute(
        notebook, cwd=tmp_path, timeout=300, extra_arguments=["--HistoryManager.enabled=False"]
    )
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any(kind.startswith("image/") for each in outputs for kind in each.get("data", ()))
    # A display method that fails does not stop the notebook.
    assert [
        each for each in outputs if each.output_type == "error" or "Warning" in each.get("text", "")
    ] == []
