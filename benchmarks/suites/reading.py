"""Reading files of two sizes, ten times apart."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ..case import OURS, Case, Settings, Suite
from ..targets import TIME_AND_MEMORY, Finishes, Pick, Ratio
from ..trial import Trial

_STEP = "load"
_MOST_GROWTH = 13
_TOML_COMPONENTS = 100


class _Kind(NamedTuple):
    name: str
    unit: str
    suffix: str
    text: Callable[[int], Iterator[str]]
    """A file of this size, in pieces. Its system fails if its first component does."""
    components: Callable[[int], int]
    larger_size: int

    def workload(self, size: int) -> str:
        return f"{self.name}, {size:,} {self.unit}"


def _digits(rows: int) -> int:
    return round(math.log10(rows))


def _truth_table(rows: int) -> Iterator[str]:
    yield ",".join(f"x{i}" for i in range(_digits(rows))) + ",system\n"
    for states in itertools.product("0123456789", repeat=_digits(rows)):
        yield f"{','.join(states)},{min(states)}\n"


def _open_psa(gates: Iterator[str], events: int) -> Iterator[str]:
    yield '<opsa-mef>\n<define-fault-tree name="tree">\n'
    yield from gates
    yield "</define-fault-tree>\n<model-data>\n"
    for i in range(events):
        yield f'<define-basic-event name="x{i}"><float value="1e-7"/></define-basic-event>\n'
    yield "</model-data>\n</opsa-mef>\n"


def _wide_tree(events: int) -> Iterator[str]:
    operands = (f'<basic-event name="x{i}"/>\n' for i in range(events))
    gate = itertools.chain(['<define-gate name="top"><or>\n'], operands, ["</or></define-gate>\n"])
    return _open_psa(gate, events)


def _deep_tree(depth: int) -> Iterator[str]:
    def gate(i: int) -> str:
        kind = "and" if i % 2 else "or"
        below = f'<gate name="g{i + 1}"/>' if i + 1 < depth else f'<basic-event name="x{depth}"/>'
        formula = f'<{kind}><basic-event name="x{i}"/>{below}</{kind}>'
        return f'<define-gate name="g{i}">{formula}</define-gate>\n'

    return _open_psa(map(gate, range(depth)), depth + 1)


def _toml_expression(characters: int) -> Iterator[str]:
    yield 'system = "series('
    for i in range(characters // len("parallel(x00, x00), ")):
        yield f"parallel(x{i % _TOML_COMPONENTS:02}, x{i * 7 // 3 % _TOML_COMPONENTS:02}), "
    yield 'x00)"\n\n[components]\n'
    yield from (f"x{i:02} = 0.9\n" for i in range(_TOML_COMPONENTS))


_KINDS = (
    _Kind("truth table", "rows", ".csv", _truth_table, _digits, 10**7),
    _Kind("wide Open-PSA tree", "events", ".xml", _wide_tree, lambda events: events, 10**6),
    _Kind("deep Open-PSA tree", "gates", ".xml", _deep_tree, lambda depth: depth + 1, 10**5),
    _Kind(
        "TOML expression",
        "characters",
        ".toml",
        _toml_expression,
        lambda _: _TOML_COMPONENTS,
        10**6,
    ),
)
_QUICK_SIZE = 10**4
_MILLION_EVENTS = Pick(_STEP, OURS, _KINDS[1].workload(10**6))


def _cases(settings: Settings) -> Iterator[Case]:
    for kind in _KINDS:
        for size in [_QUICK_SIZE] if settings.quick else [kind.larger_size // 10, kind.larger_size]:
            run = partial(_load, kind.suffix, kind.text, size)
            expected = {"components": kind.components(size), "level with x0 failed": 0}
            yield Case(kind.workload(size), OURS, run, expected=expected)


def _load(suffix: str, text: Callable[[int], Iterator[str]], size: int, trial: Trial) -> None:
    from mdd import analysis as ra

    small, path = (trial.folder / f"{stem}{suffix}" for stem in ("small", "model"))
    for target, amount in ((small, 100), (path, size)):
        with target.open("w", encoding="utf-8") as file:
            file.writelines(text(amount))
    ra.load(small)  # for the imports
    with trial.timed(_STEP):
        system = ra.load(path)
    trial.note("bytes", path.stat().st_size)
    trial.answer("components", len(system.components))
    states = {component.name: len(component.states) - 1 for component in system.components}
    states[system.components[0].name] = 0
    trial.answer("level with x0 failed", int(system.evaluate(states)))


SUITE = Suite(
    "Reading files",
    f"""`ra.load` on generated files of two sizes, ten times apart. Growth counts as proportional up
    to {_MOST_GROWTH} times, since names and rows also grow longer.""",
    _cases,
    tuple(
        Ratio(
            f"Reading a {kind.name} ten times as large: {what}",
            Pick(_STEP, OURS, kind.workload(kind.larger_size)),
            Pick(_STEP, OURS, kind.workload(kind.larger_size // 10)),
            at_most=_MOST_GROWTH,
            quantity=quantity,
        )
        for kind in _KINDS
        for what, quantity in TIME_AND_MEMORY.items()
    ),
    headline=(
        Finishes("Reading a million Open-PSA events: time", _MILLION_EVENTS, under=12, was=37),
        Finishes(
            "Reading a million Open-PSA events: peak memory",
            _MILLION_EVENTS,
            under=800e6,
            quantity="memory",
        ),
    ),
)
