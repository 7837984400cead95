"""Grids whose exact diagram does not fit: how soon their bounds close."""

from collections.abc import Iterator
from functools import partial

from ..case import OURS, Case, Settings, Suite
from ..closing import CLOSING, MEMORY, close
from ..targets import Finishes, Pick
from ..trial import Trial

_AVAILABILITY = 0.9
_TOLERANCE = 1e-3
_SECONDS = 30
_SAMPLES, _QUICK_SAMPLES = 1 << 17, 1 << 12
_QUESTIONS = {"corner to corner": True, "all nodes": False}


def _cases(settings: Settings) -> Iterator[Case]:
    side, samples = (5, _QUICK_SAMPLES) if settings.quick else (20, _SAMPLES)
    for question, of_corners in _QUESTIONS.items():
        case = partial(Case, f"grid {side}x{side}, {question}", repeats=1)
        yield case(OURS, partial(_bound, side, of_corners))
        yield case("simulation", partial(_simulate, side, of_corners, samples))


def _bound(side: int, of_corners: bool, trial: Trial) -> None:
    import networkx

    from mdd import analysis as ra

    graph, ends = networkx.grid_2d_graph(side, side), [(0, 0), (side - 1, side - 1)]
    system = ra.network(
        graph, ends if of_corners else None, _AVAILABILITY, time_limit=_SECONDS, memory_limit=MEMORY
    )
    close(system, _TOLERANCE, trial)


def _simulate(side: int, of_corners: bool, samples: int, trial: Trial) -> None:
    """Spreads from a corner along the working links, in all samples at once."""
    import numpy as np

    from .. import simulation

    draw = np.random.default_rng(1).random
    down, across = (
        np.packbits([draw((side, samples)) < _AVAILABILITY for _ in range(side - 1)], axis=-1)
        for _ in range(2)
    )
    reached, before = np.zeros((side, side, samples // 8), np.uint8), None
    reached[0, 0] = 0xFF
    while before is None or not np.array_equal(reached, before):
        before = reached.copy()
        for nodes, links in ((reached, down), (reached.swapaxes(0, 1), across)):
            nodes[1:] |= nodes[:-1] & links
            nodes[:-1] |= nodes[1:] & links
    works = reached[-1, -1] if of_corners else np.bitwise_and.reduce(reached, axis=(0, 1))
    failures = samples - int(np.unpackbits(works).sum())
    trial.bounds("probability", *simulation.confidence_interval(failures, samples))


SUITE = Suite(
    "Wide networks",
    f"""`system.unavailability` of a grid whose links work with probability {_AVAILABILITY}, to a
    tolerance of {_TOLERANCE}, with {MEMORY // 10**9} GB and {_SECONDS} s. The time includes the
    order of the links and the exact diagram's turns. The bounds must overlap the interval of a
    simulation with {_SAMPLES:,} samples.""",
    _cases,
    (
        Finishes(
            "A 20 x 20 grid: three digits",
            Pick(CLOSING, workloads="grid 20x20, corner to corner"),
            under=_SECONDS,
        ),
    ),
)
