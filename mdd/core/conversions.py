"""A diagram as a drawing, a file, or an object of another library."""

from collections.abc import Mapping, Sequence

lazy import networkx
lazy from numpy.typing import ArrayLike

from ..support.values import Value
from .queries import Queries
lazy from ..io import bdd as bdds
lazy from ..io import export, storage
lazy from ..io.export import data, drawing
lazy from ..io.export.picture import Picture
lazy from ..support.files import FilePath


class Conversions(Queries):
    """The part of `Diagram` that hands it to `mdd.io`."""

    __slots__ = ()

    def to_graphviz(
        self,
        *,
        states: Mapping[str, Sequence[str]] | None = None,
        probabilities: Mapping[str, ArrayLike] | None = None,
        highlight: Mapping[str, int | str] | None = None,
        max_nodes: int = 80,
    ) -> Picture:
        """A drawing, as a `graphviz.Digraph` whose `pipe` and `render` need no Graphviz program.

        Parameters
        ----------
        states
            The names of some variables' states.
        probabilities
            Each variable's distribution; an edge then has the width of its states' probability.
        highlight
            A state of the variables, whose path is coloured.
        max_nodes
            A larger diagram is cut after its top nodes, and its caption says so.

        Returns
        -------
        graphviz.Digraph
            With a rank for each variable.

        Raises
        ------
        InputError
            If an argument names an unknown variable or state, or leaves out one that is needed.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> "1–2" in (x >= 1).to_graphviz().pipe("svg", encoding="utf-8")
        True
        """
        subject = export.Labelled.of(self, states)
        return drawing.draw(
            subject, probabilities=probabilities, highlight=highlight, max_nodes=max_nodes
        )

    def to_networkx(self) -> networkx.MultiDiGraph:
        """A `networkx.MultiDiGraph` with the root 0, and an edge for each state of each node.

        Nodes have the attribute ``variable``, terminals ``value``, and edges ``state``.

        Returns
        -------
        networkx.MultiDiGraph
            Its nodes are numbered level by level.

        Raises
        ------
        LimitError
            If there are over three million edges.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> list((x >= 1).to_networkx().edges(data="state"))
        [(0, 1, 0), (0, 2, 1), (0, 2, 2)]
        """
        return data.to_networkx(export.Labelled.of(self))

    def _repr_svg_(self) -> str:
        return self.to_graphviz().pipe("svg", encoding="utf-8")

    def save(self, path: FilePath) -> None:
        """Write the diagram and the manager's variables to a file, for `Manager.load`.

        Returns
        -------
        None
            An old file is replaced only once the new one is whole.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> x.save("x.mdd")
        >>> x.manager.load("x.mdd").equals(x)
        True
        """
        manager = self.manager
        order = [manager.number_of(name) for name in manager.order]
        storage.SavedDiagram(manager.variables, order, self.freeze()).write(path)

    def to_dd(self, bdd: bdds.Bdd | None = None, value: Value = 1) -> bdds.BddFunction:
        """The states with the value, as a function in a BDD manager of `dd`; by default a new one.

        A variable x with two states is the bit ``x``; one with more is ``x_0``, ``x_1``, ..., the
        lowest bit first. The function is false for codes that stand for no state.

        Returns
        -------
        Function
            Of `dd.cudd` or `dd.autoref`, as the BDD manager is.

        Raises
        ------
        InputError
            If `bdd` is no such manager, or two variables would share the name of a bit.
        ImportError
            If `dd` is not installed.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> int((x >= 1).to_dd().count(2))
        2
        """
        return bdds.to_dd(self.freeze(), self.manager.variables, self.manager.order, bdd, value)
