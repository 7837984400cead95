"""Building one diagram in a given variable order."""

from collections.abc import Callable, Iterator
from functools import partial

from ..case import DEFAULT_REPEATS, OURS, Case, Settings, Suite
from ..engines import Cudd, Engine, Mdd, Oxidd, Relibmss, TruthTable
from ..structures import BINARY, TERNARY, PathSets, SeriesParallel, Workload
from ..targets import BEST_PEER, Pick, Ratio
from ..trial import Trial

_FOUR: tuple[Workload, ...] = (SeriesParallel(1000, 4), SeriesParallel(5000, 5), TERNARY, BINARY)
_FITS_A_TABLE = PathSets(16, 3, 14)
_QUICK: tuple[Workload, ...] = (SeriesParallel(8, 4), PathSets(14, 2, 10))
_OXIDD_CACHE_POWERS = (18, 20, 22)  # the leanest first, lest it be stopped for being slower
_REPEATS = {_FOUR[0]: 25}  # it takes hundredths of a second, which vary the most
_STEP = "build"


def _cases(settings: Settings) -> Iterator[Case]:
    for workload in _QUICK if settings.quick else (*_FOUR, _FITS_A_TABLE):
        engines: list[tuple[str, str, Callable[[], Engine]]]
        engines = [(OURS, "", Mdd), ("relibmss", "", Relibmss)]
        if workload.states == 2:
            engines.append(("dd.cudd", "", Cudd))
            powers = _OXIDD_CACHE_POWERS[: 1 if settings.quick else None]
            engines += [("oxidd", f"cache 2^{n}", partial(Oxidd, 1 << n)) for n in powers]
        if workload.states**workload.size <= TruthTable.MOST_STATES:
            engines.append(("numpy", "", TruthTable))
        for seed in settings.seeds:
            for tool, variant, engine in engines:
                run = partial(_build, engine, workload, seed)
                repeats = _REPEATS.get(workload, DEFAULT_REPEATS)
                yield Case(str(workload), tool, run, seed, variant, repeats=repeats)


def _build(make_engine: Callable[[], Engine], workload: Workload, seed: int, trial: Trial) -> None:
    engine, structure = make_engine(), workload.generate(seed)
    with trial.timed(_STEP):
        engine.build(structure)
    for question, answer in engine.fingerprint().items():
        trial.answer(question, answer)
        if question == "nodes" and isinstance(answer, int):
            trial.note(question, answer)


def _picks(peer: str, *workloads: Workload) -> tuple[Pick, Pick]:
    names = tuple(map(str, workloads))
    return Pick(_STEP, peer, names), Pick(_STEP, OURS, names)


SUITE = Suite(
    "Building a diagram",
    """From an empty manager to the finished diagram, in the same variable order for all, with no
    reordering. Imports and the making of the model are not timed. Series-parallel is a random
    binary tree of minimum and maximum over distinct components; path sets are the maximum of terms,
    each the minimum of four random components. The peers are given the operands in the order that
    mdd would choose, and fold them pairwise; both are faster for them. relibmss uses its BDDs where
    components have two states. OxiDD uses two threads, and the others one. OxiDD
    must be told a cache size; of three, the fastest counts for time and the leanest for memory.
    numpy fills a dense truth table, where one fits. Node counts are compared, with a probability or
    a count of states.""",
    _cases,
    (
        Ratio(
            "Build: faster than relibmss, geometric mean of four workloads",
            *_picks("relibmss", *_FOUR),
            at_least=4,
            over="geometric mean",
        ),
        Ratio("Build: faster than relibmss on each", *_picks("relibmss", *_FOUR), at_least=3),
        Ratio("Build, two states: faster than dd.cudd", *_picks("dd.cudd", BINARY), at_least=5),
        Ratio(
            "Build: less peak memory than relibmss on each",
            *_picks("relibmss", *_FOUR),
            at_least=1,
            quantity="memory",
        ),
        Ratio(
            "Build: less peak memory than the leanest peer on the two largest",
            *_picks(BEST_PEER, TERNARY, BINARY),
            at_least=1,
            quantity="memory",
        ),
    ),
    headline=(
        *(
            Ratio(f"Build, {tree}: faster than relibmss", *_picks("relibmss", tree), at_least=times)
            for tree, times in ((_FOUR[0], 4), (_FOUR[1], 6))
        ),
        Ratio("Build, two states: faster than OxiDD", *_picks("oxidd", BINARY), at_least=3.5),
    ),
)
