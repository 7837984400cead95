"""Running a case once, in a process of its own, under caps."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from .record import Status
from .trial import FINDINGS_FILE, FUNCTION_FILE, Trial
from .units import amount

_CHECKOUT = Path(__file__).resolve().parents[1]
_SECONDS_BETWEEN_LOOKS = 0.2


class Ending(NamedTuple):
    status: Status
    reason: str
    findings: list[tuple[str, str, Any]]
    """The kind, name and value of each thing that the trial took down."""


def run_capped(
    function: Callable[[Trial], None], seconds: float, memory: int, python: Path | None = None
) -> Ending:
    """Call the function in a new process, and stop that with all its children at either cap.

    Another `python` sees nothing of this checkout but the benchmarks, and so uses its own mdd.
    """
    with tempfile.TemporaryDirectory(prefix="mdd-benchmark-") as name:
        folder = Path(name)
        (folder / FUNCTION_FILE).write_bytes(pickle.dumps(function))
        (folder / FINDINGS_FILE).touch()
        (folder / "benchmarks").symlink_to(_CHECKOUT / "benchmarks")
        with (folder / "log").open("wb") as log:
            process = subprocess.Popen(
                [python or sys.executable, "-m", "benchmarks.trial", name],
                cwd=folder if python else _CHECKOUT,
                env=_environment(),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            status, reason = _watch(process, seconds, memory)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        if status is Status.FAILED:
            reason = _last_words((folder / "log").read_text("utf-8", "replace")) or reason
        # A line without its end was cut off by a cap.
        lines = (folder / FINDINGS_FILE).read_text("utf-8").split("\n")[:-1]
        return Ending(status, reason, [tuple(json.loads(line)) for line in lines])


def _last_words(log: str) -> str:
    """The end of what a process said; of a traceback, the innermost place and the error."""
    lines = [line for line in log.splitlines() if line.strip() and not line.startswith("    ")]
    return " / ".join(line.strip() for line in lines[-2:])


def _environment() -> dict[str, str]:
    # An installed package starts from bytecode, so a checkout must be allowed to keep its own.
    return {name: text for name, text in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def _watch(process: subprocess.Popen[bytes], seconds: float, memory: int) -> tuple[Status, str]:
    # Resident memory is watched from outside: a limit on address space would stop the peers that
    # reserve much and touch little.
    deadline = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            code = process.wait(_SECONDS_BETWEEN_LOOKS)
            return (Status.FAILED, f"exit status {code}") if code else (Status.DONE, "")
        if _resident_memory(process.pid) > memory:
            return Status.MEMORY_CAP, amount(memory, "memory")
        if time.monotonic() > deadline:
            return Status.TIME_CAP, amount(seconds, "seconds")


def _resident_memory(pid: int) -> int:
    total = 0
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            total += process.memory_info().rss
    return total
