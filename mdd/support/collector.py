"""Holding off Python's search for cyclic garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from .. import _kernel

untrack = _kernel.untrack
"""Hides from the search an object that can lead back to itself only through its `parts`, if those
are hidden too. The search would visit a million components and gates again and again as they are
made, which takes longer than solving them.
"""


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many small containers and no garbage, where looking only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
