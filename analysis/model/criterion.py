"""The one line that says what counts as working, since a model can be read in either logic."""

from collections.abc import Iterable, Sequence

from .model import Model

EVENT_LEVELS = ("occurs", "does not occur")
"""The names of the levels of a gate or a sequence."""

_FAILS_IN = "fails in "
_OF_A_NETWORK = ("The network works if ", "The performance is the maximum flow ")


def criterion(model: Model) -> str:
    """It rests only on what a saved system keeps."""
    if model.level_names == EVENT_LEVELS:
        return (
            "Failure logic: the system works unless the top event occurs; "
            "probabilities are of failure."
        )
    if phases_of(model.level_names):
        return "Success logic: the mission succeeds if each phase's system works to its end."
    for assumption in model.assumptions:
        if assumption.startswith(_OF_A_NETWORK):
            return assumption
    if model.level_names and len(model.level_names) > 1:
        worst = model.level_names[0]
        return f"Success logic: the system works above the level {worst!r}; higher is better."
    return "Success logic: the system works above level 0, and a component above state 0."


def mission_levels(phases: Iterable[str]) -> tuple[str, ...]:
    return *(_FAILS_IN + phase for phase in phases), "completed"


def phases_of(level_names: Sequence[str] | None) -> list[str]:
    """There are none, unless these are the levels of a mission."""
    phases = [name.removeprefix(_FAILS_IN) for name in (level_names or ())[:-1]]
    return phases if mission_levels(phases) == tuple(level_names or ()) else []
