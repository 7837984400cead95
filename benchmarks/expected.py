"""The recorded answers that come with the outside data."""

import csv
from pathlib import Path


def expected_rows(directory: Path) -> list[dict[str, str]]:
    """The rows of a folder's ``expected.csv``; none if it is absent."""
    path = directory / "expected.csv"
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []
