"""Loading a system from a file of any kind."""

from collections.abc import Sequence
from typing import Unpack

from mdd.errors import InputError
from mdd.support.limits import Limits

from .formats.registry import ReadOptions, Source, example_model, name_of, read_models
from .system import TOLERANCE, System


def load(
    source: Source,
    *,
    order: Sequence[str] | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    tolerance: float = TOLERANCE,
    **options: Unpack[ReadOptions],
) -> System:
    """Load a system from a file, whose suffix tells its format, or from a DataFrame.

    Parameters
    ----------
    source
        A TOML model, a truth table, a table of gates, a Galileo file, an Open-PSA file or a list
        of them, a network, or a saved system.
    top
        The gate, sequence or block to analyse, by name or by a pattern that matches just one.
    components
        For a truth table, a table of gates or cut sets: the table of the components'
        probabilities, or a list of components.
    cut_sets
        Whether the table is a list of cut sets, one to a row.
    units
        Whether the table lists generating units, whose outputs add up.
    target
        For a truth table: the system's column, if that is not the last.
    labels
        For a truth table: the order of text labels, worst first, as ``{"pump": ["off", "on"]}``,
        or as one list for every column that it fits.
    mission_time
        For a fault tree or a TOML model: the time at which its laws are taken.
    terminals, probability, capacity, node_probability
        For a network, as in `network`. With `terminals`, which may be ``"all"``, a table is read
        as an edge list.
    directed
        For an edge list: whether its links are one-way.
    encoding, delimiter, decimal, sheet, header
        How a file was saved, where that cannot be told from it. `header` is a line number.
    order, memory_limit, time_limit, threads, tolerance
        As for `System`. Reading the file keeps to the limits too.

    Returns
    -------
    System
        Nothing is compiled until a question is asked.

    Raises
    ------
    InputError
        If the file cannot be read, an option does not apply to it, or it has several tops and
        none is chosen. The message names the file, the line and the cause.
    LimitError
        If the file is larger than its format allows, or reading it passes a limit.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"a": [0, 0, 1, 1], "b": [0, 1, 0, 1], "system": [0, 1, 1, 1]})
    >>> parts = pd.DataFrame({"component": ["a", "b"], "availability": [0.5, 0.5]})
    >>> ra.load(rows, components=parts).availability()
    0.75
    """
    models = read_models(source, Limits.of(memory_limit, time_limit, threads), **options)
    if len(models) > 1:
        names = ", ".join(model.name for model in models[:20]) + ", ..." * (len(models) > 20)
        raise InputError(
            f"{name_of(source)}: there are {len(models)} tops; choose one with top=: {names}"
        )
    return System(
        models[0],
        order=order,
        memory_limit=memory_limit,
        time_limit=time_limit,
        threads=threads,
        tolerance=tolerance,
    )


def example(name: str) -> System:
    """One of the published examples.

    Parameters
    ----------
    name
        ``"human-module"``, ``"checkup"``, ``"service"``, or ``"breast-cancer"``, which is a
        decision table and has no probabilities.

    Returns
    -------
    System

    Raises
    ------
    InputError
        If there is no example of that name.

    Examples
    --------
    >>> ra.example("service").state_probabilities()
    array([0.248, 0.266, 0.374, 0.112])
    """
    return System(example_model(name))
