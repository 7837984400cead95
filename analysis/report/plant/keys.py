"""A model's frequencies and totals as JSON."""

from ...measures.findings.drivers import CutSets, Drivers, FrequencySpread, MeanFrequency
from ...measures.findings.plant import Amount, PlantFindings, Solved, Start, Summed
from ..topic import Json
from .totals import caveats
from .wording import imbalance


def of_sequence(sequence: Solved | None) -> Json:
    """What the entry of a system gains."""
    if sequence is None:
        return {}
    return _known({"initiator": sequence.start, **_amount("frequency", sequence.frequency)})


def of_plant(plant: PlantFindings) -> Json:
    totals, starts = list(map(_total, plant.totals)), list(map(_start, plant.starts))
    return _known({"totals": totals or None, "initiators": starts or None})


def _total(total: Summed) -> Json:
    entry: dict[str, object] = {"name": total.name, "sequences": [x.name for x in total.sequences]}
    entry |= _amount("frequency", total.frequency)
    if found := total.details:
        entry["importance"] = next((each.measures for each in found.of(Drivers)), None)
        entry["cut_sets"] = next((each.most_frequent for each in found.of(CutSets)), None)
        entry["uncertainty"] = next(iter(found.of(FrequencySpread)), None)
        entry["average"] = next(iter(found.of(MeanFrequency)), None)
        entry["caveats"] = list(caveats(total)) or None
        entry["limits"] = found.limits or None
    return _known(entry)


def _start(start: Start) -> Json:
    note = imbalance(start)
    entry = {"name": start.name, "sequences": [each.name for each in start.sequences]}
    sums = _amount("sum", start.sum)
    return _known({**entry, "frequency": start.frequency, **sums, "caveats": note and [note]})


def _amount(key: str, amount: Amount | None) -> Json:
    return {key: amount.value, f"{key}_bounds": amount.bounds} if amount else {}


def _known(entry: Json) -> Json:
    return {key: value for key, value in entry.items() if value is not None}
