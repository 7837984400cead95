"""The questions that cost the most beyond the diagram itself. No peer answers them."""

import contextlib
import io
import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .. import fault_trees
from ..case import OURS, Case, Settings, Suite
from ..engines import Mdd
from ..expected import expected_rows
from ..structures import LARGE_SEED, TERNARY, PathSets
from ..targets import Finishes, Pick
from ..trial import Answer, Trial

_PAIR_WALK, _FUSSELL_VESELY, _REPORT = "pair walk", "Fussell-Vesely", "report, for each top"
_HARD_TREE, _QUICK_TREE = "cea9601", "chinese"
_CHAIN, _TOPS = 2000, 20
_PAIRS_IN_A_TOP = 10
_FAILS = 0.01


def _cases(settings: Settings) -> Iterator[Case]:
    paths = PathSets(8, 3, 6) if settings.quick else TERNARY
    yield Case(str(paths), OURS, partial(_pair_walk, paths))
    yield Case(str(paths), "two restrictions", partial(_restrictions, paths))

    tree, aralia = (
        _QUICK_TREE if settings.quick else _HARD_TREE,
        fault_trees.folder(settings, "aralia"),
    )
    known: dict[str, Answer] = {}
    for row in expected_rows(aralia):
        if row["tree"] == tree:
            known = {
                "probability": float(row["top_probability"]),
                "cut sets": int(row["minimal_cut_sets"]),
            }
    path = aralia / f"{tree}.xml"
    run = partial(_analyze, path)
    yield Case(
        tree, OURS, run, needs=(path,), expected=known, relative_error=fault_trees.SIX_DIGITS
    )

    size = 20 if settings.quick else _CHAIN
    run = partial(_fussell_vesely, size)
    yield Case(_chain(size), OURS, run, expected={_FUSSELL_VESELY: _shares_in_a_chain(size)})

    tops = 1 if settings.quick else _TOPS
    occurs = 1 - (1 - _FAILS**2) ** _PAIRS_IN_A_TOP
    known = {"probabilities": [occurs] * tops, "tops on the page": tops}
    yield Case(_file(tops), OURS, partial(_report, tops), expected=known)


def _chain(size: int) -> str:
    return f"chain of {size:,} components"


def _file(tops: int) -> str:
    return f"Open-PSA file, tops: {tops}"


def _checked(names: list[str]) -> list[str]:
    return [names[0], names[len(names) // 2], names[-1]]


def _pair_walk(workload: PathSets, trial: Trial) -> None:
    from mdd import analysis as ra

    engine, structure = Mdd(), workload.generate(LARGE_SEED)
    engine.build(structure)
    components = [ra.Component(*pair) for pair in structure.probabilities.items()]
    system = ra.System(ra.from_diagram(engine.diagram, components))
    system.state_probabilities()
    ra.birnbaum(ra.System(components[0]), ra.drops(), -2)  # for the imports
    with trial.timed(_PAIR_WALK):
        table = ra.birnbaum(system, ra.drops(), -2)
    trial.answer(_PAIR_WALK, [table[name, 2] for name in _checked(structure.names)])
    trial.note("nodes", engine.diagram.node_count)


def _restrictions(workload: PathSets, trial: Trial) -> None:
    engine, structure = Mdd(), workload.generate(LARGE_SEED)
    engine.build(structure)
    drops = (
        engine.diagram.restrict({name: 2}) > engine.diagram.restrict({name: 0})
        for name in _checked(structure.names)
    )
    found = (x.probabilities(structure.probabilities).get(1, 0.0) for x in drops)
    trial.answer(_PAIR_WALK, list(map(float, found)))


def _analyze(path: Path, trial: Trial) -> None:
    (system,) = fault_trees.analyze(trial, path)
    trial.answer("probability", system["state_probabilities"][0])
    trial.answer("cut sets", system["cut_vectors"][0]["count"])


def _fussell_vesely(size: int, trial: Trial) -> None:
    from mdd import analysis as ra

    def chain(size: int) -> ra.System:
        parts = [ra.Component(f"x{i}", 1 - _FAILS) for i in range(size)]
        return ra.System(
            ra.series(*map(ra.parallel, parts, parts[1:], strict=False)), components=parts
        )

    ra.fussell_vesely(chain(3))  # for the imports
    system = chain(size)
    with trial.timed(_FUSSELL_VESELY):
        shares = ra.fussell_vesely(system).to_numpy()
    trial.answer(_FUSSELL_VESELY, shares)


def _shares_in_a_chain(size: int) -> list[float]:
    """A component is in a failed cut set if it has failed together with a neighbour."""
    last_works, last_failed, broken = 1.0, 0.0, 0.0
    for _ in range(size):
        broken += last_failed * _FAILS
        last_works, last_failed = (last_works + last_failed) * (1 - _FAILS), last_works * _FAILS
    at_an_end, inside = _FAILS**2 / broken, _FAILS**2 * (2 - _FAILS) / broken
    return [at_an_end, *[inside] * (size - 2), at_an_end]


def _overlapping_tops(tops: int) -> str:
    """Each top occurs if both events of any of its pairs do, and shares pairs with the next."""
    lines = ['<opsa-mef><define-fault-tree name="tree">']
    for top in range(tops):
        pairs = "".join(f'<gate name="g{top + i}"/>' for i in range(_PAIRS_IN_A_TOP))
        lines.append(f'<define-gate name="top{top:03}"><or>{pairs}</or></define-gate>')
    for pair in range(tops + _PAIRS_IN_A_TOP - 1):
        both = f'<and><basic-event name="a{pair}"/><basic-event name="b{pair}"/></and>'
        lines.append(f'<define-gate name="g{pair}">{both}</define-gate>')
        chance = f'<float value="{_FAILS}"/>'
        lines += [
            f'<define-basic-event name="{x}{pair}">{chance}</define-basic-event>' for x in "ab"
        ]
    return "\n".join([*lines, "</define-fault-tree></opsa-mef>"])


def _report(tops: int, trial: Trial) -> None:
    from mdd.analysis.cli import main

    model, page = trial.folder / "model.xml", trial.folder / "page.html"

    def report() -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main(["analyze", str(model), "--json", "--report", str(page)])
        return printed.getvalue()

    model.write_text(_overlapping_tops(1), encoding="utf-8")
    report()  # the first top pays for the imports
    model.write_text(_overlapping_tops(tops), encoding="utf-8")
    with trial.timed(_REPORT, per=tops):
        printed = report()
    systems, text = json.loads(printed)["systems"], page.read_text(encoding="utf-8")
    trial.answer("probabilities", [system["state_probabilities"][0] for system in systems])
    trial.answer("tops on the page", sum(system["name"] in text for system in systems))


_WALK = Pick(_PAIR_WALK, OURS, str(TERNARY))
SUITE = Suite(
    "Costly questions",
    f"""The pair walk is Birnbaum importance for `drops()` and a step of two states, on a finished
    diagram. {_HARD_TREE} is `mdd analyze TREE --json` with its defaults, as a whole process. The
    chain fails if any two neighbours do, so it is one module. The report is `mdd analyze --report`
    in a process that has written one already, and includes the analysis; each top has
    {2 * _PAIRS_IN_A_TOP} events.""",
    _cases,
    headline=(
        Finishes("Pair walk on 1.8 million nodes: time", _WALK, under=2, was=5),
        Finishes("Pair walk: peak memory", _WALK, under=400e6, quantity="memory"),
        Finishes(
            f"Default `mdd analyze` on {_HARD_TREE}",
            Pick(fault_trees.STEP, OURS, _HARD_TREE),
            under=3,
            was=11,
        ),
        Finishes(
            f"Fussell-Vesely for {_CHAIN:,} components",
            Pick(_FUSSELL_VESELY, OURS, _chain(_CHAIN)),
            under=2,
            was=19,
        ),
        Finishes(
            "`--report`, for each further top",
            Pick(_REPORT, OURS, _file(_TOPS)),
            under=0.03,
            was=0.2,
        ),
    ),
)
