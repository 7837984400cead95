"""How far a probability pass and an apply are from what this machine's memory allows."""

import ctypes
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ..case import DEFAULT_REPEATS, OURS, Case, Settings, Suite
from ..engines import Mdd
from ..structures import BINARY, LARGE_SEED, TERNARY, PathSets
from ..targets import Pick, Ratio
from ..trial import Trial

_MEMORY, _COMPILER = "bare memory", "c++"
_PASS, _APPLY = "probability pass, for each node", "apply, for each node"
_STREAM = "reading a node's bytes in order"
_CHASE, _GATHER = "one read at random, waited for", "one read at random, among many"
_WORDS, _QUICK_WORDS = 1 << 26, 1 << 12
_SHARE_READ_AT_RANDOM = 32
_CHILD_BYTES, _PROBABILITY_BYTES = 4, 8


def _cases(settings: Settings) -> Iterator[Case]:
    words = _QUICK_WORDS if settings.quick else _WORDS
    for workload in [PathSets(14, 2, 10)] if settings.quick else [TERNARY, BINARY]:
        yield Case(str(workload), OURS, partial(_mdd, workload))
        node_bytes = workload.states * _CHILD_BYTES + _PROBABILITY_BYTES
        probe = partial(_probe, words, node_bytes)
        right = {"wrong reads": 0}
        yield Case(str(workload), _MEMORY, probe, needs=(_COMPILER,), expected=right, repeats=1)


def _mdd(workload: PathSets, trial: Trial) -> None:
    counted, engine, structure = Mdd(), Mdd(), workload.generate(LARGE_SEED)
    counted.build(structure)
    trial.note("nodes", nodes := counted.diagram.node_count)
    del counted
    with trial.timed(_APPLY, per=nodes):
        engine.build(structure)
    engine.diagram.probabilities(structure.probabilities)  # lays the diagram out
    for name in structure.names[1:4]:
        changed = structure.probabilities | {"x0": structure.probabilities[name]}
        with trial.timed(_PASS, per=nodes):
            engine.diagram.probabilities(changed)


def _probe(size: int, node_bytes: int, trial: Trial) -> None:
    import numpy as np

    source, library = Path(__file__).with_name("memory_probe.cpp"), trial.folder / "probe.so"
    subprocess.run([_COMPILER, "-O3", "-shared", "-fPIC", source, "-o", library], check=True)
    probe = ctypes.CDLL(str(library))
    for function in (probe.stream, probe.chase, probe.gather):
        function.argtypes, function.restype = (ctypes.c_void_p, ctypes.c_uint64), ctypes.c_uint64

    tour = np.random.default_rng(1).permutation(np.arange(size, dtype=np.uint32))
    words = np.empty(size, dtype=np.uint64)
    words[tour] = np.roll(tour, -1)  # one cycle through them all
    reads, address = size // _SHARE_READ_AT_RANDOM, words.ctypes.data
    for _ in range(DEFAULT_REPEATS):  # making the array takes far longer than reading it
        with trial.timed(_STREAM, per=words.nbytes / node_bytes):
            started = time.perf_counter()
            found = [probe.stream(address, size)]
            seconds = time.perf_counter() - started
        with trial.timed(_CHASE, per=reads):
            found.append(probe.chase(address, reads))
        with trial.timed(_GATHER, per=reads):
            found.append(probe.gather(address, reads))
    chased = tour[(tour.argmin() + reads) % size]
    right = int(words.sum()), int(chased), int(words[words[:reads]].sum())
    trial.answer("wrong reads", sum(a != b for a, b in zip(found, right, strict=True)))
    trial.note("bandwidth", f"{words.nbytes / seconds / 1e9:.3g} GB/s")


SUITE = Suite(
    "Distance from the memory's limits",
    f"""One thread, and the time for each node of the finished diagram. Beside it, a loop in C++
    reads an array of {_WORDS * 8 / 2**20:.0f} MiB in three ways. In order, it shows the bandwidth:
    a pass cannot take less than reading {_CHILD_BYTES} bytes for each child and
    {_PROBABILITY_BYTES} for the node's probability, unless they are in the cache. At random and
    each read waiting for the last, it shows the latency. At random with many reads under way, it
    shows the least cost of a probe that misses the cache; an apply makes at least two probes for a
    node, one for its operands and one in the unique table.""",
    _cases,
    headline=(
        Ratio(
            "Probability pass, over the time to read its bytes", Pick(_PASS), Pick(_STREAM, _MEMORY)
        ),
        Ratio("Probability pass, in memory latencies a node", Pick(_PASS), Pick(_CHASE, _MEMORY)),
        Ratio(
            "Apply, over the time to read its nodes' bytes", Pick(_APPLY), Pick(_STREAM, _MEMORY)
        ),
        Ratio("Apply, in memory latencies a node", Pick(_APPLY), Pick(_CHASE, _MEMORY)),
        Ratio("Apply, in overlapped random reads a node", Pick(_APPLY), Pick(_GATHER, _MEMORY)),
    ),
)
