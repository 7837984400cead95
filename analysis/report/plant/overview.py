"""How the terminal and the page open, for a model that has sequences."""

from collections.abc import Callable, Iterator, Mapping

from ...measures.findings.inquiry import Findings
from ...measures.findings.plant import PlantFindings, Start
from .. import summary
from ..figures import counted, figure, listing
from ..section import Cell, Section
from ..wording import ONE_INSTANT
from . import totals
from .wording import FREQUENCY, cell, how_often, imbalance, ranked

_MOST_TREES = 5
_BRIEF = "--top NAME analyses one sequence or gate, and --only importance,vectors all."


def headline(plant: PlantFindings) -> list[Section]:
    """What is known before any total is looked into."""
    return [totals.table(plant.totals)] if plant.totals else []


def sections(
    plant: PlantFindings, tree: Callable[[Start], Section], most_trees: int = _MOST_TREES
) -> Iterator[Section]:
    """All after the headline. `tree` draws an event tree.

    Those that add most to the first total come first.
    """
    for total in plant.totals:
        yield from totals.sections(total, plant.outline)
    if not plant.details:
        yield _sequences(plant)
    if len(plant.sequences) == 1:
        return
    yield _starts(plant)
    drawn = sorted((x for x in plant.starts if x.is_whole), key=lambda x: -_stake(x, plant))
    yield from map(tree, drawn[:most_trees])
    if left := [each.name for each in drawn[most_trees:]]:
        note = f"{listing(left)}. --top with the name of an event tree draws that one."
        yield Section(f"{counted(len(left), 'more event tree')}", notes=[note])


def brief(plant: PlantFindings, systems: Mapping[int, Findings]) -> Iterator[Section]:
    """For one screen."""
    if len(plant.totals) > 1 or not plant.details:
        yield from (x._replace(notes=(), is_ranking=True) for x in headline(plant))
    for total in plant.totals:
        yield from totals.brief(total, plant.outline)
    if not plant.details:
        yield _sequences(plant)
        if gates := _gates(plant, systems):
            yield _top_gates(summary.ranked(gates))


def _stake(start: Start, plant: PlantFindings) -> float:
    first = next((total.sequences for total in plant.totals if total.details), ())
    return sum(each.figure.size for each in first if each.start == start.name)


def _sequences(plant: PlantFindings) -> Section:
    sequences = ranked(plant.sequences.values())
    rows: list[list[Cell]] = [[x.name, x.start, cell(x.probability)] for x in sequences]
    header = ["sequence", "initiating event", "probability"]
    if any(each.frequency for each in sequences):
        header.append(FREQUENCY)
        rows = [[*row, cell(each.frequency)] for row, each in zip(rows, sequences, strict=True)]
    is_worth_summing = len(rows) > 1 and not plant.totals
    return Section("Sequences", header, rows, ["--total PATTERN sums any."] * is_worth_summing)


def _starts(plant: PlantFindings) -> Section:
    rows: list[list[Cell]] = [
        [x.name, "not given" if x.frequency is None else x.frequency, len(x.sequences), cell(x.sum)]
        for x in plant.starts
    ]
    notes = list(filter(None, map(imbalance, plant.starts)))
    if lacking := [each.name for each in plant.starts if each.frequency is None]:
        notes.append(
            f"For {listing(lacking)} the figures are probabilities: --frequency NAME=VALUE gives "
            "a frequency."
        )
    header = "initiating event", FREQUENCY, "sequences", "their sum"
    return Section("Initiating events", header, rows, notes)


def assumptions(plant: PlantFindings, systems: Mapping[int, Findings]) -> list[str]:
    conditions = {note for start in plant.starts for note in start.conditions}
    stated = (note for found in systems.values() for note in found.outline.assumptions or ())
    tested = [ONE_INSTANT] * any(found.outline.proof_tested for found in systems.values())
    return [*(note for note in dict.fromkeys(stated) if note not in conditions), *tested]


def other_tops(plant: PlantFindings, systems: Mapping[int, Findings]) -> Section:
    """What closes a brief analysis: the tops that are no sequences, and how to get more."""
    gates = _gates(plant, systems)
    table = _top_gates(gates) if gates else Section("Notes")
    return table._replace(notes=[*assumptions(plant, systems), _BRIEF])


def _gates(plant: PlantFindings, systems: Mapping[int, Findings]) -> list[Findings]:
    return [found for place, found in systems.items() if place not in plant.sequences]


def _top_gates(gates: list[Findings]) -> Section:
    return summary.section(gates)._replace(title="Top gates", notes=(), is_ranking=True)


def sentences(plant: PlantFindings, systems: Mapping[int, Findings]) -> Iterator[str]:
    for total in plant.totals:
        yield from totals.sentences(total, plant.outline)
    if not plant.details:
        first, among = ranked(plant.sequences.values())[0], len(plant.sequences)
        when = totals.AT_MISSION_TIME * bool(plant.outline.proof_tested)
        if first.frequency and among == 1:
            yield f"The frequency of {first.name}{when} is {how_often(first.frequency)}."
        elif all(each.probability.value is not None for each in plant.sequences.values()):
            size = figure(first.figure.size)
            size = how_often(first.frequency) if first.frequency else f"probability {size}"
            yield f"Of {counted(among, 'sequence')}, the largest{when} is {first.name}: {size}."
        yield from summary.sentences(_gates(plant, systems), "top gate")
    if unbalanced := [each.name for each in plant.starts if not each.adds_up]:
        yield f"The sequences of {listing(unbalanced)} do not sum to their initiating event."
