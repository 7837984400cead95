"""The conditions under which figures were taken."""

import os
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import psutil

from . import peers
from .case import Settings
from .units import amount


def describe(settings: Settings, tools: Iterable[str]) -> dict[str, str]:
    """The hardware, the software and the caps, each in a line."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = psutil.virtual_memory().total / 1e9
    used = set(tools)
    return {
        "Hardware": f"{_processor()}, {cores} cores, {memory:.0f} GB",
        "Software": (
            f"{platform.system()} {platform.machine()}, Python {platform.python_version()}, "
            f"mdd {metadata.version('mdd-reliability')}"
        ),
        "Caps": (
            f"{amount(settings.time_cap, 'seconds')} and {amount(settings.memory_cap, 'memory')} "
            "for each process, unless a suite says otherwise"
        ),
        "Peers": ", ".join(
            f"{peer} {peers.version(peer) or 'missing'}" for peer in peers.PEERS if peer in used
        ),
    }


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    for line in details.read_text(encoding="utf-8").splitlines() if details.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or "an unknown processor"
