"""What an installed mdd must be able to do: an analysis with its report, and a drawing."""

import json
import math
import subprocess
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

MDD = Path(sysconfig.get_path("scripts"), "mdd")

with TemporaryDirectory() as folder:
    page, drawing = Path(folder, "page.html"), Path(folder, "service.svg")
    answer = subprocess.check_output(
        [MDD, "analyze", "--example", "human-module", "--json", "--report", page], cwd=folder
    )
    subprocess.check_call([MDD, "export", "--example", "service", "-o", drawing], cwd=folder)
    assert math.isclose(json.loads(answer)["systems"][0]["state_probabilities"][0], 7.2e-10)
    assert all(b"<svg" in written.read_bytes() for written in (page, drawing))
