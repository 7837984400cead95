"""Drawing and writing a system, a derivative or a vector family, with its user's names."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from mdd import Diagram
from mdd.errors import InputError, LimitError
from mdd.export import Labelled, data, drawing
from mdd.export.members import membership
from mdd.files import FilePath, atomic_write

from ..formats import limits, truth_table
from ..formats.table import write_table
from ..model.component import Component
from ..system import System
from ..vectors import VectorFamily
from .figures import count

Subject: TypeAlias = System | Diagram | VectorFamily

_DRAWINGS = (".dot", ".svg", ".png", ".pdf")
_GRAPHS = {".graphml": data.write_graphml, ".json": data.write_json}
SUFFIXES = (*_DRAWINGS, *_GRAPHS, ".csv", ".tsv", ".mdd")


def draw(
    subject: Subject,
    *,
    system: System | None = None,
    title: str | None = None,
    weighted: bool = False,
    highlight: Mapping[str, int | str] | None = None,
    max_nodes: int = drawing.MAX_NODES,
) -> Any:
    """A drawing with the names of components, states and levels, as a `graphviz.Digraph`.

    It shows itself in Jupyter, and its `pipe` and `render` need no Graphviz program.

    Parameters
    ----------
    subject
        A system, a vector family, or a diagram such as a derivative.
    system
        For a diagram: the system whose components its variables are.
    title
        The caption; by default the system's name.
    weighted
        Give each edge the width of its states' probability.
    highlight
        A state whose path is coloured, by name. Components that it leaves out are at their best;
        in path vectors, at their worst.
    max_nodes
        A larger diagram is cut after its top nodes, and the caption says so.

    Examples
    --------
    >>> picture = ra.draw(ra.example("service"), weighted=True, highlight={"x3": 1})
    >>> "<svg" in picture.pipe("svg", encoding="utf-8")
    True
    """
    labelled, owner = _labelled(subject, system, title), _owner(subject, system)
    probabilities: dict[str, Any] | None = None
    if weighted:
        if owner is None or not owner.has_probabilities:
            raise InputError("edges can only be weighted in a system that has probabilities")
        probabilities = {each.name: each.probabilities for each in owner.components}
    if isinstance(highlight, Mapping) and labelled.family is None:
        pairs = zip(labelled.names, labelled.states, strict=True)
        highlight = {name: len(states) - 1 for name, states in pairs} | dict(highlight)
    return drawing.draw(
        labelled, probabilities=probabilities, highlight=highlight, max_nodes=max_nodes
    )


def export(
    subject: Subject,
    path: FilePath,
    *,
    system: System | None = None,
    title: str | None = None,
    **style: Any,
) -> None:
    """Write a system, a vector family or a diagram in the format that the path's suffix names.

    Parameters
    ----------
    subject, system, title
        As for `draw`.
    path
        Ends in .dot, .svg, .png or .pdf for a drawing; .graphml or .json for all nodes; .csv or
        .tsv for a truth table, or a family's vectors; .mdd for what can be loaded again.
    style
        For a drawing: `weighted`, `highlight` and `max_nodes`, as for `draw`.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ra.export(ra.minimal_cut_vectors(ra.example("service")), f"{folder}/cuts.csv")
    ...     print(open(f"{folder}/cuts.csv").read())
    x1,x2,x3
    0,0,3
    1,1,0
    """
    owner, suffix = _owner(subject, system), checked_suffix(path, style)
    if suffix in _DRAWINGS:
        picture = draw(subject, system=system, title=title, **style)
        content = picture.source.encode() if suffix == ".dot" else picture.pipe(suffix[1:])
        with atomic_write(path) as file:
            file.write(content)
    elif suffix in _GRAPHS:
        labelled = _labelled(subject, system, title)
        with atomic_write(path) as file:
            _GRAPHS[suffix](labelled, file)
    elif suffix != ".mdd":
        _write_table(subject, owner, path)
    elif isinstance(subject, VectorFamily):
        membership(subject.family, [each.name for each in subject.system.components]).save(path)
    else:
        subject.save(path)


def checked_suffix(path: FilePath, style: Mapping[str, object]) -> str:
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {' '.join(SUFFIXES)}")
    for name in style if suffix not in _DRAWINGS else ():
        raise InputError(f"{path}: {name}= (--{name.replace('_', '-')}) is only for a drawing")
    return suffix


def _owner(subject: Subject, system: System | None) -> System | None:
    if not isinstance(subject, Subject):
        raise InputError(f"expected a system, a diagram or vectors, not {type(subject).__name__}")
    if not isinstance(subject, Diagram):
        owner = subject if isinstance(subject, System) else subject.system
        if system not in (None, owner):
            raise InputError("system= is only for a diagram; a system or a family has its own")
        return owner
    if system and subject.manager.variables != {c.name: c.state_count for c in system.components}:
        raise InputError(f"the diagram's variables are not the components of {system.name}")
    return system


def _labelled(subject: Subject, system: System | None, title: str | None) -> Labelled:
    owner = _owner(subject, system)
    states = {each.name: each.states for each in owner.components} if owner else {}
    if isinstance(subject, VectorFamily):
        labelled = Labelled.of_family(subject.family, list(states), states)
        labelled = labelled._replace(title=f"{subject.system.name}: {subject.kind}")
    elif isinstance(subject, System):
        names: Any = dict(enumerate(subject.level_names))
        labelled = Labelled.of(subject.diagram, states)
        labelled = labelled._replace(title=subject.name, value_names=names)
    else:
        labelled = Labelled.of(subject, states)
    return labelled if title is None else labelled._replace(title=str(title))


def _write_table(subject: Subject, owner: System | None, path: FilePath) -> None:
    if isinstance(subject, System):
        # Refused before the diagram is built, which in a system so large may take long.
        if (size := math.prod(x.state_count for x in subject.components)) > limits.MAX_TABLE_ROWS:
            raise LimitError(f"{path}: {count(size)} rows are too many; save the system as .mdd")
        truth_table.write(path, subject.diagram, subject.components)
    elif isinstance(subject, Diagram):
        variables = subject.manager.variables.items()
        columns = owner.components if owner else [Component(x, states=n) for x, n in variables]
        truth_table.write(path, subject, columns, target="value")
    elif subject.count() * len(subject.system.components) > limits.MAX_TABLE_CELLS:
        raise LimitError(
            f"{path}: {count(subject.count())} vectors are too many for a table; keep the short "
            "ones with filter(max_order=) (--max-order), or write them as .json or .mdd"
        )
    else:
        states = [each.states for each in subject.system.components]
        rows = (map(tuple.__getitem__, states, vector) for vector in subject)
        write_table(path, [each.name for each in subject.system.components], rows)
