"""Signs that a log, though it can be read, does not mean what it is taken to."""

from collections.abc import Container, Iterator

import numpy as np

from mdd.support.arrays import Booleans

from ..tabular.table import listed
from .history import Changes
from .log import History, Log

_MOSTLY = 0.8
_FEWEST_INSTANTS, _FAR_LONGER = 10, 10


def oddities(
    log: Log, changes: Changes, labelled: Container[str], *, is_sample: bool
) -> Iterator[str]:
    """`log` has the spells of `changes`. The user has ordered the states of the `labelled`."""
    if log.history is None or not log.history.durations.any():
        return
    yield from _silence(changes)
    if names := [x for x in _mostly_down(log, log.history, changes.target) if x not in labelled]:
        yield _usually_worst(listed(names), "NAME=")
    if is_sample and changes.signals is not None and (names := list(_first_seen_down(log))):
        yield (
            f"The first row of {listed(names)} is a failure, and the time before it is not "
            "counted, which overstates the downtime. Give each signal a row at the start."
        )


def oddities_of_sample(log: Log) -> Iterator[str]:
    """With 1 for failed in every column a log is monotone too, and only its shares give it away."""
    is_down = (log.states == 0) & ~log.gaps
    if log.levels < 2 or (2 * is_down.sum(axis=0) <= (~log.gaps).sum(axis=0)).any():
        return
    if 2 * np.sum(log.before == 0) > np.sum(log.before >= 0):
        yield _usually_worst("the system and every component", "")


def _usually_worst(who: str, name: str) -> str:
    return (
        f"The worst state is the usual one for {who}. If it means standby, or that an alarm is "
        f"off, give the states worst first, as in labels= (--labels {name}1,0)."
    )


def _silence(changes: Changes) -> Iterator[str]:
    """One mistyped year, or a clock that was reset to 1970, outweighs all the rest."""
    instants, rows = np.unique(changes.times.seconds, return_index=True)
    if len(instants) < _FEWEST_INSTANTS:
        return
    pauses = np.diff(instants)
    second, longest = np.argsort(pauses)[-2:]
    share = pauses[longest] / instants[-1]
    if share > 0.5 and pauses[longest] > _FAR_LONGER * pauses[second]:
        before, after = changes.table.lines[rows[longest : longest + 2]]
        yield (
            f"{int(100 * share)}% of the history's time passes between lines {before} and {after}, "
            "with no row. All states are taken to hold through it; check those two times."
        )


def _mostly_down(log: Log, history: History, target: str) -> Iterator[str]:
    def is_mostly(down: Booleans, known: Booleans) -> bool:
        return bool(history.durations[down].sum() > _MOSTLY * history.durations[known].sum())

    for part, states, gaps in zip(log.components, log.states.T, log.gaps.T, strict=True):
        if is_mostly((states == 0) & ~gaps, ~gaps):
            yield part.name
    if log.levels > 1 and is_mostly(history.levels == 0, history.levels >= 0):
        yield target


def _first_seen_down(log: Log) -> Iterator[str]:
    for part, states, gaps in zip(log.components, log.states.T, log.gaps.T, strict=True):
        first = int(np.argmin(gaps))
        if first and states[first] == 0:
            yield part.name
