"""The reverse of reconstruction: the log that monitoring a system would give."""

import random

import mdd
from mdd.errors import InputError, LimitError
from mdd.io.container import checked_path
from mdd.support.files import FilePath

from ..formats.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from ..formats.logs.reader import STEP_COLUMNS
from ..formats.tabular import write_table
from ..model.checks import checked_count
from ..system import System
from .crossings import Rows, UnitStep, crossings
from .wording import approximately

_COLUMNS = (*STEP_COLUMNS, "level")


def write_log(
    system: System,
    path: FilePath,
    *,
    sample: int | None = None,
    seed: int = 0,
    repairs: bool = False,
) -> int:
    """Write every failure that takes a monotone system below a level; return how many rows that is.

    Parameters
    ----------
    system
        Its states and levels are written as numbers.
    path
        A CSV or TSV file, which `reconstruct` reads.
    sample, seed
        Write only so many rows, drawn evenly from the complete log without listing it.
    repairs
        Write the repairs that reach a level instead.

    Returns
    -------
    int
        The number of rows below the header.

    Raises
    ------
    mdd.InputError
        If the system is not monotone, or the file cannot be written.
    mdd.LimitError
        If the log would have more rows than can be read back.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ra.write_log(ra.example("human-module"), f"{folder}/log.csv")
    96
    """
    if not isinstance(system, System):
        raise InputError(f"a log is written from a System, not from {type(system).__name__}")
    path = checked_path(path)
    sample = None if sample is None else checked_count("sample", sample)
    chance = random.Random(checked_count("seed", seed))
    phi, names = system.diagram, [component.name for component in system.components]
    for name in set(names).intersection(_COLUMNS):
        raise InputError(f"{path}: the component {name!r} has the name of a log's own column")
    if not mdd.closure(phi).equals(phi):
        raise InputError(f"{system.name} is not monotone, so no log of crossings describes it")
    step: UnitStep = 1 if repairs else -1
    rows = Rows(crossings(phi, names, system.levels, step), names, step)
    count = rows.count if sample is None else min(sample, rows.count)
    if count > min(MAX_TABLE_ROWS, MAX_TABLE_CELLS // (len(_COLUMNS) + len(names))):
        raise LimitError(
            f"{path}: a log of {approximately(count)} rows is too large to be read back; "
            "write some of them with sample="
        )
    write_table(path, [*_COLUMNS, *names], rows if sample is None else rows.sample(count, chance))
    return count
