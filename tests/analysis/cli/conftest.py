import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from mdd.analysis.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs ``mdd`` in this process, in a fresh folder that holds a copy of ``examples``."""
    shutil.copytree(Path(__file__).parents[3] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return lambda *words: Outcome(main(list(map(str, words))), *capsys.readouterr())
