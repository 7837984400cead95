"""What the machine, or the container, has to offer. All that is particular to a system is here."""

import math
import os
import sys
lazy import signal

if sys.platform == "win32":
    import ctypes

    def memory() -> int:
        """The most bytes that this process can have."""
        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which opens with its own size
        if not ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            raise ctypes.WinError()
        return int(status[1])

    def resident_bytes() -> int:
        counters = (ctypes.c_uint64 * 9)()  # a PROCESS_MEMORY_COUNTERS
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.psapi.GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
        return int(counters[2])

    def leave_interrupts_to_other_threads() -> None:
        """Windows gives Ctrl-C a thread of its own."""

else:
    import resource

    def memory() -> int:
        """The most bytes that this process can have."""
        physical = resource.getpagesize() * os.sysconf("SC_PHYS_PAGES")
        container = _cgroup("memory.max")[:1] + _cgroup("memory/memory.limit_in_bytes")
        process = resource.getrlimit(resource.RLIMIT_AS)[0]
        return min(cap for cap in (physical, process, *container) if cap > 0)

    def resident_bytes() -> int:
        """0 on a system that does not tell."""
        try:
            file = os.open("/proc/self/statm", os.O_RDONLY)  # `open` takes twice as long
        except OSError:
            return 0
        try:
            return int(os.read(file, 128).split()[1]) * resource.getpagesize()
        finally:
            os.close(file)

    def leave_interrupts_to_other_threads() -> None:
        """Ctrl-C wakes only the thread that it lands on. Threads started later inherit this."""
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quota = _cgroup("cpu.max")
    return min(count or 1, math.ceil(quota[0] / quota[1])) if len(quota) == 2 else count or 1


def _cgroup(name: str) -> list[int]:
    """The numbers in one of the container's control files; none if it sets no limit."""
    try:
        with open(f"/sys/fs/cgroup/{name}", encoding="utf-8") as file:
            return [int(word) for word in file.read().split()]
    except OSError, ValueError:
        return []
