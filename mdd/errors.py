"""The exceptions and the warning of the whole project."""

from collections.abc import Iterable
from itertools import islice
lazy from difflib import get_close_matches


class Error(Exception):
    """Root of every exception that bad input or a limit raises."""


class InputError(Error, ValueError):
    """An argument, a model or a file is wrong."""


class UnknownNameError(InputError, KeyError):
    """A name refers to nothing."""

    __str__ = InputError.__str__  # KeyError would put the message in quotes


class LimitError(Error):
    """The work does not fit a limit. Whatever was computed before is still good."""


class MemoryLimitError(LimitError, MemoryError):
    """The work needs more memory than it may use."""


class TimeLimitError(LimitError):
    """The work needs more time than it may use."""


class WorkLimitError(LimitError):
    """An attempt has used up the steps that it was allowed."""


class InputWarning(UserWarning):
    """The input was usable, but was adjusted or read in a way that deserves a look."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> UnknownNameError:
    """The error for a name that is not among the `known` ones, with the nearest as a hint."""
    return UnknownNameError(f"unknown {kind} {name!r}{did_you_mean(str(name), known)}")


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message that suggests the nearest known name; empty if none is near."""
    # Matching is slow, and an error must come quickly in a model of any size.
    by_folded = {other.casefold(): other for other in islice(known, 20_000)}
    nearest = get_close_matches(name.casefold()[:200], by_folded, n=1)
    return f"; did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
