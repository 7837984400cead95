"""All that is asked about one system, as plain data: an entry of ``mdd analyze --json``."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any, TypeAlias

from mdd.errors import InputError, InputWarning, LimitError

from ..model.component import Component
from ..model.model import Model
from ..system import System
from .request import Request

Findings: TypeAlias = dict[str, Any]
Task: TypeAlias = tuple[str, Callable[[], None]]
"""The name of a part of the work, and a function that adds its results to the findings."""


def title(found: Findings) -> str:
    file = found.get("file", found["name"])
    return str(found["name"]) if file == found["name"] else f"{found['name']} ({file})"


def findings_of(model: Model, request: Request) -> Findings:
    found: Findings = {"name": model.name}
    for _, work in examine(System(model, **request.settings), request, found):
        work()
    return found


def examine(system: System, request: Request, found: Findings) -> Iterator[Task]:
    """The tasks that fill `found`. Each is to be done before the next is asked for.

    One that reaches a limit is listed under ``limits``, and the others are still tried.
    """
    seconds = {}

    def attempt(name: str, work: Callable[[], None]) -> None:
        started = time.perf_counter()
        try:
            work()
        except (LimitError, MemoryError) as error:
            message = str(error) or "the memory has run out"
            found.setdefault("limits", []).append({"part": name, "message": message})
        seconds[name] = time.perf_counter() - started

    for name, work in _tasks(system, request, found):
        yield name, partial(attempt, name, work)
    if "statistics" in request.parts:
        found["statistics"] = system.statistics() | {"seconds": seconds}


def _tasks(system: System, request: Request, found: Findings) -> Iterator[Task]:
    yield "levels", partial(_describe, system, request, found)
    if "level_count" not in found:
        return
    levels, parts = request.chosen_levels(system), request.parts
    if "probabilities" in parts and system.has_probabilities:
        yield "probabilities", partial(_probabilities, system, request, found)
        if "state_probabilities" not in found:
            for level in levels:
                yield f"bounds of level {level}", partial(_bounds, system, level, found)
            if system.levels <= 2:
                return  # all the rest needs the same diagram
        elif request.mtbf is not None:
            yield "mean times", partial(_mean_times, system, levels, request.mtbf, found)
    has_laws = not system.has_probabilities and any(each._law for each in system.components)
    if request.times or request.samples or has_laws:
        from . import variation

        yield from variation.tasks(system, request, levels, found)
    if parts - {"probabilities", "statistics"}:
        from . import details

        yield from details.tasks(system, request, levels, found)
    if "page" in parts:
        from .pictures import add_pictures

        yield "pictures", partial(add_pictures, system, found)


def _describe(system: System, request: Request, found: Findings) -> None:
    model = system.model
    found |= {"component_count": len(model.components), "assumptions": model.assumptions}
    if request.parts - {"probabilities", "statistics"}:
        found["components"] = list(map(described, model.components))
    found["level_count"] = system.levels
    if model.level_names:
        found["level_names"] = model.level_names
    if system.has_performance:
        found["performance"] = system.performance.tolist()
    if not system.has_probabilities:
        lacking = [each for each in model.components if each.probabilities is None]
        found["without_probabilities"] = [each.name for each in lacking]
        if request.is_plain or request.demand is not None or request.mtbf is not None:
            _refuse_without_probabilities(lacking, request)
    if request.demand is not None and system.level_meeting(request.demand) == system.levels:
        message = (
            f"{model.name} never meets a demand of {request.demand:.12g}: "
            f"it delivers {system.performance[-1]:.12g} at most"
        )
        warnings.warn(message, InputWarning, stacklevel=1)


def described(component: Component) -> Findings:
    rows = {"probabilities": component._row, "performance": component._performance}
    known = {key: list(map(float, row)) for key, row in rows.items() if row is not None}
    return {"name": component.name, "states": component.states, **known}


def _refuse_without_probabilities(lacking: list[Component], request: Request) -> None:
    from ..model.laws import Between

    has_intervals = any(isinstance(each._law, Between) for each in lacking)
    for component in lacking:
        if component._law is None:
            advice = "give them in the model, or for a table with --components"
        elif request.mtbf is not None or not (request.times or has_intervals):
            advice = "give --mission-time or --times"
        else:
            continue
        raise InputError(f"{component.name!r} has no probabilities; {advice}")


def _probabilities(system: System, request: Request, found: Findings) -> None:
    each = system._by_level(exact=request.exact)
    certain = sum(each) if request.exact else 1.0
    found["state_probabilities"] = each
    # Each is summed from its own end, so that neither loses its digits to a subtraction.
    above = [*accumulate(each[:0:-1]), certain][::-1]
    below = [0 * certain, *accumulate(each[:-1])]
    found["availability"] = [min(total, certain) for total in above]
    found["unavailability"] = [min(total, certain) for total in below]
    if system.has_performance:
        found["expected_performance"] = system.expected_performance()
    if (demand := request.demand) is not None:
        found["demand"] = {
            "demand": demand,
            "availability": system.availability(demand=demand, exact=request.exact),
            "unavailability": system.unavailability(demand=demand, exact=request.exact),
            "expected_shortfall": system.expected_shortfall(demand),
        }


def _bounds(system: System, level: int, found: Findings) -> None:
    from ..bounds import probability_bounds

    low, high = probability_bounds(system, level)
    found.setdefault("bounds", []).append({"level": level, "unavailability": [low, high]})


def _mean_times(system: System, levels: list[int], mtbf: float, found: Findings) -> None:
    from ..mean_times import mttf, mttr

    found["mean_times"] = [
        {"level": level, "mttf": mttf(system, mtbf, level), "mttr": mttr(system, mtbf, level)}
        for level in levels
    ]
