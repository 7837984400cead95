"""The ``mdd`` command. It sets the process up before it imports anything else."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status. Without `argv` it has the process to itself."""
    if argv is not None:
        return _run(list(argv))
    # Nothing here multiplies large matrices, and idle BLAS threads compete with the kernel's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A model is a great many objects that live to the end. Searching them for garbage, and freeing
    # them one by one at exit, would take longer than the analysis of most models.
    gc.freeze()
    gc.set_threshold(1_000_000, 100, 100)
    status = 1
    atexit.register(lambda: os._exit(status))
    status = _run(sys.argv[1:])
    return status


def _run(words: list[str]) -> int:
    return int(import_module(".commands", __name__).run_guarded(words))
