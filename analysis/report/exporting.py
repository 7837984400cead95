"""Drawing and writing a system, a derivative or a vector family, with its user's names."""

import math
import os
from collections.abc import Mapping
from typing import TypedDict, Unpack

lazy import graphviz

from mdd import Diagram
from mdd.core.members import membership
from mdd.errors import InputError, LimitError
from mdd.io.export import Labelled, data, drawing
from mdd.support.files import FilePath, atomic_write
from mdd.support.values import Value

from ..formats import limits, truth_table
from ..formats.openpsa import writing
from ..formats.tabular import write_table
from ..measures.logic.vectors import VectorFamily
from ..model.component import Component
from ..model.criterion import EVENT_LEVELS
from ..model.model import Model
from ..system import System, ask_structure
from .figures import count

type Exportable = System | Diagram | VectorFamily

_OF_AN_EVENT = ("occurs", "no")
_DRAWINGS = (".dot", ".svg", ".png", ".pdf")
_GRAPHS = {".graphml": data.write_graphml, ".json": data.write_json}
FAULT_TREES = (".xml", ".opsa")
SUFFIXES = (*_DRAWINGS, *_GRAPHS, ".csv", ".tsv", *FAULT_TREES, ".mdd")


class Style(TypedDict, total=False):
    """How a drawing looks; see `draw`."""

    weighted: bool
    highlight: Mapping[str, int | str] | None
    max_nodes: int


def draw(
    subject: Exportable,
    *,
    system: System | None = None,
    title: str | None = None,
    weighted: bool = False,
    highlight: Mapping[str, int | str] | None = None,
    max_nodes: int = drawing.MAX_NODES,
) -> graphviz.Digraph:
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

    Returns
    -------
    graphviz.Digraph

    Raises
    ------
    InputError
        If `highlight` is not a state or vector of the subject, or `weighted` lacks probabilities.
    LimitError
        If the system's diagram does not fit its limits.

    Examples
    --------
    >>> picture = ra.draw(ra.example("service"), weighted=True, highlight={"x3": 1})
    >>> "<svg" in picture.pipe("svg", encoding="utf-8")
    True
    """
    labelled, owner = _labelled(subject, system, title), _owner(subject, system)
    probabilities = None
    if weighted:
        if owner is None or not owner.has_probabilities:
            raise InputError("edges can only be weighted in a system that has probabilities")
        probabilities = {each.name: each.row or () for each in owner.components}
    if isinstance(highlight, Mapping) and labelled.family is None:
        pairs = zip(labelled.names, labelled.states, strict=True)
        highlight = {name: len(states) - 1 for name, states in pairs} | dict(highlight)
    if owner:
        labelled = _in_words(labelled, owner.model, has_levels=subject is owner)
    if owner and isinstance(
        highlight, Mapping
    ):  # by the model's names of states, not the drawing's
        own = {x.name: x.states for x in owner.components}
        highlight = {
            name: own[name].index(str(s)) if s in own.get(name, ()) else s
            for name, s in highlight.items()
        }
    return drawing.draw(
        labelled, probabilities=probabilities, highlight=highlight, max_nodes=max_nodes
    )


def export(
    subject: Exportable,
    path: FilePath,
    *,
    system: System | None = None,
    title: str | None = None,
    **style: Unpack[Style],
) -> None:
    """Write a system, a vector family or a diagram in the format that the path's suffix names.

    Parameters
    ----------
    subject, system, title
        As for `draw`.
    path
        Ends in .dot, .svg, .png or .pdf for a drawing; .graphml or .json for all nodes; .csv or
        .tsv for a truth table, or a family's vectors; .xml or .opsa for a system with two levels
        and two-state components, as an Open-PSA fault tree; .mdd for what can be loaded again.
    style
        For a drawing: `weighted`, `highlight` and `max_nodes`, as for `draw`.

    Returns
    -------
    None
        The file is written whole, or not at all.

    Raises
    ------
    InputError
        If the suffix is unknown, a style is given for what is no drawing, the subject does
        not suit the format, or writing fails.
    LimitError
        If the diagram does not fit the system's limits, or a table would be too long.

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
    elif suffix in FAULT_TREES:
        _write_fault_tree(subject, path)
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


def _owner(subject: Exportable, system: System | None) -> System | None:
    if not isinstance(subject, System | Diagram | VectorFamily):
        raise InputError(f"expected a system, a diagram or vectors, not {type(subject).__name__}")
    if not isinstance(subject, Diagram):
        owner = subject if isinstance(subject, System) else subject.system
        if system not in (None, owner):
            raise InputError("system= is only for a diagram; a system or a family has its own")
        return owner
    if system is None:
        return None
    for owner in system, system.as_written:  # a derivative is over the members of groups
        if subject.manager.variables == {c.name: c.state_count for c in owner.components}:
            return owner
    raise InputError(f"the diagram's variables are not the components of {system.name}")


def _labelled(subject: Exportable, system: System | None, title: str | None) -> Labelled:
    owner = _owner(subject, system)
    states = {each.name: each.states for each in owner.components} if owner else {}
    if isinstance(subject, VectorFamily):
        labelled = Labelled.of_family(subject.family, list(states), states)
        labelled = labelled._replace(title=f"{subject.system.name}: {subject.kind}")
    elif isinstance(subject, System):
        labelled = Labelled.of(subject.diagram, states)
        labelled = labelled._replace(
            title=subject.name, value_names=dict(enumerate(subject.level_names))
        )
    else:
        labelled = Labelled.of(subject, states)
    return labelled if title is None else labelled._replace(title=str(title))


def _in_words(labelled: Labelled, model: Model, has_levels: bool) -> Labelled:
    """With the model's descriptions; and an event occurs or not, rather than being 0 or 1."""
    described: dict[str | Value, str] = {}
    described.update(enumerate(model.level_descriptions or () if has_levels else ()))
    described.update((x, text) for x, text in (model.descriptions or {}).items() if text != x)
    states = labelled.states
    if model.level_names == EVENT_LEVELS:
        states = [_OF_AN_EVENT if tuple(each) == ("0", "1") else each for each in states]
    return labelled._replace(descriptions=described, states=states)


def _write_fault_tree(subject: Exportable, path: FilePath) -> None:
    if not isinstance(subject, System):
        raise InputError(f"{path}: only a system can be written as Open-PSA")
    writing.check_components(path, subject.model)
    if subject.levels > 2:
        raise InputError(
            f"{path}: a fault tree has two levels, but {subject.name} has {subject.levels}; "
            "say what counts as working, with >= in the model (--level, --demand)"
        )
    query = ask_structure(subject).at(1)
    with query.limits.enforced():
        writing.write(path, subject.model, query.as_logic())


def _write_table(subject: Exportable, owner: System | None, path: FilePath) -> None:
    if isinstance(subject, System):
        subject = subject.as_written  # a table has no names for the states of a group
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
        rows = (map(tuple.__getitem__, states, vector, strict=True) for vector in subject)
        write_table(path, [each.name for each in subject.system.components], rows)
