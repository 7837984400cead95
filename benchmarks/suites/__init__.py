"""One module for each suite. To add one, give it a `SUITE` and name it here.

A suite imports tools only inside the functions that its cases run, so that no case pays for
another's imports, and a missing peer stops nothing else.
"""

from importlib import import_module

from ..case import Suite

NAMES = (
    "build",
    "threads",
    "measures",
    "costly-questions",
    "memory",
    "series-parallel",
    "batches",
    "aralia",
    "cut-sets",
    "reactor",
    "networks",
    "reconstruction",
    "noisy-logs",
    "reading",
    "hard-trees",
    "wide-networks",
    "open-problems",
)


def load(name: str) -> Suite:
    suite: Suite = import_module(f"{__name__}.{name.replace('-', '_')}").SUITE
    return suite
