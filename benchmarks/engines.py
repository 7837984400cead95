"""Building a structure in each tool, in one variable order, and asking it the same questions.

Making an engine imports its tool; `build` is the part to time.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Protocol

lazy from mdd.analysis import Importance, System

from .structures import Structure
from .trial import Answer

type Distributions = Mapping[str, Sequence[float]]

SUBTRACTION_ERROR = 1e-13
"""The absolute error to allow a peer that finds small values as differences of large ones."""


class Engine(Protocol):
    def build(self, structure: Structure) -> None: ...

    def fingerprint(self) -> dict[str, Answer]:
        """Answers that show the function to be the same, and by its nodes, the order too."""


class Mdd:
    def __init__(self, threads: int | None = None) -> None:
        from mdd import Manager, maximum, minimum

        Manager()  # the first one looks up the machine's memory and cores
        self._threads = threads
        self._new_manager, self._gates = Manager, (minimum, maximum)

    def build(self, structure: Structure) -> None:
        self.structure = structure
        manager = self._new_manager()
        variables = [manager.variable(name, structure.states) for name in structure.names]
        self.diagram = structure.fold(variables, *self._gates)

    def fingerprint(self) -> dict[str, Answer]:
        found = self.diagram.probabilities(self.structure.probabilities)
        answers: dict[str, Answer] = {"nodes": self.diagram.node_count, "level 1": float(found[1])}
        if self.structure.states == 2:
            answers["working states"] = self.diagram.count(1)
        return answers

    def system(self) -> System:
        """A system that answers from this very diagram, not from smaller ones of its own making.

        `from_diagram` would not know it to be monotone, as a system of these gates does.
        """
        from mdd import analysis as ra
        from mdd.analysis.model.diagram_block import DiagramBlock

        components = [ra.Component(*pair) for pair in self.structure.probabilities.items()]
        system = ra.System(
            DiagramBlock.of(self.diagram, monotone=True)(*components), threads=self._threads
        )
        ra.birnbaum(ra.System(components[0]), ra.drops())  # for the imports
        system.state_probabilities()
        return system


class Relibmss:
    """Uses the managers under its expression layer, and for two states its faster BDDs."""

    def __init__(self) -> None:
        import relibmss

        self._relibmss = relibmss

    def build(self, structure: Structure) -> None:
        self.structure = structure
        bottom_up = structure.names[::-1]
        if structure.states == 2:
            manager = self._relibmss.BDD()
            variables = [manager.defvar(name) for name in bottom_up]
            gates = pairwise(operator.and_), pairwise(operator.or_)
        else:
            manager = self._relibmss.MDD()
            variables = [manager.defvar(name, structure.states) for name in bottom_up]
            gates = pairwise(lambda *two: manager.Min(two)), pairwise(lambda *two: manager.Max(two))
        self.root = structure.fold(reversed(variables), *gates)

    def fingerprint(self) -> dict[str, Answer]:
        level = self._probability(self.structure.probabilities, 1)
        return {"nodes": self.root.size()[0], "level 1": level}

    def level_probabilities(self, distributions: Distributions) -> list[float]:
        """It takes a pass for each level; the first is had by subtraction, to spare it one."""
        upper = [self._probability(distributions, j) for j in range(1, self.structure.states)]
        return [1 - sum(upper), *upper]

    def birnbaum(self) -> list[float]:
        """The values for every level in turn."""
        levels, own = range(1, self.structure.states), self.structure.probabilities
        return [value for level in levels for value in self.birnbaum_at(level, own)]

    def birnbaum_at(self, level: int, distributions: Distributions) -> list[float]:
        """For each component and step, the probability that it takes the system below the level."""
        names, states = self.structure.names, self.structure.states
        if states == 2:
            found = self.root.bmeas(_availabilities(distributions))
            return [found.get(name, 0.0) for name in names]
        found = self.root.bmeas(distributions, list(range(level, states)))
        return [value for name in names for value in found.get(name, [0.0] * (states - 1))]

    def _probability(self, distributions: Distributions, level: int) -> float:
        if self.structure.states == 2:
            return float(self.root.prob(_availabilities(distributions)))
        return float(self.root.prob(distributions, [level]))


class Cudd:
    MEMORY_ESTIMATE, CACHE_ENTRIES = 4 << 30, 1 << 20

    def __init__(self) -> None:
        import dd.cudd

        self._cudd = dd.cudd

    def build(self, structure: Structure) -> None:
        self.size = structure.size
        self.manager = self._cudd.BDD(self.MEMORY_ESTIMATE, self.CACHE_ENTRIES)
        self.manager.configure(reordering=False)
        self.manager.declare(*structure.names)
        variables = map(self.manager.var, structure.names)
        self.root = structure.fold(variables, pairwise(operator.and_), pairwise(operator.or_))

    def fingerprint(self) -> dict[str, Answer]:
        # Complement edges save a monotone function nothing but one of its two terminals.
        count = self.manager.count(self.root, nvars=self.size)
        return {"nodes": len(self.root) - 1, "working states": int(count)}


class Oxidd:
    """Uses complement edges, with which it is faster. Nodes that are never made cost no memory."""

    NODES, THREADS = 1 << 25, 2

    def __init__(self, cache_entries: int) -> None:
        from oxidd.bcdd import BCDDManager

        self._new_manager = partial(BCDDManager, self.NODES, cache_entries, self.THREADS)

    def build(self, structure: Structure) -> None:
        self.size = structure.size
        manager = self._new_manager()
        variables = map(manager.var, manager.add_vars(structure.size))
        self.root = structure.fold(variables, pairwise(operator.and_), pairwise(operator.or_))

    def fingerprint(self) -> dict[str, Answer]:
        count = self.root.sat_count(self.size)
        return {"nodes": self.root.node_count() - 1, "working states": count}


class TruthTable:
    """A byte for each state. Broadcasting keeps a gate as small as the components under it."""

    MOST_STATES = 50_000_000

    def __init__(self) -> None:
        import numpy

        self._np = numpy

    def build(self, structure: Structure) -> None:
        np, self.structure = self._np, structure
        self.shape = (structure.states,) * structure.size
        axes = np.indices(self.shape, dtype=np.int8, sparse=True)
        self.table = structure.fold(axes, pairwise(np.minimum), pairwise(np.maximum))

    def fingerprint(self) -> dict[str, Answer]:
        weights: Any = self._np.broadcast_to(self.table == 1, self.shape)
        for row in self.structure.probabilities.values():
            weights = sum(probability * weights[state] for state, probability in enumerate(row))
        return {"level 1": float(weights)}


def birnbaum_tables(system: System) -> list[Importance]:
    """All of mdd's Birnbaum values: a table for the drop below each level."""
    from mdd import analysis as ra

    return [ra.birnbaum(system, ra.drops_below(level)) for level in range(1, system.levels)]


def listed(tables: Sequence[Importance], names: Sequence[str]) -> list[Any]:
    """The tables' values in the order of `Relibmss.birnbaum`."""
    return [value for table in tables for name in names for value in table.steps(name).values()]


def pairwise(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """The operation on many operands, as a balanced tree: for every peer, faster than a chain."""

    def fold(*operands: Any) -> Any:
        queue = list(operands)
        while len(queue) > 1:
            halved = []
            while len(queue) > 1:
                halved.append(operation(queue.pop(0), queue.pop(0)))
            queue = halved + queue
        return queue[0]

    return fold


def _availabilities(distributions: Distributions) -> dict[str, float]:
    return {name: row[1] for name, row in distributions.items()}
